// The numerical kernels, each by a residual or by its conditions of optimality.
#include "support/testing.hpp"

namespace detail = ratmax::detail;

namespace {

Eigen::MatrixXcd random_matrix(int rows, int columns, unsigned seed) {
    return cloud(rows * columns, seed).reshaped(rows, columns);
}

} // namespace

TEST_CASE("products and factors have small residuals at every length", "[loops]") {
    detail::Meter meter;
    for (int rows = 5; rows <= 40; ++rows) {
        const Eigen::MatrixXcd a = random_matrix(rows, 5, rows);
        const Eigen::MatrixXcd b = random_matrix(5, 3, 99);
        CHECK((detail::product(a, b) - a.lazyProduct(b)).norm() < 1e-14);
        Eigen::MatrixXcd q = a;
        const Eigen::MatrixXcd r = detail::orthonormalize(q, meter);
        CHECK((detail::times_upper(q, r, meter) - a).norm() < 1e-14);
        CHECK((detail::over_upper(a, r, meter) - q).norm() < 1e-12);
        CHECK(detail::inner(q, q, meter).isIdentity(1e-12));
        Eigen::MatrixXcd factor = detail::gram(a, meter);
        REQUIRE(detail::cholesky(factor, meter));
        CHECK((factor - r).norm() < 1e-12);
    }
}

TEST_CASE("the tiles agree with Eigen's products at every shape, and touch nothing else", "[loops]") {
    const auto check = [](const auto& all) {
        using Matrix = std::decay_t<decltype(all)>;
        for (const int rows : {0, 1, 2, 3, 4, 7, 8, 9, 17, 35})
            for (const int depth : {0, 1, 3, 4, 5, 33})
                for (const int columns : {1, 2, 3, 4, 9}) {
                    Matrix c = all;
                    Matrix expected = all;
                    detail::add_block(detail::block_at(c, 1, 1), -1, detail::entries_of(all, 2, 0),
                                      detail::entries_of(all, 0, 3), rows, depth, columns);
                    expected.block(1, 1, rows, columns) -=
                        all.block(2, 0, rows, depth).lazyProduct(all.block(0, 3, depth, columns));
                    CHECK((c - expected).norm() < 1e-13);
                    c = expected = all;
                    detail::set_inner(detail::block_at(c, 1, 1), detail::entries_of(all, 2, 0),
                                      detail::entries_of(all, 0, 3), rows, depth, columns);
                    expected.block(1, 1, depth, columns) =
                        all.block(2, 0, rows, depth).adjoint().lazyProduct(all.block(0, 3, rows, columns));
                    CHECK((c - expected).norm() < 1e-13);
                }
    };
    check(random_matrix(40, 40, 1));
    check(Eigen::MatrixXd(random_matrix(40, 40, 2).real()));
}

TEST_CASE("tall and wide matrices, which are worked on in blocks, keep their least singular value", "[loops]") {
    detail::Meter meter;
    const auto check = [&meter](auto a) {
        using Matrix = decltype(a);
        CHECK((detail::inner(a, a, meter) - a.adjoint().lazyProduct(a)).norm() < 1e-10);
        detail::orthonormalize(a, meter);
        // A triangle of condition 1e10, behind orthonormal columns. Classical Gram-Schmidt would lose its last pivots.
        Matrix truth = a.topRows(a.cols()).template triangularView<Eigen::StrictlyUpper>();
        truth.diagonal().setOnes();
        truth = decades(static_cast<int>(a.cols()), 0, -10).cast<typename Matrix::Scalar>().asDiagonal() * truth;
        Matrix q = detail::product(a, truth);
        CHECK((q - a.lazyProduct(truth)).norm() < 1e-14);
        const Matrix r = detail::orthonormalize(q, meter);
        CHECK((r - truth).norm() < 1e-11);
        CHECK((r.diagonal().array() / truth.diagonal().array() - 1.0).abs().maxCoeff() < 1e-5);
    };
    check(random_matrix(531, 37, 1));
    check(Eigen::MatrixXd(random_matrix(1043, 51, 2).real()));
}

TEST_CASE("the eigenvalue of a pencil that is nearest to the shift is found", "[loops]") {
    detail::Meter meter;
    const Eigen::MatrixXd root = Eigen::MatrixXd::Identity(9, 9) + 0.2 * random_matrix(9, 9, 1).real();
    const Reals values = (Reals(9) << 1e-9, -1.4e-9, 1e-6, -1e-3, 0.1, -0.3, 0.5, 1, 2).finished();
    const Eigen::MatrixXd a = Eigen::MatrixXd(root.transpose() * values.asDiagonal()).lazyProduct(root);
    const Eigen::MatrixXd g = root.transpose().lazyProduct(root);
    for (const auto& [shift, nearest] : {std::pair(0.0, 1e-9), std::pair(-1e-9, -1.4e-9), std::pair(0.35, 0.5)}) {
        const auto pair = detail::nearest_eigenpair(a, g, shift, 1e-12, 1e-17, meter);
        CHECK(std::abs(pair.value - nearest) < 2e-15);
        CHECK((a - nearest * g).lazyProduct(pair.vector).norm() < 1e-14);
    }
}

TEST_CASE("the work of AAA grows with the square of the degree, also near rounding", "[loops]") {
    detail::Problem<double> problem;
    problem.z = decades(2000, -8, 0);
    problem.f = problem.z.cwiseSqrt();
    problem.w = Reals::Ones(2000);
    const auto last = detail::iterate_aaa<double>(problem, {30, 0}, [](const auto&) { return true; });
    CHECK(last.error < 1e-12);
    // Three products and a scan come to 2.5 M n^2. Factoring afresh in each step would be ten times that.
    CHECK(problem.meter->spent() < 5.0 * 2000 * 31 * 31);
}

TEST_CASE("the last singular vectors are found, also where their values nearly coincide", "[loops]") {
    detail::Meter meter;
    Eigen::MatrixXcd v = random_matrix(30, 30, 1);
    detail::orthonormalize(v, meter);
    for (const double second : {3.0, 1.001}) {
        Reals sigma = even(30, 8, 400);
        sigma.head(3) << 1, second, 4;
        Eigen::MatrixXcd a = sigma.asDiagonal() * v.adjoint();
        const Eigen::MatrixXcd r = detail::orthonormalize(a, meter);
        CHECK(1 - std::abs(v.col(0).dot(detail::last_singular_vector(r, meter).vectors.col(0))) < 1e-14);
        const auto last = detail::last_singular_vectors(r, detail::generic<Complex>(30, 3), 100, 1e-13, meter);
        CHECK(last.settled);
        CHECK((last.values - sigma.head(3)).norm() < 1e-10);
    }
}

TEST_CASE("the bound on the largest eigenvalue is above it, and close", "[loops]") {
    detail::Meter meter;
    Eigen::MatrixXcd q = random_matrix(6, 6, 1);
    detail::orthonormalize(q, meter);
    for (const double estimate : {0.1, 0.999, 1.0}) {
        const Reals eigenvalues = (Reals(6) << 1, estimate, estimate, 0.05, 1e-9, 0).finished();
        const Eigen::MatrixXcd a = Eigen::MatrixXcd(q * eigenvalues.asDiagonal()).lazyProduct(q.adjoint());
        const double bound = detail::above_largest_eigenvalue(a, estimate, 1e-8, meter);
        CHECK(bound >= 1 - 1e-14);
        CHECK(bound <= 1 + 4e-8);
    }
}

TEST_CASE("the simplex program closes its duality gap, also after more cuts", "[loops]") {
    for (unsigned seed = 0; seed < 20; ++seed) {
        const Eigen::MatrixXd gradients = random_matrix(6, 60, seed).real();
        const Reals constants = cloud(60, seed + 50).real() / 10;
        detail::Meter meter;
        detail::SimplexProgram<double> program(meter);
        for (const int first : {0, 30}) {
            program.add_cuts(gradients.middleCols(first, 30).transpose(),
                             std::vector<double>(constants.begin() + first, constants.begin() + first + 30));
            program.solve(0, 1e-13);
            const Reals x = program.solution();
            const double primal =
                x.squaredNorm() / 2 + (constants + gradients.transpose().lazyProduct(x)).head(first + 30).maxCoeff();
            CHECK(std::abs(primal - program.minimum()) < 1e-11);
        }
    }
}

TEST_CASE("the alternant is the best one", "[loops]") {
    const Reals errors = (Reals(8) << 1, -5, 0.1, -4, 3, 2, -6, 0.5).finished();
    CHECK(detail::alternant(errors, 3) == detail::Indices{1, 4, 6});
    CHECK(detail::alternant(errors, 4) == detail::Indices{0, 1, 4, 6});
    CHECK(detail::alternant(errors, 8).empty());
}

TEST_CASE("a polynomial keeps its values on other nodes", "[loops]") {
    const Points from = cloud(5, 1);
    const Points to = cloud(8, 2);
    const Points weights = cloud(5, 3);
    const auto value = [](const Points& nodes, const Points& w, Complex z) {
        return (w.array() / (z - nodes.array())).sum() * (z - nodes.array()).prod();
    };
    const auto transfer = detail::transfer(from, to);
    const Points moved = std::ldexp(1.0, transfer.exponent) * transfer.matrix.lazyProduct(weights);
    CHECK(relative_difference(value(to, moved, 0.3 * I), value(from, weights, 0.3 * I)) < 1e-12);
}

// The order of the samples changes nothing, and neither does the place at which the unit circle is cut.
#include "support/models.hpp"

namespace {

void check_in_any_order(const Eigen::MatrixXcd& f, const Points& z, int degree, const ratmax::Options& options = {}) {
    const auto fit = ratmax::minimax_columns(f, z, degree, options);
    Eigen::PermutationMatrix<Eigen::Dynamic> order(z.size());
    order.setIdentity();
    for (int turn = 0; turn < 3; ++turn) {
        auto& places = order.indices();
        if (turn == 0) std::reverse(places.begin(), places.end());
        if (turn == 1) std::rotate(places.begin(), places.begin() + z.size() / 3, places.end());
        if (turn == 2) std::shuffle(places.begin(), places.end(), std::mt19937(1));
        const auto other = ratmax::minimax_columns(Eigen::MatrixXcd(order * f), Points(order * z), degree, options);
        CHECK(other.functions[0].support_points() == fit.functions[0].support_points());
        CHECK(other.functions[0].numerator_weights() == fit.functions[0].numerator_weights());
        CHECK(other.lower_bound == fit.lower_bound);
        CHECK(relative_difference(other.error, fit.error) < 1e-12);
    }
}

} // namespace

TEST_CASE("the same samples in any order give the same fit", "[order][slow]") {
    Random random(5);
    const auto noisy = [&random](Eigen::MatrixXcd f) {
        for (Complex& value : f.reshaped()) value += 1e-3 * Complex(random.uniform(), random.uniform());
        return f;
    };
    ratmax::Options options;
    options.real_coefficients = options.resolved = true;
    options.inputs = 2;
    const Points s = I * even(80, 1e7, 1e10);
    check_in_any_order(noisy(lossy_line(s)), s, 6, options);
    const Points both = I * even(80, -1e10, 1e10); // whose conjugate values differ by their noise
    check_in_any_order(noisy(lossy_line(both)), both, 4, options);
    options.discrete_time = true;
    check_in_any_order(noisy(lossy_line(s)), turned(even(80, 0.01, 3.1)), 6, options);
    Points cloud(300);
    for (Complex& z : cloud) z = {random.uniform(), random.uniform()};
    for (const Points& z : {cloud, circle(200), join<Points>({circle(90).array() - 2, circle(110).array() + 2})})
        check_in_any_order(noisy((z.array() + 4).sqrt()), z, 3);
}

TEST_CASE("shuffled samples of curves are put back along them", "[order]") {
    const Points arc = turned(even(3000, 0.1, 2.5));
    for (const Points& z :
         {arc, circle(3000), Points(I * decades(3000, -3, 3)), join<Points>({circle(900).array() - 2, arc})}) {
        ratmax::detail::Indices order = ratmax::detail::first_indices(z.size());
        std::shuffle(order.begin(), order.end(), std::mt19937(2));
        ratmax::detail::order_as_neighbours<Complex>(z, z, order, ratmax::detail::Listed::by_the_caller);
        int leaps = 0;
        for (std::size_t j = 1; j < order.size(); ++j) leaps += int(std::abs(order[j] - order[j - 1]) > 1);
        CHECK(leaps < 8);
    }
}

TEST_CASE("the spacing of samples on the unit circle does not see where the angle wraps", "[order]") {
    const auto spacing_of = [](const Reals& angles) {
        std::vector<double> wrapped;
        for (const double angle : angles) wrapped.push_back(std::arg(std::polar(1.0, angle)));
        return ratmax::detail::Spacing(wrapped, false, 2 * pi);
    };
    const auto band = spacing_of(even(101, 2.5, 3.5));
    for (const double angle : {0.0, 1.0, 3.0, pi, -pi, -2.0}) CHECK(std::abs(band.at(angle) - 0.01) < 1e-12);
    const auto gapped = spacing_of(join<Reals>({even(101, -2.9, -0.25), even(101, 0.25, 2.9)}));
    CHECK(std::abs(gapped.at(pi) - (2 * pi - 5.8)) < 1e-12);
    CHECK(std::abs(gapped.at(0) - 0.5) < 1e-12);
}

// What is emitted is what was fitted: state-space models, judged by solving their systems anew.
#include "support/models.hpp"

namespace {

/// C (sI - A)^-1 B + D for the first input and output, by Gauss's elimination in finer arithmetic.
template <class Model> Complex solved(const Model& model, Complex s) {
    const Eigen::Index size = model.A.rows();
    std::vector<std::vector<Exact>> rows(size, std::vector<Exact>(size + 1));
    for (Eigen::Index i = 0; i < size; ++i) {
        for (Eigen::Index j = 0; j < size; ++j) rows[i][j] = exact(i == j ? s : 0.0) - exact(model.A(i, j));
        rows[i][size] = exact(model.B(i, 0));
    }
    for (Eigen::Index k = 0; k < size; ++k) {
        rows[k].swap(*std::max_element(rows.begin() + k, rows.end(),
                                       [k](const auto& a, const auto& b) { return abs(a[k]) < abs(b[k]); }));
        for (Eigen::Index i = 0; i < size; ++i) {
            const Exact factor = rows[i][k] / rows[k][k];
            for (Eigen::Index j = k; j <= size && i != k && factor != Exact(0); ++j) rows[i][j] -= factor * rows[k][j];
        }
    }
    Exact value = exact(model.D(0, 0));
    for (Eigen::Index k = 0; k < size; ++k) value += exact(model.C(0, k)) * rows[k][size] / rows[k][k];
    return rounded<Complex>(value);
}

template <class Model> double solved_error(const Model& model, const Points& f, const Points& s) {
    double largest = 0;
    for (Eigen::Index j = 0; j < s.size(); ++j) largest = std::max(largest, std::abs(solved(model, s[j]) - f[j]));
    return largest;
}

ratmax::Options real_model() {
    ratmax::Options options;
    options.real_coefficients = true;
    return options;
}

} // namespace

TEST_CASE("poles that nearly meet cost a model no digits", "[emitted]") {
    const Points s = I * even(200, 0, 20);
    const Eigen::ArrayXcd pair = 25 / (s.array() * (s.array() + 6) + 25);
    const Eigen::ArrayXcd single = 2 / (s.array() + 2);
    const std::vector<std::pair<Points, ratmax::Degree>> systems{{768.0 / 625 * pair.square(), {0, 4}},
                                                                 {pair.cube(), {0, 6}},
                                                                 {single.square(), {0, 2}},
                                                                 {single.cube() * pair, {0, 5}},
                                                                 {single.square().square() + 0.5, {4, 4}}};
    for (const auto& [f, type] : systems) {
        INFO("type " << type.numerator << ", " << type.denominator);
        const auto fit = ratmax::minimax(f, s, type, real_model());
        const auto model = ratmax::state_space(fit);
        CHECK(model.A.rows() == type.denominator);
        CHECK(model.error < 3e-14);
        CHECK(solved_error(model, f, s) < 3e-14);
        CHECK(model.C.cwiseAbs().maxCoeff() < 1e3);
    }
}

TEST_CASE("a far pole is a state, and no growth", "[emitted]") {
    const Points s = I * even(100, 1, 2);
    const Points f = 1 / (s.array() + 1) + 0.3 * s.array() + 1e-4 * (40 * s.array()).exp();
    for (const double far_pole : {1e5, 1e9, 1e14}) {
        INFO(far_pole);
        // A fit that has such a pole: 1 / (s + 1) + 0.3 s / (1 + s / far_pole).
        const Reals t = even(3, 0, 2);
        const Eigen::ArrayXd below = (t.array() + 1) * (1 + t.array() / far_pole) * Eigen::Array3d(0.5, -1, 0.5);
        auto fit = ratmax::minimax(f, s, 2, real_model());
        fit.function = {t, below * (1 / (t.array() + 1) + 0.3 * t.array() / (1 + t.array() / far_pole)), below};
        fit.error = (fit(s) - f).cwiseAbs().maxCoeff();
        const auto model = ratmax::state_space(fit);
        CHECK(model.A.rows() == 2);
        CHECK(solved_error(model, f, s) < 1.02 * fit.error);
    }
}

TEST_CASE("a model keeps the error, the exact values and the limit of its fit", "[emitted][slow]") {
    Tally tally;
    for (unsigned seed = 0; seed < case_count(40); ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        ratmax::Options options = with_gain(1);
        options.discrete_time = seed % 2 == 0;
        // A narrow band, beyond which spare poles leave the fit few digits.
        const Reals omega = even(25, 0, 1.5);
        const Points s = options.discrete_time ? turned(omega) : Points(I * omega);
        const int order = random.integer(1, 3);
        Points f = Points::Zero(s.size());
        for (int k = 0; k < order; ++k) {
            const Complex rate(-0.11 + 0.1 * random.uniform(), 0.8 + 0.7 * random.uniform());
            const Complex pole = options.discrete_time ? std::exp(rate) : rate;
            const Complex residue = 0.45 * rate.real() / order * std::polar(1.0, pi * random.uniform());
            f.array() += residue / (s.array() - pole) + std::conj(residue) / (s.array() - std::conj(pole));
        }
        if (seed % 4 > 1) f.array() *= (-0.7 * I * omega.array()).exp();
        const Eigen::Index exact = seed % 3 == 0 ? 0 : 4;
        options.exact_at = {s[exact]};
        const auto fit = ratmax::minimax(f, s, 2 * order + random.integer(0, 9), options);
        const auto model = ratmax::state_space(fit);
        const bool keeps_error = solved_error(model, f, s) < 1.02 * fit.error + 1e-13;
        const bool keeps_value = std::abs(solved(model, s[exact]) - f[exact]) < 1e-13;
        ++tally[keeps_error && keeps_value ? "kept" : keeps_error ? "value lost" : "error lost"];
        CHECK(solved_error(model, f, s) < model.error + 1e-13);
        CHECK((keeps_error && keeps_value));
        CHECK(largest_gain(model, sweep(ratmax::poles(fit), options.discrete_time), 1) <= 1);
    }
    show(tally);
}

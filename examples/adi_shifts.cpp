// Shifts for the ADI iteration on A X - X B = C, where the spectra of A and B lie in two disjoint sets. The error falls
// by max |r| on the first over min |r| on the second, where r has the shifts as zeros and poles. The best r is a
// Moebius map of the best approximation to -1 on the first and 1 on the second (Istace and Thiran; Trefethen and
// Wilber).
#include <ratmax/domains.hpp>
#include <ratmax/poles.hpp>

#include <iostream>

constexpr double a = -50, b = -0.5, c = 0.1, d = 10; // the sets are [a, b] and [c, d]

double mean_of_gauss(double x, double y) {
    for (int step = 0; step < 12; ++step) std::tie(x, y) = std::pair((x + y) / 2, std::sqrt(x * y));
    return x;
}

/// The least ratio for two intervals, in the form that Beckermann and Townsend (2017) give it.
double zolotarev_number(int degree) {
    const double cross_ratio = (c - a) * (d - b) / ((c - b) * (d - a));
    const double modulus = 1 / (2 * cross_ratio - 1 + 2 * std::sqrt(cross_ratio * (cross_ratio - 1)));
    const double nome = std::exp(-2 * degree * std::acos(-1.0) * mean_of_gauss(1, modulus) /
                                 mean_of_gauss(1, std::sqrt(1 - modulus * modulus)));
    double number = 4 * nome;
    for (int k = 1; k < 8; ++k) number *= std::pow((1 + std::pow(nome, 4 * k)) / (1 + std::pow(nome, 4 * k - 2)), 4);
    return number;
}

int main() try {
    constexpr int degree = 8;
    const auto sign = ratmax::minimax([](double x) { return x < (b + c) / 2 ? -1.0 : 1.0; },
                                      ratmax::Union{ratmax::Interval{a, b}, ratmax::Interval{c, d}}, degree);
    const double level = std::sqrt(1 - sign.error * sign.error);
    const auto points_where = [&r = sign.function](double value) {
        return ratmax::zeros(ratmax::Barycentric<double>(
            r.support_points(), r.numerator_weights() - value * r.denominator_weights(), r.denominator_weights()));
    };
    const Eigen::ArrayXcd zeros = points_where(-level);
    const Eigen::ArrayXcd poles = points_where(level);

    const auto sizes_on = [&](double from, double to) {
        const Eigen::ArrayXd x = from * Eigen::pow(to / from, Eigen::ArrayXd::LinSpaced(2000, 0, 1));
        return Eigen::ArrayXd(x.unaryExpr([&](double at) { return ((at - zeros) / (at - poles)).abs().prod(); }));
    };
    const double ratio = sizes_on(a, b).maxCoeff() / sizes_on(c, d).minCoeff();
    std::cout << "shifts for A: " << zeros.real().transpose() << "\nshifts for B: " << poles.real().transpose()
              << "\nthe error falls by " << ratio << ", and Zolotarev's least is " << zolotarev_number(degree) << '\n';
    return std::abs(ratio / zolotarev_number(degree) - 1) < 1e-4 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}

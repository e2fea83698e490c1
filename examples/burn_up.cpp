// The best approximation of exp x on (-inf, 0] in high precision: the coefficients of the Chebyshev rational
// approximation method, which reactor burn-up codes use at degrees 16 and 48.    usage: burn_up [DEGREE]
#include <ratmax/domains.hpp>
#include <ratmax/forms/partial_fractions.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <iostream>

int main(int argc, char** argv) try {
    // Degree 48 has an error of 2e-47, which is wanted to 13 digits.
    using Real = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<75>>;
    const int degree = argc > 1 ? std::stoi(argv[1]) : 16;
    const auto fit = ratmax::minimax([](const Real& x) { return x < -1000 ? Real(0) : Real(exp(x)); },
                                     ratmax::Interval<Real>{-std::numeric_limits<Real>::infinity(), 0}, degree);
    const auto form = ratmax::partial_fractions(fit);
    std::cout.precision(12);
    std::cout << "degree " << degree << ": error " << fit.error << ", " << to_string(fit.status) << '\n';
    std::cout.precision(20);
    std::cout << "limit at infinity " << form.polynomial[0] << "\npoles and residues, each with its conjugate\n";
    for (Eigen::Index k = 0; k < form.poles.size(); ++k)
        if (form.poles[k].imag() >= 0) std::cout << "  " << form.poles[k] << "  " << form.residues[k] << '\n';
    return fit.status == ratmax::Status::best ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << "\nusage: burn_up [DEGREE]\n";
    return 1;
}

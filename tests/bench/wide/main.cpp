// Two fits in software arithmetic, once each. Prints: name, seconds, error, status.
#include <ratmax/domains.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>
#if __has_include(<quadmath.h>)
#include <boost/multiprecision/float128.hpp>
#endif

#include <ctime>
#include <iostream>

namespace {

template <class Work> void time_once(const char* name, const Work& work) {
    const std::clock_t start = std::clock();
    const auto fit = work();
    std::cout << name << '\t' << static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC << '\t'
              << static_cast<double>(fit.error) << '\t' << to_string(fit.status) << '\n';
}

} // namespace

int main() try {
    using Long = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<75>>;

    std::cout.precision(12);
    time_once("exp x on (-inf, 0], degree 48, 75 digits", [] {
        return ratmax::minimax([](const Long& x) { return x < -1000 ? Long(0) : Long(exp(x)); },
                               ratmax::Interval<Long>{-std::numeric_limits<Long>::infinity(), 0}, 48);
    });
#if __has_include(<quadmath.h>)
    using Quad = boost::multiprecision::float128;
    time_once("x^(-1/2) on [1e-8, 1], relative, degree 50, float128", [] {
        return ratmax::minimax([](const Quad& x) { return Quad(1 / sqrt(x)); }, ratmax::Interval<Quad>{1e-8, 1}, 50,
                               ratmax::relative);
    });
#endif
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}

// A float tanh for [-9, 9], beyond which it rounds to 1, as x R(x^2) with least relative error. Prints it as C.
#include <ratmax/domains.hpp>
#include <ratmax/forms/c_source.hpp>

#include <iostream>

int main() try {
    const auto quotient = [](double u) { return u == 0 ? 1 : std::tanh(std::sqrt(u)) / std::sqrt(u); };
    const auto fit = ratmax::minimax(quotient, ratmax::Interval{0, 81}, 4, ratmax::relative);
    const auto source = ratmax::c_source<float>(ratmax::polynomial_ratio(fit), "tanh_quotient");
    std::cout << "/* R before rounding: relative error " << fit.error << ", " << to_string(fit.status) << ". */\n"
              << source.text << "\nfloat tanh_kernel(float x)\n{\n"
              << "    return x > 9.0f ? 1.0f : x < -9.0f ? -1.0f : x * tanh_quotient(x * x);\n}\n";
    return source.error < 4 * std::numeric_limits<float>::epsilon() ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}

// A claim in words, and whether it is proved.
#pragma once

#include <limits>
#include <sstream>
#include <string>

namespace checker {

struct Sentence {
    bool is_proved = false;
    std::string text;
};

/// With all the digits that tell it from the next double.
inline std::string exactly(double value) {
    std::ostringstream text;
    text.precision(std::numeric_limits<double>::max_digits10);
    text << value;
    return text.str();
}

/// An allowance, to three digits and rounded up.
inline std::string roughly(double value) {
    constexpr double up = 1.005;
    std::ostringstream text;
    text.precision(3);
    text << value;
    if (std::strtod(text.str().c_str(), nullptr) >= value) return text.str();
    text.str("");
    text << value * up;
    return text.str();
}

} // namespace checker

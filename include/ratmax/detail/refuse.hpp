// How bad input is refused.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace ratmax::detail {

[[noreturn]] inline void refuse(const std::string& fault, const std::string& cure) {
    throw std::invalid_argument("ratmax: " + fault + "; " + cure);
}

inline std::string entry(const std::string& name, std::ptrdiff_t index) {
    return name + "[" + std::to_string(index) + "]";
}

} // namespace ratmax::detail

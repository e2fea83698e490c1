// How bad input is refused.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ratmax::detail {

[[noreturn]] inline void refuse(std::string_view fault, std::string_view cure) {
    throw std::invalid_argument(std::string("ratmax: ").append(fault).append("; ").append(cure));
}

inline std::string entry(std::string_view name, std::ptrdiff_t index) {
    return std::string(name).append("[").append(std::to_string(index)).append("]");
}

} // namespace ratmax::detail

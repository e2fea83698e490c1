// Which columns of a sheet are the point, the functions and the weight, and how their numbers are meant.
#pragma once

#include "names.hpp"
#include "sheet.hpp"

#include <complex>
#include <optional>

namespace fit {

/// What the point's column holds.
enum class Points { as_given, hertz };

std::complex<double> from_polar(double size, double radians, bool is_in_decibels);

/// The columns of one real or complex quantity.
struct Quantity {
    Name name;
    /// The whole, the real part, the magnitude or the decibels, as `name.part` says.
    std::size_t first = 0;
    /// The imaginary part or the phase.
    std::optional<std::size_t> second = {};
    /// What their numbers are multiplied by: signs, and units.
    double first_factor = 1;
    double second_factor = 1;

    [[nodiscard]] bool is_polar() const { return name.part == Part::magnitude || name.part == Part::decibels; }
    [[nodiscard]] std::complex<double> at(const Sheet& sheet, std::size_t row) const;
};

struct Layout {
    std::vector<Quantity> quantities; ///< the point first; with Points::hertz, it comes in hertz
    std::optional<std::size_t> weight;
    std::string reading;            ///< what each column was taken for
    std::vector<std::string> notes; ///< what was left out
};

/// Throws TableError for a header that is ambiguous, or is understood only in part.
Layout layout_of(const Sheet& sheet, Points points);

} // namespace fit

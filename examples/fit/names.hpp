// What a column's name, and the unit below it, say about the column.
#pragma once

#include <string>
#include <string_view>

namespace fit {

/// Of a complex number.
enum class Part { whole, real, imaginary, magnitude, decibels, phase };

inline constexpr double radians_per_turn = 6.283185307179586;
inline constexpr double radians_per_degree = radians_per_turn / 360;

/// "-Im(Z1)/mOhm" has the stem "z1", the imaginary part, the sign -1 and the scale 0.001.
struct Name {
    std::string stem;  ///< what is left without the words below
    std::string plain; ///< all its letters and digits, up to a unit in brackets
    Part part = Part::whole;
    /// Whether it says re or im. Other words, such as phase or a prime, may as well name a real quantity.
    bool is_certain = false;
    int sign = 1;
    double scale = 0;             ///< of a unit such as mV, in volts; 0 if it names none
    double radians = 0;           ///< in its unit of angle; likewise
    double hertz = 0;             ///< in its unit of frequency; likewise
    bool needs_unit = false;      ///< as a gain does, which may be in decibels or not
    bool has_polar_words = false; ///< decibels, a unit of angle, or both a magnitude and a phase
    std::string obstacle;         ///< a word that changes what the numbers mean, and is not honoured
    std::string other_unit;       ///< a word in a unit's place that is none of the above

    [[nodiscard]] bool is_weight() const {
        return !is_certain && (plain == "w" || plain == "weight" || plain == "weights");
    }
    [[nodiscard]] bool is_point() const { return symbol() == "x" || symbol() == "z" || symbol() == "s"; }
    [[nodiscard]] bool is_value() const {
        return symbol() == "y" || symbol() == "f" || symbol() == "fx" || symbol() == "fz";
    }
    [[nodiscard]] bool is_frequency() const {
        return part == Part::whole && (plain.rfind("freq", 0) == 0 || plain == "hz");
    }
    [[nodiscard]] bool is_frequency_or_time() const {
        return is_frequency() || (part == Part::whole && (plain == "omega" || plain == "time"));
    }
    /// What an instrument records beside a response.
    [[nodiscard]] bool is_bookkeeping() const;

    [[nodiscard]] const std::string& symbol() const { return part == Part::whole ? plain : stem; }
};

Name name_of(std::string_view cell, std::string_view unit = {});

/// Whether the name is one of those that the layout goes by.
bool is_known_name(std::string_view cell);

/// How many hertz a unit such as "ghz" is; 0 if it is no unit of frequency.
double hertz_in(std::string_view lower_case_unit);

} // namespace fit

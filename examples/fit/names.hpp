// What a column's name says about it.
#pragma once

#include <string>
#include <string_view>

namespace fit {

enum class Part { whole, real, imaginary };

/// "Re(f1) [V]" has the stem "f1" and the real part.
struct Name {
    std::string stem;
    Part part = Part::whole;

    [[nodiscard]] bool is_weight() const {
        return part == Part::whole && (stem == "w" || stem == "weight" || stem == "weights");
    }
    [[nodiscard]] bool is_point() const { return stem == "x" || stem == "z" || stem == "s"; }
    [[nodiscard]] bool is_frequency_or_time() const {
        return part == Part::whole && (stem.rfind("freq", 0) == 0 || stem == "omega" || stem == "hz" || stem == "time");
    }
    [[nodiscard]] bool is_value() const { return stem == "y" || stem == "f" || stem == "fx" || stem == "fz"; }
};

Name name_of(std::string_view cell);

/// Whether the name is one of those that the layout goes by.
bool is_known_name(std::string_view cell);

} // namespace fit

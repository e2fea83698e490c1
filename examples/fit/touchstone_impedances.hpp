// Field solvers that do not renormalise give each frequency's port impedances in comments. The option line is then not
// the reference.
#pragma once

#include "touchstone_header.hpp"

namespace fit {

class PortImpedances {
public:
    /// Takes every comment that has a line to itself, without its mark.
    void read(std::string_view comment, std::size_t line, std::size_t ports);

    /// The resistance of each port; empty if there is none that holds at every frequency. Adds a note where the option
    /// line is overruled or in doubt.
    std::vector<double> references(const TouchstoneHeader& header, std::vector<std::string>& notes);

private:
    void close_list();

    std::vector<double> first_, list_; ///< real and imaginary parts
    std::size_t last_line_ = 0;
    std::size_t remark_line_ = 0; ///< of a comment that names an impedance in words
    double remarked_ = 0;
    bool varies_ = false;
    bool is_unnormalised_ = false;
};

} // namespace fit

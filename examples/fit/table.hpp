// The samples that a sheet holds: which column is the point, which are functions, and which is the weight.
#pragma once

#include "sheet.hpp"

#include <Eigen/Core>

namespace fit {

struct Table {
    Eigen::VectorXcd points;
    Eigen::MatrixXcd values; ///< a column a function
    Eigen::VectorXd weights; ///< empty if there is no column w
    std::string point_name = "z";
    std::string value_name = "f";
    std::vector<std::size_t> lines;
    std::string reading;            ///< what each column was taken for
    std::vector<std::string> notes; ///< what was left out

    [[nodiscard]] bool is_real() const { return points.imag().isZero(0) && values.imag().isZero(0); }
};

/// Throws TableError if the layout is ambiguous.
Table to_table(Sheet sheet);

/// From a file's bytes.
Table read_table(std::string bytes);

/// A message of the library, with the line of each sample that it names.
std::string with_lines(const std::string& message, const Table& table);

} // namespace fit

// The samples that a file holds.
#pragma once

#include "layout.hpp"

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
    bool from_hertz = false;        ///< the points are 2 pi i f
    double hertz_per_unit = 1;      ///< of the frequencies in the file
    int ports = 0;                  ///< of a Touchstone file, whose columns are its parameters row by row
    std::vector<double> ohms;       ///< the reference of each of those ports; empty unless it is a plain resistance

    [[nodiscard]] bool is_real() const { return points.imag().isZero(0) && values.imag().isZero(0); }
};

/// Throws TableError if the layout is ambiguous.
Table to_table(Sheet sheet, Points points = Points::as_given);

/// From a file's bytes.
Table read_table(std::string bytes, Points points = Points::as_given);

/// The samples to full precision, as read_table reads them back.
std::string as_text(const Table& table);

/// A message of the library, with the line of each sample that it names.
std::string with_lines(const std::string& message, const Table& table);

} // namespace fit

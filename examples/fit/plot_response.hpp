// The panels of a frequency response.
#pragma once

#include "response.hpp"

#include <ostream>

namespace fit {

inline constexpr int panels_in_a_row = 3;

/// In the first row, after the poles: the size of the data and of the error, and the gain. `errors` are weighted.
void draw_response(std::ostream& out, const Table& table, const Answer& answer, const Response& response,
                   const Eigen::MatrixXcd& errors);
void draw_gain(std::ostream& out, const Answer& answer, const Response& response);

/// The columns that get a panel: all in their order if they are few, and otherwise the worst, first.
std::vector<Eigen::Index> entries_to_draw(const Eigen::MatrixXcd& errors);

/// From the second row on: each of them in decibels, data against model.
void draw_entries(std::ostream& out, const Table& table, const Answer& answer, const Response& response,
                  const std::vector<Eigen::Index>& entries);

} // namespace fit

// The answer in words.
#pragma once

#include "response.hpp"

namespace fit {

/// Five significant digits.
std::string rounded(double value);

/// Rounded up, to two digits.
std::string percent(double share);

/// As "S21", or "function 3".
std::string name_of_column(const Table& table, Eigen::Index k);

std::string degree_in_words(ratmax::Degree degree);
/// Its degree, its states or its poles.
std::string size_in_words(const Answer& answer);
/// The formula and its interval.
std::string name_of_formula(const Request& request);
std::string summary(const std::string& source, const Table& table, const Request& request, const Answer& answer,
                    const std::optional<Response>& response);
/// What the emitted form has lost of the fit, each with its cure.
std::vector<std::string> losses_of(const Emitted& form, const Request& request);

} // namespace fit

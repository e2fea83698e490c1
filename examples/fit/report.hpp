// The answer in words, and as JSON.
#pragma once

#include "answer.hpp"

namespace fit {

/// Five significant digits.
std::string rounded(double value);

std::string degree_in_words(ratmax::Degree degree);
std::string summary(const std::string& source, const Table& table, const Request& request, const Answer& answer);
std::string json(const Answer& answer);

} // namespace fit

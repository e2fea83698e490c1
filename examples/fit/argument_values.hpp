// The values that arguments take. Each of these throws std::invalid_argument, and says what it wants.
#pragma once

#include <ratmax/options.hpp>

#include <string>

namespace fit {

double positive_number(const std::string& text);
std::vector<double> positive_numbers(const std::string& text);
ratmax::Degree parse_degree(const std::string& text);
int parse_one_degree(const std::string& text);
ratmax::Goal parse_states(const std::string& text);
std::complex<double> parse_point(const std::string& text);
int parse_count(const std::string& text);
double parse_effort(const std::string& text);
double parse_margin(const std::string& text);

} // namespace fit

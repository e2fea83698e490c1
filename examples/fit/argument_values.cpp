#include "argument_values.hpp"

#include "cells.hpp"
#include "request.hpp"
#include "text.hpp"

namespace fit {
namespace {

constexpr double most_effort = 1e6;

/// Every number on the command line is read here, in decimal. A comma separates numbers, and is never a decimal mark.
std::vector<double> numbers_in(const std::string& text) {
    Cells cells;
    split(text, ',', cells);
    std::vector<double> numbers;
    for (const std::string_view cell : cells) numbers.push_back(number_in(cell).value_or(std::nan("")));
    return numbers;
}

/// `wanted` says what is_allowed asks of each.
std::vector<double> checked_numbers(const std::string& text, std::size_t most, bool (*is_allowed)(double),
                                    const std::string& wanted) {
    std::vector<double> numbers = numbers_in(text);
    if (numbers.size() > most || !std::all_of(numbers.begin(), numbers.end(), is_allowed))
        throw std::invalid_argument("\"" + printable(text) + "\" is not " + wanted +
                                    (most == 1 && numbers.size() == 2 ? "; write a decimal point" : ""));
    return numbers;
}

bool is_positive(double value) { return value > 0; }
bool is_count(double value) {
    return value >= 0 && value <= std::numeric_limits<int>::max() && value == std::floor(value);
}
bool is_degree(double value) { return is_count(value) && value <= most_degree; }

} // namespace

double positive_number(const std::string& text) {
    return checked_numbers(text, 1, is_positive, "a positive, finite number")[0];
}

ratmax::Degree parse_degree(const std::string& text) {
    const std::vector<double> parts =
        checked_numbers(text, 2, is_degree, "N or M,N with whole numbers from 0 to 1000, or auto");
    return {static_cast<int>(parts.front()), static_cast<int>(parts.back())};
}

std::complex<double> parse_point(const std::string& text) {
    const std::vector<double> parts = checked_numbers(
        text, 2, [](double x) { return std::isfinite(x); }, "a number X, or RE,IM");
    return {parts[0], parts.size() > 1 ? parts[1] : 0};
}

int parse_count(const std::string& text) {
    return static_cast<int>(checked_numbers(
        text, 1, [](double x) { return x > 0 && is_count(x); }, "a positive whole number")[0]);
}

double parse_effort(const std::string& text) {
    return checked_numbers(
        text, 1, [](double x) { return x >= 0 && x <= most_effort; }, "a number from 0 to a million")[0];
}

double parse_margin(const std::string& text) {
    return checked_numbers(
        text, 1, [](double x) { return x >= 0; }, "a finite number of 0 or more")[0];
}

std::vector<double> positive_numbers(const std::string& text) {
    return checked_numbers(text, text.size(), is_positive, "a list of positive, finite numbers");
}

int parse_one_degree(const std::string& text) {
    return static_cast<int>(checked_numbers(text, 1, is_degree, "a whole number from 0 to 1000")[0]);
}

ratmax::Goal parse_states(const std::string& text) {
    if (lower_case(text) == "auto") return ratmax::automatic;
    return static_cast<int>(checked_numbers(text, 1, is_count, "a whole number, or auto")[0]);
}

} // namespace fit

// Input checks: every refusal of samples, degrees and options.
#pragma once

#include <ratmax/detail/arguments.hpp>
#include <ratmax/options.hpp>

namespace ratmax::detail {

inline constexpr int degree_limit = 1000;
/// Points times columns.
inline constexpr Index value_limit = 100'000'000;
/// Entries of the one tall matrix that aaa, lawson or minimax_columns holds.
inline constexpr Index matrix_limit = 300'000'000;

/// Points that differ by so many units of rounding are the same.
inline constexpr int same_point_units = 16;

inline void check_degree(int degree, const std::string& name) {
    if (degree < 0) refuse(name + " is " + std::to_string(degree), "give a degree of 0 or more");
    if (degree > degree_limit)
        refuse(name + " is " + std::to_string(degree) + ", past the limit of " + std::to_string(degree_limit),
               "give a lower degree, or split the domain");
}

inline void check_degree(Degree degree) {
    const bool diagonal = degree.numerator == degree.denominator;
    check_degree(degree.numerator, diagonal ? "degree" : "degree.numerator");
    check_degree(degree.denominator, diagonal ? "degree" : "degree.denominator");
}

inline void check_size(Index points, Index columns) {
    if (points == 0) refuse("Z is empty", "give at least one sample");
    if (columns == 0) refuse("F has no columns", "give at least one function");
    if (points > value_limit / columns)
        refuse("F and Z hold more than the limit of " + std::to_string(value_limit) + " samples", "thin them out");
}

inline void check_matrix_size(std::int64_t rows, std::int64_t columns) {
    if (rows > matrix_limit / columns)
        refuse("F and the degree need a matrix of " + std::to_string(rows) + " by " + std::to_string(columns) +
                   ", past the limit of " + std::to_string(matrix_limit) + " entries",
               "give less data or a lower degree");
}

/// The solver holds about so many times (n + 1)^2 numbers a column.
inline constexpr int squares_per_column = 16;

inline void check_columns(Index columns, Degree degree) {
    const std::int64_t terms = std::max(degree.numerator, degree.denominator) + 1;
    check_matrix_size(squares_per_column * terms * columns, terms);
}

/// The highest degree that passes that check.
inline int most_degree_for(Index columns) {
    return static_cast<int>(
               std::sqrt(static_cast<double>(matrix_limit) / squares_per_column / static_cast<double>(columns))) -
           1;
}

inline void check_inputs(int inputs, Index columns, const std::string& name) {
    if (inputs < 1 || columns % inputs != 0)
        refuse(name + " is " + std::to_string(inputs) + ", and there are " + std::to_string(columns) + " functions",
               "give a number that divides theirs");
}

inline void check_square(int inputs, Index columns, const std::string& needed_by, const std::string& name) {
    if (columns != Index{inputs} * inputs)
        refuse(needed_by + " needs a square matrix, and " + name + " is " + std::to_string(inputs) + " for " +
                   std::to_string(columns) + " functions",
               "set it to the number of ports");
}

inline void check_length(const char* name, Index length, Index points) {
    if (length != points)
        refuse(std::string(name) + " has " + std::to_string(length) + " entries and Z has " + std::to_string(points),
               "give one for each point");
}

inline void check_count(int value, const std::string& name) {
    if (value < 0) refuse(name + " is " + std::to_string(value), "give 0 or more");
}

inline void check_tolerance(const std::optional<double>& tolerance) {
    if (tolerance && !(*tolerance >= 0 && *tolerance < 1))
        refuse("options.tolerance is " + std::to_string(*tolerance), "give a number from 0 to below 1");
}

/// Data that miss a symmetry by this share of their largest contradict it. Less is noise, and counts in the error.
inline constexpr double gross_mismatch = 0.1;

[[noreturn]] inline void refuse_asymmetry(const std::string& fault, Symmetry symmetry) {
    refuse(fault, std::string("options.symmetry needs ") +
                      (symmetry == Symmetry::odd ? "f(-z) = -f(z)" : "f(-z) = f(z)") +
                      ": mend the data, or leave it out");
}

inline void check_effort(double effort) {
    if (!(effort >= 0) || !is_finite(effort))
        refuse("options.effort is " + std::to_string(effort), "give a finite number of 0 or more; 1 is the default");
}

inline void check(const Options& options) {
    check_tolerance(options.tolerance);
    check_effort(options.effort);
    check_count(options.max_steps, "options.max_steps");
    check_degree(options.max_degree, "options.max_degree");
    if (count(options.exact_at) > degree_limit + 1)
        refuse("options.exact_at has more points than any degree up to " + std::to_string(degree_limit) +
                   " has room for",
               "give fewer");
    require_finite(to_vector(options.exact_at), "options.exact_at", "give finite points");
    if (count(options.fixed_poles) > degree_limit)
        refuse("options.fixed_poles has more poles than the limit of " + std::to_string(degree_limit), "give fewer");
    require_finite(to_vector(options.fixed_poles), "options.fixed_poles", "give finite poles");
}

inline void check(const ModalOptions& options) {
    check_effort(options.effort);
    check_degree(options.max_degree, "options.max_degree");
}

inline void check(const AaaOptions& options) {
    check_tolerance(options.tolerance);
    check_degree(options.max_degree, "options.max_degree");
}

inline void check(const LawsonOptions& options) {
    check_count(options.steps, "options.steps");
    if (!(options.damping > 0 && options.damping <= 1))
        refuse("options.damping is " + std::to_string(options.damping), "give a number above 0 and at most 1");
    if (!(options.exponent > 0) || !is_finite(options.exponent))
        refuse("options.exponent is " + std::to_string(options.exponent), "give a positive number, usually 1 or 2");
}

inline void check_target(const Goal& goal) {
    if (goal.target && !(*goal.target > 0 && is_finite(*goal.target)))
        refuse("TargetError is " + std::to_string(*goal.target), "give a positive, finite error");
}

inline void check(const Goal& goal) {
    check_degree(goal.degree);
    check_target(goal);
}

template <class Real> void check_weights(const Vector<Real>& weights) {
    require_finite(weights, "W", "give finite weights");
    for (Index j = 0; j < weights.size(); ++j)
        if (weights[j] < 0) refuse(entry("W", j) + " is negative", "give weights of 0 or more");
    if (largest_part(weights) == 0) refuse("W is all zero", "give at least one positive weight");
}

} // namespace ratmax::detail

#include "answer.hpp"

#include "certificate.hpp"
#include "formula.hpp"

#include <ratmax/columns.hpp>
#include <ratmax/domains.hpp>

namespace fit {
namespace {

ratmax::Goal goal_of(const Request& request) {
    return request.target_error ? ratmax::Goal(ratmax::TargetError{*request.target_error}) : request.degree;
}

template <class Fit, class Functions>
Answer answer_from(const Fit& fit, const Functions& functions, const Table& table, const Request& request) {
    Answer answer;
    answer.fit.degree = fit.degree;
    answer.fit.error = fit.error;
    answer.fit.lower_bound = fit.lower_bound;
    answer.fit.pole_free_lower_bound = fit.pole_free_lower_bound;
    answer.fit.status = fit.status;
    answer.fit.limited_by = fit.limited_by;
    answer.fit.options = fit.options;
    answer.fit.samples = {table.points, table.values, fit.samples.weights};
    answer.poles = ratmax::poles(fit);
    answer.is_real = table.is_real();
    for (const auto& r : functions)
        answer.fit.functions.emplace_back(r.support_points(), r.numerator_weights(), r.denominator_weights());
    answer.form = emit(fit, request);
    if (request.certify)
        answer.certificate = certificate_text(fit, request.formula && request.on.first <= 0 && 0 <= request.on.second);
    return answer;
}

template <class Values, class Points>
Answer solve_as(const Values& values, const Points& points, const Table& table, const Request& request) {
    const ratmax::Goal goal = goal_of(request);
    const auto fit = request.relative ? ratmax::minimax_columns(values, points, goal, ratmax::relative, request.options)
                     : table.weights.size() > 0
                         ? ratmax::minimax_columns(values, points, goal, table.weights, request.options)
                         : ratmax::minimax_columns(values, points, goal, request.options);
    return answer_from(fit, fit.functions, table, request);
}

} // namespace

Answer solve_formula(Table& table, const Request& request) {
    Formula f(request.formula.value());
    const ratmax::Interval<double> interval{request.on.first, request.on.second};
    const auto fit = request.relative
                         ? ratmax::minimax(f, interval, goal_of(request), ratmax::relative, request.options)
                         : ratmax::minimax(f, interval, goal_of(request), request.options);
    table.points = fit.samples.points;
    table.values = fit.samples.values;
    table.point_name = "x";
    return answer_from(fit, std::array{fit.function}, table, request);
}

Answer solve(const Table& table, const Request& request) {
    if (table.is_real())
        return solve_as(Eigen::MatrixXd(table.values.real()), Eigen::VectorXd(table.points.real()), table, request);
    return solve_as(table.values, table.points, table, request);
}

} // namespace fit

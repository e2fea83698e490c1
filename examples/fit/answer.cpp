#include "answer.hpp"

#include "certificate.hpp"
#include "formula.hpp"
#include "modal.hpp"
#include "saved.hpp"

#include <ratmax/domains.hpp>
#include <ratmax/least_squares.hpp>

namespace fit {
namespace {

template <class Fit> Answer any_answer(const Fit& fit, const Table& table, const Request& request) {
    Answer answer;
    answer.fit.degree = fit.degree;
    answer.fit.error = fit.error;
    answer.fit.lower_bound = fit.lower_bound;
    answer.fit.pole_free_lower_bound = fit.pole_free_lower_bound;
    answer.fit.status = fit.status;
    answer.fit.limited_by = fit.limited_by;
    answer.fit.rms_error = fit.rms_error;
    answer.fit.worst_sample = fit.worst_sample;
    answer.fit.outliers = fit.outliers;
    answer.fit.options = fit.options;
    answer.fit.samples = {table.points, table.values, fit.samples.weights};
    answer.poles = ratmax::poles(fit);
    answer.is_real = table.is_real();
    for (const auto& r : functions_of(fit))
        answer.fit.functions.emplace_back(r.support_points(), r.numerator_weights(), r.denominator_weights());
    if (!request.states) answer.form = emit(fit, request);
    if (request.certify)
        answer.certificate = certificate_text(fit, request.formula && request.on.first <= 0 && 0 <= request.on.second,
                                              keys_of_request(table, request));
    return answer;
}

template <class Values, class Points>
Answer solve_as(const Values& values, const Points& points, const Table& table, const Request& request) {
    const auto solve_under = [&](const auto&... weights) {
        const ratmax::Goal goal = request.goal();
        return request.least_squares ? ratmax::least_squares_columns(values, points, goal, weights..., request.options)
                                     : ratmax::minimax_columns(values, points, goal, weights..., request.options);
    };
    return answer_from(request.relative           ? solve_under(ratmax::relative)
                       : table.weights.size() > 0 ? solve_under(table.weights)
                                                  : solve_under(),
                       table, request);
}

} // namespace

Answer answer_from(const ratmax::Result<double>& fit, const Table& table, const Request& request) {
    Answer answer = any_answer(fit, table, request);
    answer.is_on_interval = fit.survey.points.size() > 0;
    return answer;
}

Answer answer_from(const ratmax::ColumnsResult<double>& fit, const Table& table, const Request& request) {
    return any_answer(fit, table, request);
}

Answer answer_from(const ratmax::ColumnsResult<std::complex<double>>& fit, const Table& table, const Request& request) {
    return any_answer(fit, table, request);
}

Eigen::MatrixXcd Answer::at(const Eigen::VectorXcd& points) const { return modal ? modal->model(points) : fit(points); }

std::vector<Eigen::Index> counted_samples(const Answer& answer) {
    std::vector<Eigen::Index> counted;
    for (Eigen::Index j = 0; j < answer.fit.samples.weights.size(); ++j)
        if (answer.fit.samples.weights[j] > 0) counted.push_back(j);
    return counted;
}

Answer solve_formula(Table& table, const Request& request) {
    Formula f(request.formula.value());
    const ratmax::Interval<double> interval{request.on.first, request.on.second};
    const auto fit = request.relative ? ratmax::minimax(f, interval, request.goal(), ratmax::relative, request.options)
                                      : ratmax::minimax(f, interval, request.goal(), request.options);
    // Another function than this fit needs all the points at which the formula was seen.
    const auto& samples = request.stieltjes ? fit.survey : fit.samples;
    table.points = samples.points;
    table.values = samples.values;
    table.point_name = "x";
    if (request.stieltjes) return solve_stieltjes(table, request, samples.weights);
    return answer_from(fit, table, request);
}

Answer solve(const Table& table, const Request& request) {
    if (request.stieltjes) return solve_stieltjes(table, request, table.weights);
    if (table.is_real())
        return solve_as(Eigen::MatrixXd(table.values.real()), Eigen::VectorXd(table.points.real()), table, request);
    return solve_as(table.values, table.points, table, request);
}

} // namespace fit

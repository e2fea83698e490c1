#include "answer.hpp"

#include <ratmax/columns.hpp>
#include <ratmax/forms/c_source.hpp>

#include <sstream>

namespace fit {
namespace {

using Complex = std::complex<double>;

/// Whichever of the two forms is the more accurate; Horner's rule, which is faster, unless it loses a hundredth.
template <class Scalar> std::string c_text(const ratmax::Result<Scalar>& fit, const std::string& name) {
    constexpr double handicap = 1.01;
    std::optional<ratmax::CSource> ratio;
    try {
        ratio = ratmax::c_source<double>(ratmax::polynomial_ratio(fit), name);
    } catch (const std::invalid_argument&) {
        return ratmax::c_source<double>(ratmax::partial_fractions(fit), name).text;
    }
    try {
        const ratmax::CSource fractions = ratmax::c_source<double>(ratmax::partial_fractions(fit), name);
        return ratio->error <= handicap * fractions.error ? ratio->text : fractions.text;
    } catch (const std::invalid_argument&) {
        return ratio->text;
    }
}

template <class Scalar> std::string poles_text(const ratmax::Result<Scalar>& fit, const std::string& name) {
    const auto form = ratmax::partial_fractions(fit);
    std::ostringstream text;
    text << "# " << name << "(z) = polynomial(z) + sum of residue / (z - pole), with error " << form.error << '\n';
    text.precision(std::numeric_limits<double>::max_digits10);
    for (Eigen::Index i = 0; i < form.polynomial.size(); ++i)
        text << "# coefficient of z^" << i << ": " << std::real(form.polynomial[i]) << ','
             << std::imag(form.polynomial[i]) << '\n';
    text << "pole_re,pole_im,residue_re,residue_im\n";
    for (Eigen::Index k = 0; k < form.poles.size(); ++k)
        text << form.poles[k].real() << ',' << form.poles[k].imag() << ',' << form.residues[k].real() << ','
             << form.residues[k].imag() << '\n';
    return text.str();
}

template <class Values, class Points>
Answer solve_as(const Values& values, const Points& points, const Table& table, const Request& request) {
    const ratmax::Goal goal =
        request.target_error ? ratmax::Goal(ratmax::TargetError{*request.target_error}) : request.degree;
    const auto fit = request.relative ? ratmax::minimax_columns(values, points, goal, ratmax::relative, request.options)
                     : table.weights.size() > 0
                         ? ratmax::minimax_columns(values, points, goal, table.weights, request.options)
                         : ratmax::minimax_columns(values, points, goal, request.options);
    Answer answer;
    answer.fit.degree = fit.degree;
    answer.fit.error = fit.error;
    answer.fit.lower_bound = fit.lower_bound;
    answer.fit.pole_free_lower_bound = fit.pole_free_lower_bound;
    answer.fit.status = fit.status;
    answer.fit.samples = {table.points, table.values, fit.samples.weights};
    answer.poles = ratmax::poles(fit);
    answer.is_real = table.is_real();
    for (Eigen::Index k = 0; k < values.cols(); ++k) {
        const auto& r = fit.functions[k];
        answer.fit.functions.emplace_back(r.support_points(), r.numerator_weights(), r.denominator_weights());
        const std::string name = values.cols() == 1 ? "r" : "r" + std::to_string(k + 1);
        if (request.form != Request::Form::none)
            answer.form += (k > 0 ? "\n" : "") + (request.form == Request::Form::c ? c_text(fit.column(k), name)
                                                                                   : poles_text(fit.column(k), name));
    }
    return answer;
}

} // namespace

Answer solve(const Table& table, const Request& request) {
    if (request.relative && table.weights.size() > 0)
        throw std::invalid_argument("--relative and the column w both set the weights; leave one of them out");
    if (table.is_real())
        return solve_as(Eigen::MatrixXd(table.values.real()), Eigen::VectorXd(table.points.real()), table, request);
    return solve_as(table.values, table.points, table, request);
}

} // namespace fit

// minimax, least_squares and aaa, and what a fit can be asked.
#include "calls.hpp"

#include <ratmax/aaa.hpp>
#include <ratmax/domains.hpp>
#include <ratmax/forms/c_source.hpp>
#include <ratmax/least_squares.hpp>
#include <ratmax/peak_gain.hpp>

namespace python {
namespace {

using Eigen::Index;
using Eigen::MatrixX;
using Eigen::VectorX;
using Verdict = ratmax::detail::Verdict<double>;

template <class Scalar> Fit<Scalar> as_fit(const ratmax::Result<Scalar>& one) {
    return {{{one}, {one.function}, {one.samples.points, one.samples.values, one.samples.weights}}, one.survey};
}

template <class Scalar>
Fit<Scalar> on_samples(const MatrixX<Scalar>& F, const VectorX<Scalar>& Z, const GivenGoal& given,
                       const nb::object& weights, const nb::dict& keywords, bool least_squares) {
    const auto options = interruptible<ratmax::Options>(keywords);
    const ratmax::Goal goal = goal_from(given);
    return {with_weights(weights,
                         [&](const auto&... W) {
                             return least_squares ? ratmax::least_squares_columns(F, Z, goal, W..., options)
                                                  : ratmax::minimax_columns(F, Z, goal, W..., options);
                         }),
            {}};
}

/// It takes the GIL for each call.
template <class Value> auto callable(nb::handle function) {
    return [function](double x) {
        const nb::gil_scoped_acquire held;
        return nb::cast<Value>(function(x));
    };
}

template <class Scalar>
Fit<Scalar> on_intervals(nb::handle function, const std::vector<std::pair<double, double>>& ends,
                         const GivenGoal& given, const nb::object& weights, const nb::dict& keywords) {
    const auto options = interruptible<ratmax::Options>(keywords);
    const ratmax::Goal goal = goal_from(given);
    std::vector<ratmax::Interval<double>> intervals;
    intervals.reserve(ends.size());
    for (const auto& [from, to] : ends) intervals.emplace_back(from, to);
    const ratmax::Union domain(intervals);
    const auto f = callable<Scalar>(function);
    const bool is_relative = nb::isinstance<nb::str>(weights);
    const nb::gil_scoped_release released;
    return as_fit(is_relative         ? ratmax::minimax(f, domain, goal, ratmax::relative, options)
                  : weights.is_none() ? ratmax::minimax(f, domain, goal, options)
                                      : ratmax::minimax(f, domain, goal, callable<double>(weights), options));
}

template <class Scalar>
Fit<Scalar> by_aaa(const VectorX<Scalar>& F, const VectorX<Scalar>& Z, const nb::dict& keywords) {
    const auto options = interruptible<ratmax::AaaOptions>(keywords);
    const nb::gil_scoped_release released;
    return as_fit(ratmax::aaa(F, Z, options));
}

template <class Scalar> using Triple = std::tuple<VectorX<Scalar>, MatrixX<Scalar>, VectorX<double>>;

template <class Scalar> Triple<Scalar> samples_of(const Fit<Scalar>& fit) {
    return {fit.columns.samples.points, fit.columns.samples.values, fit.columns.samples.weights};
}

template <class Scalar> Triple<Scalar> survey_of(const Fit<Scalar>& fit) {
    return {fit.survey.points, fit.survey.values, fit.survey.weights};
}

/// The support points, a column of numerator weights for each function, and the denominator weights.
template <class Scalar> using Vectors = std::tuple<VectorX<Scalar>, MatrixX<Scalar>, VectorX<Scalar>>;

template <class Scalar> Vectors<Scalar> vectors_of(const Fit<Scalar>& fit) {
    const auto& functions = fit.columns.functions;
    MatrixX<Scalar> above(functions[0].degree() + 1, static_cast<Index>(functions.size()));
    for (Index k = 0; k < above.cols(); ++k) above.col(k) = functions[k].numerator_weights();
    return {functions[0].support_points(), above, functions[0].denominator_weights()};
}

template <class Scalar>
Fit<Scalar> restored(const nb::dict& fields, const Vectors<Scalar>& vectors, const Triple<Scalar>& samples,
                     const Triple<Scalar>& survey) {
    const auto& [support, above, below] = vectors;
    const auto& [points, values, weights] = samples;
    if (above.cols() < 1 || values.cols() != above.cols() || values.rows() != points.size() ||
        weights.size() != points.size())
        throw std::invalid_argument("ratmax: the pickled fit is damaged; its arrays do not agree in size");
    Fit<Scalar> fit{{{from_dictionary<Verdict>(fields)}, {}, {points, values, weights}},
                    {std::get<0>(survey), std::get<1>(survey), std::get<2>(survey)}};
    for (Index k = 0; k < above.cols(); ++k)
        fit.columns.functions.emplace_back(support, VectorX<Scalar>(above.col(k)), below);
    return fit;
}

template <class Scalar>
std::string c_source(const Fit<Scalar>& fit, Index k, const std::string& name, const std::string& form) {
    const ratmax::Result<Scalar> one = fit.column(k);
    if (form == "barycentric") return ratmax::c_source(one, name).text;
    if (form == "polynomial_ratio") return ratmax::c_source(ratmax::polynomial_ratio(one), name).text;
    if (form == "partial_fractions") return ratmax::c_source(ratmax::partial_fractions(one), name).text;
    throw std::invalid_argument("ratmax: form is '" + form +
                                "'; give 'barycentric', 'polynomial_ratio' or 'partial_fractions'");
}

template <class Scalar> Model state_space(const Fit<Scalar>& fit) {
    const nb::gil_scoped_release released;
    return fit.survey.points.size() > 0 ? Model{ratmax::state_space(fit.column(0))}
                                        : Model{ratmax::state_space(fit.columns)};
}

template <class Scalar> void bind_fit(nb::module_& module, const char* name) {
    using Own = Fit<Scalar>;
    const nb::call_guard<nb::gil_scoped_release> released;
    nb::class_<Own>(module, name)
        .def_static("on_samples", &on_samples<Scalar>, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
                    nb::arg())
        .def_static("on_intervals", &on_intervals<Scalar>, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
        .def_static("by_aaa", &by_aaa<Scalar>)
        .def_static("restored", &restored<Scalar>)
        .def("fields", [](const Own& fit) { return to_dictionary<Verdict>(fit.columns); })
        .def("vectors", &vectors_of<Scalar>)
        .def("samples", &samples_of<Scalar>)
        .def("survey", &survey_of<Scalar>)
        .def(
            "at_real", [](const Own& fit, const Eigen::VectorXd& x) { return fit.columns(x); }, released)
        .def(
            "at_complex", [](const Own& fit, const Eigen::VectorXcd& z) { return fit.columns(z); }, released)
        .def(
            "poles", [](const Own& fit) { return ratmax::poles(fit.columns); }, released)
        .def(
            "zeros", [](const Own& fit, Index k) { return ratmax::zeros(fit.column(k)); }, released)
        .def(
            "residues", [](const Own& fit, Index k) { return ratmax::residues(fit.column(k)); }, released)
        .def(
            "peak_gain",
            [](const Own& fit) {
                const auto [gain, at] = ratmax::peak_gain(fit.columns);
                return std::pair(gain, at);
            },
            released)
        .def("c_source", &c_source<Scalar>, released)
        .def("state_space", [](const Own& fit) { return to_dictionary(state_space(fit)); });
}

} // namespace

void bind_fits(nb::module_& module) {
    bind_fit<double>(module, "RealFit");
    bind_fit<Complex>(module, "ComplexFit");
}

} // namespace python

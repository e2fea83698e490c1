#include "modal.hpp"

#include <ratmax/assess.hpp>
#include <ratmax/reduce.hpp>
#include <ratmax/stieltjes.hpp>

namespace fit {
namespace {

ratmax::ModalOptions modal_options(const Request& request) {
    ratmax::ModalOptions options;
    options.effort = request.options.effort;
    options.max_degree = request.options.max_degree;
    options.on_step = request.options.on_step;
    return options;
}

template <class Result> void take_verdict(Answer& answer, const Result& result) {
    answer.fit.error = result.error;
    answer.fit.lower_bound = result.lower_bound;
    answer.fit.status = result.status;
    answer.fit.rms_error = result.rms_error;
    answer.fit.worst_sample = result.worst_sample;
    answer.poles = result.poles;
}

template <class Scalar>
Answer stieltjes_as(const ratmax::Samples<Scalar>& samples, const Table& table, const Request& request) {
    const auto [from, to] = request.stieltjes.value();
    const auto sum = ratmax::stieltjes(samples.values, samples.points, request.goal(), ratmax::Interval{from, to},
                                       samples.weights, modal_options(request));
    const Eigen::Index size = sum.poles.size();
    Answer answer;
    take_verdict(answer, sum);
    const bool has_constant = request.degree.numerator == request.degree.denominator;
    answer.fit.degree = {has_constant || size == 0 ? size : size - 1, size};
    answer.fit.samples = {table.points, table.values, samples.weights};
    answer.is_real = table.is_real();
    Modal& modal = answer.modal.emplace();
    modal.residues = sum.residues;
    modal.model = {{sum.poles.asDiagonal(), Eigen::MatrixXd::Ones(size, 1), sum.residues.transpose(),
                    Eigen::MatrixXd::Constant(1, 1, sum.constant), sum.error, request.options.discrete_time,
                    Eigen::MatrixXd::Zero(1, 1)}};
    if (request.is_model()) answer.form = emit(modal.model, sum.lower_bound, request);
    else if (request.form != Form::none)
        answer.form = emit(ratmax::PartialFractions<Scalar>{answer.poles,
                                                            sum.residues,
                                                            Eigen::VectorX<Scalar>::Constant(1, sum.constant),
                                                            sum.error,
                                                            samples,
                                                            {},
                                                            std::vector<int>(size, 1)},
                           request);
    return answer;
}

} // namespace

Answer reduced(Answer fitted, const Request& request) {
    const auto small = ratmax::reduce(fitted.fit, request.states.value(), modal_options(request));
    fitted.modal = {small.model, {}, fitted.poles.size() * fitted.fit.options.inputs, ratmax::peak_gain(small)};
    take_verdict(fitted, small);
    if (request.is_model()) fitted.form = emit(small.model, small.lower_bound, request);
    return fitted;
}

Answer solve_stieltjes(const Table& table, const Request& request, const Eigen::VectorXd& given) {
    const Eigen::VectorXcd values = table.values.col(0);
    // The library makes the relative weights, since it names a sample that has none.
    const Eigen::VectorXd weights =
        given.size() > 0 ? given
        : request.relative
            ? ratmax::assess(ratmax::Barycentric<double>(), values, table.points, ratmax::relative).samples.weights
            : Eigen::VectorXd::Ones(values.size());
    if (table.is_real()) return stieltjes_as<double>({table.points.real(), values.real(), weights}, table, request);
    return stieltjes_as<std::complex<double>>({table.points, values, weights}, table, request);
}

} // namespace fit

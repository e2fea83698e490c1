// reduce and stieltjes.
#include "calls.hpp"

#include <ratmax/reduce.hpp>
#include <ratmax/stieltjes.hpp>

namespace python {
namespace {

template <class Result> nb::dict verdict_of(const Result& result) {
    nb::dict fields;
    fields["error"] = result.error;
    fields["lower_bound"] = result.lower_bound;
    fields["status"] = to_python(result.status);
    fields["rms_error"] = result.rms_error;
    fields["worst_sample"] = result.worst_sample;
    fields["poles"] = to_python(result.poles);
    return fields;
}

template <class Scalar> nb::dict reduced(const Fit<Scalar>& fit, const GivenGoal& goal, const nb::dict& keywords) {
    const auto options = interruptible<ratmax::ModalOptions>(keywords);
    const auto reduce = [&](const auto& whole) {
        const auto small = [&] {
            const nb::gil_scoped_release released;
            return ratmax::reduce(whole, goal_from(goal), options);
        }();
        nb::dict fields = verdict_of(small);
        fields["model"] = to_dictionary(Model{small.model});
        return fields;
    };
    return fit.survey.points.size() > 0 ? reduce(fit.column(0)) : reduce(fit.columns);
}

template <class Scalar>
nb::dict stieltjes_sum(const Eigen::VectorX<Scalar>& F, const Eigen::VectorX<Scalar>& Z, const GivenGoal& goal,
                       const std::pair<double, double>& ends, const nb::object& weights, const nb::dict& keywords) {
    const auto options = interruptible<ratmax::ModalOptions>(keywords);
    const ratmax::Interval interval{ends.first, ends.second};
    const auto sum = with_weights(
        weights, [&](const auto&... W) { return ratmax::stieltjes(F, Z, goal_from(goal), interval, W..., options); });
    nb::dict fields = verdict_of(sum);
    fields["residues"] = to_python(sum.residues);
    fields["constant"] = sum.constant;
    return fields;
}

template <class Scalar> void bind_for(nb::module_& module) {
    module.def("reduce", &reduced<Scalar>);
    module.def("stieltjes", &stieltjes_sum<Scalar>, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
               nb::arg());
    module.def("sum_at", [](const Eigen::VectorXd& poles, const Eigen::VectorXd& residues, double constant,
                            const Eigen::VectorX<Scalar>& z) {
        if (poles.size() != residues.size())
            throw std::invalid_argument("ratmax: the poles and residues differ in number; give one for each");
        return ratmax::StieltjesSum<double>{{}, poles, residues, constant}(z);
    });
}

} // namespace

void bind_modal(nb::module_& module) {
    bind_for<double>(module);
    bind_for<Complex>(module);
}

} // namespace python

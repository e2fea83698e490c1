// The compiled part of the Python package. Its Python part gives it flat arrays of double or complex numbers.
#include "calls.hpp"

#include <ratmax/forms/spice_subcircuit.hpp>

namespace python {
namespace {

Model model_from(const nb::dict& fields) {
    auto model = from_dictionary<Model>(fields);
    ratmax::detail::check_sizes(model);
    return model;
}

std::string netlist(const nb::dict& fields, const std::string& name, const std::string& parameters,
                    const std::vector<double>& ohms) {
    const Model model = model_from(fields);
    if (parameters == "z") return ratmax::spice_subcircuit(model, name, ratmax::Immittance::impedance).text;
    if (parameters == "y") return ratmax::spice_subcircuit(model, name, ratmax::Immittance::admittance).text;
    if (parameters != "s")
        throw std::invalid_argument("ratmax: parameters is '" + parameters + "'; give 's', 'z' or 'y'");
    return (ohms.size() == 1 ? ratmax::spice_subcircuit(model, name, ohms[0])
                             : ratmax::spice_subcircuit(model, name, ohms))
        .text;
}

void bind_models(nb::module_& module) {
    module.def("model_at", [](const nb::dict& fields, const Eigen::VectorXd& x) { return model_from(fields)(x); });
    module.def("model_at", [](const nb::dict& fields, const Eigen::VectorXcd& s) { return model_from(fields)(s); });
    module.def("spice_subcircuit", &netlist);
}

void bind_options(nb::module_& module) {
    module.attr("OPTIONS") = to_dictionary(ratmax::Options());
    module.attr("AAA_OPTIONS") = to_dictionary(ratmax::AaaOptions());
    module.attr("MODAL_OPTIONS") = to_dictionary(ratmax::ModalOptions());
    nb::class_<ratmax::Step>(module, "Step", "The progress of a search, as the option on_step is given it.")
        .def_ro("index", &ratmax::Step::index)
        .def_prop_ro("degree", [](const ratmax::Step& step) { return to_python(step.degree); })
        .def_ro("error", &ratmax::Step::error)
        .def_ro("lower_bound", &ratmax::Step::lower_bound);
}

} // namespace
} // namespace python

NB_MODULE(_core, module) { // NOLINT(performance-unnecessary-value-param): nanobind's own signature
    module.attr("VERSION") = nanobind::make_tuple(RATMAX_VERSION_MAJOR, RATMAX_VERSION_MINOR, RATMAX_VERSION_PATCH);
    python::bind_options(module);
    python::bind_fits(module);
    python::bind_models(module);
    python::bind_modal(module);
}

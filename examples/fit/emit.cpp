#include "emit.hpp"

#include <ratmax/forms/c_source.hpp>
#include <ratmax/forms/spice_subcircuit.hpp>

#include <sstream>

namespace fit {
namespace {

/// Differences of so many epsilons, times the size of the data, are rounding.
constexpr double rounding = 128 * std::numeric_limits<double>::epsilon();

/// The text, with what its form has lost of the fit.
template <class Fit, class Form> Emitted judged(std::string text, double error, const Form& form, const Fit& fit) {
    constexpr double hardly_more = 1.02;
    double scale = 0;
    double size = 0;
    for (Eigen::Index j = 0; j < fit.samples.weights.size(); ++j) {
        const double value = fit.samples.weights[j] > 0 ? fit.samples.values.row(j).hypotNorm() : 0;
        size = std::max(size, value);
        scale = std::max(scale, value * fit.samples.weights[j]);
    }
    const std::vector<std::complex<double>>& exact = fit.options.exact_at;
    const double miss = exact.empty() ? 0 : (form(exact) - fit(exact)).cwiseAbs().maxCoeff();
    return {std::move(text), error, error > hardly_more * fit.error + rounding * scale,
            miss > rounding * size ? miss : 0};
}

/// The fastest form that loses nothing, or else the most accurate. Horner's rule knows nothing of passivity.
template <class Scalar> Emitted c_text(const ratmax::Result<Scalar>& fit, const std::string& name) {
    std::optional<Emitted> best;
    std::string refusal;
    const auto offer = [&](const auto& make) {
        if (best && !best->loses_error && best->exact_miss == 0) return;
        try {
            const auto form = make();
            const ratmax::CSource source = ratmax::c_source<double>(form, name);
            const Emitted emitted = judged(source.text, source.error, form, fit);
            if (!best || emitted.error < best->error || (!emitted.loses_error && emitted.exact_miss == 0))
                best = emitted;
        } catch (const std::invalid_argument& cause) {
            refusal = cause.what();
        }
    };
    if (!fit.options.max_gain && !fit.options.positive_real) offer([&fit] { return ratmax::polynomial_ratio(fit); });
    offer([&fit] { return ratmax::partial_fractions(fit); });
    offer([&fit] { return fit; });
    if (!best) throw std::invalid_argument(refusal);
    return *best;
}

template <class Scalar> std::string poles_text(const ratmax::PartialFractions<Scalar>& form, const std::string& name) {
    std::ostringstream text;
    const bool repeats = std::count(form.orders.begin(), form.orders.end(), 2) > 0;
    text << "# " << name << "(z) = polynomial(z) + sum of residue / (z - pole)" << (repeats ? "^order" : "")
         << ", with error " << form.error << '\n';
    text.precision(std::numeric_limits<double>::max_digits10);
    for (Eigen::Index i = 0; i < form.polynomial.size(); ++i)
        text << "# coefficient of z^" << i << ": " << std::real(form.polynomial[i]) << ','
             << std::imag(form.polynomial[i]) << '\n';
    text << "pole_re,pole_im,residue_re,residue_im" << (repeats ? ",order\n" : "\n");
    for (Eigen::Index k = 0; k < form.poles.size(); ++k)
        text << form.poles[k].real() << ',' << form.poles[k].imag() << ',' << form.residues[k].real() << ','
             << form.residues[k].imag() << (repeats ? ',' + std::to_string(form.orders[k]) : "") << '\n';
    return text.str();
}

template <class Scalar> Emitted poles_text(const ratmax::Result<Scalar>& fit, const std::string& name) {
    const auto form = ratmax::partial_fractions(fit);
    return judged(poles_text(form, name), form.error, form, fit);
}

void write_rows(std::ostream& out, const char* key, const Eigen::MatrixXd& matrix) {
    out << ",\n  \"" << key << "\": [";
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
        out << (i > 0 ? ",\n    [" : "\n    [");
        for (Eigen::Index j = 0; j < matrix.cols(); ++j) out << (j > 0 ? ", " : "") << matrix(i, j);
        out << ']';
    }
    out << ']';
}

using Model = ratmax::ColumnsStateSpace<std::complex<double>>;

std::string state_space_text(const Model& model, const std::optional<double>& lower_bound, const std::string& name,
                             const Request& request) {
    std::ostringstream text;
    text.precision(std::numeric_limits<double>::max_digits10);
    text << "{\n  \"name\": \"" << name << "\",\n  \"error\": " << model.error;
    if (lower_bound) text << ",\n  \"lower_bound\": " << *lower_bound;
    text << ",\n  \"discrete_time\": " << (model.discrete_time ? "true" : "false");
    text << ",\n  \"parameters\": "
         << (request.parameters ? std::string{'"', static_cast<char>(*request.parameters), '"'} : "null")
         << ",\n  \"ohms\": [";
    for (std::size_t i = 0; i < request.ohms.size() && request.parameters; ++i)
        text << (i > 0 ? ", " : "") << request.ohms[i];
    text << ']';
    write_matrices(text, model);
    text << "\n}\n";
    return text.str();
}

std::string netlist_text(const Model& model, const std::string& name, const Request& request) {
    if (!request.is_immittance()) return ratmax::spice_subcircuit(model, name, request.ohms).text;
    return ratmax::spice_subcircuit(model, name,
                                    request.parameters == Parameters::z ? ratmax::Immittance::impedance
                                                                        : ratmax::Immittance::admittance)
        .text;
}

std::string name_in(const Request& request) {
    return !request.name.empty() ? request.name : request.is_model() ? "model" : "r";
}

std::string model_text(const Model& model, const std::optional<double>& lower_bound, const Request& request) {
    return request.form == Form::spice ? netlist_text(model, name_in(request), request)
                                       : state_space_text(model, lower_bound, name_in(request), request);
}

template <class Scalar> Emitted fractions_text(const ratmax::PartialFractions<Scalar>& form, const Request& request) {
    if (request.form == Form::poles) return {poles_text(form, name_in(request)), form.error};
    const ratmax::CSource source = ratmax::c_source<double>(form, name_in(request));
    return {source.text, source.error};
}

template <class Scalar> std::vector<ratmax::Result<Scalar>> columns_of(const ratmax::Result<Scalar>& fit) {
    return {fit};
}

template <class Scalar> std::vector<ratmax::Result<Scalar>> columns_of(const ratmax::ColumnsResult<Scalar>& fit) {
    std::vector<ratmax::Result<Scalar>> columns;
    for (Eigen::Index k = 0; k < fit.samples.values.cols(); ++k) columns.push_back(fit.column(k));
    return columns;
}

template <class Fit> Emitted form_text(const Fit& fit, const Request& request) {
    if (request.form == Form::none) return {};
    if (request.is_model()) {
        const auto model = ratmax::state_space(fit);
        return judged(model_text({model}, {}, request), model.error, model, fit);
    }
    const std::string name = name_in(request);
    const auto columns = columns_of(fit);
    Emitted all;
    for (std::size_t k = 0; k < columns.size(); ++k) {
        const std::string own = columns.size() == 1 ? name : name + std::to_string(k + 1);
        const Emitted one = request.form == Form::c ? c_text(columns[k], own) : poles_text(columns[k], own);
        all.text += (k > 0 ? "\n" : "") + one.text;
        all.error = std::max(all.error, one.error);
        all.loses_error = all.loses_error || one.loses_error;
        all.exact_miss = std::max(all.exact_miss, one.exact_miss);
    }
    return all;
}

} // namespace

Emitted emit(const ratmax::Result<double>& fit, const Request& request) { return form_text(fit, request); }

Emitted emit(const ratmax::ColumnsResult<double>& fit, const Request& request) { return form_text(fit, request); }

Emitted emit(const ratmax::ColumnsResult<std::complex<double>>& fit, const Request& request) {
    return form_text(fit, request);
}

Emitted emit(const Model& model, double lower_bound, const Request& request) {
    return {model_text(model, lower_bound, request), model.error};
}

Emitted emit(const ratmax::PartialFractions<double>& form, const Request& request) {
    return fractions_text(form, request);
}

Emitted emit(const ratmax::PartialFractions<std::complex<double>>& form, const Request& request) {
    return fractions_text(form, request);
}

void write_matrices(std::ostream& out, const Model& model) {
    write_rows(out, "A", model.A);
    write_rows(out, "B", model.B);
    write_rows(out, "C", model.C);
    write_rows(out, "D", model.D);
    write_rows(out, "proportional", model.proportional);
}

} // namespace fit

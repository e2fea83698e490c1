// A fit with its evidence, as the file that examples/verify checks. docs/certificates.md has the format.
#pragma once

#include <ratmax/result.hpp>

#include <locale>
#include <sstream>

namespace fit {

inline constexpr int certificate_version = 1;

/// Every number is written as the double that it is, so a float reads back exactly too.
class CertificateWriter {
public:
    CertificateWriter() {
        out_.imbue(std::locale::classic());
        out_.precision(std::numeric_limits<double>::max_digits10);
    }

    template <class Fit, class Functions>
    std::string text(const Fit& fit, const Functions& functions, bool holds_zero, const std::string& more_keys) {
        const ratmax::Options& options = fit.options;
        constexpr std::array symmetries{"none", "even", "odd"};
        out_ << "{\"format\": \"ratmax certificate\", \"version\": " << certificate_version;
        key("precision") << (sizeof fit.error == sizeof(float) ? "\"float\"" : "\"double\"");
        key("degree") << '[' << fit.degree.numerator << ", " << fit.degree.denominator << ']';
        field("error", fit.error);
        field("lower_bound", fit.lower_bound);
        field("pole_free_lower_bound", fit.pole_free_lower_bound);
        key("status") << '"' << to_string(fit.status) << '"';
        if (options.tolerance) field("tolerance", *options.tolerance);
        key("real_coefficients") << std::boolalpha << options.real_coefficients;
        key("symmetry") << '"' << symmetries.at(static_cast<std::size_t>(options.symmetry)) << '"';
        key("holds_zero") << (holds_zero || (fit.samples.points.array().abs() == 0).any());
        if (options.max_gain) field("max_gain", *options.max_gain);
        if (options.positive_real) key("positive_real") << true;
        if (!options.fixed_poles.empty()) field("fixed_poles", options.fixed_poles);
        key("inputs") << options.inputs;
        key("discrete_time") << options.discrete_time;
        keys_for_loading(fit);
        out_ << more_keys;
        field("points", fit.samples.points);
        key("values");
        columns(fit.samples.values);
        field("weights", fit.samples.weights);
        field("support_points", functions[0].support_points());
        key("numerator_weights");
        for (std::size_t k = 0; k < functions.size(); ++k) {
            out_ << (k > 0 ? ", " : "[");
            write(functions[k].numerator_weights());
        }
        out_ << ']';
        field("denominator_weights", functions[0].denominator_weights());
        evidence("evidence", fit.certificate);
        if (fit.certificate.with_pole_at_zero)
            evidence("evidence_with_pole_at_zero", *fit.certificate.with_pole_at_zero);
        out_ << "}\n";
        return out_.str();
    }

private:
    template <class Fit> void keys_for_loading(const Fit& fit) {
        const ratmax::Options& options = fit.options;
        field("rms_error", fit.rms_error);
        field("outliers", fit.outliers);
        key("limited_by") << '"' << to_string(fit.limited_by) << '"';
        key("stable") << options.stable;
        key("resolved") << options.resolved;
        field("stability_margin", options.stability_margin);
        field("exact_at", options.exact_at);
        key("reject_outliers") << options.reject_outliers;
        key("max_degree") << options.max_degree;
        survey(fit);
    }

    template <class Scalar> void survey(const ratmax::ColumnsResult<Scalar>& /*fit*/) {}
    template <class Scalar> void survey(const ratmax::Result<Scalar>& fit) {
        if (fit.survey.points.size() == 0) return;
        field("survey_points", fit.survey.points);
        field("survey_values", fit.survey.values);
        field("survey_weights", fit.survey.weights);
    }

    std::ostream& key(const char* name) { return out_ << ",\n\"" << name << "\": "; }

    template <class Value> void field(const char* name, const Value& value) {
        key(name);
        write(value);
    }

    template <class Value> void write(const Value& value) {
        if constexpr (std::is_arithmetic_v<Value>) {
            if (!std::isfinite(static_cast<double>(value)))
                throw std::runtime_error("the certificate passes the range of numbers; scale the data");
            out_ << static_cast<double>(value);
        } else {
            out_ << '[';
            for (std::size_t i = 0; i < static_cast<std::size_t>(value.size()); ++i) {
                out_ << (i > 0 ? ", " : "");
                write(value[i]);
            }
            out_ << ']';
        }
    }

    template <class Real> void write(const std::complex<Real>& z) { write(std::array{z.real(), z.imag()}); }

    template <class Matrix> void columns(const Matrix& matrix) {
        out_ << '[';
        for (Eigen::Index k = 0; k < matrix.cols(); ++k) {
            out_ << (k > 0 ? ", " : "");
            write(matrix.col(k));
        }
        out_ << ']';
    }

    template <class Scalar> void evidence(const char* name, const ratmax::Evidence<Scalar>& evidence) {
        key(name) << "{\"samples\": ";
        write(evidence.samples);
        field("log2_weights", evidence.log2_weights);
        if (!evidence.edge_points.empty()) {
            field("edge_points", evidence.edge_points);
            field("edge_log2_weights", evidence.edge_log2_weights);
        }
        if (evidence.excess_at) field("excess_at", *evidence.excess_at);
        if (evidence.exact_points.size() > 0) {
            field("exact_points", evidence.exact_points);
            key("exact_values");
            columns(evidence.exact_values);
        }
        if (!evidence.alternant.empty()) {
            field("alternant", evidence.alternant);
            field("witness_degree", std::array{evidence.witness_degree.numerator, evidence.witness_degree.denominator});
            field("witness_support_points", evidence.witness.support_points());
            field("witness_numerator_weights", evidence.witness.numerator_weights());
            field("witness_denominator_weights", evidence.witness.denominator_weights());
        }
        out_ << '}';
    }

    std::ostringstream out_;
};

template <class Scalar> std::array<ratmax::Barycentric<Scalar>, 1> functions_of(const ratmax::Result<Scalar>& fit) {
    return {fit.function};
}

template <class Scalar> const auto& functions_of(const ratmax::ColumnsResult<Scalar>& fit) { return fit.functions; }

/// `holds_zero` is for a domain that holds 0, which need not be among its samples. `more_keys` are JSON, each after a
/// comma.
template <class Fit>
std::string certificate_text(const Fit& fit, bool holds_zero = false, const std::string& more_keys = "") {
    return CertificateWriter().text(fit, functions_of(fit), holds_zero, more_keys);
}

} // namespace fit

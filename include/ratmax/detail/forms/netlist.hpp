// The text of a SPICE subcircuit, and what the netlists of all kinds of parameters share.
#pragma once

#include <ratmax/detail/forms/realization.hpp>
#include <ratmax/detail/refuse.hpp>

#include <iomanip>
#include <locale>
#include <sstream>

namespace ratmax::detail {

/// Every quantity is the voltage of a node, which sums the currents that are driven into it.
class Netlist {
public:
    static constexpr int digits = std::numeric_limits<double>::max_digits10;

    Netlist() {
        text_.imbue(std::locale::classic());
        text_.precision(digits);
    }

    /// A .global line reaches into every subcircuit, so the nodes have names that no deck would give its own.
    static constexpr const char* prefix = "ratmax_";

    static std::string node(char kind, Index k) { return kind + std::to_string(k + 1); }

    std::ostream& line() { return text_; }
    [[nodiscard]] std::string text() const { return text_.str(); }

    void capacitor(const std::string& at, double farads) {
        text_ << 'C' << at << ' ' << prefix << at << " 0 " << checked(farads) << '\n';
    }

    void capacitor(const std::string& from, const std::string& to, double farads) {
        text_ << 'C' << from << '_' << to << ' ' << prefix << from << ' ' << prefix << to << ' ' << checked(farads)
              << '\n';
    }

    /// To ground. It is a source that its own voltage controls, since a resistor would add thermal noise.
    void conductance(const std::string& at, double siemens) {
        text_ << 'G' << at << ' ' << prefix << at << " 0 " << prefix << at << " 0 " << checked(siemens) << '\n';
    }

    void drive(const std::string& into, const std::string& by, double gain) {
        if (gain != 0)
            text_ << 'G' << into << '_' << by << " 0 " << prefix << into << ' ' << prefix << by << " 0 "
                  << checked(gain) << '\n';
    }

private:
    static double checked(double value) {
        if (!is_finite(value)) refuse("model has a number that is not finite in double", "scale the frequencies or F");
        return value;
    }

    std::ostringstream text_;
};

inline void check_subcircuit_name(const std::string& name) {
    constexpr std::size_t longest = 64;
    const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
    const auto is_plain = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; };
    if (name.empty() || name.size() > longest || !is_letter(name[0]) ||
        !std::all_of(name.begin(), name.end(), is_plain))
        refuse("name is not one that SPICE takes", "give a letter, then up to 63 letters, digits or underscores");
    std::string lower = name;
    for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    // ngspice rewrites these wherever they stand.
    for (const char* taken : {"gnd", "temper"})
        if (lower == taken)
            refuse("name \"" + name + "\" has a meaning of its own in SPICE", "give another, such as my_" + name);
}

template <class Real> void check_sizes(const Realization<Real>& model) {
    const Matrix<Real>& growing = model.proportional;
    if (model.A.cols() != model.A.rows() || model.B.rows() != model.A.rows() || model.C.cols() != model.A.rows() ||
        model.B.cols() != model.D.cols() || model.C.rows() != model.D.rows() ||
        (growing.size() > 0 && (growing.rows() != model.D.rows() || growing.cols() != model.D.cols())))
        refuse("the sizes of model's A, B, C and D do not agree", "pass the result of state_space");
}

template <class Real> void check_network(const Realization<Real>& model) {
    if (model.discrete_time) refuse("model is in discrete time", "fit the response on the imaginary axis");
    if (model.D.rows() != model.D.cols() || model.D.size() == 0)
        refuse("model has " + std::to_string(model.D.rows()) + " outputs and " + std::to_string(model.D.cols()) +
                   " inputs, and a network's parameters are square",
               "set options.inputs to the number of ports");
    check_sizes(model);
    for (Index k = 0; k < model.A.rows(); ++k)
        if (!(model.A(k, k) < 0))
            refuse("model has a pole that is not stable, so a simulation would diverge",
                   "fit again with options.max_gain, options.positive_real or options.stable");
}

/// A model's states, each with its capacitor. The nodes of the kind `input` drive them.
class StateNetlist : public Netlist {
public:
    /// `what` the model is of, and a `legend` of its nodes, go into the heading.
    template <class Real>
    StateNetlist(const Realization<Real>& model, std::string name, const std::string& what, const std::string& legend,
                 char input)
        : name_(std::move(name)), input_(input), C_(convert_all<double>(model.C)), D_(convert_all<double>(model.D)),
          speeds_(model.A.rows()) {
        const auto A = convert_all<double>(model.A);
        line() << "* " << what << " of " << ports() << (ports() == 1 ? " port" : " ports") << ", with " << A.rows()
               << " states. Each port lies between its node and ground.\n"
               << "* Its largest error on the samples is " << std::setprecision(3) << static_cast<double>(model.error)
               << std::setprecision(digits) << ".\n"
               << "* It is noiseless: a noise analysis shows none of the thermal noise of the device's losses.\n"
               << "* Nodes p are the ports, " << legend << "and x the states.\n.subckt " << name_;
        for (Index i = 0; i < ports(); ++i) line() << ' ' << prefix << node('p', i);
        line() << '\n';
        // Each state's equation is divided by the size of its pole, so that conductances and voltages are near 1.
        for (Index k = 0; k < A.rows(); ++k) speeds_[k] = row_norm(A, k);
        for (Index k = 0; k < A.rows(); ++k) {
            const std::string x = node('x', k);
            capacitor(x, 1 / speeds_[k]);
            conductance(x, -A(k, k) / speeds_[k]);
            for (Index other = 0; other < A.cols(); ++other)
                if (other != k) drive(x, node('x', other), A(k, other) / speeds_[other]);
            for (Index j = 0; j < ports(); ++j) drive(x, node(input, j), static_cast<double>(model.B(k, j)));
        }
    }

    [[nodiscard]] Index ports() const { return D_.rows(); }

    /// Drives so many times output i, without its term in s, into a node.
    void drive_by_output(const std::string& into, Index i, double factor) {
        for (Index j = 0; j < ports(); ++j) drive(into, node(input_, j), D_(i, j) * factor);
        for (Index k = 0; k < C_.cols(); ++k) drive(into, node('x', k), C_(i, k) / speeds_[k] * factor);
    }

    [[nodiscard]] std::string ended() {
        line() << ".ends " << name_ << '\n';
        return text();
    }

private:
    std::string name_;
    char input_;
    Matrix<double> C_, D_;
    std::vector<double> speeds_;
};

} // namespace ratmax::detail

// A state-space model of S-parameters as a netlist: the form for a circuit simulator.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/forms/state_space.hpp>

#include <iomanip>
#include <locale>
#include <sstream>

namespace ratmax {

struct SpiceSubcircuit {
    /// `.subckt NAME`, with a node for each port, which lies between that node and ground. It holds capacitors and
    /// voltage-controlled current sources only, and so makes no noise.
    std::string text;
    /// That of the state-space model, whose numbers it holds to the precision of double.
    double error = 0;
};

namespace detail {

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

template <class Real> void check_network(const Realization<Real>& model, const std::vector<double>& ohms) {
    if (model.discrete_time) refuse("model is in discrete time", "fit the response on the imaginary axis");
    if (model.D.rows() != model.D.cols() || model.D.size() == 0)
        refuse("model has " + std::to_string(model.D.rows()) + " outputs and " + std::to_string(model.D.cols()) +
                   " inputs, and S-parameters are square",
               "set options.inputs to the number of ports");
    if (model.A.cols() != model.A.rows() || model.B.rows() != model.A.rows() || model.C.cols() != model.A.rows() ||
        model.B.cols() != model.D.cols() || model.C.rows() != model.D.rows())
        refuse("the sizes of model's A, B, C and D do not agree", "pass the result of state_space");
    if (count(ohms) != model.D.rows())
        refuse("ohms has " + std::to_string(ohms.size()) + " entries and model has " + std::to_string(model.D.rows()) +
                   " ports",
               "give one for each port, or one number for all");
    for (Index i = 0; i < count(ohms); ++i)
        if (!(ohms[i] > 0) || !is_finite(ohms[i]))
            refuse(entry("ohms", i) + " is " + std::to_string(ohms[i]), "give a positive, finite resistance");
    for (Index k = 0; k < model.A.rows(); ++k)
        if (!(model.A(k, k) < 0))
            refuse("model has a pole that is not stable, so a simulation would diverge",
                   "fit again with options.max_gain or options.stable");
}

} // namespace detail

/// Returns a subcircuit with this name for a state_space model of S-parameters, where s = i omega in radians a second.
/// `ohms` holds the reference resistance of each port.
template <class Real>
SpiceSubcircuit spice_subcircuit(const detail::base::Realization<Real>& model, const std::string& name,
                                 const std::vector<double>& ohms) {
    using detail::Index;
    using detail::Netlist;
    detail::check_subcircuit_name(name);
    detail::check_network(model, ohms);
    const auto A = detail::convert_all<double>(model.A);
    const Index ports = model.D.rows();
    Netlist net;
    net.line() << "* S-parameters of " << ports << (ports == 1 ? " port" : " ports") << ", with " << A.rows()
               << " states. Each port lies between its node and ground.\n"
               << "* Its largest error on the samples is " << std::setprecision(3) << static_cast<double>(model.error)
               << std::setprecision(Netlist::digits) << ".\n"
               << "* It is noiseless: a noise analysis shows none of the thermal noise of the device's losses.\n"
               << "* Nodes p are the ports, a and b the incident and the reflected waves, and x the states.\n.subckt "
               << name;
    for (Index i = 0; i < ports; ++i) net.line() << ' ' << Netlist::prefix << Netlist::node('p', i);
    net.line() << '\n';
    // Each state's equation is divided by the size of its pole, so that conductances and voltages are near 1.
    std::vector<double> speeds(A.rows());
    for (Index k = 0; k < A.rows(); ++k) speeds[k] = detail::row_norm(A, k);
    for (Index k = 0; k < A.rows(); ++k) {
        const std::string x = Netlist::node('x', k);
        net.capacitor(x, 1 / speeds[k]);
        net.conductance(x, -A(k, k) / speeds[k]);
        for (Index other = 0; other < A.cols(); ++other)
            if (other != k) net.drive(x, Netlist::node('x', other), A(k, other) / speeds[other]);
        for (Index j = 0; j < ports; ++j) net.drive(x, Netlist::node('a', j), static_cast<double>(model.B(k, j)));
    }
    for (Index i = 0; i < ports; ++i) {
        // With v = sqrt(R) (a + b), the port draws the current v / R - 2 b / sqrt(R).
        const std::string p = Netlist::node('p', i);
        const std::string a = Netlist::node('a', i);
        const std::string b = Netlist::node('b', i);
        net.conductance(p, 1 / ohms[i]);
        net.drive(p, b, 2 / std::sqrt(ohms[i]));
        net.conductance(a, 1);
        net.drive(a, p, 1 / std::sqrt(ohms[i]));
        net.drive(a, b, -1);
        net.conductance(b, 1);
        for (Index j = 0; j < ports; ++j) net.drive(b, Netlist::node('a', j), static_cast<double>(model.D(i, j)));
        for (Index k = 0; k < A.rows(); ++k)
            net.drive(b, Netlist::node('x', k), static_cast<double>(model.C(i, k)) / speeds[k]);
    }
    net.line() << ".ends " << name << '\n';
    return {net.text(), static_cast<double>(model.error)};
}

/// The same with one reference resistance for all ports.
template <class Real>
SpiceSubcircuit spice_subcircuit(const detail::base::Realization<Real>& model, const std::string& name,
                                 double ohms = 50) {
    return spice_subcircuit(model, name, std::vector<double>(model.D.rows(), ohms));
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>

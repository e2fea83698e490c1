// A state-space model of a network as a netlist: the form for a circuit simulator.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/forms/netlist.hpp>
#include <ratmax/forms/state_space.hpp>

namespace ratmax {

/// What a model is of, if not of S-parameters.
enum class Immittance { impedance, admittance };

struct SpiceSubcircuit {
    /// `.subckt NAME`, with a node for each port, which lies between that node and ground. It holds capacitors and
    /// voltage-controlled current sources only, and so makes no noise.
    std::string text;
    /// That of the state-space model, whose numbers it holds to the precision of double.
    double error = 0;
};

namespace detail {

template <class Real> void check_scattering(const Realization<Real>& model, const std::vector<double>& ohms) {
    if (largest_part(model.proportional) > 0)
        refuse("model grows at infinity, which S-parameters do not",
               "fit a type whose numerator degree is at most its denominator's, or write it as an impedance or an "
               "admittance");
    if (count(ohms) != model.D.rows())
        refuse("ohms has " + std::to_string(ohms.size()) + " entries and model has " + std::to_string(model.D.rows()) +
                   " ports",
               "give one for each port, or one number for all");
    for (Index i = 0; i < count(ohms); ++i)
        if (!(ohms[i] > 0) || !is_finite(ohms[i]))
            refuse(entry("ohms", i) + " is " + std::to_string(ohms[i]), "give a positive, finite resistance");
}

/// A power of two near the size of an impedance at its middle pole.
template <class Real> double usual_ohms(const Realization<Real>& model) {
    Vector<Real> speeds(model.A.rows());
    for (Index k = 0; k < speeds.size(); ++k) speeds[k] = row_norm(model.A, k);
    sort_few(speeds);
    const auto size = static_cast<double>(
        norm(transfer_function(model, std::complex<Real>(speeds.size() > 0 ? speeds[speeds.size() / 2] : Real(0)))));
    return is_normal(size) ? std::ldexp(1.0, exponent_of(size)) : 1;
}

/// Makes the nodes of a kind draw s times a symmetric matrix times their voltages, by capacitors between them.
inline void add_term_in_s(Netlist& net, char kind, const Matrix<double>& farads) {
    constexpr double rounding = 1e-6; // of the largest entry; even a fit in float keeps to that
    for (Index i = 0; i < farads.rows(); ++i) {
        double to_ground = farads(i, i);
        for (Index j = 0; j < farads.cols(); ++j) {
            if (std::abs(farads(i, j) - farads(j, i)) > rounding * largest_part(farads))
                refuse("model has a term in s that is not symmetric, which no capacitors or inductors have",
                       "fit again with options.positive_real, or with a numerator of the denominator's degree");
            const double mutual = j == i ? 0 : (farads(i, j) + farads(j, i)) / 2;
            to_ground += mutual;
            if (j > i && mutual != 0) net.capacitor(Netlist::node(kind, i), Netlist::node(kind, j), -mutual);
        }
        if (to_ground != 0) net.capacitor(Netlist::node(kind, i), to_ground);
    }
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
    detail::check_network(model);
    detail::check_scattering(model, ohms);
    detail::StateNetlist net(model, name, "S-parameters", "a and b the incident and the reflected waves, ", 'a');
    for (Index i = 0; i < net.ports(); ++i) {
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
        net.drive_by_output(b, i, 1);
    }
    return {net.ended(), static_cast<double>(model.error)};
}

/// The same with one reference resistance for all ports.
template <class Real>
SpiceSubcircuit spice_subcircuit(const detail::base::Realization<Real>& model, const std::string& name,
                                 double ohms = 50) {
    return spice_subcircuit(model, name, std::vector<double>(model.D.rows(), ohms));
}

/// The same for a model of impedances in ohms, or of admittances in siemens.
template <class Real>
SpiceSubcircuit spice_subcircuit(const detail::base::Realization<Real>& model, const std::string& name,
                                 Immittance kind) {
    using detail::Netlist;
    detail::check_subcircuit_name(name);
    detail::check_network(model);
    // The nodes of an admittance are the ports. An impedance is an admittance on nodes u, behind a gyrator at each
    // port.
    const bool is_impedance = kind == Immittance::impedance;
    const char input = is_impedance ? 'u' : 'p';
    const double unit = is_impedance ? 1 / detail::usual_ohms(model) : 1;
    detail::StateNetlist net(model, name, is_impedance ? "Impedances" : "Admittances",
                             is_impedance ? "u follow their currents, " : "", input);
    for (detail::Index i = 0; i < net.ports(); ++i) {
        net.drive_by_output(Netlist::node(input, i), i, -unit);
        if (!is_impedance) continue;
        net.drive(Netlist::node('u', i), Netlist::node('p', i), 1);
        net.drive(Netlist::node('p', i), Netlist::node('u', i), -unit);
    }
    auto farads = detail::convert_all<double>(model.proportional);
    detail::scale(farads, unit);
    detail::add_term_in_s(net, input, farads);
    return {net.ended(), static_cast<double>(model.error)};
}

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>

#include "network_parameters.hpp"

#include "text.hpp"
#include "touchstone_header.hpp"

#include <Eigen/LU>

namespace fit {
namespace {

/// Whether a port's current is what the matrix multiplies, and its voltage what that gives.
bool is_driven_by_current(Parameters kind, Eigen::Index port) {
    return kind == Parameters::z || kind == (port == 0 ? Parameters::h : Parameters::g);
}

} // namespace

std::string letter_of(Parameters kind) { return {static_cast<char>(static_cast<char>(kind) - 'a' + 'A')}; }

// Each column of the matrix is one experiment, with a voltage and a current at each port.
Eigen::MatrixXcd converted(Eigen::MatrixXcd given, Parameters from, Parameters to, const Eigen::VectorXd& ohms,
                           bool is_normalised) {
    if (from == to && (from == Parameters::s || !is_normalised)) return given;
    const Eigen::Index ports = given.rows();
    Eigen::MatrixXcd volts = Eigen::MatrixXcd::Identity(ports, ports);
    Eigen::MatrixXcd amperes = volts;
    for (Eigen::Index i = 0; i < ports; ++i) {
        const double root = from == Parameters::s || is_normalised ? std::sqrt(ohms[i]) : 1;
        for (Eigen::Index j = 0; j < ports; ++j) {
            std::complex<double>& v = volts(i, j);
            std::complex<double>& c = amperes(i, j);
            if (from == Parameters::s) std::tie(v, c) = std::pair(v + given(i, j), c - given(i, j));
            else (is_driven_by_current(from, i) ? v : c) = given(i, j);
            v *= root;
            c /= root;
            // Waves, in place of the two.
            if (to == Parameters::s)
                std::tie(v, c) =
                    std::pair((v - ohms[i] * c) / std::sqrt(ohms[i]), (v + ohms[i] * c) / std::sqrt(ohms[i]));
        }
    }
    if (to == Parameters::y) volts.swap(amperes);
    volts.transposeInPlace();
    amperes.transposeInPlace();
    given = amperes.partialPivLu().solve(volts);
    given.transposeInPlace();
    return given;
}

void MixedModes::add(std::string_view word, std::size_t line) {
    const char kind = lower_case(word)[0];
    Cells numbers;
    split(word.substr(1), ',', numbers);
    std::vector<std::size_t> ports;
    for (const std::string_view number : numbers)
        if (const double port = number_in(number).value_or(0);
            port >= 1 && port <= most_ports && port == std::floor(port))
            ports.push_back(static_cast<std::size_t>(port) - 1);
    if (ports.size() != numbers.size() ||
        (kind == 's' ? ports.size() != 1 : (kind != 'd' && kind != 'c') || ports.size() != 2))
        throw TableError(line,
                         cited(word) + " has no meaning in [Mixed-Mode Order], whose words are like D1,2 C1,2 S3");
    modes_.push_back({kind, ports.front(), ports.back()});
}

void MixedModes::check(std::size_t ports, const std::vector<double>& ohms, std::size_t line) const {
    if (modes_.empty()) return;
    std::vector<int> uses(ports);
    bool is_whole = modes_.size() == ports;
    for (const Mode& mode : modes_) {
        const auto is_its_partner = [&mode](const Mode& other) {
            return other.kind == (mode.kind == 'd' ? 'c' : 'd') &&
                   std::minmax(other.first, other.second) == std::minmax(mode.first, mode.second);
        };
        is_whole = is_whole && std::max(mode.first, mode.second) < ports &&
                   (mode.kind == 's' ||
                    (mode.first != mode.second && std::any_of(modes_.begin(), modes_.end(), is_its_partner)));
        if (!is_whole) break;
        ++uses[mode.first];
        ++uses[mode.second];
        if (ohms.size() == ports && ohms[mode.first] != ohms[mode.second])
            throw TableError(line, "the two ports of a pair in [Mixed-Mode Order] have different reference impedances");
    }
    if (!is_whole || std::count(uses.begin(), uses.end(), 2) != static_cast<std::ptrdiff_t>(ports))
        throw TableError(line, "[Mixed-Mode Order] must name each of the " + std::to_string(ports) +
                                   " ports once, as a single port or in a pair with both a D and a C");
}

// The differential voltage is v1 - v2, and its current (i1 - i2) / 2. The common ones are (v1 + v2) / 2 and i1 + i2.
Eigen::MatrixXcd MixedModes::single_ended(const Eigen::MatrixXcd& mixed, Parameters kind) const {
    if (modes_.empty()) return mixed;
    Eigen::MatrixXcd to_modes = Eigen::MatrixXcd::Zero(mixed.rows(), mixed.cols()); // of what the matrix multiplies
    for (Eigen::Index k = 0; k < mixed.rows(); ++k) {
        const Mode& mode = modes_[k];
        const bool is_halved = (mode.kind == 'd') == (kind == Parameters::z);
        const double share = mode.kind == 's' ? 1 : kind == Parameters::s ? std::sqrt(0.5) : is_halved ? 0.5 : 1;
        to_modes(k, static_cast<Eigen::Index>(mode.first)) = share;
        to_modes(k, static_cast<Eigen::Index>(mode.second)) = mode.kind == 'd' ? -share : share;
    }
    const Eigen::MatrixXcd to_ports = to_modes.transpose();
    return Eigen::MatrixXcd(to_ports * mixed) * to_modes;
}

} // namespace fit

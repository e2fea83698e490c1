// Runs the netlist of a made-up network in ngspice.
#include "support/impedances.hpp"
#include "support/noise.hpp"

#include <filesystem>
#include <fstream>
#include <iterator>

namespace {

/// The columns that `analysis` writes for the voltages of the nodes one and two.
Eigen::MatrixXd simulate(const std::string& circuit, const std::string& analysis, Eigen::Index columns,
                         const std::string& vectors = "v(one) v(two)") {
    const std::filesystem::path folder = std::filesystem::path(RATMAX_SCRATCH) / "spice";
    std::filesystem::create_directories(folder);
    std::filesystem::remove(folder / "out");
    std::ofstream(folder / "test.cir") << "test\n"
                                       << circuit << ".control\nset numdgt=16\nset wr_singlescale\n"
                                       << analysis << "\nwrdata out " << vectors << "\nquit\n.endc\n.end\n";
    REQUIRE(std::system(("cd '" + folder.string() + "' && ngspice -n -b test.cir > log 2>&1").c_str()) == 0);
    std::ifstream out(folder / "out");
    std::vector<double> numbers{std::istream_iterator<double>(out), {}};
    REQUIRE(numbers.size() > 100);
    return Eigen::Map<Eigen::MatrixXd>(numbers.data(), columns, static_cast<Eigen::Index>(numbers.size()) / columns)
        .transpose();
}

const ratmax::ColumnsResult<Complex>& line_model() {
    static const Points s = I * even(120, 0, 1.2e10);
    static const auto fit = ratmax::minimax_columns(lossy_line(s), s, 10, with_gain(1, 2));
    return fit;
}

} // namespace

TEST_CASE("the netlist's AC sweep is the fit, in the band and beyond", "[spice]") {
    const std::vector<double> ohms{50, 75};
    const ratmax::SpiceSubcircuit net = ratmax::spice_subcircuit(ratmax::state_space(line_model()), "dut", ohms);
    CHECK(relative_difference(net.error, line_model().error) < 1e-6);
    for (const int driven : {0, 1}) {
        const std::string circuit = net.text + "X1 one two dut\nR1 s1 one 50\nR2 s2 two 75\nV1 s1 0 dc 0 ac " +
                                    std::to_string(1 - driven) + "\nV2 s2 0 dc 0 ac " + std::to_string(driven) + "\n";
        const Eigen::MatrixXd swept = simulate(circuit, "ac dec 40 1e6 1e12", 5);
        const Eigen::MatrixXcd wanted = line_model()(Points(2 * pi * I * swept.col(0)));
        for (const int port : {0, 1}) {
            const Points volts = swept.col(1 + 2 * port) + I * swept.col(2 + 2 * port);
            const Points found =
                2 * std::sqrt(ohms[driven] / ohms[port]) * volts.array() - (port == driven ? 1.0 : 0.0);
            CHECK((found - wanted.col(2 * port + driven)).cwiseAbs().maxCoeff() < 1e-9);
        }
    }
}

TEST_CASE("its step response stays bounded under mismatched loads", "[spice]") {
    const std::string driven = ratmax::spice_subcircuit(ratmax::state_space(line_model(), 2, 2), "dut", 50).text +
                               "X1 one two dut\nV1 in 0 pwl(0 0 50p 1)\n";
    for (const std::string loads :
         {"R1 in one 1\nR2 two 0 1e6\n", "R1 in one 2\nC2 two 0 3p\n", "R1 in one 1k\nL2 two 0 5n\n"}) {
        INFO(loads);
        const Eigen::MatrixXd volts = simulate(driven + loads, "tran 20p 200n", 3).rightCols(2);
        CHECK(volts.cwiseAbs().maxCoeff() < 2.5);
        const Eigen::MatrixXd late = volts.bottomRows(volts.rows() / 10);
        CHECK((late.rowwise() - late.row(0)).cwiseAbs().maxCoeff() < 1e-2);
    }
}

TEST_CASE("the netlists of an impedance and of an admittance are their fits, and stay bounded", "[spice]") {
    // Milliohms, as of a power plane, or millisiemens. There is a term in s, and the noise makes the data active.
    Random random(5);
    const Points s = I * decades(150, -0.5, 2.5);
    Foster network(s, 2, 2, 1, 2, random);
    network.add(s / 100, 2, random);
    const Eigen::MatrixXcd values = 1e-3 * with_noise(network.values, 1e-3, 1);
    const auto fit = ratmax::minimax_columns(values, 1e7 * s, {6, 5}, passive_impedance(2));
    for (const auto kind : {ratmax::Immittance::impedance, ratmax::Immittance::admittance}) {
        const bool is_impedance = kind == ratmax::Immittance::impedance;
        const std::string net =
            ratmax::spice_subcircuit(ratmax::state_space(fit), "dut", kind).text + "X1 one two dut\n";
        const Eigen::MatrixXd swept =
            is_impedance ? simulate(net + "I1 0 one dc 0 ac 1\n", "ac dec 20 1e3 1e11", 5)
                         : simulate(net + "V1 0 one dc 0 ac -1\nV2 0 two 0\n", "ac dec 20 1e3 1e11", 5, "i(V1) i(V2)");
        const Eigen::MatrixXcd wanted = fit(Points(2 * pi * I * swept.col(0)));
        for (const Eigen::Index port : {0, 1}) {
            const Points found = swept.col(1 + 2 * port) + I * swept.col(2 + 2 * port);
            CHECK(((found - wanted.col(2 * port)).array().abs() / wanted.rowwise().norm().array()).maxCoeff() < 1e-6);
        }
        // A pulse leaves energy in a lossless load. It can only die away.
        const std::string load = is_impedance ? "C1 one 0 20u\nL2 two 0 10p\nI1 0 one "
                                              : "C1 one 0 20p\nL1 one 0 30u\nL2 two 0 10u\nI1 0 one ";
        const Eigen::MatrixXd volts =
            simulate(net + load + "pwl(0 0 10n 1 20n 0)\n", "tran 0.5n 5u", 3).rightCols(2).cwiseAbs();
        CHECK(volts.bottomRows(volts.rows() / 10).maxCoeff() < 0.1 * volts.topRows(volts.rows() / 10).maxCoeff());
    }
    auto model = ratmax::state_space(fit);
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut"), "grows at infinity");
    model.proportional(0, 1) += model.proportional(0, 0);
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut", ratmax::Immittance::impedance), "not symmetric");
}

TEST_CASE("the netlist makes no noise of its own", "[spice]") {
    const std::string netlist = ratmax::spice_subcircuit(ratmax::state_space(line_model()), "dut").text;
    CHECK(mentions(netlist, "noiseless"));
    const Eigen::MatrixXd noise =
        simulate(netlist + "V1 in 0 dc 0 ac 1\nR1 in one 50\nX1 one two dut\nR2 two 0 50 noisy=0\n",
                 "noise v(two) V1 lin 60 1e8 1.9e9\nsetplot noise1", 2, "onoise_spectrum");
    // Half of the source resistor's sqrt(4 k T R) at 27 degrees Celsius, times S21.
    const Reals through = line_model()(Points(2 * pi * I * noise.col(0))).col(2).cwiseAbs();
    CHECK((noise.col(1) - std::sqrt(1.380649e-23 * 300.15 * 50) * through).cwiseAbs().maxCoeff() < 1e-14);
}

TEST_CASE("no global node of the deck reaches into the netlist", "[spice]") {
    const std::string circuit = ratmax::spice_subcircuit(ratmax::state_space(line_model()), "dut").text +
                                ".global a1 b1 x1 p1 p2\nVa a1 0 5\nVb b1 0 5\nVx x1 0 5\nVp p1 0 5\nVq p2 0 5\n"
                                "X1 one two dut\nV1 in 0 0\nR1 in one 50\nR2 two 0 50\n";
    const Eigen::MatrixXd volts = simulate(circuit, "dc V1 0 1 0.02", 3);
    CHECK((volts.col(2) - volts.col(0) * line_model()(Complex(0))[2].real() / 2).cwiseAbs().maxCoeff() < 1e-9);
}

TEST_CASE("a netlist of poles that nearly meet is the fit", "[spice]") {
    const Points s = I * even(100, 0, 2e10);
    const auto reflection = [](Complex at) {
        return 0.9 / std::pow(1.0 + at / 2e9, 2) / std::pow(1.0 + at / 5e9 + at * at / 4e19, 2);
    };
    ratmax::Options real;
    real.real_coefficients = real.stable = true;
    const auto model = ratmax::state_space(ratmax::minimax(reflection, s, {0, 6}, real));
    const Eigen::MatrixXd swept =
        simulate(ratmax::spice_subcircuit(model, "dut").text + "X1 one dut\nV1 in 0 dc 0 ac 1\nR1 in one 50\n",
                 "ac dec 20 1e6 1e11", 3, "v(one)");
    const Points found = 2 * (swept.col(1) + I * swept.col(2)).array() - 1.0;
    CHECK((found - (2 * pi * I * swept.col(0)).unaryExpr(reflection)).cwiseAbs().maxCoeff() < 1e-12);
}

TEST_CASE("the manual's circuit runs", "[spice]") {
    const std::filesystem::path folder = std::filesystem::path(RATMAX_SCRATCH) / "spice";
    std::filesystem::create_directories(folder);
    std::ifstream page(RATMAX_SOURCE "/docs/models.md");
    const std::string text(std::istreambuf_iterator<char>(page), {});
    const std::string fence = "```spice\n";
    REQUIRE(mentions(text, fence));
    const std::size_t start = text.find(fence) + fence.size();
    std::ofstream(folder / "step.cir") << text.substr(start, text.find("```", start) - start);
    std::ofstream(folder / "dut.sp") << ratmax::spice_subcircuit(ratmax::state_space(line_model()), "dut").text;
    REQUIRE(std::system(("cd '" + folder.string() + "' && ngspice -n -b step.cir > log 2>&1").c_str()) == 0);
    std::ifstream log(folder / "log");
    CHECK(mentions(std::string(std::istreambuf_iterator<char>(log), {}), "2.000000e-08"));
}

TEST_CASE("what is no stable network is refused, and a name stays a name", "[spice]") {
    auto model = ratmax::state_space(line_model());
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut\n.control", 50), "name is not one");
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "", 50), "name is not one");
    for (const char* name : {"gnd", "GND", "temper"})
        CHECK_REFUSES(ratmax::spice_subcircuit(model, name), "meaning of its own");
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut", -50), "ohms[0]");
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut", {50, 50, 50}), "model has 2 ports");
    CHECK_REFUSES(ratmax::spice_subcircuit(ratmax::state_space(line_model(), 4, 1), "dut"), "square");
    model.A(0, 0) *= -1;
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut"), "not stable");
    model.discrete_time = true;
    CHECK_REFUSES(ratmax::spice_subcircuit(model, "dut"), "discrete time");
}

// usage: bench [Google Benchmark's flags] [EXPORT [TABLES [NETWORKS]]]
// Writes each problem into the folder EXPORT, for the peers. TABLES holds beam.csv, cd_player.csv and peec.csv, if
// they are to hand, and NETWORKS the Touchstone files of networks.cpp and stages.cpp.
#include "bench.hpp"

#include "fit/table.hpp"
#include "fit/text.hpp"

#include <fstream>
#include <iostream>

namespace {

void export_table(const std::string& path, const problems::Points& z, const Eigen::MatrixXcd& f) {
    std::ofstream out(path);
    out.precision(17);
    for (Eigen::Index j = 0; j < z.size(); ++j) {
        out << z[j].real() << ',' << z[j].imag();
        for (const auto& value : f.row(j)) out << ',' << value.real() << ',' << value.imag();
        out << '\n';
    }
}

/// Systems with more resonances than poles, on both sides of the real axis.
std::vector<bench::System> responses(const fit::Table& beam, const fit::Table& player, const fit::Table& circuit) {
    std::vector<bench::System> all;
    const auto add = [&all](const std::string& name, problems::Points s, Eigen::MatrixXcd f,
                            const std::vector<int>& degrees) {
        if (s.imag().minCoeff() > 0) {
            s = problems::join<problems::Points>({s.reverse().conjugate(), s});
            f = (Eigen::MatrixXcd(2 * f.rows(), f.cols()) << f.colwise().reverse().conjugate(), f).finished();
        }
        for (const int degree : degrees) all.push_back({name + "_" + std::to_string(degree), degree, s, f});
    };
    for (Eigen::Index k = 0; k < player.values.cols(); ++k)
        add("cd_player_" + std::to_string(k + 1), player.points, player.values.col(k), {10, 16, 24, 30});
    add("beam", beam.points, beam.values, {20, 40});
    add("peec", circuit.points, circuit.values, {10, 16, 20, 30});
    add("cd_player_all", player.points, player.values, {20, 30});
    return all;
}

} // namespace

int main(int argc, char** argv) try {
    using namespace problems;
    benchmark::Initialize(&argc, argv);
    const std::string folder = argc > 1 ? argv[1] : "";
    std::map<std::string, std::vector<Case>> groups{{"paper", paper()}, {"hard", hard()}, {"further", further()}};
    std::vector<bench::System> systems;
    std::vector<bench::System> resonant;
    if (argc > 2) {
        const auto read = [argv](const std::string& name) { return fit::read_table(fit::read_bytes(argv[2] + name)); };
        const fit::Table beam = read("/beam.csv");
        const fit::Table player = read("/cd_player.csv");
        resonant = responses(beam, player, read("/peec.csv"));
        const Eigen::Index half = beam.points.size() / 2;
        groups["paper"].push_back({"beam", 12, beam.points, beam.values.col(0)});
        systems = {{"beam_12", 12, beam.points.tail(half), beam.values.bottomRows(half)},
                   {"cd_player_10", 10, player.points, player.values},
                   {"cd_player_20", 20, player.points, player.values}};
    }
    const auto file = [&folder](const std::string& group, const std::string& name, int degree) {
        return folder + "/" + group + "-" + name + "-" + std::to_string(degree) + ".csv";
    };
    for (const auto& [group, cases] : groups)
        for (const Case& problem : cases) {
            bench::add_problem(group, problem);
            if (!folder.empty())
                export_table(file(group, problem.name, std::max(problem.degree.numerator, problem.degree.denominator)),
                             problem.z, problem.f);
        }
    for (const bench::System& system : systems) {
        bench::add_system(system);
        export_table(file("system", system.name, system.degree), system.s, system.response);
    }
    for (const bench::System& system : resonant) {
        bench::add_response(system);
        if (system.response.cols() == 1)
            export_table(file("response", system.name, system.degree), system.s, system.response);
    }
    if (argc > 3) {
        bench::add_networks(argv[3], [&file](const std::string& group, const bench::System& system) {
            export_table(file(group, system.name, system.degree), system.s, system.response);
        });
        bench::add_stages(argv[3]);
    }
    bench::add_kinks([&](const Case& problem) {
        if (!folder.empty())
            export_table(file("kinks", problem.name, problem.degree.denominator), problem.z, problem.f);
    });
    bench::add_algebra();
    bench::add_evaluation();
    bench::add_scale();
    bench::add_domains();
    bench::add_targets();
    benchmark::RunSpecifiedBenchmarks();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}

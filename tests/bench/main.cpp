// usage: bench [Google Benchmark's flags] [EXPORT [TABLES]]
// Writes each problem into the folder EXPORT, for the peers. TABLES holds beam.csv and cd_player.csv, if they are to
// hand.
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

} // namespace

int main(int argc, char** argv) try {
    using namespace problems;
    benchmark::Initialize(&argc, argv);
    const std::string folder = argc > 1 ? argv[1] : "";
    std::map<std::string, std::vector<Case>> groups{{"paper", paper()}, {"hard", hard()}, {"further", further()}};
    std::vector<bench::System> systems;
    if (argc > 2) {
        const fit::Table beam = fit::read_table(fit::read_bytes(std::string(argv[2]) + "/beam.csv"));
        const fit::Table player = fit::read_table(fit::read_bytes(std::string(argv[2]) + "/cd_player.csv"));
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
    bench::add_evaluation();
    bench::add_scale();
    bench::add_domains();
    benchmark::RunSpecifiedBenchmarks();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}

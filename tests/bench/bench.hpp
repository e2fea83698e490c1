// What the benchmark's files share.
#pragma once

#include "problems/case.hpp"

#include <ratmax/ratmax.hpp>

#include <benchmark/benchmark.h>

#include <map>
#include <memory>

namespace bench {

/// A frequency response for minimax_columns.
struct System {
    std::string name;
    int degree;
    problems::Points s;
    Eigen::MatrixXcd response;
};

void add_problem(const std::string& group, const problems::Case& problem);
void add_system(const System& system);
void add_response(const System& system);
/// Hands each problem to `export_as`, with its group, for the peers.
void add_networks(const std::string& folder, const std::function<void(const std::string&, const System&)>& export_as);
void add_stages(const std::string& folder);
/// Hands each problem to `export_as`, as a table for the peers.
void add_kinks(const std::function<void(const problems::Case&)>& export_as);
void add_algebra();
void add_evaluation();
void add_scale();
void add_domains();
void add_targets();

/// Makes its value when first asked, so that a filtered run pays only for what it times.
template <class Make> auto on_demand(Make make) {
    return [ make, value = std::make_shared<std::optional<decltype(make())>>() ]() -> const auto& {
        if (!*value) *value = make();
        return **value;
    };
}

/// Times work(), and lets describe(result, counters) say what came of it.
template <class Work, class Describe> void add(const std::string& name, Work work, Describe describe) {
    benchmark::RegisterBenchmark(name.c_str(), [work, describe](benchmark::State& state) {
        decltype(work()) result{};
        for ([[maybe_unused]] auto iteration : state) {
            result = {};
            result = work();
            benchmark::DoNotOptimize(result);
        }
        describe(result, state.counters);
    })->Unit(benchmark::kMillisecond);
}

template <class Work> void add_fit(const std::string& name, Work work) {
    add(name, work, [](const auto& fit, benchmark::UserCounters& counters) {
        counters["error"] = fit.error;
        counters["bound"] = fit.pole_free_lower_bound;
        counters["certified"] = fit.status == ratmax::Status::uncertified ? 0 : 1;
        counters["samples"] = static_cast<double>(fit.samples.points.size());
    });
}

template <class Work> void add_timing(const std::string& name, Work work) {
    add(name, work, [](const auto&, benchmark::UserCounters&) {});
}

} // namespace bench

// The way from a large Touchstone file to a netlist, stage by stage, and the wait after a cancel.
#include "bench.hpp"

#include "fit/input.hpp"
#include "fit/text.hpp"

#include <chrono>
#include <filesystem>

namespace bench {
namespace {

auto passive_fit(const fit::Table& table, int degree, const ratmax::StepCallback& on_step = {}) {
    ratmax::Options options;
    options.real_coefficients = options.resolved = true;
    options.inputs = table.ports;
    options.max_gain = 1;
    options.on_step = on_step;
    return ratmax::minimax_columns(table.values, table.points, degree, options);
}

/// The longest, in seconds, for callers who want to stop just after one of the early steps.
double wait_after_cancel(const fit::Table& table, int degree) {
    using Clock = std::chrono::steady_clock;
    std::chrono::duration<double> longest{};
    for (const int last : {0, 1, 3, 6, 12}) {
        Clock::time_point wanted = Clock::now();
        passive_fit(table, degree, [&](const ratmax::Step& step) {
            if (step.index < last) wanted = Clock::now();
            return step.index < last;
        });
        longest = std::max<std::chrono::duration<double>>(longest, Clock::now() - wanted);
    }
    return longest.count();
}

/// Times work(input()), but not the making of its input.
template <class Input, class Work> void add_timing_after(const std::string& name, Input input, Work work) {
    benchmark::RegisterBenchmark(name.c_str(), [input, work](benchmark::State& state) {
        const auto& given = input();
        for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(work(given));
    })->Unit(benchmark::kMillisecond);
}

} // namespace

void add_stages(const std::string& folder) {
    for (const auto& network : {std::pair{"backplane_long.s4p", 250}, {"bus.s32p", 40}, {"bus.s64p", 40}}) {
        const std::string name = network.first;
        const int degree = network.second;
        const std::string path = (std::filesystem::path(folder) / name).string();
        if (!std::filesystem::exists(path)) continue;
        const auto read = [=] { return fit::read_input(name, fit::read_bytes(path)); };
        const auto table = on_demand(read);
        const auto fitted = on_demand([=] { return passive_fit(table(), degree); });
        const auto model = on_demand([=] { return ratmax::state_space(fitted()); });
        add_timing("stage/read/" + name, read);
        add_timing_after("stage/fit/" + name, table,
                         [degree](const auto& given) { return passive_fit(given, degree); });
        add_timing_after("stage/state_space/" + name, fitted,
                         [](const auto& given) { return ratmax::state_space(given); });
        add_timing_after("stage/netlist/" + name, model,
                         [](const auto& given) { return ratmax::spice_subcircuit(given, "dut", 50); });
        add(
            "stage/cancel/" + name, [=] { return wait_after_cancel(table(), degree); },
            [](double seconds, benchmark::UserCounters& counters) { counters["wait"] = seconds; });
    }
}

} // namespace bench

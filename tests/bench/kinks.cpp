// The slowest ordinary calls: functions with many kinks or cusps, at a high degree.
#include "bench.hpp"

namespace bench {

void add_kinks(const std::function<void(const problems::Case&)>& export_as) {
    const auto kinked = [](double x) { return std::abs(std::sin(20 * x + 0.3)); };
    const auto cusped = [](double x) { return std::sqrt(std::abs(std::sin(7 * x + 0.3))); };
    const ratmax::Interval interval{-1, 1};
    const problems::Reals x = problems::even(8000);
    for (const int degree : {80, 100}) {
        const std::string name = "interval_" + std::to_string(degree);
        add_fit("kinks/" + name, [=] { return ratmax::minimax(kinked, interval, degree); });
        export_as(problems::on_reals(name, degree, x, kinked));
    }
    add_fit("kinks/table_200", [=] { return ratmax::minimax(kinked, x, 200); });
    export_as(problems::on_reals("table_200", 200, x, kinked));
    // With the lowest degree that reaches each, for the peer.
    for (const auto& [target, degree] : {std::pair{1e-2, 39}, {3e-3, 50}}) {
        const std::string name = "target_" + std::to_string(degree);
        add_fit("kinks/" + name,
                [=, goal = ratmax::TargetError{target}] { return ratmax::minimax(cusped, interval, goal); });
        export_as(problems::on_reals(name, degree, x, cusped));
    }
}

} // namespace bench

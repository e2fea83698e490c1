// A domain as the solver sees it: a grid that grows, and the Problem that its samples make.
#pragma once

#include <ratmax/detail/domain/exact_points.hpp>
#include <ratmax/detail/problem/measure_result.hpp>
#include <ratmax/detail/search/budget.hpp>
#include <ratmax/detail/transforms/declared_symmetry.hpp>

namespace ratmax::detail {

template <class Scalar> class SampledDomain {
public:
    using Work = Working<Scalar>;

    const Options& options;
    const Settings settings;
    const Transforms<Work> transforms;
    Progress& progress;
    Grid<Scalar> grid;
    Growth growth = AllConstraints::growth(options);
    Index conditions = 0; ///< the exact values, as they count against the degree
    Degree least_type;
    double work_spent = 0; ///< on the type at hand

    SampledDomain(const Pieces<Scalar>& pieces, Oracle<Scalar>& oracle, Index terms, const Options& asked,
                  AtZero at_zero, Progress& steps, const Settings& heuristics)
        : options(asked), settings(heuristics), transforms(declared_transforms<Scalar>(asked, at_zero)),
          progress(steps), grid(pieces, oracle, terms), exact_(exact_points(grid, oracle, asked)) {
        // A grid follows the poles, and so resolves them all.
        on_grid_.stable = std::exchange(on_grid_.resolved, false) || options.stable;
        if (const std::optional<int> bounded = grid.growth().most)
            growth.most = std::min(*bounded, growth.most.value_or(*bounded));
        check_symmetry(grid, oracle, options.symmetry);
        if (exact_.empty() && options.fixed_poles.empty()) return;
        const Problem<Work> first = problem().problem;
        conditions = first.interpolation.size();
        least_type = first.least_type();
    }

    /// What the domain and the options leave of a type.
    [[nodiscard]] Degree allowed(Degree type) const {
        return growth.under(options.symmetry).held(grid.without_forced_pole(type));
    }

    /// Each round may restart its search, so the rounds at one type share the budget of two. This is what is left.
    [[nodiscard]] double effort_left() const {
        constexpr int searches = 2;
        return std::max(searches * options.effort - work_spent / most_restart_work, 0.0);
    }

    /// Half of the tolerance goes to the fit, and a quarter each to the rise of the maxima and to the search for them.
    [[nodiscard]] Prepared<Scalar> problem(double share_of_tolerance = one_half) const {
        const Table<Scalar> table = grid.table();
        check_constraints(on_grid_, table);
        SampleSet<Work> samples = prepare(table, exact_, growth);
        for (const Track<Scalar>& track : grid.tracks()) {
            const Piece<Scalar>& piece = track.piece();
            if (!is_complex<Scalar>)
                samples.intervals.emplace_back(is_finite(piece.from) ? track.nodes().front().t : piece.from,
                                               is_finite(piece.to) ? track.nodes().back().t : piece.to);
        }
        transforms.reduce(samples);
        Prepared<Scalar> prepared = make_problem<Scalar>(std::move(samples), transforms, Listed::along_a_domain);
        apply_options(prepared, on_grid_, settings);
        prepared.problem.tolerance *= share_of_tolerance;
        prepared.problem.effort = std::min(options.effort, effort_left());
        progress.watch(prepared);
        return prepared;
    }

    [[nodiscard]] bool holds_any(const Vector<ComplexOf<Scalar>>& poles) const {
        Parameters<Scalar> unresolved;
        for (const Track<Scalar>& track : grid.tracks()) {
            if constexpr (is_complex<Scalar>) propose_near_poles(track, poles, unresolved);
            else
                for (const auto& pole : poles)
                    if (im(pole) == 0 && track.piece().from <= re(pole) && re(pole) <= track.piece().to) return true;
        }
        return !unresolved.empty();
    }

private:
    Options on_grid_ = without_callback(options);
    Interpolation<Scalar> exact_; ///< as the caller gave them
};

} // namespace ratmax::detail

// The degrees among which a goal may choose, as the caller counts them.
#pragma once

#include <ratmax/detail/search/lower_types.hpp>

namespace ratmax::detail {

template <class Scalar> class Degrees {
public:
    int least = 0;
    int most = 0;
    int most_reduced = 0; ///< the same in the Problem's own terms

    /// The transforms must outlive this.
    Degrees(const Problem<Scalar>& problem, const Transforms<Scalar>& transforms, int max_degree)
        : transforms_(transforms), most_growth_(problem.growth.most.value_or(degree_limit)) {
        least = least_degree_for(problem.least_type(), [this](int degree) { return type_at(degree); });
        most = std::max(least, std::min(max_degree, most_degree_for(problem.columns())));
        most_reduced = clipped(problem, transforms.reduce_type(most)).numerator;
        most = std::min(most, transforms.lift_degree(most_reduced + 1) - 1);
    }

    /// In the Problem's own terms.
    [[nodiscard]] Degree type_at(int degree) const {
        const Degree type = transforms_.reduce_type(degree);
        return {std::min(type.numerator, type.denominator + most_growth_), type.denominator};
    }

    [[nodiscard]] int lifted(Degree type) const { return transforms_.lift_degree(type); }

private:
    const Transforms<Scalar>& transforms_;
    int most_growth_;
};

} // namespace ratmax::detail

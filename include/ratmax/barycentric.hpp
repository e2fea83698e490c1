// A rational function as a value.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/arguments.hpp>
#include <ratmax/detail/numerics/evaluator.hpp>

namespace ratmax {

/// r(z) = sum(alpha_k / (z - t_k)) / sum(beta_k / (z - t_k)), the paper's (3.2). Immutable.
/// A function in float is evaluated in double and rounded once.
template <class Scalar> class Barycentric {
public:
    using Real = detail::RealOf<Scalar>;
    using Vector = detail::Vector<Scalar>;
    /// The function's own precision; complex if the function or the point is.
    template <class Point> using Value = std::conditional_t<detail::is_complex<Point>, std::complex<Real>, Scalar>;

    /// The function 0.
    Barycentric() : Barycentric(std::vector<Scalar>(1), std::vector<Scalar>(1), std::vector<Scalar>(1, Scalar(1))) {}

    /// From distinct support points t and their weights: three Eigen vectors or std::vectors of one length.
    template <class Points, class Alpha, class Beta>
    Barycentric(const Points& t, const Alpha& alpha, const Beta& beta)
        : t_(detail::copy_vector<Scalar>(t, "t")), alpha_(detail::copy_vector<Scalar>(alpha, "alpha")),
          beta_(detail::copy_vector<Scalar>(beta, "beta")) {
        static_assert(detail::is_complex<Scalar> || !(detail::is_complex<detail::ElementOf<Points>> ||
                                                      detail::is_complex<detail::ElementOf<Alpha>> ||
                                                      detail::is_complex<detail::ElementOf<Beta>>),
                      "a real Barycentric takes real vectors");
        check();
        evaluator_ = {detail::convert_all<Work>(t_), detail::convert_all<Work>(alpha_),
                      detail::convert_all<Work>(beta_), detail::epsilon<Scalar>()};
    }

    [[nodiscard]] const Vector& support_points() const { return t_; }
    [[nodiscard]] const Vector& numerator_weights() const { return alpha_; }
    [[nodiscard]] const Vector& denominator_weights() const { return beta_; }
    /// The number of support points, less one.
    [[nodiscard]] int degree() const { return static_cast<int>(t_.size()) - 1; }

    /// The value at a point; the limit at a support point and at infinity.
    template <class Point, std::enable_if_t<!detail::is_data<Point>, int> = 0>
    Value<Point> operator()(const Point& z) const {
        return detail::convert<Value<Point>>(evaluator_.at(detail::as_number<detail::Working<Value<Point>>>(z)));
    }

    /// The values at the points of an Eigen vector or a std::vector.
    template <class Points, std::enable_if_t<detail::is_data<Points>, int> = 0>
    detail::Vector<Value<detail::ElementOf<Points>>> operator()(const Points& points) const {
        using Number = Value<detail::ElementOf<Points>>;
        if constexpr (!std::is_same_v<Number, Scalar>) {
            return Barycentric<Number>(t_, alpha_, beta_)(points);
        } else if constexpr (!std::is_same_v<Work, Scalar>) {
            return detail::convert_all<Scalar>(
                evaluator_.at_each(detail::copy_vector<Work>(points, "Z").data(), detail::count(points)));
        } else if constexpr (std::is_same_v<Points, Vector> || std::is_same_v<Points, std::vector<Scalar>>) {
            return evaluator_.at_each(points.data(), detail::count(points));
        } else {
            return (*this)(detail::copy_vector<Scalar>(points, "Z"));
        }
    }

private:
    using Work = detail::Working<Scalar>;

    void check() const {
        using detail::refuse;
        if (t_.size() == 0) refuse("t is empty", "give at least one support point");
        if (alpha_.size() != t_.size() || beta_.size() != t_.size())
            refuse("t, alpha and beta have " + std::to_string(t_.size()) + ", " + std::to_string(alpha_.size()) +
                       " and " + std::to_string(beta_.size()) + " entries",
                   "give one alpha and one beta for each support point");
        detail::require_finite(t_, "t", "give finite support points");
        detail::require_finite(alpha_, "alpha", "give finite weights");
        detail::require_finite(beta_, "beta", "give finite weights");
        if (detail::largest_part(beta_) == 0)
            refuse("beta is all zero", "give at least one nonzero denominator weight");
        for (detail::Index k = 0; k < t_.size(); ++k)
            for (detail::Index j = 0; j < k; ++j)
                if (t_[j] == t_[k])
                    refuse(detail::entry("t", k) + " repeats " + detail::entry("t", j), "give distinct support points");
    }

    Vector t_, alpha_, beta_;
    detail::Evaluator<Work> evaluator_;
};

template <class Points, class Alpha, class Beta>
Barycentric(const Points&, const Alpha&, const Beta&)
    -> Barycentric<detail::CommonScalar<detail::ElementOf<Points>,
                                        detail::CommonScalar<detail::ElementOf<Alpha>, detail::ElementOf<Beta>>>>;

namespace detail {

/// value(z) for a point, or for each of a vector of points, with the types that a Barycentric<Scalar> would use.
template <class Scalar, class Points, class Value> auto at_each(const Points& z, const Value& value) {
    if constexpr (is_data<Points>) {
        auto values = copy_vector<typename Barycentric<Scalar>::template Value<ElementOf<Points>>>(z, "Z");
        for (Index j = 0; j < values.size(); ++j) values[j] = value(values[j]);
        return values;
    } else {
        return value(as_number<typename Barycentric<Scalar>::template Value<Points>>(z));
    }
}

} // namespace detail

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>

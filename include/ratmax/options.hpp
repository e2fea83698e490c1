// What a caller may ask for.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/version.hpp>

#include <complex>
#include <functional>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace ratmax {

namespace detail {
template <class T> inline constexpr bool is_integer = std::is_integral_v<T> && !std::is_same_v<T, bool>;

/// For a static_assert that is to fire when its template is used.
template <class...> inline constexpr bool is_never = false;

/// A degree must be an integer, and this is any other number.
template <class T>
inline constexpr bool is_fraction = std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_integer;

/// Saturates, so that a huge degree is refused and not wrapped into a small one.
template <class Integer> constexpr int saturated(Integer value) {
    constexpr int most = std::numeric_limits<int>::max();
    if constexpr (std::is_signed_v<Integer>) {
        if (static_cast<long long>(value) < -most) return -most;
        return static_cast<long long>(value) > most ? most : static_cast<int>(value);
    } else {
        return static_cast<unsigned long long>(value) > most ? most : static_cast<int>(value);
    }
}

/// The bases of public types live apart, lest argument-dependent lookup find our functions from a user's call.
namespace base {
/// A private base keeps option structs from being aggregates, which {3, 2} would fill in silence.
struct NotAggregate {};
} // namespace base
} // namespace detail

/// The type (numerator, denominator) of a rational function. One integer n means (n, n).
struct Degree {
    int numerator = 0;
    int denominator = 0;

    constexpr Degree() = default;
    template <class Integer, std::enable_if_t<detail::is_integer<Integer>, int> = 0>
    constexpr Degree(Integer both) : Degree(both, both) {}
    template <class M, class N, std::enable_if_t<detail::is_integer<M> && detail::is_integer<N>, int> = 0>
    constexpr Degree(M m, N n) : numerator(detail::saturated(m)), denominator(detail::saturated(n)) {}

    friend constexpr bool operator==(Degree a, Degree b) {
        return a.numerator == b.numerator && a.denominator == b.denominator;
    }
    friend constexpr bool operator!=(Degree a, Degree b) { return !(a == b); }
};

/// In place of a degree: asks for the lowest degree that reaches this error.
struct TargetError {
    long double value;

    template <class Real,
              std::enable_if_t<std::numeric_limits<Real>::is_specialized && !std::is_integral_v<Real>, int> = 0>
    constexpr explicit TargetError(const Real& error) : value(static_cast<long double>(error)) {}
};

/// In place of a degree: asks for the lowest past which more poles only follow the noise, or whose RMS error is 1e-3
/// of the largest value.
struct Automatic {};
inline constexpr Automatic automatic{};

/// The third argument of minimax: a degree, a type, a target error, or `automatic`.
struct Goal {
    Degree degree;
    std::optional<long double> target;
    bool is_automatic = false;

    template <class Integer, std::enable_if_t<detail::is_integer<Integer>, int> = 0>
    Goal(Integer both) : degree(both) {}
    template <class M, class N, std::enable_if_t<detail::is_integer<M> && detail::is_integer<N>, int> = 0>
    Goal(M m, N n) : degree(m, n) {}
    template <class Real, std::enable_if_t<detail::is_fraction<Real>, bool> = true> Goal(const Real&) {
        static_assert(detail::is_never<Real>,
                      "a degree is an integer: to ask for an error, write ratmax::TargetError{1e-9}");
    }
    Goal(Degree type) : degree(type) {}
    Goal(TargetError error) : target(error.value) {}
    Goal(Automatic) : is_automatic(true) {}
};

namespace detail {
/// Whether the goal leaves the degree to the search.
inline bool chooses_degree(const Goal& goal) { return goal.target || goal.is_automatic; }
} // namespace detail

/// In place of weights: W = 1 / |F|.
struct Relative {};
inline constexpr Relative relative{};

/// Progress, as on_step sees it. Later releases may add fields.
struct Step {
    int index = 0;          ///< counts the calls, from 0
    Degree degree;          ///< the type being fitted
    double error = 0;       ///< the least so far at that type, on the samples in use
    double lower_bound = 0; ///< the bound that the search is trying to meet; 0 while there is none
};

/// Called on the caller's thread after each step. False stops the search.
using StepCallback = std::function<bool(const Step&)>;

/// r(-z) = r(z), or -r(z).
enum class Symmetry { none, even, odd };

struct Options : private detail::base::NotAggregate {
    /// The relative gap between error and bound that counts as best. Unset: 1e-3 in float, 1e-6 in double, 1e-8 in
    /// long double, and 1e-13 in wider types.
    std::optional<double> tolerance;
    /// The most steps, over all starts, degrees and grids.
    int max_steps = 100000;
    /// The highest degree that TargetError or `automatic` tries.
    int max_degree = 100;
    StepCallback on_step;
    /// r(conj z) = conj r(z). Samples need be given on one side of the real axis only.
    bool real_coefficients = false;
    /// Every pole lies in the open left half-plane.
    bool stable = false;
    /// Scales the counted budget for restarts. 0 makes one descent only.
    double effort = 1;
    /// Samples, or points of the domain, at which r equals f.
    std::vector<std::complex<double>> exact_at;
    /// The gain is at most this on the whole imaginary axis, infinity included. Implies `stable`.
    std::optional<double> max_gain;
    /// The columns are a matrix with so many inputs, row by row. The gain is its largest singular value.
    int inputs = 1;
    /// No resonance is narrower than the samples can see. Implies `stable`.
    bool resolved = false;
    /// `stable`, and all that implies it, refer to the unit disk and circle.
    bool discrete_time = false;
    /// r is exactly even or odd. The type is still counted in z. Samples may lie on either side of 0, or on both.
    Symmetry symmetry = Symmetry::none;
    /// If positive, every pole has a real part of at most minus this; in discrete time, a modulus of at most 1 minus
    /// this. It then implies `stable`.
    double stability_margin = 0;
    /// Samples that stand far out from the fit of the rest are left out, and listed in the result's `outliers`.
    bool reject_outliers = false;
    /// R + R^H is positive semidefinite on the whole imaginary axis, as for a passive impedance or admittance. The
    /// columns are a square matrix. Implies `stable`.
    bool positive_real = false;
    /// Poles that r has, each as often as its order. They count in the degree. Real coefficients add the conjugates
    /// that are missing, and a symmetry the opposites.
    std::vector<std::complex<double>> fixed_poles;
};

/// For `reduce` and `stieltjes`.
struct ModalOptions : private detail::base::NotAggregate {
    /// Scales the counted budget for steps and other starts.
    double effort = 1;
    /// The most poles that `stieltjes` tries for TargetError or `automatic`.
    int max_degree = 100;
    /// Its degree is the number of states or poles.
    StepCallback on_step;
};

struct KernelOptions : private detail::base::NotAggregate {
    /// The kernel is exactly even or odd. The type is still counted in x.
    Symmetry symmetry = Symmetry::none;
    /// The text calls fmaf, or fma.
    bool fma = false;
    /// Scales the counted budget for tuning. 0 only rounds the coefficients.
    double effort = 1;
    /// Sees the error in ulps. False ends the tuning; the result is still measured in full.
    StepCallback on_step;
    /// No result is below the first, or above the second.
    std::pair<double, double> range{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
};

struct AaaOptions : private detail::base::NotAggregate {
    /// Stops at this error relative to max |F|. In float, one that is not 0 counts as at least 2e-6.
    double tolerance = 1e-13;
    int max_degree = 99;
    /// Removes spurious pole-zero pairs.
    bool cleanup = true;
    StepCallback on_step;
};

/// The update is w <- w ((1 - damping) + damping (|e| / max |e|)^exponent).
struct LawsonOptions : private detail::base::NotAggregate {
    int steps = 20;
    /// In (0, 1]; below 1 it calms oscillation.
    double damping = 1;
    /// Positive; 2 is faster where the error curve is nearly a circle.
    double exponent = 1;
    StepCallback on_step;
};

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>

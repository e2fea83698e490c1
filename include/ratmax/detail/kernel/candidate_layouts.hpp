// Estimates the error of every layout, and keeps those whose error in T's arithmetic is likely to be least.
#pragma once

#include <ratmax/detail/kernel/analysis.hpp>
#include <ratmax/detail/kernel/exact_fits.hpp>

#include <map>
#include <tuple>

namespace ratmax::detail {

template <class T, class Fine> struct CandidateLayout {
    Layout<T> layout;
    Vector<Fine> coefficients;
    Circuit circuit;
    const ExactFit<Fine>* fit = nullptr;
    double handicap = 1;                  ///< the factor on its error that pays for its operations
    double estimate = infinity<double>(); ///< of its error in ulps

    [[nodiscard]] double cost() const { return estimate * handicap; }
};

template <class T, class Fine> class LayoutSearch {
public:
    using Candidates = std::vector<CandidateLayout<T, Fine>>;

    LayoutSearch(const Specification<T, Fine>& spec, const DesignPoints<T, Fine>& points,
                 const ExactFitter<T, Fine>& fitter)
        : spec_(spec), points_(points), fitter_(fitter), scale_(scale_for(points)),
          plain_operations_(operations_by_horner({})) {}

    /// The best of each family of layouts, at its best scales, from the best on. They refer to this search's exact
    /// fits.
    Candidates finalists(const std::function<void()>& poll) {
        constexpr Index most_families = 10;
        constexpr int parts_of_degree = 8;
        fits_ = fitter_.first_fits(poll);
        // Where rounding is most of the error, as at a high degree, a lower type may have less.
        for (Index done = 0; done < count(fits_);) {
            for (; done < count(fits_); ++done, poll())
                if (is_finite(fits_[done].error)) try_centres(fits_[done]);
            const ExactFit<Fine>& lowest = fits_.back();
            if (lowest.error * within_reach < least_cost_ || !is_finite(lowest.error))
                fitter_.add_lower(fits_, 1 + static_cast<int>(terms_of(lowest.type)) / parts_of_degree);
        }
        Candidates leaders;
        for (const auto& family : families_)
            if (family.second.cost() <= least_cost_ * within_reach) leaders.push_back(family.second);
        Candidates all;
        for (const CandidateLayout<T, Fine>& leader : cheapest(leaders, most_families)) {
            for (const CandidateLayout<T, Fine>& scaled : at_best_scales(leader)) all.push_back(scaled);
            poll();
        }
        return cheapest(all, count(all));
    }

private:
    /// An estimate is rough, and knows nothing of the coefficients' rounding.
    static constexpr double within_reach = 1.3;

    /// 1, unless f is so small that coefficients of its size would lose digits.
    static T scale_for(const DesignPoints<T, Fine>& points) {
        const auto largest = static_cast<T>(largest_part(to_vector(points.f)));
        if (!(largest < std::numeric_limits<T>::min() / epsilon<T>())) return 1;
        return std::ldexp(T(1), exponent_of(std::max(largest, std::numeric_limits<T>::min())));
    }

    /// Layouts that come to the same operations on the same coefficients count once.
    static Candidates cheapest(const Candidates& candidates, Index wanted) {
        std::map<std::pair<double, Index>, const CandidateLayout<T, Fine>*> by_cost;
        for (const CandidateLayout<T, Fine>& candidate : candidates)
            by_cost.emplace(std::pair(candidate.cost(), candidate.layout.size() + Index(candidate.layout.has_constant)),
                            &candidate);
        Candidates chosen;
        for (const auto& [key, candidate] : by_cost)
            if (count(chosen) < wanted && is_finite(key.first)) chosen.push_back(*candidate);
        return chosen;
    }

    [[nodiscard]] Circuit circuit_of(const Layout<T>& layout, const Vector<Fine>& coefficients) const {
        return LayoutWriter<T, Fine>(spec_.options, points_.zeros, layout, coefficients).circuit();
    }

    [[nodiscard]] int operations_by_horner(const Place<T>& centre) const {
        Layout<T> plain;
        plain.centre = centre;
        plain.type = fitter_.type();
        plain.scale = scale_;
        return circuit_of(plain, Vector<Fine>::Ones(plain.size())).tape.operations();
    }

    /// 0, the zeros, the ends, and points between of so few digits that the difference from them is mostly exact.
    [[nodiscard]] std::vector<Place<T>> centres() const {
        constexpr int parts = 4;
        constexpr int digits_of_length = 4;
        std::vector<Place<T>> all{{}};
        const auto add = [&all](const Place<T>& place) {
            if (std::find(all.begin(), all.end(), place) == all.end()) all.push_back(place);
        };
        for (const Zero<T>& zero : points_.zeros) add(zero.place);
        const Fine length = Fine(spec_.to) - Fine(spec_.from);
        const Fine grain = times_power_of_two(Fine(1), exponent_of(length) - digits_of_length);
        for (int part = 1; part < parts; ++part) {
            using std::round;
            add({static_cast<T>(Fine(round(Fine((spec_.from + length * part / parts) / grain)) * grain)), 0});
        }
        add({spec_.from, 0});
        add({spec_.to, 0});
        return all;
    }

    /// The coefficients of one side of R, in powers of v.
    [[nodiscard]] Vector<Fine> powers(const ExactFit<Fine>& fit, const Place<T>& centre, bool of_numerator) const {
        const int degree = of_numerator ? fit.type.numerator : fit.type.denominator;
        NodeSum<Fine> sum = deflated<Fine>(
            fit.r.support_points(), of_numerator ? fit.r.numerator_weights() : fit.r.denominator_weights(), degree);
        for (Fine& node : sum.nodes) node -= fitter_.variable(centre);
        return coefficients_from_terms(sum, degree + 1);
    }

    void try_centres(const ExactFit<Fine>& fit) {
        for (const Place<T>& centre : centres()) {
            most_operations_ = operations_by_horner(centre);
            try_forms(fit, centre);
        }
    }

    /// Takes the lead and the constant off R = P / Q in each way that keeps its type.
    void try_forms(const ExactFit<Fine>& fit, const Place<T>& centre) {
        Vector<Fine> whole = powers(fit, centre, true);
        scale(whole, Fine(1 / Fine(scale_)));
        const Vector<Fine> q = powers(fit, centre, false);
        const auto [m, n] = fit.type;
        const Fine at_centre = whole[0] / q[0];
        const T lead = std::copysign(std::ldexp(T(1), exponent_of(Fine(at_centre / square_root(Fine(2))))),
                                     static_cast<T>(at_centre));
        // The lead can stand for the constant where that moves R no further than its error does.
        const bool lead_suffices = taxicab(Fine(at_centre / lead - 1)) < 2 * Fine(fit.error + 1) * epsilon<T>();
        for (const bool has_lead : {false, true})
            for (const bool has_constant : {false, true})
                for (const bool is_shifted : {false, true}) {
                    const bool loses_a_degree = has_constant || is_shifted;
                    if (((has_lead || loses_a_degree) && m < n) || (loses_a_degree && m == 0) ||
                        (has_lead && !is_normal(std::abs(lead))) || (has_constant && !is_shifted && m != n) ||
                        (is_shifted && !has_constant && !(has_lead && lead_suffices)))
                        continue;
                    CandidateLayout<T, Fine> candidate;
                    candidate.fit = &fit;
                    Layout<T>& layout = candidate.layout;
                    layout = {centre, has_lead ? lead : 0,          has_constant, is_shifted, {}, {}, {},
                              {},     {m - int(loses_a_degree), n}, scale_};
                    const Fine taken = !has_constant ? Fine(layout.lead)
                                       : is_shifted  ? at_centre
                                                     : Fine(whole[m] / q[n]);
                    candidate.coefficients.resize(layout.size());
                    candidate.coefficients[0] = taken - layout.lead;
                    for (Index i = 0, from = is_shifted; i <= layout.type.numerator; ++i, ++from)
                        candidate.coefficients[layout.p_begin + i] =
                            whole[from] - (from <= n ? Fine(taken * q[from]) : Fine(0));
                    std::copy(q.begin(), q.end(), &candidate.coefficients[layout.q_begin()]);
                    try_orders(candidate);
                }
    }

    void try_orders(CandidateLayout<T, Fine> candidate) {
        Layout<T>& layout = candidate.layout;
        const auto schemes = [](int degree) {
            constexpr int least_to_split = 3;
            return degree < least_to_split ? std::vector{Scheme::horner}
                                           : std::vector{Scheme::horner, Scheme::split, Scheme::interleaved};
        };
        for (const Grouping grouping : {Grouping::nested, Grouping::divide_first, Grouping::divide_last})
            for (const Monic monic : {Monic::neither, Monic::numerator, Monic::denominator}) {
                if (monic != Monic::neither &&
                    (layout.type.denominator == 0 || (monic == Monic::numerator && layout.type.numerator == 0)))
                    continue;
                for (const Scheme numerator : schemes(layout.type.numerator))
                    for (const Scheme denominator : schemes(layout.type.denominator)) {
                        std::tie(layout.grouping, layout.monic, layout.numerator, layout.denominator) =
                            std::tie(grouping, monic, numerator, denominator);
                        CandidateLayout<T, Fine>& leader =
                            families_[{layout.lead != 0, layout.has_constant, layout.is_shifted, grouping,
                                       monic == Monic::neither}];
                        const CandidateLayout<T, Fine> tried =
                            estimated(candidate, 1, std::min(leader.cost(), least_cost_ * within_reach));
                        if (tried.cost() < leader.cost()) leader = tried;
                        least_cost_ = std::min(least_cost_, tried.cost());
                    }
            }
    }

    /// P and Q may share any factor, which decides how their partial sums lie in their binades.
    [[nodiscard]] Candidates at_best_scales(const CandidateLayout<T, Fine>& candidate) {
        constexpr int scales = 32;
        constexpr Index kept = 3;
        if (candidate.layout.monic != Monic::neither || candidate.layout.type.denominator == 0) return {candidate};
        most_operations_ = candidate.circuit.tape.operations();
        Candidates tried;
        for (int k = 0; k < scales; ++k)
            tried.push_back(estimated(candidate, 1 + Fine(k) / scales, candidate.cost() * within_reach));
        return cheapest(tried, kept);
    }

    /// With Q(0) = scale, unless a side is monic. It gets no estimate if it is not allowed, or costs more than `limit`.
    [[nodiscard]] CandidateLayout<T, Fine> estimated(CandidateLayout<T, Fine> candidate, const Fine& scale,
                                                     double limit) {
        constexpr double per_operation = 1.002; // decides ties
        constexpr double for_centring = 1.5;    // more operations than Horner's rule in x must be worth so much
        const Layout<T>& layout = candidate.layout;
        Vector<Fine>& coefficients = candidate.coefficients;
        const Index unit = layout.monic == Monic::neither     ? layout.q_begin()
                           : layout.monic == Monic::numerator ? layout.q_begin() - 1
                                                              : layout.size() - 1;
        const Fine divisor = coefficients[unit];
        candidate.estimate = infinity<double>();
        for (Index i = 0; i < layout.size(); ++i) {
            if (i >= layout.p_begin) coefficients[i] = coefficients[i] / divisor * scale;
            if (!(taxicab(coefficients[i]) <= std::numeric_limits<T>::max() / 2) ||
                (coefficients[i] != 0 && taxicab(coefficients[i]) < 2 * std::numeric_limits<T>::min()))
                return candidate;
        }
        if (candidate.fit->error > limit) return candidate;
        candidate.circuit = circuit_of(layout, coefficients);
        const int operations = candidate.circuit.tape.operations();
        if (operations > most_operations_) return candidate;
        candidate.handicap = std::pow(per_operation, operations) * (operations > plain_operations_ ? for_centring : 1);
        Analysis<T, Fine> analysis(candidate.circuit, coefficients);
        double highest = 0;
        // From the argument that ruled the last one out, which will mostly do so again.
        for (Index seen = 0; seen < points_.size(); ++seen, telling_ = (telling_ + 1) % points_.size()) {
            analysis.at(points_.x[telling_]);
            const double error = analysis.noise(points_.ulp[telling_]) + candidate.fit->bias[telling_];
            if (!(error * candidate.handicap <= limit)) return candidate;
            highest = std::max(highest, error);
        }
        candidate.estimate = highest;
        return candidate;
    }

    const Specification<T, Fine>& spec_;
    const DesignPoints<T, Fine>& points_;
    const ExactFitter<T, Fine>& fitter_;
    std::deque<ExactFit<Fine>> fits_;
    T scale_;
    int plain_operations_;
    int most_operations_ = 0;
    std::map<std::tuple<bool, bool, bool, Grouping, bool>, CandidateLayout<T, Fine>> families_;
    double least_cost_ = infinity<double>();
    Index telling_ = 0;
};

} // namespace ratmax::detail

// What all symmetries share: the samples on one side are reflected to the other, and merged with their images there.
#pragma once

#include <ratmax/detail/numerics/mirror.hpp>
#include <ratmax/detail/numerics/points.hpp>
#include <ratmax/detail/problem/ordering.hpp>
#include <ratmax/detail/problem/transform.hpp>

namespace ratmax::detail {

/// A symmetry that the caller has declared holds for the fit, and samples that contradict it are refused. One that was
/// detected is given up unless every pair of samples has it.
enum class Origin { declared, detected };

/// For a detected symmetry, values that differ by this share are the same.
inline constexpr double same_value = 1e-9;

/// The symmetry f(conj z) = conj f(z), or else f(-z) = sign f(z).
template <class Scalar> struct Reflection {
    using Real = RealOf<Scalar>;

    Origin origin;
    bool conjugates;
    int sign = 1;
    Real centre = 0; ///< has been subtracted from the points, which keep its rounding

    [[nodiscard]] Scalar of_point(const Scalar& z) const { return conjugates ? conjugate(z) : Scalar(-z); }
    [[nodiscard]] Scalar of_value(const Scalar& f) const { return conjugates ? conjugate(f) : Scalar(f * Real(sign)); }
    [[nodiscard]] bool keeps(const Scalar& z) const { return conjugates ? !(im(z) < 0) : is_on_the_right(z); }

    /// Sample j is the image of sample i, which may be itself.
    [[noreturn]] void refuse_pair(Index i, Index j) const {
        const char* const image = conjugates ? "the conjugate of " : "minus ";
        std::string fault = entry("Z", j);
        if (i == j) fault.append(conjugates ? " is real and " : " is 0, and ");
        else fault.append(" is ").append(image).append(entry("Z", i)).append(", but ");
        fault.append(entry("F", j)).append(" is not");
        if (i != j) fault.append(" ").append(conjugates || sign < 0 ? image : "").append(entry("F", i));
        if (!conjugates) refuse_asymmetry(fault, sign < 0 ? Symmetry::odd : Symmetry::even);
        refuse(fault,
               "real_coefficients needs F(conj z) = conj F(z): mend the data, give one side only, or turn it off");
    }
};

/// Adds each two samples, one from each list, that lie within `same` of each other, as a share of their size.
template <class Scalar>
void add_coinciding(IndexPairs& pairs, const Vector<Scalar>& z, Indices kept, Indices reflected,
                    const RealOf<Scalar>& same, const RealOf<Scalar>& least_size) {
    using Real = RealOf<Scalar>;
    constexpr Index neighbours = 8;
    const auto reach = [&](Index i) { return Real(same * (taxicab(z[i]) + least_size)); };
    const auto coincide = [&](Index i, Index j) { return taxicab(Scalar(z[i] - z[j])) <= reach(i); };
    const auto place = [&z](Index j) { return along_slant(z[j]); };
    std::reverse(reflected.begin(), reflected.end()); // along one curve, that sorts them
    for (Indices* side : {&kept, &reflected}) sort_by(*side, place);
    Index first = 0;
    for (const Index i : kept) {
        while (first < count(reflected) && place(reflected[first]) < place(i) - reach(i)) ++first;
        for (Index b = first;
             b < std::min(count(reflected), first + neighbours) && place(reflected[b]) <= place(i) + reach(i); ++b)
            if (coincide(i, reflected[b])) pairs.emplace_back(i, reflected[b]);
    }
}

/// Moves all samples to the side that is kept. Returns those that then coincide, and each that is its own image.
template <class Scalar> IndexPairs reflect(SampleSet<Scalar>& samples, const Reflection<Scalar>& reflection) {
    using Real = RealOf<Scalar>;
    Table<Scalar>& table = samples.writable();
    const Real same = same_point_units * samples.unit;
    IndexPairs pairs;
    Indices kept, reflected;
    pairs.reserve(samples.counted.size() / 2 + 2);
    for (Indices* side : {&kept, &reflected}) side->reserve(samples.counted.size());
    for (const Index j : samples.counted) {
        Scalar& z = table.points[j];
        const bool is_own_image =
            taxicab(Scalar(z - reflection.of_point(z))) / 2 <= same * (taxicab(z) + reflection.centre);
        if (is_own_image) pairs.emplace_back(j, j);
        else (reflection.keeps(z) ? kept : reflected).push_back(j);
        if (is_own_image && !reflection.conjugates) z = Scalar(0);
        if (reflection.keeps(z)) continue;
        z = reflection.of_point(z);
        for (Index k = 0; k < table.values.cols(); ++k) table.values(j, k) = reflection.of_value(table.values(j, k));
    }
    add_coinciding(pairs, table.points, std::move(kept), std::move(reflected), same, reflection.centre);
    return pairs;
}

/// Reflects the samples, and drops the lighter of each pair that agrees. False if a detected symmetry does not hold.
template <class Scalar> bool fold(SampleSet<Scalar>& samples, const Reflection<Scalar>& reflection) {
    using Real = RealOf<Scalar>;
    const IndexPairs pairs = reflect(samples, reflection);
    const Table<Scalar>& table = *samples.table;
    const bool is_declared = reflection.origin == Origin::declared;
    Real scale = 0;
    for (const Index j : samples.counted) scale = std::max(scale, Real(table.weights[j] * row_norm(table.values, j)));
    const Real largest = largest_part(table.values);
    const Real agreement = scale * (is_declared ? Real(same_point_units * samples.unit) : Real(same_value));
    samples.images = first_indices(table.points.size());
    for (const auto& [i, j] : pairs) {
        Real mismatch = 0;
        for (Index k = 0; k < table.values.cols(); ++k) {
            const Scalar image = i == j ? reflection.of_value(table.values(j, k)) : table.values(j, k);
            mismatch = std::max(mismatch, Real(magnitude(Scalar(table.values(i, k) - image)) / (i == j ? 2 : 1)));
        }
        const auto [light, heavy] = table.weights[i] < table.weights[j] ? std::pair(i, j) : std::pair(j, i);
        const bool agree = mismatch * table.weights[heavy] <= agreement;
        const bool is_gross = reflection.conjugates ? mismatch > gross_mismatch * largest
                                                    : mismatch * table.weights[light] > gross_mismatch * scale;
        if (!is_declared && (is_gross || !agree || table.weights[light] < table.weights[heavy] * (1 - same_value)))
            return false;
        if (is_gross) reflection.refuse_pair(std::min(i, j), std::max(i, j));
        if (!agree || i == j || samples.images[heavy] < 0) continue;
        samples.images[heavy] = light;
        if (std::exchange(samples.images[light], -1) >= 0 && is_declared) samples.merge(heavy, light);
    }
    Indices& counted = samples.counted;
    counted.erase(std::remove_if(counted.begin(), counted.end(), [&](Index j) { return samples.images[j] < 0; }),
                  counted.end());
    return true;
}

/// f(conj z) = conj f(z): the upper half-plane, with real coefficients. Its fit needs no lifting.
template <class Scalar> class ConjugateSymmetry : public Transform<Scalar> {
public:
    explicit ConjugateSymmetry(Origin origin) : origin_(origin) {}

    bool reduce(SampleSet<Scalar>& samples) const override {
        samples.span = Span::real;
        return fold(samples, {origin_, true});
    }

private:
    Origin origin_;
};

} // namespace ratmax::detail

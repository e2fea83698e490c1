// Sums whose nodes stand in pairs t, -t, with at most a last one at 0: how an even or odd function is stored.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

namespace ratmax::detail {

/// 1 if the two weights of each pair are equal, -1 if they are opposite, and 0 if the sum is not of this kind.
template <class Scalar> int mirror_sign(const Vector<Scalar>& nodes, const Vector<Scalar>& weights) {
    const Index size = nodes.size();
    bool equal = size > 1 && (size % 2 == 0 || nodes[size - 1] == Scalar(0));
    bool opposite = equal && (size % 2 == 0 || weights[size - 1] == Scalar(0));
    for (Index k = 0; k + 1 < size && (equal || opposite); k += 2) {
        equal = equal && nodes[k + 1] == -nodes[k] && weights[k + 1] == weights[k];
        opposite = opposite && nodes[k + 1] == -nodes[k] && weights[k + 1] == -weights[k];
    }
    return equal ? 1 : opposite ? -1 : 0;
}

/// Whether the polynomial that such a sum stands for can have a term of this power.
template <class Scalar> bool has_power(const Vector<Scalar>& nodes, const Vector<Scalar>& weights, Index power) {
    const int sign = mirror_sign(nodes, weights);
    return sign == 0 || ((nodes.size() + power) % 2 == 1) == (sign > 0);
}

/// The squares of the nodes, one for each pair.
template <class Scalar> Vector<Scalar> folded_nodes(const Vector<Scalar>& nodes) {
    Vector<Scalar> squares((nodes.size() + 1) / 2);
    for (Index k = 0; k < squares.size(); ++k) squares[k] = times(nodes[2 * k], nodes[2 * k]);
    return squares;
}

/// The weights of the same sum in z^2, on those nodes. If the sign is 1, that sum is to be multiplied by z.
template <class Scalar>
Vector<Scalar> folded_weights(const Vector<Scalar>& nodes, const Vector<Scalar>& weights, int sign) {
    Vector<Scalar> folded((nodes.size() + 1) / 2);
    for (Index k = 0; k < nodes.size(); k += 2)
        folded[k / 2] =
            (sign > 0 ? weights[k] : times(weights[k], nodes[k])) * RealOf<Scalar>(k + 1 < nodes.size() ? 2 : 1);
    return folded;
}

/// Of z and -z, whether z is the one that stands for both.
template <class Number> bool is_on_the_right(const Number& z) { return re(z) != 0 ? re(z) > 0 : !(im(z) < 0); }

/// The square root on the right. Conjugate numbers have exactly conjugate roots, unless they are negative.
template <class Scalar> Scalar principal_root(const Scalar& u) {
    using Real = RealOf<Scalar>;
    const Real larger = square_root(Real((magnitude(u) + taxicab(re(u))) / 2));
    const Real smaller = larger == 0 ? larger : Real(taxicab(im(u)) / larger / 2);
    const int sign = im(u) < 0 ? -1 : 1;
    return re(u) >= 0 ? from_parts<Scalar>(larger, sign * smaller) : from_parts<Scalar>(smaller, sign * larger);
}

/// value z^power, for a power of -1, 0 or 1.
template <class Scalar> Scalar times_to_the(const Scalar& value, const Scalar& z, int power) {
    return power == 0 ? value : power > 0 ? times(value, z) : divided(value, z);
}

} // namespace ratmax::detail

// The domains on which minimax can choose its own samples. Each is checked when it is made.
#pragma once

#include <ratmax/detail/hide_macros.inc>

#include <ratmax/detail/domain/piece.hpp>
#include <ratmax/detail/mistakes.hpp>

namespace ratmax {

/// Any of the shapes below, with points of this type.
template <class Point = double> struct Domain {
    using PointType = Point;
    detail::Pieces<Point> pieces;
};

namespace detail {

/// An integer end counts as a double, or {0, INFINITY} would be a range of floats.
template <class End> using EndOf = CommonScalar<typename Evaluated<End>::Type, int>;
template <class A, class B> using RangeOf = CommonScalar<EndOf<A>, EndOf<B>>;

template <class Point, class A, class B>
Piece<Point> piece_between(const A& from, const B& to, const std::string& what) {
    Piece<Point> piece{{as_number<RealOf<Point>>(from), as_number<RealOf<Point>>(to)}, {}};
    if (!(piece.from < piece.to))
        refuse(what + " from " + to_text(piece.from) + " to " + to_text(piece.to) + " is empty, reversed or NaN",
               "give the lower end first, and a higher one second");
    return piece;
}
} // namespace detail

/// The real interval [from, to]. Either end may be infinite.
template <class Real = double> struct Interval : Domain<Real> {
    template <class A, class B> Interval(const A& from, const B& to) {
        this->pieces.push_back(detail::piece_between<Real>(from, to, "Interval"));
    }
};
template <class A, class B> Interval(const A&, const B&) -> Interval<detail::RangeOf<A, B>>;

/// The circle itself. For an analytic f and a fit with no pole inside, its error is that on the disk too.
template <class Real = double> struct Circle : Domain<std::complex<Real>> {
    template <class Centre, class Radius> Circle(const Centre& given_centre, const Radius& given_radius) {
        using Complex = std::complex<Real>;
        using std::atan;
        const auto centre = detail::as_number<Complex>(given_centre);
        const auto radius = detail::as_number<Real>(given_radius);
        if (!detail::is_finite(centre))
            detail::refuse("Circle has the centre " + detail::to_text(centre), "give a finite centre");
        if (!(radius > 0) || !detail::is_finite(radius))
            detail::refuse("Circle has the radius " + detail::to_text(radius), "give a positive, finite radius");
        // Four arcs, each about a point on an axis: singularities like to lie there, and angles near 0 are finest.
        const Real eighth = atan(Real(1));
        for (const Complex& axis : {Complex(1, 0), Complex(0, 1), Complex(-1, 0), Complex(0, -1)}) {
            const auto arc = [centre, radius, axis, eighth](const Real& angle) {
                using std::cos;
                using std::sin;
                const Real half = detail::square_root(Real(0.5));
                const Complex turn = detail::taxicab(angle) == eighth ? Complex(half, angle < 0 ? Real(-half) : half)
                                                                      : Complex(cos(angle), sin(angle));
                return Complex(centre + detail::times(axis, turn) * radius);
            };
            this->pieces.push_back({{-eighth, eighth, false, false, false}, arc});
        }
    }
};
template <class Centre, class Radius>
Circle(const Centre&, const Radius&) -> Circle<detail::RealOf<detail::CommonScalar<Centre, Radius>>>;

/// The closed path through the corners.
template <class Real = double> struct Polygon : Domain<std::complex<Real>> {
    using Corners = std::vector<std::complex<Real>>;

    explicit Polygon(const typename detail::Exactly<Corners>::Type& corners) {
        using Complex = std::complex<Real>;
        detail::require_finite(detail::to_vector(corners), "corners", "give finite corners");
        const std::size_t sides = corners.size() == 2 ? 1 : corners.size();
        for (std::size_t k = 0; k < sides; ++k) {
            const Complex a = corners[k];
            const Complex b = corners[(k + 1) % corners.size()];
            if (a == b) continue;
            // Each half is measured from its own corner, so that samples can cluster there.
            const auto half_from = [middle = Complex((a + b) * Real(0.5))](const Complex& corner) {
                return [corner, middle](const Real& t) {
                    return t == 1 ? middle : Complex(corner + (middle - corner) * t);
                };
            };
            this->pieces.push_back({{0, 1, false, true, false}, half_from(a)});
            this->pieces.push_back({{0, 1, true, true, false}, half_from(b)});
        }
        if (this->pieces.empty())
            detail::refuse("Polygon has fewer than two different corners", "give its corners in order");
    }
};
template <class Real> Polygon(const std::vector<std::complex<Real>>&) -> Polygon<Real>;

/// The points gamma(t) for t in [from, to]. Either end may be infinite, as for the imaginary axis.
template <class Real = double> struct Curve : Domain<std::complex<Real>> {
    template <class Gamma, class A, class B> Curve(Gamma gamma, const A& from, const B& to) {
        this->pieces.push_back(detail::piece_between<std::complex<Real>>(from, to, "Curve's range"));
        this->pieces[0].path = [gamma](const Real& t) mutable {
            return detail::as_number<std::complex<Real>>(gamma(t));
        };
    }
};
template <class Gamma, class A, class B> Curve(Gamma, const A&, const B&) -> Curve<detail::RangeOf<A, B>>;

/// Several domains as one. It is real if they all are.
template <class Point = double> struct Union : Domain<Point> {
    template <class... Parts, std::enable_if_t<(sizeof...(Parts) > 0) && (detail::is_domain<Parts> && ...), int> = 0>
    Union(const Parts&... parts) {
        (add(parts), ...);
    }

    template <class Part> explicit Union(const std::vector<Part>& parts) {
        if (parts.empty()) detail::refuse("Union has no parts", "give at least one domain");
        for (const Part& part : parts) add(part);
    }

private:
    template <class PartPoint> void add(const Domain<PartPoint>& part) {
        static_assert(detail::is_complex<Point> || !detail::is_complex<PartPoint>, "a real Union takes intervals only");
        for (const auto& piece : detail::converted<Point>(part.pieces)) this->pieces.push_back(piece);
    }
};

namespace detail {
template <class First, class... Rest> struct CommonPoint { using Type = typename First::PointType; };
template <class First, class Second, class... Rest> struct CommonPoint<First, Second, Rest...> {
    using Type = CommonScalar<typename First::PointType, typename CommonPoint<Second, Rest...>::Type>;
};
} // namespace detail

template <class... Parts, std::enable_if_t<(detail::is_domain<Parts> && ...), int> = 0>
Union(const Parts&...) -> Union<typename detail::CommonPoint<Parts...>::Type>;
template <class Part> Union(const std::vector<Part>&) -> Union<typename Part::PointType>;

} // namespace ratmax

#include <ratmax/detail/restore_macros.inc>

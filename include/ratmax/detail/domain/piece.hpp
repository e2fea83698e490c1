// Every domain is a list of pieces: paths over a range of a real parameter.
#pragma once

#include <ratmax/detail/arguments.hpp>

#include <functional>
#include <locale>
#include <sstream>

namespace ratmax::detail {

template <class Real> struct Range {
    Real from = 0;
    Real to = 0;
    /// Whether the samples are listed from `to` down to `from`.
    bool reversed = false;
    /// Whether f may be undefined at `from` and at `to`. Where two pieces of a smooth path meet, it may not.
    bool from_is_end = true;
    bool to_is_end = true;
};

template <class Point> struct Piece : Range<RealOf<Point>> {
    /// Empty for a real interval, whose parameter is the point itself.
    std::function<Point(const RealOf<Point>&)> path;

    [[nodiscard]] Point at(const RealOf<Point>& parameter) const { return path ? path(parameter) : Point(parameter); }
};

template <class Point> using Pieces = std::vector<Piece<Point>>;

template <class To, class From> Pieces<To> converted(const Pieces<From>& pieces) {
    Pieces<To> result;
    for (const Piece<From>& piece : pieces) {
        result.push_back(
            {{RealOf<To>(piece.from), RealOf<To>(piece.to), piece.reversed, piece.from_is_end, piece.to_is_end}, {}});
        if (piece.path)
            result.back().path = [path = piece.path](const RealOf<To>& t) {
                return convert<To>(path(static_cast<RealOf<From>>(t)));
            };
    }
    return result;
}

/// Keeps a constructor's parameter out of class template argument deduction.
template <class T> struct Exactly { using Type = T; };

template <class Number> std::string to_text(const Number& z) {
    std::ostringstream stream;
    stream.imbue(std::locale::classic());
    stream.precision(std::min(12, std::numeric_limits<RealOf<Number>>::digits10));
    stream << static_cast<double>(re(z));
    if (im(z) != 0) stream << std::showpos << static_cast<double>(im(z)) << 'i';
    return stream.str();
}

} // namespace ratmax::detail

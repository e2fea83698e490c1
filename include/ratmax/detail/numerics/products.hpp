// The two products that all dense algebra comes down to, in register tiles. These are the hot loops: at our sizes
// Eigen's own products spend more time on setting up than on arithmetic, and each is slow to compile.
#pragma once

#include <ratmax/detail/numerics/scalar.hpp>

#include <utility>

namespace ratmax::detail {

/// Part of a matrix that is stored column by column.
template <class Field> struct Strided {
    Field* data;
    Index stride = 0;

    [[nodiscard]] Field* at(Index row, Index k) const { return data + row + k * stride; }
    [[nodiscard]] Strided from(Index row, Index k) const { return {at(row, k), stride}; }
};

template <class Field> Strided<Field> block_at(Matrix<Field>& a, Index row = 0, Index k = 0) {
    return {a.data() + row + k * a.rows(), a.rows()};
}

template <class Field> Strided<const Field> entries_of(const Matrix<Field>& a, Index row = 0, Index k = 0) {
    return {a.data() + row + k * a.rows(), a.rows()};
}

/// The columns that a tile takes at once: with two packets of rows, its sums fill half of the registers.
inline constexpr Index tile_columns = 4;

template <class Field> struct Tiles;

#if defined(__GNUC__)
template <class Field> inline constexpr bool is_packed = std::is_same_v<RealOf<Field>, double>;

/// The doubles in one of the processor's vector registers. A complex number takes two.
#if defined(__AVX512F__)
inline constexpr Index packet_size = 8;
#elif defined(__AVX__)
inline constexpr Index packet_size = 4;
#else
inline constexpr Index packet_size = 2;
#endif

/// Needs at least one packet of rows. What is left over is a last packet that overlaps the others, masked.
template <class Field> struct Tiles {
    static constexpr Index parts = is_complex<Field> ? 2 : 1;
    static constexpr Index width = packet_size / parts;

    /// Returns the number of entries that it has done.
    static Index add_multiple(Field* y, const Field& factor, const Field* x, Index size) {
        Index j = 0;
        for (; j + width <= size; j += width) store(y + j, plus_product(load(y + j), load(x + j), factor));
        return j;
    }

    RATMAX_KERNEL static void add_product(Strided<Field> c, int sign, Strided<const Field> a, Strided<const Field> b,
                                          Index rows, Index depth, Index columns) {
        constexpr Index streams = 32; // columns of a that are read side by side; more would outrun the prefetcher
        const Packet factor = Packet{} + static_cast<double>(sign);
        for (Index j = 0, height = 0; j < rows; j += height) {
            height = cached_rows(rows - j);
            for (Index l = 0; l < depth; l += streams) {
                const Index part = std::min(streams, depth - l);
                Index k = 0;
                for (; k + tile_columns <= columns; k += tile_columns)
                    add_strip<2, tile_columns>(c.from(j, k), factor, a.from(j, l), b.from(l, k), height, part);
                for (; k < columns; ++k)
                    add_strip<4, 1>(c.from(j, k), factor, a.from(j, l), b.from(l, k), height, part);
            }
        }
    }

    RATMAX_KERNEL static void set_inner(Strided<Field> c, Strided<const Field> a, Strided<const Field> b, Index rows,
                                        Index left, Index right) {
        constexpr Index widest = packet_size == 8 ? 4 : 3; // as many columns of b as leave registers for the loads
        for (Index j = 0, height = 0; j < rows; j += height) {
            height = cached_rows(rows - j);
            Index i = 0;
            for (; i + tile_columns <= left; i += tile_columns) {
                Index k = 0;
                if constexpr (!is_complex<Field>) // whose sums take twice the registers
                    for (; k + widest <= right; k += widest)
                        inner_tile<tile_columns>(c.from(i, k), j > 0, a.from(j, i), b.from(j, k), height,
                                                 Count<widest * tile_columns>());
                for (; k < right; ++k)
                    inner_tile<tile_columns>(c.from(i, k), j > 0, a.from(j, i), b.from(j, k), height,
                                             Count<tile_columns>());
            }
            if (i > 0 && i < left && height == rows) { // a last tile may overlap the others, where it adds to nothing
                for (Index k = 0; k < right; ++k)
                    inner_tile<tile_columns>(c.from(left - tile_columns, k), false, a.from(0, left - tile_columns),
                                             b.from(0, k), rows, Count<tile_columns>());
                return;
            }
            for (; i < left; ++i)
                for (Index k = 0; k < right; ++k)
                    inner_tile<1>(c.from(i, k), j > 0, a.from(j, i), b.from(j, k), height, Count<1>());
        }
    }

private:
    using Packet = double __attribute__((vector_size(packet_size * sizeof(double))));
    using Pair = double __attribute__((vector_size(2 * sizeof(double))));

    /// Of so many rows, the next that are worked on together, so that they stay in the cache between tiles.
    static Index cached_rows(Index rows) {
        const Index most = 512 / parts;
        return rows < 2 * most ? rows : most;
    }

    /// Indices that are constants keep the sums in registers at any level of optimisation.
    template <Index Size> using Count = std::make_integer_sequence<Index, Size>;

    static Packet load(const void* from) {
        Packet packet;
        std::memcpy(&packet, from, sizeof packet);
#if defined(__AVX512F__)
        asm("" : "+v"(packet)); // keeps it in a register; GCC would load it again for each use
#endif
        return packet;
    }
    static void store(void* to, Packet packet) { std::memcpy(to, &packet, sizeof packet); }

    /// 1 for the last `kept` entries, and 0 before.
    template <Index... K> static Packet mask(Index kept, std::integer_sequence<Index, K...>) {
        static constexpr double ramp[] = {(K < packet_size ? 0.0 : 1.0)...};
        return load(ramp + parts * kept);
    }

    /// With real and imaginary parts exchanged.
    template <Index... K> static Packet swapped(Packet x, std::integer_sequence<Index, K...>) {
        return Packet{x[K ^ 1]...};
    }
    template <Index... K> static Packet alternating(std::integer_sequence<Index, K...>) {
        return Packet{(K % 2 == 0 ? -1.0 : 1.0)...};
    }
    /// The sums of the even and of the odd places.
    template <Index... K> static Pair pair_sums(Packet x, std::integer_sequence<Index, K...>) {
        Pair pairs[packet_size / 2];
        store(pairs, x);
        return (pairs[K] + ...);
    }

    static Packet plus_product(Packet sum, Packet x, const Field& factor) {
        sum += x * re(factor);
        if constexpr (is_complex<Field>)
            sum += swapped(x, Count<packet_size>()) * (alternating(Count<packet_size>()) * im(factor));
        return sum;
    }

    template <Index Height, Index... K>
    static void add_tile(Strided<Field> c, Packet factor, Strided<const Field> a, Strided<const Field> b, Index depth,
                         std::integer_sequence<Index, K...>) {
        Packet sums[] = {plus_product(Packet{}, load(a.at(K % Height * width, 0)), *b.at(0, K / Height))...};
        for (Index l = 1; l < depth; ++l)
            ((sums[K] = plus_product(sums[K], load(a.at(K % Height * width, l)), *b.at(l, K / Height))), ...);
        ((sums[K] = sums[K] * factor + load(c.at(K % Height * width, K / Height))), ...);
        (store(c.at(K % Height * width, K / Height), sums[K]), ...);
    }

    template <Index Height, Index Columns>
    static void add_strip(Strided<Field> c, Packet factor, Strided<const Field> a, Strided<const Field> b, Index rows,
                          Index depth) {
        // The overlap goes first, since a load that straddles a recent store has to wait for it.
        if (rows % width != 0)
            add_tile<1>(c.from(rows - width, 0), factor * mask(rows % width, Count<2 * packet_size>()),
                        a.from(rows - width, 0), b, depth, Count<Columns>());
        Index j = 0;
        for (; j + Height * width <= rows; j += Height * width)
            add_tile<Height>(c.from(j, 0), factor, a.from(j, 0), b, depth, Count<Height * Columns>());
        for (; j + width <= rows; j += width)
            add_tile<1>(c.from(j, 0), factor, a.from(j, 0), b, depth, Count<Columns>());
    }

    template <Index Left, Index... K>
    static void inner_tile(Strided<Field> c, bool adds, Strided<const Field> a, Strided<const Field> b, Index rows,
                           std::integer_sequence<Index, K...>) {
        const Index body = (rows - 1) / width * width;
        const Packet kept = mask(rows - body, Count<2 * packet_size>());
        // Re(conj(a) b) is the sum of the straight products of their parts, and Im the difference of the crossed ones.
        Packet straight[] = {load(a.at(rows - width, K % Left)) * (load(b.at(rows - width, K / Left)) * kept)...};
        Packet crossed[] = {load(a.at(rows - width, K % Left)) *
                            swapped(load(b.at(rows - width, K / Left)) * kept, Count<packet_size>())...};
        for (Index j = 0; j < body; j += width) {
            ((straight[K] += load(a.at(j, K % Left)) * load(b.at(j, K / Left))), ...);
            if constexpr (is_complex<Field>)
                ((crossed[K] += load(a.at(j, K % Left)) * swapped(load(b.at(j, K / Left)), Count<packet_size>())), ...);
        }
        const auto total = [](Pair plus, Pair minus) {
            return from_parts<Field>(plus[0] + plus[1], minus[0] - minus[1]);
        };
        ((*c.at(K % Left, K / Left) =
              total(pair_sums(straight[K], Count<packet_size / 2>()), pair_sums(crossed[K], Count<packet_size / 2>())) +
              (adds ? *c.at(K % Left, K / Left) : Field(0))),
         ...);
    }
};
#else
template <class Field> inline constexpr bool is_packed = false;
#endif

/// y += factor x
template <class Field> void add_scaled(Field* y, const Field factor, const Field* x, Index size) {
    Index j = 0;
    if constexpr (is_packed<Field>) j = Tiles<Field>::add_multiple(y, factor, x, size);
    for (; j < size; ++j) y[j] += times(factor, x[j]);
}

/// c += sign a b, where a is rows by depth, and b is depth by columns.
template <class Field>
void add_block(Strided<Field> c, int sign, Strided<const Field> a, Strided<const Field> b, Index rows, Index depth,
               Index columns) {
    if constexpr (is_packed<Field>)
        if (rows >= Tiles<Field>::width) return Tiles<Field>::add_product(c, sign, a, b, rows, depth, columns);
    for (Index k = 0; k < columns; ++k)
        for (Index j = 0; j < rows; ++j) {
            Field sum(0);
            for (Index l = 0; l < depth; ++l) sum += times(*a.at(j, l), *b.at(l, k));
            if (sign > 0) *c.at(j, k) += sum;
            else *c.at(j, k) -= sum;
        }
}

/// c = a^H b, where a is rows by left, and b is rows by right.
template <class Field>
void set_inner(Strided<Field> c, Strided<const Field> a, Strided<const Field> b, Index rows, Index left, Index right) {
    if constexpr (is_packed<Field>)
        if (rows >= Tiles<Field>::width) return Tiles<Field>::set_inner(c, a, b, rows, left, right);
    for (Index k = 0; k < right; ++k)
        for (Index i = 0; i < left; ++i) {
            Field sum(0);
            for (Index j = 0; j < rows; ++j) sum += times(conjugate(*a.at(j, i)), *b.at(j, k));
            *c.at(i, k) = sum;
        }
}

} // namespace ratmax::detail

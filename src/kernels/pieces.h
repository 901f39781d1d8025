// Draws from tables. One word picks a piece by the alias method and another inverts the CDF within
// it, so a pole, a gap or a far tail costs the same as any other draw.
#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

// The 128-bit product of a word and the size gives the column, and the position within it.
inline void pick(Stream& stream, const Alias& alias, int origin, int* out, size_t count) {
  using SignedWord = int64_t __attribute__((vector_size(8 * kWidth)));
  const uint64_t* entries = alias.entries;
  const Word size = Word{} + alias.size;
  const Word mask = Word{} + ((uint64_t{1} << Alias::index_bits(alias.size)) - 1);
  TileOf<uint64_t> columns;
  TileOf<uint64_t> heights;
  generate(stream, count, [&, size, mask](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    const Word low = multiply_low(word, size);
    const Word high = multiply_low(word >> 32, size) + (low >> 32);
    store(&columns[i], high >> 32);
    store(&heights[i], (high << 32) | (low & 0xffffffff) | mask);
  });
  Word room{};  // Its sign bit is set by any position past the end.
  for (size_t i = 0; i < count; i += kWidth) {
    const Word entry = gather<Word>(entries, &columns[i]);
    const Word position = load(&heights[i]) < entry ? load(&columns[i]) : entry & mask;
    room |= size - 1 - position;
    const Integer result =
        __builtin_convertvector(reinterpret_cast<SignedWord>(position + origin), Integer);
    std::memcpy(out + i, &result, sizeof result);
  }
  for (size_t lane = 0; lane < kWidth; ++lane) {
    if ((room[lane] >> 63) != 0) fail_damaged_plan();
  }
}

inline void draw_pieces(Stream& stream, const PieceTable& table, double* out, size_t count) {
  TileOf<int> pieces;
  pick(stream, table.alias, 0, pieces.data(), count);
  const double* rows = table.rows;
  const bool lattice = table.lattice;
  generate(stream, count, [&pieces, rows, lattice, out](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    std::array<Real, kRowSize> row;
    load_rows(rows, &pieces[i], row);
    const Real t = to_unit(word);
    Real offset = row[kPieceDegree] * t;
    VARIATE_UNROLL
    for (size_t c = kPieceDegree - 1; c > 0; --c) offset = (offset + row[c]) * t;
    store(out + i, at_most(row[0] + (lattice ? floor(offset) : offset), row[kRowSize - 1]));
  });
}

}  // namespace variate::VARIATE_ISA

// Draws from tables. One word picks a piece by the alias method and another inverts the CDF within
// it, so a pole, a gap or a far tail costs the same as any other draw.
#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

inline void pick(Stream& stream, const Alias& table, int origin, int* out, size_t count) {
  TileOf<uint64_t> bits;
  words(stream, bits.data(), count);
  const Alias alias = table;  // A local copy stays in registers.
  VARIATE_UNROLL
  for (size_t i = 0; i < count; ++i) {
    const uint64_t position = alias.pick(bits[i]);
    if (position >= alias.size()) fail_damaged_plan();
    out[i] = origin + static_cast<int>(position);
  }
}

inline void draw_pieces(Stream& stream, const PieceTable& table, double* out, size_t count) {
  TileOf<int> pieces;
  pick(stream, table.alias, 0, pieces.data(), count);
  const double* rows = table.rows;
  const bool lattice = table.lattice;
  generate(stream, count, [&pieces, rows, lattice, out](size_t i, Word word) {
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

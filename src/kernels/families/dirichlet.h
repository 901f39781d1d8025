#pragma once

#include "kernels/families/gamma.h"

namespace variate::VARIATE_ISA {

// Gammas over their sum. With tiny shapes they would all underflow, so each row's boosts are taken
// relative to its least, and in units of its largest shape, in which that one is finite.
inline void draw_dirichlet(Stream& stream, const Columns& alpha, const Rows& rows) {
  const size_t count = rows.count;
  Tile copy;
  Tile largest;
  Tile least_boost;
  Tile sum;
  std::fill_n(largest.data(), count, 0.0);
  std::fill_n(least_boost.data(), count, kInf);
  std::fill_n(sum.data(), count, 0.0);
  bool boosted = false;
  for (const Recycled& column : alpha) {
    const Parameter shape = column.window(rows.first, count, copy.data());
    boosted = boosted || any_below(shape, count, 1);
    for (size_t i = 0; i < count; i += kWidth) {
      store(&largest[i], at_least(load(largest, i), load(shape, i)));
    }
  }
  for (size_t j = 0; j < alpha.size(); ++j) {
    const Parameter shape = alpha[j].window(rows.first, count, copy.data());
    GammaParts gamma(stream, shape, count);
    for (size_t i = 0; i < count; i += kWidth) {
      // Huge shapes are scaled down, or their sum could overflow.
      const Real core = load(gamma.core, i);
      store(rows.out + j * count + i, load(largest, i) > 0x1p900 ? core * 0x1p-64 : core);
      if (!boosted) continue;
      const Real unit = at_most(load(largest, i), splat(1));
      const Real boost = gamma.boost_at(i) * (unit / abs(load(shape, i)));
      store(rows.spare + j * count + i, boost);
      store(&least_boost[i], at_most(load(least_boost, i), boost));
    }
  }
  for (size_t at = 0; at < alpha.size() * count; at += count) {
    for (size_t i = 0; i < count; i += kWidth) {
      Real x = load(rows.out + at + i);
      if (boosted) {
        const Real gap = load(least_boost, i) - load(rows.spare + at + i);
        x = times_exp(x, gap / at_most(load(largest, i), splat(1)));
        store(rows.out + at + i, x);
      }
      store(&sum[i], load(sum, i) + x);
    }
  }
  for (size_t at = 0; at < alpha.size() * count; at += count) {
    for (size_t i = 0; i < count; i += kWidth) {
      store(rows.out + at + i, load(rows.out + at + i) / load(sum, i));
    }
  }
}

}  // namespace variate::VARIATE_ISA

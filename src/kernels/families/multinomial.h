#pragma once

#include "kernels/families/binomial.h"

namespace variate::VARIATE_ISA {

// Each count is a binomial share of the trials that are left. Its chance comes from the weight of
// the later columns, summed from the end: one minus the earlier ones would lose the small weights.
inline void draw_multinomial(Stream& stream, const Columns& size_and_prob, const Rows& rows) {
  const size_t count = rows.count;
  const size_t last = size_and_prob.size() - 2;
  Tile copy;
  const auto given = [&](size_t p) { return size_and_prob[p].window(rows.first, count, copy.data()); };
  std::fill_n(rows.spare + last * count, count, 0.0);
  for (size_t j = last; j > 0; --j) {
    const Parameter weight = given(j + 1);
    for (size_t i = 0; i < count; i += kWidth) {
      store(rows.spare + (j - 1) * count + i, load(rows.spare + j * count + i) + load(weight, i));
    }
  }
  double* const left = rows.out + last * count;
  const Parameter size = given(0);
  for (size_t i = 0; i < count; i += kWidth) store(left + i, load(size, i));
  for (size_t j = 0; j < last; ++j) {
    const Parameter weight = given(j + 1);
    const Parameter later = {rows.spare + j * count, weight.step};
    Tile chances;
    const Parameter rarer = derive(
        chances, count, [=](Real p, Real q) { return p + q == 0 ? Real{} : at_most(p, q) / (p + q); },
        weight, later);
    double* const out = rows.out + j * count;
    until_accepted<2>(stream, {Parameter{left, 1}, rarer}, out, count, attempt_binomial);
    for (size_t i = 0; i < count; i += kWidth) {
      const Real x = load(weight, i) > load(later, i) ? load(left + i) - load(out + i) : load(out + i);
      store(out + i, x);
      store(left + i, load(left + i) - x);
    }
  }
}

}  // namespace variate::VARIATE_ISA

#pragma once

#include "kernels/math.h"
#include "kernels/methods.h"
#include "kernels/retry.h"

namespace variate::VARIATE_ISA {

inline void attempt_gamma(Stream& stream, const Parameters<2>& parameters, double* out,
                          size_t count, Positions& rejects) {
  const Parameter d = parameters[0];
  const Parameter c = parameters[1];
  Tile ts;
  Tile us;
  from_fork(stream, normals, ts, count);
  Stream for_uniforms = fork(stream);
  Marks marks;
  generate(for_uniforms, count, [&, c, d, out](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    const Real t = load(c, i) * load(ts, i);
    const Real u = to_unit(word);
    marks.set(i, bits_not_below(GammaMethod::squeeze(load(d, i), t), u * at_most(1 + t, splat(1))));
    store(&ts[i], t);
    store(&us[i], u);
    store(out + i, GammaMethod::draw(load(d, i), t));
  });

  // The few that fail the squeeze are packed to the front, and given the full test.
  TileOf<uint32_t>& doubtful = rejects.list;
  Tile ds;
  const size_t size = marks.list(count, doubtful);
  for (size_t j = 0; j < size; ++j) {
    ts[j] = ts[doubtful[j]];
    us[j] = us[doubtful[j]];
    ds[j] = d[doubtful[j]];
  }
  std::fill(ds.data() + size, ds.data() + padded(size), 1.0);
  for (size_t j = 0; j < size; j += kWidth) {
    const Real t = load(ts, j);
    const Real log_chance = GammaMethod::log_chance(load(ds, j), t);
    store(&us[j], t > -1 ? (log1p(-load(us, j)) < log_chance ? Real{} : rejected()) : rejected());
  }
  size_t failures = 0;
  for (size_t j = 0; j < size; ++j) {
    out[doubtful[j]] += us[j];
    doubtful[failures] = doubtful[j];
    failures += std::isnan(us[j]) ? 1 : 0;
  }
  rejects.size = failures;
}

// As until_accepted(), but the attempt already knows its rejects, which saves a pass.
inline void gamma_cores(Stream& stream, const Parameters<2>& parameters, double* out,
                        size_t count) {
  Stream rounds = fork(stream);
  Positions rejects;
  attempt_gamma(rounds, parameters, out, count, rejects);
  retry(rounds, parameters, out, rejects,
        [=](Stream& own, const Parameters<2>& subset, double* again, size_t size) {
          Positions unused;
          attempt_gamma(own, subset, again, size, unused);
        });
}

// A gamma draw is core * exp(-boost / shape), where boost is exponential below shape 1 and zero
// from there on. The parts are kept apart so that ratios survive when the product underflows.
struct GammaParts {
  Tile core;
  Tile boost;  // Not set unless `boosted`.
  bool boosted;

  GammaParts(Stream& stream, Parameter shape, size_t count) : boosted(any_below(shape, count, 1)) {
    Tile ds;
    Tile cs;
    const Parameter d = derive(
        ds, count, [=](Real a) { return GammaMethod::d(a); }, shape);
    const Parameter c = derive(
        cs, count, [=](Real x) { return GammaMethod::c(x); }, d);
    gamma_cores(stream, {d, c}, core.data(), count);
    Stream for_boost = fork(stream);
    if (boosted) exponentials(for_boost, boost.data(), count);
    for (size_t i = 0; boosted && i < count; i += kWidth) {
      store(&boost[i], load(shape, i) < 1 ? load(boost, i) : Real{});
    }
  }

  VARIATE_INLINE Real boost_at(size_t i) { return boosted ? load(boost, i) : Real{}; }
};

inline void draw_gamma(Stream& stream, const Parameter* parameters, double* out, size_t count) {
  const Parameter shape = parameters[0];
  const Parameter scale = parameters[1];
  GammaParts gamma(stream, shape, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(gamma.core, i);
    const Real a = abs(load(shape, i));
    store(out + i, gamma.boosted ? (a < 1 ? x * times_exp(load(scale, i), -load(gamma.boost, i) / a)
                                          : x * load(scale, i))
                                 : x * load(scale, i));
  }
}

}  // namespace variate::VARIATE_ISA

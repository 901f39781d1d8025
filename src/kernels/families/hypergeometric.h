// The ratio of uniforms, or a search for small means. By symmetry it is enough to
// count the rarer colour, of which there are `a`, among the drawn or the undrawn balls, whichever
// are fewer: `s`. With `rest` = total - a - s, P(x) is in proportion to
// 1 / (x! (a - x)! (s - x)! (rest + x)!).
#pragma once

#include "kernels/counts.h"

namespace variate::VARIATE_ISA {

// Takes from `log_ratio` what one of the four factorials adds as its argument moves from `at_mode`
// by sign * step. The terms that are linear in the step are left to the caller.
inline void divide_by_factorial(Parameter at_mode, double sign, Tile& step, Tile& log_ratio,
                                size_t count) {
  const StirlingError stirling;
  Tile errors;
  Tile growth;
  const Parameter error = derive(
      errors, count, [&stirling](Real x) { return stirling(x); }, at_mode);
  for (size_t i = 0; i < count; i += kWidth) {
    store(&growth[i], sign * load(step, i) / (load(at_mode, i) + 1));
  }
  logs_of_one_plus(growth, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real x = load(at_mode, i) + sign * load(step, i);
    store(&log_ratio[i],
          load(log_ratio, i) - ((x + 0.5) * load(growth, i) + (stirling(x) - load(error, i))));
  }
}

inline void hypergeometric_by_rejection(Stream& stream, const Parameters<3>& urn, Parameter mean,
                                        double* out, size_t count) {
  using Method = HypergeometricMethod;
  const auto [a, s, total] = urn;
  std::array<Tile, 9> room;
  const auto hat_width = [=](Real m, Real x, Real y, Real all) {
    return Method::width(Method::variance(m, x, y, all));
  };
  const Parameter width = derive(room[0], count, hat_width, mean, a, s, total);
  const Parameter mode = derive(
      room[1], count, [=](Real x, Real y, Real all) { return Method::mode(x, y, all); }, a, s,
      total);
  const auto less = [=](Real x, Real y) { return x - y; };
  const Parameter a_left = derive(room[2], count, less, a, mode);
  const Parameter s_left = derive(room[3], count, less, s, mode);
  const Parameter others = derive(
      room[4], count, [=](Real all, Real x, Real y) { return all - x - y; }, total, a, s_left);
  const Parameter slope = derive(
      room[5], count,
      [=](Real w, Real x, Real y, Real z) { return log((x + 1) * (y + 1) / ((w + 1) * (z + 1))); },
      mode, a_left, s_left, others);

  Tile& u = room[6];
  Tile& step = room[7];
  Tile& log_ratio = room[8];
  from_fork(stream, uniforms, u, count);
  from_fork(stream, uniforms, step, count);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real proposed =
        Method::step(load(mean, i), load(mode, i), load(width, i), load(u, i), load(step, i));
    const Real possible =
        at_most(at_least(proposed, -load(mode, i)), at_most(load(a_left, i), load(s_left, i)));
    store(out + i, proposed == possible ? load(mode, i) + possible : rejected());
    store(&step[i], possible);
    store(&log_ratio[i], possible * load(slope, i));
  }
  divide_by_factorial(mode, 1, step, log_ratio, count);
  divide_by_factorial(a_left, -1, step, log_ratio, count);
  divide_by_factorial(s_left, -1, step, log_ratio, count);
  divide_by_factorial(others, 1, step, log_ratio, count);
  logs(u, count);
  for (size_t i = 0; i < count; i += kWidth) {
    store(out + i, 2 * load(u, i) <= load(log_ratio, i) ? load(out + i) : rejected());
  }
}

// P(0), from Stirling's formula for its four factorials, regrouped so that no term is large.
VARIATE_INLINE Real chance_of_none(Real a, Real s, Real total) {
  const StirlingError stirling;
  const Real rest = total - a - s;
  const Real share = 1 / (total + 1);
  return exp((rest + 0.5) * log1p(a * s * share / (rest + 1)) + s * log1p(-a * share) +
             a * log1p(-s * share) +
             ((stirling(total - a) - stirling(total)) + (stirling(total - s) - stirling(rest))));
}

inline void attempt_hypergeometric(Stream& stream, const Parameters<3>& urn, double* out,
                                   size_t count) {
  Tile means;
  const Parameter mean = derive(
      means, count, [=](Real a, Real s, Real total) { return a * s / at_least(total, splat(1)); },
      urn[0], urn[1], urn[2]);
  const auto searched = [=](Real a, Real m) { return m < kRejectionMean ? a : Real{}; };
  const auto none = [=](Tile& storage) {
    const auto chance = [=](Real a, Real s, Real total, Real m) {
      const bool is_needed = bits_not_below(m, splat(kRejectionMean)) != (1U << kWidth) - 1;
      return is_needed ? chance_of_none(searched(a, m), s, total) : Real{};
    };
    return derive(storage, count, chance, urn[0], urn[1], urn[2], mean);
  };
  const auto ratio_at = [=](size_t i) {
    const Real a = searched(load(urn[0], i), load(mean, i));
    const Real s = load(urn[1], i);
    const Real rest = load(urn[2], i) - a - s;
    return [a, s, rest](Real x) { return (a - x) * (s - x) / (rest + (x + 1)); };
  };
  const auto reject = [=](Stream& own) { hypergeometric_by_rejection(own, urn, mean, out, count); };
  attempt_counts(stream, mean, out, count, none, ratio_at, reject);
}

inline void draw_hypergeometric(Stream& stream, const Parameter* parameters, double* out,
                                size_t count) {
  const Parameter white = parameters[0];
  const Parameter black = parameters[1];
  const Parameter drawn = parameters[2];
  std::array<Tile, 3> room;
  const Parameter total = derive(
      room[0], count, [=](Real m, Real n) { return m + n; }, white, black);
  const Parameter a = derive(
      room[1], count, [=](Real m, Real n) { return at_most(m, n); }, white, black);
  const Parameter s = derive(
      room[2], count, [=](Real k, Real all) { return at_most(k, all - k); }, drawn, total);
  until_accepted<3>(stream, {a, s, total}, out, count, attempt_hypergeometric);
  for (size_t i = 0; i < count; i += kWidth) {
    const Real rarer = load(s, i) < load(drawn, i) ? load(a, i) - load(out + i) : load(out + i);
    store(out + i, load(a, i) < load(white, i) ? load(drawn, i) - rarer : rarer);
  }
}

inline CountTable tabulate_hypergeometric(const Parameter* parameters) {
  const double m = parameters[0][0];
  const double n = parameters[1][0];
  const double k = parameters[2][0];
  const double total = m + n;
  if (!(total > 1 && k <= total)) return {};
  const double mode = std::floor((m + 1) * (k + 1) / (total + 2));
  const auto ratio = [=](double x) { return (m - x) * (k - x) / ((x + 1) * (n - k + x + 1)); };
  return tabulate_counts(std::min(std::max(mode, k - n), std::min(m, k)),
                         k * (m / total) * (n / total) * (total - k) / (total - 1), ratio);
}

}  // namespace variate::VARIATE_ISA

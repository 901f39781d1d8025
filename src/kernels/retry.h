// Rejection on the vector path: the failures of each round are packed together and tried again.
#pragma once

#include "kernels/basic.h"

namespace variate::VARIATE_ISA {

template <size_t kCount>
using Parameters = std::array<Parameter, kCount>;

VARIATE_INLINE Real rejected() { return splat(kNaN); }

// Positions in a tile, ascending.
struct Positions {
  TileOf<uint32_t> list;
  size_t size;
};

// Draws the `rejects` again until none is left. attempt(stream, parameters, out, count) writes NaN
// where it rejects. It must fork the stream for each tile of random numbers that it uses, since
// `count` depends on the other draws' luck.
template <size_t kCount, typename Attempt>
void retry(Stream& rounds, const Parameters<kCount>& parameters, double* out, Positions& rejects,
           const Attempt& attempt) {
  constexpr int kMaxRounds = 200;  // Every method accepts nearly half, unless a parameter is NaN.
  TileOf<uint32_t>& pending = rejects.list;
  size_t left = rejects.size;
  while (left > 0 && pending[left - 1] >= rounds.wanted) --left;

  std::array<Tile, kCount> packed;
  Tile retried;
  for (int round = 0; round < kMaxRounds && left > 0; ++round) {
    Parameters<kCount> subset = parameters;
    for (size_t p = 0; p < kCount; ++p) {
      if (parameters[p].step == 0) continue;
      for (size_t i = 0; i < padded(left); ++i) {
        packed[p][i] = parameters[p].values[pending[std::min(i, left - 1)]];
      }
      subset[p].values = packed[p].data();
    }
    attempt(rounds, subset, retried.data(), padded(left));
    size_t still_left = 0;
    for (size_t i = 0; i < left; ++i) {
      out[pending[i]] = retried[i];
      pending[still_left] = pending[i];
      still_left += std::isnan(retried[i]) ? 1 : 0;
    }
    left = still_left;
  }
}

// A first attempt at the whole tile, and then retry().
template <size_t kCount, typename Attempt>
void until_accepted(Stream& stream, const Parameters<kCount>& parameters, double* out, size_t count,
                    const Attempt& attempt) {
  Stream rounds = fork(stream);
  attempt(rounds, parameters, out, count);
  Marks failed;
  for (size_t i = 0; i < count; i += kWidth) failed.set(i, bits_nan(load(out + i)));
  Positions rejects;
  rejects.size = failed.list(count, rejects.list);
  retry(rounds, parameters, out, rejects, attempt);
}

// Fills a tile from a fork of the stream. The fork is made even if the tile is not `needed`.
template <typename Generate>
VARIATE_INLINE void from_fork(Stream& stream, Generate generator, Tile& out, size_t count,
                              bool needed = true) {
  Stream child = fork(stream);
  if (needed) {
    generator(child, out.data(), count);
  } else {
    std::fill_n(out.data(), count, 0.0);
  }
}

}  // namespace variate::VARIATE_ISA

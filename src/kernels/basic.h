// Tiles of words, uniforms, exponentials and normals, from which every family is made.
#pragma once

#include "kernels/vector.h"

namespace variate::VARIATE_ISA {

// Word k of the state, from 1, is mix((key.low + k * kGolden) ^ key.high).
inline Stream keyed_stream(Seed key) {
  constexpr std::array<uint64_t, kLanes> kFirst = {1, 2, 3, 4, 5, 6, 7, 8};
  Stream stream;
  VARIATE_UNROLL
  for (size_t i = 0; i < stream.lanes.size(); i += kWidth) {
    Word word = (key.low + (load(kFirst.data()) + i) * kGolden) ^ key.high;
    mix_in_place(word);
    store(&stream.lanes[i], word);
  }
  key.low += stream.lanes.size() * kGolden;
  for (uint64_t& word : stream.spare) word = mix((key.low += kGolden) ^ key.high);
  return stream;
}

// Calls use(i, words) with the words for positions i, ..., i + kWidth - 1.
template <typename Use>
VARIATE_INLINE void generate(Stream& stream, size_t count, const Use& use) {
  constexpr size_t kAtOnce =
      kWidth == 2 || kWidth == 4 ? 2 : 1;  // As many generators as fit in registers.
  const Upcoming upcoming = stream.upcoming;
  for (size_t lane = 0; lane < kLanes; lane += kAtOnce * kWidth) {
    std::array<std::array<Word, 4>, kAtOnce> states;
    const auto place = [&](size_t s) VARIATE_INLINE_LAMBDA {
      return &stream.lanes[s % 4 * kLanes + lane + s / 4 * kWidth];
    };
    VARIATE_UNROLL
    for (size_t s = 0; s < 4 * kAtOnce; ++s) states[s / 4][s % 4] = load(place(s));
    for (size_t i = lane; i < count; i += kLanes) {
      __builtin_prefetch(upcoming.bytes + i * upcoming.step);
      VARIATE_UNROLL
      for (size_t g = 0; g < kAtOnce; ++g) {
        Word word;
        xoshiro_step(states[g], word);
        use(i + g * kWidth, word);
      }
    }
    VARIATE_UNROLL
    for (size_t s = 0; s < 4 * kAtOnce; ++s) store(place(s), states[s / 4][s % 4]);
  }
}

inline void words(Stream& stream, uint64_t* out, size_t count) {
  generate(stream, count,
           [out](size_t i, Word word) VARIATE_INLINE_LAMBDA { store(out + i, word); });
}

// A new stream for work whose appetite depends on the parameters. The parent moves a fixed
// distance, so later parameters can never change earlier draws.
inline Stream fork(Stream& parent) {
  Stream child;
  words(parent, child.lanes.data(), child.lanes.size());
  std::array<uint64_t, 4> spare = parent.spare;  // A local copy stays in registers.
  VARIATE_UNROLL
  for (uint64_t& word : child.spare) xoshiro_step(spare, word);
  parent.spare = spare;
  child.upcoming = parent.upcoming;
  child.wanted = parent.wanted;
  return child;
}

// unit_interval() for a vector: puts the bits in [1, 2) and shifts down.
VARIATE_INLINE Real to_unit(Word word) {
  return as_real((word >> 12) | 0x3ff0000000000000) - (1 - 0x1p-53);
}

inline void uniforms(Stream& stream, double* out, size_t count) {
  generate(stream, count,
           [out](size_t i, Word word) VARIATE_INLINE_LAMBDA { store(out + i, to_unit(word)); });
}

// Writes transform(i, x) for the vector of draws x at positions i, i + 1, ...
template <bool kSigned, typename Transform>
void ziggurat_draws(const Ziggurat& ziggurat, Stream& stream, double* out, size_t count,
                    const Transform transform) {
  const auto with_sign = [=](Real x, Word word) VARIATE_INLINE_LAMBDA {
    const Word sign = (word << (63 - Ziggurat::kSignBit)) & (uint64_t{1} << 63);
    return kSigned ? as_real(as_word(x) | sign) : x;
  };
  TileOf<uint64_t> bits;
  Marks outside;
  const double* widths = ziggurat.widths();
  generate(stream, count, [=, &bits, &outside](size_t i, Word word) VARIATE_INLINE_LAMBDA {
    store(&bits[i], word);
    Real outer;
    Real inner;
    load_layers(widths, &bits[i], outer, inner);
    const Real x = to_unit(word) * outer;
    outside.set(i, bits_not_below(x, inner));
    store(out + i, transform(i, with_sign(x, word)));
  });
  outside.for_each(count, [&](size_t i) {
    const Real x = with_sign(splat(ziggurat.finish(bits[i], stream)), Word{} + bits[i]);
    out[i] = transform(i - i % kWidth, x)[i % kWidth];
  });
}

struct Unchanged {
  VARIATE_INLINE Real operator()(size_t /*i*/, Real x) const { return x; }
};

inline void exponentials(Stream& stream, double* out, size_t count) {
  ziggurat_draws<false>(Ziggurat::exponential(), stream, out, count, Unchanged{});
}

inline void signed_exponentials(Stream& stream, double* out, size_t count) {
  ziggurat_draws<true>(Ziggurat::exponential(), stream, out, count, Unchanged{});
}

inline void normals(Stream& stream, double* out, size_t count) {
  ziggurat_draws<true>(Ziggurat::half_normal(), stream, out, count, Unchanged{});
}

}  // namespace variate::VARIATE_ISA

// The uniform source: eight logical lanes of xoshiro256++ (Blackman and Vigna 2021), whatever the
// vector width, and a ninth for the rare draws that need extra words.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace variate {

using std::size_t;
using std::uint32_t;
using std::uint64_t;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "variate needs a little-endian CPU");

constexpr size_t kLanes = 8;
constexpr size_t kTile = 512;     // Draws per kernel call: the working arrays stay in L1 cache.
constexpr size_t kBlock = 16384;  // Draws per independently keyed stream.
constexpr size_t kCacheLine = 64;
constexpr uint64_t kGolden = 0x9e3779b97f4a7c15;

constexpr size_t padded(size_t count) { return (count + kLanes - 1) / kLanes * kLanes; }

// The SplitMix64 finaliser, a bijection, for a word or a vector of words. Vectors go through
// references here, because their calling convention depends on the instruction set.
template <typename Bits>
__attribute__((always_inline)) inline void mix_in_place(Bits& z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  z ^= z >> 31;
}

inline uint64_t mix(uint64_t z) {
  mix_in_place(z);
  return z;
}

// The top 52 bits, centred in their cell: never 0 or 1.
constexpr double unit_interval(uint64_t word) {
  return (static_cast<double>(word >> 12) + 0.5) * 0x1p-52;
}

struct Seed {
  uint64_t low;
  uint64_t high;

  // Feistel rounds, so that two indices never share a child. Child 0 undoes two of the three rounds
  // before it, so it is only for a seed that is then drawn from, and not divided again.
  Seed child(uint64_t index) const {
    const uint64_t first = low ^ mix(high + (index + 1) * kGolden);
    const uint64_t second = high ^ mix(first);
    return {first ^ mix(second + kGolden), second};
  }
};

// One step, for a word or a vector of words.
template <typename Bits>
__attribute__((always_inline)) inline void xoshiro_step(std::array<Bits, 4>& s, Bits& result) {
  const Bits sum = s[0] + s[3];
  result = ((sum << 23) | (sum >> 41)) + s[0];
  const Bits shifted = s[1] << 17;
  s[2] ^= s[0];
  s[3] ^= s[1];
  s[1] ^= s[2];
  s[0] ^= s[3];
  s[2] ^= shifted;
  s[3] = (s[3] << 45) | (s[3] >> 19);
}

// The memory of the next tile. Kernels write in bursts, which the CPU's own prefetcher misses, so
// they fetch a line of it with each step of the generator. Fetching it all at once stalls them.
struct Upcoming {
  const char* bytes = "";
  size_t step = 0;  // The bytes in a draw, or 0 if there is nothing to fetch.
};

struct Stream {
  std::array<uint64_t, 4 * kLanes> lanes;  // Word w of lane l is at w * kLanes + l.
  std::array<uint64_t, 4> spare;
  size_t wanted = kTile;  // The tile's later draws will be dropped, so a kernel may leave them NaN.
  Upcoming upcoming;

  uint64_t spare_word() {
    uint64_t word = 0;
    xoshiro_step(spare, word);
    return word;
  }

  double spare_uniform() { return unit_interval(spare_word()); }
};

}  // namespace variate

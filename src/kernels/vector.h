// Vector helpers. Each isa_*.cpp defines Real, Word, kWidth and a few primitives, and then
// compiles this and every other kernel header into its own namespace.
#pragma once

namespace variate::VARIATE_ISA {

using Integer = int __attribute__((vector_size(4 * kWidth)));

template <typename Value>
struct alignas(kCacheLine) TileOf {
  std::array<Value, kTile> values;

  Value* data() { return values.data(); }
  Value& operator[](size_t i) { return values[i]; }
};
using Tile = TileOf<double>;

VARIATE_INLINE Real load(const double* source) {
  Real result;
  std::memcpy(&result, source, sizeof result);
  return result;
}

VARIATE_INLINE Word load(const uint64_t* source) {
  Word result;
  std::memcpy(&result, source, sizeof result);
  return result;
}

VARIATE_INLINE Real load(Parameter source, size_t i) {
  return load(source.values + i * source.step);
}
VARIATE_INLINE Real load(Tile& source, size_t i) { return load(source.data() + i); }
VARIATE_INLINE void store(double* out, Real x) { std::memcpy(out, &x, sizeof x); }
VARIATE_INLINE void store(uint64_t* out, Word x) { std::memcpy(out, &x, sizeof x); }

// Plain loads beat the gather instructions. `indices` is a Word, or points to kWidth of them.
template <typename Vector, typename Value, typename Indices>
VARIATE_INLINE Vector gather(const Value* table, Indices indices) {
  Vector result{};
  VARIATE_UNROLL
  for (size_t lane = 0; lane < kWidth; ++lane) result[lane] = table[indices[lane]];
  return result;
}

VARIATE_INLINE Word as_word(Real x) { return reinterpret_cast<Word>(x); }
VARIATE_INLINE Real as_real(Word x) { return reinterpret_cast<Real>(x); }
VARIATE_INLINE Real splat(double x) { return x - Real{}; }

// These give x where it is NaN.
VARIATE_INLINE Real at_most(Real x, Real limit) { return limit < x ? limit : x; }
VARIATE_INLINE Real at_least(Real x, Real limit) { return limit > x ? limit : x; }
VARIATE_INLINE Real abs(Real x) { return as_real(as_word(x) & (~uint64_t{0} >> 1)); }

VARIATE_INLINE unsigned bits_nan(Real x) { return bits_either_nan(x, x); }

// A parameter computed from others: once if they are constant, otherwise for each draw.
// Write the formula as [=]: for a lambda with no captures, GCC adds a function that it compiles
// for the wrong instruction set.
template <typename Formula, typename... Sources>
VARIATE_INLINE Parameter derive(Tile& storage, size_t count, const Formula& formula,
                                Sources... sources) {
  const size_t step = (sources.step | ...);
  for (size_t i = 0; i < (step == 0 ? kLanes : count); i += kWidth) {
    store(storage.data() + i, formula(load(sources, i)...));
  }
  return {storage.data(), step};
}

VARIATE_INLINE Parameter varying(Tile& tile) { return {tile.data(), 1}; }

VARIATE_INLINE bool any_not_below(Parameter source, size_t count, double limit) {
  unsigned bits = 0;
  for (size_t i = 0; i <= (count - 1) * source.step; i += kWidth) {
    bits |= bits_not_below(load(source, i), splat(limit));
  }
  return bits != 0;
}

VARIATE_INLINE bool any_below(Parameter source, size_t count, double limit) {
  unsigned bits = (1U << kWidth) - 1;
  for (size_t i = 0; i <= (count - 1) * source.step; i += kWidth) {
    bits &= bits_not_below(load(source, i), splat(limit));
  }
  return bits != (1U << kWidth) - 1;
}

// The few positions in a tile that need more work, noted without a branch in the vector loop.
class Marks {
 public:
  VARIATE_INLINE void set(size_t i, unsigned bits) {
    bytes_[i / kWidth] = static_cast<uint8_t>(bits);
  }

  template <typename Visit>
  VARIATE_INLINE void for_each(size_t count, const Visit& visit) {
    std::memset(&bytes_[count / kWidth], 0, 8);
    for (size_t byte = 0; byte < count / kWidth; byte += 8) {
      uint64_t bits = 0;
      std::memcpy(&bits, &bytes_[byte], 8);
      for (; bits != 0; bits &= bits - 1) {
        const size_t bit = __builtin_ctzll(bits);
        visit((byte + bit / 8) * kWidth + bit % 8);
      }
    }
  }

  // Writes the marked positions in order, and returns how many there are.
  VARIATE_INLINE size_t list(size_t count, TileOf<uint32_t>& positions) {
    size_t size = 0;
    for_each(count, [&](size_t i) { positions[size++] = static_cast<uint32_t>(i); });
    return size;
  }

 private:
  std::array<uint8_t, kTile / kWidth + 8> bytes_;
};

}  // namespace variate::VARIATE_ISA

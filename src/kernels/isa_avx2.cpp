// The kernels, four draws at a time.
#include "kernels/prelude.h"

#ifdef __x86_64__
#include <immintrin.h>

#include "kernels/mingw_stack.h"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif

#define VARIATE_ISA avx2

namespace variate::avx2 {

constexpr std::string_view kName = "avx2";
constexpr size_t kWidth = 4;
using Real = double __attribute__((vector_size(32)));
using Word = uint64_t __attribute__((vector_size(32)));

VARIATE_INLINE Real sqrt(Real x) { return _mm256_sqrt_pd(x); }
VARIATE_INLINE Real floor(Real x) { return _mm256_floor_pd(x); }

VARIATE_INLINE unsigned bits_not_below(Real a, Real b) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_NLT_UQ));
}

VARIATE_INLINE unsigned bits_either_nan(Real a, Real b) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_UNORD_Q));
}

VARIATE_INLINE Word multiply_low(Word a, Word b) {
  return reinterpret_cast<Word>(
      _mm256_mul_epu32(reinterpret_cast<__m256i>(a), reinterpret_cast<__m256i>(b)));
}

// Two adjacent doubles from each of four places. Loads and shuffles beat gather instructions.
VARIATE_INLINE void load_pairs(const double* a, const double* b, const double* c, const double* d,
                               Real& firsts, Real& seconds) {
  const Real even = _mm256_loadu2_m128d(c, a);
  const Real odd = _mm256_loadu2_m128d(d, b);
  firsts = _mm256_unpacklo_pd(even, odd);
  seconds = _mm256_unpackhi_pd(even, odd);
}

VARIATE_INLINE void load_layers(const double* widths, const uint64_t* words, Real& outer,
                                Real& inner) {
  constexpr size_t kLayers = Ziggurat::kLayers;
  load_pairs(widths + words[0] % kLayers, widths + words[1] % kLayers, widths + words[2] % kLayers,
             widths + words[3] % kLayers, outer, inner);
}

VARIATE_INLINE void load_rows(const double* rows, const int* indices,
                              std::array<Real, kRowSize>& columns) {
  VARIATE_UNROLL
  for (size_t c = 0; c < kRowSize; c += 2) {
    load_pairs(rows + kRowSize * indices[0] + c, rows + kRowSize * indices[1] + c,
               rows + kRowSize * indices[2] + c, rows + kRowSize * indices[3] + c, columns[c],
               columns[c + 1]);
  }
}

}  // namespace variate::avx2

#include "kernels/registry.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif

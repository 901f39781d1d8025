// The kernels, eight draws at a time.
#include "kernels/prelude.h"

#ifdef __x86_64__
#include <immintrin.h>

#include "kernels/mingw_stack.h"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq")
#endif

#define VARIATE_ISA avx512

namespace variate::avx512 {

constexpr std::string_view kName = "avx512";
constexpr size_t kWidth = 8;
using Real = double __attribute__((vector_size(64)));
using Word = uint64_t __attribute__((vector_size(64)));

// The masked forms with every lane on: GCC 12 warns about its own unmasked ones.
constexpr __mmask8 kAll = 0xff;

VARIATE_INLINE Real sqrt(Real x) { return _mm512_maskz_sqrt_pd(kAll, x); }
VARIATE_INLINE Real floor(Real x) { return _mm512_floor_pd(x); }

VARIATE_INLINE unsigned bits_not_below(Real a, Real b) {
  return _mm512_cmp_pd_mask(a, b, _CMP_NLT_UQ);
}

VARIATE_INLINE unsigned bits_either_nan(Real a, Real b) {
  return _mm512_cmp_pd_mask(a, b, _CMP_UNORD_Q);
}

VARIATE_INLINE Word multiply_low(Word a, Word b) {
  return reinterpret_cast<Word>(
      _mm512_maskz_mul_epu32(kAll, reinterpret_cast<__m512i>(a), reinterpret_cast<__m512i>(b)));
}

VARIATE_INLINE Real join(__m256d low, __m256d high) {
  return _mm512_maskz_insertf64x4(kAll, _mm512_castpd256_pd512(low), high, 1);
}

VARIATE_INLINE void load_layers(const double* widths, const uint64_t* words, Real& outer,
                                Real& inner) {
  std::array<const double*, kWidth> at;
  VARIATE_UNROLL
  for (size_t i = 0; i < kWidth; ++i) at[i] = widths + words[i] % Ziggurat::kLayers;
  const Real even = join(_mm256_loadu2_m128d(at[2], at[0]), _mm256_loadu2_m128d(at[6], at[4]));
  const Real odd = join(_mm256_loadu2_m128d(at[3], at[1]), _mm256_loadu2_m128d(at[7], at[5]));
  outer = _mm512_maskz_unpacklo_pd(kAll, even, odd);
  inner = _mm512_maskz_unpackhi_pd(kAll, even, odd);
}

// An 8-by-8 transpose, half a row at a time. Loads and shuffles beat gather instructions.
VARIATE_INLINE void load_rows(const double* rows, const int* indices,
                              std::array<Real, kRowSize>& columns) {
  const __m512i low_pairs = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
  const __m512i high_pairs = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
  std::array<const double*, kWidth> at;
  VARIATE_UNROLL
  for (size_t i = 0; i < kWidth; ++i) at[i] = rows + kRowSize * indices[i];
  VARIATE_UNROLL
  for (size_t half = 0; half < kRowSize; half += 4) {
    std::array<Real, 4> both;
    VARIATE_UNROLL
    for (size_t i = 0; i < 4; ++i) {
      both[i] = join(_mm256_loadu_pd(at[i] + half), _mm256_loadu_pd(at[i + 4] + half));
    }
    const Real even01 = _mm512_maskz_unpacklo_pd(kAll, both[0], both[1]);
    const Real odd01 = _mm512_maskz_unpackhi_pd(kAll, both[0], both[1]);
    const Real even23 = _mm512_maskz_unpacklo_pd(kAll, both[2], both[3]);
    const Real odd23 = _mm512_maskz_unpackhi_pd(kAll, both[2], both[3]);
    columns[half] = _mm512_permutex2var_pd(even01, low_pairs, even23);
    columns[half + 1] = _mm512_permutex2var_pd(odd01, low_pairs, odd23);
    columns[half + 2] = _mm512_permutex2var_pd(even01, high_pairs, even23);
    columns[half + 3] = _mm512_permutex2var_pd(odd01, high_pairs, odd23);
  }
}

}  // namespace variate::avx512

#include "kernels/registry.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif

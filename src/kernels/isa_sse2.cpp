// The kernels, two draws at a time, for any x86-64 CPU.
#include "kernels/prelude.h"

#ifdef __x86_64__
#include <emmintrin.h>

#define VARIATE_ISA sse2

namespace variate::sse2 {

constexpr std::string_view kName = "sse2";
constexpr size_t kWidth = 2;
using Real = double __attribute__((vector_size(16)));
using Word = uint64_t __attribute__((vector_size(16)));

VARIATE_INLINE Real sqrt(Real x) { return _mm_sqrt_pd(x); }

// SSE2 cannot round. Adding 2^52 does, and a number beyond that is whole already.
VARIATE_INLINE Real floor(Real x) {
  const Real sign = _mm_and_pd(x, _mm_set1_pd(-0.0));
  const Real limit = _mm_set1_pd(0x1p52);
  const Real shift = _mm_or_pd(sign, _mm_and_pd(_mm_cmplt_pd(_mm_xor_pd(x, sign), limit), limit));
  const Real nearest = (x + shift) - shift;
  return _mm_or_pd(sign, nearest - _mm_and_pd(_mm_cmpgt_pd(nearest, x), _mm_set1_pd(1)));
}

VARIATE_INLINE unsigned bits_not_below(Real a, Real b) {
  return _mm_movemask_pd(_mm_cmpnlt_pd(a, b));
}

VARIATE_INLINE unsigned bits_either_nan(Real a, Real b) {
  return _mm_movemask_pd(_mm_cmpunord_pd(a, b));
}

VARIATE_INLINE Word multiply_low(Word a, Word b) {
  return reinterpret_cast<Word>(
      _mm_mul_epu32(reinterpret_cast<__m128i>(a), reinterpret_cast<__m128i>(b)));
}

}  // namespace variate::sse2

#include "kernels/two_lanes.h"
// The primitives come first.
#include "kernels/registry.h"
#endif

// The kernels, two draws at a time, for any 64-bit ARM CPU.
#include "kernels/prelude.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define VARIATE_ISA neon

namespace variate::neon {

constexpr std::string_view kName = "neon";
constexpr size_t kWidth = 2;
using Real = double __attribute__((vector_size(16)));
using Word = uint64_t __attribute__((vector_size(16)));

VARIATE_INLINE Real sqrt(Real x) { return vsqrtq_f64(x); }
VARIATE_INLINE Real floor(Real x) { return vrndmq_f64(x); }

// A bit for each lane in which a comparison is false.
VARIATE_INLINE unsigned bits_false(uint64x2_t holds) {
  return static_cast<unsigned>(vaddvq_u64(vbicq_u64(uint64x2_t{1, 2}, holds)));
}

VARIATE_INLINE unsigned bits_not_below(Real a, Real b) { return bits_false(vcltq_f64(a, b)); }

VARIATE_INLINE unsigned bits_either_nan(Real a, Real b) {
  return bits_false(vandq_u64(vceqq_f64(a, a), vceqq_f64(b, b)));
}

VARIATE_INLINE Word multiply_low(Word a, Word b) { return vmull_u32(vmovn_u64(a), vmovn_u64(b)); }

}  // namespace variate::neon

#include "kernels/two_lanes.h"
// The primitives come first.
#include "kernels/registry.h"
#endif

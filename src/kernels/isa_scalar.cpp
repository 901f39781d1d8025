// The kernels, one draw at a time, for any CPU.
#include "kernels/prelude.h"

#define VARIATE_ISA scalar

namespace variate::scalar {

constexpr std::string_view kName = "scalar";
constexpr size_t kWidth = 1;
using Real = double __attribute__((vector_size(8)));
using Word = uint64_t __attribute__((vector_size(8)));

VARIATE_INLINE Real sqrt(Real x) { return Real{std::sqrt(x[0])}; }
VARIATE_INLINE Real floor(Real x) { return Real{std::floor(x[0])}; }
VARIATE_INLINE unsigned bits_not_below(Real a, Real b) { return a[0] < b[0] ? 0 : 1; }
VARIATE_INLINE unsigned bits_either_nan(Real a, Real b) {
  return std::isunordered(a[0], b[0]) ? 1 : 0;
}

// The products of the low halves.
VARIATE_INLINE Word multiply_low(Word a, Word b) { return (a & 0xffffffff) * (b & 0xffffffff); }

VARIATE_INLINE void load_layers(const double* widths, const uint64_t* words, Real& outer,
                                Real& inner) {
  outer = Real{widths[words[0] % Ziggurat::kLayers]};
  inner = Real{widths[words[0] % Ziggurat::kLayers + 1]};
}

VARIATE_INLINE void load_rows(const double* rows, const int* indices,
                              std::array<Real, kRowSize>& columns) {
  VARIATE_UNROLL
  for (size_t c = 0; c < kRowSize; ++c) columns[c] = Real{rows[kRowSize * indices[0] + c]};
}

}  // namespace variate::scalar

#include "kernels/registry.h"

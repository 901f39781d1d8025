// The loads from tables, which are the same for every instruction set with two lanes.
#pragma once

namespace variate::VARIATE_ISA {

// Two adjacent doubles from each of two places.
VARIATE_INLINE void load_pairs(const double* a, const double* b, Real& firsts, Real& seconds) {
  firsts = Real{a[0], b[0]};
  seconds = Real{a[1], b[1]};
}

VARIATE_INLINE void load_layers(const double* widths, const uint64_t* words, Real& outer,
                                Real& inner) {
  constexpr size_t kLayers = Ziggurat::kLayers;
  load_pairs(widths + words[0] % kLayers, widths + words[1] % kLayers, outer, inner);
}

VARIATE_INLINE void load_rows(const double* rows, const int* indices,
                              std::array<Real, kRowSize>& columns) {
  VARIATE_UNROLL
  for (size_t c = 0; c < kRowSize; c += 2) {
    load_pairs(rows + kRowSize * indices[0] + c, rows + kRowSize * indices[1] + c, columns[c],
               columns[c + 1]);
  }
}

}  // namespace variate::VARIATE_ISA

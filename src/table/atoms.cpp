#include "table/atoms.h"

#include <algorithm>
#include <cmath>

namespace variate {

void restore_whole_atoms(std::vector<Piece>& pieces) {
  for (Piece& piece : pieces) {
    const double x = piece.row[0];
    const double whole = std::round(x) + 0.0;
    const bool fuzzed = std::abs(whole - x - kCountFuzz) <= kFuzzRounding * ulp(whole) &&
                        ulp(whole) < kCountFuzz / (2 * kFuzzRounding);
    const bool late =
        x > whole && x <= std::max(next_up(whole), whole + kMinNormal) && ulp(whole) < kCountFuzz;
    if (x == piece.row.back() && (fuzzed || late)) piece = Piece::atom(whole, piece.mass);
  }
}

}  // namespace variate

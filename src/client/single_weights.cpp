#include "core/strict_float.h"

#include <algorithm>

#include "client/rules.h"
#include "client/single.h"
#include "engine/draw.h"

namespace variate {
namespace {

// Gives the largest.
double check_weights(const char* family, const char* name, const double* weights, size_t size) {
  constexpr size_t kMaxSize = size_t{1} << 52;  // More is a negative number in disguise.
  if (weights == nullptr || size > kMaxSize) size = 0;
  const Argument argument = {name, kNonNegative};
  double largest = 0;
  for (size_t i = 0; i < size; ++i) {
    check(family, argument, weights[i]);
    largest = std::max(largest, weights[i]);
  }
  if (largest == 0) refuse(family, name, "positive for at least one element", 0);
  return largest;
}

}  // namespace

size_t draw_category(Generator& generator, const double* weights, size_t size) {
  // A power of two that keeps the sum from overflowing, and tiny weights from losing digits.
  const double unit = check_weights("categorical", "weights", weights, size) > 1 ? 0x1p-64 : 0x1p64;
  double total = 0;
  for (size_t i = 0; i < size; ++i) total += weights[i] * unit;
  // A uniform is below 1 by enough that this stays below the total.
  const double level = generator.uniform() * total;
  size_t index = 0;
  double sum = 0;
  for (size_t i = 0; i + 1 < size; ++i) index += (sum += weights[i] * unit) <= level ? 1 : 0;
  return index;
}

void draw_shares(Generator& generator, const double* alpha, size_t size, double* out) {
  check_weights("dirichlet", "alpha", alpha, size);
  if (out == nullptr) throw Error("argument", "In dirichlet(), `out` must not be null.");
  if (!std::all_of(alpha, alpha + size, is_usual)) {
    RowFamilyPlan plan = {generator.kernels().draw_dirichlet, Columns(size), size};
    for (size_t j = 0; j < size; ++j) plan.parameters[j] = {alpha + j, 1};
    return draw(generator.job(1), plan, out);
  }
  double sum = 0;
  for (size_t j = 0; j < size; ++j) sum += out[j] = one_gamma(generator, alpha[j]);
  for (size_t j = 0; j < size; ++j) out[j] /= sum;
}

}  // namespace variate

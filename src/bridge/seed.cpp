// Seeds from R's generator, and seeds as raw vectors.
#include <Rversion.h>

#include <cstring>

#include "bridge/bridge.h"

namespace variate {
namespace {

// Stores the state of R's generator, from which `taken` uniforms have just been drawn. Older
// versions of R allocate a new .Random.seed each time, which costs more than a short call's draws.
// The Mersenne Twister has seldom changed anything but its position (see ?RNG), so that is written
// in place if nothing else holds the vector, as newer versions do with the whole of it.
void store_generator([[maybe_unused]] int taken) {
#if R_VERSION < R_Version(4, 5, 0)
  constexpr int kTwister = 3;
  constexpr int kWords = 624;
  SEXP stored = Rf_findVarInFrame(R_GlobalEnv, R_SeedsSymbol);
  if (TYPEOF(stored) == INTSXP && size_of(stored) == 2 + kWords && !MAYBE_SHARED(stored) &&
      R_BindingIsActive(R_SeedsSymbol, R_GlobalEnv) == FALSE) {
    int* const state = INTEGER(stored);
    const int position = state[1];
    // R replaces a state that is all zeros.
    if (state[0] % 100 == kTwister && position > 0 && position <= kWords - taken && state[3] != 0) {
      state[1] += taken;
      return;
    }
  }
#endif
  PutRNGstate();
}

}  // namespace

Seed fresh_seed() {
  const auto word = [] {
    const uint64_t high = static_cast<uint64_t>(unif_rand() * 0x1p32);
    return (high << 32) ^ static_cast<uint64_t>(unif_rand() * 0x1p32);
  };
  GetRNGstate();
  const Seed seed = {word(), word()};
  store_generator(kUniformsInSeed);
  return seed;
}

Seed read_seed(SEXP seed) {
  Seed result = {};
  if (TYPEOF(seed) != RAWSXP || size_of(seed) != sizeof result) fail_damaged_plan();
  std::memcpy(&result, RAW(seed), sizeof result);
  return result;
}

SEXP wrap_seed(Seed seed) {
  SEXP bytes = Rf_allocVector(RAWSXP, sizeof seed);
  std::memcpy(RAW(bytes), &seed, sizeof seed);
  return bytes;
}

}  // namespace variate

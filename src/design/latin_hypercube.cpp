// Each coordinate visits every one of `total` equal strata once, in an order of its own.
#include "core/strict_float.h"

#include "core/numeric.h"
#include "design/design.h"

namespace variate {
namespace {

// A keyed permutation of 0, ..., size - 1 that needs no table: a Feistel network on a square that
// just holds them, applied again to a value that lands outside (Black and Rogaway 2002).
class Shuffle {
 public:
  Shuffle(Seed key, uint64_t size)
      : size_(size),
        side_(std::max(kLeastSide, static_cast<uint64_t>(std::sqrt(size)) + 1)),
        turn_(word_at(key, keys_.size()) % size) {
    for (size_t round = 0; round < keys_.size(); ++round) keys_[round] = word_at(key, round);
  }

  uint64_t operator()(uint64_t index) const {
    uint64_t row = index / side_;
    uint64_t column = index % side_;
    do {
      for (size_t round = 0; round < keys_.size(); round += 2) {
        row = wrapped(row + offset(keys_[round], column), side_);
        column = wrapped(column + offset(keys_[round + 1], row), side_);
      }
      index = row * side_ + column;
    } while (index >= size_);
    return wrapped(index + turn_, size_);
  }

 private:
  // On a smaller square the network favours some orders.
  static constexpr uint64_t kLeastSide = 16;

  static uint64_t wrapped(uint64_t x, uint64_t limit) { return std::min(x, x - limit); }
  uint64_t offset(uint64_t key, uint64_t x) const { return (mix(key + x) >> 32) * side_ >> 32; }

  std::array<uint64_t, 6> keys_{};
  uint64_t size_;
  uint64_t side_;
  uint64_t turn_;  // Makes each value uniform, however good the network is.
};

}  // namespace

void fill_latin_hypercube(const DesignRun& run, Seed seed, size_t replicates, double* out) {
  constexpr double kBelowOne = 1 - 0x1p-53;
  const double strata = static_cast<double>(run.total);
  for (size_t replicate = 0; replicate < replicates; ++replicate) {
    const Seed key = seed.child(replicate);
    const Shuffle shuffle(key.child(0), run.total);
    for (uint64_t i = run.first; i < run.first + run.count; ++i) {
      const double place = static_cast<double>(shuffle(i)) + unit_interval(word_at(key, i));
      *out++ = std::min(place / strata, kBelowOne);
    }
  }
}

}  // namespace variate

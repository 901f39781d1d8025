// Equal chances without replacement: the first steps of a Fisher-Yates shuffle. Step i swaps place
// i with a later one. The places are an array, or a table of those that have moved when few will.
#include <cstdint>

#include "engine/distinct.h"
#include "engine/memory.h"

namespace variate {
namespace {

using Generator = std::array<uint64_t, 4>;

// An exactly uniform whole number below `range`.
__attribute__((always_inline)) inline uint64_t uniform_below(Generator& state, uint64_t range) {
  while (true) {
    uint64_t word = 0;
    xoshiro_step(state, word);
    if (range > UINT32_MAX) {
      word >>= __builtin_clzll(range);
      if (word < range) return word;
    } else {
      // Lemire (2019): a product, whose low half shows the few words that would bias it.
      const uint64_t product = (word >> 32) * range;
      const uint64_t low = product & UINT32_MAX;
      if (low >= range || low >= (uint64_t{1} << 32) % range) return product >> 32;
    }
  }
}

// Calls swap(i, j) for each step. The j of a few steps are chosen together and shown to expect(j),
// so that their places can be on their way from memory.
template <typename Expect, typename Swap>
void shuffle(const Job& job, size_t size, const Expect& expect, const Swap& swap) {
  constexpr size_t kTogether = 64;
  Generator saved = job.stream(0).spare;
  const auto take_steps = [&, size, steps = job.size](size_t group) {
    const size_t first = group * kTogether;
    const size_t count = std::min(kTogether, steps - first);
    std::array<size_t, kTogether> chosen;
    Generator state = saved;  // A local copy stays in registers.
    for (size_t i = 0; i < count; ++i) {
      chosen[i] = first + i + uniform_below(state, size - first - i);
      expect(chosen[i]);
    }
    saved = state;
    for (size_t i = 0; i < count; ++i) swap(first + i, chosen[i]);
  };
  monitored_loop((job.size + kTogether - 1) / kTogether, job.monitor, take_steps, size_t{1} << 14);
}

template <typename Position>
void shuffle_array(const Job& job, size_t size, Position* places) {
  monitored_loop(size, job.monitor,
                 [places](size_t i) { places[i] = static_cast<Position>(i + 1); });
  shuffle(
      job, size, [places](size_t j) { __builtin_prefetch(places + j); },
      [places](size_t i, size_t j) { std::swap(places[i], places[j]); });
}

// Open addressing, never more than half full. Places count from 1, so that 0 marks a free slot.
class MovedPlaces {
 public:
  MovedPlaces(size_t most, const Monitor& monitor)
      : bits_(65 - __builtin_clzll(most)), slots_(size_t{1} << bits_) {
    monitored_loop(size_t{1} << bits_, monitor, [this](size_t i) { slots_[i].place = 0; });
  }

  void expect(uint64_t place) const { __builtin_prefetch(&slots_[home(place)]); }

  uint64_t at(uint64_t place) const {
    const Slot& slot = find(place);
    return slot.place == 0 ? place : slot.holds;
  }

  void put(uint64_t place, uint64_t holds) { find(place) = {place, holds}; }

 private:
  struct Slot {
    uint64_t place;
    uint64_t holds;
  };

  size_t home(uint64_t place) const { return (place * kGolden) >> (64 - bits_); }

  Slot& find(uint64_t place) const {
    size_t i = home(place);
    while (slots_[i].place != 0 && slots_[i].place != place) i = (i + 1) % (size_t{1} << bits_);
    return slots_[i];
  }

  int bits_;
  Scratch<Slot> slots_;
};

}  // namespace

template <typename Position>
void draw_distinct(const Job& job, size_t size, Position* out) {
  constexpr size_t kPlacesPerDraw = 16;  // With more, the table is smaller than the array.
  if (job.size == size) return shuffle_array(job, size, out);
  if (size <= kPlacesPerDraw * job.size) {
    const Scratch<Position> places(size);
    shuffle_array(job, size, places.data());
    return monitored_loop(job.size, job.monitor, [&](size_t i) { out[i] = places[i]; });
  }
  MovedPlaces moved(job.size, job.monitor);
  shuffle(
      job, size, [&](size_t j) { moved.expect(j + 1); },
      [&](size_t i, size_t j) {
        out[i] = static_cast<Position>(moved.at(j + 1));
        moved.put(j + 1, moved.at(i + 1));
      });
}

template void draw_distinct(const Job&, size_t, int*);
template void draw_distinct(const Job&, size_t, double*);

}  // namespace variate

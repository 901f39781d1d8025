// Draws that a generator has made ahead of time from samplers. They are kept with the generator,
// so that threads can share a sampler without a lock.
#pragma once

#include <algorithm>
#include <iterator>
#include <memory>
#include <unordered_map>

#include "core/numeric.h"

namespace variate {

struct Reserve {
  std::weak_ptr<const char> owner;
  Doubles values;  // By columns.
  size_t rows = 0;
  size_t used = 0;
  size_t made = 0;  // In all batches so far.
};

class Reserves {
 public:
  // `token` lives as long as its sampler. It comes from make_shared(), so its address cannot be
  // used again while a reserve points to it.
  Reserve& of(const std::shared_ptr<const char>& token) {
    if (token.get() == last_token_) return *last_;
    last_token_ = nullptr;
    if (all_.size() > 2 * alive_) drop_expired();
    const auto [entry, is_new] = all_.try_emplace(token.get());
    if (is_new) entry->second.owner = token;
    last_token_ = token.get();
    return *(last_ = &entry->second);
  }

 private:
  void drop_expired() {
    for (auto entry = all_.begin(); entry != all_.end();) {
      entry = entry->second.owner.expired() ? all_.erase(entry) : std::next(entry);
    }
    alive_ = all_.size();
  }

  std::unordered_map<const char*, Reserve> all_;
  size_t alive_ = 0;  // When last counted.
  const char* last_token_ = nullptr;
  Reserve* last_ = nullptr;
};

}  // namespace variate

// What stands behind a client's variate::Sampler.
#pragma once

#include <memory>
#include <vector>

#include "client/source.h"

namespace variate {

// Owns copies of a plan's vectors, so that drawing and destruction need nothing of R.
class Store {
 public:
  template <typename Value>
  const Value* keep(const Value* values, size_t size) {
    const auto copy = std::make_shared<const std::vector<Value>>(values, values + size);
    copies_.push_back(copy);
    return copy->data();
  }
  Recycled keep(Recycled given) { return {keep(given.values, given.size), given.size}; }
  Alias keep(const Alias& alias) { return {keep(alias.entries, alias.size), alias.size}; }

 private:
  std::vector<std::shared_ptr<const void>> copies_;
};

class ClientSampler : public variate_abi::Sampler {
 public:
  ClientSampler(Store store, Source source)
      : store_(std::move(store)), source_(std::move(source)) {}

  size_t columns() const { return source_.columns; }
  void draw(Generator& generator, double* out) const;
  void fill(Generator& generator, double* out, size_t n, size_t first) const;

 private:
  size_t rows_holding(size_t values) const;

  Store store_;
  Source source_;
  std::shared_ptr<const char> token_ = std::make_shared<const char>();
};

}  // namespace variate

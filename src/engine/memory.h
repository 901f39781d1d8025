#pragma once

#include <cstddef>
#include <memory>

namespace variate {

// Page faults on fresh memory cost more than the draws that fill it, so this asks for huge pages
// under a new result. It is only advice, and covers no memory outside the result.
void advise_huge_pages(void* result, std::size_t bytes);

// Working space that is left unset: a vector would clear it, in a pass that cannot be interrupted.
template <typename Value>
class Scratch {
 public:
  explicit Scratch(std::size_t size) : values_(new Value[size]) {}
  Value* data() const { return values_.get(); }
  Value& operator[](std::size_t i) const { return values_[i]; }

 private:
  std::unique_ptr<Value[]> values_;  // NOLINT(*-avoid-c-arrays)
};

}  // namespace variate

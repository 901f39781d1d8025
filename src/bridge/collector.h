// Gathers draws from batches of any atomic type, vectors or matrices, into one result.
#pragma once

#include "bridge/bridge.h"

namespace variate {

class Collector {
 public:
  explicit Collector(size_t n) : n_(n) {}

  size_t missing() const { return n_ - filled_; }
  SEXP result() const { return result_; }

  // Appends the given rows, counted from 0, or the first `count` if `rows` is null. The first
  // batch sets the shape and the attributes.
  void append(SEXP given, const int* rows, size_t count);

 private:
  void start(SEXP batch);
  SEXP conform(SEXP batch) const;

  size_t n_;
  size_t filled_ = 0;
  Rcpp::RObject result_;
};

// Batch sizes depend on the batch's number alone, so that more draws extend the same sample. They
// start small, for short calls, and stop growing while a batch still fits in cache.
constexpr size_t kMaxBatch = 32768;
constexpr size_t batch_size(size_t batch) { return batch < 11 ? size_t{16} << batch : kMaxBatch; }

}  // namespace variate

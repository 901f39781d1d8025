#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <type_traits>

#include "rng.h"

namespace variate {

// A sampler from R whose draws need no R function. It holds its own copy of the data and never
// changes, so threads may share it, copy it and destroy it, each drawing with its own Rng.
class Sampler {
 public:
  // From a SEXP or anything that converts to one, on R's thread. Nothing else in this class uses R.
  // Throws variate_error, with the reason, for a sampler that needs R.
  template <typename Object,
            typename = typename std::enable_if<std::is_convertible<Object, SEXP>::value>::type>
  explicit Sampler(const Object& sampler) : table_(detail::connect()) {
    variate_abi::Sampler* made = nullptr;
    detail::check(table_->new_sampler(sampler, &made, &columns_));
    sampler_.reset(made, table_->free_sampler);
  }

  // The numbers in one draw.
  std::size_t columns() const { return columns_; }

  // Vector parameters are recycled over the calls that are made with one Rng.
  double draw(Rng& rng) const {
    double x = 0;
    if (columns_ != 1) refuse_rows();
    draw_row(rng, &x);
    return x;
  }

  // Writes n numbers. Vector parameters are recycled from element `first`, counted from 0.
  void fill(Rng& rng, double* out, std::size_t n, std::size_t first = 0) const {
    if (columns_ != 1) refuse_rows();
    fill_rows(rng, out, n, first);
  }

  // As draw(), but writes columns() numbers.
  void draw_row(Rng& rng, double* out) const {
    detail::check(table_->draw(sampler_.get(), rng.generator_.get(), out));
  }

  // As fill(), but writes a matrix of n rows and columns() columns, by columns as in R.
  void fill_rows(Rng& rng, double* out, std::size_t n, std::size_t first = 0) const {
    detail::check(table_->fill(sampler_.get(), rng.generator_.get(), out, n, first));
  }

 private:
  // Code that has room for one number a draw may be handed any sampler by its user.
  [[noreturn]] void refuse_rows() const {
    throw variate_error("This sampler draws rows of " + std::to_string(columns_) +
                        " numbers, where single numbers are needed. In C++, draw_row() and "
                        "fill_rows() take rows.");
  }

  const variate_abi::Table* table_;
  std::size_t columns_ = 0;
  std::shared_ptr<variate_abi::Sampler> sampler_;
};

}  // namespace variate

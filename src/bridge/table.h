#pragma once

#include "bridge/bridge.h"
#include "table/table.h"

namespace variate {

// The fields of a "table" plan, with the estimates made in building it.
SEXP wrap_table(const Table& table);

// A user's function as R hands it over: either a function, or a list of that `call` and its Traits.
// It may be fallible.
struct Subject {
  explicit Subject(SEXP given);

  FallibleFunction function;
  Traits traits;
};

// A density, from its search to its table. The members refer to each other.
struct DensityStudy {
  DensityStudy(const Density& fallible, const Doubles& hints, const Traits& traits,
               double tolerance);
  DensityStudy(const DensityStudy&) = delete;
  DensityStudy& operator=(const DensityStudy&) = delete;

  Search search;
  Survey survey;
  Table table;
};

}  // namespace variate

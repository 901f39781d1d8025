#pragma once

#include "bridge/bridge.h"
#include "table/table.h"

namespace variate {

// The fields of a "table" plan, with the estimates made in building it.
SEXP wrap_table(const Table& table);

}  // namespace variate

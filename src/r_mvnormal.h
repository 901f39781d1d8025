#pragma once

#include "r_bridge.h"

namespace variate {

SEXP draw_mvnormal(const Job& job, SEXP plan);

}  // namespace variate

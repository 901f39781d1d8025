// Orders the columns of a normal in a box, and factorises it in that order. Each step takes the
// column least likely to be within its bounds, given the earlier ones at their means (Gibson,
// Glasbey and Elston 1994), which raises the acceptance rate by orders of magnitude.
#pragma once

#include "core/numeric.h"

namespace variate {

struct NormalBox {
  Doubles root;  // Column k holds the weights of variable k on independent standard normals.
  Doubles mean;
  Doubles lower;
  Doubles upper;
  double least_share;  // A column left with no more of its sd than this is fixed by the others.
};

struct Pivots {
  // First the bounded columns that are random, then those that they fix, then the unbounded.
  std::vector<size_t> order;
  Doubles factor;  // Upper triangular, in that order. A fixed column has 0 on the diagonal.
  Doubles means;   // Of each column, given the earlier ones.
};

Pivots pivot(NormalBox box, const Monitor& monitor);

}  // namespace variate

// Tabulates a costly function with one peak from few values. Its log is fitted against the log of
// the distance from the peak, which makes poles and heavy tails straight lines. That sketch is
// cheap, and is tabulated like any other density.
#pragma once

#include "table/table.h"

namespace variate {

Table tabulate_unimodal(const Density& fallible, const Doubles& hints, bool inexact,
                        double tolerance, const Monitor& monitor);

}  // namespace variate

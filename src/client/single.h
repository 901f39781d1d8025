// One draw at a time, with parameters that may change at every call. A vector kernel would make
// eight draws to give one, so usual parameters take a plain loop over the same formulas.
#pragma once

#include "client/generator.h"

namespace variate {

// These three check their parameters.
double draw_family(Generator& generator, variate_abi::Family family, const double* parameters);
size_t draw_category(Generator& generator, const double* weights, size_t size);
void draw_shares(Generator& generator, const double* alpha, size_t size, double* out);

// Gammas of such shapes neither underflow nor overflow, in a sum or a ratio.
inline bool is_usual(double shape) { return shape >= 0.1 && shape <= 1e100; }

// These take any valid parameters.
double one_gamma(Generator& generator, double shape, double scale = 1);
double one_poisson(Generator& generator, double mean);
double one_binomial(Generator& generator, double size, double prob);
double one_hypergeometric(Generator& generator, double m, double n, double k);
double one_truncated_normal(Generator& generator, double mean, double sd, double lower,
                            double upper);

}  // namespace variate

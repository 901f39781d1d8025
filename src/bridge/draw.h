// Drawing from a plan of any kind, and the kinds that have a file of their own.
#pragma once

#include <optional>

#include "bridge/bridge.h"

namespace variate {

// With no seed, one is taken from R's generator.
SEXP draw_any(SEXP plan, size_t n, std::optional<Seed> seed, const uint64_t* first_words = nullptr);

SEXP draw_mixture(SEXP plan, size_t n, Seed seed);
SEXP draw_by_rejection(SEXP plan, size_t n, Seed seed);
SEXP draw_mvnormal(const Job& job, SEXP plan);
SEXP draw_truncated_mvnormal(const Job& job, SEXP plan);
SEXP draw_dirichlet(const Job& job, SEXP plan);
SEXP draw_multinomial(const Job& job, SEXP plan);
SEXP draw_wishart(const Job& job, SEXP plan);

// The seed of one part of a composite sampler.
inline Seed part_seed(Seed seed, size_t part) { return seed.child(~static_cast<uint64_t>(part)); }

}  // namespace variate

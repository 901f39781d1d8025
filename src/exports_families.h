// What R calls to build samplers, and to draw without replacement.
#pragma once

#include <Rcpp/Lightest>

// bridge/sampler.cpp
// [[Rcpp::export(rng = false)]]
SEXP cpp_new_sampler(SEXP plan);
// [[Rcpp::export(rng = false)]]
SEXP cpp_family_sampler(SEXP form, SEXP arguments);
// [[Rcpp::export(rng = false)]]
SEXP cpp_truncated_normal_sampler(SEXP form, SEXP arguments);
// [[Rcpp::export(rng = false)]]
SEXP cpp_hypergeometric_sampler(SEXP form, SEXP arguments);

// bridge/distinct.cpp
// [[Rcpp::export(rng = false)]]
SEXP cpp_distinct_positions(SEXP plan, double n, SEXP seed);

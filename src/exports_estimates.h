// What R calls for designs and for the checks on an estimate.
#pragma once

#include <Rcpp/Lightest>

#include <string>

// bridge/design.cpp
// [[Rcpp::export(rng = false)]]
SEXP cpp_design(std::string method, SEXP seed, double first, double count, double total,
                int replicates, int columns);

// bridge/summary.cpp
// [[Rcpp::export(rng = false)]]
SEXP cpp_extremes(Rcpp::NumericVector kept, Rcpp::NumericVector values, int size);

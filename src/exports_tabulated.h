// What R calls for sampler_tabulated() and sampler_hazard().
#pragma once

#include <Rcpp/Lightest>

#include <string>

// bridge/tabulated.cpp
// [[Rcpp::export(rng = false)]]
SEXP cpp_trapezoids(Rcpp::NumericVector knots, Rcpp::NumericVector heights, double top);
// [[Rcpp::export(rng = false)]]
SEXP cpp_share_out(Rcpp::NumericVector weights);
// [[Rcpp::export(rng = false)]]
SEXP cpp_draw_tabulated(SEXP plan, SEXP n, SEXP seed);
// [[Rcpp::export(rng = false)]]
SEXP cpp_tabulated_lookup(SEXP plan, Rcpp::NumericVector at, std::string what, bool lower_tail);
// [[Rcpp::export(rng = false)]]
SEXP cpp_table_checksum(Rcpp::RawVector alias, Rcpp::NumericVector rows);

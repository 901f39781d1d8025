// The loops that fill a result by calling R functions in batches.
#include "engine/draw.h"
#include "bridge/collector.h"
#include "reject/accept.h"

namespace variate {
namespace {

void fill_uniforms(Seed seed, Doubles& u) {
  constexpr std::array<double, 2> kRange = {0, 1};
  const KernelSet& kernels = chosen_kernels();
  const Monitor monitor = make_monitor();
  const FamilyPlan plan = {*kernels.find_family("uniform"), {{{&kRange[0], 1}, {&kRange[1], 1}}}};
  draw({kernels, seed, u.size(), 1, monitor}, plan, u.data());
}

// One batch's chances of acceptance. `weigh` gives them as `target` alone, or gives the target and
// proposal densities; `resolve` then settles the rows where their ratio is undefined.
void fill_chances(const Rcpp::List& rule, SEXP proposals, Doubles& chances) {
  const Rcpp::List weights = Rcpp::Function(rule["weigh"])(proposals);
  const double* target = REAL(field(weights, "target", REALSXP, chances.size()));
  SEXP proposal = find_field(weights, "proposal");
  if (Rf_isNull(proposal)) {
    std::copy_n(target, chances.size(), chances.data());
    return;
  }
  const size_t step = size_of(proposal) == 1 ? 0 : 1;
  const Envelope envelope = {rule["log_M"], rule["in_logs"]};
  const std::vector<int> undefined = envelope.chances(
      target, REAL(field(weights, "proposal", REALSXP, step == 0 ? 1 : chances.size())), step,
      chances);
  if (undefined.empty()) return;
  const Rcpp::NumericVector log_ratios = Rcpp::Function(rule["resolve"])(proposals, undefined);
  for (size_t i = 0; i < undefined.size(); ++i) {
    chances[undefined[i] - 1] = std::exp(REAL(log_ratios)[i] - envelope.log_bound);
  }
}

}  // namespace
}  // namespace variate

using namespace variate;

// Joins produce(k, missing) for k = 0, 1, ... into `n` rows. Any rows beyond those are dropped.
SEXP cpp_collect(Rcpp::Function produce, double n) {
  return guarded([&] {
    const Monitor monitor = make_monitor();
    Collector collector(static_cast<size_t>(n));
    int batch = 0;
    do {
      const Rcpp::RObject rows = produce(batch++, static_cast<double>(collector.missing()));
      const size_t size = std::min<size_t>(collector.missing(), Rf_nrows(rows));
      if (size == 0 && n > 0) fail_damaged_plan();
      collector.append(rows, nullptr, size);
      monitor(1 - static_cast<double>(collector.missing()) / std::max(n, 1.0));
    } while (collector.missing() > 0);
    return collector.result();
  });
}

// Accept-reject. Gives list(draws), or describes the worst proposal in the first batch that
// breaks the bound. `rule$observe`, if there is one, sees each batch up to the last draw.
SEXP cpp_reject(Rcpp::List rule, double n, SEXP seed) {
  return guarded([&]() -> SEXP {
    const Monitor monitor = make_monitor();
    const Seed root = read_seed(seed);
    const Rcpp::Function propose = rule["propose"];
    const double slack = rule["slack"];
    Patience patience(n, rule["max_proposals"]);
    Collector collector(static_cast<size_t>(n));
    std::vector<int> kept(kMaxBatch);
    Doubles chance;
    Doubles u;
    size_t batch = 0;
    do {
      const size_t size = batch_size(batch);
      const Rcpp::RawVector batch_seed = wrap_seed(root.child(2 * batch));
      const Rcpp::RObject proposals = propose(static_cast<double>(size), batch_seed);
      if (static_cast<size_t>(Rf_nrows(proposals)) != size) fail_damaged_plan();
      chance.resize(size);
      u.resize(size);
      fill_chances(rule, proposals, chance);
      fill_uniforms(root.child(2 * batch + 1), u);
      const Verdict verdict = judge(chance, u, kept.data());
      if (verdict.largest_chance > 1 + slack) {
        const ptrdiff_t worst = std::max_element(chance.begin(), chance.end()) - chance.begin();
        return Rcpp::List::create(Rcpp::Named("proposals") = proposals,
                                  Rcpp::Named("row") = worst + 1,
                                  Rcpp::Named("log_excess") = std::log(verdict.largest_chance));
      }
      const size_t used = std::min(verdict.kept, collector.missing());
      collector.append(proposals, kept.data(), used);
      if (SEXP observe = find_field(rule, "observe"); !Rf_isNull(observe)) {
        Rcpp::Function{observe}(proposals, u, Rcpp::IntegerVector(kept.data(), kept.data() + used));
      }
      patience.record(size, used);
      monitor(1 - static_cast<double>(collector.missing()) / std::max(n, 1.0));
      ++batch;
    } while (collector.missing() > 0);
    return Rcpp::List::create(Rcpp::Named("draws") = collector.result());
  });
}

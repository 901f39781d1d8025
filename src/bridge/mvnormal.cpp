// Reads and checks a multivariate normal's plan.
#include "bridge/draw.h"
#include "bridge/readers.h"
#include "design/correlate.h"
#include "engine/draw.h"

namespace variate {
namespace {

void read_sparse_factor(SEXP plan, MvnormalPlan& native) {
  const size_t d = native.dimension;
  SEXP values = field(plan, "factor", REALSXP);
  native.factor = REAL(values);
  native.starts = INTEGER(field(plan, "starts", INTSXP, d + 1));
  native.rows = INTEGER(field(plan, "rows", INTSXP, size_of(values)));
  native.order = INTEGER(field(plan, "order", INTSXP, d));
  bool sound = native.starts[0] == 0 && static_cast<size_t>(native.starts[d]) == size_of(values);
  std::vector<bool> placed(d);
  for (size_t j = 0; sound && j < d; ++j) {
    const size_t coordinate = native.order[j];
    sound = native.starts[j] < native.starts[j + 1] && coordinate < d && !placed[coordinate];
    if (sound) placed[coordinate] = true;
  }
  const auto is_row = [d](int row) { return static_cast<size_t>(row) < d; };
  if (!sound || !std::all_of(native.rows, native.rows + size_of(values), is_row)) {
    fail_damaged_plan();
  }
}

}  // namespace

MvnormalPlan read_mvnormal(SEXP plan) {
  MvnormalPlan native = {};
  const int dimension = INTEGER(field(plan, "dimension", INTSXP, 1))[0];
  SEXP means = field(plan, "mean", REALSXP);
  SEXP scale = field(plan, "scale", REALSXP);
  if (dimension < 1 || size_of(means) == 0 || size_of(means) % dimension != 0 ||
      size_of(scale) == 0) {
    fail_damaged_plan();
  }
  const size_t d = native.dimension = dimension;
  native.means = REAL(means);
  native.mean_rows = size_of(means) / d;
  native.scale = {REAL(scale), size_of(scale)};
  if (Rf_isNull(find_field(plan, "starts"))) {
    native.factor = REAL(field(plan, "factor", REALSXP, d * d));
    native.triangular = LOGICAL(field(plan, "triangular", LGLSXP, 1))[0] != 0;
  } else {
    read_sparse_factor(plan, native);
  }
  return native;
}

SEXP draw_mvnormal(const Job& job, SEXP plan) {
  const MvnormalPlan native = read_mvnormal(plan);
  Rcpp::RObject result = allocate_matrix(REALSXP, job.size, native.dimension);
  draw(job, native, REAL(result));
  if (!Rf_isNull(find_field(plan, "names"))) {
    result.attr("dimnames") =
        Rcpp::List::create(R_NilValue, field(plan, "names", STRSXP, native.dimension));
  }
  return result;
}

}  // namespace variate

using namespace variate;

// For a precision's factor L, the squared length of L'x for each column x of `offsets`.
SEXP cpp_precision_distances(SEXP plan, Rcpp::NumericVector offsets) {
  return guarded([&] {
    const MvnormalPlan native = read_mvnormal(plan);
    if (native.starts == nullptr) fail_damaged_plan();
    Rcpp::NumericVector distances(size_of(offsets) / native.dimension);
    const double* x = REAL(offsets);
    const auto measure = [&](size_t point) {
      double& distance = REAL(distances)[point];
      for (size_t j = 0; j < native.dimension; ++j) {
        double z = 0;
        for (int entry = native.starts[j]; entry < native.starts[j + 1]; ++entry) {
          z += native.factor[entry] * x[native.order[native.rows[entry]]];
        }
        distance += z * z;
      }
      x += native.dimension;
    };
    const size_t terms = native.starts[native.dimension];
    monitored_loop(size_of(distances), make_monitor(), measure, 1 + (size_t{1} << 25) / terms);
    return distances;
  });
}

// The draws that the rows of standard normals `z` give.
SEXP cpp_mvnormal_from_normals(SEXP plan, Rcpp::NumericMatrix z) {
  return guarded([&] {
    const MvnormalPlan native = read_mvnormal(plan);
    if (static_cast<size_t>(z.ncol()) != native.dimension) fail_damaged_plan();
    const Rcpp::NumericMatrix points = Rcpp::clone(z);
    correlate(native, REAL(points), z.nrow(), make_monitor());
    return SEXP{points};
  });
}

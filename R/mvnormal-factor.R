# Factors for sampler_mvnormal(). `log_det` is half the log determinant of the covariance.

matrix_rounding <- sqrt(.Machine$double.eps)

abort_indefinite <- function(name, reason) {
  wanted <- if (name == "sigma") "positive semi-definite" else "positive definite"
  abort_variate(
    "not_definite", "`", name, "` must be ", wanted, ", but ", reason, ".",
    class = "variate_error_argument"
  )
}

check_symmetric <- function(largest_difference, name) {
  if (!(largest_difference <= matrix_rounding)) {
    abort_variate(
      "not_symmetric", "`", name, "` must be symmetric, but two entries that should match ",
      "differ by ", show_number(largest_difference, 3), " on the scale of correlations.",
      class = "variate_error_argument"
    )
  }
}

# Scaling to a unit diagonal makes every tolerance relative to each variable's own scale.
unit_diagonal <- function(x, sizes, name) {
  scaled <- cpp_unit_diagonal(x, sizes)
  if (!(scaled$largest < 2)) abort_indefinite(name, "it implies a correlation beyond 1")
  check_symmetric(scaled$asymmetry, name)
  scaled$matrix
}

check_diagonal <- function(diagonal, name) {
  invalid <- if (name == "sigma") diagonal < 0 else diagonal <= 0
  if (any(invalid)) {
    abort_indefinite(
      name, paste("diagonal entry", which.max(invalid), "is", show_number(diagonal[invalid][1]))
    )
  }
  sqrt(diagonal)
}

# The factor F has F F' = sigma and is stored by rows, that is, as F'.
factor_covariance <- function(sigma) {
  sds <- check_diagonal(diag(sigma), "sigma")
  constant <- sds == 0
  if (any(sigma[constant, ] != 0) || any(sigma[, constant] != 0)) {
    abort_indefinite("sigma", "a variable of variance zero has a covariance")
  }
  correlation <- unit_diagonal(sigma, sds + constant, "sigma")
  if (any(constant)) correlation[cbind(which(constant), which(constant))] <- 1
  root <- cpp_cholesky(correlation, 1e-6)
  triangular <- !is.null(root)
  if (triangular) {
    log_det <- sum(log(diag(root)))
  } else {
    square <- cpp_symmetric_root(correlation)
    if (!isTRUE(square$least >= -matrix_rounding)) {
      abort_indefinite("sigma", "it has a negative eigenvalue")
    }
    root <- square$root
    log_det <- square$log_det
  }
  list(
    factor = cpp_scale_columns(root, sds), triangular = triangular,
    log_det = log_det + sum(log(sds))
  )
}

abort_singular_precision <- function(...) {
  abort_indefinite(
    "precision", "it is singular or has a negative eigenvalue. For a singular law, give `sigma`"
  )
}

# With `b`, a matrix of rows, also gives the `mean`.
factor_precision <- function(precision, b) {
  d <- nrow(precision)
  sizes <- check_diagonal(
    if (is_sparse(precision)) Matrix::diag(precision) else diag(precision), "precision"
  )
  factor <- if (is_sparse(precision)) {
    sparse_cholesky(precision, sizes, b)
  } else {
    dense_cholesky(precision, sizes, b)
  }
  pivots <- factor$factor[factor$starts[-(d + 1)] + 1]
  # Rounding can carry the factorisation of a singular matrix through, with a last pivot of noise.
  if (!isTRUE(min(pivots / sizes[factor$order + 1])^2 > 4 * d * .Machine$double.eps)) {
    abort_singular_precision()
  }
  c(factor, list(log_det = -sum(log(pivots))))
}

dense_cholesky <- function(precision, sizes, b) {
  upper <- cpp_cholesky(unit_diagonal(precision, sizes, "precision"), 0) %||%
    abort_singular_precision()
  upper <- cpp_scale_columns(upper, sizes)
  mean <- if (!is.null(b)) t(cpp_solve_triangular(upper, t(b), twice = TRUE))
  c(cpp_compress_transpose(upper), list(order = seq_along(sizes) - 1L, mean = mean))
}

sparse_cholesky <- function(precision, sizes, b) {
  unit <- Matrix::Diagonal(x = 1 / sizes)
  check_symmetric(max(abs(unit %*% (precision - Matrix::t(precision)) %*% unit)), "precision")
  cholesky <- tryCatch(
    Matrix::Cholesky(Matrix::forceSymmetric(precision), perm = TRUE, LDL = FALSE, super = FALSE),
    warning = identity, error = identity
  )
  if (inherits(cholesky, "condition")) abort_singular_precision()
  lower <- methods::as(cholesky, "sparseMatrix")
  order <- if (length(cholesky@perm) > 0) cholesky@perm else seq_along(sizes) - 1L
  list(
    factor = lower@x, rows = lower@i, starts = lower@p, order = order,
    mean = if (!is.null(b)) t(as.matrix(Matrix::solve(cholesky, t(b), system = "A")))
  )
}

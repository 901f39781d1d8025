suggestion <- function(call) {
  error <- expect_error(eval(call, list(speed = 4)), class = "variate_error_argument")
  sub("(?s).*Try:\n  ", "", conditionMessage(error), perl = TRUE)
}

test_that("a beginner's slip is answered with the call that was meant, and that call runs", {
  slips <- c(
    "r.myexp(5)" = "r.myexp(5, lambda = 1)",
    "r.myexp(5, rate = speed)" = "r.myexp(5, lambda = speed)",
    "r.myexp(5, mean = speed + 1)" = "r.myexp(5, lambda = 1/(speed + 1))",
    "r.myexp(5, lamda = 2)" = "r.myexp(5, lambda = 2)",
    "r.myexp(N = 5, Lambda = 2)" = "r.myexp(5, lambda = 2)",
    "r.myexp(5, 2, count = TRUE)" = "r.myexp(5, lambda = 2)",
    "r.myexp(5, 2, )" = "r.myexp(5, lambda = 2)",
    "r.myexp(rate = 2)" = "r.myexp(10, lambda = 2)",
    "r.mynormal(5)" = "r.mynormal(5, lambda = 1)",
    "r.mynormal(5, count = TRUE)" = "r.mynormal(5, lambda = 1, count = TRUE)",
    "r.mynormal(5, 2, count = 1)" = "r.mynormal(5, lambda = 2, count = TRUE)",
    "r.mynormal(5, mean = 3, sd = 2)" = "3 + 2 * r.mynormal(5, lambda = 1)",
    "r.mynormal(5, 3, 2)" = "3 + 2 * r.mynormal(5, lambda = 1)",
    "r.mygamma(5, 2.5)" = "r.mygamma(5, shape = 2.5, rate = 1)",
    "r.mygamma(5, 2.5, scale = 3)" = "r.mygamma(5, shape = 2.5, rate = 1/3)",
    "r.mygamma(5, alpha = 2, lambda = 3)" = "r.mygamma(5, shape = 2, rate = 3)",
    "r.mybeta(5, shape1 = 4, shape2 = 2)" = "r.mybeta(5, a = 4, b = 2)",
    "r.myweibull(5, k = 3, lambda = 2)" = "r.myweibull(5, shape = 3, scale = 2)",
    "r.myrayleigh(5, 2)" = "2 * r.myrayleigh(5)",
    "r.mycauchy(5, 1, 2)" = "1 + 2 * r.mycauchy(5)",
    "r.mycauchy(5, scale = speed - 1)" = "(speed - 1) * r.mycauchy(5)",
    "r.mylaplace(5, 1, 2)" = "1 + r.mylaplace(5, lambda = 1/2)",
    "r.mytriangular(5, min = 1, mode = 2, max = 4)" = "r.mytriangular(5, a = 1, b = 4, c = 2)",
    "r.mytriangular(5, 1, 2, 4)" = "r.mytriangular(5, a = 1, b = 4, c = 2)",
    "r.mydiscrete(5, x = 1:2, probs = 2:3)" = "r.mydiscrete(5, values = 1:2, prob = 2:3)",
    "r.mybinom(5, trials = 8, p = 0.3)" = "r.mybinom(5, size = 8, prob = 0.3)",
    "r.mybinom(5, 0.3, 8)" = "r.mybinom(5, size = 8, prob = 0.3)",
    "r.mypois(5, rate = 2)" = "r.mypois(5, lambda = 2)",
    "r.mypois(5, 2, size = 40)" = "r.mypois(5, lambda = 2, method = \"binomial\", size = 40)",
    "r.myorder(5, rank = 2, size = 7)" = "r.myorder(5, k = 2, size = 7)",
    "r.myorder(5, 7, 2)" = "r.myorder(5, k = 2, size = 7)",
    "r.myboxmuller(5, mu = 1, var = 4)" = "r.myboxmuller(5, mean = 1, sd = sqrt(4))"
  )
  for (slip in names(slips)) {
    expect_identical(suggestion(str2lang(slip)), slips[[slip]], label = slip)
    expect_error(eval(str2lang(slips[[slip]]), list(speed = 4)), NA)
  }
})

test_that("every textbook sampler refuses an argument that it does not have", {
  for (name in grep("^r[.]my", getNamespaceExports("variate"), value = TRUE)) {
    stray <- call(name, 3, colour = quote(stop("not to be evaluated")))
    expect_refusal(eval(stray), "argument", "has no argument `colour`")
    expect_length(eval(str2lang(suggestion(stray))), 3)
  }
})

test_that("the corrected call is found through wrappers, and stays short", {
  expect_identical(
    suggestion(quote((function(...) r.myexp(...))(5, rate = speed))), "r.myexp(5, lambda = speed)"
  )
  expect_identical(
    suggestion(quote((function(...) r.mylaplace(...))(5, lambda = 2, 3))),
    "r.mylaplace(5, lambda = 2)"
  )
  expect_identical(
    suggestion(quote(do.call(r.mydiscrete, list(5, 1:1000, weights = sqrt(1:1000))))),
    "r.mydiscrete(5, values = 1:1000, prob = weights)"
  )
  expect_refusal(r.mytriangular(5, 1, 2, 4), "bounds", "peak")
  expect_refusal(r.mynormal(5, 0), "argument", "lambda = 1")
})

test_that("r.mydiscrete() warns of names in another order, and still goes by position", {
  prob <- c(b = 0.9, a = 0.1)
  expect_warning(
    x <- seeded(r.mydiscrete(50, c("a", "b"), prob)), "named \"b\" went to the value \"a\"",
    class = "variate_warning_names"
  )
  expect_identical(x, seeded(r.mydiscrete(50, c("a", "b"), unname(prob))))
  counts <- table(c(1, 2, 2))
  expect_warning(r.mydiscrete(5, c(2, 1), counts), class = "variate_warning_names")
  expect_warning(r.mydiscrete(5, factor(c("a", "b")), prob), class = "variate_warning_names")
  expect_silent(r.mydiscrete(5, c(1, 2), counts))
  expect_silent(r.mydiscrete(5, c("a", "b"), prob[c("a", "b")]))
  expect_silent(r.mydiscrete(5, c(10, 20), prob))
})

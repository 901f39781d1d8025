library(testthat)
library(variate)

test_check("variate")

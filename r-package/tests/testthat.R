library(testthat)
library(spcrossfit)

test_check("spcrossfit")

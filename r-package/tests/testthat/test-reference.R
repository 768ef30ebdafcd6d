# Values from dense sums, glm, mgcv and gplm, which the Java tests share.
small <- test_path("..", "..", "..", "java", "core", "src", "test", "resources", "small")
skip_if_not(dir.exists(small), "the reference values are in the repository only")
skip_if_not_installed("jsonlite")

expected <- jsonlite::fromJSON(file.path(small, "expected.json"))
thomas <- function(r) 1 + exp(-r^2 / (4 * 0.05^2)) / (4 * pi * 50 * 0.05^2)
biweight <- learner_kernel(0.8, "biweight")
fit_small <- function(rhs, ...) {
  fit_toy(
    rhs, file.path(small, "points.csv"), file.path(small, "grid.csv"),
    window = c(0, 0, 1, 1), ...
  )
}

test_that("the parametric fit and its standard errors match the dense values", {
  fit <- fit_small(~ target + nuisance)
  expect_named(coef(fit), c("(Intercept)", "target", "nuisance"))
  expect_within(coef(fit), expected$parametric$coef, 1e-6)
  expect_within(fit$se, expected$parametric$se_poisson, 1e-6)
  clustered <- fit_small(~ target + nuisance, clusters = NULL, pcf = thomas)
  expect_within(clustered$se, expected$parametric$se_thomas, relative = 0.01)
})

test_that("quasi-likelihood matches the dense solve", {
  fit <- fit_small(~ target + nuisance, clusters = NULL, pcf = thomas, method = "ql")
  expect_within(coef(fit), expected$quasi_likelihood$coef, relative = 0.01)
  expect_within(fit$se, expected$quasi_likelihood$se, relative = 0.01)
})

test_that("the spline fit matches mgcv", {
  fit <- fit_small(~ target + s(nuisance), folds = 1)
  expect_within(coef(fit), expected$mgcv$coef, 0.001)
  expect_within(fit$se, expected$mgcv$se, relative = 0.02)
})

test_that("the kernel fit matches the dense profile and gplm", {
  fit <- fit_small(~ target + s(nuisance), learner = biweight, folds = 1)
  expect_within(coef(fit), expected$kernel$no_split, 0.001)
  expect_within(coef(fit), expected$gplm$coef, 0.003)
  expect_within(fit$se, expected$kernel$no_split_se_poisson, relative = 0.01)
  clustered <- fit_small(
    ~ target + s(nuisance),
    learner = biweight, folds = 1, clusters = NULL, pcf = thomas
  )
  expect_within(clustered$se, expected$kernel$no_split_se_thomas, relative = 0.01)
})

test_that("given fold labels give the dense estimate of each fold", {
  labels <- read.csv(file.path(small, "points.csv"))$fold
  fit <- fit_small(~ target + s(nuisance), learner = biweight, folds = labels)
  expect_within(diagnose(fit)$folds, expected$kernel$by_fold, 0.001)
  expect_within(coef(fit), expected$kernel$cross_fitted, 0.001)
})

test_that("R and the Java API agree for one seed, on one thread or several", {
  skip_if_not(nzchar(Sys.which("javac")), "running a Java source file needs a JDK")
  printed <- system2("java", stdout = TRUE, shQuote(c(
    "-cp", system.file("java", "spcrossfit.jar", package = "spcrossfit"),
    test_path("..", "..", "..", "examples", "java", "CrossFit.java"),
    file.path(small, c("points.csv", "grid.csv:target", "grid.csv:nuisance")),
    "0,0,1,1", 7, 2, "Thomas"
  )))
  java <- as.double(sub("^\\w+ ", "", tail(printed, 2)))
  for (threads in c(1, 3)) {
    fit <- fit_small(~ target + s(nuisance), clusters = "Thomas", seed = 7, threads = threads)
    expect_within(c(coef(fit), fit$se), java, 1e-10)
  }
})

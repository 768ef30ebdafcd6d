# The cases of tests/cases.json, which Python and Java run too.
shared <- test_path("..", "..", "..", "tests")
skip_if_not(file.exists(file.path(shared, "cases.json")), "the cases are in the repository only")
skip_if_not_installed("jsonlite")

run_case <- function(case) {
  withr::local_dir(file.path(shared, "cases"))
  data <- if (!is.null(case$covariate)) setNames(list(case$covariate), case$term)
  do.call(spcrossfit, c(
    list(as.formula(call("~", case[["events"]], as.name(case$term))), data),
    case[intersect(c("time", "period", "by"), names(case))],
    list(window = c(0, 0, 4000, 2000), clusters = "Poisson"), case$options
  ))
}

for (case in jsonlite::fromJSON(file.path(shared, "cases.json"), simplifyDataFrame = FALSE)) {
  test_that(case$name, {
    if (is.null(case$error)) {
      fit <- NULL
      expect_equal(capture_warnings(fit <- run_case(case)), as.character(case$warnings))
      if (!is.null(case$by)) fit <- group_fit(fit, fit$group[1])
      expect_equal(nobs(fit), case[["n"]])
      expect_within(coef(fit)[[2]], case$estimate, relative = 1e-6)
    } else {
      error <- expect_error(suppressWarnings(run_case(case)), class = "spcrossfit_input_error")
      expect_equal(conditionMessage(error), case$error)
    }
  })
}

test_that("a file's name may be outside ASCII, and a clean file is read silently in the C locale", {
  path <- file.path(withr::local_tempdir(), "for\u00eat.csv")
  skip_if_not(l10n_info()$`UTF-8` && file.copy(file.path(shared, "cases", "clean.csv"), path))
  events <- withr::with_envvar(c(LC_ALL = "C"), in_new_process(function(directory) {
    options(warn = 2)
    path <- list.files(directory, full.names = TRUE)
    nobs(spcrossfit::spcrossfit(path ~ x, window = c(0, 0, 4000, 2000), clusters = "Poisson"))
  }, dirname(path)))
  expect_equal(events, 24)
})

test_that("Parquet is read, or the message says what to install", {
  path <- withr::local_tempfile(fileext = ".parquet")
  if (requireNamespace("nanoparquet", quietly = TRUE)) {
    nanoparquet::write_parquet(toy_table, path)
    expect_same_fit(fit_toy(events = path, window = toy_box), fit_toy())
  } else {
    writeLines("PAR1", path)
    expect_refusal(fit_toy(events = path), "Install the package nanoparquet|as Parquet")
  }
})

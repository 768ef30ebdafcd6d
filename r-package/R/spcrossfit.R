#' Fit a cross-fitted intensity model
#'
#' Estimates how the target covariates change the rate of events while other covariates act in
#' unknown ways. Intervals allow for clustering.
#'
#' @section The formula:
#' Ordinary terms are the targets, and are what [coef()] returns. They may be factors,
#' interactions and transformed terms, as in [lm()]. `offset(log(b))` is a known baseline. With no
#' `s()`, the model is parametric, and has an intercept.
#'
#' `s(z)`, `s(z1, z2)`, `s(x, y)` and sums of them are the nuisance; `z` may be a factor.
#' `s(z, k = 20)` sets the number of knots. `s(t, period = 365.25)` is cyclic, and
#' `s(z, bs = "cc")` is cyclic over the range of `z`.
#'
#' `x` and `y` are the coordinates, `t` is the time (for dates, in days since 1970) and `hour` is
#' the local time of day, unless `data` has a covariate of that name.
#'
#' @section Many images:
#' Patterns with windows and maps of their own are fitted in one model, with the variance between
#' units. A column of the table of images holds a map, a file or one value for each, and a column
#' `window` gives their windows. `s(image)` gives each its own level. A list of patterns in one
#' window is taken as replicates, unless `unit` is given.
#'
#' @section Options:
#' Each has the same name and default in Python and Java.
#' \describe{
#'   \item{`clusters`}{`"auto"` (the default) measures the clustering scale by scale, and fits a
#'     family only to describe it. With `"Poisson"`, `"Thomas"`, `"MatClust"`, `"Cauchy"`,
#'     `"VarGamma"` or `"LGCP"`, the intervals rest on that family.}
#'   \item{`covariance`, `nu`}{An LGCP's correlation: `"exponential"`, `"gaussian"` or `"matern"`.
#'     `nu` is the fixed shape of the last, or of VarGamma.}
#'   \item{`rmax`}{The largest distance in the minimum contrast.}
#'   \item{`pcf`}{A known pair correlation: a vectorised `function(r)` or `function(r, lag)`.}
#'   \item{`pcf_correction`}{`FALSE` ignores what the fit has absorbed of the clustering, and gives
#'     normal intervals. With a named family that is spatstat's result.}
#'   \item{`folds`, `repeats`}{5 folds and 1 random split by default. `folds = 1` does not split,
#'     and a vector, or the name of a column, gives each event's fold.}
#'   \item{`learner`}{`"spline"` (the default), `"kernel"`, or one of the [learners].}
#'   \item{`approx`}{The integral: `"exact"` on pixels (the default), `"quadrature"` or
#'     `"logistic"`.}
#'   \item{`tiles`}{Quadrature weights: `"dirichlet"` or `"counting"`.}
#'   \item{`dummies`, `dummy_count`}{The logistic scheme's dummy points (`"stratified"`,
#'     `"poisson"`, `"baseline"` or `"pilot"`) and their number, by default four for each event.}
#'   \item{`resolution`, `time_steps`}{Pixels along the longer side, and slices of the period,
#'     where the formula varies continuously. By default the pixels are refined until they no
#'     longer move the estimates.}
#'   \item{`method`}{Composite likelihood (`"cl"`, the default), its weighted form (`"wcl"`) or
#'     quasi-likelihood (`"ql"`), which gives narrower intervals for clustered patterns.}
#'   \item{`taper`, `working_grid`}{For `"wcl"` and `"ql"`: the taper's threshold, such as 0.01,
#'     and the columns and rows of a coarser grid for the weights.}
#'   \item{`intensity`, `start`}{A general model, as text in `eta`, parameters and covariates, and
#'     the parameters' starting values: `"exp(eta) * (1 + a * dose)"` with `c(a = 0.5)`. Ordinary
#'     terms that it does not name multiply it log-linearly.}
#'   \item{`max_iterations`}{The most steps that a solver may take.}
#'   \item{`seed`, `threads`}{The seed is drawn from R's generator unless given. Results do not
#'     depend on the number of threads, by default one for each core.}
#' }
#'
#' @section Java:
#' Java starts at the first call, and may use a quarter of the machine's memory. To change that,
#' run `options(java.parameters = "-Xmx8g")` first. It cannot run in a process that is forked
#' afterwards, so use [parallel::makeCluster()] or `by` in place of `mclapply()`.
#'
#' @param formula The events on the left, and the terms on the right. The events are a `ppp`, a
#'   spatstat quadrature scheme, sf or terra points, a data frame with columns `x` and `y` (or
#'   `lon` and `lat`), the name of a file (CSV, Excel, Parquet, GeoPackage or shapefile), or a list
#'   of patterns. With a hyperframe as `data`, it names the column of patterns.
#' @param data A named list of covariates. Each is an `im`, a terra or stars raster, the name of a
#'   raster file, sf or terra polygons or a file of them, a [distance_to()], a function of `(x, y)`,
#'   `(t)` or `(x, y, t)`, a `tess` or `owin`, a [time_table()], a [time_stack()] or a data frame. A
#'   data frame has a time column, or has `x` and `y`, which are pixel centres if they lie on a
#'   lattice and sample points otherwise. `data` may also be one data frame, raster or table of
#'   polygons with several named covariates. Any other name is looked up in the formula's
#'   environment. For many images, it is a hyperframe or data frame with a row for each.
#' @param ... Options, by name: see below.
#' @param window The study region: an `owin`, sf polygons or a file of them, a raster that is `NA`
#'   outside, or `c(xmin, ymin, xmax, ymax)`. By default the pattern's window, or else the union
#'   of a covariate's polygons, or else where the rasters are defined.
#' @param time The name of the mark or column that holds the events' times, or the times
#'   themselves: numbers, dates or date-times.
#' @param period The start and end of observation. A period of dates includes its last day,
#'   in the events' time zone.
#' @param by The name of a mark or column, or one value for each event. Each group gets its own fit.
#' @param count The name of a mark or column, or one number for each row: how many events it stands
#'   for.
#' @param crs The coordinate system of data that state none, such as `4326` for longitude and
#'   latitude. Other data may each have their own. `x` and `y` in the formula, and all maps, are in
#'   the events' system.
#' @param controls The type of event that the others are compared with. The baseline that all types
#'   share then cancels, no window is needed, and the events' own columns can be covariates.
#' @param type The name of the mark or column that holds the types, or one for each event. By
#'   default it is the factor marks.
#' @param image For one long table of events, the name of the column that says which image each is
#'   in. The formula knows the image by that name, and as `image`.
#' @param unit The independent units, such as patients: the name of a column of the images or of the
#'   events, or one value for each image. By default each image is one.
#' @param test_function A one-sided formula whose columns replace the score's in the estimating
#'   equation.
#' @param progress Whether to show a progress bar during long work.
#' @return An object of class `spcrossfit`, which holds no Java reference and so survives
#'   [saveRDS()]. With `by`, a table of the groups' estimates: see [group_fit()].
#' @references
#' Lin and Kang (2024), *Efficient estimation of semiparametric spatial point processes with V-fold
#' random thinning*, arXiv:2410.04359v2.
#'
#' Guan, Jalilian and Waagepetersen (2015), *Quasi-likelihood for spatial point processes*, Journal
#' of the Royal Statistical Society B 77, 677-697.
#'
#' van Lieshout and Lu (2022), *Infill asymptotics for logistic regression estimators for
#' spatio-temporal point processes*, arXiv:2208.12080.
#' @seealso [summary.spcrossfit()], [predict.spcrossfit()], [plot.spcrossfit()], [wald_test()],
#'   [diagnose()], [simulate.spcrossfit()]
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
#' summary(fit)
#'
#' # The parametric model, by quasi-likelihood
#' spcrossfit(bei ~ elev + grad, data = bei.extra, clusters = "Thomas", method = "ql")
#' @export
spcrossfit <- function(formula, data = NULL, ..., window = NULL, time = NULL, period = NULL,
                       by = NULL, count = NULL, crs = NULL, controls = NULL, type = NULL,
                       image = NULL, unit = NULL, test_function = NULL, progress = interactive()) {
  if (!inherits(formula, "formula") || length(formula) != 3L) {
    fail("The formula needs the events on its left, as in trees ~ elev + s(grad).")
  }
  environment(formula) <- environment(formula) %||% globalenv()
  arguments <- list(
    window = window, time = time, period = period, by = by, count = count, crs = crs,
    controls = controls, type = type, image = image, unit = unit, test_function = test_function,
    options = list(...)
  )
  pattern <- read_response(formula, data, arguments)
  origin <- list(call = match.call(), frame = frame_name(parent.frame()))
  tryCatch(
    fit_model(formula, pattern, covariate_sources(data, pattern), arguments, origin, progress),
    stackOverflowError = function(e) fail(explain("formula_too_large"))
  )
}

fit_model <- function(formula, pattern, sources, arguments, origin, progress) {
  sources <- study_sources(sources, pattern, arguments)
  job <- new_job(formula, pattern, sources, arguments)
  warn(job$warnings)
  state <- new_state()
  operation <- if (is.null(arguments$by)) "fit" else "fit_groups"
  reply <- run_job(operation, job, state, progress = progress)
  # A formula object in the call would bring its environment into the fit.
  origin$call$formula <- bare_formula(formula)
  origin$call$test_function <- bare_formula(arguments$test_function)
  job <- portable_job(job)
  shared <- c(origin, list(
    format = format_version, job = job, coding = as.list(state$coding),
    inputs = own_inputs(job, pattern, sources, arguments)
  ))
  if (!is.null(arguments$by)) {
    return(new_groups(reply, shared, state$models))
  }
  warn(setdiff(reply[["warnings"]], job$warnings))
  new_fit(read_results(reply, state$models), shared)
}

bare_formula <- function(formula) {
  attributes(formula) <- NULL
  formula
}

new_fit <- function(results, shared) {
  structure(c(results, shared), class = "spcrossfit")
}

read_results <- function(reply, models) {
  names <- reply[["names"]]
  named <- function(entry) if (length(reply[[entry]]) > 0L) stats::setNames(reply[[entry]], names)
  rows <- function(entry, row_names = NULL) {
    values <- as.double(reply[[entry]])
    matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(row_names, names))
  }
  c(
    list(
      coefficients = stats::setNames(reply[["coef"]], names), vcov = rows("vcov", names),
      fold_coef = rows("fold_coef"), split_coef = rows("split_coef"),
      tests = under("tests", reply), term_of = reply[["term_of"]],
      clusters = list(
        family = reply[["clusters/family"]],
        parameters = stats::setNames(
          as.double(reply[["clusters/values"]]), reply[["clusters/names"]]
        )
      ),
      model = reply[startsWith(names(reply), "model/")],
      learner = if (length(reply[["learner"]]) > 0L) models[[as.character(reply[["learner"]])]]
    ),
    sapply(c("se", "df", "statistic", "p", "split_sd", "dummy_share"), named, simplify = FALSE),
    sapply(
      c(
        "events", "kept", "measure", "loglik", "has_loglik", "edf", "bandwidth", "notes",
        "warnings", "header", "footer", "directions"
      ),
      function(entry) reply[[entry]],
      simplify = FALSE
    )
  )
}

# Runs an operation that needs a fit's data and model.
inspect <- function(fit, operation, extra = list(), progress = FALSE) {
  fit <- opened(fit)
  state <- new_state(fit$coding, list(`-1` = fit$learner))
  run_job(operation, fit$job, state, c(fit$model, extra), progress)
}

events_used <- function(fit) {
  if (is.null(fit$kept)) fit$job$events else lapply(fit$job$events, `[`, fit$kept + 1L)
}

#' The estimated nuisance functions
#'
#' Evaluates each `s()` term on a grid of its covariates. The pointwise band allows for clustering.
#'
#' @param fit A fit from [spcrossfit()].
#' @param level The band's confidence level.
#' @return A list with a data frame for each `s()` term. Its columns are the term's covariates (the
#'   first varying fastest), `estimate`, `lower` and `upper`. The last two are `NA` where the
#'   learner gives no band.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ elev + s(grad), data = bei.extra, seed = 1)
#' head(nuisance_curves(fit)[["s(grad)"]])
#' @export
nuisance_curves <- function(fit, level = 0.95) {
  curves <- read_curves(fit, level)
  frames <- lapply(curves, function(curve) {
    grid <- expand.grid(curve$axes, KEEP.OUT.ATTRS = FALSE)
    list2DF(c(stats::setNames(grid, names(curve$axes)), curve[c("estimate", "lower", "upper")]))
  })
  stats::setNames(frames, vapply(curves, `[[`, "", "label"))
}

read_curves <- function(fit, level) {
  check_level(level)
  reply <- inspect(fit, "curves", list(level = level))
  count <- sum(grepl("^curves/\\d+/label$", names(reply)))
  lapply(seq_len(count) - 1L, function(i) {
    curve <- under(paste0("curves/", i), reply)
    column <- function(name) {
      values <- curve[[name]] %||% rep(NA_real_, length(curve[["value"]]))
      replace(values, is.nan(values), NA)
    }
    axes <- stats::setNames(columns_under("axis", curve), curve[["names"]])
    for (j in seq_along(axes)) {
      levels <- levels(fit$coding$factors[[names(axes)[j]]])
      if (!is.null(levels)) axes[[j]] <- factor(levels[axes[[j]] + 1L], levels)
    }
    list(
      label = curve[["label"]], axes = axes,
      estimate = column("value"), lower = column("lower"), upper = column("upper")
    )
  })
}

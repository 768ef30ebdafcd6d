#' The rate ratio over a covariate's range
#'
#' Compares the rate at each value of a target covariate with the rate at a reference value. It
#' follows the covariate through every term that holds it, such as `ns(dose, 4)`, `log(dose)`,
#' `dose:soil` or an `intensity` expression. Where the curve depends on another covariate, there is
#' one for each of its levels, or for its 10th, 50th and 90th percentiles.
#'
#' @param fit A fit from [spcrossfit()].
#' @param target The covariate's name.
#' @param reference A number or a level. By default the median over the region, or the first level.
#' @param at A named list of the values at which to show the target, or the covariates that change
#'   its curve.
#' @param level The confidence level.
#' @return A data frame, which `plot()` draws. After any covariates that change the curve, it has:
#'   * `value` and `ratio`
#'   * `lower` and `upper`, the interval for that value alone
#'   * `band_lower` and `band_upper`, a band that holds for the whole curve at once
#'   * `events` and `share`: the events, and the share of the region, that lie nearest to the value
#' @seealso [what_if()], [confounding()], [placebo()]
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ splines::ns(elev, 3) + s(grad), data = bei.extra, seed = 1)
#' dose_response(fit, "elev", reference = 140, at = list(elev = c(130, 150)))
#' plot(dose_response(fit, "elev"))
#' @export
dose_response <- function(fit, target, reference = NULL, at = list(), level = 0.95) {
  if (missing(target) || !is_string(target)) {
    fail("`target` must be the name of one covariate, as in dose_response(fit, \"elev\").")
  }
  if (length(at) > 0L && (!is.list(at) || is.null(names(at)))) {
    fail("`at` must be a named list, as in list(", target, " = c(1, 2, 5)).")
  }
  cells <- function(v) if (covariate_type(v) == "numeric") as.double(v) else as.character(v)
  reply <- ask_fit(fit, "dose_response", level, c(
    list(target = target, `at/names` = as.character(names(at))),
    if (!is.null(reference)) list(reference = cells(reference)), numbered("at", lapply(at, cells))
  ))
  as_answer(reply, "dose_response", about = read_tidy(reply, "about"))
}

#' The events that a change would add or prevent
#'
#' Gives the number of events that the fit expects if some target covariates were replaced, beside
#' the number that it expects as they are. All else stays the same. The intervals allow for
#' clustering and for the nuisance being estimated. It warns if the scenario goes outside the values
#' that the fit saw.
#'
#' The result is what a change would cause only if nothing unmeasured confounds the target. With
#' `controls`, the change must also leave the controls' rate alone.
#'
#' @inheritParams dose_response
#' @param scenario A named list of new covariates, in any form that [spcrossfit()] takes. One number
#'   or level holds everywhere. For many images, give a list with one for each. For a column of the
#'   events, give one value for each.
#' @param regions The parts for which to give a row each: sf polygons, which are named by their
#'   first column of distinct text; a tessellation; a window; a map of categories; or the name of
#'   one of the fit's covariates, or `"image"`. By default the whole window.
#' @return A data frame with `expected`, `scenario`, their `difference` and `ratio`, the ratio's
#'   interval `lower` and `upper`, and the difference's `difference_lower` and `difference_upper`.
#'   `plot()` draws it with the map of the change, which is in the list `attr(, "maps")`.
#' @seealso [dose_response()], [confounding()]
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' fit <- spcrossfit(bei ~ grad + s(elev), data = bei.extra, seed = 1)
#' flatter <- what_if(fit, list(grad = bei.extra$grad / 2))
#' flatter
#' plot(flatter)
#' @export
what_if <- function(fit, scenario, regions = NULL, level = 0.95) {
  fit <- opened(fit)
  sources <- covariate_sources(scenario)
  replaced <- intersect(names(sources), names(fit$job$covariates))
  if (length(replaced) < length(sources)) {
    unused <- explain("not_used", "the scenario", setdiff(names(sources), replaced))
    if (length(replaced) > 0L) warn(unused) else fail(unused)
  }
  further <- Map(scenario_covariate, sources[replaced], replaced, list(fit$job))
  names(further) <- replacements <- paste("the new", replaced, recycle0 = TRUE)
  if (!is.null(regions)) {
    further$`the regions` <- regions_covariate(regions, fit$job)
  }
  joint <- fit$job
  joint$covariates <- c(joint$covariates, further)
  joint$spec$groups <- c(joint$spec$groups, as.list(names(further)))
  joint <- fit$job$scenario <- settle_covariates(joint)
  warn(setdiff(joint$warnings, fit$job$warnings))
  reply <- ask_fit(fit, "what_if", level, c(
    prefixed("scenario", job_request(joint)),
    list(replaced = replaced, replacements = replacements),
    if (!is.null(regions)) list(regions = "the regions")
  ))
  maps <- lapply(seq_along(reply$map_titles) - 1L, function(k) {
    map <- c(under(paste0("maps/", k), reply), reply["crs"])
    structure(fit_image(fit, map[["values"]], map), neutral = map[["neutral"]])
  })
  as_answer(reply, "what_if", maps = stats::setNames(maps, reply$map_titles))
}

scenario_covariate <- function(source, name, job) {
  is_plain <- is.atomic(source) || is.null(oldClass(source)) || inherits(source, "anylist")
  if (length(source) > 1L && is_plain && !is.null(job$study)) {
    one_for_each(source, name, job$covariates[[name]][["mark"]], job$study$names)
  } else {
    as_scenario(source, name)
  }
}

# A value for each event if the covariate is a column of theirs, and otherwise one for each image.
one_for_each <- function(source, name, mark, images) {
  if (length(source) != length(mark %||% images)) {
    fail("The scenario must give ", quoted(name), " once, or once for each event or image.")
  }
  if (!is.null(mark)) {
    return(read_study_covariate(study_covariate(mark = source), name))
  }
  source <- if (setequal(names(source), images)) source[images] else source
  read_study_covariate(study_covariate(by_image = image_values(source)), name, images)
}

regions_covariate <- function(regions, job) {
  if (is_string(regions) && !file.exists(regions)) {
    images <- factor(job$study$names, job$study$names)
    is_image <- length(images) > 0L && regions %in% c(job$study$column, "image")
    own <- if (is_image) study_covariate(by_image = image_values(images))
    return(
      job$covariates[[regions]] %||% own %||%
        fail(explain("unknown_regions", regions, names(job$covariates)))
    )
  }
  scenario_covariate(named_regions(opened_table(regions)), "region", job)
}

# Polygons and windows as maps of their own names.
named_regions <- function(regions) {
  if (inherits(regions, "owin")) {
    inside <- region_indicator(regions)
    return(function(x, y) factor(inside(x, y), c(TRUE, FALSE), c("inside", "outside")))
  }
  if (!inherits(regions, c("sf", "sfc", "sfg"))) {
    return(regions)
  }
  columns <- if (inherits(regions, "sf")) as.list(sf::st_drop_geometry(regions))
  shapes <- sf::st_geometry(regions)
  is_name <- function(v) covariate_type(v) != "numeric" && !anyDuplicated(v) && !anyNA(v)
  names <- as.character(Find(is_name, columns) %||% seq_along(shapes))
  sf::st_sf(region = factor(names, names), geometry = shapes)
}

#' Could something unmeasured explain the estimate?
#'
#' Makes two checks. It estimates each target's effect from its broad, medium and fine variation
#' apart: a smooth confounder moves only the broader ones. And it finds how strong an unmeasured
#' factor must be to explain the estimate away. Neither can detect a factor that follows the target
#' at every scale.
#'
#' @inheritParams dose_response
#' @return A list, which prints as a few sentences and which `plot()` draws:
#'   * `scales`: the estimate at each scale. `from` and `to` are the distances, or times, over which
#'     the target was averaged to separate them.
#'   * `p`: for each target, the p-value of the test that its scales agree.
#'   * `robustness`: a row for each factor. It explains a share `r2` of the target's variation, the
#'     rest of it moves the log rate with standard deviation `sigma`, and leaving it out shifts the
#'     estimate by `bias`. The unmeasured ones have the most `sigma` that the clustering allows.
#' @seealso [placebo()], [dose_response()]
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' checks <- confounding(spcrossfit(bei ~ grad + s(elev), data = bei.extra, seed = 1))
#' checks
#' checks$scales
#' plot(checks)
#' @export
confounding <- function(fit, level = 0.95) {
  reply <- ask_fit(fit, "confounding", level)
  tests <- read_tidy(reply, "p")
  checks <- list(
    scales = read_tidy(reply, "scales"), p = stats::setNames(tests$p, tests$term),
    robustness = read_tidy(reply, "robustness"), notes = reply[["notes"]]
  )
  structure(checks, class = "spcrossfit_confounding")
}

#' Test made-up maps on your own events
#'
#' Draws maps that are as smooth and as skewed as each target, but have nothing to do with the
#' events, and tests each beside the fit's own terms. If the intervals hold on this pattern, about
#' 5% are significant. A target that belongs to whole images is dealt out among them instead.
#'
#' @inheritParams dose_response
#' @param n The number of placebos for each target.
#' @param seed Makes the result repeatable; by default it comes from R's random numbers.
#' @param progress Whether to show progress.
#' @return A data frame, which `plot()` draws, with each `term`, the `false_rate` of its `n`
#'   placebos, the `p` from where its own evidence ranks among theirs, and the fit's `model_p`.
#' @seealso [confounding()]
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' data(bei, package = "spatstat.data")
#' placebo(spcrossfit(bei ~ grad + s(elev), data = bei.extra, seed = 1), n = 100, seed = 1)
#' @export
placebo <- function(fit, n = 200, seed = NULL, level = 0.95, progress = interactive()) {
  settings <- plain_options(list(n = n, seed = draw_seed(seed)))
  reply <- ask_fit(fit, "placebo", level, settings, progress)
  as_answer(reply, "placebo", draws = read_tidy(reply, "draws"))
}

ask_fit <- function(fit, operation, level, extra = list(), progress = interactive()) {
  check_level(level)
  estimates <- list(
    names = names(coef(opened(fit))), coef = coef(fit), vcov = c(vcov(fit)), df = fit$df,
    directions = fit[["directions"]]
  )
  reply <- inspect(fit, operation, c(estimates, list(level = level), extra), progress)
  warn(unique(reply[["warnings"]]))
  reply
}

read_tidy <- function(reply, name) {
  table <- under(name, reply)
  columns <- lapply(table[as.character(seq_along(table$names) - 1L)], \(v) replace(v, is.na(v), NA))
  list2DF(stats::setNames(columns, table$names))
}

as_answer <- function(reply, kind, ...) {
  classes <- c(paste0("spcrossfit_", kind), "spcrossfit_answer", "data.frame")
  structure(read_tidy(reply, "table"), notes = reply[["notes"]], ..., class = classes)
}

#' @export
print.spcrossfit_answer <- function(x, digits = 4L, ...) {
  print(as.data.frame(x), digits = digits, ...)
  writeLines(strwrap(attr(x, "notes"), getOption("width")))
  invisible(x)
}

#' @export
print.spcrossfit_confounding <- function(x, ...) {
  writeLines(utils::head(unlist(lapply(strwrap(x$notes, simplify = FALSE), c, "")), -1L))
  invisible(x)
}

# The coverage of dose-response bands and of scenarios, and the checks on confounding.

source("examples/studies/common.R")

# About 1,500 events. The dose follows z, whose effect is curved, and events cluster.
scene <- function(effect, hidden = function(maps) 0) {
  z <- field(0.2)
  broad <- field(0.15, smooth = TRUE)
  maps <- list(z = z, broad = broad, dose = 0.4 * z + 0.6 * broad + 0.7 * field(0.04))
  mean <- function(dose) 1200 * exp(effect(dose$v) + 0.6 * sin(2 * z$v) + hidden(maps))
  events <- draw(mean(maps$dose) * exp(0.6 * field(0.04)$v - 0.18), z)
  c(maps, list(events = events, total = function(dose, part) sum(mean(dose)[part]) / 64^2))
}

holds <- function(lower, truth, upper) 100 * all(lower <= truth + 1e-9 & truth - 1e-9 <= upper)

curve_coverage <- function(label, formula, effect) {
  average(runs, curve = label, function(run) {
    data <- scene(effect)
    curve <- dose_response(quietly(spcrossfit(formula, data)), "dose", reference = 0)
    truth <- exp(effect(curve$value) - effect(0))
    each <- mean(curve$lower <= truth & truth <= curve$upper)
    c(band = holds(curve$band_lower, truth, curve$band_upper), pointwise = 100 * each)
  })
}

# A natural spline with these knots can follow the truth exactly, so no bias hides in the coverage.
basis <- function(dose) splines::ns(c(dose), knots = c(-0.7, 0, 0.7), Boundary.knots = c(-2, 2))

# The dose is lowered by 1 in the western third.
scenario_coverage <- function(label, count = runs, ...) {
  average(count, setting = label, function(run) {
    data <- scene(function(dose) 0.4 * dose)
    west <- col(data$z$v) <= 21
    lowered <- data$dose
    lowered$v <- lowered$v - west
    parts <- as.im(data$z)
    parts$v[] <- 1 + west
    fit <- quietly(spcrossfit(events ~ dose + s(z), data, ...))
    check <- function(row, part) {
      totals <- c(data$total(data$dose, part), data$total(lowered, part))
      c(
        ratio = holds(row$lower, totals[2] / totals[1], row$upper),
        difference = holds(row$difference_lower, diff(totals), row$difference_upper)
      )
    }
    answer <- function(...) quietly(what_if(fit, list(dose = lowered), ...))
    c(window = check(answer(), TRUE), part = check(answer(parts)[2, ], west))
  })
}

# The confounder is the dose's own broad part, which the model is not given.
scales <- function(strength) {
  average(runs, confounder = strength, function(run) {
    data <- scene(function(dose) 0.4 * dose, function(maps) strength * maps$broad$v)
    fit <- quietly(spcrossfit(events ~ dose + s(z), data))
    checks <- quietly(confounding(fit))
    fine <- checks$scales[checks$scales$scale == "fine", ]
    c(
      disagree = 100 * (checks$p[[1]] < 0.05), bias = coef(fit)[[1]] - 0.4, se = fit$se[[1]],
      fine_bias = fine$estimate - 0.4, fine_se = fine$se,
      fine_covers = holds(fine$lower, 0.4, fine$upper)
    )
  })
}

patterns <- list(
  bei = bei, gorillas = unmark(gorillas), clmfires = unmark(clmfires), longleaf = unmark(longleaf),
  maples = split(lansing)$maple, hickories = split(lansing)$hickory, redwoodfull = redwoodfull,
  shapley = unmark(shapley), urkiola = unmark(urkiola), humberside = unmark(humberside),
  amacrine = unmark(amacrine)
)

# Also the call placebo(), beside the share of full fits to such maps that find an effect.
real_patterns <- function(name) {
  events <- patterns[[name]]
  average(min(runs, 400), pattern = name, function(run) {
    maps <- list(map = placebo_map(run, Window(events), name))
    fit <- quietly(spcrossfit(events ~ map, maps))
    c(
      disagree = 100 * (quietly(confounding(fit))$p[[1]] < 0.05),
      fits_find = 100 * (fit$p[["map"]] < 0.05),
      placebo_finds = if (run %% 5 < 2) 100 * quietly(placebo(fit, 10))$false_rate else NA
    )
  })
}

left_out <- function(name, events, maps, target, terms) {
  fit <- function(terms) {
    quietly(spcrossfit(reformulate(c(target, terms), "events"), maps, folds = 1))
  }
  whole <- fit(terms)
  rows <- confounding(whole)$robustness
  formula <- rows$bias[rows$term == target][match(terms, rows$factor[rows$term == target])]
  actual <- vapply(
    terms, function(one) coef(fit(setdiff(terms, one)))[[target]], 0
  ) - coef(whole)[[target]]
  data.frame(
    pattern = name, target, left_out = terms, actual, formula,
    in_errors = actual / whole$se[[target]], ratio = formula / actual
  )
}

run_parts(
  bands = function() {
    rbind(
      curve_coverage("quadratic", events ~ dose + I(dose^2) + s(z), \(d) 0.4 * d - 0.1 * d^2),
      curve_coverage(
        "spline", events ~ basis(dose) + s(z), \(d) c(basis(d) %*% c(0.9, 0.6, 1.4, 0.5)) - 0.5
      )
    )
  },
  scenarios = function() {
    rbind(
      scenario_coverage("default"), scenario_coverage("ql", runs %/% 2, method = "ql"),
      scenario_coverage("kernel", runs %/% 2, learner = "kernel")
    )
  },
  scales = function() do.call(rbind, lapply(c(0, 0.5, 1), scales)),
  patterns = function() do.call(rbind, lapply(names(patterns), real_patterns)),
  left_out = function() {
    fires <- clmfires.extra$clmcov200
    rbind(
      left_out("bei", bei, bei.extra, "elev", "s(grad)"),
      left_out("bei", bei, bei.extra, "grad", "s(elev)"),
      left_out("bei", bei, bei.extra, "elev", "grad"),
      left_out(
        "gorillas", patterns$gorillas, gorillas.extra, "elevation",
        c("s(vegetation)", "s(waterdist)", "s(slopeangle)")
      ),
      left_out(
        "gorillas", patterns$gorillas, gorillas.extra, "waterdist",
        c("s(elevation)", "s(vegetation)")
      ),
      left_out("clmfires", patterns$clmfires, fires, "slope", c("s(elevation)", "s(landuse)"))
    )
  }
)

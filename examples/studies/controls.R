# Cases and controls: coverage under a baseline that nobody measured, and placebos on real patterns.

source("examples/studies/common.R")

# All types share a clustered baseline, and each has clusters of its own on top.
people <- function(effects, maps) {
  baseline <- exp(field(0.1)$v - 0.5)
  own <- function(effect) {
    nuisance <- if (effect == 0) 0 else 0.5 * sin(2 * maps$z$v) - 0.7
    draw(1500 * baseline * exp(effect * maps$dose$v + nuisance + 0.5 * field(0.04)$v), maps$z)
  }
  do.call(superimpose, c(lapply(c(control = 0, effects), own), check = FALSE))
}

coverage <- function(label, effects, count = runs, ...) {
  truth <- effects
  names(truth) <- if (length(effects) > 1) paste0(names(effects), ":dose") else "dose"
  average(count, setting = label, function(run) {
    z <- field(0.2)
    maps <- list(z = z, dose = 0.5 * z + 0.87 * field(0.1))
    events <- people(effects, maps)
    fit <- function(...) quietly(spcrossfit(events ~ dose + s(z), maps, controls = "control", ...))
    ours <- fit(...)
    c(
      coverage = mean(covers(ours, truth)), bias = mean(coef(ours) - truth), se = mean(ours$se),
      poisson = mean(covers(fit(clusters = "Poisson"), truth))
    )
  })
}

placebos <- function(name, events, rhs, ...) {
  average(min(runs, 600), pattern = name, formula = deparse1(rhs), function(run) {
    maps <- list(placebo = placebo_map(run, Window(events), name))
    formula <- eval(call("~", quote(events), rhs[[2]]))
    fit <- function(...) quietly(spcrossfit(formula, maps, ...))
    # A very smooth map cannot be told from s(x, y), and is refused.
    ours <- tryCatch(fit(...), spcrossfit_input_error = function(e) NULL)
    if (is.null(ours)) {
      return(c(found = NA, joint = NA, poisson = NA, refused = 100))
    }
    found <- function(fit) 100 * mean(fit$p[endsWith(names(fit$p), "placebo")] < 0.05)
    c(
      found = found(ours), joint = 100 * (ours$tests$p < 0.05),
      poisson = found(fit(..., clusters = "Poisson")), refused = 0
    )
  })
}

run_parts(
  coverage = function() {
    rbind(
      coverage("cases", c(case = 0.4)), coverage("three types", c(a = 0.4, b = -0.2)),
      coverage("cases, kernel", c(case = 0.4), runs %/% 2, learner = "kernel"),
      coverage("three types, kernel", c(a = 0.4, b = -0.2), runs %/% 2, learner = "kernel")
    )
  },
  placebos = function() {
    rbind(
      placebos("humberside", humberside, ~placebo, controls = "control"),
      placebos("humberside", humberside, ~ placebo + s(x, y), controls = "control"),
      placebos("clmfires", clmfires, ~placebo, controls = "accident", type = "cause")
    )
  }
)

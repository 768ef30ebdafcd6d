# The cost of each answer, in default fits of bei.

source("examples/benchmarks/common.R")
library(spatstat.data)

refit <- function() spcrossfit(bei ~ elev + s(grad), bei.extra, seed = 1)
fit <- refit()
lower <- list(elev = spatstat.geom::eval.im(pmin(elev, 150), bei.extra))

in_fits <- function(work, call) {
  function() {
    times <- side_by_side(call = call, fit = refit, runs = 15, warm_up = 10)
    report_cost(paste("bei,", work), times$call, "one fit", times$fit)
  }
}

run_cases(
  dose = in_fits("dose_response", function() dose_response(fit, "elev")),
  scenario = in_fits("what_if", function() what_if(fit, lower)),
  confounding = in_fits("confounding", function() confounding(fit)),
  placebo = in_fits("200 placebos", function() placebo(fit, 200, seed = 1))
)

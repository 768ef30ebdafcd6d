# A machine-learning nuisance: gradient boosting on five covariates. The true effect is 0.3.

library(spcrossfit)

field <- function(seed) simulate_field(c(0, 0, 1, 1), scale = 0.05, resolution = 64, seed = seed)
data <- lapply(c(z1 = 1, z2 = 2, z3 = 3, z4 = 4, z5 = 5), field)
data$dose <- with(data, field(6) + sin(z1) + 0.5 * abs(z2))
rate <- with(data, 3000 * exp(0.3 * dose + 0.5 * sin(z1) - 0.3 * abs(z2) + 0.2 * tanh(z3 * z4)))
events <- simulate_pattern(rate, seed = 7)

# gbm's Poisson loss wants whole counts, so the rate goes in as a count with an offset.
boosting <- learner_custom(
  fit = function(x, y, weights, task) {
    settings <- list(x = x, n.trees = 150, interaction.depth = 3, shrinkage = 0.05, verbose = FALSE)
    loss <- if (task == "rate") {
      list(y = round(y * weights), offset = log(weights), distribution = "poisson")
    } else {
      list(y = y, w = weights / mean(weights), distribution = "gaussian")
    }
    do.call(gbm::gbm.fit, c(settings, loss))
  },
  predict = function(model, x) predict(model, x, n.trees = model$n.trees, type = "response")
)

fit <- spcrossfit(events ~ dose + s(z1, z2, z3, z4, z5), data, learner = boosting, seed = 1)
print(summary(fit))

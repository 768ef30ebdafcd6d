species <- withr::with_seed(1, sample(c("oak", "fr\u00eane", "elm"), nrow(toy_table), TRUE))
forest <- toy$points %mark% factor(species, c("oak", "absent", "fr\u00eane", "elm"))
warnings <- capture_warnings(fits <- fit_toy(events = forest, by = "species", clusters = "auto"))

test_that("each group's fit equals a fit of that group alone", {
  for (name in unique(species)) {
    alone <- fit_toy(events = toy$points[species == name], clusters = "auto")
    row <- fits[fits$group == name, ]
    expect_equal(c(row$estimate, row$se, row$events), unname(c(coef(alone), alone$se, nobs(alone))))
    expect_equal(c(row$lower, row$upper), c(confint(alone)))
    expect_same_fit(group_fit(fits, name), alone, 1e-10)
    expect_equal(fitted(group_fit(fits, name)), fitted(alone))
  }
})

test_that("p-values are adjusted over the groups that were fitted", {
  expect_equal(fits$p_holm, p.adjust(fits$p, "holm"))
  expect_equal(fits$p_fdr, p.adjust(fits$p, "BH"))
})

test_that("a group that fails keeps its row and its reason", {
  expect_equal(fits$group, levels(marks(forest)))
  expect_equal(is.na(fits$error), fits$group != "absent")
  expect_match(warnings, "1 of 4 groups.*absent", all = FALSE)
  expect_refusal(group_fit(fits, "absent"), "[Nn]o events")
  expect_refusal(group_fit(fits, "ash"), "one of")
})

test_that("events with no group are dropped with a count", {
  expect_warning(some <- fit_toy(by = replace(species, 1:9, NA)), "9 events with no group")
  expect_equal(sum(some$events), length(species) - 9)
})

test_that("updating a group's fit refits that group alone", {
  all <- spcrossfit(toy$points ~ a + s(z), toy$data, by = species, clusters = "Poisson", seed = 1)
  alone <- fit_toy(~a, toy$points[species == "elm"])
  expect_same_fit(update(group_fit(all, "elm"), ~ . - s(z)), alone)
})

test_that("the forest plot names the fitted groups", {
  expect_equal(intersect(c("oak", "absent", "elm"), drawn(plot(fits))), c("oak", "elm"))
})

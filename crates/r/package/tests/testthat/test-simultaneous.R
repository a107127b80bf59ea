example_data <- function(name) {
  testthat::skip_if_not_installed("multcomp")
  get(utils::data(list = name, package = "multcomp", envir = environment()))
}

# multcomp's own error is absolute, and up to a few thousandths.
expect_like_multcomp <- function(adjusted, lower, hypotheses) {
  set.seed(1)
  theirs <- suppressWarnings(list(summary(hypotheses)$test, stats::confint(hypotheses)$confint))
  testthat::expect_lt(max(abs(adjusted - theirs[[1]]$pvalues) - 0.01 * adjusted), 0.002)
  testthat::expect_lt(max(abs(lower - theirs[[2]][, "lwr"]) / theirs[[1]]$sigma), 0.015)
}

test_that("cholesterol, litter and detergent agree with multcomp", {
  cholesterol <- example_data("cholesterol")
  litter <- example_data("litter")
  detergent <- example_data("detergent")
  cases <- list(
    list(aov(response ~ trt, cholesterol), list(trt = "Tukey"), list(response ~ trt, cholesterol)),
    list(
      aov(weight ~ dose + gesttime + number, litter), list(dose = "Dunnett"),
      list(weight ~ dose, litter, covariates = c("gesttime", "number"), reference = 0)
    ),
    list(
      aov(plates ~ block + detergent, detergent), list(detergent = "Tukey"),
      list(plates ~ detergent, detergent, block = "block")
    )
  )
  for (case in cases) {
    hypotheses <- multcomp::glht(case[[1]], do.call(multcomp::mcp, case[[2]]))
    found <- simultaneous(hypotheses)
    expect_like_multcomp(found$p_adjusted, found$lower, hypotheses)
    expect_identical(attr(found, "guarantee")$standing, "proved")
    pairs <- suppressWarnings(do.call(pairwise, c(case[[3]], method = "max-t")))$comparisons
    expect_equal(pairs$t, found$t, tolerance = 1e-10)
    expect_like_multcomp(pairs$adjusted, pairs$lower, hypotheses)
  }
})

test_that("a model gives its degrees of freedom and its standing", {
  fit <- lm(mpg ~ factor(cyl) + wt, mtcars)
  logit <- glm(am ~ wt, binomial, mtcars)
  for (model in list(fit, logit)) {
    expect_equal(simultaneous(model)$p_value, unname(coef(summary(model))[, 4]), tolerance = 1e-10)
  }
  expect_match(attr(simultaneous(fit), "summary"), "28 degrees .* from the model", all = FALSE)
  standing <- function(...) attr(simultaneous(...), "guarantee")$standing
  expect_identical(c(standing(logit), standing(fit, 2 * vcov(fit))), rep("asymptotic", 2))
  expect_identical(
    simultaneous(coef(fit), vcov(fit)[4:1, 4:1], rbind(k = c(0, -1, 1, 0)), df = 28)$t,
    simultaneous(fit, terms = "factor*", pairs = TRUE)$t
  )
  expect_refusal(simultaneous(lm(mpg ~ wt + I(2 * wt), mtcars)), "\"I(2 * wt)\" has no estimate")
  skip_if_not_installed("nlme")
  mixed <- nlme::lme(distance ~ age, nlme::Orthodont, ~ 1 | Subject)
  expect_equal(simultaneous(mixed)$estimate, unname(nlme::fixef(mixed)))
})

test_that("a grid of marginal means is taken as emmeans has it", {
  skip_if_not_installed("emmeans")
  means <- emmeans::emmeans(lm(breaks ~ wool * tension, warpbreaks), ~ tension | wool)
  theirs <- summary(pairs(means), adjust = "none")
  found <- simultaneous(pairs(means))
  expect_equal(as.list(found[c("estimate", "p_value")]), as.list(theirs[c("estimate", "p.value")]),
    tolerance = 1e-10, ignore_attr = TRUE
  )
  expect_identical(c(found$name[4], attr(found, "guarantee")$standing), c("L - M, B", "proved"))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(found), found)
})

test_that("pairwise gives letters, and tests on ranks", {
  found <- pairwise(weight ~ group, PlantGrowth, "tukey", letters = TRUE)
  expect_identical(found$letters, c(ctrl = "ab", trt1 = "b", trt2 = "a"))
  ranks <- ignoring_standing(pairwise(weight ~ group, PlantGrowth, "steel-dwass"))$comparisons
  theirs <- wilcox.test(weight ~ group, PlantGrowth[1:20, ], exact = FALSE, correct = FALSE)
  expect_equal(ranks$p_value[1], theirs$p.value, tolerance = 1e-12)
})

test_that("Tukey's comparisons are those of TukeyHSD, in its order", {
  expected <- TukeyHSD(aov(weight ~ feed, chickwts))$feed
  found <- as.data.frame(pairwise(weight ~ feed, chickwts, "tukey"))
  expect_identical(paste0(found$group, "-", found$baseline), rownames(expected))
  expect_close(found$difference, unname(expected[, "diff"]), 1e-12)
  # R documents ptukey as accurate to 8 decimal places, and qtukey to 4.
  expect_lt(max(abs(found$adjusted - expected[, "p adj"])), 1e-8)
  expect_lt(max(abs(found$lower - expected[, "lwr"]) / found$standard_error), 1e-4)
})

test_that("Holm's are those of pairwise.t.test, pooled or not", {
  for (welch in c(FALSE, TRUE)) {
    expected <- pairwise.t.test(chickwts$weight, chickwts$feed, pool.sd = !welch)$p.value
    found <- ignoring_standing(pairwise(weight ~ feed, chickwts, "holm", welch = welch))
    expect_close(found$adjusted, expected[!is.na(expected)], 1e-10)
  }
})

test_that("Dunnett's are those of multcomp, and a one-sided limit is infinite", {
  skip_if_not_installed("multcomp")
  fit <- aov(weight ~ group, PlantGrowth)
  contrasts <- multcomp::mcp(group = "Dunnett")
  expected <- summary(multcomp::glht(fit, contrasts, alternative = "greater"))
  found <- pairwise(weight ~ group, PlantGrowth, "dunnett-single-step",
    reference = "ctrl", sides = "one"
  )
  # In two dimensions multcomp's integral is not random.
  expect_close(found$adjusted, as.vector(expected$test$pvalues), 1e-8)
  expect_identical(found$comparisons$upper, c(Inf, Inf))
})

test_that("each experiment is a family of its own", {
  holm <- function(formula, data) suppressWarnings(pairwise(formula, data, "holm"))$comparisons
  expected <- function(y, rows = TRUE) {
    pairwise.t.test(y[rows], warpbreaks$tension[rows])$p.value[c(1, 2, 4)]
  }
  y <- warpbreaks$breaks
  split <- holm(breaks ~ tension | wool, warpbreaks[54:1, ])
  expect_close(split$adjusted[split$by == "B"], expected(y, warpbreaks$wool == "B"), 1e-10)
  half <- rep(1:2, 27)
  split <- holm(breaks ~ tension | wool + half, warpbreaks)
  rows <- warpbreaks$wool == "A" & half == 2
  expect_close(split$adjusted[split$by == "A, 2"], expected(y, rows), 1e-10)
  both <- holm(cbind(breaks, logged = log(breaks)) ~ tension, warpbreaks)
  expect_close(both$adjusted[both$value == "logged"], expected(log(y)), 1e-10)
})

test_that("rows with gaps are left out, with a warning", {
  plants <- PlantGrowth
  plants$weight[1] <- plants$group[12] <- NA
  expect_warning(found <- pairwise(weight ~ group, plants, "holm"), "2 of 30 rows",
    class = "manytests_data_warning"
  )
  complete <- na.omit(plants)
  expect_close(found$adjusted, pairwise.t.test(complete$weight, complete$group)$p.value[-3], 1e-10)
  expect_output(print(found), "trt1 +ctrl")
})

test_that("only a one-way formula is taken", {
  for (formula in list(breaks ~ wool + tension, breaks ~ wool:tension, breaks ~ 1, ~wool, "y")) {
    expect_refusal(pairwise(formula, warpbreaks), "the formula must be response ~ group")
  }
  expect_refusal(pairwise(wool ~ tension, warpbreaks), "the response must be numeric")
})

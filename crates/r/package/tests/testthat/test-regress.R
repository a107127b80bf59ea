trial <- function() {
  set.seed(1)
  village <- sample(40, 400, replace = TRUE)
  arm <- factor(village %% 3, labels = c("none", "cash", "food"))
  data.frame(
    village = village, arm = arm, x = rnorm(400), w = runif(400, 1, 5), site = seq_len(400) %% 7,
    y1 = rnorm(400) + (arm == "cash"), y2 = replace(rnorm(400), 1:30, NA)
  )
}

test_that("estimates and errors are those of lm and sandwich", {
  skip_if_not_installed("sandwich")
  data <- trial()
  for (cluster in list(NULL, "village")) {
    found <- regress(data, "y*", "arm",
      covariates = "x", block = "site", weights = "w", cluster = cluster
    )
    kept <- data[!is.na(data$y2), ]
    fit <- lm(y2 ~ arm + x + factor(site), kept, weights = w)
    variance <- sandwich::vcovCL(fit, if (!is.null(cluster)) kept$village, type = "HC1")
    expect_equal(found$estimate[3:4], unname(coef(fit)[2:3]), tolerance = 1e-10)
    expect_equal(found$standard_error[3:4], unname(sqrt(diag(variance))[2:3]), tolerance = 1e-10)
    expect_identical(found$term[1:2], c("arm=cash", "arm=food"))
    expect_identical(found$rejected, c(TRUE, FALSE, FALSE, FALSE))
  }
})

test_that("the reference values hold", {
  known <- reference("models.json")$regress
  data <- data.frame(known[c("cluster", "arm", "covariate")], y = t(known$outcomes))
  found <- ignoring_standing(
    regress(data, "y.*", "arm", covariates = "covariate", cluster = "cluster")
  )
  expect_identical(found$p_resampled, known$p_resampled)
  expect_identical(found$p_adjusted, known$p_adjusted)
})

test_that("the result is a data frame that prints, plots and reports", {
  data <- transform(trial(), flat = 1, treated = arm == "cash")
  expect_warning(found <- regress(data, c("y1", "flat"), "treated"), "constant: \"flat\"")
  expect_identical(found$rejected, c(TRUE, NA))
  expect_identical(class(found[1, c("outcome", "estimate")]), "data.frame")
  expect_identical(attr(found, "guarantee")$standing, "asymptotic")
  expect_output(print(found), "rejects 1 of 1")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(found), found)
  expect_match(readLines(report(found, tempfile())), "Romano and Wolf", all = FALSE)
  expect_refusal(regress(data, "arm", "treated"), "column \"arm\"")
})

designs <- reference("designs.json")
by_feature <- function(values) matrix(values, nrow = 12, byrow = TRUE)

test_that("full enumeration agrees with multtest's maxT", {
  for (design in designs[c("pairt", "f", "blockf")]) {
    block <- if (length(design$blocks) > 0) design$blocks
    found <- permute(by_feature(design$data), design$groups, block = block)
    expect_close(found$statistic, design$statistic, 1e-10)
    expect_close(found$p_value, design$p_value)
    expect_close(found$adjusted, design$p_adjusted)
  }
})

models <- designs$models
x <- by_feature(models$data)
dimnames(x) <- list(letters[1:12], LETTERS[1:18])
sheet <- data.frame(models[c("two", "dose", "block", "age")], site = factor(models$site))
rownames(sheet) <- colnames(x)
statistics <- function(...) suppressWarnings(permute(x, ..., permutations = 100))$statistic
named <- function(values) setNames(values, rownames(x))

test_that("the statistics are those of lm and t.test", {
  expect_close(statistics(one_sample = TRUE), named(models$one_sample), 1e-10)
  expect_close(statistics(trait = sheet$dose), named(models[["1 + dose"]]$t), 1e-10)
  welch <- apply(x, 1, function(row) unname(t.test(row ~ sheet$two)$statistic))
  expect_close(statistics(sheet$two), -welch, 1e-10)
  expect_close(statistics(sheet$two, reference = 1), welch, 1e-10)
  expect_close(statistics(factor(sheet$two, 1:0)), welch, 1e-10)
})

test_that("samples are matched by name", {
  expected <- named(models[["factor(block) + age + factor(site) + two"]]$t)
  shuffled <- sheet[c(18:10, 1:9), ]
  keyed <- data.frame(id = rownames(shuffled), shuffled, row.names = NULL)
  for (samples in list(shuffled, keyed)) {
    found <- statistics("two", block = "block", covariates = c("age", "site"), samples = samples)
    expect_close(found, expected, 1e-10)
  }
  found <- statistics(setNames(shuffled$two, rownames(shuffled)),
    block = sheet$block, covariates = shuffled[c("age", "site")]
  )
  expect_close(found, expected, 1e-10)
  numbered <- `colnames<-`(x, 101:118)
  rownames(shuffled) <- c(118:110, 101:109)
  found <- suppressWarnings(permute(numbered, sheet$two,
    block = sheet$block, covariates = shuffled[c("age", "site")], permutations = 100
  ))
  expect_close(found$statistic, expected, 1e-10)
  expect_refusal(permute(x, "two", samples = sheet[-2, ]), "no row for sample \"B\"")
})

test_that("your own relabellings are columns", {
  own <- rbind(a = c(9, 2, 1, 0.3), b = c(1, 3, 0.5, 2))
  expected <- c(a = 1 / 4, b = 3 / 4)
  expect_identical(permute(own, holds = "statistics", alpha = 0.25)$adjusted, expected)
  expect_identical(permute(exp(-own), holds = "p-values", alpha = 0.25)$adjusted, expected)
  found <- bound(exp(-own), permuted_p_values = TRUE, alpha = 0.25, shift = 0)
  expect_identical(bound_sets(found, list("a", "b"))$true_at_least, c(1L, 0L))
})

test_that("a feature that cannot be tested has no decision", {
  found <- permute(rbind(flat = rep(1, 8), up = c(1:4, 11:14)), rep(1:2, each = 4))
  expect_identical(found$rejected, c(flat = NA, up = TRUE))
})

test_that("a bad design is named", {
  expect_refusal(permute(x), "give one of group, trait and one_sample")
  expect_refusal(permute(t(x), sheet$two), "group has 18 values, but x has 12 columns")
  expect_refusal(permute(x, "arm", samples = sheet), "no single column \"arm\"; it has \"two\", ")
  expect_refusal(permute(x, sheet$two, samples = sheet[18:1, ]), "group must name a column")
  own <- cbind(c(0.1, 0.2), c(0.3, 0.4), c(0.5, 7))
  expect_refusal(permute(own, holds = "p-values"), "in column 3, the p-value at position 2 is 7")
  expect_refusal(permute(x, trait = sheet$site), "is a label, not a number")
  expect_refusal(permute(data.frame(id = rownames(x), x), sheet$two), "column \"id\" of x must")
  expect_refusal(permute(x, sheet$two, holds = "statistics"), "take no design")
})

test_that("row numbers are not taken for numbered samples", {
  x <- matrix(c(1, 2, 11, 12), 1, dimnames = list("A", 1:4))
  sheet <- data.frame(X = 1:4, array = c(1, 3, 2, 4), type = c("a", "b", "a", "b"))
  expect_close(permute(x, samples = sheet, group = "type", alpha = 0.5)$effect, c(A = 10))
  names(sheet)[1] <- "order"
  expect_refusal(permute(x, samples = sheet, group = "type"), "several columns")
})

test_that("containers bring their own sheets", {
  skip_if_not_installed("SummarizedExperiment")
  skip_if_not_installed("Biobase")
  skip_if_not_installed("edgeR")
  counts <- round(exp(x) * 10)
  expected <- permute(counts, sheet$two, block = sheet$block, permutations = 100)$statistic
  containers <- list(
    SummarizedExperiment::SummarizedExperiment(list(logs = x, counts = counts), colData = sheet),
    Biobase::ExpressionSet(counts, Biobase::AnnotatedDataFrame(sheet)),
    edgeR::DGEList(replace(counts, is.na(counts), 0), samples = sheet)
  )
  is_whole <- stats::complete.cases(counts)
  for (container in containers) {
    found <- permute(container, "two", block = "block", permutations = 100)
    expect_identical(found$statistic[is_whole], expected[is_whole])
    found <- bound(container, group = "two", block = "block", permutations = 100)
    expect_identical(found$statistic[is_whole], expected[is_whole])
  }
})

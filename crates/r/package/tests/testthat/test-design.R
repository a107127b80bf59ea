shared <- function(name, ...) {
  path <- testthat::test_path("reference", name)
  utils::read.csv(path, check.names = FALSE, encoding = "UTF-8", ...)
}
x <- shared("matrix.csv", row.names = 1)
sheet <- shared("sheet.csv")
quietly <- function(code) suppressWarnings(code, classes = "manytests_data_warning")

test_that("the cases shared with the command and Python agree", {
  for (case in reference("cases.json")) {
    found <- quietly(do.call(permute, c(list(x, samples = sheet), case$options)))
    expect_close(unname(found$statistic), case$statistic, 1e-12)
    expect_close(unname(found$effect), case$effect, 1e-12)
    expect_close(unname(found$adjusted), case$p_adjusted, 1e-12)
    bounded <- quietly(do.call(bound, c(list(x, samples = sheet), case$options)))
    expect_identical(bounded$effect, found$effect)
  }
})

test_that("columns are picked before the rest must be numbers", {
  wide <- cbind(protein = "P1;P2", stats::setNames(x, paste("LFQ", names(x))))
  kept <- c("dose != 0", "dose != 5")
  run <- function(...) permute(..., samples = sheet, group = "dose", where = kept)
  expect_identical(run(wide, columns = "LFQ *")$adjusted, run(x)$adjusted)
  expect_match(run(x)$summary, "\"10\" minus \"2\"", all = FALSE)
})

test_that("counts come back prepared, with their size factors", {
  case <- reference("models.json")$size_factors
  counts <- `dimnames<-`(case$counts, list(paste0("g", 1:80), letters[1:4]))
  for (job in list(permute, bound)) {
    found <- ignoring_standing(job(counts, groups = c(1, 1, 2, 2), kind = "counts", min_count = 0))
    expect_close(found$size_factors, stats::setNames(case$factors, letters[1:4]), 1e-12)
    expect_close(found$prepared, log2(t(t(counts) / case$factors) + 0.5), 1e-12)
    expect_identical(c(found$resample, found$statistic_name), c("rotations", "moderated"))
  }
})

test_that("each kind of result writes a report", {
  p <- c("<b>" = 0.001, "caf\u00e9" = 0.02, c = 0.4)
  page <- function(found, ...) {
    path <- report(unserialize(serialize(found, NULL)), tempfile(fileext = ".html"), ...)
    paste(readLines(path, encoding = "UTF-8"), collapse = "")
  }
  expect_match(page(adjust(p, "holm"), effect = c(2, -1, 0)), "holm rejects 2 of 3.*caf\u00e9")
  expect_match(page(bound(p), names = c("one", "two", "three")), "three")
  expect_match(page(discrete(fisher = rbind(c(9, 1, 1, 9)))), "rejects 1 of 1")
  for (job in list(permute, bound)) {
    expect_match(page(job(x, samples = sheet, trait = "age")), "Principal components")
  }
  expect_refusal(report(adjust(p), tempfile(), effect = 1), "a value for each test")
  expect_refusal(report(p, tempfile()), "must be a result")
})

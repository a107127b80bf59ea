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
  expect_match(run(x)$summary[1], "\"10\" minus \"2\"")
})

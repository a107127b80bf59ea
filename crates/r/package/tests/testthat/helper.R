# expect_equal averages its differences, which would hide an error in one small p-value.
expect_close <- function(found, expected, relative = 1e-14) {
  testthat::expect_identical(attributes(found), attributes(expected))
  testthat::expect_identical(is.na(found), is.na(expected))
  errors <- abs(found - expected) / abs(expected)
  testthat::expect_lte(max(0, errors[which(found != expected)]), relative)
}

expect_refusal <- function(code, words) {
  testthat::expect_error(code, words, fixed = TRUE, class = "manytests_error")
}

ignoring_standing <- function(code) {
  suppressWarnings(code, classes = "manytests_guarantee_warning")
}

# `cargo xtask package-r` copies these files from the library's own tests.
reference <- function(name) {
  jsonlite::read_json(testthat::test_path("reference", name),
    simplifyVector = TRUE, simplifyDataFrame = FALSE
  )
}

reference_rows <- function(name) {
  lapply(readLines(testthat::test_path("reference", name)), jsonlite::fromJSON)
}

without <- function(row, ...) {
  row[!names(row) %in% c(...)]
}

hedenfalk <- function() {
  testthat::skip_if_not_installed("qvalue")
  utils::data("hedenfalk", package = "qvalue", envir = environment())
  get("hedenfalk")$p
}

mixed_p_values <- function(count) {
  set.seed(count)
  stats::runif(count)^sample(c(1, 8), count, replace = TRUE)
}

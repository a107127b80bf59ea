test_that("every method of p.adjust agrees, with ties, gaps and names", {
  inputs <- list(
    numeric(), NULL, NA, 0.3, c(a = 0.02, b = 0.01), c(0L, 1L, NA), c(NA, 0.2, NaN, 0.01),
    c(a = 0, a = 1, 0.5), matrix(mixed_p_values(12), 3, dimnames = list(1:3, NULL)),
    tapply(mixed_p_values(12), rep(1:4, 3), min), round(mixed_p_values(300), 2),
    mixed_p_values(5000)
  )
  for (method in p.adjust.methods) {
    for (p in inputs) {
      expect_close(p_adjust(p, method), p.adjust(p, method))
      expect_identical(is.nan(p_adjust(p, method)), is.nan(p.adjust(p, method)))
    }
  }
})

test_that("n counts unseen tests, and by default leaves out the missing ones", {
  p <- c(0.001, NA, 0.012, 0.3, 0.004, NA)
  for (method in p.adjust.methods) {
    for (n in c(4, 5, 6, 100)) expect_close(p_adjust(p, method, n), p.adjust(p, method, n))
    expect_refusal(p_adjust(p, method, 3), "n is 3, but the input holds 4")
  }
  expect_identical(p_adjust(p, "bonferroni"), pmin(4 * p, 1))
})

test_that("the default and the abbreviations are those of p.adjust", {
  p <- mixed_p_values(20)
  expect_close(p_adjust(p), p.adjust(p))
  for (method in list(NULL, p.adjust.methods, "b", "bonf", "hoc", "hom", "hol", "f", "n")) {
    expect_close(p_adjust(p, method), p.adjust(p, method))
  }
  for (method in c("ho", "B", "")) expect_refusal(p_adjust(p, method), "there is no method named")
  expect_refusal(p_adjust(p, c("BH", "BY")), "method must be one name")
})

test_that("it takes the other methods and their parameters", {
  p <- c(a = 0.01, b = 0.002, c = 0.3)
  expect_close(p_adjust(p, "sidak"), -expm1(3 * log1p(-p)))
  expect_close(p_adjust(p, "bonferroni", k = 2), p * 3 / 2)
  expect_close(p_adjust(p, "bonferroni", weights = c(c = 2, b = 1, a = 1)), p * c(4, 4, 2))
  expect_close(p_adjust(p, control = "fdr"), p.adjust(p, "BY"))
  expect_refusal(p_adjust(p, "rom"), "no adjusted p-values")
  expect_refusal(p_adjust(p, "none", k = 2), "none takes no parameters")
})

test_that("a long input agrees", {
  p <- replace(mixed_p_values(6e5), c(7, 55e4), NA)
  expected <- p.adjust(p, "BH")
  expect_close(p_adjust(p, "BH"), expected)
  expect_identical(adjust(p, "bh")$rejected, expected <= 0.05)
})

test_that("a result too long to copy behaves as any other vector", {
  skip_if_not_installed("data.table")
  p <- replace(mixed_p_values(11e5), c(7, 105e4), c(NA, NaN))
  found <- p_adjust(p, "BH")
  changed <- found
  changed[1] <- 2
  invisible(gc())
  expect_close(found, p.adjust(p, "BH"))
  expect_identical(which(is.nan(found)), 1050000L)
  expect_true(identical(changed, c(2, found[-1])))
  expect_true(identical(unserialize(serialize(found, NULL)), found))
  table <- data.table::data.table(p = p)
  data.table::set(table, j = "q", value = p_adjust(p, "BH"))
  data.table::setorderv(table, "p", na.last = TRUE)
  expect_true(identical(table$q[1:1e6], sort(found)[1:1e6]))
})

test_that("it works inside dplyr and data.table groups", {
  skip_if_not_installed("data.table")
  skip_if_not_installed("dplyr")
  rows <- data.frame(p = replace(mixed_p_values(60), 5, NA), set = c("z", rep(c("a", "b"), 30)[-1]))
  expected <- ave(rows$p, rows$set, FUN = function(p) p.adjust(p, "BH"))
  grouped <- dplyr::mutate(dplyr::group_by(rows, set), q = p_adjust(p, "BH"))
  expect_close(grouped$q, expected)
  # data.table's syntax works only for code outside a namespace that does not import it.
  table <- eval(
    quote(data.table::as.data.table(rows)[, q := manytests::p_adjust(p, "BH"), by = set]),
    list(rows = rows), globalenv()
  )
  expect_close(table$q, expected)
})

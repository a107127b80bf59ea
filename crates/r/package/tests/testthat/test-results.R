p <- c(a = 0.02, b = NA, c = 0.001, a = 0.9)

test_that("a result prints its sentences", {
  expect_output(print(adjust(p, "holm")), "^2 of 3 tests are.*holm rejects 2 of 3.*\nGuarantee")
  expect_output(print(adjust(p, "holm")$guarantee), "^the chance of any false rejection")
  expect_output(print(ignoring_standing(adjust(p, "two-stage-bh"))), "Warning: two-stage-bh")
})

test_that("a table has a row for each test, and a summary one for each rejection", {
  expected <- data.frame(
    name = names(p), p_value = unname(p), adjusted = c(0.04, NA, 0.003, 0.9),
    rejected = c(TRUE, NA, TRUE, FALSE)
  )
  expect_equal(as.data.frame(adjust(p, "holm")), expected)
  expect_equal(summary(adjust(p, "holm"))$table, expected[c(3, 1), ])
  expect_output(print(summary(adjust(p, "holm")), rows = 1), "and 1 more rows")
  expect_named(as.data.frame(adjust(unname(p), "rom")), c("p_value", "rejected"))
  cells <- as.data.frame(adjust(matrix(p, 2, dimnames = list(c("x", "y"), NULL))))
  expect_identical(cells[1:2], data.frame(row = c("x", "y", "x", "y"), column = c(1L, 1L, 2L, 2L)))
})

test_that("each plot's axes cover its data", {
  pdf(NULL)
  on.exit(dev.off())
  covers <- function(answer, axis, values, ...) {
    plot(answer, ...)
    limits <- par("usr")[2 * axis - 1:0]
    expect_true(all(limits[1] <= values & values <= limits[2]))
  }
  covers(adjust(p), 2, c(0, 3))
  covers(adjust(c(0, p), "rom"), 2, c(0, 3))
  covers(adjust(c(400, 1), neg_log10 = TRUE), 2, 400)
  covers(adjust(p), 2, 50, ylim = c(0, 50))
  covers(bound(p), 2, c(0, 1))
  covers(audit("hochberg", 10, assume = "any"), 2, c(0, 0.105))
  covers(pairwise(weight ~ group, PlantGrowth, "tukey"), 1, c(-1.06, 1.55))
  expect_refusal(plot(adjust(NA)), "there are no tests to plot")
})

test_that("the list of methods describes what adjust accepts", {
  methods <- list_methods()
  expect_identical(methods$parameters[[which(methods$name == "holm")]], "k")
  expect_output(print(methods), "holm-sidak +k-FWER")
  weighted <- vapply(methods$accepts, function(extras) "weights" %in% extras, NA)
  for (name in methods$name[weighted & lengths(methods$requires) == 0]) {
    expect_identical(ignoring_standing(adjust(p, name, weights = 1:4))$method, name)
  }
})

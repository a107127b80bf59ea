# A result as a web page.

# Calls Rust, and keeps the call for `report`. R shares the inputs, and does not copy them.
reportable <- function(job, ...) {
  structure(native(job, ...), recipe = list(job, ...))
}

report <- function(x, path, effect = NULL, names = NULL) {
  is_bound <- inherits(x, "manytests_bound")
  if (!is_bound && is.null(attr(x, "recipe"))) {
    refuse("x must be a result of adjust, discrete, permute, regress or bound")
  }
  tests <- if (is_bound) tests_of(x) else x$rejected
  for_each_test <- function(values, owner) {
    if (length(values) != length(tests)) refuse(owner, " must have a value for each test")
    beside(tests, values, owner)
  }
  labels <- if (is.null(names)) base::names(tests) else for_each_test(names, "names")
  page <- list(names = as.character(if (is.null(labels)) seq_along(tests) else labels))
  if (!is.null(effect)) page$effect <- numbers(for_each_test(effect, "effect"), "effect")
  html <- if (is_bound) {
    ask(x, "bound_overview", data = x$recipe$data, page = page)
  } else {
    do.call(native, c(attr(x, "recipe"), list(page = page)))
  }
  writeBin(charToRaw(enc2utf8(html)), path)
  invisible(path)
}

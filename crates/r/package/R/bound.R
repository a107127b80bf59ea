bound <- function(x, assume = NULL, ..., alpha = 0.05, total = NULL, neg_log10 = FALSE,
                  groups = NULL, trait = NULL, one_sample = FALSE, block = NULL, covariates = NULL,
                  samples = NULL, reference = NULL, permuted_p_values = FALSE) {
  options <- with_groups(list(...,
    assume = assume, alpha = alpha, total = total, trait = trait, one_sample = one_sample,
    block = block, covariates = covariates, samples = samples, reference = reference
  ), groups)
  recipe <- new.env(parent = emptyenv())
  if (is_on(permuted_p_values, "permuted_p_values") || has_design(x, options)) {
    if (is_on(neg_log10, "neg_log10")) refuse("a bound by permutation does not use neg_log10")
    list2env(raw_data(x, if (permuted_p_values) "p-values" else "measurements", options), recipe)
    template <- feature_template(recipe$data)
  } else {
    template <- recipe$p <- numbers(x, "x")
    recipe$neg_log10 <- neg_log10
    recipe$options <- with_words("bound", options)
  }
  found <- native("bound_overview", pointer = pointer_of(recipe))
  found$sets <- table_of(found$sets)
  features <- native("bound_features", pointer = pointer_of(recipe))
  found$prepared <- features$prepared
  features <- lapply(features[names(features) != "prepared"], shaped_like, template = template)
  found <- with_samples(found, recipe$data)
  answer(c(found, features, recipe = recipe), "manytests_bound")
}

# A pointer survives neither saveRDS nor the way back from mclapply. The bound is then made again.
pointer_of <- function(recipe) {
  if (is.null(recipe$pointer) || !native("bound_is_alive", pointer = recipe$pointer)) {
    recipe$pointer <- native("bound",
      options = recipe$options, data = recipe$data, p = recipe$p, neg_log10 = recipe$neg_log10
    )
  }
  recipe$pointer
}

ask <- function(x, job, ...) {
  native(job, pointer = pointer_of(x$recipe), ...)
}

# A vector with the length, names and shape of the tests.
tests_of <- function(x) {
  if (!inherits(x, "manytests_bound")) refuse("x must be the result of bound()")
  if (is.null(x$recipe$p)) x$p_value else x$recipe$p
}

print.manytests_bound <- function(x, digits = 4, ...) {
  write_notes(x)
  cat("\n")
  print(x$sets, digits = digits, row.names = FALSE, ...)
  invisible(x)
}

as.data.frame.manytests_bound <- function(x, ...) {
  x$sets
}

longest_list <- function(x, gamma) {
  tests <- tests_of(x)
  positions <- ask(x, "bound_longest_list", gamma = gamma)
  stats::setNames(positions, names(tests)[positions])
}

bound_curve <- function(x) {
  tests <- tests_of(x)
  curve <- ask(x, "bound_curve")
  table_of(c(list(size = seq_along(curve$position), name = names(tests)[curve$position]), curve))
}

adjust <- function(p, method = NULL, ..., k = NULL, gamma = NULL, alpha = 0.05, control = NULL,
                   assume = NULL, weights = NULL, covariate = NULL, by = NULL, total = NULL,
                   neg_log10 = FALSE, local_fdr = FALSE, allow_invalid = FALSE) {
  p <- numbers(p, "p")
  options <- with_arrays(list(
    ...,
    method = method, k = k, gamma = gamma, alpha = alpha, control = control, assume = assume,
    weights = weights, covariate = covariate, total = total, local_fdr = local_fdr,
    allow_invalid = allow_invalid
  ), p)
  if (!is.null(by)) by <- coded(beside(p, by, "by"), "by")
  found <- reportable("adjust", p = p, options = options, neg_log10 = neg_log10, by = by)
  found <- result(found, p)
  found[[if (isTRUE(neg_log10)) "neg_log10_p_value" else "p_value"]] <- p
  if (!is.null(by)) {
    found$group <- by$levels[by$codes]
    found$groups$group <- by$levels
    found$groups <- table_of(found$groups)
  }
  found
}

compare_methods <- function(p, control = NULL, ..., alpha = 0.05, total = NULL, neg_log10 = FALSE) {
  p <- numbers(p, "p")
  options <- with_arrays(list(..., control = control, alpha = alpha, total = total), p)
  found <- native("compare", p = p, options = options, neg_log10 = neg_log10)
  table_of(told(found)$methods)
}

critical_values <- function(method, tests, ..., alpha = 0.05, allow_invalid = FALSE) {
  options <- list(..., method = method, tests = tests, alpha = alpha, allow_invalid = allow_invalid)
  told(native("critical", options = with_arrays(options)))$critical_values
}

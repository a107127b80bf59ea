simultaneous <- function(x, covariance = NULL, contrasts = NULL, ..., alpha = 0.05) {
  model <- fitted_parts(x, covariance)
  options <- list(..., alpha = alpha)
  if (is.null(options[["alternative"]])) options$alternative <- model$alternative
  if (identical(options[["alternative"]], "two.sided")) options$alternative <- "two"
  if (!is.null(covariance)) model$covariance <- covariance
  if (!is.atomic(model$estimates) || length(dim(model$estimates)) > 1) {
    refuse("the model's coefficients are not one vector; give the estimates and their covariance")
  }
  names <- names(model$estimates)
  if (is.null(names)) names <- colnames(model$covariance)
  if (is.null(names)) names <- as.character(seq_along(model$estimates))
  found <- native("simultaneous",
    names = names, values = numbers(model$estimates, "the estimates"),
    covariance = labelled_matrix(model$covariance, names, "covariance"),
    contrasts = if (!is.null(contrasts)) labelled_matrix(contrasts, names, "contrasts"),
    df = as.double(model$df), is_linear = model$is_linear,
    options = with_words("simultaneous", options)
  )
  estimates_table(found, "manytests_simultaneous")
}

# Columns without names are the estimates, in order.
labelled_matrix <- function(values, names, owner) {
  if (isS4(values)) values <- as.matrix(values)
  values <- numeric_matrix(if (is.null(dim(values))) t(values) else values, owner)
  if (is.null(colnames(values)) && ncol(values) != length(names)) {
    refuse(owner, " has ", ncol(values), " unnamed columns, for ", length(names), " estimates")
  }
  columns <- if (is.null(colnames(values))) names else colnames(values)
  rows <- rownames(values)
  if (is.null(rows)) rows <- if (owner == "covariance") columns else seq_len(nrow(values))
  list(rows = as.character(rows), columns = columns, entries = as.double(t(values)))
}

is_linear_model <- function(model) {
  class(model)[1] %in% c("lm", "aov")
}

# The estimates, their covariance, any degrees of freedom, and whether a t law would be exact.
fitted_parts <- function(x, covariance) {
  if (is.numeric(x)) {
    if (is.null(covariance)) refuse("estimates need their covariance")
    return(list(estimates = x, is_linear = TRUE))
  }
  if (!is.object(x) || is.data.frame(x)) {
    refuse("x must be a fitted model or its estimates, but is of class ", described(x))
  }
  parts <- if (inherits(x, "glht")) {
    glht_parts(x)
  } else if (inherits(x, "emmGrid")) {
    grid_parts(x)
  } else {
    # A mixed model's coef() has a row for each group.
    is_mixed <- inherits(x, c("merMod", "lme"))
    list(
      estimates = if (is_mixed) nlme::fixef(x) else stats::coef(x), covariance = stats::vcov(x),
      df = if (is_linear_model(x)) stats::df.residual(x), is_linear = is_linear_model(x)
    )
  }
  parts$is_linear <- parts$is_linear && is.null(covariance)
  parts
}

glht_parts <- function(x) {
  if (any(x$rhs != 0)) refuse("the hypotheses of a glht must compare with 0")
  is_linear <- is_linear_model(x$model) &&
    isTRUE(all.equal(x$vcov, stats::vcov(x$model, complete = FALSE), check.attributes = FALSE))
  list(
    estimates = stats::coef(x), covariance = stats::vcov(x), df = if (x$df > 0) x$df,
    is_linear = is_linear, alternative = x$alternative
  )
}

# A grid's estimates are on the scale of its link, and all its by-groups make one family.
grid_parts <- function(x) {
  table <- summary(x, by = NULL, type = "link", infer = FALSE)
  labels <- do.call(paste, c(table[attr(table, "pri.vars")], sep = ", "))
  fitter <- x@model.info$call[[1]]
  list(
    estimates = stats::setNames(table[[attr(table, "estName")]], labels),
    covariance = unname(stats::vcov(x)), df = min(table$df, Inf, na.rm = TRUE),
    is_linear = deparse(fitter)[1] %in% c("lm", "aov") && length(unique(table$df)) == 1 &&
      !any(grepl("covariance", x@misc$initMesg, ignore.case = TRUE))
  )
}

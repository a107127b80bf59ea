# Writes limma's moderated t and F, with a given prior, for the designs of designs.json.
folder <- "crates/procedures/tests/data"
models <- jsonlite::read_json(file.path(folder, "designs.json"), simplifyVector = TRUE)$models
x <- matrix(models$data, nrow = 12, byrow = TRUE)
sheet <- data.frame(models[c("two", "dose", "block", "age", "site")])
prior <- list(df = 3.5, variance = 0.7)

moderated <- function(formula, tested) {
  design <- stats::model.matrix(formula, sheet)
  columns <- ncol(design) - seq_len(tested) + 1
  vapply(seq_len(nrow(x)), function(row) {
    present <- !is.na(x[row, ])
    fit <- limma::lmFit(x[row, present, drop = FALSE], design[present, , drop = FALSE])
    variance <- limma:::.squeezeVar(fit$sigma^2, fit$df.residual, prior$variance, prior$df)
    t <- fit$coefficients / fit$stdev.unscaled / sqrt(variance)
    if (tested == 1) {
      return(t[, columns])
    }
    correlation <- stats::cov2cor(fit$cov.coefficients[columns, columns])
    limma::classifyTestsF(t[, columns, drop = FALSE], correlation, fstat.only = TRUE)[1]
  }, 0)
}

sites <- length(unique(models$site)) - 1
jsonlite::write_json(list(
  prior = prior,
  one_sample = moderated(~1, 1),
  two = moderated(~two, 1),
  dose = moderated(~ factor(block) + age + dose, 1),
  site = moderated(~ age + factor(site), sites)
), file.path(folder, "moderated.json"), digits = NA, auto_unbox = TRUE)

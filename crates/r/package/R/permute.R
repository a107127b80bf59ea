permute <- function(x, groups = NULL, ..., trait = NULL, one_sample = FALSE, block = NULL,
                    covariates = NULL, samples = NULL, reference = NULL, k = NULL, gamma = NULL,
                    alpha = 0.05, holds = "measurements") {
  options <- list(...,
    trait = trait, one_sample = one_sample, block = block, covariates = covariates,
    samples = samples, reference = reference, k = k, gamma = gamma, alpha = alpha
  )
  holds <- one_of(holds, c("measurements", "p-values", "statistics"), "holds")
  given <- raw_data(x, holds, with_groups(options, groups))
  found <- reportable("permute", data = given$data, options = given$options)
  result(with_samples(found, given$data), feature_template(given$data))
}

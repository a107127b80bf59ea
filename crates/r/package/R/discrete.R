discrete <- function(p = NULL, method = NULL, ..., supports = NULL, fisher = NULL, binomial = NULL,
                     alternative = NULL, chance = NULL, k = NULL, gamma = NULL, alpha = 0.05,
                     control = NULL, assume = NULL) {
  if (is.null(p) + is.null(fisher) + is.null(binomial) != 2 || is.null(p) != is.null(supports)) {
    refuse("give one of fisher, binomial, or p with supports")
  }
  # fisher.test and binom.test spell it with a dot.
  if (identical(alternative, "two.sided")) alternative <- "two"
  options <- list(
    ...,
    method = method, alternative = alternative, chance = chance, k = k, gamma = gamma,
    alpha = alpha, control = control, assume = assume
  )
  if (is.null(p)) {
    counts <- if (is.null(fisher)) count_rows(binomial, 2, "binomial") else table_rows(fisher)
    columns <- lapply(seq_len(ncol(counts)), function(column) counts[, column])
    template <- stats::setNames(columns[[1]], rownames(counts))
    return(result(reportable("discrete", counts = columns, options = options), template))
  }
  p <- numbers(p, "p")
  if (!is.list(supports)) refuse("supports must be a list, with the possible p-values of each test")
  supports <- lapply(beside(p, supports, "supports"), function(points) {
    if (is.null(points)) numeric() else numbers(points, "each support")
  })
  result(reportable("discrete", p = p, supports = supports, options = options), p)
}

count_rows <- function(counts, width, owner) {
  counts <- numeric_matrix(counts, owner)
  if (ncol(counts) != width) {
    refuse(owner, " needs ", width, " columns, with a row for each test, but has ", ncol(counts))
  }
  counts
}

# Tables may also be stacked along a third dimension, as table() stacks them.
table_rows <- function(tables) {
  if (length(dim(tables)) == 3) {
    if (any(dim(tables)[1:2] != 2)) refuse("each table must be 2 by 2")
    names <- list(dimnames(tables)[[3]], NULL)
    tables <- matrix(aperm(tables, 3:1), ncol = 4, dimnames = names)
  }
  count_rows(tables, 4, "fisher")
}

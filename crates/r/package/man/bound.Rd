\name{bound}
\alias{bound}
\alias{bound_sets}
\alias{bound_curve}
\alias{longest_list}
\title{Bounds on the false discoveries in any set}
\description{
  \code{bound} makes one bound that holds for all sets at once, so a set may be chosen after looking
  at the data. The other functions ask it questions.
}
\usage{
bound(x, assume = NULL, ..., alpha = 0.05, total = NULL, neg_log10 = FALSE,
      groups = NULL, trait = NULL, one_sample = FALSE, block = NULL, covariates = NULL,
      samples = NULL, reference = NULL, permuted_p_values = FALSE)

bound_sets(x, sets = NULL, by = NULL)
longest_list(x, gamma)
bound_curve(x)
}
\arguments{
  \item{x}{for \code{bound}, p-values; or, with a design, a matrix with a row for each feature, in
    which case the bound is calibrated by permutation. For the other functions, a bound.}
  \item{assume, total, neg_log10}{for p-values, as in \code{\link{adjust}}.}
  \item{...}{further options of a design, as in \code{\link{permute}}; see \link{manytests_options}.}
  \item{alpha}{the chance that any of the bounds fails.}
  \item{groups, trait, one_sample, block, covariates, samples, reference}{the design, as in
    \code{\link{permute}}.}
  \item{permuted_p_values}{whether \code{x} holds your own p-values, with a row for each feature and
    a column for each relabelling, the observed one first.}
  \item{sets}{one set, or a list of them. A set is names, positions, or a logical for each test, in
    which \code{NA} counts as \code{FALSE}.}
  \item{by}{a label for each test, to make a set of each group.}
  \item{gamma}{the false discovery proportion tolerated.}
}
\value{
  \code{bound} returns a list with the \code{guarantee} and a few usual \code{sets}, and after
  permutation each feature's \code{statistic}, \code{effect} and \code{p_value}. It has
  \code{print}, \code{summary}, \code{plot} and \code{as.data.frame} methods, and can be saved.

  \code{bound_sets} returns a data frame with each set's \code{size}, \code{false_at_most},
  \code{true_at_least} and \code{fdp_at_most}. For sets of names, \code{not_found} counts the names
  that no test has.

  \code{longest_list} returns the positions of the longest list of smallest p-values of which at
  most a share \code{gamma} is false.

  \code{bound_curve} returns a data frame with \code{true_at_least} for the list of each
  \code{size}, and the \code{position} of its last test.
}
\examples{
p <- c(a = 0.0001, b = 0.004, c = 0.015, d = 0.02, e = 0.6, f = 0.9)
found <- bound(p, assume = "positive")
bound_sets(found, p < 0.05)
bound_sets(found, list(first = c("a", "b", "e"), second = c("d", "f", "z")))
longest_list(found, gamma = 0.25)
bound_curve(found)
plot(found)
}

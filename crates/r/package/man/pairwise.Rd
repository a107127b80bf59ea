\name{pairwise}
\alias{pairwise}
\title{Comparisons of group means}
\description{T tests or rank tests between all the groups of an experiment, or against a reference.}
\usage{
pairwise(formula, data = NULL, method = NULL, ..., reference = NULL, welch = FALSE,
         alpha = 0.05, allow_invalid = FALSE)
}
\arguments{
  \item{formula}{\code{response ~ group}. Both \code{response ~ group | experiment} and
    \code{cbind(a, b) ~ group} make several experiments, each a family of its own.}
  \item{data}{a data frame with the formula's variables. A row with a missing value is left out,
    with a warning.}
  \item{method}{\code{"tukey"}, \code{"games-howell"}, \code{"dunnett"},
    \code{"dunnett-single-step"}, \code{"max-t"}, \code{"fisher-lsd"}, \code{"steel-dwass"} or
    \code{"dunn"} on ranks, or any method on p-values. The default is
    \code{"hunter"}; \code{"two-moment"} with \code{k}; or \code{"holm"} with \code{welch}.}
  \item{...}{\code{block} and \code{covariates}, which name columns of \code{data} to allow for;
    \code{letters = TRUE}; \code{alternative}, with a \code{reference}; and the method's parameters.}
  \item{reference}{compare each group with this one only.}
  \item{welch}{whether to let the variances differ.}
  \item{alpha, allow_invalid}{as in \code{\link{adjust}}.}
}
\value{
  A list with the \code{guarantee} and two data frames. \code{comparisons} has a row for each pair,
  whose \code{difference} is the mean of \code{group} minus that of \code{baseline}, and for the
  single-step methods simultaneous \code{lower} and \code{upper} limits. Its columns
  \code{adjusted} and \code{rejected} are fields too. \code{experiments} has each one's F test, and
  \code{letters} each group's letters, if they were asked for. There
  are \code{print}, \code{summary}, \code{plot} and \code{as.data.frame} methods.
}
\examples{
found <- pairwise(weight ~ feed, chickwts, "tukey")
found
plot(found)

pairwise(weight ~ group, PlantGrowth, "dunnett", reference = "ctrl")
pairwise(breaks ~ tension, warpbreaks, "tukey", block = "wool", letters = TRUE)$letters
pairwise(breaks ~ tension | wool, warpbreaks)$experiments
}

\name{regress}
\alias{regress}
\title{Many regressions, corrected together}
\description{
  Regresses each outcome on the treatments, and tests all their coefficients as one family, by the
  wild bootstrap and the step-down of Romano and Wolf (2005). Each regression uses the rows that
  have all its values.
}
\usage{
regress(data, outcomes, treatment, ..., alpha = 0.05)
}
\arguments{
  \item{data}{a data frame, with a row for each person or other unit.}
  \item{outcomes}{the names of the outcomes' columns, in which \code{*} stands for any text.}
  \item{treatment}{the names of the columns whose effects are tested. The levels of a factor are
    compared with its first, or with \code{reference}.}
  \item{...}{\code{covariates}, \code{block}, \code{cluster}, \code{weights} and \code{subgroups},
    which name columns; and \code{reference}, \code{where}, \code{k}, \code{gamma}, \code{draws} and
    \code{seed}. See \link{manytests_options}.}
  \item{alpha}{the level.}
}
\value{
  A data frame with a row for each outcome, term and subgroup. \code{p_value} is the usual one,
  \code{p_resampled} is the bootstrap's, and \code{p_adjusted} allows for all the tests. Its
  attributes hold the \code{guarantee}, the \code{summary} and the \code{warnings}. It has
  \code{print} and \code{plot} methods, and \code{\link{report}} takes it.
}
\examples{
found <- regress(mtcars, c("mpg", "qsec", "hp"), "am", covariates = "wt")
found
plot(found)
}

\name{simultaneous}
\alias{simultaneous}
\title{Joint tests and intervals for a fitted model}
\description{
  Tests a model's estimates, or contrasts of them, by the exact law of the largest statistic
  (Hothorn, Bretz and Westfall, 2008). The same call always gives the same result.
}
\usage{
simultaneous(x, covariance = NULL, contrasts = NULL, ..., alpha = 0.05)
}
\arguments{
  \item{x}{a model with \code{coef} and \code{vcov} methods, a \code{glht}, an \code{emmGrid}, or
    a vector of estimates. The degrees of freedom of a linear model, a \code{glht} or a grid are
    used. A grid is taken on the scale of its link, as one family.}
  \item{covariance}{the estimates' covariance matrix, in place of the model's own.}
  \item{contrasts}{a matrix with a row for each contrast, and a column for each estimate that they
    use. Without it, each estimate is tested against 0.}
  \item{...}{\code{pairs = TRUE} or \code{reference}, in place of \code{contrasts}; and
    \code{terms}, \code{df}, \code{method}, \code{alternative} and \code{seed}. See
    \link{manytests_options}.}
  \item{alpha}{the level.}
}
\value{
  A data frame with the adjusted p-values, their Monte Carlo errors \code{p_error}, and the
  simultaneous limits \code{lower} and \code{upper}. Its attributes hold the \code{guarantee}, the
  \code{summary} and the \code{warnings}. It has \code{print} and \code{plot} methods.
}
\examples{
fit <- lm(mpg ~ 0 + factor(cyl) + wt, mtcars)
found <- simultaneous(fit, terms = "factor*", pairs = TRUE)
found
plot(found)
}

\name{permute}
\alias{permute}
\title{Permutation tests on a matrix}
\description{
  Controls the k-FWER by permutation, or with \code{gamma} the false discovery proportion. The
  design is one of \code{groups}, \code{trait} and \code{one_sample}.
}
\usage{
permute(x, groups = NULL, ..., trait = NULL, one_sample = FALSE, block = NULL,
        covariates = NULL, samples = NULL, reference = NULL, k = NULL, gamma = NULL,
        alpha = 0.05, holds = "measurements")
}
\arguments{
  \item{x}{a matrix or data frame, with a row for each feature and a column for each sample. It may
    also be a \code{SummarizedExperiment} (its assay named counts, or else its first), an
    \code{ExpressionSet} or a \code{DGEList}, whose own sample sheet is then used.}
  \item{groups}{a label for each sample. Two groups are compared by a t statistic, the second level
    of \code{factor(groups)} minus the first, and more by an F statistic.}
  \item{...}{further options, such as \code{kind} (\code{"counts"}, \code{"intensities"} or \code{"log"}),
    \code{where}, \code{levels}, \code{cluster} and
    \code{permutations}. \link{manytests_options} lists them. \code{sides} is \code{"two"} or \code{"one"}.}
  \item{trait}{a number for each sample, on which the slope is tested.}
  \item{one_sample}{whether to test each mean against 0, by flipping signs.}
  \item{block}{a label for each sample. Samples are relabelled only within blocks.}
  \item{covariates}{a vector, or a list or data frame of them, for the model to allow for.}
  \item{samples}{a data frame with a row for each sample. \code{groups}, \code{trait}, \code{block}
    and \code{covariates} must then name its columns. If \code{x} has column names, they must be
    among its row names or in one of its columns.}
  \item{reference}{the group that the other is compared with.}
  \item{k, gamma, alpha}{as in \code{\link{adjust}}.}
  \item{holds}{\code{"p-values"} or \code{"statistics"} if \code{x} holds your own, with a column
    for each relabelling, the observed one first. A larger statistic is more extreme.}
}
\value{
  A \code{\link{manytests_result}}, with each feature's \code{statistic} and, beside a t, its
  \code{effect}. \code{permutations} counts the relabellings, and \code{exhaustive} tells whether
  those are all that there are. With a \code{kind}, \code{prepared} is the matrix that was tested,
  and for counts \code{size_factors} is what each of the \code{samples} was divided by.
}
\examples{
x <- rbind(up = c(1, 2, 1, 2, 9, 8, 9, 8), flat = c(5, 1, 4, 2, 3, 5, 1, 2))
found <- permute(x, rep(c("control", "treated"), each = 4))
found
as.data.frame(found)
}

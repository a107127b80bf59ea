\name{report}
\alias{report}
\title{A result as a web page}
\description{
  Writes one self-contained page with the answer, diagnostics, cut-offs to explore, and a paragraph
  for a paper. After a test on a matrix it also shows the samples. The job is run again.
}
\usage{
report(x, path, effect = NULL, names = NULL)
}
\arguments{
  \item{x}{a result of \code{\link{adjust}}, \code{\link{discrete}}, \code{\link{permute}},
    \code{\link{regress}} or \code{\link{bound}}.}
  \item{path}{the file to write.}
  \item{effect}{a signed effect for each test, for a volcano plot. A test on a matrix has its own.}
  \item{names}{a name for each test, if they are not named already.}
}
\value{\code{path}, invisibly.}
\examples{
report(adjust(c(a = 0.001, b = 0.02, c = 0.4), "holm"), tempfile(fileext = ".html"))
}

# Runs one job in the working directory: prints its seconds, and writes its answer to answer.f64.
job <- commandArgs(trailingOnly = TRUE)[1]
doubles <- function(file) readBin(file, "double", file.size(file) / 8)
rank <- 1:1e6
if (job == "maxT") {
  suppressMessages(library(multtest))
  x <- matrix(doubles("expression.f64"), ncol = 38, byrow = TRUE)
} else {
  p <- doubles("p.f64")
}
seconds <- system.time(answer <- switch(job,
  "holm-sidak-constants" = qbeta(0.05, 10, 1e6 + 1 - pmax(rank, 10)),
  "guo-romano-fdp-constants" = qbeta(0.05, rank %/% 10 + 1, 1e6 - rank + 1),
  "maxT" = {
    capture.output(found <- mt.maxT(x, rep(0:1, c(27, 11)), B = 10000))
    found$adjp[order(found$index)]
  },
  p.adjust(p, job)
))[["elapsed"]]
cat(seconds, "\n")
writeBin(answer, "answer.f64")

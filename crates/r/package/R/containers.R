# Bioconductor's containers, which hold a matrix and its sample sheet. No package is needed for
# them, since whoever has one has its package.

is_container <- function(x) {
  inherits(x, c("SummarizedExperiment", "ExpressionSet", "DGEList"))
}

# Of several assays it takes the one named counts, or else the first.
container_matrix <- function(x) {
  if (inherits(x, "SummarizedExperiment")) {
    assay <- match("counts", SummarizedExperiment::assayNames(x), nomatch = 1)
    as.matrix(SummarizedExperiment::assay(x, assay))
  } else if (inherits(x, "ExpressionSet")) {
    Biobase::exprs(x)
  } else if (inherits(x, "DGEList")) {
    x$counts
  } else if (inherits(x, "Matrix")) {
    as.matrix(x)
  } else {
    x
  }
}

container_sheet <- function(x) {
  if (inherits(x, "SummarizedExperiment")) {
    SummarizedExperiment::as.data.frame(SummarizedExperiment::colData(x), optional = TRUE)
  } else if (inherits(x, "ExpressionSet")) {
    Biobase::pData(x)
  } else {
    x$samples
  }
}

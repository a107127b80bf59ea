regress <- function(data, outcomes, treatment, ..., alpha = 0.05) {
  if (!is.data.frame(data)) refuse("data must be a data frame, but is of class ", described(data))
  options <- list(..., outcomes = outcomes, treatment = treatment, alpha = alpha)
  if (is.logical(options[["reference"]])) options$reference <- as.integer(options$reference)
  options <- with_words("regress", options)
  needed <- native("regress_columns", headings = names(data), options = options)
  columns <- unname(Map(long_column, as.list(data)[needed], names(data)[needed]))
  found <- reportable("regress", columns = columns, options = options)
  table <- estimates_table(found, "manytests_regress")
  if (is.null(options[["subgroups"]])) table$subgroup <- NULL
  table
}

# As frame_column, but plain numbers and logicals get no labels, which take long to make.
long_column <- function(values, name) {
  if (!is.atomic(values) || NCOL(values) != 1) {
    refuse("column \"", name, "\" must have one value in each row")
  }
  # Stata's and SPSS's labelled numbers are numbers.
  if (inherits(values, c("haven_labelled", "labelled", "AsIs"))) values <- unclass(values)
  if (!is.object(values) && (is.numeric(values) || is.logical(values))) {
    return(list(name = name, numbers = as.double(values)))
  }
  dim(values) <- NULL
  frame_column(values, name)
}

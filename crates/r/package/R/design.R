# From users' containers to a matrix and a frame. The analysis matches them, and reads the design.

# The kind of each of a job's options, or of those under one heading.
option_kinds <- function(job, heading = NULL) {
  offers <- native("offers", of = job)
  kinds <- stats::setNames(offers$kind, chartr("-", "_", offers$name))
  if (is.null(heading)) kinds else kinds[offers$heading == heading]
}

# Options that hold labels or several words, as Rust takes them.
with_words <- function(job, options) {
  kinds <- option_kinds(job)
  worded <- c("reference", names(kinds)[kinds %in% c("words", "columns", "conditions")])
  for (name in intersect(worded, names(options))) {
    options[name] <- list(label_option(options[[name]]))
  }
  options
}

has_design <- function(x, options) {
  given <- options[names(options) %in% c("samples", names(option_kinds("permute", "Design")))]
  is_container(x) || !all(vapply(given, function(it) is.null(it) || isFALSE(it), NA))
}

# `groups` is another name for the option `group`.
with_groups <- function(options, groups) {
  if (is.null(groups)) options else c(options, list(group = groups))
}

# The `data` for Rust, and the `options` without the sheet and any vectors, which are in the data.
raw_data <- function(x, holds, options) {
  if (holds != "measurements" && has_design(x, options)) {
    refuse("your own ", holds, " are permuted already, and take no design")
  }
  samples <- options[["samples"]]
  options <- options[names(options) != "samples"]
  is_own_sheet <- is.null(samples) && is_container(x)
  if (is_own_sheet) samples <- container_sheet(x)
  x <- numeric_matrix(with_columns(container_matrix(x), options[["columns"]]), "x")
  names <- if (is.null(colnames(x))) as.character(seq_len(ncol(x))) else colnames(x)
  data <- list(
    features = rownames(x), names = names, holds = holds,
    values = if (holds == "measurements") t(x) else x,
    is_in_order = is_own_sheet || is.null(colnames(x)), terms = list()
  )
  data$sheet <- sheet_columns(samples, if (!data$is_in_order) names)
  kinds <- option_kinds("permute", "Design")
  for (name in names(kinds)[kinds %in% c("column", "columns")]) {
    given <- given_terms(x, name, kinds[[name]], options[[name]], samples, is_own_sheet)
    if (length(given) > 0) options[[name]] <- NULL
    data$terms <- c(data$terms, stats::setNames(given, rep(name, length(given))))
  }
  list(data = data, options = with_words("permute", options))
}

with_columns <- function(x, patterns) {
  if (length(patterns) == 0 || is.null(colnames(x))) {
    return(x)
  }
  picked <- native("picked_columns", patterns = as.character(patterns), headings = colnames(x))
  (if (is.data.frame(x)) as.data.frame(x) else x)[, picked, drop = FALSE]
}

# Levels are in the order of factor(). A missing label is the empty one.
frame_column <- function(values, name) {
  if (!is.atomic(values) || length(dim(values)) > 1) values <- rep(NA, NROW(values))
  labels <- coded_with_gaps(values, name)
  codes <- replace(labels$codes, is.na(labels$codes), length(labels$names) + 1L)
  numbers <- if (is.numeric(values)) as.double(values)
  list(name = name, codes = codes, names = c(labels$names, ""), numbers = numbers)
}

# Row numbers are not names, but read.csv stores numeric identifiers just as it stores those.
row_labels <- function(table, wanted) {
  labels <- attr(table, "row.names")
  are_identifiers <- .row_names_info(table) > 0 && all(wanted %in% labels)
  if (is.character(labels) || are_identifiers) as.character(labels)
}

sheet_columns <- function(samples, wanted) {
  if (is.null(samples)) {
    return(list())
  }
  if (!(is.data.frame(samples) || inherits(samples, "DataFrame"))) {
    refuse("samples must be a data frame, but is of class ", described(samples))
  }
  samples <- as.data.frame(samples)
  labels <- if (!is.null(wanted)) row_labels(samples, wanted)
  columns <- c(if (!is.null(labels)) list(labels), as.list(samples))
  unname(Map(frame_column, columns, c(if (!is.null(labels)) "", names(samples))))
}

# The values for each sample that an option holds. There are none if it names columns of the sheet.
given_terms <- function(x, name, kind, value, samples, is_own_sheet) {
  is_name <- is.character(value) && (length(value) == 1 || kind == "columns")
  if (is.null(value) || (is_name && !is.null(samples))) {
    return(list())
  }
  # Beside a sheet, a vector could be in the sheet's order or in that of x.
  if (!is.null(samples) && !is_own_sheet) refuse(name, " must name a column of samples")
  listed <- stats::setNames(list(value), name)
  if (kind == "columns") listed <- listed_terms(x, value, name)
  unname(Map(function(values, heading) {
    if (!is.atomic(values)) refuse(name, " must be a vector, but is of class ", described(values))
    values <- in_order_of(colnames(x), values, name)
    if (length(values) != ncol(x)) {
      refuse(name, " has ", length(values), " values, but x has ", ncol(x), " columns of samples")
    }
    dim(values) <- NULL
    frame_column(values, heading)
  }, listed, names(listed)))
}

listed_terms <- function(x, values, owner) {
  if (is.matrix(values)) values <- as.data.frame(values)
  if (is.data.frame(values)) {
    rows <- places(colnames(x), row_labels(values, colnames(x)), owner)
    return(as.list(as.data.frame(values)[rows, , drop = FALSE]))
  }
  listed <- if (is.list(values)) values else list(values)
  if (is.null(names(listed))) names(listed) <- seq_along(listed)
  listed
}

# What a result's columns take their names from.
feature_template <- function(data) {
  if (!is.null(data$features)) stats::setNames(nm = data$features)
}

# Names what an answer holds for each sample.
with_samples <- function(found, data) {
  samples <- found[["samples"]]
  if (!is.null(found[["size_factors"]])) names(found$size_factors) <- samples
  if (!is.null(found[["prepared"]])) {
    found$prepared <- t(matrix(found$prepared, length(samples)))
    dimnames(found$prepared) <- list(data$features, samples)
  }
  found
}

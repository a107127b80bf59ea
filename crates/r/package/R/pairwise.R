pairwise <- function(formula, data = NULL, method = NULL, ..., reference = NULL, welch = FALSE,
                     alpha = 0.05, allow_invalid = FALSE) {
  layout <- one_way_layout(formula, data)
  options <- list(
    ...,
    method = method, reference = label_option(reference), welch = welch, alpha = alpha,
    allow_invalid = allow_invalid
  )
  nuisance <- lapply(c(options[["block"]], options[["covariates"]]), function(name) {
    if (!is.character(name) || !name %in% names(data)) {
      refuse("block and covariates must name columns of data")
    }
    long_column(data[[name]][layout$rows], name)
  })
  found <- native("pairwise",
    responses = layout$responses, groups = layout$groups, by = layout$by, nuisance = nuisance,
    options = options
  )
  found$letters <- unlist(found[["letters"]])
  found$experiments[c("letters", "means")] <- NULL
  names(found$comparisons)[names(found$comparisons) == "p_adjusted"] <- "adjusted"
  found$comparisons <- relabelled(found$comparisons, layout)
  found$experiments <- relabelled(found$experiments, layout)
  found[c("adjusted", "rejected")] <- found$comparisons[c("adjusted", "rejected")]
  answer(found, "manytests_pairwise")
}

is_split <- function(term) {
  is.call(term) && identical(term[[1]], as.name("|"))
}

one_way_layout <- function(formula, data) {
  shape <- "the formula must be response ~ group, or response ~ group | experiment"
  if (!inherits(formula, "formula") || length(formula) != 3) refuse(shape)
  splitters <- NULL
  if (is_split(formula[[3]])) {
    splitting <- formula[-2]
    splitting[[2]] <- formula[[3]][[3]]
    splitters <- stats::model.frame(splitting, data, na.action = stats::na.pass)
    formula[[3]] <- formula[[3]][[2]]
    if (is_split(formula[[3]])) refuse(shape)
  }
  frame <- stats::model.frame(formula, data, na.action = stats::na.pass)
  if (ncol(frame) != 2 || NCOL(frame[[2]]) != 1) {
    refuse(shape, "; interaction() joins several factors, and block or covariates takes others")
  }
  if (!is.null(splitters) && nrow(splitters) != nrow(frame)) {
    refuse("the experiment has ", nrow(splitters), " labels for ", nrow(frame), " observations")
  }
  # Rust takes the groups in their order of appearance, which this makes that of their levels.
  rows <- order(coded_with_gaps(frame[[2]], "the group")$codes)
  list(
    rows = rows, responses = lapply(responses(frame), `[`, rows),
    groups = with_blank_for_gaps(frame[[2]][rows], "the group"),
    by = if (!is.null(splitters)) with_blank_for_gaps(joined(splitters)[rows], "the experiment")
  )
}

responses <- function(frame) {
  values <- numbers(frame[[1]], "the response")
  if (!is.matrix(values)) {
    return(stats::setNames(list(values), names(frame)[1]))
  }
  names <- if (is.null(colnames(values))) character(ncol(values)) else colnames(values)
  names[names == ""] <- which(names == "")
  stats::setNames(lapply(seq_along(names), function(column) values[, column]), names)
}

joined <- function(splitters) {
  if (ncol(splitters) == 1) {
    return(splitters[[1]])
  }
  labels <- interaction(splitters, sep = ", ", drop = TRUE, lex.order = TRUE)
  if (nlevels(labels) != nrow(unique(stats::na.omit(splitters)))) {
    refuse("two experiments have the same name once their labels are joined by commas")
  }
  labels
}

# Rust leaves out a row whose label is empty, and says so.
with_blank_for_gaps <- function(values, owner) {
  labels <- coded_with_gaps(values, owner)
  if (anyDuplicated(labels$names)) refuse(owner, " has two values that print alike")
  if (anyNA(labels$codes)) {
    labels$names <- union(labels$names, "")
    labels$codes[is.na(labels$codes)] <- match("", labels$names)
  }
  labels
}

# A table with the user's own strings for labels, whatever their encoding.
relabelled <- function(columns, layout) {
  known <- list(group = layout$groups, baseline = layout$groups, by = layout$by)
  for (name in intersect(names(known), names(columns))) {
    own <- known[[name]]$names
    columns[[name]] <- own[match(columns[[name]], native("as_read", labels = own))]
  }
  table_of(columns)
}

print.manytests_pairwise <- function(x, rows = 30, digits = 4, ...) {
  write_notes(x)
  cat("\n")
  shown <- c(
    "by", "value", "group", "baseline", "difference", "lower", "upper", "adjusted", "rejected"
  )
  write_rows(x$comparisons[intersect(shown, names(x$comparisons))], rows, digits = digits, ...)
  invisible(x)
}

as.data.frame.manytests_pairwise <- function(x, ...) {
  x$comparisons
}

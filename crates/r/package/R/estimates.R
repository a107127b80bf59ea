# Answers that are a data frame of estimates, with all else in its attributes.

estimates_table <- function(found, class) {
  recipe <- attr(found, "recipe")
  found <- unclass(answer(found, class))
  names(found)[names(found) == "adjusted"] <- "p_adjusted"
  table <- table_of(found[found$table])
  for (name in setdiff(names(found), c(found$table, "table"))) attr(table, name) <- found[[name]]
  structure(table, recipe = recipe, class = c(class, "manytests_estimates", "data.frame"))
}

# A part of the table no longer has the whole's summary.
`[.manytests_estimates` <- function(x, ...) {
  as.data.frame(x)[...]
}

as.data.frame.manytests_estimates <- function(x, ...) {
  list2DF(as.list(x)[names(x)])
}

print.manytests_estimates <- function(x, rows = 50, digits = 4, ...) {
  write_notes(attributes(x))
  cat("\n")
  table <- as.data.frame(x)
  is_shown <- !names(table) %in% c("t", "df", "dropped", "outcome_sd", "p_error")
  write_rows(table[is_shown], rows, digits = digits, ...)
  invisible(x)
}

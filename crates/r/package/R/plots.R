colours <- c(rejected = "#D55E00", kept = "grey45", line = "#0072B2")

# Starts a plot, in which the caller's settings override ours.
frame_with <- function(ours, ...) {
  do.call(graphics::plot.default, utils::modifyList(c(ours, type = "n", las = 1), list(...)))
}

# All the first ranks, and then as many as a logarithmic axis can tell apart.
visible_ranks <- function(count) {
  if (count == 0) refuse("there are no tests to plot")
  unique(c(seq_len(min(count, 500)), round(exp(seq(0, log(count), length.out = 2000)))))
}

scale_for <- function(ranks) {
  if (max(ranks) > 30) "x" else ""
}

plot.manytests_result <- function(x, ...) {
  raw <- magnitudes(x, "p_value")
  order <- order(-raw, na.last = NA)
  ranks <- visible_ranks(length(order))
  rows <- order[ranks]
  level <- -log10(x$alpha)
  top <- max(raw[is.finite(raw)], level)
  frame_with(list(
    x = range(ranks), y = c(0, top), log = scale_for(ranks), main = verdict(x), xlab = "rank",
    ylab = "-log10(p)"
  ), ...)
  # A p-value of 0 is drawn at the top.
  colour <- colours[ifelse(x$rejected[rows], "rejected", "kept")]
  graphics::points(ranks, pmin(raw[rows], top), pch = 20, col = colour)
  adjusted <- magnitudes(x, "adjusted")
  if (!is.null(adjusted)) {
    graphics::points(ranks, pmin(adjusted[rows], top), pch = 3, cex = 0.5, col = colours[["line"]])
    graphics::abline(h = level, lty = 2)
  }
  shown <- seq_len(if (is.null(adjusted)) 2 else 4)
  graphics::legend("topright",
    legend = c("rejected", "not rejected", "adjusted", paste("alpha =", x$alpha))[shown],
    col = c(colours, "black")[shown], pch = c(20, 20, 3, NA)[shown], lty = c(0, 0, 0, 2)[shown],
    bg = "white"
  )
  invisible(x)
}

plot.manytests_bound <- function(x, ...) {
  curve <- bound_curve(x)
  curve <- curve[sort(visible_ranks(nrow(curve))), ]
  frame_with(list(
    x = range(curve$size), y = c(0, max(curve$true_at_least, 1)), log = scale_for(curve$size),
    main = paste("Bounds for all lists at once, at alpha =", x$alpha),
    xlab = "length of the list of smallest p-values", ylab = "true discoveries, at least"
  ), ...)
  graphics::lines(curve$size, curve$true_at_least, type = "s", lwd = 2, col = colours[["line"]])
  invisible(x)
}

plot.manytests_audit <- function(x, ...) {
  rates <- as.data.frame(x)
  if (nrow(rates) == 0) refuse("with so many tests only the power is exact: there is no error rate")
  frame_with(list(
    x = range(rates$true_nulls), y = c(0, max(rates$error_rate, x$alpha)),
    main = sprintf("%s with %.0f tests", x$method, x$tests), xlab = "true nulls", ylab = x$rate
  ), ...)
  graphics::abline(h = x$alpha, lty = 2)
  graphics::lines(rates$true_nulls, rates$error_rate, type = "o", pch = 20, col = colours[["line"]])
  invisible(x)
}

# A row for each estimate, beside a line at 0. `rows` may lack the limits `lower` and `upper`.
plot_intervals <- function(labels, estimates, rows, titles, ...) {
  heights <- rev(seq_along(labels))
  margins <- graphics::par("mai")
  margins[2] <- min(max(graphics::strwidth(labels, "inches")) + 0.4, graphics::par("fin")[1] / 2)
  before <- graphics::par(mai = margins)
  on.exit(graphics::par(before))
  frame_with(c(titles, list(
    x = range(0, estimates, rows[["lower"]], rows[["upper"]], finite = TRUE),
    y = c(0.5, length(labels) + 0.5), yaxt = "n", ylab = ""
  )), ...)
  graphics::axis(2, heights, labels, las = 1)
  graphics::abline(v = 0, lty = 2)
  colour <- colours[ifelse(rows$rejected, "rejected", "kept")]
  if (!is.null(rows[["lower"]])) {
    edges <- graphics::par("usr")
    ends <- list(pmax(rows$lower, edges[1]), pmin(rows$upper, edges[2]))
    graphics::segments(ends[[1]], heights, ends[[2]], heights, lwd = 2, col = colour)
  }
  graphics::points(estimates, heights, pch = 19, col = colour)
}

verdict <- function(found) {
  sprintf("%s rejects %.0f of %.0f", found$method, found$rejections, found$tests)
}

plot.manytests_pairwise <- function(x, ...) {
  pairs <- x$comparisons
  experiment <- pairs[intersect(c("by", "value"), names(pairs))]
  lettered <- function(side) {
    letters <- pairs[[paste0(side, "_letters")]]
    if (is.null(letters)) pairs[[side]] else paste0(pairs[[side]], " (", letters, ")")
  }
  compared <- paste(lettered("group"), "-", lettered("baseline"))
  labels <- do.call(paste, c(experiment, list(compared), sep = ": "))
  limits <- if (!is.null(pairs[["lower"]])) ", with simultaneous limits"
  titles <- list(main = verdict(x), xlab = paste0("difference in means", limits))
  plot_intervals(labels, pairs$difference, pairs, titles, ...)
  invisible(x)
}

plot.manytests_regress <- function(x, ...) {
  rows <- x[!is.na(x$estimate), ]
  margin <- stats::qt(attr(x, "alpha") / 2, rows$df, lower.tail = FALSE) * rows$standard_error
  rows$lower <- (rows$estimate - margin) / rows$outcome_sd
  rows$upper <- (rows$estimate + margin) / rows$outcome_sd
  labels <- do.call(paste, c(rows[names(rows) %in% c("outcome", "term", "subgroup")], sep = ", "))
  across <- "effect in standard deviations, with uncorrected limits"
  titles <- list(main = verdict(attributes(x)), xlab = across)
  plot_intervals(labels, rows$estimate / rows$outcome_sd, rows, titles, ...)
  invisible(x)
}

plot.manytests_simultaneous <- function(x, ...) {
  titles <- list(main = verdict(attributes(x)), xlab = "estimate, with simultaneous limits")
  plot_intervals(x$name, x$estimate, x, titles, ...)
  invisible(x)
}

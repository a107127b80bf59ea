# Compares 15 groups, with a covariate, in all pairs. Writes their means and covariance for the
# command, and multcomp's adjusted p-values to answer.f64. Prints the seconds that those took.
set.seed(1)
group <- factor(rep(1:15, 5:19))
x <- rnorm(length(group)) + as.integer(group) %% 3
y <- rnorm(length(group)) + 0.5 * x + 0.15 * as.integer(group)
fit <- lm(y ~ 0 + group + x)
means <- data.frame(name = names(coef(fit)), estimate = coef(fit))
write.csv(means, "means.csv", row.names = FALSE)
write.csv(vcov(fit), "vcov.csv")

pairs <- multcomp::glht(fit, multcomp::mcp(group = "Tukey"))
seconds <- system.time(found <- suppressWarnings(summary(pairs)))[["elapsed"]]
writeBin(as.double(found$test$pvalues), "answer.f64")
cat(seconds)

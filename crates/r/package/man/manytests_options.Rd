% Written by `cargo xtask docs` from the jobs.
\name{manytests_options}
\alias{manytests_options}
\title{The options of each job}
\description{Each is an argument of the job's function, by name or through its dots.}
\section{adjust}{\describe{
  \item{\code{total}}{The input holds only the smallest p-values of this many tests.}
  \item{\code{method}}{A method, as `manytests methods` lists them [default: chosen by control and assume].}
  \item{\code{control}}{The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: fwer, or as k or gamma implies].}
  \item{\code{assume}}{The dependence among the p-values: any, positive or independent [default: any].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{allow_invalid}}{Run a method that is known not to control its error rate.}
  \item{\code{weights}}{A weight for each test, fixed without seeing the p-values.}
  \item{\code{covariate}}{Learn weights from this number or label, which must be independent of a null p-value.}
  \item{\code{seed}}{The seed that deals covariate's folds [default: 1].}
  \item{\code{local_fdr}}{Add an estimate of each test's local FDR.}
}}
\section{audit}{\describe{
  \item{\code{tests}}{The number of tests.}
  \item{\code{method}}{A method with fixed constants, or with Storey's estimator.}
  \item{\code{direction}}{Whether your own critical values step up or down.}
  \item{\code{control}}{The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: the method's own].}
  \item{\code{assume}}{The dependence among the p-values: independent or any [default: independent].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{allow_invalid}}{Run a method that is known not to control its error rate.}
  \item{\code{false_share}}{The chance that each null is false.}
  \item{\code{effect}}{The mean of a false null's normal statistic.}
  \item{\code{power}}{Find the effect that gives this average power.}
}}
\section{bound}{\describe{
  \item{\code{group}}{The sheet's column of groups, two or more.}
  \item{\code{trait}}{The sheet's column of a numeric trait, whose slope is tested.}
  \item{\code{one_sample}}{Test for a mean of 0, as of differences or log ratios.}
  \item{\code{block}}{The sheet's column of pairs, subjects or batches, within which the groups are compared.}
  \item{\code{cluster}}{The sheet's column of subjects or cages that each belong to one group; each one's samples count as one.}
  \item{\code{covariates}}{The sheet's columns to allow for.}
  \item{\code{levels}}{Keep only these groups; the first is the reference.}
  \item{\code{where}}{Keep only the samples that meet this, as in 'status != QC and age >= 18'.}
  \item{\code{columns}}{The data's columns, as in 'LFQ intensity *'; what the * matches is the sample's name.}
  \item{\code{kind}}{What the numbers are: counts, intensities or log. It prepares them, and picks the statistic and the resampling that suit the design.}
  \item{\code{min_count}}{With counts, test only the features whose mean count reaches this [default: 10].}
  \item{\code{statistic}}{t, or moderated, which steadies each variance with those of the other features [default: t; with a kind, moderated in small studies].}
  \item{\code{prior_df}}{The weight of the moderated statistic's prior, in degrees of freedom [default: learnt].}
  \item{\code{prior_variance}}{The variance of that prior [default: learnt].}
  \item{\code{resample}}{permutations, or rotations, which assume normal values and work with three samples a group [default: permutations; with a kind, rotations in small studies].}
  \item{\code{total}}{The input holds only the smallest p-values of this many tests.}
  \item{\code{assume}}{The dependence among the p-values: any, positive or independent [default: any].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{gamma}}{Find the longest list of which at most this share is false.}
  \item{\code{reference}}{The group that the other is compared with [default: the first in alphabetical order].}
  \item{\code{permutations}}{Use all relabellings if there are at most this many, and otherwise a sample of this size; also the number of rotations [default: 10000].}
  \item{\code{seed}}{The seed of that sample [default: 1].}
  \item{\code{shift}}{Always allow that D findings are false, which usually makes long lists longer; use 0 if you expect few findings, and choose before you see results [default: 1].}
}}
\section{compare}{\describe{
  \item{\code{total}}{The input holds only the smallest p-values of this many tests.}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{control}}{The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: fwer, or as k or gamma implies].}
}}
\section{critical}{\describe{
  \item{\code{tests}}{The number of tests.}
  \item{\code{method}}{A method, as `manytests methods` lists them [default: chosen by control and assume].}
  \item{\code{control}}{The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: fwer, or as k or gamma implies].}
  \item{\code{assume}}{The dependence among the p-values: any, positive or independent [default: any].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{allow_invalid}}{Run a method that is known not to control its error rate.}
}}
\section{discrete}{\describe{
  \item{\code{alternative}}{Which way the first count may depart from the null: two, greater or less [default: two].}
  \item{\code{chance}}{The chance of success under the null of a binomial test [default: 0.5].}
  \item{\code{method}}{A method, as `manytests methods` lists them [default: chosen by control and assume].}
  \item{\code{control}}{The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: fwer, or as k or gamma implies].}
  \item{\code{assume}}{The dependence among the p-values: any, positive or independent [default: any].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{allow_invalid}}{Run a method that is known not to control its error rate.}
}}
\section{global}{\describe{
  \item{\code{total}}{The input holds only the smallest p-values of this many tests.}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{test}}{The test: simes, cai-sarkar, bonferroni, fisher, stouffer or cauchy [default: simes].}
  \item{\code{weights}}{For bonferroni, stouffer and cauchy: a weight for each p-value, fixed beforehand.}
  \item{\code{k}}{For simes: ask for evidence from at least k p-values [default: 1].}
  \item{\code{beta}}{For cai-sarkar: the first critical value, from 0 to alpha/s [default: 0].}
}}
\section{pairwise}{\describe{
  \item{\code{reference}}{Compare each group with this one only.}
  \item{\code{method}}{tukey, games-howell, dunnett, dunnett-single-step, max-t, max-t-stepdown, fisher-lsd, steel-dwass or dunn on ranks, or any method on p-values [default: hunter; two-moment with k; holm with welch].}
  \item{\code{welch}}{Let the variances differ, by Welch's t tests.}
  \item{\code{block}}{The column of blocks, such as fields, days or subjects, within which the groups are compared.}
  \item{\code{covariates}}{The columns to adjust the means for.}
  \item{\code{alternative}}{With a reference, look for means that are greater, or less, or differ: two [default: two].}
  \item{\code{letters}}{Give each group letters; two groups share one exactly when their comparison is not rejected.}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{allow_invalid}}{Run a method that is known not to control its error rate.}
}}
\section{permute}{\describe{
  \item{\code{group}}{The sheet's column of groups, two or more.}
  \item{\code{trait}}{The sheet's column of a numeric trait, whose slope is tested.}
  \item{\code{one_sample}}{Test for a mean of 0, as of differences or log ratios.}
  \item{\code{block}}{The sheet's column of pairs, subjects or batches, within which the groups are compared.}
  \item{\code{cluster}}{The sheet's column of subjects or cages that each belong to one group; each one's samples count as one.}
  \item{\code{covariates}}{The sheet's columns to allow for.}
  \item{\code{levels}}{Keep only these groups; the first is the reference.}
  \item{\code{where}}{Keep only the samples that meet this, as in 'status != QC and age >= 18'.}
  \item{\code{columns}}{The data's columns, as in 'LFQ intensity *'; what the * matches is the sample's name.}
  \item{\code{kind}}{What the numbers are: counts, intensities or log. It prepares them, and picks the statistic and the resampling that suit the design.}
  \item{\code{min_count}}{With counts, test only the features whose mean count reaches this [default: 10].}
  \item{\code{statistic}}{t, or moderated, which steadies each variance with those of the other features [default: t; with a kind, moderated in small studies].}
  \item{\code{prior_df}}{The weight of the moderated statistic's prior, in degrees of freedom [default: learnt].}
  \item{\code{prior_variance}}{The variance of that prior [default: learnt].}
  \item{\code{resample}}{permutations, or rotations, which assume normal values and work with three samples a group [default: permutations; with a kind, rotations in small studies].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{k}}{Count k or more false rejections as an error [default: 1].}
  \item{\code{gamma}}{Count a false discovery proportion above this as an error, in place of k.}
  \item{\code{reference}}{The group that the other is compared with [default: the first in alphabetical order].}
  \item{\code{permutations}}{Use all relabellings if there are at most this many, and otherwise a sample of this size; also the number of rotations [default: 10000].}
  \item{\code{seed}}{The seed of that sample [default: 1].}
  \item{\code{shift}}{Always allow that D findings are false, which usually makes long lists longer; use 0 if you expect few findings, and choose before you see results [default: 1].}
}}
\section{regress}{\describe{
  \item{\code{outcomes}}{The columns of outcomes; * stands for any text, as in 'score_*'.}
  \item{\code{treatment}}{The columns whose effects are tested: numbers, or labels to compare with a reference.}
  \item{\code{reference}}{The level of a treatment that the others are compared with [default: the first].}
  \item{\code{covariates}}{The controls; \{outcome\} stands for each outcome's name, as in '\{outcome\}_baseline'.}
  \item{\code{block}}{The column of strata, each of which gets a fixed effect.}
  \item{\code{cluster}}{The column of villages, classes or other clusters, whose rows may depend on each other.}
  \item{\code{weights}}{The column of weights, for weighted least squares.}
  \item{\code{subgroups}}{Fit each regression within each value of this column; they all make one family.}
  \item{\code{where}}{Keep only the rows that meet this, as in 'wave = 2 and age >= 18'.}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{k}}{Count k or more false rejections as an error [default: 1].}
  \item{\code{gamma}}{Count a false discovery proportion above this as an error, in place of k.}
  \item{\code{draws}}{The number of bootstrap draws, the observed data included [default: 10000].}
  \item{\code{seed}}{The seed of the draws [default: 1].}
}}
\section{simultaneous}{\describe{
  \item{\code{terms}}{Use only these estimates; * stands for any text [default: all].}
  \item{\code{pairs}}{Compare the estimates in all pairs.}
  \item{\code{reference}}{Compare each estimate with this one.}
  \item{\code{df}}{The residual degrees of freedom of a linear model [default: infinite, for normal statistics].}
  \item{\code{method}}{max-t, or max-t-stepdown, which can reject more than its intervals show [default: max-t].}
  \item{\code{alternative}}{Look for values that are greater than 0, or less, or differ from it: two [default: two].}
  \item{\code{alpha}}{The bound on the error rate [default: 0.05].}
  \item{\code{seed}}{The seed of any draws [default: 1].}
}}

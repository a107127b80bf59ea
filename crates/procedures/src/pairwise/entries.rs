//! The methods that need the observations themselves.

use crate::declare::{Entry, Runs};

pub(super) const FISHER_LSD: Entry = Entry {
    name: "fisher-lsd",
    aliases: &[],
    parameters: &[],
    requires: &[],
    accepts: &[],
    summary: "Fisher's protected least significant difference. It gives weak control only, and needs the raw data of a one-way layout.",
    controls: "FWER, weakly",
    formula: "Rejects p ≤ α, provided that the F test of equal means rejects at α.",
    needs: "Normal observations with one variance. It bounds the FWER only when all the means are equal.",
    source: "Fisher (1935); Yang (2009), section 2.2.1.",
    runs: Runs::Through("pairwise"),
};

pub(super) const TUKEY: Entry = Entry {
    name: "tukey",
    aliases: &["tukey-kramer", "tukey-hsd"],
    summary: "Tukey's test of all pairs of means, in Kramer's form for groups of any sizes. It has simultaneous intervals, and needs the raw data of a one-way layout.",
    controls: "FWER",
    formula: "Single-step: √2·|t| is compared with the studentised range of all the groups.",
    needs: "Normal observations with one variance. It is exact for equal sizes, and otherwise conservative.",
    source: "Tukey (1953); Kramer (1956); Hayter (1984).",
    ..FISHER_LSD
};

pub(super) const GAMES_HOWELL: Entry = Entry {
    name: "games-howell",
    aliases: &[],
    summary: "Tukey's test for groups whose variances differ. It has simultaneous intervals, and needs the raw data of a one-way layout.",
    controls: "FWER, approximately",
    formula: "As tukey, with Welch's standard error and degrees of freedom for each pair.",
    needs: "Normal observations, two or more in each group. It is an approximation with no proof, and exceeds α when groups are small.",
    source: "Games & Howell (1976).",
    ..FISHER_LSD
};

pub(super) const DUNNETT_SINGLE_STEP: Entry = Entry {
    name: "dunnett-single-step",
    aliases: &[],
    summary: "Dunnett's original test of treatments against one reference, for groups of any sizes. It rejects no more than dunnett, but has simultaneous intervals. It needs the raw data of a one-way layout.",
    controls: "FWER",
    formula: "Single-step: each t is compared with the exact law of the largest of them all.",
    needs: "Normal observations with one variance.",
    source: "Dunnett (1955).",
    ..FISHER_LSD
};

pub(super) const STEEL_DWASS: Entry = Entry {
    name: "steel-dwass",
    aliases: &[],
    summary: "Tukey's test on ranks, for observations that are not normal. With a reference it is Steel's test. It needs the raw data of a one-way layout.",
    controls: "FWER",
    formula: "Each pair's two groups are ranked alone, and the variance is corrected for ties. √2·|z| is compared with the studentised range on infinite degrees of freedom, or with a reference z with Dunnett's law.",
    needs: "Independent observations, and one distribution for groups that do not differ. It holds in the limit of large groups.",
    source: "Steel (1959, 1960); Dwass (1960); Critchlow & Fligner (1991).",
    ..FISHER_LSD
};

pub(super) const DUNN: Entry = Entry {
    name: "dunn",
    aliases: &[],
    summary: "Dunn's test on joint ranks, with Holm's correction. Prefer steel-dwass. It needs the raw data of a one-way layout.",
    controls: "FWER",
    formula: "All the observations are ranked together, and the variance is corrected for ties. Holm's step-down is run on the z of each pair's mean ranks.",
    needs: "Independent observations. Other groups move a pair's ranks, so it has no proof once any groups differ.",
    source: "Dunn (1964); Holm (1979).",
    ..FISHER_LSD
};

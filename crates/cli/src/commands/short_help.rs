//! `-h` shows the flags that most people need, and `--help` shows them all.

use clap::{Arg, Command};

/// The flags that each long command shows.
const COMMON: &[(&str, &str)] = &[
    ("adjust", "column by method control assume alpha k gamma output only-rejected plot report"),
    ("audit", "critical-values tests method direction control assume alpha k gamma output plot"),
    ("bound", "column select top sets gamma assume samples group kind alpha output report"),
    ("compare", "column control alpha k gamma output format"),
    ("critical", "tests method control assume alpha k gamma output format plot"),
    ("discrete", "fisher binomial alternative chance method control alpha k gamma output report"),
    ("global", "column by columns test weights alpha output format"),
    ("pairwise", "group value wide by reference method welch block letters alpha output plot"),
    (
        "permute",
        "samples group trait block cluster covariates kind reference alpha k gamma output report",
    ),
    (
        "regress",
        "outcomes treatment reference covariates block cluster alpha k gamma output format report",
    ),
    (
        "simulate",
        "method tests false-nulls effect model rho k gamma alpha replications output plot",
    ),
    (
        "simultaneous",
        "covariance contrasts terms pairs reference df alternative alpha output format plot",
    ),
];

/// Hides a subcommand's other flags from `-h`.
pub(super) fn shortened(command: Command) -> Command {
    let Some((name, common)) = COMMON.iter().find(|it| it.0 == command.get_name()) else {
        return command;
    };
    let is_rare =
        |flag: &Arg| flag.get_long().is_some_and(|it| !common.split(' ').any(|own| own == it));
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    command
        .mut_args(|flag| if is_rare(&flag) { flag.hide_short_help(true) } else { flag })
        .after_help(format!("{examples}\n\n`manytests {name} --help` lists every flag."))
        .after_long_help(examples)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_command_shows_the_flags_listed_and_about_a_dozen_at_most() {
        let all = crate::commands::definition();
        let shown = |command: &Command| {
            command
                .get_arguments()
                .filter(|it| !it.is_positional() && !it.is_hide_short_help_set())
                .count()
        };
        for (name, common) in COMMON {
            assert_eq!(
                all.find_subcommand(name).map(shown),
                Some(common.split(' ').count()),
                "{name}"
            );
        }
        all.get_subcommands().for_each(|it| assert!(shown(it) <= 13, "{}", it.get_name()));
    }
}

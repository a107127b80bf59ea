//! The subcommands, and the flags that they share.

mod adjust;
mod audit;
mod bound;
mod column_list;
mod compare;
mod correlation;
mod critical;
mod discrete;
mod flags;
mod frame;
mod global;
mod labels;
mod matrix;
mod methods;
mod output;
mod page;
mod pairwise;
mod permute;
mod regress;
mod rewrite;
mod short_help;
mod simulate;
mod simultaneous;
mod source;
mod square;
mod wildcards;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::error::{Error, Result};
use manytests_table::Output;

/// Multiple hypothesis testing beyond Bonferroni and BH: bound the chance of k or more false
/// discoveries, the false discovery proportion, or the (k-)FDR.
#[derive(Debug, Parser)]
#[command(
    name = "manytests",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  manytests adjust results.csv --method bh --output adjusted.csv
  manytests adjust results.csv --control k-fwer --k 10 --assume independent
  manytests permute expression.csv --samples sheet.csv --group type --gamma 0.1
  manytests bound results.csv --select 'pvalue < 0.001 and abs(logFC) > 1'
  manytests methods holm-sidak

Results go to standard output, and the summary to standard error.
The exit code is 1 for bad data and 2 for bad usage."
)]
enum Command {
    Adjust(adjust::Adjust),
    Bound(bound::BoundCommand),
    Critical(critical::Critical),
    Methods(methods::Methods),
    Compare(compare::Compare),
    Audit(audit::Audit),
    Simulate(simulate::Simulate),
    Global(global::Global),
    Pairwise(pairwise::Pairwise),
    Permute(permute::Permute),
    Regress(regress::Regress),
    Simultaneous(simultaneous::Simultaneous),
    Discrete(discrete::Discrete),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(manytests completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn definition() -> clap::Command {
    Command::command().mut_subcommands(short_help::shortened)
}

/// Runs the command line that the process was given.
pub fn main() -> ExitCode {
    let command = Command::from_arg_matches(&definition().get_matches());
    let result = match command.unwrap_or_else(|error| error.format(&mut definition()).exit()) {
        Command::Adjust(command) => command.run(),
        Command::Bound(command) => command.run(),
        Command::Critical(command) => command.run(),
        Command::Methods(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Audit(command) => command.run(),
        Command::Simulate(command) => command.run(),
        Command::Global(command) => command.run(),
        Command::Pairwise(command) => command.run(),
        Command::Permute(command) => command.run(),
        Command::Regress(command) => command.run(),
        Command::Simultaneous(command) => command.run(),
        Command::Discrete(command) => command.run(),
        Command::Completions { shell } => completions(shell),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error != Error::ClosedPipe {
        output::say(format!("error: {error}"));
    }
    error.exit_code().into()
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics on a failed write, so it writes to memory.
    let (mut script, mut output) = (Vec::new(), Output::create(None)?);
    clap_complete::generate(shell, &mut definition(), "manytests", &mut script);
    output.write_all(&script)?;
    Ok(output.finish()?)
}

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgMatches};
use manytests_analysis::Job;
use manytests_analysis::report::plots;
use manytests_analysis::simulate::{self, KEYS};
use manytests_procedures::catalogue::Parameter;
use manytests_sim::{Row, Shard, Study, limits};

use super::correlation::MatrixFile;
use super::flags::{Flags, Runs, offer_flag, parameter_flag};
use super::output::{Destination, Format, Record, save_chart, tell, warn};
use crate::error::{Error, Result};
use crate::progress::computing;
use manytests_table::{Output, read_text};

const MOST_SHARD_BYTES: usize = 256 << 20;

#[derive(Debug)]
struct StudyFlags(Vec<(&'static str, Vec<String>)>);

impl clap::Args for StudyFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        let own = KEYS.iter().map(offer_flag);
        let flags = own.chain(Parameter::ALL.iter().copied().map(parameter_flag));
        command.args(flags.map(|flag| {
            match flag.get_id().as_str() {
                "correlation" => flag.conflicts_with("merge"),
                "method" => flag
                    .num_args(1..)
                    .value_delimiter(',')
                    .action(ArgAction::Append)
                    .conflicts_with("merge"),
                _ => flag
                    .value_delimiter(',')
                    .action(ArgAction::Append)
                    .allow_hyphen_values(true)
                    .conflicts_with("merge"),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for StudyFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let keys = KEYS
            .iter()
            .map(|key| key.name)
            .chain(Parameter::ALL.iter().map(|parameter| parameter.name()));
        Ok(Self(
            keys.filter_map(|key| Some((key, matches.get_many(key)?.cloned().collect()))).collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// Estimate error rates and power on a design of your own
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Values with commas make a grid. Flags override the study file.

Examples:
  manytests simulate --method holm bh --tests 100 --false-nulls 10 --effect 3 --rho 0,0.5,0.9
  manytests simulate study.toml --plot study.svg
  manytests simulate study.toml --shard 1/2 --output part-1.json
  manytests simulate --merge part-1.json part-2.json")]
pub(super) struct Simulate {
    /// A study file, whose keys are the flags below
    #[arg(value_name = "STUDY.toml")]
    study: Option<PathBuf>,

    /// Run part I of N, and write a shard file
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["plot", "merge"])]
    shard: Option<(u64, u64)>,

    /// Merge all the shard files of a study
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with = "study")]
    merge: Vec<PathBuf>,

    #[command(flatten)]
    keys: StudyFlags,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Draw each method's error rate and power
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Runs for Simulate {
    const JOB: &'static Job = &simulate::JOB;
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    parts
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or_else(|| "it must be I/N, with I from 1 to N".into())
}

impl Simulate {
    pub fn run(&self) -> Result<()> {
        let study = self.merge.is_empty().then(|| self.study()).transpose()?;
        let (mut output, plot) = (self.destination.open()?, self.plot.as_deref());
        // A chart that cannot be written should fail before the run, not after it.
        plot.map(|path| Output::create(Some(path))).transpose()?;
        let shards = match study {
            None => super::wildcards::expanded(&self.merge)?
                .iter()
                .map(|path| read_shard(path))
                .collect::<Result<_>>()?,
            Some(study) => {
                let (index, count) = self.shard.unwrap_or((1, 1));
                vec![computing(|| study.run_shard(index, count, |_| ())).map_err(Error::data)?]
            }
        };
        if self.shard.is_some() {
            writeln!(output, "{}", shards[0].to_json())?;
            return Ok(output.finish()?);
        }
        let answer = simulate::merge(shards)?;
        let (rows, records) = (&answer.summary.tallies, &answer.summary.rows);
        let is_text = self.destination.format() == Format::Text;
        let shown = if is_text { abridged(rows, records) } else { records.clone() };
        self.destination.write(output, records, shown)?;
        plot.map(|path| save_chart(path, plots::study(rows, records, warn).to_svg()))
            .transpose()?;
        tell(&answer.notes);
        Ok(())
    }

    fn study(&self) -> Result<Study> {
        if self.shard.is_some()
            && (self.destination.format.is_some_and(|format| format != Format::Json)
                || matches!(self.destination.format(), Format::Parquet | Format::Xlsx))
        {
            return Err(Error::usage("a shard file is JSON; give --format when merging"));
        }
        let text =
            self.study.as_deref().map(|path| read_text(path, limits::STUDY_BYTES)).transpose()?;
        let name = self.study.as_deref().map(Path::to_string_lossy);
        let (mut keys, mut matrix) = (Vec::new(), None);
        for (key, values) in &self.keys.0 {
            match *key {
                "correlation" => matrix = Some(MatrixFile::read(values[0].as_ref())?.matrix),
                _ => keys.push((key.to_string(), values.clone())),
            }
        }
        let file = name.as_deref().zip(text.as_deref());
        let (study, notes) = simulate::study(&self.flags.options, file, &keys, matrix)?;
        tell(&notes);
        Ok(study)
    }
}

fn read_shard(path: &Path) -> Result<Shard> {
    Shard::from_json(&read_text(path, MOST_SHARD_BYTES)?)
        .map_err(|error| Error::data(format!("{}: {error}", path.display())))
}

/// The columns that fit a terminal: those that vary, the method's own error rate, and its power.
fn abridged(rows: &[Row], records: &[Record]) -> Vec<Record> {
    let varying = plots::varying_columns(records);
    let abridge = |(row, cells): (&Row, &Record)| {
        let rate = row.controlled().name();
        let named = [
            ("method", "label"),
            ("controls", "controls"),
            ("error_rate", rate),
            ("error_rate_se", &format!("{rate}_se")),
        ];
        let mut kept: Record =
            varying.iter().map(|key| (key.clone(), cells[key].clone())).collect();
        let rest = ["power", "power_se", "exceeds_alpha"].map(|name| (name, name));
        kept.extend(
            named.into_iter().chain(rest).map(|(name, key)| (name.to_owned(), cells[key].clone())),
        );
        kept
    };
    rows.iter().zip(records).map(abridge).collect()
}

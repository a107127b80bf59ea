//! A flag for each option that a job offers, and for each parameter that it takes.

use std::marker::PhantomData;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use manytests_analysis::{Job, Kind, Offer, Options};
use manytests_procedures::catalogue::Parameter;

use super::correlation::MatrixFile;
use crate::error::Result;

/// A subcommand that runs a job.
pub(super) trait Runs {
    const JOB: &'static Job;
    /// An option of the job whose flag the subcommand declares itself.
    const DECLARED: Option<&'static str> = None;

    fn offers() -> impl Iterator<Item = &'static Offer> {
        Self::JOB.offers().filter(|offer| Some(offer.name) != Self::DECLARED)
    }
}

#[derive(Debug)]
pub(super) struct Flags<C> {
    /// Every option but the correlation matrix, which is in a file.
    pub options: Options,
    correlation: Option<PathBuf>,
    command: PhantomData<C>,
}

impl<C> Flags<C> {
    pub fn matrix(&self) -> Result<Option<MatrixFile>> {
        self.correlation.as_deref().map(MatrixFile::read).transpose()
    }

    /// With the matrix as it stands in its file.
    pub fn with(&self, matrix: Option<&MatrixFile>) -> Options {
        let add =
            |options: Options, file: &MatrixFile| options.with_correlation(file.matrix.clone());
        matrix.into_iter().fold(self.options.clone(), add)
    }
}

pub(super) fn offer_flag(offer: &Offer) -> Arg {
    let flag = Arg::new(offer.name).long(offer.name).help(offer.help).help_heading(offer.heading);
    let flag = flag.short((offer.name == "method").then_some('m'));
    match offer.kind {
        Kind::Switch => flag.action(ArgAction::Set).num_args(0).default_missing_value("true"),
        Kind::Conditions => {
            flag.value_name(offer.placeholder).action(ArgAction::Append).allow_hyphen_values(true)
        }
        kind if kind.is_list() => flag
            .value_name(offer.placeholder)
            .action(ArgAction::Append)
            .value_delimiter(',')
            .allow_negative_numbers(true),
        _ => flag.value_name(offer.placeholder).allow_negative_numbers(true),
    }
}

pub(super) fn parameter_flag(parameter: Parameter) -> Arg {
    let value_name = if parameter == Parameter::Correlation {
        "FILE".into()
    } else {
        parameter.name().to_uppercase()
    };
    let flag = Arg::new(parameter.name()).long(parameter.name()).value_name(value_name);
    flag.help(parameter.help()).help_heading("Parameters").allow_negative_numbers(true)
}

impl<C: Runs> Args for Flags<C> {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(C::offers().map(offer_flag)).args(C::JOB.parameters().map(parameter_flag))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl<C: Runs> FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (mut options, mut correlation) = (Options::new(C::JOB), None);
        let own = C::offers().map(|offer| offer.name);
        for name in own.chain(C::JOB.parameters().map(Parameter::name)) {
            let unknown = |error| clap::Error::raw(clap::error::ErrorKind::UnknownArgument, error);
            match matches.get_one::<String>(name) {
                Some(path) if name == Parameter::Correlation.name() => {
                    correlation = Some(path.into())
                }
                Some(_) if C::JOB.offer(name).is_some_and(|offer| offer.kind.is_list()) => {
                    let items = matches.get_many::<String>(name).into_iter().flatten().cloned();
                    options = options.with_list(name, items.collect()).map_err(unknown)?;
                }
                Some(value) => options = options.with(name, value).map_err(unknown)?,
                None => {}
            }
        }
        Ok(Self { options, correlation, command: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

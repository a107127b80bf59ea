//! Options by name. A job lists those that it offers, and every front end reads that list.

use std::fmt::Display;

use manytests_procedures::Alternative;
use manytests_procedures::catalogue::{Parameter, Parameters};
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::internal::suggestion;

use crate::wording::option;
use crate::{Error, Notes, Result, Syntax};

/// What an option's value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// It has none: the option is on if it is given.
    Switch,
    /// A number.
    Number,
    /// A word, or a number as it was typed.
    Word,
    /// A number for each test. The front end names it here, and passes it as a [`Values`](crate::Values).
    Numbers,
    /// The same, with a number or a label for each test.
    NumbersOrLabels,
    /// Several words, which commas separate unless they come as a list.
    Words,
    /// The name of a column of the sample sheet. A package may take a value for each sample instead,
    /// and pass that to [`Samples::with_term`](crate::Samples::with_term).
    Column,
    /// Several such columns.
    Columns,
    /// Conditions that must all hold, as in `status != QC and age >= 18`.
    Conditions,
}

impl Kind {
    /// Its name, as the packages' own code knows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Switch => "switch",
            Self::Number => "number",
            Self::Word => "word",
            Self::Numbers => "numbers",
            Self::NumbersOrLabels => "numbers or labels",
            Self::Words => "words",
            Self::Column => "column",
            Self::Columns => "columns",
            Self::Conditions => "conditions",
        }
    }

    /// Whether it may hold several items.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Words | Self::Columns | Self::Conditions)
    }
}

/// An option that a job offers.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Offer {
    /// Its name, with hyphens.
    pub name: &'static str,
    /// What its value is.
    pub kind: Kind,
    /// What stands for its value in help.
    pub placeholder: &'static str,
    /// A line of help, with any default.
    pub help: &'static str,
    /// The heading that it is listed under.
    pub heading: &'static str,
}

impl Offer {
    pub(crate) const fn new(
        name: &'static str,
        kind: Kind,
        placeholder: &'static str,
        help: &'static str,
    ) -> Self {
        Self { name, kind, placeholder, help, heading: "Method" }
    }

    pub(crate) const fn under(self, heading: &'static str) -> Self {
        Self { heading, ..self }
    }
}

/// The options of one job.
#[derive(Debug)]
pub struct Job {
    pub(crate) offers: &'static [&'static [Offer]],
    /// Whether it passes this parameter on to a procedure.
    pub(crate) takes: fn(Parameter) -> bool,
}

impl Job {
    /// Its own options.
    pub fn offers(&self) -> impl Iterator<Item = &'static Offer> + Clone {
        self.offers.iter().copied().flatten()
    }

    /// The procedures' parameters that it takes too.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + Clone {
        Parameter::ALL.iter().copied().filter(|&parameter| (self.takes)(parameter))
    }

    /// Its own option of this name, which may have underscores for hyphens.
    pub fn offer(&self, name: &str) -> Option<&'static Offer> {
        self.offers().find(|offer| is_spelling(name, offer.name))
    }
}

/// `true_nulls` spells `true-nulls`, and `lambda_` spells `lambda`.
fn is_spelling(given: &str, name: &str) -> bool {
    let letters = given.trim_end_matches('_').bytes();
    letters.map(|byte| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() }).eq(name.bytes())
}

/// Values for a job's options. They are checked when the job runs.
#[derive(Debug, Clone)]
pub struct Options {
    job: &'static Job,
    syntax: Syntax,
    texts: Vec<(&'static str, String)>,
    /// The items of the options that came as lists.
    lists: Vec<(&'static str, Vec<String>)>,
    parameters: Parameters,
}

impl Options {
    /// The job's defaults.
    pub fn new(job: &'static Job) -> Self {
        Self {
            job,
            syntax: Syntax::default(),
            texts: Vec::new(),
            lists: Vec::new(),
            parameters: Parameters::new(),
        }
    }

    /// Spells the options in notes as this front end's users write them.
    #[must_use]
    pub fn with_syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Sets an option or a parameter, replacing any earlier value. Any value turns a switch on.
    ///
    /// # Errors
    ///
    /// If the job has none of this name. The message suggests the nearest.
    pub fn with(mut self, name: &str, value: impl ToString) -> Result<Self> {
        let job = self.job;
        if let Some(offer) = job.offer(name) {
            self = self.without(offer.name);
            self.texts.push((offer.name, value.to_string()));
        } else if let Some(known) = job.parameters().find(|known| is_spelling(name, known.name())) {
            self.parameters = self.parameters.with(known, value);
        } else {
            let names = job.offers().map(|offer| offer.name);
            let hint = suggestion(name, names.chain(job.parameters().map(Parameter::name)));
            return Err(Error::usage(format!("there is no parameter named {name:?}; {hint}")));
        }
        Ok(self)
    }

    /// Sets an option that holds several items, any of which may have a comma. No items unset it.
    ///
    /// # Errors
    ///
    /// As [`with`](Self::with).
    pub fn with_list(self, name: &str, items: Vec<String>) -> Result<Self> {
        let Some(offer) = self.job.offer(name) else { return self.with(name, items.join(",")) };
        if items.is_empty() {
            return Ok(self.without(offer.name));
        }
        let joint = if offer.kind == Kind::Conditions { " and " } else { "," };
        let mut options = self.with(name, items.join(joint))?;
        options.lists.push((offer.name, items));
        Ok(options)
    }

    /// Unsets one of the job's own options.
    #[must_use]
    pub fn without(mut self, name: &str) -> Self {
        self.texts.retain(|given| given.0 != name);
        self.lists.retain(|given| given.0 != name);
        self
    }

    /// The same values, for another job that offers these options.
    pub(crate) fn for_job(self, job: &'static Job) -> Self {
        Self { job, ..self }
    }

    /// The items given for one of the job's own options.
    pub fn list(&self, name: &str) -> Vec<&str> {
        let is_split =
            self.job.offer(name).is_some_and(|it| matches!(it.kind, Kind::Words | Kind::Columns));
        match (self.lists.iter().find(|given| given.0 == name), self.text(name)) {
            (Some((_, items)), _) => items.iter().map(String::as_str).collect(),
            (None, Some(text)) if is_split => text.split(',').collect(),
            (None, text) => text.into_iter().collect(),
        }
    }

    /// Sets the correlation matrix.
    #[must_use]
    pub fn with_correlation(self, matrix: CorrelationMatrix) -> Self {
        Self { parameters: self.parameters.with_correlation(matrix), ..self }
    }

    /// The text given for one of the job's own options.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.texts.iter().find(|given| given.0 == name).map(|given| given.1.as_str())
    }

    /// The options given that hold a value for each test, with the text that names each.
    pub fn sides(&self) -> impl Iterator<Item = (&'static Offer, &str)> {
        let is_side = |offer: &&Offer| matches!(offer.kind, Kind::Numbers | Kind::NumbersOrLabels);
        self.job.offers().filter(is_side).filter_map(|offer| Some((offer, self.text(offer.name)?)))
    }

    /// The procedure's parameters.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Each option and parameter that is set, with its text. A matrix has none.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let parameter = |it: Parameter| (it.name(), self.parameters.get(it).unwrap_or_default());
        let own = self.texts.iter().map(|(name, text)| (*name, text.as_str()));
        own.chain(self.parameters.given().map(parameter))
    }

    /// The options that are set, as the front end's users write them. `…` stands for an array.
    pub(crate) fn spelled(&self) -> Vec<String> {
        let spell = |(name, text): (&str, &str)| {
            let kind = self.job.offer(name).map(|offer| offer.kind);
            match kind {
                Some(Kind::Switch) => self.syntax.option(name, Some("")),
                _ if text.is_empty() || text == name => self.syntax.option(name, Some("…")),
                _ => self.syntax.option(name, Some(text)),
            }
        };
        self.given().map(spell).collect()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.text(name).is_some()
    }

    pub(crate) fn notes(&self) -> Notes {
        Notes::new(self.syntax)
    }

    /// The value that `parse` makes of an option, which must be in `range`.
    pub(crate) fn parsed<T>(
        &self,
        name: &str,
        range: impl Display,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let fault = |text| Error::usage(format!("{} must be {range}, but is {text}", option(name)));
        self.text(name).map(|text| parse(text.trim()).ok_or_else(|| fault(text))).transpose()
    }

    pub(crate) fn number(&self, name: &str) -> Result<Option<f64>> {
        self.parsed(name, "a number", |text| text.parse().ok())
    }

    /// A whole number, which may be written as 3e9.
    pub(crate) fn count(&self, name: &str) -> Result<Option<u64>> {
        self.parsed(name, "a whole number up to 10^15", |text| {
            let number: f64 = text.replace('_', "").parse().ok()?;
            ((0.0..=1e15).contains(&number) && number.fract() == 0.0).then_some(number as u64)
        })
    }

    /// One of a few words.
    pub(crate) fn word(&self, name: &str, words: &[&'static str]) -> Result<Option<&'static str>> {
        let find = |text: &str| words.iter().copied().find(|word| is_spelling(text, word));
        self.parsed(name, format_args!("one of {}", words.join(", ")), find)
    }

    pub(crate) fn alpha(&self) -> Result<f64> {
        let parse = |text: &str| text.parse().ok().filter(|alpha| (1e-200..1.0).contains(alpha));
        Ok(self.parsed("alpha", "above 0 (at least 1e-200) and below 1", parse)?.unwrap_or(0.05))
    }

    pub(crate) fn alternative(&self) -> Result<Option<Alternative>> {
        let word = self.word("alternative", &["two", "greater", "less"])?;
        Ok(word.map(str::parse).transpose()?)
    }

    pub(crate) fn seed(&self) -> Result<u64> {
        let whole = |text: &str| text.parse().ok().or_else(|| self.count("seed").ok()?);
        Ok(self.parsed("seed", "a whole number below 2^64", whole)?.unwrap_or(1))
    }
}

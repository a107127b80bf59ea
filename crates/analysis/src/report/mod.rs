//! A job's answer as a web page, with diagnostics and a bound to explore.
//!
//! A front end makes a [`Report`], looks up the labels and effects of its [`rows`](Report::rows),
//! and writes [`to_html`](Report::to_html) to a file.

mod charts;
mod columns;
mod explore;
mod jobs;
#[doc(hidden)]
pub mod plots;
mod prose;
mod regressions;
mod samples;
mod shape;

use std::borrow::Cow;

use manytests_plot::report::{Figure, Page};
use manytests_procedures::Guarantee;
use manytests_procedures::bound::Bound;

pub use self::columns::{effect_column, label_columns};
use self::explore::Annotations;
pub use self::regressions::page_of_regressions;
use crate::bound::Row;
use crate::notes::Topic;
use crate::{Error, Notes, Result, rounded};

/// The most sets in a page's table.
const MOST_SETS: usize = 500;

/// Everything that a page shows.
#[derive(Debug)]
pub struct Report<'a> {
    guarantee: Guarantee,
    notes: Notes,
    /// What the explorer and the diagnostics work on.
    bound: Cow<'a, Bound>,
    /// What the reader should know of that bound and its p-values.
    remarks: Vec<&'static str>,
    source: Source,
    decisions: Option<Decisions<'a>>,
    decision_figures: Vec<Figure>,
    sample_figures: Vec<Figure>,
    sets: &'a [Row],
    methods: String,
    command: String,
    subject: Option<String>,
    /// The sentence on which rows were tests.
    filter: Option<String>,
    warnings: Vec<String>,
    rows: Vec<usize>,
    annotations: Annotations,
}

/// Where the p-values come from.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Source {
    Given,
    DiscreteTests,
    Measurements,
}

/// A run's results, by row.
#[derive(Debug, Clone, Copy)]
struct Decisions<'a> {
    rejected: &'a [bool],
    adjusted: Option<&'a [f64]>,
    tiny_adjusted: &'a [(usize, f64)],
}

impl Report<'_> {
    /// The rows of the input that the page may list or draw, rising and counted from 0.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// Adds a column that names the tests, with a cell for each of [`rows`](Self::rows).
    ///
    /// # Errors
    ///
    /// If the number of cells is wrong.
    pub fn with_labels(mut self, heading: &str, cells: Vec<String>) -> Result<Self> {
        self.require_length(cells.len())?;
        self.annotations.labels.push((heading.to_owned(), cells));
        Ok(self)
    }

    /// Sets the effects that make a volcano plot, one for each of [`rows`](Self::rows). NaN is missing.
    ///
    /// # Errors
    ///
    /// If the number of effects is wrong.
    pub fn with_effects(mut self, heading: &str, effects: Vec<f64>) -> Result<Self> {
        self.require_length(effects.len())?;
        self.annotations.effects = Some((heading.to_owned(), effects));
        Ok(self)
    }

    /// Whether it has effects, as it does by itself after a permutation t test.
    pub fn has_effects(&self) -> bool {
        self.annotations.effects.is_some()
    }

    /// The heading of those effects.
    pub fn effects_heading(&self) -> Option<&str> {
        self.annotations.effects.as_ref().map(|effects| effects.0.as_str())
    }

    /// Names the data, and gives the command that was run in place of a call made up from the options.
    #[must_use]
    pub fn with_origin(self, subject: String, command: String) -> Self {
        Self { subject: Some(subject), command, ..self }
    }

    /// Records the condition, if any, that a row had to meet to be a test.
    #[must_use]
    pub fn with_filter(self, condition: Option<String>) -> Self {
        Self { filter: condition.map(|it| format!("Only the rows where {it} were tests.")), ..self }
    }

    /// Adds the front end's own warnings, such as those from reading a file.
    #[must_use]
    pub fn with_warnings(self, warnings: Vec<String>) -> Self {
        Self { warnings, ..self }
    }

    fn require_length(&self, length: usize) -> Result<()> {
        match self.rows.len() {
            rows if rows == length => Ok(()),
            rows => Err(Error::data(format!("the report has {rows} rows, but was given {length}"))),
        }
    }

    /// The page.
    ///
    /// # Errors
    ///
    /// If the band of the QQ plot cannot be computed.
    pub fn to_html(&self) -> Result<String> {
        let warnings: Vec<&str> =
            self.warnings.iter().map(String::as_str).chain(self.notes.warnings()).collect();
        let mut page = opening(&self.notes, self.guarantee, self.subject.as_deref(), &warnings);
        self.filter.iter().for_each(|sentence| page.paragraph(sentence));
        self.list_sets(&mut page);
        if !self.sample_figures.is_empty() {
            page.section("The samples");
            page.figures(&self.sample_figures);
        }
        let keys = self.bound.keys();
        let sorted: Vec<f64> = self.bound.order().map(|row| keys[row]).collect();
        if !sorted.is_empty() {
            let tests = self.bound.tests();
            page.section("Diagnostics");
            shape::describe(&sorted, tests, self.source, &mut page)?;
            page.figures(&[charts::histogram(&sorted), charts::quantiles(&sorted, tests)?]);
            page.section("The decision");
            page.figures(&self.decision_figures);
            page.section("Explore");
            self.explore(&mut page)?;
        }
        let filter: String = self.filter.iter().map(|filter| format!(" {filter}")).collect();
        Ok(closing(page, &(self.methods.clone() + &filter), &warnings, &self.command))
    }

    fn list_sets(&self, page: &mut Page) {
        let mut sets: Vec<&Row> = self.sets.iter().collect();
        if sets.len() > MOST_SETS {
            page.paragraph(&format!(
                "These are the {MOST_SETS} of the {} sets with the most true discoveries.",
                sets.len()
            ));
            sets.sort_by_key(|set| std::cmp::Reverse(set.true_at_least));
        }
        let cells = |set: &&Row| {
            let (size, found) = (set.size.to_string(), set.true_at_least.to_string());
            [set.name.chars().take(200).collect(), size, found, rounded(set.fdp_at_most)]
        };
        if !sets.is_empty() {
            let header = ["set", "size", "true, at least", "share false, at most"];
            page.table(header, &sets.iter().take(MOST_SETS).map(cells).collect::<Vec<_>>());
        }
    }
}

/// The answer, its guarantee and every warning.
fn opening(notes: &Notes, guarantee: Guarantee, subject: Option<&str>, warnings: &[&str]) -> Page {
    let subject: String = subject.iter().map(|subject| format!(" · {subject}")).collect();
    let mut sentences = notes.on(&[Topic::Finding, Topic::Result, Topic::Advice]);
    let headline = sentences.next().unwrap_or_default().trim_end_matches('.');
    let mut page = Page::new(&format!("manytests {}{subject}", prose::VERSION), headline);
    notes.on(&[Topic::Promise]).for_each(|promise| page.paragraph(promise));
    let conditions: Vec<&str> = notes.on(&[Topic::Condition]).collect();
    let assumption = [&[prose::assumption(guarantee.dependence())], &conditions[..]].concat();
    page.facts(&[
        ("Guarantee", &prose::sentence(&guarantee.to_string())),
        ("Assumption", &assumption.join(" ")),
        ("Standing", prose::standing(guarantee.standing())),
    ]);
    warnings.iter().for_each(|warning| page.warning(&format!("{warning}.")));
    sentences.for_each(|sentence| page.paragraph(sentence));
    page
}

/// Ends a page with the paragraph for a paper and the command.
fn closing(mut page: Page, methods: &str, warnings: &[&str], command: &str) -> String {
    let warned: String =
        warnings.iter().map(|warning| format!(" The software warned: {warning}.")).collect();
    page.section("For the paper");
    page.copyable("the paragraph", &format!("{methods}{warned}"), false);
    page.copyable("the command", command, true);
    page.to_html()
}

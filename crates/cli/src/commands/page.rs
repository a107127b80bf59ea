//! `--report`: the flags, and the cells of the input that the page shows.

use std::io::Write;
use std::path::{Path, PathBuf};

use manytests_analysis::design::find_heading;
use manytests_analysis::report::{Report, effect_column, label_columns};
use manytests_table::{Condition, Output, Table, excerpt, listing, parse_number};

use super::output::{Destination, warn, warnings_so_far};
use crate::error::{Error, Result};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Report")]
pub(super) struct PageFlags {
    /// Also write a web page with the answer, diagnostics, and cut-offs to explore
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// The column of effects for its volcano plot [default: found by its name]
    #[arg(long, value_name = "COLUMN", requires = "report")]
    effect: Option<String>,

    /// The columns that name its rows [default: the first, and any usual identifiers]
    #[arg(long, value_name = "COLUMN,…", value_delimiter = ',', requires = "report")]
    show: Vec<String>,
}

/// A page that has been asked for, and whose file is open.
pub(super) struct Page<'a> {
    flags: &'a PageFlags,
    file: PageFile,
    filter: Option<String>,
}

pub(super) struct PageFile {
    output: Output,
    subject: String,
}

/// The columns that a page shows.
struct Shown {
    labels: Vec<usize>,
    effect: Option<usize>,
}

impl PageFlags {
    pub fn open(
        &self,
        inputs: &[PathBuf],
        conditions: &[Condition],
        results: &Destination,
    ) -> Result<Option<Page<'_>>> {
        let Some(path) = &self.report else { return Ok(None) };
        let filter = conditions.iter().cloned().reduce(Condition::and).map(|it| it.to_string());
        Ok(Some(Page { flags: self, file: PageFile::open(path, inputs, results)?, filter }))
    }
}

impl PageFile {
    /// Opens the file, so that a bad one fails before the work.
    pub fn open(path: &Path, inputs: &[PathBuf], results: &Destination) -> Result<Self> {
        let inputs = &super::wildcards::expanded(inputs)?[..];
        // This also keeps `--report results.csv` from overwriting the data.
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension != "html" && extension != "htm" {
            let path = path.display();
            return Err(Error::usage(format!("--report must name an .html file, but is {path}")));
        }
        let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        if inputs.iter().chain(&results.output).any(|other| whole(other) == whole(path)) {
            return Err(Error::usage("--report needs a file of its own"));
        }
        let name =
            |file: &PathBuf| file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let subject = match inputs {
            [first, _, ..] => format!("{} and {} more", name(first), inputs.len() - 1),
            [only] if name(only) != "-" => name(only),
            _ => "standard input".into(),
        };
        Ok(Self { output: Output::create(Some(path))?, subject })
    }

    /// `html` is given the data's name and the command. The caller finishes the file, once all is well.
    pub fn write(
        mut self,
        html: impl FnOnce((String, String)) -> manytests_analysis::Result<String>,
    ) -> Result<Output> {
        self.output.write_all(html((self.subject, command_line()))?.as_bytes())?;
        Ok(self.output)
    }
}

impl Page<'_> {
    fn shown(
        &self,
        headings: &[String],
        find: impl Fn(&str) -> Result<usize>,
        taken: &[usize],
        wants_effect: bool,
    ) -> Result<Shown> {
        let effect = match &self.flags.effect {
            _ if !wants_effect => None,
            Some(name) => Some(find(name)?),
            None => effect_column(headings).filter(|column| !taken.contains(column)),
        };
        let labels = match &self.flags.show[..] {
            [] => label_columns(headings, &[taken, effect.as_slice()].concat()),
            names => names.iter().map(|name| find(name)).collect::<Result<_>>()?,
        };
        Ok(Shown { labels, effect })
    }

    /// `taken` are the columns that hold the p-values or counts.
    pub fn of_table(
        self,
        report: Report<'_>,
        table: &Table,
        taken: &[usize],
        groups: &[String],
    ) -> Result<Output> {
        let mut shown =
            self.shown(table.columns(), |name| Ok(table.find_column(name)?), taken, true)?;
        for name in groups {
            let column = table.find_column(name)?;
            shown.labels.extend(Some(column).filter(|column| !shown.labels.contains(column)));
        }
        let columns = [&shown.labels[..], shown.effect.as_slice()].concat();
        let cells = table.cells_at(report.rows(), &columns)?;
        self.write(report, table.columns(), &shown, cells, |cell| table.parse_number(cell).ok())
    }

    /// For a data matrix, whose `annotations` are in memory.
    pub fn of_matrix(
        self,
        report: Report<'_>,
        annotations: &[(String, Vec<String>)],
        decimal_comma: bool,
    ) -> Result<Output> {
        let headings: Vec<String> = annotations.iter().map(|column| column.0.clone()).collect();
        let find = |name: &str| {
            let known = if headings.is_empty() { "none".into() } else { listing(&headings) };
            let message =
                format!("there is no annotation {}; the annotations are {known}", excerpt(name));
            find_heading(&headings, name).ok_or_else(|| Error::data(message))
        };
        let names_own =
            |name: &String| report.effects_heading() == Some(name) && find(name).is_err();
        let keeps_own = report.has_effects() && self.flags.effect.as_ref().is_none_or(names_own);
        let shown = self.shown(&headings, find, &[], !keeps_own)?;
        let picked = |&column: &usize| {
            report.rows().iter().map(|&row| annotations[column].1[row].clone()).collect()
        };
        let cells = shown.labels.iter().chain(&shown.effect).map(picked).collect();
        self.write(report, &headings, &shown, cells, |cell| parse_number(cell, decimal_comma).ok())
    }

    /// `cells` has the labels and then any effects.
    fn write(
        self,
        mut report: Report<'_>,
        headings: &[String],
        shown: &Shown,
        cells: Vec<Vec<String>>,
        parse: impl Fn(&str) -> Option<Option<f64>>,
    ) -> Result<Output> {
        let heading =
            |column: usize| if headings[column].is_empty() { "name" } else { &headings[column] };
        let mut cells = cells.into_iter();
        for (&column, cells) in shown.labels.iter().zip(cells.by_ref()) {
            report = report.with_labels(heading(column), cells)?;
        }
        if let Some((column, cells)) = shown.effect.zip(cells.next()) {
            let infinite = |cell: &str| cell.parse().ok().filter(|value: &f64| value.is_infinite());
            let number =
                |cell| parse(cell).map(|it| it.unwrap_or(f64::NAN)).or(infinite(cell)).ok_or(cell);
            match cells.iter().map(String::as_str).map(number).collect() {
                Ok(effects) => report = report.with_effects(heading(column), effects)?,
                Err(cell) => {
                    let fault = format!(
                        "column {} holds {}, which is not a number",
                        excerpt(heading(column)),
                        excerpt(cell)
                    );
                    if self.flags.effect.is_some() {
                        return Err(Error::data(format!("--effect: {fault}")));
                    }
                    warn(format!("the report has no volcano plot: {fault}"));
                }
            }
        }
        let report = report.with_filter(self.filter).with_warnings(warnings_so_far());
        self.file.write(|(subject, command)| report.with_origin(subject, command).to_html())
    }
}

/// As it could be typed into a shell again.
fn command_line() -> String {
    let quoted = |argument: std::ffi::OsString| {
        let text = argument.to_string_lossy();
        let is_plain = |it: char| {
            it.is_alphanumeric() || "-_./,=:+@%".contains(it) || it == std::path::MAIN_SEPARATOR
        };
        match !text.is_empty() && text.chars().all(is_plain) {
            true => format!(" {text}"),
            false if cfg!(windows) => format!(" \"{}\"", text.replace('"', "\"\"")),
            false => format!(" '{}'", text.replace('\'', r"'\''")),
        }
    };
    format!("manytests{}", std::env::args_os().skip(1).map(quoted).collect::<String>())
}

//! Where results and messages go.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use manytests_analysis::{Answer, Notes, Tone, rounded};
use serde::Serialize;
use serde_json::{Value, json};

use crate::error::Result;
use manytests_table::{self as table, Output, content_extension, write_records};

pub(super) use manytests_analysis::Record;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Csv,
    Tsv,
    Json,
    Text,
    Parquet,
    Xlsx,
}

impl Format {
    /// The format as a table, unless it is JSON or rounded text.
    pub fn of_table(self) -> Option<table::Format> {
        match self {
            Self::Csv => Some(table::Format::Csv),
            Self::Tsv => Some(table::Format::Tsv),
            Self::Parquet => Some(table::Format::Parquet),
            Self::Xlsx => Some(table::Format::Xlsx),
            Self::Json | Self::Text => None,
        }
    }

    /// The format that a file's name asks for.
    pub fn of_path(path: &Path) -> Self {
        match table::Format::of_path(path) {
            Some(table::Format::Tsv) => Self::Tsv,
            Some(table::Format::Parquet) => Self::Parquet,
            Some(table::Format::Xlsx) => Self::Xlsx,
            _ if content_extension(path) == "json" => Self::Json,
            _ => Self::Csv,
        }
    }
}

/// Opens a file, or standard output, and warns if its name is misleading.
pub(super) fn create(path: Option<&Path>, format: Format) -> Result<Output> {
    let output = Output::create_for(path, format.of_table().unwrap_or(table::Format::Csv))?;
    output.warning().into_iter().for_each(warn);
    Ok(output)
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Destination {
    /// Write here, not to standard output; .gz, .bgz and .zst are compressed
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// The format of the results; text is a rounded table, for reading
    #[arg(long, value_enum)]
    pub format: Option<Format>,
}

impl Destination {
    pub fn open(&self) -> Result<Output> {
        create(self.output.as_deref(), self.format())
    }

    /// The format asked for, or else the one that suits the destination.
    pub fn format(&self) -> Format {
        self.format.unwrap_or_else(|| match &self.output {
            Some(path) => Format::of_path(path),
            None if std::io::stdout().is_terminal() => Format::Text,
            None => Format::Csv,
        })
    }

    /// Spells out a row's infinite limits in text. A record holds none, and an empty cell would read as unknown.
    pub fn with_infinities(&self, mut row: Record, (lower, upper): (f64, f64)) -> Record {
        for (name, limit) in [("lower", lower), ("upper", upper)] {
            if limit.is_infinite() && !matches!(self.format(), Format::Parquet | Format::Xlsx) {
                row.insert(name.into(), limit.to_string().into());
            }
        }
        row
    }

    /// Writes `json`, or else `records` as a table.
    pub fn write(
        &self,
        mut output: Output,
        json: &impl Serialize,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<()> {
        if self.format() == Format::Json {
            serde_json::to_writer(&mut output, json).map_err(std::io::Error::from)?;
            writeln!(output)?;
            return Ok(output.finish()?);
        }
        let mut records = records.into_iter().peekable();
        let header: Vec<String> =
            records.peek().into_iter().flat_map(Record::keys).cloned().collect();
        let header: Vec<&str> = header.iter().map(String::as_str).collect();
        let rows = records.map(|record| record.into_values().collect());
        match self.format().of_table() {
            Some(format) => write_records(&header, rows, format, &mut output)?,
            None => write_aligned(&header, rows, &mut output)?,
        }
        Ok(output.finish()?)
    }

    /// Writes an answer as JSON, or else its `records` as a table, and then tells its notes.
    pub fn answer(
        &self,
        output: Output,
        answer: &Answer<impl Serialize>,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<()> {
        self.write(output, answer, records)?;
        tell(&answer.notes);
        Ok(())
    }
}

/// The fields of a struct, or the members of a JSON object.
pub(super) fn record(object: impl Serialize) -> Record {
    if let Value::Object(members) = json!(object) { members } else { Record::new() }
}

/// Writes a JSON object of `heading`'s members and then those that `rest` streams.
pub(super) fn stream_object(
    output: &mut Output,
    heading: Record,
    rest: impl FnOnce(&mut Output) -> Result<()>,
) -> Result<()> {
    write!(output, "{{")?;
    for (name, value) in heading {
        write!(output, "{}:{value},", Value::String(name))?;
    }
    rest(output)?;
    Ok(writeln!(output, "}}")?)
}

fn write_aligned(
    header: &[&str],
    rows: impl Iterator<Item = Vec<Value>>,
    output: &mut impl Write,
) -> Result<()> {
    let cell = |value: Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.replace(char::is_control, " "),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map(rounded).unwrap_or_default()
        }
        other => other.to_string(),
    };
    let mut lines = vec![header.iter().map(|name| name.to_string()).collect::<Vec<_>>()];
    lines.extend(rows.map(|row| row.into_iter().map(cell).collect()));
    let widest = |column: usize| {
        lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(60)
    };
    let widths: Vec<usize> = (0..header.len()).map(widest).collect();
    for line in &lines {
        let padded: String =
            line.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect();
        writeln!(output, "{}", padded.trim_end())?;
    }
    Ok(())
}

pub(super) fn save_chart(path: &Path, svg: String) -> Result<()> {
    let mut output = Output::create(Some(path))?;
    output.write_all(svg.as_bytes())?;
    Ok(output.finish()?)
}

/// Prints to standard error. With that closed there is no one to tell.
pub(super) fn say(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// A report repeats them.
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub(super) fn warn(message: impl std::fmt::Display) {
    say(format!("warning: {message}"));
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_string());
}

pub(super) fn warnings_so_far() -> Vec<String> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

pub(super) fn tell(notes: &Notes) {
    for note in notes.all() {
        if note.tone == Tone::Sentence { say(&note.text) } else { warn(&note.text) }
    }
}

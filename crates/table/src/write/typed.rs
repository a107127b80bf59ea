//! The input's rows in a format whose columns have types, with the results added.

use std::collections::HashSet;
use std::io::Write;

use super::format::Format;
use super::job::Job;
use super::survey::{Survey, cell_of};
use super::types::{Cell, Sheet, Type};
use crate::error::{Error, Result};
use crate::limits::MAX_SHEET_BYTES;
use crate::part::ChunkSummary;
use crate::source::chunks::Chunk;

pub(super) fn open_sheet<'a>(
    format: Format,
    columns: &[(String, Type)],
    rows: usize,
    out: &'a mut (dyn Write + Send),
) -> Result<Box<dyn Sheet + 'a>> {
    match format {
        #[cfg(feature = "xlsx")]
        Format::Xlsx => Ok(Box::new(super::xlsx::XlsxSheet::new(columns, rows, out)?)),
        #[cfg(feature = "parquet")]
        Format::Parquet => {
            Ok(Box::new(super::parquet::ParquetSheet::new(&with_distinct_names(columns), out)?))
        }
        _ => Err(Error::usage("that format needs the feature of its name")),
    }
}

/// Parquet's readers find columns by name.
fn with_distinct_names(columns: &[(String, Type)]) -> Vec<(String, Type)> {
    let given: HashSet<&str> = columns.iter().map(|column| column.0.as_str()).collect();
    let mut seen = HashSet::new();
    let rename = |((name, kind), position): (&(String, Type), usize)| {
        let mut own = name.clone();
        while own.is_empty()
            || (own != *name && given.contains(own.as_str()))
            || !seen.insert(own.clone())
        {
            own = format!("{}_{position}", if own.is_empty() { "column" } else { &own });
        }
        (own, *kind)
    };
    columns.iter().zip(1..).map(rename).collect()
}

pub(super) fn write(job: &Job, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
    let results = &job.results;
    let survey = Survey::of(job.table)?;
    let kept: Vec<(usize, Type)> =
        job.kept.iter().map(|&column| (column, survey.types[column])).collect();
    let own = kept.iter().map(|&(column, kind)| (job.name(column).to_owned(), kind));
    let columns: Vec<_> =
        own.chain(results.columns.iter().map(|it| (it.name.to_owned(), it.kind()))).collect();
    let count = job
        .parts()
        .flat_map(|(_, part)| part.rows.clone())
        .filter(|&row| results.keeps(row))
        .count();
    // A sheet's cells each have a type, so one `<.001` need not turn all the p-values into text.
    let loose = job.table.p_column.filter(|_| format == Format::Xlsx).map(|(column, _)| column);

    let share = count as f64 / results.rows().max(1) as f64;
    let added_bytes = (40 * results.columns.len() * count) as f64;
    if format == Format::Xlsx
        && share * survey.sheet_bytes as f64 + added_bytes > MAX_SHEET_BYTES as f64
    {
        return Err(Error::data(
            "the sheet would pass the format's limit of 4 GB; write CSV or Parquet",
        ));
    }

    let (mut sheet, pass) = (open_sheet(format, &columns, count, out)?, job.table.pass(true));
    for (index, part) in job.parts() {
        let copy = |chunk: &Chunk, summary: &ChunkSummary| {
            Ok((chunk.text()?.into_owned(), summary.clone()))
        };
        part.revisit(
            &|chunk| job.has_rows_in(chunk),
            &pass.watcher(index),
            &copy,
            &mut |(text, summary)| {
                let mut rows = part.rows_of(&text, &summary.extent);
                for row in summary.rows {
                    if !rows.advance_to_row()? || !results.keeps(row) {
                        continue;
                    }
                    let texts: Vec<_> = kept.iter().map(|&(column, _)| rows.text(column)).collect();
                    let own = kept.iter().zip(&texts).map(|(&(column, kind), text)| match kind {
                        Type::Text if !text.is_empty() && loose != Some(column) => Cell::Text(text),
                        _ => cell_of(job.table, part, column, text),
                    });
                    let added = results.columns.iter().map(|column| results.cell(column, row));
                    sheet.push_row(&own.chain(added).collect::<Vec<_>>())?;
                }
                Ok(())
            },
        )?;
    }
    sheet.finish()
}

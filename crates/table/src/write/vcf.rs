//! A VCF file again, with the results as declared fields of its INFO column.

use std::collections::HashSet;
use std::io::Write;

use super::job::Job;
use super::types::{Cell, Type};
use crate::error::{Error, Result};
use crate::part::ChunkSummary;
use crate::source::chunks::Chunk;

fn header(job: &Job, replaces: bool) -> Result<String> {
    let declares = |line: &str| {
        job.results.columns.iter().find(|it| line.starts_with(&format!("##INFO=<ID={},", it.name)))
    };
    // Each file may declare only its own chromosome.
    let (mut seen, mut text) = (HashSet::new(), String::new());
    for line in
        job.parts().flat_map(|(_, part)| part.layout.preamble.lines()).filter(|it| !it.is_empty())
    {
        let id = if line.contains("=<ID=") {
            line.split([',', '>']).next()
        } else {
            line.strip_prefix("##fileformat").map(|_| "")
        };
        match declares(line) {
            Some(column) if !replaces => {
                return Err(Error::data(format!(
                    "the input already has a field {}; give --replace-columns to replace it",
                    column.name
                )));
            }
            None if seen.insert(id.unwrap_or(line)) => text.extend([line, "\n"]),
            _ => {}
        }
    }
    let source =
        job.table.p_column.map(|it| job.name(it.0).replace(['"', '\\'], "")).unwrap_or_default();
    for column in &job.results.columns {
        let (kind, meaning) = match column.kind() {
            Type::Truth => ("Integer", ", as 1 or 0,"),
            Type::Integer => ("Integer", ""),
            Type::Text => ("String", ""),
            Type::Number | Type::Empty => ("Float", ""),
        };
        let name = column.name;
        text += &format!(
            "##INFO=<ID={name},Number=1,Type={kind},Description=\"{name}{meaning} from manytests on {source}\">\n"
        );
    }
    Ok(text + job.first().layout.header.trim_end() + "\n")
}

fn push_info(job: &Job, old: &str, row: usize, out: &mut Vec<u8>) {
    let is_result =
        |field: &str| job.results.columns.iter().any(|it| field.split('=').next() == Some(it.name));
    let start = out.len();
    for field in old.split(';').filter(|it| !matches!(*it, "" | ".") && !is_result(it)) {
        out.extend(field.bytes().chain([b';']));
    }
    for column in &job.results.columns {
        let cell = match job.results.cell(column, row) {
            Cell::Missing => continue,
            Cell::Truth(truth) => Cell::Integer(truth.into()),
            cell => cell,
        };
        out.extend(column.name.bytes().chain([b'=']));
        match cell {
            Cell::Text(text) => out.extend(
                text.replace(|it: char| it.is_whitespace() || ";=,".contains(it), "_").bytes(),
            ),
            _ => cell.push_to(out),
        }
        out.push(b';');
    }
    if out.len() == start { out.push(b'.') } else { out.truncate(out.len() - 1) }
}

pub(super) fn write(job: &Job, info: usize, replaces: bool, out: &mut dyn Write) -> Result<()> {
    out.write_all(header(job, replaces)?.as_bytes())?;
    let pass = job.table.pass(true);
    for (index, part) in job.parts() {
        let format = |chunk: &Chunk, summary: &ChunkSummary| {
            let (text, mut lines) = (chunk.text()?, Vec::new());
            let mut rows = part.rows_of(&text, &chunk.extent);
            for row in summary.rows.clone() {
                if !rows.advance_to_row()? || !job.results.keeps(row) {
                    continue;
                }
                for column in 0..rows.record.width() {
                    match rows.record.raw_cell(column) {
                        old if column == info => push_info(job, old, row, &mut lines),
                        cell => lines.extend(cell.bytes()),
                    }
                    lines.push(if column + 1 < rows.record.width() { b'\t' } else { b'\n' });
                }
            }
            Ok(lines)
        };
        part.revisit(
            &|chunk| job.has_rows_in(chunk),
            &pass.watcher(index),
            &format,
            &mut |lines| Ok(out.write_all(&lines)?),
        )?;
    }
    Ok(())
}

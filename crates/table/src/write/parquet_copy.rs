//! Parquet to Parquet, by row group. The input's columns keep their types, nested ones too.

use std::ops::Range;

use parquet::basic::{Compression, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, ColumnWriterImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::FileReader;
use parquet::file::writer::SerializedRowGroupWriter;
use parquet::schema::types::TypePtr;
use rayon::prelude::*;

use super::job::Job;
use super::parquet::{Gathered, Out, failed, field, start_file};
use super::types::{Cell, Type};
use crate::error::{Error, Result, excerpt};
use crate::source::implied::Implied;
use crate::source::parquet::{ParquetFile, guarded};
use crate::table::Table;

const BATCH_ROWS: usize = 1 << 14;

fn kind(column: &Implied) -> Type {
    if matches!(column, Implied::Range { .. }) { Type::Integer } else { Type::Text }
}

/// The stored columns at the top of a file, and then the implied ones.
fn fields(file: &ParquetFile) -> Result<Vec<TypePtr>> {
    let stored = file.schema().root_schema().get_fields().iter().cloned().map(Ok);
    stored.chain(file.implied.iter().map(|(name, column)| field(name, kind(column)))).collect()
}

/// Whether every file is Parquet with one schema. Where numbers or text are merely stored in
/// different ways, the rows can go through text instead.
pub(super) fn can_copy(table: &Table) -> Result<bool> {
    let files: Option<Vec<_>> =
        table.parts.iter().map(|part| part.source.parquet().map(fields)).collect();
    let Some(files) = files.map(|all| all.into_iter().collect::<Result<Vec<_>>>()).transpose()?
    else {
        return Ok(false);
    };
    let pairs = |file: usize| files[0].iter().zip(&files[file]);
    let Some(odd) = (1..files.len()).find(|&file| pairs(file).any(|(ours, theirs)| ours != theirs))
    else {
        return Ok(true);
    };
    let is_plain = |it: &TypePtr| {
        let meaning = it.get_basic_info().logical_type_ref();
        it.is_primitive()
            && matches!(
                meaning,
                None | Some(LogicalType::String | LogicalType::Integer(..) | LogicalType::Unknown)
            )
    };
    match pairs(odd)
        .find(|(ours, theirs)| ours != theirs)
        .filter(|_| !files.iter().flatten().all(is_plain))
    {
        Some((field, _)) => Err(Error::data(format!(
            "column {} has one type in {} and another in {}; save them with one type, or write text",
            excerpt(field.name()),
            table.parts[0].name,
            table.parts[odd].name
        ))),
        None => Ok(false),
    }
}

pub(super) fn write(job: &Job, shared: &super::parquet_notes::Shared, out: Out<'_>) -> Result<()> {
    let files = job.parts().filter_map(|(index, part)| Some((index, part, part.source.parquet()?)));
    let Some((_, _, first)) = files.clone().next() else { return Ok(()) };
    files.clone().try_for_each(|(_, part, _)| part.source.check_unchanged())?;
    let (schema, leaves) = (first.schema(), first.schema().num_columns());
    let (stored, implied) = job.kept.split_at(job.kept.partition_point(|&column| column < leaves));
    let mut own: Vec<TypePtr> =
        stored.iter().map(|&leaf| schema.get_column_root_ptr(leaf)).collect();
    own.dedup();
    let implied = implied
        .iter()
        .map(|column| &first.implied[column - leaves])
        .map(|it| (it.0.as_str(), kind(&it.1)));
    let added: Vec<_> =
        implied.chain(job.results.columns.iter().map(|it| (it.name, it.kind()))).collect();
    let names: Vec<&str> = own.iter().map(|it| it.name()).collect();
    let notes =
        shared.notes(first, &names, &added, job.files.len() == 1 && job.results.keeps_all());
    let fields = own
        .iter()
        .cloned()
        .map(Ok)
        .chain(added.iter().map(|it| field(it.0, it.1)))
        .collect::<Result<_>>()?;
    let mut writer = start_file(fields, Some(notes), compression(first), out)?;
    let columns = writer.schema_descr().columns();
    let (columns, properties) =
        (columns[columns.len() - added.len()..].to_vec(), writer.properties().clone());

    let pass = job.table.pass(true);
    for (index, part, file) in files {
        let (mut rows, watcher) = (0..part.rows.start, pass.watcher(index));
        let _open = file.file.open().map_err(crate::error::unreadable)?;
        let encode = |(group, rows): (usize, Range<usize>)| {
            let cells = new_cells(job, file, &rows, part.rows.start).zip(&columns);
            let encoded = cells.map(|(cells, column)| cells.encode(column.clone(), &properties));
            Ok((group, rows.clone(), encoded.collect::<Result<Vec<_>, _>>().map_err(failed)?))
        };
        for batch in file.batches_of_groups() {
            let with_rows = |group: usize| {
                rows = rows.end
                    ..rows.end + file.reader.metadata().row_group(group).num_rows() as usize;
                rows.clone().any(|row| job.results.keeps(row)).then(|| (group, rows.clone()))
            };
            let batch: Vec<_> = batch.into_iter().filter_map(with_rows).collect();
            let encoded: Result<Vec<_>> = match batch.len() {
                0 | 1 => batch.into_iter().map(encode).collect(),
                _ => batch.into_par_iter().map(encode).collect(),
            };
            for (group, rows, new) in encoded? {
                let copy = || {
                    let mut output = writer.next_row_group()?;
                    let kept: Vec<bool> = rows.map(|row| job.results.keeps(row)).collect();
                    copy_stored(file, group, stored, &kept, &mut output)?;
                    new.into_iter().try_for_each(|column| column.write(&mut output))?;
                    output.close().map(drop)
                };
                guarded(|| copy().map_err(failed))?;
                watcher(part.source.position());
            }
        }
        part.source.check_unchanged()?;
    }
    writer.close().map(drop).map_err(failed)
}

/// Every reader knows Snappy, and whatever is to read this file's columns must know their codec.
fn compression(file: &ParquetFile) -> Compression {
    let columns = file.reader.metadata().row_groups().iter().flat_map(|group| group.columns());
    let mut codecs = columns.map(|column| column.compression());
    codecs.find(|it| matches!(it, Compression::ZSTD(_))).unwrap_or(Compression::SNAPPY)
}

/// The kept rows of each implied column, and then of each result.
fn new_cells<'a>(
    job: &'a Job,
    file: &'a ParquetFile,
    rows: &'a Range<usize>,
    first_row: usize,
) -> impl Iterator<Item = Gathered> + 'a {
    let kept = || rows.clone().filter(|&row| job.results.keeps(row));
    let implied = job.kept.iter().filter_map(|leaf| leaf.checked_sub(file.schema().num_columns()));
    let implied = implied.map(move |implied| {
        let (column, mut cells) = (&file.implied[implied].1, Gathered::default());
        for row in kept() {
            let cell = match column {
                Implied::Partition(value) if !value.is_empty() => Cell::Text(value),
                _ => column.number(row - first_row).map_or(Cell::Missing, Cell::Integer),
            };
            cells.push(cell, kind(column));
        }
        cells
    });
    implied.chain(job.results.columns.iter().map(move |column| {
        let mut cells = Gathered::default();
        for row in kept() {
            cells.push(job.results.cell(column, row), column.kind());
        }
        cells
    }))
}

fn copy_stored(
    file: &ParquetFile,
    group: usize,
    leaves: &[usize],
    kept: &[bool],
    output: &mut SerializedRowGroupWriter<'_, Out<'_>>,
) -> Result<(), ParquetError> {
    let (input, keeps_all) = (file.reader.get_row_group(group)?, !kept.contains(&false));
    for &leaf in leaves {
        let metadata = input.metadata().column(leaf);
        if keeps_all {
            let whole = ColumnCloseResult {
                bytes_written: metadata.compressed_size() as u64,
                rows_written: kept.len() as u64,
                metadata: metadata.clone(),
                bloom_filter: None,
                column_index: None,
                offset_index: None,
            };
            output.append_column(&file.file, whole)?;
        } else if let Some(mut column) = output.next_column()? {
            copy_any(input.get_column_reader(leaf)?, column.untyped(), kept)?;
            column.close()?;
        }
    }
    Ok(())
}

fn copy_any(
    from: ColumnReader,
    to: &mut ColumnWriter<'_>,
    kept: &[bool],
) -> Result<(), ParquetError> {
    use {ColumnReader as From, ColumnWriter as To};
    match (from, to) {
        (From::BoolColumnReader(from), To::BoolColumnWriter(to)) => copy(from, to, kept),
        (From::Int32ColumnReader(from), To::Int32ColumnWriter(to)) => copy(from, to, kept),
        (From::Int64ColumnReader(from), To::Int64ColumnWriter(to)) => copy(from, to, kept),
        (From::Int96ColumnReader(from), To::Int96ColumnWriter(to)) => copy(from, to, kept),
        (From::FloatColumnReader(from), To::FloatColumnWriter(to)) => copy(from, to, kept),
        (From::DoubleColumnReader(from), To::DoubleColumnWriter(to)) => copy(from, to, kept),
        (From::ByteArrayColumnReader(from), To::ByteArrayColumnWriter(to)) => copy(from, to, kept),
        (From::FixedLenByteArrayColumnReader(from), To::FixedLenByteArrayColumnWriter(to)) => {
            copy(from, to, kept)
        }
        _ => Err(ParquetError::General("a column changed its type".into())),
    }
}

/// Copies the kept rows of a column. A row is a run of slots that starts at repetition level 0,
/// and a slot has a value if its definition level is the highest.
fn copy<T: DataType>(
    mut from: ColumnReaderImpl<T>,
    to: &mut ColumnWriterImpl<'_, T>,
    kept: &[bool],
) -> Result<(), ParquetError> {
    let (has_value, has_lists) =
        (to.get_descriptor().max_def_level(), to.get_descriptor().max_rep_level() > 0);
    for batch in kept.chunks(BATCH_ROWS) {
        let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (rows, _, slots) = from.read_records(
            batch.len(),
            Some(&mut definitions),
            Some(&mut repetitions),
            &mut values,
        )?;
        if rows != batch.len() {
            return Err(ParquetError::General("a column of the input has too few values".into()));
        }
        definitions.resize(slots, 0);
        repetitions.resize(slots, 0);
        let (mut rows, mut values, mut is_kept) = (batch.iter(), values.into_iter(), false);
        let (mut new_definitions, mut new_repetitions, mut new_values) =
            (Vec::new(), Vec::new(), Vec::new());
        for (definition, repetition) in definitions.into_iter().zip(repetitions) {
            if repetition == 0 {
                is_kept = rows.next() == Some(&true);
            }
            let value = if definition == has_value { values.next() } else { None };
            if is_kept {
                new_definitions.push(definition);
                new_repetitions.push(repetition);
                new_values.extend(value);
            }
        }
        let definitions = (has_value > 0).then_some(&new_definitions[..]);
        to.write_batch(&new_values, definitions, has_lists.then_some(&new_repetitions[..]))?;
    }
    Ok(())
}

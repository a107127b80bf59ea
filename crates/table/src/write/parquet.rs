//! Typed cells as a Parquet file, one row group at a time.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesPtr};
use parquet::file::writer::{
    SerializedFileWriter, SerializedPageWriter, SerializedRowGroupWriter, TrackedWrite,
};
use parquet::schema::types::{ColumnDescPtr, Type as Field, TypePtr};

use super::types::{Cell, Sheet, Type};
use crate::error::{Error, Result};

/// A row group ends when its cells take about this many bytes in memory.
const GROUP_BYTES: usize = 64 << 20;

pub(super) type Out<'a> = &'a mut (dyn Write + Send);

pub(super) fn failed(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) if cause.is::<io::Error>() => {
            cause.downcast::<io::Error>().map_or_else(Error::data, |error| (*error).into())
        }
        other => Error::data(format!("cannot write the Parquet file: {other}")),
    }
}

/// A column that may hold nulls.
pub(super) fn field(name: &str, kind: Type) -> Result<TypePtr> {
    let physical = match kind {
        Type::Truth => Physical::BOOLEAN,
        Type::Integer => Physical::INT64,
        Type::Number | Type::Empty => Physical::DOUBLE,
        Type::Text => Physical::BYTE_ARRAY,
    };
    let builder = Field::primitive_type_builder(name, physical)
        .with_repetition(Repetition::OPTIONAL)
        .with_logical_type((kind == Type::Text).then_some(LogicalType::String));
    builder.build().map(Arc::new).map_err(failed)
}

pub(super) fn start_file(
    fields: Vec<TypePtr>,
    metadata: Option<Vec<KeyValue>>,
    compression: Compression,
    out: Out<'_>,
) -> Result<SerializedFileWriter<Out<'_>>> {
    // Doubles that are not few are mostly distinct, and a dictionary of them costs time and room.
    let is_double = |it: &&TypePtr| it.is_primitive() && it.get_physical_type() == Physical::DOUBLE;
    let properties =
        fields.iter().filter(is_double).fold(WriterProperties::builder(), |builder, it| {
            builder.set_column_dictionary_page_size_limit(it.name().into(), 1 << 14)
        });
    let schema = Field::group_type_builder("schema").with_fields(fields).build().map_err(failed)?;
    let properties = properties
        .set_compression(compression)
        .set_key_value_metadata(metadata)
        // A column that is copied whole has no such index, and a file must not mix the two.
        .set_statistics_enabled(parquet::file::properties::EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build())).map_err(failed)
}

/// The cells of one column of one row group. Only the values of the column's type are used.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    /// 1 for a value, and 0 for a null.
    levels: Vec<i16>,
    truths: Vec<bool>,
    integers: Vec<i64>,
    numbers: Vec<f64>,
    texts: Vec<ByteArray>,
}

impl Gathered {
    /// Adds a cell, and gives about the bytes that it takes.
    pub fn push(&mut self, cell: Cell<'_>, kind: Type) -> usize {
        self.levels.push(i16::from(cell != Cell::Missing));
        match cell {
            Cell::Missing => {}
            Cell::Truth(truth) => self.truths.push(truth),
            Cell::Integer(value) if kind == Type::Integer => self.integers.push(value),
            Cell::Integer(value) => self.numbers.push(value as f64),
            Cell::Number(value) | Cell::Tiny { stand_in: value, .. } => self.numbers.push(value),
            Cell::Text(text) => {
                self.texts.push(text.into());
                return 64 + text.len();
            }
        }
        10
    }

    /// Packs the cells in memory, so that any thread can.
    pub fn encode(
        self,
        column: ColumnDescPtr,
        properties: &WriterPropertiesPtr,
    ) -> Result<Encoded, ParquetError> {
        let (mut bytes, levels) = (TrackedWrite::new(Vec::new()), Some(&self.levels[..]));
        let pages = Box::new(SerializedPageWriter::new(&mut bytes));
        let mut writer = get_column_writer(column, properties.clone(), pages);
        match &mut writer {
            ColumnWriter::BoolColumnWriter(it) => it.write_batch(&self.truths, levels, None),
            ColumnWriter::Int64ColumnWriter(it) => it.write_batch(&self.integers, levels, None),
            ColumnWriter::DoubleColumnWriter(it) => it.write_batch(&self.numbers, levels, None),
            ColumnWriter::ByteArrayColumnWriter(it) => it.write_batch(&self.texts, levels, None),
            _ => Err(ParquetError::General("a column has an unexpected type".into())),
        }?;
        let summary = writer.close()?;
        Ok(Encoded { bytes: bytes.into_inner()?.into(), summary })
    }
}

/// One column of one row group, as it will be stored.
pub(super) struct Encoded {
    bytes: bytes::Bytes,
    summary: ColumnCloseResult,
}

impl Encoded {
    pub fn write(
        self,
        group: &mut SerializedRowGroupWriter<'_, Out<'_>>,
    ) -> Result<(), ParquetError> {
        group.append_column(&self.bytes, self.summary)
    }
}

pub(super) struct ParquetSheet<'a> {
    file: SerializedFileWriter<Out<'a>>,
    columns: Vec<(Gathered, Type)>,
    bytes: usize,
}

impl<'a> ParquetSheet<'a> {
    pub fn new(columns: &[(String, Type)], out: Out<'a>) -> Result<Self> {
        if !(1..=crate::limits::MAX_PARQUET_COLUMNS).contains(&columns.len()) {
            let limit = crate::limits::MAX_PARQUET_COLUMNS;
            return Err(Error::data(format!(
                "a Parquet file takes from 1 to {limit} columns, not {}",
                columns.len()
            )));
        }
        let fields =
            columns.iter().map(|(name, kind)| field(name, *kind)).collect::<Result<_>>()?;
        let columns = columns.iter().map(|&(_, kind)| (Gathered::default(), kind)).collect();
        Ok(Self { file: start_file(fields, None, Compression::SNAPPY, out)?, columns, bytes: 0 })
    }

    fn end_group(&mut self) -> Result<(), ParquetError> {
        if std::mem::take(&mut self.bytes) > 0 {
            let (columns, properties) =
                (self.file.schema_descr().columns(), self.file.properties().clone());
            let cells = self.columns.iter_mut().map(|it| std::mem::take(&mut it.0));
            let columns: Vec<_> = cells.zip(columns.iter().cloned()).collect();
            let mut group = self.file.next_row_group()?;
            for (cells, column) in columns {
                cells.encode(column, &properties)?.write(&mut group)?;
            }
            group.close()?;
        }
        Ok(())
    }
}

impl Sheet for ParquetSheet<'_> {
    fn push_row(&mut self, cells: &[Cell<'_>]) -> Result<()> {
        for ((gathered, kind), &cell) in self.columns.iter_mut().zip(cells) {
            self.bytes += gathered.push(cell, *kind);
        }
        if self.bytes < GROUP_BYTES { Ok(()) } else { self.end_group().map_err(failed) }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.end_group().and_then(|()| self.file.close().map(drop)).map_err(failed)
    }
}

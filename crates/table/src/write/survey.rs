//! Finds each column's type from all its cells in all the files, so that it depends on neither the
//! results nor the file.

use super::types::{Cell, Type};
use crate::error::Result;
use crate::part::{ChunkSummary, Part};
use crate::source::chunks::Chunk;
use crate::table::Table;
use crate::text::number::{self, Reading};

#[derive(Debug)]
pub(crate) struct Survey {
    pub(super) types: Vec<Type>,
    /// About what the cells would take in a workbook, before it is packed.
    pub(super) sheet_bytes: u64,
}

/// How a column's numbers are written.
#[derive(Debug, Clone, Copy)]
struct Evidence {
    kind: Type,
    /// Some have zeros at their end that a number would lose, as `1.10` has.
    is_padded: bool,
    /// Some are negative, below 1 or have an exponent, as no version or section is.
    is_measured: bool,
    /// A bit for each number of decimals, and for each number of digits, that some cell has.
    decimals: u64,
    digits: u64,
}

impl Evidence {
    const NONE: Self =
        Self { kind: Type::Empty, is_padded: false, is_measured: false, decimals: 0, digits: 0 };

    fn of(text: &str, kind: Type) -> Self {
        if !matches!(kind, Type::Integer | Type::Number) {
            return Self { kind, ..Self::NONE };
        }
        let (mantissa, exponent) =
            text.split_once(['e', 'E']).map_or((text, None), |it| (it.0, Some(it.1)));
        let fraction = mantissa.rsplit_once(['.', ',']).map(|it| it.1);
        let digits =
            mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&it| it == b'0').count();
        // Gene names such as 2310009E13 have neither a point nor a sign, and no double has 20 digits.
        let is_code = exponent.is_some_and(|it| fraction.is_none() && !it.starts_with(['+', '-']));
        Self {
            kind: if is_code || digits > 19 { Type::Text } else { kind },
            is_padded: fraction.is_some_and(|it| it.len() > 1 && it.ends_with('0')),
            is_measured: exponent.is_some()
                || text.starts_with(['-', '.'])
                || text.starts_with("0.")
                || text.starts_with("0,"),
            decimals: 1 << fraction.map_or(0, str::len).min(63),
            digits: 1 << digits.min(63),
        }
    }

    fn join(self, other: Self) -> Self {
        Self {
            kind: self.kind.join(other.kind),
            is_padded: self.is_padded | other.is_padded,
            is_measured: self.is_measured | other.is_measured,
            decimals: self.decimals | other.decimals,
            digits: self.digits | other.digits,
        }
    }

    /// Zeros at the end are mere format where every cell is written to one precision.
    fn verdict(self) -> Type {
        let is_regular = (self.decimals >> 1).count_ones() == 1 || self.digits.count_ones() == 1;
        if self.is_padded && !self.is_measured && !is_regular { Type::Text } else { self.kind }
    }
}

fn is_p(table: &Table, column: usize) -> bool {
    table.p_column.is_some_and(|(index, _)| index == column)
}

pub(super) fn cell_of<'a>(table: &Table, part: &Part, column: usize, text: &'a str) -> Cell<'a> {
    match Cell::of(text, part.layout.notation) {
        Cell::Text(_) if is_p(table, column) && matches!(number::read(text), Reading::Missing) => {
            Cell::Missing
        }
        cell => cell,
    }
}

impl Survey {
    pub(super) fn of(table: &Table) -> Result<&Self> {
        if let Some(known) = table.types.get() {
            return Ok(known);
        }
        let (width, pass) = (table.parts[0].layout.columns.len(), table.pass(false));
        let (mut all, mut sheet_bytes) = (vec![Evidence::NONE; width], 0);
        for (index, part) in table.parts.iter().enumerate() {
            let is_known_number = |column| part.source.parquet().is_some() || is_p(table, column);
            let survey = |chunk: &Chunk, _: &ChunkSummary| {
                let (text, mut found, mut bytes) = (chunk.text()?, vec![Evidence::NONE; width], 0);
                let mut rows = part.rows_of(&text, &chunk.extent);
                while rows.advance_to_row()? {
                    for (column, known) in found.iter_mut().enumerate() {
                        let cell = rows.text(column);
                        if known.kind != Type::Text {
                            let kind = cell_of(table, part, column, &cell).kind();
                            let is_trusted = is_known_number(column);
                            *known = known.join(if is_trusted {
                                Evidence { kind, ..Evidence::NONE }
                            } else {
                                Evidence::of(&cell, kind)
                            });
                        }
                        let markup = if known.kind == Type::Text { 48 } else { 26 };
                        bytes += if cell.is_empty() { 0 } else { cell.len() as u64 + markup };
                    }
                }
                Ok((found, bytes))
            };
            part.revisit(&|_| true, &pass.watcher(index), &survey, &mut |(found, bytes)| {
                all.iter_mut().zip(found).for_each(|(known, found)| *known = known.join(found));
                sheet_bytes += bytes;
                Ok(())
            })?;
            #[cfg(any(feature = "parquet", feature = "xlsx"))]
            for (column, known) in all.iter_mut().enumerate() {
                if part.source.parquet().is_some_and(|file| file.is_text(column)) {
                    known.kind = Type::Text;
                }
            }
        }
        Ok(table.types.get_or_init(|| Self {
            types: all.into_iter().map(Evidence::verdict).collect(),
            sheet_bytes,
        }))
    }
}

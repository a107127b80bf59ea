//! P-values that a Parquet file stores as doubles, read with no text between, a row group to a thread.

use rayon::prelude::*;

use super::p_values::PReader;
use super::piece::{Piece, Plan};
use crate::error::{Error, Result};
use crate::part::{Part, Watcher};
use crate::source::parquet::ParquetFile;

/// The part's file, if the plan needs nothing from it but such columns.
pub(super) fn file_of<'a>(part: &'a Part, plan: &Plan) -> Option<&'a ParquetFile> {
    let wants_more = plan.choices.is_empty()
        || !plan.sides.is_empty()
        || plan.filter.columns().chain(plan.terms_column).next().is_some()
        || plan.choices.iter().any(|choice| choice.format_column.is_some());
    let file = part.source.parquet().filter(|_| !wants_more)?;
    plan.choices.iter().all(|choice| file.holds_doubles(choice.index)).then_some(file)
}

pub(super) fn read(
    part: &Part,
    file: &ParquetFile,
    plan: &Plan,
    all: &mut Piece,
    watcher: Watcher<'_>,
) -> Result<()> {
    let _open = part.source.handle.open().map_err(crate::error::unreadable)?;
    part.source.check_unchanged()?;
    let piece_of = |&group: &usize| {
        let mut piece = Piece::new(plan);
        for (reader, choice) in piece.p_values.iter_mut().zip(&plan.choices) {
            *reader = PReader::of_doubles(file.doubles(group, choice.index)?, choice.scale)
                .map_err(Error::data)?;
            (piece.rows, piece.rows_to_last_filled) = (reader.values.len(), reader.values.len());
        }
        Ok(piece)
    };
    for batch in file.batches_of_groups() {
        let pieces: Vec<Result<Piece>> = match &batch[..] {
            [only] => vec![piece_of(only)],
            _ => batch.par_iter().map(piece_of).collect(),
        };
        pieces.into_iter().try_for_each(|piece| all.append(piece?))?;
        watcher(part.source.position());
    }
    part.source.check_unchanged()
}

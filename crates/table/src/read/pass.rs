//! The pass that reads columns.

use super::filter::{Filter, Terms};
use super::hints;
use super::p_values::PColumn;
use super::piece::{Oddities, Piece, Plan, Remedy, SideReader};
use super::request::{ColumnValues, Data, Request, Wanted};
use crate::detect::column::{self, Choice};
use crate::error::{Error, Result, excerpt};
use crate::options::{ColumnOptions, Scale};
use crate::part::{ChunkSummary, Part, Watcher};
use crate::source::chunks::{Buffers, Chunk, map_in_order};
use crate::source::stream::Needed;
use crate::table::{LEGACY_TEXT_WARNING, Table};
use crate::text::number::parse_number;

/// What a pass learns of one file.
struct Found {
    chunks: Vec<ChunkSummary>,
    rows: std::ops::Range<usize>,
    decimal_comma: Option<bool>,
}

impl Table {
    /// Finds, reads and checks the p-values. The column has all the warnings of the reading.
    ///
    /// # Errors
    /// As [`Table::read`].
    pub fn read_p_values(&mut self, options: &ColumnOptions) -> Result<PColumn> {
        let Data { mut p_values, warnings, .. } = self.read(&Request::new().p_values(options))?;
        Ok(PColumn { warnings, ..p_values.swap_remove(0) })
    }

    /// Reads columns, in one parallel pass.
    ///
    /// # Errors
    /// If a column cannot be found, a row is malformed, a cell is not what its column must hold,
    /// no row meets the condition, or a GWAS has rows for covariates among its tests.
    pub fn read(&mut self, request: &Request) -> Result<Data> {
        let (mut plan, mut warnings) = self.plan(request)?;
        let (all, found) = loop {
            let mut all = Piece::new(&plan);
            let error = match self.read_parts(&plan, &mut all) {
                Ok(found) => break (all, found),
                Err(error) => error,
            };
            match all.remedy {
                Some(Remedy::AsLabels(at)) => {
                    plan.sides[at] = Wanted::Labels(plan.sides[at].columns().to_vec())
                }
                Some(Remedy::OtherScale(at)) => {
                    let hint = hints::other_scale(self, &plan.choices[at]).unwrap_or_default();
                    return Err(Error::data(format!("{error}{hint}")));
                }
                None => return Err(error),
            }
        };
        if let Some(condition) =
            request.condition.as_ref().filter(|_| all.rows > 0 && all.left_out == all.rows)
        {
            return Err(Error::data(format!(
                "no row meets --where {}",
                excerpt(&condition.to_string())
            )));
        }
        for (part, Found { chunks, rows, decimal_comma }) in self.parts.iter_mut().zip(found) {
            (part.chunks, part.rows) = (chunks, rows);
            let notation = &mut part.layout.notation;
            notation.decimal_comma = decimal_comma.unwrap_or(notation.decimal_comma);
        }
        self.is_read = true;
        self.types.take();
        self.p_column = plan.choices.first().map(|choice| (choice.index, choice.scale != Scale::P));

        let mut later = self.layout_warnings(&all, plan.choices.first());
        let p_values = all.p_values.into_iter().zip(&plan.choices);
        let p_values: Vec<PColumn> =
            p_values.map(|(reader, choice)| reader.finish(choice)).collect();
        for column in &p_values {
            let name = if p_values.len() > 1 {
                format!("column {}: ", excerpt(&column.name))
            } else {
                String::new()
            };
            warnings.extend(column.warnings.iter().map(|warning| format!("{name}{warning}")));
        }
        let sides = all.sides.into_iter().zip(&request.sides);
        let sides =
            sides.map(|(reader, wanted)| self.finish_side(reader, wanted, &mut later)).collect();
        warnings.append(&mut later);
        Ok(Data { p_values, sides, rows: all.rows, left_out: all.left_out, warnings })
    }

    fn plan<'a>(&self, request: &'a Request) -> Result<(Plan<'a>, Vec<String>)> {
        let layout = self.telling_layout();
        let choose = |options| column::choose(layout, options);
        let choices = request.p_values.iter().map(choose).collect::<Result<Vec<_>>>()?;
        if choices.is_empty() {
            self.parts.iter().try_for_each(Part::refuse_guessed_sheet)?;
        }
        let filter = Filter::new(self, request.condition.iter().flat_map(|it| &it.comparisons))?;
        let mut warnings: Vec<String> = self.parts.iter().filter_map(Part::sheet_warning).collect();
        for choice in &choices {
            warnings.extend(filter.check_blind_to(choice, layout)?);
        }
        warnings.dedup();
        let mut handled: Vec<usize> = filter.columns().collect();
        for wanted in &request.sides {
            let columns = wanted.columns();
            if columns.is_empty() || columns.iter().any(|&column| column >= layout.shape.width) {
                return Err(Error::usage(
                    "the request names a column that the table does not have",
                ));
            }
            if let Wanted::Groups(_) = wanted {
                if choices.iter().any(|choice| columns.contains(&choice.index)) {
                    return Err(Error::usage("--by names the column of p-values itself"));
                }
                handled.extend(columns);
            }
        }
        let terms_column = Terms::column(&layout.columns)
            .filter(|column| !choices.is_empty() && !handled.contains(column));
        Ok((Plan { choices, sides: request.sides.clone(), filter, terms_column }, warnings))
    }

    fn read_parts(&self, plan: &Plan, all: &mut Piece) -> Result<Vec<Found>> {
        let pass = self.pass(false);
        let read = |(index, part)| {
            read_part(part, plan, all, &pass.watcher(index))
                .map_err(|error| self.blame(part, error))
        };
        self.parts.iter().enumerate().map(read).collect()
    }

    fn layout_warnings(&self, all: &Piece, choice: Option<&Choice>) -> Vec<String> {
        let mut warnings = Vec::new();
        if all.is_legacy_text || self.starts_with_legacy_text() {
            warnings.push(LEGACY_TEXT_WARNING.into());
        }
        let layout = &self.parts[0].layout;
        // Quoted names are R's signature. Without them, a name may simply have been lost.
        if layout.has_row_names && !layout.header.starts_with('"') {
            let p_values = choice.map(|it| format!(", and the p-values as cell {}", it.index + 1));
            warnings.push(format!(
                "the header is one cell short, so the first cell of each row was taken as its name{}",
                p_values.unwrap_or_default()
            ));
        }
        let mut tell = |Oddities { count, first }: &Oddities, one: &str, many: &str| match count {
            0 => {}
            1 => warnings.push(format!("one {one}, at {first}")),
            _ => warnings.push(format!("{count} {many}, the first at {first}")),
        };
        tell(
            &all.notes,
            "line was taken as a note, not a row",
            "lines were taken as notes, not rows",
        );
        tell(
            &all.short_rows,
            "row is short, and its last cells were taken as empty",
            "rows are short, and their last cells were taken as empty",
        );
        if all.totals.count > 0 && choice.is_some() {
            let row = &all.totals.first;
            warnings.push(format!("the last row was counted as a test, but looks like totals, which --where can leave out; {row}"));
        }
        warnings
    }

    fn finish_side(
        &self,
        reader: SideReader,
        wanted: &Wanted,
        warnings: &mut Vec<String>,
    ) -> ColumnValues {
        let (labels, has_blank) = match reader {
            SideReader::Numbers(numbers) => return ColumnValues::Numbers(numbers),
            SideReader::Labels(coder) => coder.finish(),
        };
        if has_blank && matches!(wanted, Wanted::Groups(_)) {
            warnings.push("rows whose --by cell is empty or NA form groups of their own".into());
        }
        if let Wanted::NumbersOrLabels(column) = *wanted {
            // More numbers than there are chromosomes, and a stray word among them.
            let mut words = labels.names.iter().filter(|name| parse_number(name, false).is_err());
            let count = words.clone().count();
            if let Some(word) = words.next().filter(|_| labels.names.len() > 50.max(2 * count)) {
                let (name, word) = (excerpt(&self.parts[0].layout.columns[column]), excerpt(word));
                warnings.push(format!(
                    "column {name} is mostly numbers, but was read as labels, since it holds {word}"
                ));
            }
        }
        ColumnValues::Labels(labels)
    }
}

fn read_part(part: &Part, plan: &Plan, all: &mut Piece, watcher: Watcher<'_>) -> Result<Found> {
    let first_row = all.rows;
    let mut chunks = read_rows(part, plan, all, watcher)?;
    all.drop_trailing_gap();
    for ChunkSummary { rows, .. } in &mut chunks {
        *rows = rows.start.min(all.rows)..rows.end.min(all.rows);
    }
    let mut decimal_comma = None;
    for (reader, choice) in all.p_values.iter_mut().zip(&plan.choices) {
        decimal_comma = decimal_comma.or(reader.end_file(choice)?);
    }
    Ok(Found { chunks, rows: first_row..all.rows, decimal_comma })
}

fn read_rows(
    part: &Part,
    plan: &Plan,
    all: &mut Piece,
    watcher: Watcher<'_>,
) -> Result<Vec<ChunkSummary>> {
    #[cfg(feature = "parquet")]
    if let Some(file) = super::doubles::file_of(part, plan) {
        return match super::doubles::read(part, file, plan, all, watcher) {
            Ok(()) => Ok(Vec::new()),
            // The pass over text meets the same fault, and says where it is.
            Err(error) => read_text(part, plan, all, watcher).and(Err(error)),
        };
    }
    read_text(part, plan, all, watcher)
}

fn read_text(
    part: &Part,
    plan: &Plan,
    all: &mut Piece,
    watcher: Watcher<'_>,
) -> Result<Vec<ChunkSummary>> {
    let choices = plan
        .choices
        .iter()
        .flat_map(|choice| choice.format_column.into_iter().chain([choice.index]));
    let sides = plan.sides.iter().flat_map(Wanted::columns).copied();
    let needed: Vec<usize> =
        choices.chain(sides).chain(plan.filter.columns()).chain(plan.terms_column).collect();
    let work = |chunk: &Chunk| {
        let mut piece = Piece::new(plan);
        let outcome = piece.read(plan, part, chunk);
        let (extent, bytes) = (chunk.extent.clone(), chunk.bytes());
        let is_regular = !piece.has_other_widths
            && !piece.is_legacy_text
            && piece.short_rows.count == 0
            && extent.lines.end - extent.lines.start == piece.rows as u64
            && bytes.ends_with(b"\n")
            && memchr::memchr_iter(b'\n', bytes).count() == piece.rows;
        Ok((
            piece,
            outcome,
            ChunkSummary { extent, rows: 0..0, checksum: chunk.checksum(), is_regular },
        ))
    };
    let (buffers, mut chunks) = (Buffers::default(), Vec::new());
    let mut cut = part.cut(Needed::Columns(&needed), &buffers, watcher)?;
    map_in_order(&mut cut, &buffers, &work, &mut |(piece, outcome, summary)| {
        all.remedy = piece.remedy;
        outcome?;
        chunks.push(ChunkSummary { rows: all.rows..all.rows + piece.rows, ..summary });
        all.append(piece)
    })?;
    Ok(chunks)
}

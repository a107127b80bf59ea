//! Tells a matrix's measurements from its annotations.

use manytests_analysis::design::is_numeral;
use manytests_analysis::labels::simplified;
use manytests_table::{Table, excerpt, listing};

use crate::commands::output::{say, warn};
use crate::error::{Error, Result};

/// A survey reads rows until it has this many cells.
const SURVEYED_CELLS: usize = 200_000;

/// Headings of places on a genome, without case or punctuation. They do not name a feature.
#[rustfmt::skip]
const PLACES: &[&str] = &[
    "chr", "chrom", "chromosome", "seqnames", "start", "end", "stop", "chromstart", "chromend", "pos",
    "position", "bp", "tss", "strand", "length", "width", "genelength", "effectivelength", "efflength",
];

/// Other headings of annotations that may be numbers.
#[rustfmt::skip]
const DESCRIPTIONS: &[&str] = &[
    "id", "idref", "index", "row", "name", "gene", "geneid", "entrez", "entrezid", "entrezgeneid",
    "probe", "probeid", "probesetid", "featureid", "description", "score", "gc", "gccontent", "basemean",
    "peptides", "uniquepeptides", "mz", "rt", "molweightkda", "qvalue", "pvalue", "unnamed0",
    "indexlevel0",
];

/// Of those, the headings that no gene or trait has, as GC, BP and Length do.
const IDENTIFIERS: &[&str] =
    &["id", "idref", "index", "row", "name", "unnamed0", "indexlevel0", "rownr"];

/// What the columns of numbers are.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Samples,
    Features,
    Relabellings,
}

/// What the first rows and the headings say of each column.
pub(super) struct Survey<'a> {
    table: &'a Table,
    cells: Vec<Vec<String>>,
    /// The user or the file's format says that it is an annotation, or it holds words.
    is_excluded: Vec<bool>,
}

impl<'a> Survey<'a> {
    /// `is_label_row` tells the rows that describe the samples, which are passed over.
    pub fn new(
        table: &'a Table,
        annotations: &[String],
        is_label_row: impl Fn(&[&str]) -> bool,
    ) -> Result<Self> {
        let mut cells = vec![Vec::new(); table.columns().len()];
        let ended = table.for_each_row::<Option<manytests_table::Error>>(|_, row| {
            if is_label_row(row) {
                return Ok(());
            }
            cells.iter_mut().zip(row).for_each(|(cells, cell)| cells.push(cell.to_string()));
            if cells[0].len() < (SURVEYED_CELLS / row.len()).max(20) { Ok(()) } else { Err(None) }
        });
        ended.err().flatten().map_or(Ok(()), Err)?;
        // A few words among numbers are mistakes, which reading the column will name.
        let holds_words = |cells: &Vec<String>| {
            let read = cells.iter().filter_map(|cell| {
                table.parse_number(cell).transpose().map(|it| it.is_ok() || is_numeral(cell))
            });
            read.map(|is_number| if is_number { -1 } else { 1 }).sum::<i64>() > 0
        };
        let mut is_excluded: Vec<bool> = cells.iter().map(holds_words).collect();
        is_excluded[0] |= table.has_row_names();
        table.annotation_columns().iter().for_each(|&column| is_excluded[column] = true);
        for name in annotations {
            is_excluded[table.find_column(name)?] = true;
        }
        Ok(Self { table, cells, is_excluded })
    }

    /// Each column's first cells.
    pub fn columns(&self) -> impl Iterator<Item = (usize, &[String])> {
        self.cells.iter().map(Vec::as_slice).enumerate()
    }

    fn heading(&self, column: usize) -> &String {
        &self.table.columns()[column]
    }

    fn is_annotation_by_name(&self, column: usize, role: Role) -> bool {
        let name = simplified(self.heading(column));
        let name = name.as_str();
        self.heading(column).is_empty()
            || match role {
                Role::Features => IDENTIFIERS.contains(&name),
                Role::Relabellings if matches!(name, "pvalue" | "score") => false,
                _ => PLACES.contains(&name) || DESCRIPTIONS.contains(&name),
            }
    }

    /// The columns of numbers that nothing marks as annotations.
    pub fn measurements(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.cells.len())
            .filter(move |&at| !self.is_excluded[at] && !self.is_annotation_by_name(at, role))
    }

    /// The samples, when a sheet names them. Any other column of measurements is an error.
    pub fn named(&self, is_listed: impl Fn(&str) -> bool) -> Result<Vec<usize>> {
        for column in self.measurements(Role::Samples).filter(|&at| !is_listed(self.heading(at))) {
            if column > 0 || !self.starts_with_names()? {
                return Err(Error::data(format!(
                    "the sample sheet has no row for sample {}; if that column is not a sample, name it in --annotations, or pick the samples with --columns",
                    excerpt(self.heading(column))
                )));
            }
        }
        Ok((0..self.cells.len()).filter(|&at| is_listed(self.heading(at))).collect())
    }

    /// The samples, when they go by position. There must be as many as there are `labels`.
    pub fn unnamed(&self, labels: Option<usize>, role: Role) -> Result<Vec<usize>> {
        let mut columns: Vec<usize> = self.measurements(role).collect();
        let is_one_over = labels.is_none_or(|labels| labels + 1 == columns.len());
        if is_one_over && columns.first() == Some(&0) && self.starts_with_names()? {
            // With no count to go by, a heading such as "kidney1" could as well be a sample's.
            if labels.is_none() && !self.first_column_has_words()? {
                return Err(Error::data(format!(
                    "column {} could hold names or a sample; name it in --annotations, or rename it",
                    excerpt(self.heading(0))
                )));
            }
            columns.remove(0);
        }
        let Some(labels) = labels.filter(|&labels| labels != columns.len()) else {
            return Ok(columns);
        };
        let advice = match labels == self.cells[0].len() {
            true => "if each row is a sample, give --samples-as-rows",
            false if labels < columns.len() => "name any that are not samples in --annotations",
            false => {
                "columns of words, and those named like Length or Start, are annotations unless a sheet names them"
            }
        };
        Err(Error::data(format!(
            "--groups has {labels} labels, but the data has {} columns of measurements: {}; {advice}",
            columns.len(),
            listing(columns.iter().map(|&column| self.heading(column)))
        )))
    }

    /// The columns that are not `samples`, with the one that best names the rows first.
    pub fn annotations(&self, samples: &[usize]) -> Vec<usize> {
        let samples: std::collections::HashSet<&usize> = samples.iter().collect();
        let is_blank =
            |at: usize| self.heading(at).is_empty() && self.cells[at].iter().all(String::is_empty);
        let others = (0..self.cells.len()).filter(|at| !samples.contains(at) && !is_blank(*at));
        let mut others: Vec<usize> = others.collect();
        let names =
            others.iter().position(|&at| !PLACES.contains(&simplified(self.heading(at)).as_str()));
        names.into_iter().for_each(|names| others[..=names].rotate_right(1));
        others
    }

    /// With samples as rows, names the columns that are neither `used` nor in the output.
    pub fn tell_of_dropped(&self, used: impl Fn(usize) -> bool) {
        let (mut words, mut numbers) = (Vec::new(), Vec::new());
        for (at, cells) in self.columns().filter(|it| !used(it.0) && !self.heading(it.0).is_empty())
        {
            let is_number = |cell: &&String| matches!(self.table.parse_number(cell), Ok(Some(_)));
            let is_limit = |cell: &&String| cell.starts_with(['<', '>']);
            match cells.iter().find(|cell| self.table.parse_number(cell).is_err()) {
                Some(word) if cells.iter().any(|it| is_number(&it) || is_limit(&it)) => {
                    warn(format!(
                        "the column {} is not tested, since it holds text such as {}; make those cells numbers or leave them empty",
                        excerpt(self.heading(at)),
                        excerpt(word)
                    ))
                }
                Some(_) => words.push(self.heading(at)),
                None => numbers.push(self.heading(at)),
            }
        }
        for (columns, why) in [(words, "hold words"), (numbers, "describe the samples")] {
            if !columns.is_empty() {
                say(format!("These columns {why}, and are not features: {}.", listing(columns)));
            }
        }
    }

    /// A label left out by mistake must not turn a sample into a column of names.
    fn starts_with_names(&self) -> Result<bool> {
        let heading = self.heading(0).to_lowercase();
        Ok(["id", "name", "gene", "feature", "probe"].iter().any(|word| heading.contains(word))
            || self.first_column_has_words()?)
    }

    fn first_column_has_words(&self) -> Result<bool> {
        let mut has_words = false;
        self.table.for_each_row::<Error>(|_, cells| {
            has_words |= self.table.parse_number(cells[0]).is_err();
            Ok(())
        })?;
        Ok(has_words)
    }
}

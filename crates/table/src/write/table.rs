//! The pass that writes a table again, with results added.

use std::io::Write;

use super::format::Format;
use super::job::Job;
use super::results::{NEG_LOG10_P_ADJUSTED, P_ADJUSTED, REJECTED, Results};
use super::{text, typed, vcf};
use crate::detect::column;
use crate::error::{Error, Result, excerpt};
use crate::options::ColumnOptions;
use crate::table::Table;

/// How to write a table. The default keeps every row, and the input's layout as text.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// `None` keeps the input's layout. A workbook or a Parquet file then becomes CSV.
    pub format: Option<Format>,
    /// Keep only the rows that are rejected.
    pub only_rejected: bool,
    /// Drop input columns that have the names of the results, rather than refuse.
    pub replace_columns: bool,
    /// Write only this one of the table's files, counted from 0.
    pub file: Option<usize>,
}

impl WriteOptions {
    /// Sets the format, or with `None` keeps the input's layout.
    #[must_use]
    pub fn with_format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Sets whether only the rejected rows are kept.
    #[must_use]
    pub fn with_only_rejected(self, only_rejected: bool) -> Self {
        Self { only_rejected, ..self }
    }

    /// Sets whether results take the place of input columns of their names.
    #[must_use]
    pub fn with_replace_columns(self, replace_columns: bool) -> Self {
        Self { replace_columns, ..self }
    }

    /// Writes only one of the files that the table was opened from.
    #[must_use]
    pub fn with_file(self, file: usize) -> Self {
        Self { file: Some(file), ..self }
    }
}

impl Table {
    /// Checks, without reading the rows, that the p-values can be found and that `p_adjusted` and
    /// `rejected` will not collide with a column of the input.
    ///
    /// # Errors
    /// If either check fails.
    pub fn check_new_columns(&self, column: &ColumnOptions, options: &WriteOptions) -> Result<()> {
        column::choose(self.telling_layout(), column)?;
        self.kept_columns(&[P_ADJUSTED, NEG_LOG10_P_ADJUSTED, REJECTED], options).map(drop)
    }

    fn kept_columns(&self, added: &[&str], options: &WriteOptions) -> Result<Vec<usize>> {
        let columns = &self.parts[0].layout.columns;
        let is_result = |name: &str| added.contains(&name);
        match columns.iter().find(|name| is_result(name)) {
            Some(name) if !options.replace_columns => Err(Error::data(format!(
                "the input already has a column {}; rename it, or give --replace-columns to \
                 replace it",
                excerpt(name)
            ))),
            _ => Ok((0..columns.len()).filter(|&index| !is_result(&columns[index])).collect()),
        }
    }

    /// Writes the table again with `results` for the rows that were read last.
    ///
    /// Parquet to Parquet keeps each column's type. Otherwise a column of Parquet or xlsx holds
    /// numbers only if they print back as they were written, or are plainly measurements. A VCF
    /// file that keeps its layout gets the results as declared INFO fields.
    ///
    /// # Errors
    /// If a write fails, the results do not fit the rows, the input has changed, it already has a
    /// result's column, or it is too large for the format.
    pub fn write(
        &self,
        results: &Results,
        options: &WriteOptions,
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        let is_text = options.format.is_none_or(Format::is_text);
        let files = match options.file {
            Some(file) if file >= self.parts.len() => {
                return Err(Error::usage(format!("the table has no file {file}")));
            }
            Some(file) => file..file + 1,
            None => 0..self.parts.len(),
        };
        let mut kept = self.kept_columns(&results.names(), options)?;
        let results = results.arrange(Some(self.rows_read()?), is_text, options.only_rejected)?;
        #[cfg(feature = "parquet")]
        let (shared, can_copy) = self.parquet_schema(options.format)?;
        if options.file.is_some() && options.format == Some(Format::Parquet) {
            // The file goes back into its partition's folder, and readers refuse a key in both places.
            let part = &self.parts[files.start];
            kept.retain(|&column| !part.is_partition(column));
        }
        let job = Job { table: self, files, kept, results };
        match (options.format, job.first().layout.vcf_info()) {
            #[cfg(feature = "parquet")]
            (Some(Format::Parquet), _) if can_copy => super::parquet_copy::write(&job, shared, out),
            (Some(format), _) if !is_text => typed::write(&job, format, out),
            (None, Some(info)) => vcf::write(&job, info, options.replace_columns, out),
            (format, _) => text::write(&job, format.and_then(Format::separator), out),
        }
    }

    /// What the files' notes share, and whether their columns can be copied as they are stored.
    #[cfg(feature = "parquet")]
    fn parquet_schema(
        &self,
        format: Option<Format>,
    ) -> Result<(&super::parquet_notes::Shared, bool)> {
        let find =
            || (super::parquet_notes::Shared::of(&self.parts), super::parquet_copy::can_copy(self));
        let (shared, can_copy) = self.parquet_schema.get_or_init(find);
        Ok((
            shared.as_ref().map_err(Error::clone)?,
            format == Some(Format::Parquet) && can_copy.clone()?,
        ))
    }
}

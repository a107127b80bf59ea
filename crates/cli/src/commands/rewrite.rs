//! Writes the input again with a job's results: to one file, to a folder, or as JSON.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use manytests_analysis::{Column, Columns, Record};
use manytests_table::{
    Output, Results, Table, WriteOptions, content_extension, write_json_columns,
};

use super::output::{Destination, Format, create, stream_object};
use crate::error::{Error, Result};

/// An open destination for a table's rows.
pub(super) struct Rewrite {
    target: Target,
    options: WriteOptions,
}

enum Target {
    Json(Output),
    File(Output),
    /// A file for each input, and the format that it was asked for in.
    Folder(Vec<(PathBuf, Option<Format>)>),
}

impl Rewrite {
    /// Opens the destination, so that a bad one fails before the work.
    pub fn open(destination: &Destination, table: &Table, options: WriteOptions) -> Result<Self> {
        let format = destination.format();
        let is_folder = |path: &&Path| {
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
        };
        let target = match destination.output.as_deref().filter(is_folder) {
            Some(folder) => Target::Folder(paths_in(folder, table, destination.format)?),
            None if format == Format::Json => Target::Json(destination.open()?),
            None => Target::File(destination.open()?),
        };
        let named = |path: &Path| implied(path, table, 0);
        let asked = destination
            .format
            .or(destination.output.as_deref().map_or(table.is_parquet().then_some(format), named));
        if destination.output.as_deref().is_some_and(|it| content_extension(it) == "vcf")
            && (asked.is_some() || !table.is_vcf(0))
        {
            return Err(Error::usage("only VCF input can be written as VCF; name a .tsv file"));
        }
        Ok(Self { target, options: options.with_format(asked.and_then(Format::of_table)) })
    }

    /// `heading` goes before the results in JSON. The table is closed before any file is replaced.
    pub fn write(
        self,
        table: Table,
        results: &Results,
        heading: impl FnOnce() -> Record,
    ) -> Result<()> {
        let outputs = match self.target {
            Target::Json(mut output) => {
                stream_object(&mut output, heading(), |output| {
                    Ok(write_json_columns(results, self.options.only_rejected, output)?)
                })?;
                vec![output]
            }
            Target::File(mut output) => {
                table.write(results, &self.options, &mut output)?;
                vec![output]
            }
            Target::Folder(paths) => {
                let write = |(file, (path, asked)): (usize, &(PathBuf, Option<Format>))| {
                    let format = asked.or(implied(path, &table, file));
                    let mut output = create(Some(path), format.unwrap_or(Format::Csv))?;
                    let options =
                        self.options.with_file(file).with_format(format.and_then(Format::of_table));
                    table.write(results, &options, &mut output)?;
                    output.close()?;
                    Ok(output)
                };
                paths.iter().enumerate().map(write).collect::<Result<_>>()?
            }
        };
        drop(table);
        Ok(outputs.into_iter().try_for_each(Output::finish)?)
    }
}

/// The format that a name gives to one of the table's files. Text keeps the input's layout, where
/// the name allows that.
fn implied(path: &Path, table: &Table, file: usize) -> Option<Format> {
    let named = Format::of_path(path);
    let is_needed = match named {
        Format::Parquet | Format::Xlsx => true,
        Format::Tsv => !table.has_tabs(file) || table.is_vcf(file),
        _ => table.is_parquet() || (table.is_vcf(file) && content_extension(path) == "csv"),
    };
    is_needed.then_some(named)
}

/// Each input's name in `folder`, with the extension of any format that was asked for.
fn paths_in(
    folder: &Path,
    table: &Table,
    format: Option<Format>,
) -> Result<Vec<(PathBuf, Option<Format>)>> {
    let extension = match format {
        None => None,
        Some(Format::Csv) => Some("csv"),
        Some(Format::Tsv) => Some("tsv"),
        Some(Format::Parquet) => Some("parquet"),
        Some(Format::Xlsx) => Some("xlsx"),
        Some(_) => {
            return Err(Error::usage(
                "JSON is one object, so --output must name a file, not a folder",
            ));
        }
    };
    let unnamed =
        || Error::usage("--output names a folder, but standard input has no name to take there");
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for file in table.file_names() {
        let mut path =
            folder.join(Some(file).filter(|name| *name != Path::new("-")).ok_or_else(unnamed)?);
        if let Some(extension) = extension {
            let packing =
                path.extension().filter(|last| !last.eq_ignore_ascii_case(content_extension(file)));
            let packing = packing.map(|packing| packing.to_string_lossy().into_owned());
            let stem = if packing.is_some() { path.with_extension("") } else { path };
            // In `chr1.glm.linear`, all of it is the name.
            let is_known = ["csv", "tsv", "txt", "parquet", "pq", "xlsx"]
                .contains(&content_extension(file).as_str());
            let mut name = if is_known { stem.with_extension("") } else { stem }.into_os_string();
            name.push(format!(".{extension}"));
            if let Some(packing) =
                packing.filter(|_| matches!(format, Some(Format::Csv | Format::Tsv)))
            {
                name.push(format!(".{packing}"));
            }
            path = name.into();
        }
        if !seen.insert(path.to_string_lossy().to_lowercase()) {
            return Err(Error::usage(format!(
                "two inputs would both be written to {}",
                path.display()
            )));
        }
        paths.push((path, format));
    }
    for folder in paths.iter().filter_map(|it| it.0.parent()) {
        std::fs::create_dir_all(folder).map_err(|error| {
            Error::data(format!("cannot make the folder {}: {error}", folder.display()))
        })?;
    }
    Ok(paths)
}

/// Adds a job's columns, in order. `tiny` and `log_scale` go with `p_adjusted`.
pub(super) fn with_columns<'a>(
    results: Results<'a>,
    columns: &'a Columns,
    tiny: &'a [(usize, f64)],
    log_scale: bool,
) -> Results<'a> {
    columns.iter().fold(results, |results, (name, column)| match (name, column) {
        ("p_adjusted", _) => results.with_adjusted(columns.numbers(name), tiny, log_scale),
        ("rejected", Column::Decisions(rejected)) => results.with_rejected(rejected),
        (_, Column::Decisions(flags)) => results.with_flags(name, flags),
        (_, Column::Counts(counts)) => results.with_counts(name, counts),
        (_, Column::Texts(texts)) => results.with_texts(name, texts),
        _ => results.with_numbers(name, columns.numbers(name)),
    })
}

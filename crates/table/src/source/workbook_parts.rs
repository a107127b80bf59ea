//! What a workbook's archive says that the cell reader does not: its size, whether its formulas
//! were calculated, and where its tables have totals.

use std::fs::File;
use std::io::{self, BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result};
use crate::limits::MAX_WORKBOOK_BYTES;

#[derive(Debug, Default)]
pub(super) struct Parts {
    /// The writer left it to a spreadsheet program to calculate the formulas.
    pub awaits_calculation: bool,
    /// The name of each table that ends in totals, and the number of that row.
    pub totals: Vec<(String, u64)>,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    crate::error::damaged("the workbook", cause)
}

pub(super) fn too_large() -> Error {
    let limit = MAX_WORKBOOK_BYTES >> 30;
    Error::data(format!("the workbook unpacks to more than the limit of {limit} GiB; save as CSV"))
}

/// Unpacks every part once, which verifies checksums and the sizes that the archive claims.
pub(super) fn inspect(file: &File) -> Result<Parts> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return Err(Error::data(
            "the input is a zip archive but not an xlsx workbook; unpack it, or save as xlsx or CSV",
        ));
    }
    let mut allowance = MAX_WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() > allowance {
            return Err(too_large());
        }
        let size = io::copy(&mut part.take(allowance + 1), &mut io::sink()).map_err(damaged)?;
        allowance = allowance.checked_sub(size).ok_or_else(too_large)?;
    }
    let mut parts = Parts::default();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = part.name().map_err(damaged)?;
        if name == "xl/workbook.xml" {
            let [flag] = attributes(part, "calcPr", ["fullCalcOnLoad"])?;
            parts.awaits_calculation = flag == "1" || flag == "true";
        } else if name.starts_with("xl/tables/") && name.ends_with(".xml") {
            let [name, range, count] =
                attributes(part, "table", ["displayName", "ref", "totalsRowCount"])?;
            let last_row = range.rsplit(|character: char| !character.is_ascii_digit()).next();
            if count.parse::<u32>().is_ok_and(|count| count > 0)
                && let Some(Ok(row)) = last_row.map(str::parse)
            {
                parts.totals.push((name, row));
            }
        }
    }
    Ok(parts)
}

/// Some attributes of the first element with this name. Those that are absent are empty.
fn attributes<const N: usize>(
    xml: impl Read,
    element: &str,
    keys: [&str; N],
) -> Result<[String; N]> {
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(xml)), Vec::new());
    let value = |tag: &BytesStart, key| Some(tag.try_get_attribute(key).ok()??.value.into_owned());
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == element => {
                return Ok(keys.map(|key| value(&tag, key).unwrap_or_default()));
            }
            Event::Eof => return Ok(keys.map(|_| String::new())),
            _ => buffer.clear(),
        }
    }
}

//! Tells the lines among and below a table's rows that are not rows.
//!
//! A row that is cut short must never pass for one of them, so each needs a positive sign.

use super::dialect::Dialect;
use super::number::{self, Reading};
use super::records::Records;
use crate::limits::MAX_FOOTER_BYTES;

/// How Perseus, QIIME 2 and GEO start the lines that describe a table.
const DESCRIPTIONS: &[&str] = &["#!{", "#q2:", "!series_matrix_table_end", "!dataset_table_end"];

/// How notes below a table start, in lower case.
const NOTES: &[&str] = &["note:", "note.", "notes:", "source:", "signif. codes", "* ", "*p", "**"];

/// Whether a line is a part of its format, or a rule drawn across the table.
pub(crate) fn is_framing(line: &str) -> bool {
    let is_rule = || line.trim().bytes().all(|byte| b"#-=+|:,; \t".contains(&byte));
    let starts_rule = ["---", "===", "#--"].iter().any(|start| line.starts_with(start));
    DESCRIPTIONS.iter().any(|start| line.starts_with(start)) || (starts_rule && is_rule())
}

/// Whether a record is a comment, and not a row such as `# of visits,0.03` or `#N/A`.
pub(super) fn is_comment(record: &Records, width: usize) -> bool {
    let Some(rest) = record.written().trim_end().strip_prefix('#') else { return false };
    let is_prose = || (0..record.width()).all(|at| matches!(read(record, at), Reading::Word));
    match rest.chars().next() {
        None | Some(' ' | '#') if record.width() != width => true,
        Some(' ' | '#') => rest.contains(char::is_alphabetic) && is_prose(),
        first => width > 1 && record.width() == 1 && first.is_some_and(char::is_alphabetic),
    }
}

/// Whether all the text from a record that does not fit to the end of the input is notes.
pub(super) fn starts_footer(first: &Records, dialect: Dialect, width: usize) -> bool {
    let (above, rest) = first.around();
    let gap = &above[above.trim_end().len()..];
    let is_set_apart = super::dialect::count_lines(gap.as_bytes()) > 1;
    let is_announced = |record: &Records| {
        let line = record.written().trim_start_matches(['"', ' ']).to_lowercase();
        NOTES.iter().any(|start| line.starts_with(start)) || is_detail(&record.cell(0))
    };
    let has_number = |record: &Records| {
        (0..record.width()).any(|at| matches!(read(record, at), Reading::Number(_)))
    };
    // A last row that is cut short has no line break.
    let is_whole = rest.ends_with(['\n', '\r']);
    if rest.len() > MAX_FOOTER_BYTES || !((is_set_apart && is_whole) || is_announced(first)) {
        return false;
    }
    let mut records = Records::new(rest, dialect, first.line());
    loop {
        match records.advance() {
            Ok(true) if !has_number(&records) => {}
            Ok(true) if records.width() != width && is_announced(&records) => {}
            stopped => return stopped == Ok(false),
        }
    }
}

/// Whether a cell is the key of a detail, as in `Model:`.
pub(crate) fn is_detail(cell: &str) -> bool {
    cell.trim().strip_suffix(':').is_some_and(|key| key.contains(char::is_alphabetic))
}

fn read(record: &Records, index: usize) -> Reading {
    number::read(&record.cell(index))
}

//! The forms that `--groups` takes.

use std::path::Path;

use manytests_analysis::design::Frame;
use manytests_table::{InputOptions, Table, read_text};

use super::sheet::{read_rows, unheaded};
use crate::error::{Error, Result};

const MOST_CLS_BYTES: usize = 1 << 20;

pub(super) enum Groups {
    /// A label for each sample.
    InOrder(Vec<String>),
    Sheet(Frame),
}

impl Groups {
    /// `names` are the lists that could name the samples.
    pub fn read(source: &str, names: &[&[String]]) -> Result<Self> {
        let path = Path::new(source);
        if source.contains(',') && !path.exists() {
            let labels = source.trim_end_matches([',', ' ']).split(',');
            return Ok(Self::InOrder(labels.map(|label| label.trim().to_owned()).collect()));
        }
        Self::from_file(path, names).map_err(|error| Error::data(format!("--groups: {error}")))
    }

    fn from_file(path: &Path, names: &[&[String]]) -> Result<Self> {
        let text = path.is_file().then(|| read_text(path, MOST_CLS_BYTES).ok()).flatten();
        if let Some(labels) = text.as_deref().and_then(cls_labels) {
            return labels.map(Self::InOrder);
        }
        let table = Table::open(path, &InputOptions::default().without_header())?;
        let rows = read_rows(&table)?;
        if rows.len() > 1 && rows[0].len() > 1 {
            return Ok(Self::Sheet(unheaded(&rows, table.decimal_comma(), names)?));
        }
        let mut labels = rows.concat();
        // A heading is a first label that no sample shares.
        if rows.len() > 1 && !labels[1..].contains(&labels[0]) {
            labels.remove(0);
        }
        Ok(Self::InOrder(labels))
    }
}

/// The labels of a CLS file, if that is what `text` is: the counts, the classes, and the labels.
fn cls_labels(text: &str) -> Option<Result<Vec<String>>> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next()?;
    if first.eq_ignore_ascii_case("#numeric") {
        return Some(Err(Error::data(
            "this CLS file holds a numeric trait; put it in a sheet, and give --samples and --trait",
        )));
    }
    let counts =
        first.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>()?;
    let ([samples, _, 1], classes) = (&counts[..], lines.next()?.strip_prefix('#')?) else {
        return None;
    };
    let (classes, labels): (Vec<&str>, Vec<&str>) =
        (classes.split_whitespace().collect(), lines.flat_map(str::split_whitespace).collect());
    if labels.len() != *samples {
        return Some(Err(Error::data(format!(
            "the CLS file promises {samples} labels, but has {}",
            labels.len()
        ))));
    }
    let mut seen: Vec<&str> = Vec::new();
    labels.iter().for_each(|label| seen.extend((!seen.contains(label)).then_some(label)));
    // Programs differ on whether a label counts from 0 or by first appearance. Where that matters,
    // the labels stay as they are.
    let is_clear = |(place, label): (usize, &&str)| {
        !classes.contains(label) && label.parse().unwrap_or(place) == place
    };
    let renames = seen.len() == classes.len() && seen.iter().enumerate().all(is_clear);
    let name = |label: &&str| match seen.iter().position(|it| it == label).filter(|_| renames) {
        Some(place) => classes[place].to_owned(),
        None => label.to_string(),
    };
    Some(Ok(labels.iter().map(name).collect()))
}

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
        if let Some(labels) = text.as_deref().and_then(super::cls::labels) {
            return labels.map(Self::InOrder).map_err(Error::data);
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

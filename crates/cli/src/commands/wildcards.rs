//! Patterns such as `chr*.csv`, which no shell expands on Windows.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Puts the files that each pattern fits in its place, in the order of their names. A name that is
/// a file's own is no pattern.
pub(super) fn expanded(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    Ok(paths.iter().map(|path| fitting(path)).collect::<Result<Vec<_>>>()?.concat())
}

fn fitting(path: &Path) -> Result<Vec<PathBuf>> {
    let Some(text) = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())
    else {
        return Ok(vec![path.to_owned()]);
    };
    let fault = |reason: String| Error::data(format!("cannot read {text}: {reason}"));
    // As in Windows's own programs, brackets are plain characters.
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&text.replace('[', "[[]"), options)
        .map_err(|error| fault(error.msg.into()))?;
    let found = found.collect::<Result<Vec<_>, _>>().map_err(|error| fault(error.to_string()))?;
    if found.is_empty() { Err(fault("no file fits this pattern".into())) } else { Ok(found) }
}

//! Folders of `key=value` partitions, as Spark, Hive, DuckDB and pyarrow write them.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::limits::MAX_FILES;

/// One file of a table.
#[derive(Debug)]
pub(crate) struct Member {
    pub path: PathBuf,
    /// Its name, below any folders of partitions.
    pub short_path: PathBuf,
    /// The columns that those folders name, and their values.
    pub partitions: Vec<(String, String)>,
    /// It was found in a folder, and not named.
    pub is_found: bool,
}

fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend("%".bytes().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn partition(folder: &Path) -> Option<(String, String)> {
    let (key, value) =
        folder.file_name()?.to_str()?.split_once('=').filter(|it| !it.0.is_empty())?;
    Some((
        unescaped(key),
        if value == "__HIVE_DEFAULT_PARTITION__" { String::new() } else { unescaped(value) },
    ))
}

impl Member {
    fn new(path: PathBuf, root: &Path, is_found: bool) -> Self {
        let folders = path.ancestors().skip(1).take_while(|folder| *folder != root);
        let mut partitions: Vec<_> = folders.map_while(partition).collect();
        partitions.reverse();
        let skipped = path.components().count().saturating_sub(partitions.len() + 1);
        Self { short_path: path.components().skip(skipped).collect(), path, partitions, is_found }
    }

    fn keys(&self) -> impl Iterator<Item = &String> {
        self.partitions.iter().map(|it| &it.0)
    }
}

fn walk(folder: &Path, root: &Path, found: &mut Vec<Member>) -> std::io::Result<()> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let is_hidden =
            path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '_']));
        if found.len() > MAX_FILES {
            break;
        } else if path.is_dir() && partition(&path).is_some() {
            walk(&path, root, found)?;
        } else if !is_hidden {
            found.push(Member::new(path, root, true));
        }
    }
    Ok(())
}

/// The files that `paths` name, with those in any folder.
pub(crate) fn members(paths: &[&Path]) -> Result<Vec<Member>> {
    let is_shared = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    let root =
        paths.first().and_then(|first| first.ancestors().find(is_shared)).unwrap_or(Path::new(""));
    let mut all = Vec::new();
    for &path in paths {
        let (name, start) = (path.display(), all.len());
        if !path.is_dir() {
            all.push(Member::new(
                path.to_owned(),
                path.parent().filter(|_| paths.len() == 1).unwrap_or(root),
                false,
            ));
            continue;
        }
        walk(path, root, &mut all)
            .map_err(|error| Error::data(format!("cannot read {name}: {error}")))?;
        let is_part = |it: &Member| {
            !it.partitions.is_empty() || it.path.extension().is_some_and(|it| it == "parquet")
        };
        if all.len() == start
            || !all[start..].iter().all(|it| is_part(it) && it.keys().eq(all[0].keys()))
        {
            return Err(Error::data(format!(
                "cannot read {name}: it is a folder, and holds more than Parquet files or like key=value partitions; name the files"
            )));
        }
    }
    if !all.iter().all(|member| member.keys().eq(all[0].keys())) {
        all.iter_mut().for_each(|it| {
            *it = Member::new(it.path.clone(), it.path.parent().unwrap_or(root), it.is_found)
        });
    }
    Ok(all)
}

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Row;
use crate::{Error, Result, draw};

const FORMAT: &str = "manytests-shard";
const VERSION: u32 = 1;

/// The replications of part `index` of `count`.
pub(super) fn range(replications: u64, index: u64, count: u64) -> Range<u64> {
    let edge =
        |index: u64| (u128::from(replications) * u128::from(index) / u128::from(count)) as u64;
    edge(index - 1)..edge(index)
}

#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Contents {
    format: String,
    version: u32,
    draws: u32,
    fingerprint: String,
    replications: u64,
    shard: u64,
    shards: u64,
    rows: Vec<Row>,
}

/// One part of a study's replications. Merging all the parts gives exactly the result of one run.
#[derive(Debug, Clone, PartialEq)]
pub struct Shard(Contents);

impl Shard {
    pub(super) fn new(
        fingerprint: String,
        replications: u64,
        (shard, shards): (u64, u64),
        rows: Vec<Row>,
    ) -> Self {
        Self(Contents {
            format: FORMAT.into(),
            version: VERSION,
            draws: draw::VERSION,
            fingerprint,
            replications,
            shard,
            shards,
            rows,
        })
    }

    /// The text of a shard file. Later releases will read it.
    pub fn to_json(&self) -> String {
        // Serialising fails only for maps whose keys are not strings.
        serde_json::to_string(&self.0).unwrap_or_default()
    }

    /// Reads a shard file.
    ///
    /// # Errors
    ///
    /// If it is not a shard file, is damaged, or comes from a later format.
    pub fn from_json(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let unreadable = |error: serde_json::Error| {
            Error::Merge(format!("this is not a whole shard file: {error}"))
        };
        let Heading { format, version } = serde_json::from_str(text).map_err(unreadable)?;
        if format != FORMAT || version != VERSION {
            return Err(Error::Merge(format!(
                "this is {format:?} version {version}, but this release reads {FORMAT:?} version {VERSION}"
            )));
        }
        let contents: Contents = serde_json::from_str(text).map_err(unreadable)?;
        let is_whole = |row: &Row| {
            let range = range(contents.replications, contents.shard, contents.shards);
            row.tally.is_sound() && row.tally.replications() == range.end - range.start
        };
        if !((1..=contents.shards).contains(&contents.shard)
            && !contents.rows.is_empty()
            && contents.rows.iter().all(is_whole))
        {
            return Err(Error::Merge(
                "this shard file is damaged: its counts do not add up".into(),
            ));
        }
        Ok(Self(contents))
    }

    /// The rows of the whole study, from its shards in any order.
    ///
    /// # Errors
    ///
    /// If a shard is missing, repeated, or from another study.
    pub fn merge(shards: impl IntoIterator<Item = Self>) -> Result<Vec<Row>> {
        let mut shards = shards.into_iter().map(|shard| shard.0);
        let mut whole =
            shards.next().ok_or_else(|| Error::Merge("there are no shards to merge".into()))?;
        let mut seen = BTreeSet::from([whole.shard]);
        for part in shards {
            let name = format!("shard {}/{}", part.shard, part.shards);
            if let Some(difference) = difference(&whole, &part) {
                return Err(Error::Merge(format!(
                    "{name} is from a different study than shard {}/{}: they differ in {difference}",
                    whole.shard, whole.shards
                )));
            }
            if !seen.insert(part.shard) {
                return Err(Error::Merge(format!("{name} is repeated")));
            }
            whole
                .rows
                .iter_mut()
                .zip(&part.rows)
                .try_for_each(|(sum, row)| sum.tally.merge(&row.tally))?;
        }
        match (1..=whole.shards).find(|shard| !seen.contains(shard)) {
            Some(first) => Err(Error::Merge(format!(
                "shard {first}/{} is missing; {} are present",
                whole.shards,
                seen.len()
            ))),
            None => Ok(whole.rows),
        }
    }
}

fn difference(a: &Contents, b: &Contents) -> Option<String> {
    let rows = || a.rows.iter().zip(&b.rows);
    let checks = [
        (a.shards != b.shards, "the number of shards"),
        (a.replications != b.replications, "replications"),
        (a.draws != b.draws, "the version of the random draws"),
        (a.fingerprint != b.fingerprint, "the methods, effects or matrix"),
        (a.rows.len() != b.rows.len(), "the size of the grid"),
        (rows().any(|(a, b)| a.seed != b.seed), "seed"),
        (
            rows().any(|(a, b)| (a.tally.k(), a.tally.gamma()) != (b.tally.k(), b.tally.gamma())),
            "k or gamma",
        ),
    ];
    let column = |(a, b): (&Row, &Row)| {
        a.columns
            .keys()
            .chain(b.columns.keys())
            .find(|key| a.columns.get(*key) != b.columns.get(*key))
            .cloned()
    };
    checks
        .iter()
        .find(|check| check.0)
        .map(|check| check.1.to_owned())
        .or_else(|| rows().find_map(column))
}

//! Matches the sets of a GMT file to the tests.

use std::collections::HashSet;
use std::path::Path;

use manytests_analysis::bound::Set;
use manytests_table::{excerpt, listing, read_text};

use super::features::Features;
use super::gmt::{Listed, parse};
use crate::commands::output::{say, warn};
use crate::error::{Error, Result};

const MOST_BYTES: usize = 1 << 30;

pub(super) fn read(path: &Path, features: &mut Features, names: Option<&str>) -> Result<Vec<Set>> {
    let text = read_text(path, MOST_BYTES)?;
    let (sets, descriptions) =
        parse(&text).map_err(|fault| Error::data(format!("{}: {fault}", path.display())))?;
    let column = match names {
        Some(name) => name.to_owned(),
        None => names_column(&sets, features)?,
    };
    let tests = features.labels(&column)?;
    let known: HashSet<&str> = tests.names.iter().map(String::as_str).collect();
    // A set that is named after one of its members, as a regulon is, may be described so too.
    let is_member = |((name, members), description): &(&Listed<'_>, &str)| {
        let is_said = description == name || members.contains(description);
        known.contains(description) && !is_said && !["", "NA", "na"].contains(description)
    };
    let suspects: Vec<_> = sets.iter().zip(descriptions).filter(is_member).collect();
    if 4 * suspects.len() > sets.len() {
        warn(format!(
            "the descriptions of {} of the {} sets look like members, such as {}, but are not counted; in a GMT line the second cell is a description, so add one",
            suspects.len(),
            sets.len(),
            excerpt(suspects[0].1)
        ));
    }
    Ok(Set::matching(tests.labels()?, &sets)?)
}

/// The one column that holds far more of the sets' members than any other.
fn names_column(sets: &[Listed<'_>], features: &Features) -> Result<String> {
    let members: HashSet<&str> = sets.iter().flat_map(|set| &set.1).copied().collect();
    let columns = features.count_names(|cell| members.contains(cell))?.into_iter();
    let (numbered, mut columns): (Vec<_>, Vec<_>) = columns.partition(|it| it.numbers_rows);
    let most = columns.iter().map(|column| column.names).max().unwrap_or(0);
    columns.retain(|column| column.names > most / 4);
    match (&columns[..], numbered.iter().find(|column| column.names > 0)) {
        ([], None) => Err(Error::data(
            "no name in the sets was found in any column; do they use the same identifiers?",
        )),
        ([], Some(numbered)) => Err(Error::data(format!(
            "no column holds the sets' names, except for one that looks like row numbers; if those are identifiers, give --names {}",
            excerpt(&numbered.key)
        ))),
        ([only], _) => {
            say(format!("The sets are matched to the column {}.", excerpt(&only.heading)));
            Ok(only.key.clone())
        }
        _ => Err(Error::data(format!(
            "the columns {} all hold names from the sets; pick one with --names",
            listing(columns.iter().map(|column| &column.heading))
        ))),
    }
}

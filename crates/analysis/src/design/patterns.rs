//! Picks columns by patterns, in which `*` stands for any text.

use std::collections::HashSet;

use super::frame::Frame;
use crate::wording::{listed, option, quoted};
use crate::{Error, Options, Result};

/// The text from the first `*` to the last, if the heading fits. With no `*` it is the whole.
fn captured<'a>(pattern: &str, heading: &'a str) -> Option<&'a str> {
    let Some((start, rest)) = pattern.split_once('*') else {
        return (pattern == heading).then_some(heading);
    };
    let (inner, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let middle = heading.strip_prefix(start)?.strip_suffix(end)?;
    inner.split('*').try_fold(middle, |left, piece| Some(left.split_once(piece)?.1))?;
    Some(middle)
}

/// The columns that the patterns of an option pick, pattern by pattern, each with the text that
/// the `*` matched. `None` if the option is not given.
///
/// # Errors
///
/// If a pattern fits no heading.
pub fn picked_columns(
    options: &Options,
    name: &str,
    headings: &[String],
) -> Result<Option<Vec<(usize, String)>>> {
    let patterns = options.list(name);
    if let Some(idle) =
        patterns.iter().find(|it| headings.iter().all(|heading| captured(it, heading).is_none()))
    {
        return Err(Error::data(format!(
            "{}: no column fits {}; the columns are {}",
            option(name),
            quoted(idle),
            listed(headings)
        )));
    }
    let pick = |(at, heading): (usize, &String)| {
        patterns
            .iter()
            .enumerate()
            .find_map(|(place, it)| Some((place, at, captured(it, heading)?.to_owned())))
    };
    let mut picked: Vec<_> = headings.iter().enumerate().filter_map(pick).collect();
    picked.sort();
    Ok((!patterns.is_empty()).then(|| picked.into_iter().map(|it| (it.1, it.2)).collect()))
}

/// The patterns that would turn `headings` into most of the names in one of the sheet's columns.
pub(super) fn patterns_around(sheet: &Frame, headings: &[String]) -> Vec<String> {
    const MOST_TRIED: usize = 200;
    let (known, rows): (HashSet<&str>, _) =
        (headings.iter().map(String::as_str).collect(), sheet.rows());
    let around = |variable: &super::variable::Variable| {
        let names = || (0..rows).map(|row| variable.text(row));
        let mut ends = Vec::new();
        for name in names().take(3).filter(|name| !name.is_empty()) {
            for heading in headings {
                ends.extend(
                    heading
                        .match_indices(name)
                        .map(|(at, _)| (&heading[..at], &heading[at + name.len()..])),
                );
            }
        }
        let mut seen = HashSet::new();
        ends.retain(|&ends| ends != ("", "") && seen.insert(ends));
        let fits = |(start, end): &(&str, &str)| {
            let found = names()
                .filter(|name| known.contains(format!("{start}{name}{end}").as_str()))
                .count();
            found >= 2 && 2 * found > rows
        };
        ends.into_iter()
            .take(MOST_TRIED)
            .filter(fits)
            .map(|(start, end)| format!("{start}*{end}"))
            .collect::<Vec<_>>()
    };
    let mut distinct: Vec<_> =
        sheet.variables.iter().filter(|it| it.levels().len() == rows).collect();
    // Any numbered headings fit a column of numbers, so it is the weaker sign.
    distinct.sort_by_key(|it| it.is_numeric());
    distinct.into_iter().map(around).find(|found| !found.is_empty()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::captured;

    #[test]
    fn a_star_stands_for_any_text() {
        assert_eq!(captured("LFQ *", "LFQ A 1"), Some("A 1"));
        assert_eq!(captured("*_a*_z", "x_ay_z"), Some("x_ay"));
        assert_eq!(captured("s1", "s1"), Some("s1"));
        for (pattern, heading) in
            [("ab*bc", "abc"), ("s1", "s10"), ("*a*a*", "xa"), ("I *", "LFQ I 1")]
        {
            assert_eq!(captured(pattern, heading), None);
        }
    }
}

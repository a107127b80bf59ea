//! Finds each sample's row in a sheet, by its name.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::frame::Frame;
use super::patterns::patterns_around;
use super::variable::Variable;
use crate::labels::{is_index_heading, simplified};
use crate::wording::{listed, quoted, setting};
use crate::{Error, Notes, Result, Tone};

/// A name without what tools do to it: featureCounts keeps a file's path, and R rewrites "1-a" as "X1.a".
fn loosened(name: &str) -> String {
    let file = [".bam", ".sam", ".cram"].iter().find_map(|end| name.strip_suffix(end));
    let name = file.and_then(|path| path.rsplit(['/', '\\']).next()).unwrap_or(name);
    let unprefixed =
        name.strip_prefix('X').filter(|rest| rest.starts_with(|it: char| it.is_ascii_digit()));
    unprefixed.unwrap_or(name).replace(|it: char| !it.is_alphanumeric() && it != '_', ".")
}

/// A name as it is written, loosened, and also without its case or Unicode form.
fn forms(name: &str) -> [String; 3] {
    [name.to_owned(), loosened(name), loosened(&name.nfkc().collect::<String>()).to_lowercase()]
}

/// Whether it is the row numbers that R and pandas add.
pub(super) fn numbers_rows(variable: &Variable, rows: usize) -> bool {
    let counts_from =
        |first: usize| (0..rows).all(|row| variable.text(row).parse() == Ok(first + row));
    is_index_heading(variable.name())
        && variable
            .text(0)
            .parse()
            .is_ok_and(|first| (first <= 1 || variable.name().is_empty()) && counts_from(first))
}

/// The rows that have each name in one column, for each of its [`forms`].
#[derive(Debug, Default)]
struct Key([HashMap<String, Vec<usize>>; 3]);

impl Key {
    fn rows_of(&self, name: &str) -> &[usize] {
        self.0
            .iter()
            .zip(forms(name))
            .find_map(|(rows, form)| rows.get(&form))
            .map_or(&[], Vec::as_slice)
    }

    /// How many different names it has, in one of their forms.
    fn count(&self, names: &[[String; 3]], form: usize) -> usize {
        let found =
            names.iter().map(|name| &name[form]).filter(|it| self.0[form].contains_key(*it));
        found.collect::<HashSet<_>>().len()
    }
}

/// A sheet, ready to be asked for names.
#[derive(Debug)]
pub struct Matcher<'a> {
    sheet: &'a Frame,
    keys: Vec<Key>,
}

impl<'a> Matcher<'a> {
    /// Indexes every column.
    pub fn new(sheet: &'a Frame) -> Self {
        let key = |variable: &Variable| {
            let mut key = Key::default();
            for row in (0..sheet.rows()).filter(|&row| !variable.text(row).is_empty()) {
                let each = key.0.iter_mut().zip(forms(variable.text(row)));
                each.for_each(|(rows, form)| rows.entry(form).or_default().push(row));
            }
            key
        };
        Self { sheet, keys: sheet.variables.iter().map(key).collect() }
    }

    /// The most of `names` that one column holds, and the first such column.
    pub fn best(&self, names: &[String]) -> (usize, usize) {
        let names: Vec<_> = names.iter().map(|name| forms(name)).collect();
        let counts = self.keys.iter().map(|key| key.count(&names, 2)).enumerate().rev();
        counts.max_by_key(|it| it.1).map_or((0, 0), |(column, count)| (count, column))
    }

    /// The column that names the samples. Numbered samples can match several, such as the row
    /// numbers that R writes, and the choice then matters.
    ///
    /// # Errors
    ///
    /// If no column holds any of the names, or two are as likely and disagree.
    pub fn key(&self, names: &[String]) -> Result<usize> {
        let (most, Frame { title, variables }) = (self.best(names).0, self.sheet);
        if most == 0 {
            let fault =
                format!("{title} names none of the data's columns, which are {}", listed(names));
            return Err(Error::data(fault + &self.advice(names).unwrap_or_default()));
        }
        let all_forms: Vec<_> = names.iter().map(|name| forms(name)).collect();
        let likelihood = |(key, variable): (&Key, &Variable)| {
            let [exact, loose, caseless] = [0, 1, 2].map(|form| key.count(&all_forms, form));
            let says_so = simplified(variable.name()).starts_with("sample");
            (caseless, loose, !numbers_rows(variable, self.sheet.rows()), says_so, exact)
        };
        let likelihoods: Vec<_> = self.keys.iter().zip(variables).map(likelihood).collect();
        let mut best =
            (0..variables.len()).filter(|&at| Some(&likelihoods[at]) == likelihoods.iter().max());
        let key = best.next().unwrap_or(0);
        let disagrees = |&at: &usize| {
            names.iter().any(|it| self.keys[at].rows_of(it) != self.keys[key].rows_of(it))
        };
        let Some(other) = best.find(disagrees).filter(|_| most > 1) else { return Ok(key) };
        let [key, other] = [key, other].map(|at| match variables[at].name() {
            "" => "the row names".to_owned(),
            name => quoted(name),
        });
        Err(Error::data(format!(
            "in {title}, several columns match: {key} and {other} could each name the samples; head the right one \"sample\""
        )))
    }

    /// Whether the column `key` has this name.
    pub fn has(&self, key: usize, name: &str) -> bool {
        !self.keys[key].rows_of(name).is_empty()
    }

    /// What to add to an error if the data's `headings` hold the sheet's names among other words.
    fn advice(&self, headings: &[String]) -> Option<String> {
        let patterns = patterns_around(self.sheet, headings);
        let flags: Vec<String> = patterns.iter().map(|it| setting("columns", it)).collect();
        match &flags[..] {
            [] => None,
            [only] => Some(format!("; the names do not match as they stand, but do with {only}")),
            all => Some(format!(
                "; {} sets of columns match its names, so choose {}",
                all.len(),
                all.join(" or ")
            )),
        }
    }

    /// Refuses `headings` that hold the sheet's names among other words.
    ///
    /// # Errors
    ///
    /// With the patterns that would match them.
    pub fn refuse_embedded_names(&self, headings: &[String]) -> Result<()> {
        let fault = |advice| {
            Error::data(format!("{} does not name the data's columns{advice}", self.sheet.title))
        };
        self.advice(headings).map(fault).map_or(Ok(()), Err)
    }

    /// The column of names, and the row of each sample.
    pub(super) fn rows(
        &self,
        samples: &[String],
        notes: &mut Notes,
    ) -> Result<(usize, Vec<usize>)> {
        let (key, title) = (self.key(samples)?, &self.sheet.title);
        let mut taken = vec![None; self.sheet.rows()];
        let row_of = |sample| {
            let fault = match self.keys[key].rows_of(sample) {
                &[row] => match taken[row].replace(sample) {
                    None => return Ok(row),
                    Some(other) => format!("the data has both {} and", quoted(other)),
                },
                [] => format!("{title} has no row for"),
                _ => format!("{title} has several rows for"),
            };
            Err(Error::data(format!("{fault} sample {}", quoted(sample))))
        };
        let rows = samples.iter().map(String::as_str).map(row_of).collect::<Result<_>>()?;
        let absent = (0..taken.len()).filter(|&row| taken[row].is_none());
        let absent: Vec<&str> = absent.map(|row| self.sheet.variables[key].text(row)).collect();
        match absent[..] {
            [] => {}
            [one] => notes.warn(
                Tone::Caveat,
                format!("sample {} is in {title}, but not in the data", quoted(one)),
            ),
            _ => notes.warn(
                Tone::Caveat,
                format!(
                    "{} samples are in {title}, but not in the data: {}",
                    absent.len(),
                    listed(&absent)
                ),
            ),
        }
        Ok((key, rows))
    }
}

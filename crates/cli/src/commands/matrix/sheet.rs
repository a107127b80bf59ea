//! A sample sheet: a row for each sample, found by its name.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use manytests_analysis::labels::simplified;
use manytests_table::{InputOptions, Table, excerpt, listing, parse_number};

use super::columns::is_numeral;
use super::values::{Coded, Values};
use crate::commands::labels::{require_room, trim_columns};
use crate::commands::output::{say, warn};
use crate::error::{Error, Result};

/// Headings that say "this is the group".
const GROUP_HEADINGS: &[&str] =
    &["group", "groups", "condition", "treatment", "class", "label", "phenotype"];

pub(super) struct Sheet {
    /// The flag that named the file.
    pub flag: &'static str,
    /// Empty until it is known whether the first row is a heading.
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
    decimal_comma: bool,
    /// The column of samples' names.
    key: usize,
    /// The rows that have each name, as written and as [`loosened`].
    places: [HashMap<String, Vec<usize>>; 2],
}

pub(super) fn read_rows(table: &Table) -> Result<Vec<Vec<String>>> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    table.for_each_row::<Error>(|_, cells| {
        rows.push(cells.iter().map(|cell| cell.to_string()).collect());
        require_room(10 * rows.len() * cells.len())
    })?;
    if !table.has_header() {
        trim_columns(rows.iter_mut().collect());
    }
    Ok(rows)
}

/// A name without what tools do to it: featureCounts keeps a file's path, and R rewrites "1-a" as "X1.a".
fn loosened(name: &str) -> String {
    let file = [".bam", ".sam", ".cram"].iter().find_map(|end| name.strip_suffix(end));
    let name = file.and_then(|path| path.rsplit(['/', '\\']).next()).unwrap_or(name);
    let name = name
        .strip_prefix('X')
        .filter(|rest| rest.starts_with(|it: char| it.is_ascii_digit()))
        .unwrap_or(name);
    name.replace(|it: char| !it.is_alphanumeric() && it != '_', ".")
}

impl Sheet {
    pub fn open(path: &Path) -> Result<Self> {
        let read = || -> Result<Self> {
            let table = Table::open(path, &InputOptions::default())?;
            let sheet = Self::unheaded(read_rows(&table)?, table.decimal_comma());
            let width = sheet.rows.first().map_or(0, Vec::len);
            Ok(Self { flag: "--samples", headings: table.columns()[..width].to_vec(), ..sheet })
        };
        read().map_err(|error| Error::data(format!("--samples: {error}")))
    }

    pub fn unheaded(rows: Vec<Vec<String>>, decimal_comma: bool) -> Self {
        Self {
            flag: "--groups",
            headings: Vec::new(),
            rows,
            decimal_comma,
            key: 0,
            places: Default::default(),
        }
    }

    pub fn of_columns(columns: &[(String, Vec<String>)], decimal_comma: bool) -> Self {
        let row = |row: usize| columns.iter().map(|column| column.1[row].clone()).collect();
        let rows = (0..columns.first().map_or(0, |column| column.1.len())).map(row).collect();
        let headings = columns.iter().map(|column| column.0.clone()).collect();
        Self { flag: "data", headings, ..Self::unheaded(rows, decimal_comma) }
    }

    /// For each column, how many of `names` it holds.
    fn counts(&self, names: &[String]) -> Vec<usize> {
        let names: HashSet<String> =
            names.iter().filter(|name| !name.is_empty()).map(|name| loosened(name)).collect();
        let count = |column: usize| {
            let cells = self.rows.iter().map(|row| loosened(&row[column]));
            cells.filter(|cell| names.contains(cell)).collect::<HashSet<_>>().len()
        };
        (0..self.rows.first().map_or(0, Vec::len)).map(count).collect()
    }

    /// How many of `names` the sheet has.
    pub fn matches(&self, names: &[String]) -> usize {
        self.counts(names).into_iter().max().unwrap_or(0)
    }

    /// The column that holds the most of `names`. Numbered samples can match several, such as the
    /// row numbers that R writes, and the choice then matters.
    fn best_key(&self, names: &[String]) -> Result<usize> {
        let counts = self.counts(names);
        let most = counts.iter().copied().max().unwrap_or(0);
        let heading =
            |at: usize| self.headings.get(at).map(|it| simplified(it)).unwrap_or_default();
        let counts_rows = |at: usize| {
            (0..2).any(|first| {
                self.rows.iter().zip(first..).all(|(row, number)| row[at].parse() == Ok(number))
            })
        };
        let is_index = |at: usize| {
            ["", "x", "unnamed0", "index", "row"].contains(&heading(at).as_str()) && counts_rows(at)
        };
        let mut best: Vec<usize> = (0..counts.len()).filter(|&at| counts[at] == most).collect();
        for is_likelier in [&(|at| !is_index(at)) as &dyn Fn(usize) -> bool, &|at| {
            heading(at).starts_with("sample")
        }] {
            if best.iter().any(|&at| is_likelier(at)) {
                best.retain(|&at| is_likelier(at));
            }
        }
        let key = best.first().copied().unwrap_or(0);
        let differs =
            |&&at: &&usize| self.rows.iter().any(|row| loosened(&row[at]) != loosened(&row[key]));
        match best.iter().find(differs).filter(|_| most > 1 && !self.headings.is_empty()) {
            Some(&other) => Err(Error::data(format!(
                "in the {} file, columns {} and {} could each name the samples; head the right one \"sample\"",
                self.flag,
                excerpt(&self.headings[key]),
                excerpt(&self.headings[other])
            ))),
            None => Ok(key),
        }
    }

    /// Settles which column names the samples, and whether the first row is a heading.
    pub fn key_on(&mut self, names: &[String]) -> Result<()> {
        self.key = self.best_key(names)?;
        if self.headings.is_empty() {
            let (first, rest) = (&self.rows[0], &self.rows[1..]);
            let recurs = |at: usize| rest.iter().any(|row| row[at] == first[at]);
            self.headings = match (0..first.len()).any(|at| at != self.key && recurs(at)) {
                true => (1..=first.len()).map(|at| format!("column_{at}")).collect(),
                false => self.rows.remove(0),
            };
        }
        self.places = Default::default();
        for (place, row) in self.rows.iter().enumerate().filter(|it| !it.1[self.key].is_empty()) {
            self.places[0].entry(row[self.key].clone()).or_default().push(place);
            self.places[1].entry(loosened(&row[self.key])).or_default().push(place);
        }
        Ok(())
    }

    pub fn row_of(&self, name: &str) -> Option<&Vec<usize>> {
        self.places[0].get(name).or_else(|| self.places[1].get(&loosened(name)))
    }

    pub fn has_column(&self, name: &String) -> bool {
        self.headings.contains(name)
    }

    pub fn unmatched(&self, columns: &[String]) -> Error {
        Error::data(format!(
            "the {} file names none of the data's columns, which are {}",
            self.flag,
            listing(columns)
        ))
    }

    /// The rows of these samples, in their order.
    pub fn of_samples(&self, samples: &[String]) -> Result<Self> {
        let (flag, mut taken) = (self.flag, vec![None; self.rows.len()]);
        let mut rows = Vec::new();
        for sample in samples {
            let fault = match self.row_of(sample).map(Vec::as_slice) {
                Some(&[row]) => match taken[row].replace(sample) {
                    None => {
                        rows.push(self.rows[row].clone());
                        continue;
                    }
                    Some(other) => format!("the data has both {} and", excerpt(other)),
                },
                Some(_) => format!("the {flag} file has several rows for"),
                None => format!("the {flag} file has no row for"),
            };
            return Err(Error::data(format!("{fault} sample {}", excerpt(sample))));
        }
        let absent =
            self.rows.iter().zip(&taken).filter(|it| it.1.is_none()).map(|it| &it.0[self.key]);
        match absent.collect::<Vec<_>>()[..] {
            [] => {}
            [one] => {
                warn(format!("sample {} is in the {flag} file, but not in the data", excerpt(one)))
            }
            ref all => warn(format!(
                "{} samples are in the {flag} file, but not in the data: {}",
                all.len(),
                listing(all.iter().copied())
            )),
        }
        Ok(Self {
            flag,
            headings: self.headings.clone(),
            key: self.key,
            ..Self::unheaded(rows, self.decimal_comma)
        })
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        find_heading(&self.headings, name).ok_or_else(|| {
            Error::data(format!(
                "the {} file has no single column {}; it has {}",
                self.flag,
                excerpt(name),
                listing(&self.headings)
            ))
        })
    }

    /// The column that is `named`, or else the only one that could hold the groups.
    pub fn group_column(&self, named: Option<&str>) -> Result<usize> {
        if let Some(name) = named {
            return self.column(name);
        }
        let mut others: Vec<usize> =
            (0..self.headings.len()).filter(|&at| at != self.key).collect();
        if others.len() > 1 {
            others.retain(|&at| GROUP_HEADINGS.contains(&simplified(&self.headings[at]).as_str()));
            if let [only] = others[..] {
                say(format!("The groups are in the column {}.", excerpt(&self.headings[only])));
            }
        }
        match others[..] {
            [only] => Ok(only),
            _ => Err(Error::data(format!(
                "the {} file has the columns {}; choose one with --group or --trait",
                self.flag,
                listing(&self.headings)
            ))),
        }
    }

    fn cells(&self, column: usize) -> Vec<String> {
        self.rows.iter().map(|row| row[column].clone()).collect()
    }

    pub fn labels(&self, column: usize) -> Coded {
        Coded::new(&self.cells(column))
    }

    pub fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        let number = |row: &Vec<String>| {
            let number = parse_number(&row[column], self.decimal_comma).map_err(|error| {
                Error::data(format!(
                    "sample {}, column {}: {error}",
                    excerpt(&row[self.key]),
                    excerpt(&self.headings[column])
                ))
            })?;
            Ok(number.unwrap_or(f64::NAN))
        };
        self.rows.iter().map(number).collect()
    }

    /// Mostly numbers make a column of numbers, so that a slip does not turn ages into labels.
    pub fn numbers_or_labels(&self, column: usize) -> Result<Values> {
        let numerals = self.rows.iter().filter(|row| is_numeral(&row[column])).count();
        match 2 * numerals > self.rows.len() {
            true => self.numbers(column).map(Values::Numbers),
            false => Ok(Values::Labels(self.labels(column))),
        }
    }
}

/// The one heading that is `name`, or else that is so but for case and punctuation.
pub(in crate::commands) fn find_heading(headings: &[String], name: &str) -> Option<usize> {
    let only = |is_it: &dyn Fn(&String) -> bool| {
        let mut found = (0..headings.len()).filter(|&at| is_it(&headings[at]));
        found.next().filter(|_| found.next().is_none())
    };
    only(&|heading| heading == name)
        .or_else(|| only(&|heading| simplified(heading) == simplified(name)))
}

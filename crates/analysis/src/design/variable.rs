//! One named column, which serves as numbers or as labels.

use std::sync::OnceLock;

use crate::Labels;

/// How the user's container held the column, which decides whether a covariate is a trend or a factor.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Held {
    Numbers,
    Labels,
    Text,
}

#[derive(Debug, Clone)]
struct Coded {
    codes: Vec<u32>,
    levels: Vec<String>,
}

/// A value for each sample. Its constructor says in which order the levels stand, and the first
/// group is the reference unless an option says otherwise. The empty label is a missing one.
#[derive(Debug, Clone)]
pub struct Variable {
    name: String,
    held: Held,
    labels: OnceLock<Coded>,
    numbers: Option<Vec<f64>>,
    /// For text, by level: why it is no number.
    faults: Vec<Option<String>>,
}

/// Meant as a number, though perhaps ambiguous, a bound or infinite.
pub fn is_numeral(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['<', '>', '-', '+']);
    bare.eq_ignore_ascii_case("inf") || bare.replace([',', ' '], "").parse::<f64>().is_ok()
}

impl Variable {
    fn new(name: &str, held: Held) -> Self {
        Self {
            name: name.to_owned(),
            held,
            labels: OnceLock::new(),
            numbers: None,
            faults: Vec::new(),
        }
    }

    /// Numbers, with NaN for a missing one. As labels they are in rising order.
    pub fn from_numbers(name: &str, values: &[f64]) -> Self {
        Self::new(name, Held::Numbers).with_numbers(values)
    }

    /// Labels, in the order of their names.
    pub fn from_labels(name: &str, labels: Labels<'_>) -> Self {
        Self::new(name, Held::Labels).with_labels(labels)
    }

    /// Cells of a file. As labels they are in the order of their bytes, so "10" comes before "2".
    /// `read` gives a cell's number, NaN if it is missing, or else the reason why it has none.
    pub fn from_text(
        name: &str,
        cells: &[String],
        read: impl Fn(&str) -> Result<f64, String>,
    ) -> Self {
        let codes: Vec<u32> = (0..cells.len() as u32).collect();
        Self::from_coded_text(name, Labels { codes: &codes, names: cells }, read)
    }

    /// The same, for cells that come as codes.
    pub fn from_coded_text(
        name: &str,
        cells: Labels<'_>,
        read: impl Fn(&str) -> Result<f64, String>,
    ) -> Self {
        let mut levels: Vec<&String> = cells.names.iter().collect();
        levels.sort_unstable();
        levels.dedup();
        let places: Vec<u32> =
            cells.names.iter().map(|cell| levels.partition_point(|it| *it < cell) as u32).collect();
        let codes: Vec<u32> = cells.codes.iter().map(|&code| places[code as usize]).collect();
        let readings: Vec<_> = levels.iter().map(|level| read(level)).collect();
        let number = |&code: &u32| readings[code as usize].as_ref().copied().unwrap_or(f64::NAN);
        Self {
            numbers: Some(codes.iter().map(number).collect()),
            faults: readings.into_iter().map(Result::err).collect(),
            labels: Coded { codes, levels: levels.into_iter().cloned().collect() }.into(),
            ..Self::new(name, Held::Text)
        }
    }

    /// Gives the numbers that labels stand for, so that they can be a trait.
    #[must_use]
    pub fn with_numbers(self, values: &[f64]) -> Self {
        Self { numbers: Some(values.to_vec()), ..self }
    }

    /// Gives the way that the user's language writes and orders the values.
    #[must_use]
    pub fn with_labels(self, labels: Labels<'_>) -> Self {
        let coded = Coded { codes: labels.codes.to_vec(), levels: labels.names.to_vec() };
        Self { labels: coded.into(), faults: Vec::new(), ..self }
    }

    /// Its heading.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of rows, unless its numbers and labels disagree on that.
    pub(crate) fn rows(&self) -> Option<usize> {
        match (self.numbers.as_ref().map(Vec::len), self.labels.get().map(|it| it.codes.len())) {
            (Some(numbers), Some(labels)) if numbers != labels => None,
            (numbers, labels) => numbers.or(labels),
        }
    }

    pub(crate) fn labels(&self) -> Labels<'_> {
        let coded = self.labels.get_or_init(|| {
            let values = self.numbers.as_deref().unwrap_or_default();
            let plain = |value: &f64| if value.is_nan() { f64::NAN } else { value + 0.0 };
            let mut levels: Vec<f64> = values.iter().map(plain).collect();
            levels.sort_unstable_by(f64::total_cmp);
            levels.dedup_by_key(|it| it.to_bits());
            let code =
                |value| levels.partition_point(|it| it.total_cmp(&plain(value)).is_lt()) as u32;
            let text = |it: &f64| if it.is_nan() { String::new() } else { it.to_string() };
            Coded {
                codes: values.iter().map(code).collect(),
                levels: levels.iter().map(text).collect(),
            }
        });
        Labels { codes: &coded.codes, names: &coded.levels }
    }

    pub(crate) fn text(&self, row: usize) -> &str {
        let labels = self.labels();
        &labels.names[labels.codes[row] as usize]
    }

    /// The number in a row, or why there is none.
    pub(crate) fn number(&self, row: usize) -> Result<f64, String> {
        let fault = || self.faults.get(self.labels.get()?.codes[row] as usize)?.clone();
        match &self.numbers {
            Some(numbers) => fault().map_or(Ok(numbers[row]), Err),
            None if self.text(row).is_empty() => Ok(f64::NAN),
            None => {
                Err(format!("{} is a label, not a number", crate::wording::quoted(self.text(row))))
            }
        }
    }

    /// More numerals than words make text a column of numbers, so that a slip does not turn ages into labels.
    pub(crate) fn is_numeric(&self) -> bool {
        if self.held != Held::Text {
            return self.held == Held::Numbers;
        }
        let Labels { codes, names } = self.labels();
        let are_numerals: Vec<bool> = names.iter().map(|level| is_numeral(level)).collect();
        let count = |is_it: &dyn Fn(usize) -> bool| {
            codes.iter().filter(|&&code| is_it(code as usize)).count()
        };
        let is_word =
            |code: usize| !are_numerals[code] && self.faults.get(code).is_none_or(Option::is_some);
        count(&|code| are_numerals[code]) > count(&is_word)
    }

    /// The codes that some row has, in order.
    pub(crate) fn levels(&self) -> Vec<u32> {
        let mut codes = self.labels().codes.to_vec();
        codes.sort_unstable();
        codes.dedup();
        codes
    }

    pub(crate) fn level_name(&self, code: u32) -> &str {
        &self.labels().names[code as usize]
    }

    /// The level of this name, or else of this value, as 2 is that of "2.0".
    pub(crate) fn level_named(&self, name: &str) -> Option<u32> {
        let (levels, value) = (self.levels(), |text: &str| text.parse::<f64>().ok());
        let mut equal = levels
            .iter()
            .filter(|&&it| value(name).is_some() && value(self.level_name(it)) == value(name));
        let named = levels.iter().find(|&&it| self.level_name(it) == name);
        named.or_else(|| equal.next().filter(|_| equal.next().is_none())).copied()
    }

    /// By row, whether its label is missing.
    pub(crate) fn gaps(&self) -> Vec<bool> {
        // Beside one other label, NA is more likely North America than a gap.
        let gaps = ["NA", "", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"];
        let gaps = &gaps[usize::from(self.levels().len() <= 2)..];
        self.labels().codes.iter().map(|&code| gaps.contains(&self.level_name(code))).collect()
    }

    /// These rows, in this order.
    pub(crate) fn take(&self, rows: &[usize]) -> Self {
        let coded = |it: &Coded| Coded {
            codes: rows.iter().map(|&row| it.codes[row]).collect(),
            levels: it.levels.clone(),
        };
        Self {
            labels: self.labels.get().map(coded).map(OnceLock::from).unwrap_or_default(),
            numbers: self.numbers.as_ref().map(|all| rows.iter().map(|&row| all[row]).collect()),
            faults: self.faults.clone(),
            ..Self::new(&self.name, self.held)
        }
    }
}

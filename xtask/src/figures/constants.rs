//! Procedures by name, and comparisons of their critical values.

use anyhow::Result;
use manytests_benches::procedure;
use manytests_procedures::Procedure;

use super::plot::{Curve, Plot};
use super::verdict::Finding;

/// Two routes to one constant may differ by this share.
pub const ROUNDING: f64 = 1e-9;

/// A labelled sequence of critical values.
pub struct Constants {
    pub label: String,
    pub values: Vec<f64>,
}

impl Constants {
    pub fn of(name: &str, parameters: &str, tests: u64, alpha: f64) -> Result<Self> {
        let values = procedure(&format!("{name} {parameters}"))?.critical_values(tests, alpha)?;
        Ok(Self { label: name.to_owned(), values })
    }

    pub fn labelled(self, label: &str) -> Self {
        Self { label: label.to_owned(), ..self }
    }

    pub fn over(&self, other: &Self) -> Ratios {
        Ratios {
            label: format!("{} / {}", self.label, other.label),
            values: self.values.iter().zip(&other.values).map(|(a, b)| a / b).collect(),
        }
    }
}

pub fn plot(title: &str, sequences: &[&Constants]) -> Plot {
    Plot {
        title: title.to_owned(),
        across: "rank",
        up: "critical value",
        is_log: true,
        level: None,
        curves: sequences.iter().map(|each| Curve::by_rank(&each.label, &each.values)).collect(),
    }
}

/// One sequence divided by another, rank by rank.
pub struct Ratios {
    label: String,
    pub values: Vec<f64>,
}

impl Ratios {
    pub fn plot(&self, title: &str) -> Plot {
        Plot {
            title: title.to_owned(),
            across: "rank",
            up: "ratio",
            is_log: false,
            level: Some((1.0, "1")),
            curves: vec![Curve::by_rank(&self.label, &self.values)],
        }
    }

    pub fn first(&self, count: usize) -> Self {
        Self { label: self.label.clone(), values: self.values[..count].to_vec() }
    }

    pub fn range(&self) -> (f64, f64) {
        let values = || self.values.iter().copied();
        (values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max))
    }

    pub fn ranks(&self, wanted: impl Fn(f64) -> bool) -> Vec<usize> {
        (1..=self.values.len()).filter(|rank| wanted(self.values[rank - 1])).collect()
    }

    pub fn ranks_below_one(&self) -> Vec<usize> {
        self.ranks(|ratio| !(ratio >= 1.0 - ROUNDING))
    }

    pub fn ranks_above_one(&self) -> Vec<usize> {
        self.ranks(|ratio| ratio > 1.0 + ROUNDING)
    }

    pub fn summary(&self) -> String {
        let (least, most) = self.range();
        let (above, below) = (spans(&self.ranks_above_one()), spans(&self.ranks_below_one()));
        format!("ratio from {least:.4} to {most:.4}; ranks above 1: {above}; below 1: {below}")
    }

    pub fn always_above_one(&self) -> Finding {
        Finding::exact(self.ranks_above_one().len() == self.values.len(), self.summary())
    }

    pub fn never_below_one(&self) -> Finding {
        Finding::exact(self.ranks_below_one().is_empty(), self.summary())
    }

    /// Whether more than `share` of the ratios reach `bound`.
    pub fn mostly_reach(&self, bound: f64, share: f64) -> Finding {
        let (count, total) = (self.ranks(|ratio| ratio >= bound).len(), self.values.len());
        let found = count as f64 / total as f64;
        Finding::exact(
            found > share,
            format!("{count} of {total} ratios ({:.1}%) reach {bound}", 100.0 * found),
        )
    }
}

/// Increasing ranks as runs, such as `1–3, 7`.
pub fn spans(ranks: &[usize]) -> String {
    let runs = ranks.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    if ranks.is_empty() { "none".to_owned() } else { super::exhibit::listed(runs) }
}

#[cfg(test)]
mod tests {
    use super::super::verdict::Verdict;
    use super::*;

    fn ratios(values: &[f64]) -> Ratios {
        Ratios { label: String::new(), values: values.to_vec() }
    }

    #[test]
    fn a_tie_is_neither_above_nor_below() {
        let tied = ratios(&[2.0, 1.0 - 1e-13]);
        assert_eq!(tied.never_below_one().verdict, Verdict::Holds);
        assert_eq!(tied.always_above_one().verdict, Verdict::Fails);
        assert_eq!(ratios(&[2.0, f64::NAN]).never_below_one().verdict, Verdict::Fails);
    }

    #[test]
    fn a_share_must_be_exceeded() {
        let half = ratios(&[1.0, 3.0]);
        assert_eq!(half.mostly_reach(3.0, 0.4).verdict, Verdict::Holds);
        assert_eq!(half.mostly_reach(3.0, 0.5).verdict, Verdict::Fails);
    }

    #[test]
    fn ranks_are_written_as_runs() {
        assert_eq!(spans(&[1, 2, 3, 7, 9, 10]), "1–3, 7, 9–10");
        assert_eq!(spans(&[]), "none");
    }
}

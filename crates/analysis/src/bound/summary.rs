use manytests_procedures::Guarantee;
use manytests_procedures::bound::SetBound;
use serde::Serialize;

use crate::finding::{NOTHING_FOUND, condition, confidence};
use crate::notes::Topic;
use crate::wording::quoted;
use crate::{Modelling, Notes, Tone};

/// The bounds of some sets.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The number of tests.
    pub tests: u64,
    /// The level.
    pub alpha: f64,
    /// What is guaranteed, for all sets at once.
    pub guarantee: Guarantee,
    /// The column that the p-values came from.
    pub column: Option<String>,
    /// The number of relabellings, if the bound is by permutation.
    pub permutations: Option<usize>,
    /// Whether those are all that there are.
    pub exhaustive: Option<bool>,
    /// The share of false discoveries that the longest list tolerates.
    pub gamma: Option<f64>,
    /// The length of that list, if `gamma` was given.
    pub longest_list: Option<usize>,
    /// A row for each set.
    pub sets: Vec<Row>,
    /// For measurements, how they were prepared and tested.
    #[serde(flatten)]
    pub modelling: Option<Modelling>,
}

/// The bound of one set.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Its name.
    pub name: String,
    /// The number of tests in it.
    pub size: usize,
    /// The most true nulls that it holds.
    pub false_at_most: usize,
    /// The fewest true discoveries that it holds.
    pub true_at_least: usize,
    /// The bound on its false discovery proportion.
    pub fdp_at_most: f64,
    /// For a set given by names, how many of them no row has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_found: Option<usize>,
}

impl Row {
    pub(super) fn new(name: &str, bound: SetBound, not_found: Option<usize>) -> Self {
        let (size, false_at_most) = (bound.size(), bound.false_at_most());
        let (true_at_least, fdp_at_most) = (bound.true_at_least(), bound.fdp_at_most());
        Self { name: name.to_owned(), size, false_at_most, true_at_least, fdp_at_most, not_found }
    }
}

impl Summary {
    pub(super) fn tell(&self, notes: &mut Notes) {
        let confidence = confidence(self.guarantee);
        let most =
            self.sets.iter().max_by_key(|row| (row.true_at_least, std::cmp::Reverse(row.size)));
        match (most, self.sets.len()) {
            (Some(Row { true_at_least, size, .. }), 1) => notes.say(format!(
                "{confidence}, at least {true_at_least} of these {size} are true discoveries."
            )),
            (Some(Row { true_at_least: 0, .. }), sets) => notes.say(format!(
                "{confidence}, no true discovery can be promised in any of these {sets} sets."
            )),
            (Some(Row { true_at_least, size, name, .. }), _) => notes.say(format!(
                "{confidence}, at least {true_at_least} of the {size} in {} are true discoveries.",
                quoted(name)
            )),
            (None, _) => {}
        }
        match self.gamma.zip(self.longest_list) {
            Some((gamma, 0)) => notes.say(format!(
                "No list of the smallest p-values has its false discovery proportion bounded by {gamma}."
            )),
            Some((gamma, length)) => notes.say(format!(
                "The longest list with a false discovery proportion of at most {gamma} is the {length} smallest p-values."
            )),
            None => {}
        }
        let is_empty = most.is_none_or(|row| row.true_at_least == 0);
        match is_empty && self.longest_list.unwrap_or(0) == 0 {
            true => notes.say_of(Topic::Promise, NOTHING_FOUND),
            false => notes.say_of(
                Topic::Promise,
                format!("That is so {}.", condition(self.guarantee, false)),
            ),
        }
        let lacking: Vec<usize> = self.sets.iter().filter_map(|row| row.not_found).collect();
        match lacking.iter().sum() {
            _ if lacking.is_empty() => {}
            0 => notes.say("Every name in the sets was found."),
            names => {
                let sets = lacking.iter().filter(|&&count| count > 0).count();
                let (names, all) = (
                    if names == 1 { "1 name was".into() } else { format!("{names} names were") },
                    lacking.len(),
                );
                notes.warn(Tone::Caveat, format!("{names} not found, in {sets} of the {all} sets"));
            }
        }
    }
}

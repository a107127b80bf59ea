//! Draws in rounds, until each tail is known well enough.
//!
//! A large tail is the share of plain draws that pass. A small one is the chance of one statistic,
//! times the mean of 1/S over draws in which one is put past the cut-off, where S counts those that
//! pass. The rounds are fixed, so a tail does not depend on the others that are asked for with it.

use super::Estimate;
use super::draws::{BATCH, Shares, Source};
use crate::{Error, Result};

/// The standard error to reach, as a share of the value. It is a little under what is promised.
pub(super) const PRECISION: f64 = 0.0025;
/// Near the level, it is divided by this.
const REFINEMENT: f64 = 4.0;
/// This many standard errors from the level, no more draws would change the side.
pub(super) const PLAIN: f64 = 6.0;
const MOST_DRAWS: f64 = 2e8;

#[derive(Debug, Clone, Copy)]
pub(super) struct Goal {
    pub seed: u64,
    pub precision: f64,
    pub level: Option<f64>,
    pub wants_side_only: bool,
    pub is_stopped: fn() -> bool,
}

/// The chance that any of the last `count` statistics is past `cutoff`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Question {
    pub skipped: usize,
    pub count: usize,
    pub cutoff: f64,
    /// The chance that one is.
    pub single: f64,
}

impl Question {
    fn bonferroni(&self) -> f64 {
        (self.count as f64 * self.single).min(1.0)
    }

    pub fn within_bounds(&self, tail: f64) -> f64 {
        tail.clamp(self.single, self.bonferroni())
    }

    /// Bonferroni's bound, if it is exact, or all that the goal needs.
    pub fn settled(&self, goal: Goal) -> Option<f64> {
        let is_one_side =
            |level: f64| self.bonferroni() <= level || self.single > level * (1.0 + 1e-9);
        let is_enough = goal.wants_side_only && goal.level.is_some_and(is_one_side);
        (is_enough || self.bonferroni() == self.single).then(|| self.bonferroni())
    }
}

struct Tally {
    place: usize,
    question: Question,
    draws: f64,
    hits: f64,
    /// While the conditioned draws are the better way.
    shares: Option<Shares>,
    /// Their number, sum and sum of squares.
    moments: [f64; 3],
}

impl Tally {
    /// Each error allows for an outcome too rare to have been seen.
    fn estimate(&self) -> Estimate {
        let (value, standard_error) = if self.shares.is_some() {
            let [count, sum, squares] = self.moments;
            let mean = sum / count;
            let variance = (squares / count - mean * mean).max(0.0) + mean * mean / count;
            (self.question.single * mean, self.question.single * (variance / count).sqrt())
        } else {
            let (hits, misses) = (self.hits, self.draws - self.hits);
            (hits / self.draws, ((hits + 1.0) * (misses + 1.0) / self.draws).sqrt() / self.draws)
        };
        Estimate { value: self.question.within_bounds(value), standard_error }
    }

    fn is_done(&self, goal: Goal) -> bool {
        let found @ Estimate { value, standard_error: error } = self.estimate();
        let precision = if goal.level.is_some_and(|level| found.is_near(level)) {
            goal.precision / REFINEMENT
        } else {
            goal.precision
        };
        let is_plain = goal.wants_side_only
            && goal.level.is_some_and(|level| (value - level).abs() > PLAIN * error);
        error <= precision * value || is_plain || self.draws >= MOST_DRAWS
    }

    /// The first round is plain. After the second, the way with the smaller error is kept.
    fn choose_way(&mut self, round: usize, source: &Source) {
        let Estimate { value, standard_error } = self.estimate();
        if round == 0 && value < 0.5 && self.question.single < 0.25 {
            self.shares = Some(source.shares(&self.question));
        } else if round == 1
            && (1.0 - value) / value < (standard_error / value).powi(2) * self.moments[0]
        {
            self.shares = None;
        }
    }
}

/// Results are in the order of the batches, whatever the number of threads.
fn each_batch<T: Send>(
    batches: std::ops::Range<u64>,
    is_large: bool,
    work: impl Fn(u64) -> T + Sync + Send,
) -> Vec<T> {
    match is_large {
        #[cfg(feature = "rayon")]
        true => {
            use rayon::prelude::*;
            batches.into_par_iter().map(work).collect()
        }
        _ => batches.map(work).collect(),
    }
}

/// The `questions` must come in rising order of the statistics that they skip.
pub(super) fn sample(
    source: impl FnOnce() -> Source,
    questions: &[Question],
    goal: Goal,
) -> Result<Vec<Estimate>> {
    let mut found: Vec<Estimate> =
        questions.iter().map(|it| Estimate::exact(it.bonferroni())).collect();
    let start = |(place, &question)| Tally {
        place,
        question,
        draws: 0.0,
        hits: 0.0,
        shares: None,
        moments: [0.0; 3],
    };
    let mut open: Vec<Tally> =
        questions.iter().enumerate().filter(|it| it.1.settled(goal).is_none()).map(start).collect();
    if open.is_empty() {
        return Ok(found);
    }
    let (source, mut next) = (source(), 0);
    for (round, length) in [4, 16, 16, 32].into_iter().chain(std::iter::repeat(64)).enumerate() {
        if open.is_empty() {
            break;
        } else if (goal.is_stopped)() {
            return Err(Error::Stopped);
        }
        let batches = each_batch(next..next + length, source.size >= 8, |index| {
            let batch = source.batch(index);
            let conditioned = |it: &Tally| {
                it.shares.as_ref().map(|shares| batch.conditioned(&it.question, shares))
            };
            (
                batch.hits(open.iter().map(|it| &it.question)),
                open.iter().map(conditioned).collect::<Vec<_>>(),
            )
        });
        next += length;
        for (hits, sums) in batches {
            for ((tally, hits), sums) in open.iter_mut().zip(hits).zip(sums) {
                (tally.draws, tally.hits) =
                    (tally.draws + BATCH as f64, tally.hits + f64::from(hits));
                let more = sums.map_or([0.0; 3], |[sum, squares]| [BATCH as f64, sum, squares]);
                tally.moments = std::array::from_fn(|at| tally.moments[at] + more[at]);
            }
        }
        open.retain_mut(|tally| {
            found[tally.place] = tally.estimate();
            let is_done = round > 0 && tally.is_done(goal);
            tally.choose_way(round, &source);
            !is_done
        });
    }
    Ok(found)
}

//! The one walk through the ranks, for any form and any null laws.

use super::bound::poisson_binomial;
use super::magnitude;
use crate::Result;
use crate::declare::form::{ChanceBound, Form};
use crate::interface::interrupt;
use crate::numerics::formulas::harmonic;

/// A test in the order of the scores.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ranked {
    /// A [`magnitude`].
    pub score: f64,
    pub index: usize,
}

pub(super) fn sort(ranked: &mut [Ranked]) {
    ranked.sort_unstable_by(|a, b| a.score.total_cmp(&b.score));
}

/// The tests' null laws. Each call has a higher rank than the one before.
pub(super) trait Laws {
    /// The total load of the rule's set at `rank`, whose score is `t`.
    fn load(&mut self, rank: u64, t: f64) -> Result<f64>;

    /// A bound on that load over t, for a score below the range of doubles.
    fn slope(&mut self, rank: u64) -> f64;

    /// The chances behind the last load.
    fn chances(&self, t: f64) -> Vec<f64>;
}

/// The adjusted values of the first tests, as magnitudes. Those of the others are 1.
pub(super) fn adjusted(
    form: Form,
    tests: u64,
    ranked: &[Ranked],
    laws: &mut impl Laws,
) -> Result<Vec<f64>> {
    let up = form.rule.steps_up();
    let factor = if up { harmonic(tests) } else { 1.0 };
    let mut levels = Levels { form, tests, factor, most: f64::NEG_INFINITY, depth: f64::INFINITY };
    let mut adjusted = Vec::with_capacity(ranked.len());
    for (step, tied) in ranked.chunk_by(|a, b| a.score == b.score).enumerate() {
        if step.is_multiple_of(256) {
            interrupt::check()?;
        }
        let rank = adjusted.len() + if up { tied.len() } else { 1 };
        let mut level = levels.at(rank as u64, tied[0].score, laws)?;
        if !up {
            if level >= 1.0 {
                break;
            }
            level = levels.raise_to(level);
        }
        adjusted.extend(std::iter::repeat_n(level, tied.len()));
    }
    if up {
        adjusted.iter_mut().rev().fold(1.0, |least, level| {
            *level = level.min(least);
            *level
        });
    }
    Ok(adjusted)
}

struct Levels {
    form: Form,
    tests: u64,
    factor: f64,
    /// The largest level so far in a step-down. A level below it need not be exact.
    most: f64,
    /// At least −ln `most`.
    depth: f64,
}

impl Levels {
    fn raise_to(&mut self, level: f64) -> f64 {
        if level > self.most {
            self.most = level;
            if level > 0.0 {
                self.depth = f64::from(1023 - (level.to_bits() >> 52) as i32) * 0.7;
            }
        }
        self.most
    }

    fn at(&self, rank: u64, t: f64, laws: &mut impl Laws) -> Result<f64> {
        let (bound, (k, size)) = (self.form.bound, self.form.rule.at(rank, self.tests));
        if t == f64::NEG_INFINITY {
            return Ok(t);
        }
        if t < 0.0 {
            let slope = laws.slope(rank) * self.factor / k as f64;
            let exact = bound.is_proportional(k).then(|| magnitude::from_log(t + slope.log10()));
            return Ok(exact.unwrap_or(f64::MIN_POSITIVE));
        }
        let load = laws.load(rank, t)?;
        if load == f64::INFINITY {
            return Ok(load);
        }
        // Chernoff's bound spares most of the tails of a long list of discoveries.
        let shortfall = (k as f64 - load).max(0.0);
        if !bound.is_proportional(k) && shortfall * shortfall > 2.0 * k as f64 * self.depth {
            return Ok(self.most);
        }
        // A level that underflows to 0 would claim more than is known.
        let level = (bound.level(load, k, size)? * self.factor).max(f64::MIN_POSITIVE);
        if bound != ChanceBound::PoissonBinomial || k == 1 || level <= self.most {
            return Ok(level);
        }
        let negligible = self.most.max(0.0) * 1e-22;
        let tail = poisson_binomial(&laws.chances(t), k as usize, negligible)?;
        Ok(tail.map_or(f64::NEG_INFINITY, |tail| tail.max(f64::MIN_POSITIVE)))
    }
}

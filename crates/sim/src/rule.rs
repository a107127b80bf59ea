//! Each method in the quickest form that gives the same decisions.

use std::sync::OnceLock;

use manytests_procedures::internal::{Shape, count_sorted, given_count, shape};
use manytests_procedures::{AnyProcedure, Procedure, Stepwise};

use crate::Result;
use crate::draw::Sampler;

/// A procedure of your own.
pub trait Method: std::fmt::Debug + Send + Sync + 'static {
    /// Marks the hypotheses to reject. `rejected` arrives all `false`.
    fn reject(&self, p_values: &[f64], alpha: f64, rejected: &mut [bool]);
}

/// Above this, tables for every count would take more memory than they are worth.
const MOST_TABLED: usize = 2000;

/// One replication, with views of it that are computed only if a method asks.
pub(crate) struct Draw {
    pub scores: Vec<f64>,
    pub spare: Vec<f64>,
    sorted: Vec<f64>,
    sorted_p: Vec<f64>,
    p_values: Vec<f64>,
    rejected: Vec<bool>,
}

impl Draw {
    pub fn new(tests: usize) -> Self {
        let [spare, sorted, sorted_p, p_values] = Default::default();
        Self { scores: vec![0.0; tests], spare, sorted, sorted_p, p_values, rejected: Vec::new() }
    }

    pub fn next(&mut self, sampler: &Sampler, seed: u64, replication: u64) {
        sampler.draw(seed, replication, &mut self.scores, &mut self.spare);
        [&mut self.sorted, &mut self.sorted_p, &mut self.p_values].into_iter().for_each(Vec::clear);
    }

    fn reaching(&self, cutoff: f64) -> usize {
        self.scores.iter().filter(|&&score| score >= cutoff).count()
    }

    /// From the most significant.
    fn sorted(&mut self) -> &[f64] {
        if self.sorted.is_empty() {
            self.sorted.extend_from_slice(&self.scores);
            self.sorted.sort_unstable_by(|a, b| b.total_cmp(a));
        }
        &self.sorted
    }

    fn sorted_p(&mut self, sampler: &Sampler) -> Result<&[f64]> {
        if self.sorted_p.is_empty() {
            self.sorted();
            let mut most = 0.0_f64;
            for &score in &self.sorted {
                most = most.max(sampler.p_value(score)?);
                self.sorted_p.push(most);
            }
        }
        Ok(&self.sorted_p)
    }

    fn fill_p_values(&mut self, sampler: &Sampler) -> Result<()> {
        for &score in &self.scores[self.p_values.len()..] {
            self.p_values.push(sampler.p_value(score)?);
        }
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct Cutoffs {
    by_rank: Vec<f64>,
    first_rank: usize,
    is_monotone: bool,
}

impl Cutoffs {
    fn new(rule: &Stepwise, sampler: &Sampler) -> Result<Self> {
        let mut by_rank: Vec<f64> = Vec::with_capacity(rule.constants().len());
        let mut last = (f64::NAN, 0.0);
        for &constant in rule.constants() {
            if constant != last.0 {
                manytests_procedures::internal::check_interrupt()?;
                last = (constant, sampler.cutoff(constant)?);
            }
            by_rank.push(last.1);
        }
        let first_rank = rule.direction().first_rank(by_rank.len() as u64) as usize;
        Ok(Self { is_monotone: by_rank.is_sorted_by(|a, b| a >= b), by_rank, first_rank })
    }

    /// The number rejected, and a cut-off that exactly they reach.
    ///
    /// Counting the scores that reach one rank's cut-off settles every rank up or down to that count,
    /// so a few passes usually do the work of a sort.
    #[inline]
    fn apply(&self, draw: &mut Draw) -> (usize, f64) {
        let mut cutoff = self.by_rank[self.first_rank - 1];
        let mut count = draw.reaching(cutoff);
        let is_down = count >= self.first_rank;
        for _ in 0..if self.is_monotone { 32 } else { 0 } {
            let Some(&next) = self.by_rank.get(if is_down { count } else { count.wrapping_sub(1) })
            else {
                return (count, cutoff);
            };
            let reached = if next == cutoff { count } else { draw.reaching(next) };
            if reached == count {
                return (count, cutoff);
            }
            (count, cutoff) = (reached, next);
        }
        let sorted = draw.sorted();
        let passes = |index: &usize| sorted[*index] >= self.by_rank[*index];
        let count = match is_down {
            true => {
                (self.first_rank..sorted.len()).find(|index| !passes(index)).unwrap_or(sorted.len())
            }
            false => (0..self.first_rank).rfind(passes).map_or(0, |index| index + 1),
        };
        (count, sorted[count.max(1) - 1])
    }
}

#[derive(Debug)]
pub(crate) enum Rule {
    Fixed(Cutoffs),
    /// Cut-offs for each count of scores that reach λ's, made when first needed.
    ByCount(AnyProcedure, f64, Vec<OnceLock<Cutoffs>>),
    Sorted(AnyProcedure),
    /// A procedure with a correlation matrix, which needs to know which p-value is which.
    InOrder(AnyProcedure),
    Own(Box<dyn Method>),
}

impl Rule {
    pub fn new(
        procedure: AnyProcedure,
        tests: usize,
        alpha: f64,
        sampler: &Sampler,
    ) -> Result<Self> {
        Ok(match shape(&procedure, tests as u64, alpha)? {
            Shape::Fixed(rule) => Self::Fixed(Cutoffs::new(&rule, sampler)?),
            Shape::ByCount(lambda) if tests <= MOST_TABLED => Self::ByCount(
                procedure,
                sampler.cutoff(lambda)?,
                (0..=tests).map(|_| OnceLock::new()).collect(),
            ),
            Shape::ByHypothesis => Self::InOrder(procedure),
            Shape::ByCount(_) | Shape::ByValues => {
                // A fault in the parameters shows here, before any replication.
                count_sorted(&procedure, &vec![1.0; tests], alpha)?;
                Self::Sorted(procedure)
            }
        })
    }

    /// The numbers of rejections and of true ones among them.
    #[inline]
    pub fn apply(&self, draw: &mut Draw, sampler: &Sampler, alpha: f64) -> Result<(usize, usize)> {
        let marked = |rejected: &[bool]| {
            (
                rejected.iter().filter(|&&flag| flag).count(),
                sampler.false_nulls.iter().filter(|&&index| rejected[index]).count(),
            )
        };
        let (count, cutoff) = match self {
            Self::Fixed(cutoffs) => cutoffs.apply(draw),
            Self::ByCount(procedure, lambda, tables) => {
                let (count, tests) = (draw.reaching(*lambda), draw.scores.len() as u64);
                if let Some(cutoffs) = tables[count].get() {
                    cutoffs.apply(draw)
                } else {
                    let made = Cutoffs::new(
                        &given_count(procedure, tests, alpha, count as u64)?,
                        sampler,
                    )?;
                    tables[count].get_or_init(|| made).apply(draw)
                }
            }
            Self::Sorted(procedure) => {
                let count = count_sorted(procedure, draw.sorted_p(sampler)?, alpha)?;
                (count, draw.sorted[count.max(1) - 1])
            }
            Self::InOrder(procedure) => {
                draw.fill_p_values(sampler)?;
                return Ok(marked(procedure.decide(&draw.p_values, alpha)?.rejected()));
            }
            Self::Own(method) => {
                draw.fill_p_values(sampler)?;
                draw.rejected.clear();
                draw.rejected.resize(draw.scores.len(), false);
                method.reject(&draw.p_values, alpha, &mut draw.rejected);
                return Ok(marked(&draw.rejected));
            }
        };
        let reaches = |index: &&usize| draw.scores[**index] >= cutoff;
        Ok((count, if count == 0 { 0 } else { sampler.false_nulls.iter().filter(reaches).count() }))
    }
}

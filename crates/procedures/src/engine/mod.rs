//! Runs any procedure. A procedure asks the [`Engine`] what it needs to know of the data, then
//! hands it a rule and constants; the engine does whichever [`Job`] the caller wanted.

mod adjust;
pub(crate) mod constants;
mod decide;
mod findings;
mod histogram;
mod hommel;
pub(crate) mod laws;
pub(crate) mod parallel;
mod partition;
pub(crate) mod polynomial;
pub(crate) mod queries;
mod sequence;
pub(crate) mod shape;
mod sort;
mod tiny;
pub(crate) mod workspace;

use std::sync::OnceLock;

use self::adjust::Sweep;
use self::constants::Constants;
pub(crate) use self::hommel::largest_unrejected;
use self::workspace::Buffers;
use crate::interface::error::{require_alpha, require_count, within_tests};
use crate::interface::outcome::Findings;
use crate::interface::procedure::Define;
use crate::{Direction, Error, Outcome, PValues, Result, limits};

/// The largest level that counts as α. The few ulps let a p-value typed exactly on its threshold
/// be rejected, however the decimals round.
#[inline]
pub(crate) fn tolerant(alpha: f64) -> f64 {
    (alpha * (1.0 + 8.0 * f64::EPSILON)).min(1.0 - f64::EPSILON / 2.0)
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Job<'a> {
    Adjust,
    Decide,
    /// The number of rejections alone.
    Count,
    /// Critical values at these ranks, or at all.
    Critical(Option<&'a [u64]>),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Data<'a> {
    None,
    /// Only the number of p-values at or below λ is known.
    Count(u64),
    Values(&'a PValues<'a>),
    Sorted(&'a PValues<'a>),
}

/// What a procedure asked for that the engine did not have.
#[derive(Debug, Clone, Copy)]
enum Lacked {
    Values,
    Hypotheses,
}

#[derive(Debug)]
pub struct Engine<'a> {
    method: &'static str,
    data: Data<'a>,
    tests: u64,
    alpha: f64,
    job: Job<'a>,
    pub(crate) findings: Findings,
    pub(crate) critical_values: Vec<f64>,
    pub(crate) direction: Direction,
    /// The λ at which the procedure asked for a count.
    pub(crate) lambda: Option<f64>,
    lacked: OnceLock<Lacked>,
    buffers: Buffers,
}

impl<'a> Engine<'a> {
    #[inline]
    pub(crate) fn new(
        method: &'static str,
        data: Data<'a>,
        tests: u64,
        alpha: f64,
        job: Job<'a>,
    ) -> Result<Self> {
        require_alpha(alpha)?;
        limits::at_most("the number of tests", tests, limits::TESTS)?;
        match job {
            Job::Critical(None) => {
                limits::at_most("the number of critical values", tests, limits::RANKS)?;
            }
            Job::Critical(Some(ranks)) => ranks.iter().try_for_each(|&rank| {
                within_tests("a rank", require_count("a rank", rank)?, tests)
            })?,
            _ => {}
        }
        let (findings, critical_values) = Default::default();
        let (direction, lambda, lacked) = (Direction::Down, None, OnceLock::new());
        Ok(Self {
            method,
            data,
            tests,
            alpha,
            job,
            findings,
            critical_values,
            direction,
            lambda,
            lacked,
            buffers: Buffers::default(),
        })
    }

    pub(crate) fn solve(
        procedure: &dyn Define,
        data: Data<'a>,
        tests: u64,
        alpha: f64,
        job: Job<'a>,
    ) -> Result<Self> {
        let mut engine = Self::new(procedure.label(), data, tests, alpha, job)?;
        if tests > 0 {
            procedure.run(&mut engine)?;
        }
        Ok(engine)
    }

    pub(crate) fn outcome(
        procedure: &dyn Define,
        p_values: &'a PValues<'a>,
        alpha: f64,
        job: Job<'a>,
    ) -> Result<Outcome> {
        let tests = p_values.tests();
        let mut findings =
            Self::solve(procedure, Data::Values(p_values), tests, alpha, job)?.findings;
        if tests == 0 {
            let length = p_values.values().len();
            findings.rejected = vec![false; length];
            findings.adjusted = matches!(job, Job::Adjust).then(|| vec![f64::NAN; length]);
        }
        let guarantee = procedure.claim(tests, alpha);
        Ok(Outcome { method: procedure.label(), guarantee, tests, findings })
    }

    pub(crate) fn tests(&self) -> u64 {
        self.tests
    }

    pub(crate) fn alpha(&self) -> f64 {
        self.alpha
    }

    pub(crate) fn wants_critical_values(&self) -> bool {
        matches!(self.job, Job::Critical(_))
    }

    pub(crate) fn wants_adjusted(&self) -> bool {
        matches!(self.job, Job::Adjust)
    }

    /// Whether the p-values are in the order of their hypotheses.
    pub(crate) fn knows_hypotheses(&self) -> bool {
        !self.wants_critical_values() && !matches!(self.data, Data::Sorted(_))
    }

    pub(crate) fn by_hypothesis(&self) -> Result<&'a PValues<'a>> {
        if self.knows_hypotheses() { self.p_values() } else { Err(self.lacks(Lacked::Hypotheses)) }
    }

    /// The last rank whose critical value is wanted, if that is the job.
    pub(crate) fn highest_rank_wanted(&self) -> Option<u64> {
        let Job::Critical(ranks) = self.job else { return None };
        Some(ranks.map_or(self.tests, |ranks| ranks.iter().copied().max().unwrap_or(1)))
    }

    pub(crate) fn p_values(&self) -> Result<&'a PValues<'a>> {
        match self.data {
            Data::Values(p_values) | Data::Sorted(p_values) => Ok(p_values),
            Data::None | Data::Count(_) => Err(self.lacks(Lacked::Values)),
        }
    }

    fn lacks(&self, what: Lacked) -> Error {
        self.lacked.get_or_init(|| what);
        Error::NeedsData { method: self.method }
    }

    /// How many of the tests have no p-value given.
    fn unseen(&self) -> u64 {
        match self.data {
            Data::Values(p_values) | Data::Sorted(p_values) => p_values.unseen(),
            Data::None | Data::Count(_) => 0,
        }
    }

    /// For a procedure whose constants take time and memory in proportion to the number of tests.
    pub(crate) fn visits_every_rank(&self) -> Result<()> {
        if self.unseen() > 0 && self.tests > limits::RANKS_WITH_UNSEEN {
            let reason = "works through every rank to scale its constants, so it cannot take a \
                          total above 1000000 without the p-values";
            return Err(Error::unsupported(self.method, reason));
        }
        limits::at_most("the number of tests for this method", self.tests, limits::RANKS)
    }

    /// Compares every p-value with one threshold. `constants` must not depend on the rank.
    pub(crate) fn single_step(&mut self, constants: &impl Constants) -> Result<()> {
        if !matches!(self.job, Job::Adjust) {
            return self.step(Direction::Down, constants);
        }
        let p_values = self.p_values()?;
        let adjusted =
            adjust::each(p_values.values(), &mut self.buffers.adjusted, |p| constants.level(1, p))?;
        self.note_unseen(Direction::Down, constants)?;
        self.record_sweep(adjusted, &Sweep { constants, up: false })
    }

    pub(crate) fn step(&mut self, direction: Direction, constants: &dyn Constants) -> Result<()> {
        match self.job {
            Job::Critical(ranks) => {
                self.direction = direction;
                self.critical_values = match ranks {
                    None => sequence::all(constants, self.tests, self.alpha)?,
                    Some(ranks) => sequence::at(constants, ranks, self.alpha)?,
                };
                Ok(())
            }
            Job::Adjust if constants.has_levels() => {
                let p_values = self.p_values()?;
                let sweep = Sweep { constants, up: direction == Direction::Up };
                let adjusted = sweep.adjust(p_values, &mut self.buffers)?;
                self.note_unseen(direction, constants)?;
                self.record_sweep(adjusted, &sweep)
            }
            _ => {
                let cut = self.cut(direction, constants)?;
                self.record_cut(cut)
            }
        }
    }

    /// If adjusted values are wanted, replaces them by what `change` makes of those of a step-up on
    /// `constants`. It is told how many smaller values there are beside those that it is given.
    pub(crate) fn readjust(
        &mut self,
        constants: &dyn Constants,
        change: impl Fn(&mut [f64], u64),
    ) -> Result<()> {
        if !matches!(self.job, Job::Adjust) {
            return Ok(());
        }
        let sweep = Sweep { constants, up: true };
        let mut adjusted = sweep.adjust(self.p_values()?, &mut self.buffers)?;
        change(&mut adjusted, 0);
        let window = |sorted: &mut [f64], before| {
            sweep.sorted(sorted, before).map(|_| change(sorted, before))
        };
        self.record_adjusted(adjusted, Some(&window))
    }

    /// Closed testing with Simes's test.
    pub(crate) fn closed_simes(&mut self) -> Result<()> {
        let p_values = self.p_values()?;
        self.findings.could_change |= self.unseen_may_be_at_most(tolerant(self.alpha));
        if matches!(self.job, Job::Adjust) {
            let hull = hommel::Hull::of(p_values, 1.0)?;
            let adjusted = adjust::each(p_values.values(), &mut self.buffers.adjusted, |p| {
                Ok(hull.adjusted(p))
            })?;
            let tests = self.tests;
            return self.record_adjusted(
                adjusted,
                Some(&|sorted, before| {
                    hommel::adjust_window(sorted, before, tests);
                    Ok(())
                }),
            );
        }
        let threshold = match self.data {
            Data::Sorted(_) => hommel::threshold_of_sorted(p_values.values(), self.alpha),
            _ => hommel::threshold(p_values, self.alpha)?,
        };
        self.record_threshold(threshold)
    }

    /// For a procedure that needs to know which hypothesis each p-value belongs to.
    pub(crate) fn adjusted_directly(
        &mut self,
        adjust: impl FnOnce(&PValues<'_>, f64) -> Result<Vec<f64>>,
    ) -> Result<()> {
        let p_values = self.by_hypothesis()?;
        // Past this level a step-down's values are not needed.
        let enough = if self.wants_adjusted() { 1.0 } else { tolerant(self.alpha).next_up() };
        self.record_adjusted(adjust(p_values, enough)?, None)?;
        self.findings.adjusted.take_if(|_| !matches!(self.job, Job::Adjust));
        Ok(())
    }
}

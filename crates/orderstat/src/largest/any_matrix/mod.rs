//! The largest of normal or t statistics with any correlations.

mod draws;
mod factor;
mod forms;
mod sampling;

use std::f64::consts::SQRT_2;

use self::factor::Factor;
use self::forms::Form;
use self::sampling::{Goal, PLAIN, PRECISION, Question, sample};
use super::ManyToOne;
use crate::error::require;
use crate::{Error, Result, Statistic};

/// A value that may have been found by sampling.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// Its Monte Carlo standard error. It is 0 after quadrature, whose relative error is below 1e-8.
    pub standard_error: f64,
}

impl Estimate {
    fn exact(value: f64) -> Self {
        Self { value, standard_error: 0.0 }
    }

    /// Whether `level` is within three standard errors, so that the true value could be on either side.
    pub fn is_near(self, level: f64) -> bool {
        (self.value - level).abs() < 3.0 * self.standard_error
    }
}

/// The largest of statistics with a known correlation matrix, which may be singular. For t
/// statistics, all share one estimate of the variance. Needs the `sampling` feature.
///
/// The matrices of Tukey's and Dunnett's comparisons get those laws' quadrature. Any other is sampled,
/// given that one statistic is past the cut-off (Owen, Maximov & Chertkov, 2019), until the standard
/// error is under 0.3% of the value, however small that is. A tail never exceeds Bonferroni's. It
/// depends on the seed, but not on the processor or the number of threads.
///
/// # Examples
///
/// ```
/// use orderstat::{LargestCorrelated, Sides, Statistic};
///
/// // The third statistic repeats the first, so this is the larger of two independent ones.
/// let matrix = [1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0];
/// let tail = LargestCorrelated::new(3, &matrix, Statistic::normal(Sides::One))?.tail(0.0)?;
/// assert!((tail.value - 0.75).abs() < 4.0 * tail.standard_error);
/// # Ok::<(), orderstat::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LargestCorrelated {
    size: usize,
    form: Form,
    factor: Factor,
    statistic: Statistic,
    goal: Goal,
}

impl LargestCorrelated {
    /// For `size` statistics, whose correlations are given row by row. The seed is 1.
    ///
    /// Rounding the entries can make a matrix impossible. A possible one near it is then used.
    ///
    /// # Errors
    ///
    /// Unless `size` is from 1 to 2,000, and the matrix is symmetric with a unit diagonal, to 1e-6,
    /// and positive semi-definite but for rounding.
    pub fn new(size: usize, correlations: &[f64], statistic: Statistic) -> Result<Self> {
        require(
            (1..=2000).contains(&size),
            "the number of statistics",
            size as f64,
            "from 1 to 2000",
        )?;
        let count = correlations.len();
        require(
            count == size * size,
            "the number of correlations",
            count as f64,
            "the square of the number of statistics",
        )?;
        for (at, &entry) in correlations.iter().enumerate() {
            let (row, column) = (at / size, at % size);
            let wanted = if row == column { 1.0 } else { correlations[column * size + row] };
            let is_valid = (entry - wanted).abs() <= 1e-6 && entry.abs() <= 1.0 + 1e-6;
            require(
                is_valid,
                "a correlation",
                entry,
                "in [-1, 1], equal to its mirror image, and 1 on the diagonal",
            )?;
        }
        let form = Form::of(size, correlations, statistic.sides())?;
        let factor = if matches!(form, Form::Product(..)) {
            Factor::default()
        } else {
            Factor::new(size, correlations)?
        };
        Ok(Self {
            size,
            form,
            factor,
            statistic,
            goal: Goal {
                seed: 1,
                precision: PRECISION,
                level: None,
                wants_side_only: false,
                is_stopped: || false,
            },
        })
    }

    /// The draws depend on the seed alone.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { goal: Goal { seed, ..self.goal }, ..self }
    }

    /// Takes up to 16 times the draws for a tail that [is near](Estimate::is_near) `level`.
    #[must_use]
    pub fn with_level(self, level: f64) -> Self {
        Self { goal: Goal { level: Some(level), ..self.goal }, ..self }
    }

    /// Stops work on a tail as soon as it is plain on which side of the level it lies.
    #[doc(hidden)]
    #[must_use]
    pub fn with_side_only(self) -> Self {
        Self { goal: Goal { wants_side_only: true, ..self.goal }, ..self }
    }

    /// Asks this between rounds of draws, on the calling thread.
    #[doc(hidden)]
    #[must_use]
    pub fn with_watch(self, is_stopped: fn() -> bool) -> Self {
        Self { goal: Goal { is_stopped, ..self.goal }, ..self }
    }

    fn df(&self) -> f64 {
        self.statistic.df().unwrap_or(f64::INFINITY)
    }

    /// The chance that any statistic exceeds `cutoff`.
    ///
    /// # Errors
    ///
    /// If `cutoff` is NaN.
    pub fn tail(&self, cutoff: f64) -> Result<Estimate> {
        Ok(self.tails(&[cutoff])?[0])
    }

    /// The same for several cut-offs, which share their draws. A larger one never has a larger tail.
    ///
    /// # Errors
    ///
    /// If a cut-off is NaN.
    pub fn tails(&self, cutoffs: &[f64]) -> Result<Vec<Estimate>> {
        let order = falling(cutoffs);
        let questions =
            order.iter().map(|&at| self.question(0, cutoffs[at])).collect::<Result<Vec<_>>>()?;
        let found = match &self.form {
            Form::Range(range) => {
                self.each(&questions, |it| range.tail(SQRT_2 * it.cutoff, self.df()))?
            }
            Form::Product(_, law) => {
                self.each(&questions, |it| law.tail(self.size, it.cutoff, self.df()))?
            }
            Form::Other => {
                self.sampled(&(0..self.size).collect::<Vec<_>>(), &questions, self.goal)?
            }
        };
        Ok(rising(found, &order))
    }

    /// Given a value for each statistic: the chance that each is exceeded by any of the statistics whose
    /// values are no larger. A tail is raised to those of the larger values, as a step-down needs, and
    /// is never above that from [`tails`](Self::tails).
    ///
    /// # Errors
    ///
    /// If a value is NaN, or their number is wrong.
    pub fn nested_tails(&self, values: &[f64]) -> Result<Vec<Estimate>> {
        require(
            values.len() == self.size,
            "the number of values",
            values.len() as f64,
            "that of the statistics",
        )?;
        let order = falling(values);
        // Tied values share the largest of their sets.
        let question = |&at: &usize| {
            self.question(order.partition_point(|&it| values[it] > values[at]), values[at])
        };
        let questions = order.iter().map(question).collect::<Result<Vec<_>>>()?;
        let tied = questions.partition_point(|it| it.skipped == 0);
        if let Some(found) = self.plain_sides(&order, &questions[..tied], &questions[tied..])? {
            return Ok(rising(found, &order));
        }
        let whole = self.tails(values)?;
        let later = match &self.form {
            Form::Product(loadings, _) => {
                let law = ManyToOne::of_loadings(
                    &order.iter().rev().map(|&at| loadings[at]).collect::<Vec<_>>(),
                    self.statistic.sides(),
                );
                self.each(&questions[tied..], |it| law.tail(it.count, it.cutoff, self.df()))?
            }
            _ => self.sampled(&order, &questions[tied..], self.goal)?,
        };
        let mut found: Vec<Estimate> = order.iter().map(|&at| whole[at]).collect();
        found[tied..]
            .iter_mut()
            .zip(later)
            .filter(|it| it.1.value < it.0.value)
            .for_each(|(whole, own)| *whole = own);
        Ok(rising(found, &order))
    }

    /// If only the side of the level is wanted, the work can end at the first tail above it. `None` if
    /// that one is too near to tell.
    fn plain_sides(
        &self,
        order: &[usize],
        first: &[Question],
        later: &[Question],
    ) -> Result<Option<Vec<Estimate>>> {
        let Some(level) = self
            .goal
            .level
            .filter(|_| self.goal.wants_side_only && !matches!(self.form, Form::Product(..)))
        else {
            return Ok(None);
        };
        let mut found = vec![self.tail(first[0].cutoff)?; first.len()];
        for question in later {
            let last = found[found.len() - 1];
            let tail = if last.value > level {
                last
            } else {
                self.sampled(order, &[*question], self.goal)?[0]
            };
            if tail.value > level && tail.value - level < PLAIN * tail.standard_error {
                return Ok(None);
            }
            found.push(tail);
        }
        Ok(Some(found))
    }

    /// The cut-off that some statistic exceeds with this chance: the inverse of [`tail`](Self::tail).
    ///
    /// # Errors
    ///
    /// If `probability` is outside [1e-250, 1).
    pub fn cutoff(&self, probability: f64) -> Result<Estimate> {
        require(
            (1e-250..1.0).contains(&probability),
            "the probability",
            probability,
            "in [1e-250, 1)",
        )?;
        match &self.form {
            Form::Range(range) => {
                Ok(Estimate::exact(range.cutoff(probability, self.df())? / SQRT_2))
            }
            Form::Product(_, law) => {
                law.cutoff(self.size, probability, self.df()).map(Estimate::exact)
            }
            Form::Other => self.sampled_cutoff(probability),
        }
    }

    /// In logarithms the tail is nearly a line in the chance of one statistic, so it is bracketed
    /// twice on a grid, and then interpolated.
    fn sampled_cutoff(&self, probability: f64) -> Result<Estimate> {
        const STEPS: usize = 12;
        let (order, goal) = (
            (0..self.size).collect::<Vec<_>>(),
            Goal { level: None, wants_side_only: false, ..self.goal },
        );
        let cutoff_at =
            |ln_single: f64| self.statistic.cutoff(libm::exp(ln_single).min(probability));
        let tails = |nodes: &[f64], goal| {
            let questions = nodes
                .iter()
                .map(|&node| self.question(0, cutoff_at(node)?))
                .collect::<Result<Vec<_>>>()?;
            self.sampled(&order, &questions, goal)
        };
        let (target, span) = (libm::log(probability), libm::log(self.size as f64));
        let crossing = |nodes: &[f64], tails: &[Estimate]| {
            let at = (1..nodes.len())
                .find(|&at| tails[at].value >= probability)
                .unwrap_or(nodes.len() - 1);
            let [low, high] = [at - 1, at].map(|at| libm::log(tails[at].value));
            let slope = ((high - low) / (nodes[at] - nodes[at - 1])).max(1e-6);
            let node =
                (nodes[at - 1] + (target - low) / slope).clamp(nodes[0], nodes[nodes.len() - 1]);
            let error = |at: usize| tails[at].standard_error / tails[at].value;
            (node, error(at).max(error(at - 1)) / slope)
        };
        let grid: Vec<f64> =
            (0..=STEPS).map(|step| target - span * (1.0 - step as f64 / STEPS as f64)).collect();
        let (guess, error) = crossing(&grid, &tails(&grid, Goal { precision: 0.02, ..goal })?);
        let reach = (0.02 + 4.0 * error + span / STEPS as f64 / 4.0).min(span);
        let (low, high) = ((guess - reach).max(target - span), (guess + reach).min(target));
        let near: Vec<f64> =
            (0..5).map(|step| low + (high - low) * f64::from(step) / 4.0).collect();
        let (node, error) = crossing(&near, &tails(&near, goal)?);
        let value = cutoff_at(node)?;
        Ok(Estimate { value, standard_error: (cutoff_at(node - error.min(span))? - value).abs() })
    }

    fn question(&self, skipped: usize, cutoff: f64) -> Result<Question> {
        Ok(Question {
            skipped,
            count: self.size - skipped,
            cutoff,
            single: self.statistic.tail(cutoff)?,
        })
    }

    fn each(
        &self,
        questions: &[Question],
        tail: impl Fn(&Question) -> Result<f64>,
    ) -> Result<Vec<Estimate>> {
        let answer = |question: &Question| match question.settled(self.goal) {
            _ if (self.goal.is_stopped)() => Err(Error::Stopped),
            Some(bound) => Ok(Estimate::exact(bound)),
            None => Ok(Estimate::exact(question.within_bounds(tail(question)?))),
        };
        questions.iter().map(answer).collect()
    }

    fn sampled(
        &self,
        order: &[usize],
        questions: &[Question],
        goal: Goal,
    ) -> Result<Vec<Estimate>> {
        sample(
            || draws::Source::new(&self.factor, order, self.statistic, goal.seed),
            questions,
            goal,
        )
    }
}

fn falling(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    order
}

/// Raises each tail to those before it, and puts it in its place.
fn rising(tails: Vec<Estimate>, order: &[usize]) -> Vec<Estimate> {
    let (mut placed, mut most) = (tails.clone(), Estimate::exact(0.0));
    for (tail, &at) in tails.into_iter().zip(order) {
        most = if tail.value >= most.value { tail } else { most };
        placed[at] = most;
    }
    placed
}

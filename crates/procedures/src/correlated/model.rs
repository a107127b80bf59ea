use super::CorrelationMatrix;
use super::equicorrelated::threshold;
use super::remaining::{Ordered, Remaining};
use crate::declare::{Parameter, Parameters};
use crate::engine::Engine;
use crate::engine::constants::{Curve, Smoothness};
use crate::engine::parallel;
use crate::interface::error::require;
use crate::{Direction, Error, PValues, Result, Statistic, limits};

/// Normal or t statistics whose pairwise correlations are known.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    rho: f64,
    matrix: Option<CorrelationMatrix>,
    statistic: Statistic,
}

impl Model {
    /// Every pair has correlation `rho`. With s tests it must be at least −1/(s − 1).
    ///
    /// # Errors
    ///
    /// Unless `rho` is in [−1, 1].
    pub fn common(rho: f64, statistic: Statistic) -> Result<Self> {
        Ok(Self {
            rho: require((-1.0..=1.0).contains(&rho), "rho", rho, "in [-1, 1]")?,
            matrix: None,
            statistic,
        })
    }

    /// The matrix has a row for each p-value, in order. A missing p-value drops its row and column.
    pub fn matrix(matrix: CorrelationMatrix, statistic: Statistic) -> Self {
        Self { rho: 0.0, matrix: Some(matrix), statistic }
    }

    pub(super) fn from_parameters(given: &Parameters, method: &'static str) -> Result<Self> {
        match (given.number(Parameter::Rho)?, given.correlation()?) {
            (Some(rho), None) => Self::common(rho, given.statistic()?),
            (None, Some(matrix)) => Ok(Self::matrix(matrix.clone(), given.statistic()?)),
            (None, None) => Err(Error::MissingParameter { method, name: "rho or correlation" }),
            _ => Err(Error::UnusedParameter {
                method: "a method given a correlation matrix",
                name: "rho",
            }),
        }
    }

    pub(super) fn is_common(&self) -> bool {
        self.matrix.is_none()
    }

    pub(super) fn common_set(&self, size: f64) -> Remaining<'_> {
        Remaining::common(self.statistic, self.rho, size)
    }

    pub(super) fn check_common(&self, tests: u64) -> Result<()> {
        let is_possible = self.rho * (tests - 1) as f64 >= -1.0 - 1e-9;
        require(is_possible, "rho", self.rho, "at least -1/(s - 1) for s tests")?;
        limits::at_most("the number of statistics with a common correlation", tests, 10_000_000)
    }

    /// Steps down on the thresholds at which `bound`, on the chance of k false rejections, is α.
    pub(super) fn step_down_on_bound(
        &self,
        engine: &mut Engine<'_>,
        k: u64,
        bound: impl Fn(&Remaining<'_>, f64) -> Result<f64> + Sync,
    ) -> Result<()> {
        self.step_down(engine, k, &bound, |left, alpha| {
            threshold(|t| bound(left, t), k as f64, left.size(), alpha)
        })
    }

    pub(super) fn step_down(
        &self,
        engine: &mut Engine<'_>,
        k: u64,
        level: impl Fn(&Remaining<'_>, f64) -> Result<f64> + Sync,
        critical: impl Fn(&Remaining<'_>, f64) -> Result<f64> + Sync,
    ) -> Result<()> {
        let ranks = engine.ranks(k)?;
        let Some(matrix) = &self.matrix else {
            self.check_common(ranks.tests)?;
            let left = |rank| self.common_set(ranks.remaining(rank) as f64);
            let curve = Curve::new(
                |rank, p| level(&left(rank), p),
                |rank, alpha| critical(&left(rank), alpha),
            );
            return engine.step(Direction::Down, &curve.smooth(Smoothness::QUADRATURE));
        };
        engine.adjusted_directly(|p_values, enough| {
            let order = sorted_indices(p_values, matrix)?;
            let (values, ordered) =
                (p_values.values(), Ordered::new(matrix, &order, self.statistic));
            let level_at = |step: usize| {
                let p = values[order[step]];
                // Tied p-values all take the level of the first, whose set holds them all.
                if p == 0.0 || (step > 0 && p == values[order[step - 1]]) {
                    return Ok(0.0);
                }
                let left = ordered.last(ranks.remaining(step as u64 + 1) as usize);
                Ok(level(&left, p)?.max(f64::MIN_POSITIVE))
            };
            let mut adjusted: Vec<f64> =
                values.iter().map(|p| if p.is_nan() { f64::NAN } else { 1.0 }).collect();
            let mut most = 0.0_f64;
            for start in (0..order.len()).step_by(16) {
                let steps = start..order.len().min(start + 16);
                let levels = match order.len() > 64 {
                    true => parallel::map(steps.clone(), level_at)?,
                    false => steps.clone().map(level_at).collect::<Result<_>>()?,
                };
                for (step, level) in steps.zip(levels) {
                    most = most.max(level);
                    adjusted[order[step]] = most.min(1.0);
                }
                if most >= enough {
                    break;
                }
            }
            Ok(adjusted)
        })
    }
}

#[cfg(feature = "models")]
impl Model {
    pub(super) fn statistic(&self) -> Statistic {
        self.statistic
    }

    pub(super) fn equicorrelated(&self) -> Option<super::Equicorrelated> {
        super::Equicorrelated::new(self.rho, self.statistic).ok().filter(|_| self.is_common())
    }

    pub(super) fn matrix_of(&self, tests: u64) -> Result<CorrelationMatrix> {
        let Some(matrix) = &self.matrix else {
            self.check_common(tests)?;
            limits::at_most(
                "the number of statistics with a negative correlation",
                tests,
                limits::MATRIX_ORDER,
            )?;
            return Ok(CorrelationMatrix::from_fn(tests as usize, |a, b| {
                if a == b { 1.0 } else { self.rho }
            }));
        };
        require_order(matrix, tests as usize).map(|()| matrix.clone())
    }

    /// The places of the p-values that are not missing, and their correlations.
    pub(super) fn among_present(
        &self,
        p_values: &PValues<'_>,
    ) -> Result<(Vec<usize>, CorrelationMatrix)> {
        let Some(matrix) = &self.matrix else {
            return Ok((present(p_values)?, self.matrix_of(p_values.tests())?));
        };
        let rows = present(p_values)?;
        require_order(matrix, p_values.values().len())?;
        let matrix = CorrelationMatrix::from_fn(rows.len(), |a, b| {
            matrix.entries()[rows[a] * matrix.order() + rows[b]]
        });
        Ok((rows, matrix))
    }
}

fn present(p_values: &PValues<'_>) -> Result<Vec<usize>> {
    let values = p_values.values();
    if p_values.unseen() > 0 {
        return Err(Error::unsupported(
            "a correlation matrix",
            "needs every p-value, so it cannot take a total",
        ));
    }
    Ok((0..values.len()).filter(|&index| !values[index].is_nan()).collect())
}

fn require_order(matrix: &CorrelationMatrix, count: usize) -> Result<()> {
    match matrix.order() {
        rows if rows == count => Ok(()),
        rows => Err(Error::InvalidData(format!(
            "the correlation matrix has {rows} rows, but there are {count} p-values"
        ))),
    }
}

fn sorted_indices(p_values: &PValues<'_>, matrix: &CorrelationMatrix) -> Result<Vec<usize>> {
    let (values, mut order) = (p_values.values(), present(p_values)?);
    require_order(matrix, values.len())?;
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    Ok(order)
}

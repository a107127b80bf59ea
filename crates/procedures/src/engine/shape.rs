//! A procedure seen from outside, as audits and simulations need it.

use super::{Data, Engine, Job};
use crate::{Error, PValues, Procedure, Result, Stepwise};

/// How much of the data a procedure's constants depend on.
#[derive(Debug, Clone)]
pub enum Shape {
    /// None.
    Fixed(Stepwise),
    /// Only the number of p-values at or below this λ.
    ByCount(f64),
    /// More than that.
    Other,
}

/// # Errors
///
/// As [`Procedure::critical_values`], except that the constants may depend on the data.
pub fn shape(procedure: &impl Procedure, tests: u64, alpha: f64) -> Result<Shape> {
    match Engine::solve(procedure, Data::Count(0), tests, alpha, Job::Critical(None)) {
        Ok(Engine { lambda: Some(lambda), .. }) => Ok(Shape::ByCount(lambda)),
        Ok(engine) => Ok(Shape::Fixed(rule(engine))),
        Err(Error::NeedsData { .. }) => Ok(Shape::Other),
        Err(error) => Err(error),
    }
}

/// The rule of a [`Shape::ByCount`] procedure when `count` p-values are at or below its λ.
///
/// # Errors
///
/// As [`Procedure::critical_values`].
pub fn given_count(
    procedure: &impl Procedure,
    tests: u64,
    alpha: f64,
    count: u64,
) -> Result<Stepwise> {
    Engine::solve(procedure, Data::Count(count.min(tests)), tests, alpha, Job::Critical(None))
        .map(rule)
}

/// The number of rejections among valid, sorted p-values. It does not allocate.
///
/// # Errors
///
/// As [`Procedure::decide`], or [`Error::NeedsData`] if the order of the hypotheses matters.
pub fn count_sorted(procedure: &impl Procedure, sorted: &[f64], alpha: f64) -> Result<usize> {
    let p_values = PValues::trusted(sorted);
    let engine =
        Engine::solve(procedure, Data::Sorted(&p_values), p_values.tests(), alpha, Job::Count)?;
    Ok(engine.findings.rejections)
}

fn rule(engine: Engine<'_>) -> Stepwise {
    Stepwise { direction: engine.direction, constants: engine.critical_values }
}

/// The κ that the procedure finds by an exact search, if it makes one.
pub(crate) fn exact_kappa(
    procedure: &impl Procedure,
    tests: u64,
    alpha: f64,
) -> Result<Option<f64>> {
    Ok(Engine::solve(procedure, Data::Count(0), tests, alpha, Job::Critical(Some(&[])))?
        .findings
        .kappa)
}

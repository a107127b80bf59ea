//! Exact error rates and power, with no simulation.
//!
//! ```
//! use manytests_procedures::{Dependence, ErrorRate, audit, fwer::Hochberg};
//!
//! let hochberg = Hochberg::new(1)?;
//! let worst = |dependence| audit::error_rate(&hochberg, 10, 0.05, ErrorRate::Fwer, dependence);
//! assert!(worst(Dependence::Independent)?.is_within_alpha());
//! assert!((worst(Dependence::Any)?.worst_case() / 0.05 - 2.11).abs() < 0.005);
//! # Ok::<(), manytests_procedures::Error>(())
//! ```

pub(crate) mod conditional;
mod law;
mod outcome;
mod power;

pub use outcome::{Audit, Scope};
pub use power::{Mixture, Power};

use self::conditional::Conditional;
use crate::engine::parallel;
use crate::engine::queries::Ranks;
use crate::engine::shape::{Shape, exact_kappa, shape};
use crate::interface::error::{require, require_count, within_tests};
use crate::numerics::decimal::Decimal;
use crate::romano_shaikh::{each_s1, each_s2};
use crate::{Dependence, Direction, Error, ErrorRate, Procedure, Result, Stepwise, limits};

/// Audits `rate` for a procedure run at level `alpha`.
///
/// Under [`Dependence::Independent`] the true nulls are independent uniforms and the others are 0,
/// which is the worst case for the k-FWER (Sarkar, Guo & Finner, 2012, Proposition 1). Under
/// [`Dependence::Any`] it gives Romano and Shaikh's (2006) bounds for a step-up, and Markov's for
/// the k-FWER of a step-down.
///
/// # Errors
///
/// If the constants depend on the data other than through Storey's count, no bound is known for
/// the rate and assumption, `alpha` is below 1e-15, or `tests` is past the [`limits`].
pub fn error_rate(
    procedure: &impl Procedure,
    tests: u64,
    alpha: f64,
    rate: ErrorRate,
    dependence: Dependence,
) -> Result<Audit> {
    let method = procedure.name();
    require(rate != ErrorRate::AnySet, "the error rate", rate.name(), "that of a procedure")?;
    within_tests("k", require_count("k", rate.k())?, require_count("tests", tests)?)?;
    let (by_true_nulls, scope, kappa) = match dependence {
        Dependence::Independent => {
            let nulls = Nulls::new(procedure, tests, alpha)?;
            let is_familywise =
                matches!(rate, ErrorRate::Fwer | ErrorRate::KFwer(_) | ErrorRate::WeakFwer);
            let each = |true_nulls| law::mean(rate, &nulls.law(true_nulls)?, tests - true_nulls);
            let rates = if tests <= 32 {
                (1..=tests).map(each).collect()
            } else {
                parallel::map(1..=tests, each)
            };
            let kappa = match nulls {
                Nulls::Fixed(_) => None,
                Nulls::ByCount(_) => exact_kappa(procedure, tests, alpha)?,
            };
            (rates?, if is_familywise { Scope::WorstCase } else { Scope::DiracUniform }, kappa)
        }
        Dependence::Any => {
            limits::at_most(
                "the number of tests in an audit under any dependence",
                tests,
                10_000_000,
            )?;
            let (bounds, scope) = any_dependence(method, &fixed(procedure, tests, alpha)?, rate)?;
            (bounds, scope, None)
        }
        other => {
            return Err(Error::Parameter {
                name: "assume",
                value: other.name().into(),
                range: "independent or any for an audit",
            });
        }
    };
    Ok(Audit { method, rate, alpha, dependence, scope, kappa, by_true_nulls })
}

/// The chances of 0, 1, …, `true_nulls` false rejections, when that many p-values are independent
/// uniforms and the rest are 0.
///
/// # Errors
///
/// As [`error_rate`], or if `true_nulls` is above `tests`.
pub fn false_rejections(
    procedure: &impl Procedure,
    tests: u64,
    alpha: f64,
    true_nulls: u64,
) -> Result<Vec<f64>> {
    within_tests("true-nulls", true_nulls, require_count("tests", tests)?)?;
    let mut law = Nulls::new(procedure, tests, alpha)?.law(true_nulls)?;
    law.resize(true_nulls as usize + 1, 0.0);
    Ok(law)
}

enum Nulls {
    Fixed(Stepwise),
    ByCount(Conditional),
}

impl Nulls {
    fn new(procedure: &impl Procedure, tests: u64, alpha: f64) -> Result<Self> {
        limits::at_most("the number of tests in an audit", tests, limits::AUDIT_TESTS)?;
        require(alpha >= 1e-15, "alpha", alpha, "at least 1e-15 for an audit")?;
        match shape(procedure, tests, alpha)? {
            Shape::ByCount(lambda) => {
                Conditional::new(procedure, lambda, tests, alpha).map(Self::ByCount)
            }
            other => monotone(procedure.name(), other).map(Self::Fixed),
        }
    }

    fn law(&self, true_nulls: u64) -> Result<Vec<f64>> {
        match self {
            Self::Fixed(rule) => law::among_nulls(rule, true_nulls, true_nulls, 1.0),
            Self::ByCount(rules) => rules.law(true_nulls),
        }
    }
}

fn fixed(procedure: &impl Procedure, tests: u64, alpha: f64) -> Result<Stepwise> {
    monotone(procedure.name(), shape(procedure, tests, alpha)?)
}

/// The fixed rule, with any dips that are mere rounding filled in.
fn monotone(method: &'static str, shape: Shape) -> Result<Stepwise> {
    let refuse = |reason: &str| {
        Err(Error::unsupported(
            method,
            format!("cannot be audited this way: {reason}. Use `simulate`"),
        ))
    };
    let Shape::Fixed(mut rule) = shape else {
        return refuse("its critical values depend on the p-values");
    };
    let mut most = 0.0_f64;
    for constant in &mut rule.constants {
        if *constant < most * (1.0 - 1e-9) {
            return refuse("its critical values are not monotone");
        }
        most = most.max(*constant);
        *constant = most;
    }
    Ok(rule)
}

fn any_dependence(
    method: &'static str,
    rule: &Stepwise,
    rate: ErrorRate,
) -> Result<(Vec<f64>, Scope)> {
    let (tests, k, c) =
        (rule.constants.len() as u64, rate.k(), |rank: u64| rule.constants[rank as usize - 1]);
    let is_flat = c(1) == c(tests);
    let is_up = rule.direction.first_rank(tests) == tests || is_flat;
    let mut bounds = vec![0.0; tests as usize];
    let mut record = |true_nulls: u64, bound: f64| bounds[true_nulls as usize - 1] = bound.min(1.0);
    let is_sharp = match rate {
        ErrorRate::Fwer | ErrorRate::KFwer(_) if rule.direction == Direction::Down => {
            (k..=tests).for_each(|n| record(n, n as f64 * c(tests - n + k) / k as f64));
            // With k above 1 the first k − 1 false rejections have smaller constants to pass.
            let all_true = bounds[tests as usize - 1];
            k == 1
                || (c(1) == c(k) && bounds.iter().all(|&bound| bound <= all_true * (1.0 + 1e-12)))
        }
        ErrorRate::Fwer | ErrorRate::KFwer(_) => {
            each_s1(Ranks { tests, k }, c, record).map(|()| is_up)?
        }
        ErrorRate::Fdp(gamma) if is_up => {
            each_s2(tests, Decimal::new("gamma", gamma)?, c, record).map(|()| true)?
        }
        _ => {
            let reason = "cannot be audited for this rate under any dependence: the audit computes \
                          that bound only for the k-FWER, and for the FDP of a step-up. Use `simulate`";
            return Err(Error::unsupported(method, reason));
        }
    };
    // The constructions that attain these bounds need them to be below 1.
    let scope =
        if is_sharp && !bounds.contains(&1.0) { Scope::WorstCase } else { Scope::UpperBound };
    Ok((bounds, scope))
}

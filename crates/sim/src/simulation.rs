use std::ops::Range;

use manytests_procedures::internal::{Decimal, check_interrupt, current_interrupt};
use manytests_procedures::{AnyProcedure, Procedure};
use rayon::prelude::*;

use crate::draw::Sampler;
use crate::error::require;
use crate::rule::{Draw, Method, Rule};
use crate::{Result, Scenario, Tally, limits};

#[derive(Debug)]
struct Entrant {
    rule: Rule,
    gamma: Decimal,
    empty: Tally,
}

/// A scenario and the methods that see its draws. Constants are computed as methods are added.
#[derive(Debug)]
pub struct Simulation {
    tests: usize,
    alpha: f64,
    sampler: Sampler,
    k: u64,
    gamma: Decimal,
    entrants: Vec<Entrant>,
}

impl Simulation {
    /// Runs methods at level `alpha`.
    ///
    /// # Errors
    ///
    /// Unless 0 < `alpha` < 1, or if the scenario's matrix cannot be factored.
    pub fn new(scenario: Scenario, alpha: f64) -> Result<Self> {
        require(alpha > 0.0 && alpha < 1.0, "alpha", alpha, "above 0 and below 1")?;
        let (sampler, gamma) = (Sampler::new(&scenario)?, Decimal::new("gamma", 0.1)?);
        Ok(Self { tests: scenario.tests, alpha, sampler, k: 1, gamma, entrants: Vec::new() })
    }

    /// Sets the k and γ that are measured for methods added later, unless a method has its own.
    /// They start as 1 and 0.1.
    ///
    /// # Errors
    ///
    /// Unless `k` is at least 1 and 0 < `gamma` < 1.
    pub fn measuring(self, k: u64, gamma: f64) -> Result<Self> {
        require(k >= 1, "k", k, "at least 1")?;
        Ok(Self { k, gamma: Decimal::new("gamma", gamma)?, ..self })
    }

    /// Adds a procedure.
    ///
    /// # Errors
    ///
    /// If it cannot run on this many tests at this α, or there are too many methods.
    pub fn with_procedure(self, procedure: impl Procedure) -> Result<Self> {
        let rate = procedure.guarantee(self.tests as u64, self.alpha).rate();
        let k = if rate.k() > 1 { rate.k() } else { self.k };
        let gamma = rate.gamma().map_or(Ok(self.gamma), |gamma| Decimal::new("gamma", gamma))?;
        let rule = Rule::new(AnyProcedure::new(procedure), self.tests, self.alpha, &self.sampler)?;
        self.with_rule(rule, k, gamma)
    }

    /// Adds a method of your own.
    ///
    /// # Errors
    ///
    /// If there are too many methods.
    pub fn with_method(self, method: impl Method) -> Result<Self> {
        let (k, gamma) = (self.k, self.gamma);
        self.with_rule(Rule::Own(Box::new(method)), k, gamma)
    }

    fn with_rule(mut self, rule: Rule, k: u64, gamma: Decimal) -> Result<Self> {
        require_room(self.tests, self.entrants.len() + 1)?;
        let empty =
            Tally::new(self.tests as u64, self.sampler.false_nulls.len() as u64, k, gamma.value());
        self.entrants.push(Entrant { rule, gamma, empty });
        Ok(self)
    }

    /// Runs these replications, and returns a tally for each method in the order added.
    ///
    /// # Errors
    ///
    /// If the range passes [`limits::REPLICATIONS`], a procedure fails, or the run is interrupted.
    pub fn run(&self, seed: u64, replications: Range<u64>) -> Result<Vec<Tally>> {
        self.run_reporting(seed, replications, &|_| ())
    }

    pub(crate) fn run_reporting(
        &self,
        seed: u64,
        replications: Range<u64>,
        done: &(dyn Fn(u64) + Sync),
    ) -> Result<Vec<Tally>> {
        require(
            replications.end <= limits::REPLICATIONS,
            "replications",
            replications.end,
            "at most 10^12",
        )?;
        let is_slow = self.entrants.iter().any(|entrant| matches!(entrant.rule, Rule::InOrder(_)));
        let batch = if is_slow { 4 } else { (1 << 17) / self.tests as u64 + 1 };
        let empty =
            || self.entrants.iter().map(|entrant| entrant.empty.clone()).collect::<Vec<_>>();
        let interrupt = current_interrupt().unwrap_or_default();
        let run_batch = |draw: &mut Draw, index: u64| {
            let (start, mut tallies) = (replications.start + index * batch, empty());
            let end = replications.end.min(start + batch);
            check_interrupt()?;
            for replication in start..end {
                draw.next(&self.sampler, seed, replication);
                for (entrant, tally) in self.entrants.iter().zip(&mut tallies) {
                    let (rejections, correct) =
                        entrant.rule.apply(draw, &self.sampler, self.alpha)?;
                    tally.record(rejections as u64, correct as u64, entrant.gamma);
                }
            }
            done(end - start);
            Ok(tallies)
        };
        (0..replications.end.saturating_sub(replications.start).div_ceil(batch))
            .into_par_iter()
            .map_init(
                || Draw::new(self.tests),
                |draw, index| interrupt.watch(|| run_batch(draw, index)),
            )
            .try_reduce(empty, |mut sums, parts| {
                sums.iter_mut().zip(&parts).try_for_each(|(sum, part)| sum.merge(part))?;
                Ok(sums)
            })
    }
}

pub(crate) fn require_room(tests: usize, methods: usize) -> Result<()> {
    let most = limits::CUTOFFS / tests;
    require(
        methods <= most,
        "methods",
        methods,
        format_args!("at most {most} in number for this many tests"),
    )
}

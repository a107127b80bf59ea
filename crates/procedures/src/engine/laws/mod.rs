//! Runs a procedure's [`Form`] on tests whose null laws differ: by weights, or by supports.

mod bound;
mod discrete;
mod magnitude;
mod steps;
mod sweep;
mod weighted;
mod weights;

use self::discrete::DiscreteLaws;
use self::sweep::Ranked;
use self::weighted::WeightedLaws;
use self::weights::Weights;
use super::{Engine, Job, adjust};
use crate::declare::form::{ChanceBound, Form, Rule};
use crate::interface::error::{require_alpha, within_tests};
use crate::interface::outcome::Findings;
use crate::interface::procedure::Define;
use crate::interface::supports::Supports;
use crate::{Dependence, Error, Outcome, PValues, Result, limits};

/// A procedure, with its form, on these p-values.
pub(crate) struct Run<'a> {
    procedure: &'a dyn Define,
    form: Form,
    p_values: &'a PValues<'a>,
    alpha: f64,
}

impl<'a> Run<'a> {
    /// `given` names what comes with the p-values, and says how many there are of it.
    pub fn new(
        procedure: &'a dyn Define,
        form: Form,
        p_values: &'a PValues<'a>,
        alpha: f64,
        given: (&str, usize),
    ) -> Result<Self> {
        require_alpha(alpha)?;
        let ((name, count), length) = (given, p_values.values().len());
        if count != length {
            return Err(Error::InvalidData(format!(
                "there are {count} {name} for {length} p-values"
            )));
        }
        if p_values.unseen() > 0 {
            return Err(Error::InvalidData(format!(
                "a total cannot be used with {name}: those of the tests left out are needed too"
            )));
        }
        if p_values.tests() > 0 {
            within_tests("k", form.rule.at(1, p_values.tests()).0, p_values.tests())?;
        }
        Ok(Self { procedure, form, p_values, alpha })
    }

    pub fn weighted(&self, weights: &[f64]) -> Result<Outcome> {
        let (form, tests) = (self.form, self.p_values.tests());
        if tests == 0 {
            return self.ordinary(self.p_values);
        }
        let weights = Weights::new(self.p_values, weights.into())?;
        if weights.are_equal {
            return self.ordinary(self.p_values);
        }
        if form.rule.steps_up() {
            // The weights of all the tests add up to s, so this is the ordinary rule on p/w.
            return self.ordinary(&weights.quotients()?);
        }
        let lists_chances = self.lists_chances()?;
        let top = if lists_chances { f64::INFINITY } else { weights.saturation(form)? };
        let (ranked, others) = weights.ranked(form, top)?;
        let mut laws = WeightedLaws::new(form.rule, &weights, &ranked, others, lists_chances)?;
        self.report(&ranked, &sweep::adjusted(form, tests, &ranked, &mut laws)?)
    }

    /// Each p-value must be a point of its test's support.
    pub fn discrete(&self, supports: &Supports) -> Result<Outcome> {
        let (p_values, tests) = (self.p_values, self.p_values.tests());
        if tests == 0 || matches!(self.form.rule, Rule::StepUp) {
            return self.ordinary(p_values);
        }
        self.lists_chances()?;
        let present = p_values.values().iter().enumerate().filter(|(_, p)| !p.is_nan());
        let mut ranked: Vec<Ranked> = present
            .map(|(index, _)| Ranked { score: magnitude::of_p_value(p_values, index), index })
            .collect();
        sweep::sort(&mut ranked);
        let mut laws = DiscreteLaws::new(self.form, supports, &ranked);
        self.report(&ranked, &sweep::adjusted(self.form, tests, &ranked, &mut laws)?)
    }

    /// Whether some level needs every chance of its set, and not just their total load.
    fn lists_chances(&self) -> Result<bool> {
        let tests = self.p_values.tests();
        let lists = self.form.bound == ChanceBound::PoissonBinomial
            && self.form.rule.at(tests, tests).0 > 1;
        if lists {
            let what = "the number of tests for an exact Poisson-binomial tail";
            limits::at_most(what, tests, limits::POISSON_BINOMIAL_TESTS)?;
        }
        Ok(lists)
    }

    fn ordinary(&self, p_values: &PValues<'_>) -> Result<Outcome> {
        let findings = Engine::outcome(self.procedure, p_values, self.alpha, Job::Adjust)?.findings;
        Ok(self.outcome(findings))
    }

    fn report(&self, ranked: &[Ranked], levels: &[f64]) -> Result<Outcome> {
        let (mut adjusted, mut tiny) =
            (adjust::each(self.p_values.values(), &mut Vec::new(), |_| Ok(1.0))?, vec![]);
        for (test, &level) in ranked.iter().zip(levels) {
            adjusted[test.index] = magnitude::written(level, test.index, &mut tiny);
        }
        tiny.sort_unstable_by_key(|entry| entry.0);
        let (rejected, rejections) = adjust::flag(&mut adjusted, self.alpha, &mut Vec::new())?;
        let adjusted = Some(adjusted);
        Ok(self.outcome(Findings { rejections, rejected, adjusted, tiny, ..Findings::default() }))
    }

    fn outcome(&self, findings: Findings) -> Outcome {
        let tests = self.p_values.tests();
        let mut guarantee = self.procedure.claim(tests, self.alpha);
        // The proof for unequal laws conditions on the false nulls, in place of Simes's inequality.
        if let Rule::FdpStepDown(_) = self.form.rule {
            guarantee = guarantee.assuming(Dependence::Independent);
        }
        Outcome { method: self.procedure.label(), guarantee, tests, findings }
    }
}

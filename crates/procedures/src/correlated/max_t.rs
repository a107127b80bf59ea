use super::largest::{Largest, record};
use super::{Dunnett, Model};
use crate::engine::Engine;
use crate::engine::constants::Curve;
use crate::interface::procedure::Define;
use crate::{Dependence, ErrorRate, Guarantee, Result};

procedure! {
    correlated::MaxT { model: Model }
    name: "max-t",
    parameters: [Rho, Correlation, Sides, Df],
    requires: [Rho],
    summary: "A single step on the exact law of the largest statistic, for any correlation matrix. It \
        has simultaneous intervals.",
    controls: "FWER",
    formula: "The adjusted p-value is the chance that the largest of all the null statistics passes \
        this one. Where no quadrature fits the matrix it is sampled, with a standard error under 0.3%.",
    needs: "Normal or t null statistics with the stated correlation.",
    source: "Hothorn, Bretz & Westfall (2008); Owen, Maximov & Chertkov (2019).",
    example: "MaxT::new(Model::common(0.5, Statistic::normal(Sides::Two))?)",
}

takes_model!(MaxT);

procedure! {
    correlated::MaxTStepDown { model: Model }
    name: "max-t-stepdown",
    parameters: [Rho, Correlation, Sides, Df],
    requires: [Rho],
    summary: "The step-down form of max-t. It rejects all that max-t does, and has no intervals.",
    controls: "FWER",
    formula: "As max-t, with the largest taken over the hypotheses not yet rejected.",
    needs: "Normal or t null statistics with the stated correlation.",
    source: "Westfall & Young (1993); Hothorn, Bretz & Westfall (2008).",
    example: "MaxTStepDown::new(Model::common(0.5, Statistic::normal(Sides::Two))?)",
}

takes_model!(MaxTStepDown);

impl Model {
    fn by_largest(&self, engine: &mut Engine<'_>, steps_down: bool) -> Result<()> {
        let (p_values, statistic) = (engine.by_hypothesis()?, self.statistic());
        let (rows, matrix) = self.among_present(p_values)?;
        let law = Largest::new(&matrix, statistic, engine.alpha())?;
        let law = if engine.wants_adjusted() { law } else { law.only_deciding() };
        let cutoffs = rows.iter().map(|&row| statistic.cutoff(p_values.values()[row]));
        let found = law.adjusted(&cutoffs.collect::<Result<Vec<_>, _>>()?, steps_down)?;
        let mut placed = vec![None; p_values.values().len()];
        rows.into_iter().zip(found).for_each(|(row, estimate)| placed[row] = Some(estimate));
        record(engine, placed.into_iter())
    }
}

impl Define for MaxT {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fwer, alpha, Dependence::Model)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let (tests, alpha, statistic) = (engine.tests(), engine.alpha(), self.model.statistic());
        if let Some(model) = self.model.equicorrelated() {
            model.limit_tests(tests)?;
            return engine.single_step(&Curve::new(
                |_, p| model.at_least(1, tests, p),
                |_, alpha| model.threshold(1, tests, alpha),
            ));
        } else if engine.knows_hypotheses() {
            return self.model.by_largest(engine, false);
        }
        let cutoff = Largest::new(&self.model.matrix_of(tests)?, statistic, alpha)?
            .cutoff(std::iter::empty())?;
        let threshold = statistic.tail(cutoff)?;
        engine.single_step(&Curve::new(|_, p| Ok(p * (alpha / threshold)), |_, _| Ok(threshold)))
    }
}

impl Define for MaxTStepDown {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fwer, alpha, Dependence::Model)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        match self.model.equicorrelated() {
            Some(model) => Dunnett::new(1, model)?.run(engine),
            None => self.model.by_largest(engine, true),
        }
    }
}

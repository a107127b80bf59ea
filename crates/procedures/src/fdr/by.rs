use super::bh::linear;
use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::numerics::formulas::harmonic;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fdr::By {}
    name: "by",
    parameters: [],
    accepts: [Weights, Supports],
    summary: "The linear step-up, scaled to hold whatever the dependence.",
    controls: "FDR",
    formula: "Step-up on iα/(s·C(s)).",
    needs: "Any dependence.",
    source: "Benjamini & Yekutieli (2001).",
    example: "By::new()",
}

takes_nothing!(By);

impl Define for By {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fdr, alpha, Dependence::Any)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let tests = engine.tests();
        engine.step(Direction::Up, &linear(tests as f64 * harmonic(tests)))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Sum, rule: Rule::HarmonicStepUp })
    }
}

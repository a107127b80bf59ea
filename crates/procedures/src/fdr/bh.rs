use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::engine::constants::{Constants, Weighted};
use crate::interface::procedure::Define;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fdr::Bh {}
    name: "bh",
    parameters: [],
    accepts: [Weights, Supports, Covariate],
    summary: "The linear step-up: the usual way to control the false discovery rate.",
    controls: "FDR",
    formula: "Step-up on iα/s.",
    needs: "Independent p-values, or positive regression dependence on the true nulls (PRDS).",
    source: "Benjamini & Hochberg (1995); Benjamini & Yekutieli (2001).",
    example: "Bh::new()",
}

takes_nothing!(Bh);

/// Critical values iα/`scale`.
pub(crate) fn linear(scale: f64) -> impl Constants {
    Weighted(move |rank| scale / rank as f64)
}

impl Define for Bh {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fdr, alpha, Dependence::Positive)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        engine.step(Direction::Up, &linear(engine.tests() as f64))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Sum, rule: Rule::StepUp })
    }
}

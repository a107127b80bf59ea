use super::gbs::Gbs;
use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::{Dependence, ErrorRate, Guarantee, Result};

procedure! {
    fdr::DiscreteBh {}
    name: "discrete-bh",
    parameters: [],
    accepts: [Supports],
    summary: "An adaptive step-down for discrete tests. On plain p-values it is gbs.",
    controls: "FDR",
    formula: "Step-down on the sum of the s − i + 1 largest odds of falling at or below p(i), over i.",
    needs: "Mutually independent p-values.",
    source: "Döhler, Durand & Roquain (2018).",
    example: "DiscreteBh::new()",
}

takes_nothing!(DiscreteBh);

impl Define for DiscreteBh {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fdr, alpha, Dependence::Independent)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        Gbs::new().run(engine)
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Odds, rule: Rule::FdrStepDown })
    }
}

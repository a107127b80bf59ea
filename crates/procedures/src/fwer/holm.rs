use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::engine::constants::Weighted;
use crate::interface::procedure::Define;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fwer::Holm { k: u64 }
    name: "holm" | "lehmann-romano",
    parameters: [K],
    accepts: [Weights, Supports],
    summary: "Bonferroni's bound applied step by step. It rejects at least as much, and assumes no \
        more.",
    controls: "k-FWER",
    formula: "Step-down on kα/m.",
    needs: "Any dependence.",
    source: "Holm (1979); Lehmann & Romano (2005); Guo & Romano (2007), equation (14).",
    example: "Holm::new(2)?",
}

takes_k!(Holm);

impl Define for Holm {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::fwer(self.k), alpha, Dependence::Any)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let ranks = engine.ranks(self.k)?;
        engine.step(Direction::Down, &Weighted(|rank| ranks.remaining(rank) as f64 / self.k as f64))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Sum, rule: Rule::StepDown(self.k) })
    }
}

use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::numerics::formulas::uniform_quantiles;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fwer::HolmSidak { k: u64 }
    name: "holm-sidak" | "guo-romano",
    parameters: [K],
    accepts: [Weights, Supports],
    summary: "Šidák's threshold applied step by step. For k above 1 it is far more powerful than \
        Holm's.",
    controls: "k-FWER",
    formula: "Step-down on Q(k, m).",
    needs: "Mutually independent null p-values.",
    source: "Guo & Romano (2007), equation (16).",
    example: "HolmSidak::new(2)?",
}

takes_k!(HolmSidak);

impl Define for HolmSidak {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::fwer(self.k), alpha, Dependence::Independent)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let ranks = engine.ranks(self.k)?;
        engine.step(Direction::Down, &uniform_quantiles(|rank| (ranks.k, ranks.remaining(rank)), 1))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Binomial, rule: Rule::StepDown(self.k) })
    }
}

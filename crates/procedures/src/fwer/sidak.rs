use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::numerics::formulas::uniform_quantiles;
use crate::{Dependence, ErrorRate, Guarantee, Result};

procedure! {
    fwer::Sidak { k: u64 }
    name: "sidak",
    parameters: [K],
    accepts: [Weights, Supports],
    summary: "The largest single threshold that independence allows.",
    controls: "k-FWER",
    formula: "Single-step at Q(k, s).",
    needs: "Mutually independent null p-values.",
    source: "Šidák (1967); Guo & Romano (2007), Theorem 2.2.",
    example: "Sidak::new(2)?",
}

takes_k!(Sidak);

impl Define for Sidak {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::fwer(self.k), alpha, Dependence::Independent)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let ranks = engine.ranks(self.k)?;
        engine.single_step(&uniform_quantiles(|_| (ranks.k, ranks.tests), 1))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Binomial, rule: Rule::SingleStep(self.k) })
    }
}

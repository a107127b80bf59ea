use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::engine::constants::Weighted;
use crate::interface::procedure::Define;
use crate::{Dependence, ErrorRate, Guarantee, Result};

procedure! {
    fwer::Bonferroni { k: u64 }
    name: "bonferroni",
    parameters: [K],
    accepts: [Weights, Supports, Covariate],
    summary: "One threshold for every test, valid whatever the dependence.",
    controls: "k-FWER",
    formula: "Single-step at kα/s.",
    needs: "Any dependence.",
    source: "Lehmann & Romano (2005); Guo & Romano (2007), Theorem 2.1.",
    example: "Bonferroni::new(2)?",
}

takes_k!(Bonferroni);

impl Define for Bonferroni {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::fwer(self.k), alpha, Dependence::Any)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let weight = engine.ranks(self.k)?.tests as f64 / self.k as f64;
        engine.single_step(&Weighted(|_| weight))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Sum, rule: Rule::SingleStep(self.k) })
    }
}

use super::holm_sidak::HolmSidak;
use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::{Dependence, ErrorRate, Guarantee, Result};

procedure! {
    fwer::PoissonBinomial { k: u64 }
    name: "poisson-binomial",
    parameters: [K],
    accepts: [Weights, Supports],
    summary: "The sharpest step-down here for independent tests that are weighted or discrete. On \
        plain p-values it is holm-sidak.",
    controls: "k-FWER",
    formula: "Step-down on the exact chance that k or more of m tests fall at or below p(i).",
    needs: "Mutually independent null p-values.",
    source: "Guo & Romano (2007), with the bound of Döhler & Roquain (2020).",
    example: "PoissonBinomial::new(2)?",
}

takes_k!(PoissonBinomial);

impl Define for PoissonBinomial {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::fwer(self.k), alpha, Dependence::Independent)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        HolmSidak::new(self.k)?.run(engine)
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::PoissonBinomial, rule: Rule::StepDown(self.k) })
    }
}

use super::guo_romano_fdp::GuoRomanoFdp;
use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::numerics::decimal::Decimal;
use crate::{Dependence, ErrorRate, Guarantee, Result};

procedure! {
    fdp::PoissonBinomialFdp { gamma: Decimal }
    name: "poisson-binomial-fdp",
    parameters: [Gamma],
    requires: [Gamma],
    accepts: [Weights, Supports],
    summary: "The sharpest step-down here for independent tests that are weighted or discrete. On \
        plain p-values it is guo-romano-fdp.",
    controls: "FDP",
    formula: "Step-down on the exact chance that k(i) or more of the s − i + k(i) likeliest tests \
        fall at or below p(i).",
    needs: "Mutually independent p-values.",
    source: "Döhler & Roquain (2020).",
    example: "PoissonBinomialFdp::new(0.1)?",
}

takes_gamma!(PoissonBinomialFdp);

impl Define for PoissonBinomialFdp {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fdp(self.gamma.value()), alpha, Dependence::Independent)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        GuoRomanoFdp::new(self.gamma.value())?.run(engine)
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::PoissonBinomial, rule: Rule::FdpStepDown(self.gamma) })
    }
}

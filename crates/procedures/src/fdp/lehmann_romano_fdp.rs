use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::engine::constants::Weighted;
use crate::interface::procedure::Define;
use crate::numerics::decimal::Decimal;
use crate::romano_shaikh::fdp_weight;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fdp::LehmannRomanoFdp { gamma: Decimal }
    name: "lehmann-romano-fdp",
    parameters: [Gamma],
    requires: [Gamma],
    accepts: [Weights, Supports],
    summary: "A step-down that tolerates one more false rejection for every 1/γ rejections.",
    controls: "FDP",
    formula: "Step-down on α·f(i).",
    needs: "Independent or positively dependent null p-values: Simes's inequality must hold for \
        them. With weights or supports, they must be independent of the other p-values.",
    source: "Lehmann & Romano (2005); Guo & Romano (2007), equation (33).",
    example: "LehmannRomanoFdp::new(0.1)?",
}

takes_gamma!(LehmannRomanoFdp);

impl Define for LehmannRomanoFdp {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fdp(self.gamma.value()), alpha, Dependence::Positive)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let tests = engine.tests();
        engine.step(Direction::Down, &Weighted(|rank| fdp_weight(self.gamma, tests, rank)))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Sum, rule: Rule::FdpStepDown(self.gamma) })
    }
}

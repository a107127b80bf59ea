use crate::declare::form::{ChanceBound, Form, Rule};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::numerics::decimal::Decimal;
use crate::numerics::formulas::uniform_quantiles;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fdp::GuoRomanoFdp { gamma: Decimal }
    name: "guo-romano-fdp",
    parameters: [Gamma],
    requires: [Gamma],
    accepts: [Weights, Supports],
    summary: "The step-down for independent p-values. Most of its constants are many times Lehmann \
        and Romano's.",
    controls: "FDP",
    formula: "Step-down on Q(k(i), s − i + k(i)).",
    needs: "Mutually independent p-values.",
    source: "Guo & Romano (2007), Theorem 5.1.",
    example: "GuoRomanoFdp::new(0.1)?",
}

takes_gamma!(GuoRomanoFdp);

impl Define for GuoRomanoFdp {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fdp(self.gamma.value()), alpha, Dependence::Independent)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let tests = engine.tests();
        let shape = |rank| {
            let k = self.gamma.floor_times(rank) + 1;
            (k, tests - rank + k)
        };
        // k(i) rises by the same amount over every stretch as long as γ's denominator.
        engine.step(Direction::Down, &uniform_quantiles(shape, self.gamma.ratio().1))
    }

    fn form(&self) -> Option<Form> {
        Some(Form { bound: ChanceBound::Binomial, rule: Rule::FdpStepDown(self.gamma) })
    }
}

use super::bh::linear;
use super::bky::{Bky, two_stages};
use crate::engine::Engine;
use crate::interface::procedure::Define;
use crate::{Guarantee, Result};

procedure! {
    fdr::SharpenedQ {}
    name: "sharpened-q",
    parameters: [],
    summary: "Anderson's sharpened q-values. It rejects what bky does, and its adjusted values hold \
        for every α. They can be below the raw p-values.",
    controls: "FDR",
    formula: "The least α at which bky rejects, capped at 1. Anderson's script rounds this up to a \
        multiple of 0.001.",
    needs: "Mutually independent p-values.",
    source: "Benjamini, Krieger & Yekutieli (2006); Anderson (2008).",
    example: "SharpenedQ::new()",
}

takes_nothing!(SharpenedQ);

/// Turns BH-adjusted values b into q-values. The `before` smallest are not among them.
///
/// At β = α/(1 + α) the first stage rejects r once β ≥ b(r), and the second then needs
/// β ≥ b·(s − r)/s. The one rises with r and the other falls, so the least β is where they cross.
fn sharpen(values: &mut [f64], before: u64, tests: u64) {
    let mut sorted: Vec<f64> = values.iter().copied().filter(|it| !it.is_nan()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let share_left = |found: usize| (tests - before - found as u64) as f64 / tests as f64;
    let crossings: Vec<f64> =
        sorted.iter().enumerate().map(|(at, b)| b / share_left(at + 1)).collect();
    for value in values.iter_mut().filter(|value| **value > 0.0) {
        let found = crossings.partition_point(|&crossing| crossing < *value);
        let level = (*value * share_left(found)).min(sorted.get(found).copied().unwrap_or(1.0));
        *value = (level / (1.0 - level)).min(1.0);
    }
}

impl Define for SharpenedQ {
    fn claim(&self, tests: u64, alpha: f64) -> Guarantee {
        Bky::new().claim(tests, alpha)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let tests = engine.tests();
        two_stages(engine, 1.0 + engine.alpha())?;
        engine.readjust(&linear(tests as f64), |values, before| sharpen(values, before, tests))
    }
}

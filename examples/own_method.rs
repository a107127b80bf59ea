//! Simulates a method of your own beside Holm's, on the same draws.

use manytests_procedures::fwer::Holm;
use manytests_sim::{Method, Metric, Model, Result, Scenario, Simulation};

/// Bonferroni, spending most of α on the first ten hypotheses.
#[derive(Debug)]
struct Favourites;

impl Method for Favourites {
    fn reject(&self, p_values: &[f64], alpha: f64, rejected: &mut [bool]) {
        for (index, (&p, flag)) in p_values.iter().zip(rejected).enumerate() {
            *flag = p <= alpha * if index < 10 { 0.8 / 10.0 } else { 0.2 / 90.0 };
        }
    }
}

fn main() -> Result<()> {
    let scenario = Scenario::new(100, Model::Ar1(0.5))?.with_false_nulls(10, 3.0)?;
    let simulation =
        Simulation::new(scenario, 0.05)?.with_procedure(Holm::new(1)?)?.with_method(Favourites)?;
    for (name, tally) in ["holm", "favourites"].into_iter().zip(simulation.run(1, 0..100_000)?) {
        let [fwer, power] = [Metric::Fwer, Metric::Power]
            .map(|metric| tally.estimate(metric).map_or(f64::NAN, |estimate| estimate.value()));
        println!("{name}: FWER {fwer:.4}, power {power:.3}");
    }
    Ok(())
}

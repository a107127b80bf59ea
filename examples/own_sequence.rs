//! Written by `cargo xtask docs` from docs/tutorials/rust.md.

use manytests_procedures::fwer::{Hochberg, HolmSidak};
use manytests_procedures::{Dependence, Direction, ErrorRate, Procedure, Stepwise, audit};
use manytests_sim::{Metric, Model, Scenario, Simulation};
use orderstat::OrderStatistic;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const TESTS: u64 = 15;
const K: u64 = 3;
const ALPHA: f64 = 0.05;

fn sequence(level: f64) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for rank in 1..=TESTS {
        let true_nulls = TESTS - rank.max(K) + K;
        values.push(OrderStatistic::new(K, true_nulls)?.quantile(level)?);
    }
    Ok(values)
}

fn worst_case(direction: Direction, level: f64) -> Result<f64> {
    let procedure = Stepwise::new(direction, sequence(level)?)?;
    let (rate, assumed) = (ErrorRate::KFwer(K), Dependence::Independent);
    Ok(audit::error_rate(&procedure, TESTS, ALPHA, rate, assumed)?.worst_case())
}

fn safe_level() -> Result<f64> {
    let (mut safe, mut too_high) = (0.0, ALPHA);
    for _ in 0..40 {
        let middle = (safe + too_high) / 2.0;
        if worst_case(Direction::Up, middle)? <= ALPHA {
            safe = middle;
        } else {
            too_high = middle;
        }
    }
    Ok(safe)
}

fn compare(own: &Stepwise, rho: f64) -> Result<()> {
    let model = Model::Equicorrelated(rho);
    let scenario = Scenario::new(TESTS as usize, model)?.with_false_nulls(5, 2.5)?;
    let simulation = Simulation::new(scenario, ALPHA)?
        .measuring(K, 0.1)?
        .with_procedure(own.clone())?
        .with_procedure(HolmSidak::new(K)?)?
        .with_procedure(Hochberg::new(K)?)?;
    let tallies = simulation.run(1, 0..100_000)?;
    for (name, tally) in ["ours", "holm-sidak", "hochberg"].into_iter().zip(tallies) {
        let error = tally.estimate(Metric::KFwer).ok_or("no replications")?.value();
        let power = tally.estimate(Metric::Power).ok_or("no false nulls")?.value();
        println!("rho {rho:.1}  {name:10}  3-FWER {error:.3}  power {power:.3}");
    }
    Ok(())
}

fn main() -> Result<()> {
    let first_try = sequence(ALPHA)?;
    println!("from {:.4} to {:.4}", first_try[0], first_try[14]);
    println!("step-down: worst case {:.4}", worst_case(Direction::Down, ALPHA)?);
    println!("step-up: worst case {:.4}", worst_case(Direction::Up, ALPHA)?);

    let level = safe_level()?;
    println!("at level {level:.4}: worst case {:.4}", worst_case(Direction::Up, level)?);
    let own = Stepwise::new(Direction::Up, sequence(level)?)?;

    let table = std::fs::read_to_string("data/benjamini-hochberg-1995.csv")?;
    let cells = table.lines().skip(1).filter_map(|line| line.rsplit(',').next());
    let p_values = cells.map(str::parse).collect::<std::result::Result<Vec<f64>, _>>()?;
    println!("{} of {TESTS} are rejected", own.test(&p_values, ALPHA)?.rejections());

    compare(&own, 0.0)?;
    compare(&own, 0.5)
}

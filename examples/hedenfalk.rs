//! What the assumption of independence buys on real data.

use manytests_procedures::Procedure;
use manytests_procedures::fwer::{Holm, HolmSidak};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let cells = include_str!("../data/hedenfalk.csv")
        .lines()
        .skip(1)
        .filter_map(|line| line.split_once(','));
    let p_values = cells.map(|(_, p)| p.parse()).collect::<Result<Vec<f64>, _>>()?;
    for outcome in
        [Holm::new(10)?.test(&p_values, 0.05)?, HolmSidak::new(10)?.test(&p_values, 0.05)?]
    {
        println!("{}: {} genes; {}", outcome.method(), outcome.rejections(), outcome.guarantee());
    }
    Ok(())
}

//! Audits a step-up on constants of your own.

use manytests_procedures::{Dependence, Direction, ErrorRate, Result, Stepwise, audit};

fn main() -> Result<()> {
    let constants = (1..=20).map(|rank| 0.002 * f64::from(rank).sqrt()).collect();
    let own = Stepwise::new(Direction::Up, constants)?;
    for dependence in [Dependence::Independent, Dependence::Any] {
        println!("{}", audit::error_rate(&own, 20, 0.05, ErrorRate::Fwer, dependence)?);
    }
    Ok(())
}

#![doc = include_str!("../README.md")]

mod draw;
mod error;
pub mod limits;
mod normal;
mod rule;
mod scenario;
mod simulation;
mod study;
mod tally;

pub use error::{Error, Result};
pub use rule::Method;
pub use scenario::{Model, Placement, Scenario};
pub use simulation::Simulation;
pub use study::{Row, Settings, Shard, Study};
pub use tally::{Estimate, Metric, Tally};

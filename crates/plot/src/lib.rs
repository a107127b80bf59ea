#![doc = include_str!("../README.md")]

mod chart;
mod draw;
mod panel;
mod scale;

pub use chart::Chart;
pub use panel::{Panel, Series};
pub use scale::Axis;

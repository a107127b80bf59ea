#![doc = include_str!("../README.md")]

// What the jobs share.
mod answer;
mod choice;
mod data;
pub mod design;
mod error;
mod families;
mod finding;
pub mod labels;
mod notes;
mod options;
#[doc(hidden)]
pub mod pool;
mod raw_data;
mod status;
mod wording;

// The jobs.
pub mod adjust;
pub mod audit;
pub mod bound;
pub mod compare;
pub mod critical;
pub mod discrete;
pub mod global;
pub mod pairwise;
pub mod permute;
pub mod regress;
pub mod report;
pub mod simulate;
pub mod simultaneous;

/// Each job that a package offers, by its name.
pub static JOBS: &[(&str, &Job)] = &[
    ("adjust", &adjust::JOB),
    ("audit", &audit::JOB),
    ("bound", &bound::JOB),
    ("compare", &compare::JOB),
    ("critical", &critical::JOB),
    ("discrete", &discrete::JOB),
    ("global", &global::JOB),
    ("pairwise", &pairwise::JOB),
    ("permute", &permute::JOB),
    ("regress", &regress::JOB),
    ("simultaneous", &simultaneous::JOB),
];

pub use answer::{Answer, Column, Columns, Record, Role};
/// Another name for [`Values`].
pub use data::Values as Side;
pub use data::{Labels, Tests, Values};
pub use design::samples::Samples;
pub use error::{Error, Result};
pub use notes::{Note, Notes, Tone};
pub use options::{Job, Kind, Offer, Options};
pub use raw_data::{Modelling, RawData};
pub use wording::{Syntax, rounded};

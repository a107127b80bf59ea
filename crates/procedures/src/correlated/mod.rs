//! Procedures that use a known correlation of the test statistics.

mod dunnett;
mod dunnett_tamhane;
mod equicorrelated;
mod hunter;
#[cfg(feature = "models")]
pub(crate) mod largest;
#[cfg(feature = "models")]
mod max_t;
mod model;
mod remaining;
mod seneta_chen;
mod step_up_recursion;
mod two_moment;
mod yang;
mod yang_k;

pub use crate::interface::correlation_matrix::CorrelationMatrix;
pub use dunnett::Dunnett;
pub use dunnett_tamhane::DunnettTamhane;
pub use equicorrelated::Equicorrelated;
pub use hunter::Hunter;
#[cfg(feature = "models")]
pub use max_t::{MaxT, MaxTStepDown};
pub use model::Model;
pub use seneta_chen::SenetaChen;
pub use two_moment::TwoMoment;
pub use yang::Yang;
pub use yang_k::YangK;

pub(crate) const ENTRIES: &[crate::declare::Entry] = &[
    SenetaChen::ENTRY,
    Yang::ENTRY,
    Hunter::ENTRY,
    TwoMoment::ENTRY,
    YangK::ENTRY,
    Dunnett::ENTRY,
    DunnettTamhane::ENTRY,
    #[cfg(feature = "models")]
    MaxT::ENTRY,
    #[cfg(feature = "models")]
    MaxTStepDown::ENTRY,
];

//! Procedures that bound the false discovery rate, or the k-FDR.

mod benjamini_liu;
pub(crate) mod bh;
mod bky;
mod by;
mod discrete_bh;
mod estimate;
mod gbs;
mod local;
mod pi0;
mod qvalue;
mod sarkar_guo;
mod sarkar_guo_adaptive;
mod sarkar_guo_oracle;
mod sarkar_k_fdr;
mod sharpened_q;
mod storey;
mod two_stage_bh;

pub use benjamini_liu::BenjaminiLiu;
pub use bh::Bh;
pub use bky::Bky;
pub use by::By;
pub use discrete_bh::DiscreteBh;
pub use estimate::{conservative_k_fdr_estimate, k_fdr_estimate};
pub use gbs::Gbs;
pub use local::local_fdr;
pub use pi0::{Pi0, Pi0Estimate, Pi0Fallback};
pub use qvalue::QValue;
pub use sarkar_guo::SarkarGuo;
pub use sarkar_guo_adaptive::SarkarGuoAdaptive;
pub use sarkar_guo_oracle::SarkarGuoOracle;
pub use sarkar_k_fdr::SarkarKFdr;
pub use sharpened_q::SharpenedQ;
pub use storey::Storey;
pub use two_stage_bh::TwoStageBh;

pub(crate) const ENTRIES: &[crate::declare::Entry] = &[
    Bh::ENTRY,
    By::ENTRY,
    SarkarGuo::ENTRY,
    SarkarGuoAdaptive::ENTRY,
    Storey::ENTRY,
    SarkarGuoOracle::ENTRY,
    SarkarKFdr::ENTRY,
    Bky::ENTRY,
    TwoStageBh::ENTRY,
    Gbs::ENTRY,
    BenjaminiLiu::ENTRY,
    DiscreteBh::ENTRY,
    QValue::ENTRY,
    SharpenedQ::ENTRY,
];

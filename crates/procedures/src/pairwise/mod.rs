//! Pairwise comparisons of means: by pooled-variance or Welch's t tests, in a linear model, or on ranks.
//!
//! ```
//! use manytests_procedures::pairwise::Comparisons;
//!
//! let groups = [vec![4.1, 3.9, 4.3], vec![4.2, 4.0, 4.4], vec![6.0, 6.3, 5.8]];
//! let comparisons = Comparisons::all_pairs(&groups)?;
//! let outcome = comparisons.tukey(0.05)?;
//! assert_eq!(outcome.rejected(), [false, true, true]);
//!
//! let (lower, upper) = comparisons.intervals(&outcome)?.unwrap()[0];
//! assert!(lower < 0.0 && 0.0 < upper);
//! # Ok::<(), manytests_procedures::Error>(())
//! ```

mod comparisons;
mod entries;
mod intervals;
mod joint_laws;
mod layout;
mod letters;
#[cfg(feature = "models")]
mod linear_model;
mod methods;
mod ranks;
mod typed;

pub use comparisons::{Comparisons, Contrast};
pub use ranks::Ranking;

pub(crate) const ENTRIES: &[crate::declare::Entry] = &[
    entries::FISHER_LSD,
    entries::TUKEY,
    entries::GAMES_HOWELL,
    entries::DUNNETT_SINGLE_STEP,
    entries::STEEL_DWASS,
    entries::DUNN,
];

//! Many regressions on the same people, corrected together by the wild bootstrap (Romano & Wolf,
//! 2005, 2016). Needs the `models` feature.
//!
//! Describe each [`Regression`] and fit it. A [`Bootstrap`] joins the fits into one family, which
//! [`Korn`](crate::permutation::Korn) or [`PermutationFdp`](crate::permutation::PermutationFdp) tests.
//!
//! ```
//! use manytests_procedures::permutation::Korn;
//! use manytests_procedures::regression::{Bootstrap, Regression};
//!
//! let school: Vec<u32> = (0..120).map(|pupil| pupil / 4).collect();
//! let treated: Vec<f64> = school.iter().map(|school| f64::from(school % 2)).collect();
//! let height: Vec<f64> = (0..120).map(|pupil| f64::from(pupil * pupil % 11)).collect();
//! let score: Vec<f64> = (0..120).map(|at| (at % 7) as f64 + 4.0 * treated[at]).collect();
//!
//! let fit = |outcome| Regression::new(outcome).with_treatment("treated", &treated).with_clusters(&school).fit();
//! let fits = [fit(&score)?, fit(&height)?];
//! let result = Korn::new(1)?.test_regressions(&Bootstrap::new(&fits)?, 0.05)?;
//! assert_eq!(result.outcome().rejected(), [true, false]);
//! # Ok::<(), manytests_procedures::Error>(())
//! ```

mod bootstrap;
mod fit;
mod footing;
mod model;
mod sums;

pub use bootstrap::Bootstrap;
pub use fit::{Coefficient, Fit, Untested};
pub use footing::Footing;
pub use model::Regression;

//! What is known of the samples, and which of them take part.
//!
//! A front end turns its container into a [`Frame`]. Everything else is decided here: which column
//! names the samples, how names match, which columns the options mean, and the order of the groups.
//!
//! ```
//! use manytests_analysis::design::{Frame, Variable};
//! use manytests_analysis::{Options, RawData, Samples, permute};
//!
//! let text = |name, cells: &str| {
//!     let cells: Vec<String> = cells.split(' ').map(String::from).collect();
//!     Variable::from_text(name, &cells, |cell| cell.parse().map_err(|_| "is a word".into()))
//! };
//! let sheet = Frame::new("the sheet", vec![text("id", "D C B A Q"), text("arm", "y y x x QC")])?;
//! let names = ["a", "b", "q", "c", "d"].map(String::from);
//! let data = RawData::Measurements(&[1.0, 2.0, 50.0, 7.0, 8.0], Samples::new(&names).with_sheet(sheet));
//!
//! let options = Options::new(&permute::JOB).with("group", "arm")?.with("where", "arm != QC")?;
//! let answer = permute::permute(&options, &data)?;
//! assert!((answer.columns.numbers("difference").unwrap()[0] - 6.0).abs() < 1e-12);
//! # Ok::<(), manytests_analysis::Error>(())
//! ```

mod clusters;
mod cohort;
mod frame;
mod long_table;
mod matching;
mod patterns;
pub(crate) mod samples;
mod selection;
mod terms;
mod variable;

pub(crate) use self::clusters::Clusters;
pub(crate) use self::cohort::Cohort;
pub use self::frame::Frame;
#[doc(hidden)]
pub use self::frame::find_heading;
pub(crate) use self::long_table::{Kept, Term, blame};
#[doc(hidden)]
pub use self::matching::Matcher;
#[doc(hidden)]
pub use self::patterns::picked_columns;
pub(crate) use self::selection::compared_columns;
pub(crate) use self::terms::{OFFERS, Tested, is_group_heading};
#[doc(hidden)]
pub use self::terms::{is_described, named_columns};
pub use self::variable::Variable;
#[doc(hidden)]
pub use self::variable::is_numeral;

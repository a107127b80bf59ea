//! The calls that the package's R code makes. Each takes a named list.

mod adjust;
mod audit;
mod bound;
mod discrete;
mod global;
mod names;
mod pairwise;
mod permute;
mod regress;
mod simultaneous;
mod study;

use savvy::Sexp;

use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::runtime;

pub fn run(job: &str, arguments: Input<'_>) -> Result<Sexp> {
    match job {
        "adjust" => adjust::adjust(arguments),
        "p_adjust" => adjust::adjusted_only(arguments),
        "compare" => adjust::compare(arguments),
        "critical" => adjust::critical(arguments),
        "methods" => adjust::methods(),
        "audit" => audit::audit(arguments),
        "bound" => bound::new(arguments),
        "bound_is_alive" => bound::is_alive(arguments),
        "bound_overview" => bound::overview(arguments),
        "bound_features" => bound::features(arguments),
        "bound_sets" => bound::sets(arguments),
        "bound_longest_list" => bound::longest_list(arguments),
        "bound_curve" => bound::curve(arguments),
        "discrete" => discrete::discrete(arguments),
        "global" => global::global(arguments),
        "align" => names::align(arguments),
        "as_read" => names::as_read(arguments),
        "offers" => names::offers(arguments),
        "picked_columns" => names::picked_columns(arguments),
        "pairwise" => pairwise::pairwise(arguments),
        "permute" => permute::permute(arguments),
        "regress" => regress::regress(arguments),
        "regress_columns" => regress::columns(arguments),
        "simultaneous" => simultaneous::simultaneous(arguments),
        "study" => study::study(arguments),
        // No input is known to cause a panic, so the tests ask for these.
        "panic" => panic!("asked for on R's thread"),
        "panic_in_pool" => runtime::run(panic_in_pool).map(|never| match never {}),
        _ => Err(Failure::refusal(format!("there is no job named {job}"))),
    }
}

fn panic_in_pool() -> manytests_analysis::Result<std::convert::Infallible> {
    panic!("asked for in the pool")
}

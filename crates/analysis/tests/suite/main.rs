//! The jobs, as a front end calls them.

mod covariates;
mod design;
mod kinds;
mod remarks;

use manytests_analysis::{Job, Options};
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Options from words such as "method=bh k=2".
fn options(job: &'static Job, words: &str) -> Options {
    let pairs = words.split_whitespace().map(|word| word.split_once('=').unwrap_or((word, "")));
    pairs.fold(Options::new(job), |all, (name, value)| all.with(name, value).unwrap())
}

/// An endless, seeded source of standard normal values.
fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || StandardNormal.sample(&mut rng)
}

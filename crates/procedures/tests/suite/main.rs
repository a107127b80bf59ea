//! The crate's tests, in one program so that they link once.

mod audit;
mod correlated;
mod errata;
mod guarantees;
mod hostile;
mod inputs;
mod interface;
mod peers;
mod permutation;
mod properties;
mod reference;
mod romano_shaikh;
mod support;

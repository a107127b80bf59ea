//! Runs the README's Rust as a doctest.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

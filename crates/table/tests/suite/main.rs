//! The table crate's tests, as one program so that it is linked once.

mod columns;
mod conditions;
mod containers;
mod doubles;
mod framing;
mod layouts;
mod numbers;
mod output;
mod several_files;
mod support;
mod typed;
mod workbooks;

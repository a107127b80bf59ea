//! Development tasks.

mod figures;
mod methods_page;
mod tables;

use std::path::Path;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Recompute every cell of the papers' tables
    CheckTables,
    /// Rebuild the papers' figures and the gallery
    ReproduceFigures(figures::Options),
    /// Write docs/methods.md from the catalogue
    Docs {
        /// Fail if the page is stale, and write nothing
        #[arg(long)]
        check: bool,
    },
}

/// The top of the checkout.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::CheckTables => tables::check(),
        Task::ReproduceFigures(options) => figures::run(&options),
        Task::Docs { check } => methods_page::write(check),
    }
}

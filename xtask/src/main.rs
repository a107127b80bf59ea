//! Development tasks.

mod accuracy;
mod api;
mod book;
mod browser;
mod figures;
mod generated;
mod package;
mod peers;
mod platforms;
mod python;
mod r;
mod real_data;
mod release;
mod tables;
mod transcripts;

use std::path::Path;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Recompute every cell of the papers' tables
    CheckTables,
    /// Rebuild the papers' figures and the gallery
    ReproduceFigures(figures::Options),
    /// Time manytests beside its peers, and check that the answers agree
    BenchPeers(peers::Options),
    /// Count how often each method breaks its promise on real, correlated genes
    RealData(real_data::Options),
    /// Measure the worst errors of orderstat, SciPy and statrs
    Accuracy(accuracy::Options),
    /// Build the Python package in a virtual environment; run pytest, ruff and mypy
    TestPython,
    /// Open the command's output with pandas, Polars, pyarrow, DuckDB and bcftools
    CheckReaders,
    /// Write the R package, with its crates vendored, in target/r
    PackageR,
    /// Write the R package; run R CMD check with its tests, and lintr
    TestR,
    /// Package every crate and the Python package, and use them from outside the checkout
    CheckPackages,
    /// Run the tests for Windows under Wine and for ARM under QEMU, and type-check for the Macs and MSVC
    CheckPlatforms(platforms::Options),
    /// Build a release's archives and wheels, with checksums, in target/dist
    Release(release::Options),
    /// Check the public Rust interface against each release
    CheckApi,
    /// Run the commands in the README and the docs, and compare their output
    CheckDocs,
    /// Lint the report page's scripts, check their types, and drive the page in Chromium
    TestPage,
    /// Build the manual as a web site in target/book, and check its links
    Book,
    /// Write the reference pages that come from the code, and the Rust tutorial's program
    Docs {
        /// Fail if a page is stale, and write nothing
        #[arg(long)]
        check: bool,
    },
}

/// The top of the checkout.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

/// A shell in the checkout.
fn shell() -> anyhow::Result<xshell::Shell> {
    let shell = xshell::Shell::new()?;
    shell.change_dir(root());
    Ok(shell)
}

fn put_on_path(shell: &xshell::Shell, folder: std::path::PathBuf) -> anyhow::Result<()> {
    let path = shell.var("PATH")?;
    let folders = std::iter::once(folder).chain(std::env::split_paths(&path));
    shell.set_var("PATH", std::env::join_paths(folders)?);
    Ok(())
}

/// The files with this extension, at any depth.
fn files_under(
    shell: &xshell::Shell,
    folder: &Path,
    extension: &str,
) -> anyhow::Result<Vec<std::path::PathBuf>> {
    let mut files = Vec::new();
    for path in shell.read_dir(folder)? {
        if path.is_dir() {
            files.extend(files_under(shell, &path, extension)?);
        } else if path.extension().is_some_and(|own| own == extension) {
            files.push(path);
        }
    }
    Ok(files)
}

/// The doubles that a peer wrote.
fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect()
}

/// Where Cargo builds.
fn target() -> std::path::PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Builds the command for release, and returns its path.
fn release_command() -> anyhow::Result<std::path::PathBuf> {
    let shell = shell()?;
    xshell::cmd!(shell, "cargo build --quiet --release --locked --package manytests-cli")
        .quiet()
        .run()?;
    Ok(target().join("release/manytests"))
}

/// The command to check: the one that `MANYTESTS` names, or else a release build.
fn checked_command() -> anyhow::Result<std::path::PathBuf> {
    std::env::var_os("MANYTESTS").map_or_else(release_command, |path| Ok(root().join(path)))
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::CheckTables => tables::check(),
        Task::ReproduceFigures(options) => figures::run(&options),
        Task::BenchPeers(options) => peers::run(&options),
        Task::RealData(options) => real_data::run(&options),
        Task::Accuracy(options) => accuracy::run(&options),
        Task::TestPython => python::test(),
        Task::CheckReaders => python::check_readers(),
        Task::PackageR => r::package().map(|archive| println!("{}", archive.display())),
        Task::TestR => r::test(),
        Task::CheckPackages => package::check(),
        Task::CheckPlatforms(options) => platforms::check(&options),
        Task::Release(options) => release::build(&options),
        Task::CheckApi => api::check(),
        Task::CheckDocs => transcripts::check(),
        Task::TestPage => browser::test(),
        Task::Book => book::build(),
        Task::Docs { check } => generated::write(check),
    }
}

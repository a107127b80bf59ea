//! Tries the workspace on other systems, from Debian or Ubuntu on x86: by emulation, or by the compiler alone.

mod arm;
mod windows;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

/// The newest Rust for which conda-forge has every standard library below.
const RUST: &str = "1.94";
const TYPE_CHECKED: [&str; 3] =
    ["aarch64-apple-darwin", "x86_64-apple-darwin", "x86_64-pc-windows-msvc"];
/// The tests of the product, without those of the development tools.
const TESTS: [&str; 9] = [
    "test",
    "--locked",
    "--no-fail-fast",
    "--tests",
    "--workspace",
    "--exclude=xtask",
    "--exclude=manytests-benches",
    "--exclude=manytests-python",
    "--exclude=manytests-r",
];

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// The tests and the recorded commands under Wine, and R's static library
    Windows,
    /// The same tests under QEMU, and a look at the kernels' instructions
    Arm,
    /// The types, for both Macs and for MSVC
    Types,
    /// CRAN's checks, on Debian's R and on conda-forge's current one
    R,
}

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Run only these
    #[arg(long, value_enum, num_args = 1..)]
    only: Vec<Part>,
}

fn folder() -> PathBuf {
    crate::target().join("platforms")
}

fn write_script(shell: &Shell, path: &Path, line: &str) -> Result<()> {
    shell.write_file(path, format!("#!/bin/sh\n{line}\n"))?;
    Ok(cmd!(shell, "chmod +x {path}").quiet().run()?)
}

fn install_with_apt(shell: &Shell, packages: &[&str]) -> Result<()> {
    if cmd!(shell, "dpkg -s {packages...}").quiet().ignore_stdout().ignore_stderr().run().is_err() {
        let script = "$(command -v sudo) sh -c 'apt-get update -q && apt-get install -yq --no-install-recommends \"$@\"' sh \"$@\"";
        cmd!(shell, "sh -c {script} sh {packages...}")
            .env("DEBIAN_FRONTEND", "noninteractive")
            .run()?;
    }
    Ok(())
}

/// A shell whose Rust has the standard libraries of the other systems, and builds in a folder of its own.
pub fn cross_shell() -> Result<Shell> {
    let (shell, toolchain) = (crate::shell()?, folder().join("rust"));
    if !toolchain.join("bin/cargo").exists() {
        let libraries = TYPE_CHECKED
            .into_iter()
            .chain([arm::TARGET])
            .map(|target| format!("rust-std-{target}={RUST}"));
        cmd!(shell, "micromamba create --yes --quiet --prefix {toolchain} --channel conda-forge rust={RUST} rust-src={RUST} {libraries...}")
            .run()
            .context("this needs micromamba, which installs Rust for the other systems")?;
    }
    crate::put_on_path(&shell, toolchain.join("bin"))?;
    shell.set_var("CARGO_TARGET_DIR", folder().join("build"));
    shell.set_var("CARGO_INCREMENTAL", "0");
    Ok(shell)
}

fn check_types() -> Result<()> {
    let shell = cross_shell()?;
    // Nothing is linked, so an empty file serves for each library of the dependencies' C code.
    let archiver = folder().join("empty-archive");
    write_script(
        &shell,
        &archiver,
        r#"for word; do case $word in *.a) : > "${word#-out:}";; esac; done"#,
    )?;
    shell.set_var("TARGET_CC", "true");
    shell.set_var("TARGET_AR", archiver);
    shell.set_var("PYO3_NO_PYTHON", "1");
    let targets = TYPE_CHECKED.map(|target| format!("--target={target}"));
    Ok(cmd!(shell, "cargo check --locked --workspace --tests --exclude=manytests-benches --features manytests-python/python {targets...}").run()?)
}

fn check_r() -> Result<()> {
    let (shell, prefix) = (crate::shell()?, folder().join("r"));
    if !prefix.join("bin/R").exists() {
        cmd!(shell, "micromamba create --yes --quiet --prefix {prefix} --channel conda-forge r-base r-jsonlite r-knitr r-testthat").run()?;
    }
    install_with_apt(
        &shell,
        &["devscripts", "qpdf", "r-base-dev", "r-cran-jsonlite", "r-cran-knitr", "r-cran-testthat"],
    )?;
    crate::r::check_as_cran(prefix.join("bin"))
}

pub fn check(options: &Options) -> Result<()> {
    type Check = fn() -> Result<()>;
    let parts: [(Part, Check); 4] = [
        (Part::Types, check_types),
        (Part::R, check_r),
        (Part::Windows, windows::check),
        (Part::Arm, arm::check),
    ];
    parts
        .iter()
        .filter(|it| options.only.is_empty() || options.only.contains(&it.0))
        .try_for_each(|it| it.1())
}

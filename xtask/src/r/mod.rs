//! Packages the R package, and checks it.

mod vendor;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The reference values that the package's tests read.
const REFERENCES: [&str; 6] = [
    "critical-values.jsonl",
    "designs.json",
    "dirac-uniform.jsonl",
    "extensions.json",
    "hedenfalk-rejections.jsonl",
    "models.json",
];

/// A shell in which every installation shares one compilation.
fn r_shell(folder: &Path) -> Result<Shell> {
    let shell = crate::shell()?;
    shell.set_var("MANYTESTS_BUILD_DIR", crate::target().join("r/build"));
    shell.change_dir(folder);
    Ok(shell)
}

/// Writes the source package. R installs it once on the way, to run the vignette.
pub fn package() -> Result<PathBuf> {
    let (scratch, folder) = (tempfile::tempdir()?, crate::target().join("r"));
    let (shell, source) = (r_shell(scratch.path())?, crate::root().join("crates/r/package"));
    cmd!(shell, "cp -R {source} manytests").quiet().run()?;
    ensure!(
        shell.read_file("manytests/DESCRIPTION")?.contains(&format!("\nVersion: {VERSION}\n")),
        "crates/r/package/DESCRIPTION must have the workspace's version, {VERSION}"
    );
    let references = shell.create_dir("manytests/tests/testthat/reference")?;
    for name in REFERENCES {
        shell.copy_file(
            crate::root().join("crates/procedures/tests/data").join(name),
            &references,
        )?;
    }
    for name in ["cases.json", "matrix.csv", "sheet.csv"] {
        shell
            .copy_file(crate::root().join("crates/cli/tests/front_ends").join(name), &references)?;
    }
    let credits = vendor::workspace(&scratch.path().join("rust"))?;
    shell.write_file("manytests/inst/AUTHORS", credits)?;
    discard_build_of_other_crates(&shell, &folder.join("build"))?;
    cmd!(shell, "tar -cJf manytests/tools/rust.tar.xz rust").quiet().run()?;
    // Standard output is kept for the tables of the benchmarks.
    eprintln!("{}", cmd!(shell, "R CMD build --no-manual manytests").ignore_status().read()?);
    let name = format!("manytests_{VERSION}.tar.gz");
    ensure!(shell.path_exists(&name), "R CMD build failed");
    let bytes = scratch.path().join(&name).metadata()?.len();
    ensure!(bytes < 5_000_000, "the archive has {bytes} bytes, and CRAN takes at most 5 MB");
    shell.copy_file(&name, shell.create_dir(&folder)?)?;
    Ok(folder.join(name))
}

/// Cargo assumes that vendored files never change, so an earlier build would hide one that is now missing.
fn discard_build_of_other_crates(shell: &Shell, build: &Path) -> Result<()> {
    let listing = cmd!(shell, "find rust/vendor -type f").read()?;
    let mut files: Vec<&str> = listing.lines().collect();
    files.sort_unstable();
    let (files, record) = (files.join("\n"), build.join("vendored-files"));
    if shell.read_file(&record).ok().as_ref() != Some(&files) {
        shell.remove_path(build)?;
        shell.write_file(record, files)?;
    }
    Ok(())
}

/// Installs a fresh package in the folder `library`.
pub fn install(library: &Path) -> Result<()> {
    let (archive, shell) = (package()?, r_shell(library)?);
    Ok(cmd!(shell, "R CMD INSTALL --library={library} {archive}").ignore_stdout().run()?)
}

pub fn test() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    check(&r_shell(scratch.path())?, &package()?, None)?;
    let (shell, library) = (crate::shell()?, scratch.path().join("manytests.Rcheck"));
    shell.set_var("R_LIBS", &library);
    shell.set_var("LC_ALL", "C.UTF-8");
    crate::transcripts::check_tutorials(&shell, "r", Path::new("Rscript"))?;
    lint(&library)
}

/// CRAN's checks, but for those that need the network, with the usual R and then with that in `programs`.
pub fn check_as_cran(programs: PathBuf) -> Result<()> {
    let archive = package()?;
    for programs in [None, Some(programs)] {
        let scratch = tempfile::tempdir()?;
        let shell = r_shell(scratch.path())?;
        programs.into_iter().try_for_each(|folder| crate::put_on_path(&shell, folder))?;
        for name in [
            "FORCE_SUGGESTS",
            "CRAN_INCOMING_REMOTE",
            "SYSTEM_CLOCK",
            "FUTURE_FILE_TIMESTAMPS",
            "ORPHANED",
        ] {
            shell.set_var(format!("_R_CHECK_{name}_"), "false");
        }
        check(&shell, &archive, Some("--as-cran"))?;
    }
    Ok(())
}

fn check(shell: &Shell, archive: &Path, flag: Option<&str>) -> Result<()> {
    let scratch = shell.current_dir();
    // An empty repository keeps the check from looking for dependency cycles on the network.
    shell.write_file("src/contrib/PACKAGES", "")?;
    let repository = format!("file://{}", scratch.display());
    shell.write_file("profile.R", format!("options(repos = {repository:?})\n"))?;
    let checked = cmd!(shell, "R CMD check {flag...} --no-manual {archive}")
        .env("R_PROFILE_USER", scratch.join("profile.R"))
        .env("_R_CHECK_TESTS_NLINES_", "0")
        .env("LC_ALL", "C.UTF-8")
        .run();
    if checked.is_err() {
        eprintln!("{}", shell.read_file("manytests.Rcheck/00install.out")?);
    }
    checked?;
    let log = shell.read_file("manytests.Rcheck/00check.log")?;
    let status = log.lines().rfind(|line| line.starts_with("Status:")).unwrap_or("ERROR");
    ensure!(!status.contains("WARNING") && !status.contains("ERROR"), "R CMD check: {status}");
    let tests = shell.read_file("manytests.Rcheck/tests/testthat.Rout")?;
    println!("{}", tests.lines().rfind(|line| line.starts_with("[ FAIL")).unwrap_or_default());
    Ok(())
}

/// lintr finds the package's own functions in the `library` that has it installed.
fn lint(library: &Path) -> Result<()> {
    let shell = crate::shell()?;
    let files = cmd!(shell, "git ls-files --cached --others --exclude-standard *.R").read()?;
    let files = files.lines();
    let program = "lints <- lapply(commandArgs(TRUE), lintr::lint); \
        for (found in lints[lengths(lints) > 0]) print(found); \
        quit(status = min(sum(lengths(lints)), 1))";
    Ok(cmd!(shell, "Rscript -e {program} {files...}").env("R_LIBS", library).quiet().run()?)
}

//! Builds the manual as a searchable web site, and checks it.

mod links;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

/// Anchors and warnings change between versions, so one that is already on the path is not used.
const MDBOOK: &str = "0.5.2";

pub fn build() -> Result<()> {
    let (shell, site) = (crate::shell()?, crate::target().join("book"));
    let mdbook = install(&shell)?;
    let built = cmd!(shell, "{mdbook} build --dest-dir {site}")
        .env("MDBOOK_LOG", "warn")
        .quiet()
        .ignore_status()
        .output()?;
    // Text that is taken for an HTML tag vanishes from the page, with only a warning.
    let said = String::from_utf8_lossy(&built.stderr);
    ensure!(built.status.success() && said.is_empty(), "mdBook said:\n{said}");

    let (docs, mut faults) = (crate::root().join("docs"), links::broken(&shell, &site)?);
    for page in crate::files_under(&shell, &docs, "md")? {
        let name = page.strip_prefix(&docs)?;
        let built = match name.ends_with("README.md") {
            true => name.with_file_name("index.html"),
            false => name.with_extension("html"),
        };
        if !name.ends_with("SUMMARY.md") && !site.join(built).exists() {
            faults.push(format!("{} is not in docs/SUMMARY.md", name.display()));
        }
    }
    ensure!(faults.is_empty(), "the book has faults:\n{}", faults.join("\n"));
    println!("{}", site.join("index.html").display());
    Ok(())
}

fn install(shell: &Shell) -> Result<PathBuf> {
    let prefix = crate::target().join(format!("tools/mdbook-{MDBOOK}"));
    let program = prefix.join("bin/mdbook").with_extension(std::env::consts::EXE_EXTENSION);
    if !program.exists() {
        // This takes seconds, and compiling takes minutes.
        let fetched = cmd!(
            shell,
            "micromamba create --yes --quiet --prefix {prefix} --channel conda-forge mdbook={MDBOOK}"
        )
        .quiet()
        .run();
        if fetched.is_err() || !program.exists() {
            shell.remove_path(&prefix)?;
            cmd!(shell, "cargo install --quiet --locked --debug --no-default-features --features search --root {prefix} mdbook@{MDBOOK}")
                .env("CARGO_PROFILE_DEV_DEBUG", "false")
                .run()?;
        }
    }
    Ok(program)
}

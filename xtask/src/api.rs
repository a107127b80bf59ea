//! Checks that programs written against a release still compile.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

const LIBRARIES: [&str; 6] = [
    "orderstat",
    "manytests-procedures",
    "manytests-sim",
    "manytests-plot",
    "manytests-table",
    "manytests-analysis",
];
/// Each release, with how many of the libraries it had.
const RELEASES: [(&str, usize); 2] = [("fc94fa2", 4), ("1b9f6d3", 6)];
/// It must be recent enough to read the toolchain's rustdoc output.
const CHECKER: &str = "cargo-semver-checks@0.47.0";

pub fn check() -> Result<()> {
    let (shell, scratch) = (crate::shell()?, tempfile::tempdir()?);
    install_checker(&shell)?;
    let files = cmd!(shell, "git ls-files --cached --others --exclude-standard").read()?;
    let (now, archive) = (scratch.path().join("now"), scratch.path().join("files.tar"));
    cmd!(shell, "tar -cf {archive} --ignore-failed-read -T -").stdin(files).quiet().run()?;
    let features = describe(&archive, &LIBRARIES, &now)?;
    for (commit, count) in RELEASES {
        cmd!(shell, "git archive --output {archive} {commit}")
            .quiet()
            .run()
            .with_context(|| format!("release {commit} is missing: run `git fetch --unshallow`"))?;
        let then = scratch.path().join(commit);
        let released = describe(&archive, &LIBRARIES[..count], &then)?;
        let lost: Vec<_> = released.difference(&features).collect();
        ensure!(lost.is_empty(), "release {commit} had the features {lost:?}");
        for library in &LIBRARIES[..count] {
            let [then, now] = [&then, &now].map(|folder| folder.join(description_of(library)));
            println!("{library} against {commit}");
            cmd!(shell, "cargo semver-checks --baseline-rustdoc {then} --current-rustdoc {now} --release-type minor").quiet().run()?;
        }
    }
    Ok(())
}

fn install_checker(shell: &Shell) -> Result<()> {
    let tools = crate::target().join("tools");
    crate::put_on_path(shell, tools.join("bin"))?;
    if cmd!(shell, "cargo semver-checks --version").quiet().ignore_stderr().read().is_err() {
        // Its own settings optimise every dependency, which takes far longer than the check.
        let unoptimised = r#"profile.dev.package."*".opt-level=0"#;
        cmd!(
            shell,
            "cargo install --quiet --locked --debug --config {unoptimised} --root {tools} {CHECKER}"
        )
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .run()?;
    }
    Ok(())
}

fn description_of(library: &str) -> String {
    format!("{}.json", library.replace('-', "_"))
}

/// Unpacks a version in `folder`, writes rustdoc's description of each library there, and returns
/// their features. The checker could do this, but would compile the dependencies again for each.
fn describe(archive: &Path, libraries: &[&str], folder: &Path) -> Result<BTreeSet<String>> {
    let (shell, built) = (crate::shell()?, crate::target().join("api"));
    shell.change_dir(shell.create_dir(folder)?);
    // New times on the files keep Cargo from taking one version's crates for another's.
    cmd!(shell, "tar -xmf {archive}").quiet().run()?;
    let packages = libraries.iter().map(|name| format!("--package={name}"));
    let flags = "-Z unstable-options --output-format json --document-private-items --document-hidden-items --cap-lints allow";
    cmd!(shell, "cargo doc --quiet --locked --no-deps --lib --all-features --target-dir {built} {packages...}")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTDOCFLAGS", flags)
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .quiet()
        .run()?;
    for name in libraries.iter().map(|library| description_of(library)) {
        shell.copy_file(built.join("doc").join(&name), &name)?;
        shell.remove_path(built.join("doc").join(&name))?;
    }
    let metadata = cmd!(shell, "cargo metadata --format-version 1 --no-deps").read()?;
    let (metadata, mut features): (Value, _) = (serde_json::from_str(&metadata)?, BTreeSet::new());
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let name = package["name"].as_str().filter(|name| libraries.contains(name));
        let own = package["features"].as_object().into_iter().flat_map(|all| all.keys());
        features.extend(own.filter_map(|feature| Some(format!("{}/{feature}", name?))));
    }
    Ok(features)
}

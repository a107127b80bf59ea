//! A workspace that builds the R package's native part with no network and no checkout.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use xshell::{Shell, cmd};

const SOURCES: &str = "\
[source.crates-io]
replace-with = \"vendored\"

[source.vendored]
directory = \"vendor\"
";

/// Writes the workspace in `folder`, and returns the credits for the crates of others.
pub fn workspace(folder: &Path) -> Result<String> {
    let (shell, root) = (crate::shell()?, crate::root());
    let mut members = Vec::new();
    for own in own_crates(&packages(&shell, "--no-deps")?)? {
        let member = own.strip_prefix(root)?;
        copy_crate(&shell, &own, &folder.join(member))?;
        members.push(member.display().to_string());
    }
    let manifest = without_section(&shell.read_file("Cargo.toml")?, "[workspace]");
    let manifest = without_section(&manifest, "[profile.dev.package]");
    let head = format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n\n");
    shell.write_file(folder.join("Cargo.toml"), head + &manifest)?;
    for file in ["Cargo.lock", "LICENSE-APACHE", "LICENSE-MIT"] {
        shell.copy_file(file, folder)?;
    }
    // Cargo drops the lock's unused entries, and keeps the versions of the others.
    shell.change_dir(folder);
    cmd!(shell, "cargo vendor --quiet --respect-source-config vendor")
        .quiet()
        .ignore_stdout()
        .run()?;
    shell.write_file(".cargo/config.toml", SOURCES)?;
    let (compiled, mut others) = (compiled_crates(&shell)?, packages(&shell, "--all-features")?);
    others.retain(|package| !package["source"].is_null());
    let is_compiled = |package: &Value| {
        let [name, version] =
            ["name", "version"].map(|key| package[key].as_str().unwrap_or_default());
        compiled.lines().any(|line| line.split(' ').take(2).eq([name, &format!("v{version}")]))
    };
    others.iter().try_for_each(|package| trim(&shell, package, is_compiled(package)))?;
    others.retain(is_compiled);
    Ok(credits(&others))
}

/// A line for each crate that is built on some system that R runs on.
fn compiled_crates(shell: &Shell) -> Result<String> {
    let systems = [
        "x86_64-unknown-linux-gnu",
        "aarch64-unknown-linux-gnu",
        "x86_64-apple-darwin",
        "aarch64-apple-darwin",
        "x86_64-pc-windows-gnu",
    ];
    let targets = systems.map(|target| format!("--target={target}"));
    Ok(cmd!(shell, "cargo tree --frozen --package manytests-r --features r --edges normal,build --prefix none {targets...}").read()?)
}

/// Cargo wants every crate that the lock names, but of one that it does not compile only the manifest.
fn trim(shell: &Shell, package: &Value, is_compiled: bool) -> Result<()> {
    const SPARE: [&str; 7] = [
        "tests",
        "benches",
        "examples",
        ".github",
        "Cargo.lock",
        "Cargo.toml.orig",
        "CHANGELOG.md",
    ];
    let folder = Path::new(package["manifest_path"].as_str().context("a crate has no manifest")?)
        .with_file_name("");
    let list = folder.join(".cargo-checksum.json");
    let mut checksums: Value = serde_json::from_str(&shell.read_file(&list)?)?;
    let included = if is_compiled { included_files(shell, &folder)? } else { String::new() };
    for path in shell.read_dir(&folder)? {
        let is_spare = |name: &&str| path.ends_with(name) && !included.contains(name);
        if SPARE.iter().any(is_spare) || !(is_compiled || path.ends_with("Cargo.toml")) {
            shell.remove_path(path)?;
        }
    }
    checksums["files"] = serde_json::json!({});
    Ok(shell.write_file(list, checksums.to_string())?)
}

/// The paths that a crate's code includes. Some take their documentation from their examples.
fn included_files(shell: &Shell, folder: &Path) -> Result<String> {
    let pattern = r#"(include(_str|_bytes)?!|#\[path)[^"]*"[^"]*""#;
    let spare = ["tests", "benches", "examples"].map(|name| format!("--exclude-dir={name}"));
    Ok(cmd!(shell, "grep -rhozE --include=*.rs {spare...} {pattern} {folder}")
        .ignore_status()
        .read()?)
}

fn packages(shell: &Shell, which: &str) -> Result<Vec<Value>> {
    let text = cmd!(shell, "cargo metadata --format-version 1 --locked {which}").read()?;
    Ok(serde_json::from_value(serde_json::from_str::<Value>(&text)?["packages"].take())?)
}

/// The folders of the R crate and of all that it needs from this checkout.
fn own_crates(packages: &[Value]) -> Result<BTreeSet<PathBuf>> {
    let (mut folders, mut wanted) = (BTreeSet::new(), vec![crate::root().join("crates/r")]);
    while let Some(folder) = wanted.pop() {
        let manifest = folder.join("Cargo.toml");
        let package = packages.iter().find(|it| it["manifest_path"].as_str() == manifest.to_str());
        let package = package.with_context(|| format!("{manifest:?} is not in the workspace"))?;
        if folders.insert(folder) {
            let needed = package["dependencies"].as_array().into_iter().flatten();
            let needed = needed.filter(|dependency| dependency["kind"] != "dev");
            wanted.extend(needed.filter_map(|it| it["path"].as_str()).map(PathBuf::from));
        }
    }
    Ok(folders)
}

/// The files keep their times, so that Cargo does not rebuild what has not changed.
fn copy_crate(shell: &Shell, from: &Path, to: &Path) -> Result<()> {
    shell.create_dir(to)?;
    let names = ["src", "Cargo.toml", "README.md", "LICENSE-APACHE", "LICENSE-MIT"];
    let is_needed = |path: &PathBuf| names.iter().any(|name| path.ends_with(name));
    let needed = shell.read_dir(from)?.into_iter().filter(is_needed);
    cmd!(shell, "cp -Rp {needed...} {to}").quiet().run()?;
    let manifest = to.join("Cargo.toml");
    let trimmed = without_section(&shell.read_file(&manifest)?, "[dev-dependencies]");
    Ok(shell.write_file(manifest, trimmed)?)
}

fn without_section(manifest: &str, heading: &str) -> String {
    let mut is_inside = false;
    let is_kept = |line: &&str| {
        if line.starts_with('[') {
            is_inside = line.trim_end() == heading;
        }
        !is_inside
    };
    manifest.split_inclusive('\n').filter(is_kept).collect()
}

fn credits(packages: &[Value]) -> String {
    let mut text = String::from(
        "manytests is by The manytests developers.\n\n\
         The source package bundles the Rust crates below in tools/rust.tar.xz, under rust/vendor,\n\
         each with its licence files, and without tests and examples that its build does not read.\n\
         The other folders there hold only a manifest, which Cargo needs to read.\n",
    );
    for package in packages {
        let field = |name: &str| package[name].as_str().unwrap_or("not stated");
        let authors = package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let names: Vec<&str> = authors.filter_map(|author| author.split(" <").next()).collect();
        let authors = if names.is_empty() { "see its source".into() } else { names.join(", ") };
        let [name, version, licence, source] =
            ["name", "version", "license", "repository"].map(field);
        text += &format!(
            "\n{name} {version}\n  Authors: {authors}\n  Licence: {licence}\n  Source: {source}\n"
        );
    }
    text
}

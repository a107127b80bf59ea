//! The files of a release: for each system, an archive of the command, a wheel of the command, and the
//! Python package's wheel.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};
use xshell::{Shell, cmd};

use crate::python;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// That of RHEL 7, which some clusters still run.
const NEWEST_GLIBC: [u32; 2] = [2, 17];

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The systems to build for [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    target: Vec<String>,

    /// Take Rust from conda-forge, as check-platforms does, for a target that rustup has not installed
    #[arg(long)]
    cross: bool,
}

pub fn build(options: &Options) -> Result<()> {
    let shell = if options.cross { crate::platforms::cross_shell()? } else { crate::shell()? };
    // Zig 0.15 cannot compile the AVX-512 code of libdeflate.
    let tools: &[&str] =
        if cfg!(target_os = "linux") { &["maturin", "ziglang==0.17.*"] } else { &["maturin"] };
    let (python, dist) = (
        python::environment(&crate::target().join("venv-release"), tools)?,
        crate::target().join("dist"),
    );
    // maturin looks for Zig in the first Python on the path.
    crate::put_on_path(&shell, python.with_file_name(""))?;
    let host = cmd!(shell, "rustc --print host-tuple").read()?;
    for target in options.target.iter().chain(options.target.is_empty().then_some(&host)) {
        let (scratch, is_linux) = (tempfile::tempdir()?, target.contains("linux"));
        let (files, mut wheels) = (scratch.path().join("files"), Vec::new());
        for name in ["cli", "python"] {
            // Zig links against an old glibc on any machine.
            let portable: &[&str] =
                if is_linux { &["--zig", "--compatibility", "manylinux2014"] } else { &[] };
            cmd!(shell, "{python} -m maturin build --release --locked --strip --target {target} {portable...} -m crates/{name}/Cargo.toml --out {files}").run()?;
            wheels.extend(shell.read_dir(&files)?.into_iter().find(|file| !wheels.contains(file)));
        }
        let unpacked = scratch.path().join("unpacked");
        wheels.iter().try_for_each(|wheel| {
            cmd!(shell, "{python} -m zipfile --extract {wheel} {unpacked}").quiet().run()
        })?;
        let command = shell
            .read_dir(unpacked.join(format!("manytests_cli-{VERSION}.data/scripts")))?
            .remove(0);
        if is_linux {
            require_old_glibc(&shell, &command)?;
            require_old_glibc(&shell, &unpacked.join("manytests/_native.abi3.so"))?;
        }
        if *target == host {
            try_without_rust(&shell, &wheels, scratch.path())?;
        }
        archive(&shell, &python, &command, target, &files)?;
        shell.read_dir(&files)?.iter().try_for_each(|file| publish(&shell, file, &dist))?;
    }
    println!("The files are in {}.", dist.display());
    Ok(())
}

/// Copies a file, and writes its checksum beside it in the form that `sha256sum --check` reads.
fn publish(shell: &Shell, file: &Path, dist: &Path) -> Result<()> {
    let name = file.file_name().context("a file has no name")?.to_string_lossy();
    let sum: String = Sha256::digest(shell.read_binary_file(file)?)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    shell.write_file(dist.join(format!("{name}.sha256")), format!("{sum}  {name}\n"))?;
    Ok(shell.copy_file(file, dist)?)
}

fn archive(shell: &Shell, python: &Path, command: &Path, target: &str, files: &Path) -> Result<()> {
    let (name, beside) = (format!("manytests-{VERSION}-{target}"), files.with_file_name(""));
    let folder = shell.create_dir(beside.join(&name))?;
    for file in
        ["README.md", "LICENSE-APACHE", "LICENSE-MIT"].map(Path::new).into_iter().chain([command])
    {
        shell.copy_file(file, &folder)?;
    }
    let _there = shell.push_dir(beside);
    if target.contains("windows") {
        return Ok(cmd!(shell, "{python} -m zipfile --create {files}/{name}.zip {name}").run()?);
    }
    cmd!(shell, "chmod +x {name}/manytests").quiet().run()?;
    Ok(cmd!(shell, "tar -czf {files}/{name}.tar.gz {name}").run()?)
}

fn require_old_glibc(shell: &Shell, binary: &Path) -> Result<()> {
    let symbols = cmd!(shell, "readelf --dyn-syms --wide {binary}").read()?;
    let version = |rest: &str| {
        rest.split(['.', ' ', '\n'])
            .take(2)
            .map(|part| part.parse().ok())
            .collect::<Option<Vec<u32>>>()
    };
    let newest = symbols
        .split("@GLIBC_")
        .skip(1)
        .filter_map(version)
        .max()
        .context("no symbol is from glibc")?;
    println!(
        "{} needs glibc {}.{}",
        binary.file_name().unwrap_or_default().display(),
        newest[0],
        newest[1]
    );
    ensure!(newest[..] <= NEWEST_GLIBC[..], "that is too new");
    Ok(())
}

/// Installs both wheels, and runs the README's first job through each with nothing else on the path.
fn try_without_rust(shell: &Shell, wheels: &[PathBuf], scratch: &Path) -> Result<()> {
    let wheels: Vec<&str> = wheels.iter().filter_map(|wheel| wheel.to_str()).collect();
    let python = python::environment(
        &scratch.join("user"),
        &[&["--only-binary", ":all:"], &wheels[..]].concat(),
    )?;
    let (path, command, output) =
        (python.with_file_name(""), python.with_file_name("manytests"), scratch.join("genes.csv"));
    let said = cmd!(
        shell,
        "{command} permute data/li-counts.tsv.gz --samples data/li-samples.csv --group treatment --kind counts --gamma 0.1 --output {output}"
    );
    let said = said.env("PATH", &path).read_stderr()?;
    let program = "import manytests, numpy
counts = numpy.loadtxt('data/li-counts.tsv.gz', skiprows=1, usecols=range(1, 8))
print(manytests.permute(counts, [0, 0, 0, 0, 1, 1, 1], kind='counts', gamma=0.1))";
    let printed = cmd!(shell, "{python} -W ignore -c {program}").env("PATH", &path).read()?;
    ensure!(
        [&said, &printed].iter().all(|it| it.contains("rejects 963 of 7432")),
        "the wheels gave:\n{said}\n{printed}"
    );
    Ok(())
}

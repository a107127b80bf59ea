//! Windows, under Wine.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use super::{TESTS, cross_shell, folder, install_with_apt};

const TARGET: &str = "x86_64-pc-windows-gnu";

pub fn check() -> Result<()> {
    let (shell, libraries) = (cross_shell()?, folder().join("wine-libraries"));
    install_with_apt(
        &shell,
        &["gcc-mingw-w64-x86-64-win32", "r-base-dev", "wine", "wine64", "wine64-preloader"],
    )?;
    shell.create_dir(&libraries)?;
    cmd!(shell, "x86_64-w64-mingw32-gcc -shared xtask/src/platforms/prng.c -o {libraries}/bcryptprimitives.dll -ladvapi32").run()?;
    shell.set_var("WINEPATH", libraries);
    shell.set_var("WINEPREFIX", folder().join("wine"));
    for (name, value) in [
        ("WINEDEBUG", "-all"),
        ("LC_ALL", "C.UTF-8"),
        ("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine"),
        // conda-forge has no standard library for this target, so it is built from its source.
        ("RUSTC_BOOTSTRAP", "1"),
        ("CARGO_UNSTABLE_BUILD_STD", "std"),
    ] {
        shell.set_var(name, value);
    }
    cmd!(shell, "cargo {TESTS...} --target {TARGET}").run()?;
    ctrl_c_cleans_up(&shell, &folder().join(format!("build/{TARGET}/debug/manytests.exe")))?;
    checkouts_keep_their_line_ends(&shell)?;
    let headers = cmd!(shell, "Rscript -e 'cat(R.home(\"include\"))'").read()?;
    Ok(cmd!(shell, "cargo build --locked --package manytests-r --features r --target {TARGET}")
        .env("R_INCLUDE_DIR", headers)
        .run()?)
}

/// Wine hands SIGINT to a program as Ctrl-C.
fn ctrl_c_cleans_up(shell: &Shell, command: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let _there = shell.push_dir(scratch.path());
    let endless = cmd!(
        shell,
        "wine {command} simulate --method holm --tests 1000 --replications 1e9 --output out.csv"
    );
    let mut child = std::process::Command::from(endless).spawn()?;
    while shell.read_dir(".")?.is_empty() {
        ensure!(child.try_wait()?.is_none(), "the command ended before it could be interrupted");
        std::thread::sleep(Duration::from_millis(20));
    }
    let process = child.id().to_string();
    cmd!(shell, "sh -c 'kill -INT $0' {process}").quiet().run()?;
    ensure!(
        !child.wait()?.success() && shell.read_dir(".")?.is_empty(),
        "Ctrl-C left a file behind"
    );
    Ok(())
}

/// Git for Windows turns line ends into CRLF unless it is told not to, which would change the tests' inputs.
fn checkouts_keep_their_line_ends(shell: &Shell) -> Result<()> {
    let (scratch, root) = (tempfile::tempdir()?, crate::root());
    let _there = shell.push_dir(scratch.path());
    cmd!(shell, "git clone --quiet --config core.autocrlf=true {root} .").run()?;
    let files = cmd!(shell, "git ls-files --eol").read()?;
    let changed = files.lines().find(|line| line.starts_with("i/lf") && !line.contains("w/lf"));
    ensure!(changed.is_none(), "a checkout on Windows changes line ends: {changed:?}");
    Ok(())
}

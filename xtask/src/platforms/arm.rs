//! Linux on ARM, under QEMU.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use super::{TESTS, cross_shell, folder, install_with_apt, write_script};

pub(super) const TARGET: &str = "aarch64-unknown-linux-gnu";
const EMULATOR: &str = "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu";
/// The modules whose loops do nearly all the work of their jobs.
const KERNELS: [&str; 4] =
    ["statistics::welch", "statistics::linear", "regression::sums", "any_matrix"];

pub fn check() -> Result<()> {
    let (shell, script) = (cross_shell()?, folder().join("manytests-on-arm"));
    install_with_apt(&shell, &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"])?;
    let command = folder().join(format!("build/{TARGET}/debug/manytests"));
    write_script(&shell, &script, &format!("exec {EMULATOR} '{}' \"$@\"", command.display()))?;
    shell.set_var("MANYTESTS_UNDER_TEST", script);
    shell.set_var("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
    shell.set_var("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", EMULATOR);
    kernels_are_vectorised(&shell)?;
    Ok(cmd!(shell, "cargo {TESTS...} --target {TARGET}").run()?)
}

/// Only a release build vectorises them, so the two libraries that hold them are built that way,
/// but optimised within each crate, so that they hold machine code.
fn kernels_are_vectorised(shell: &Shell) -> Result<()> {
    cmd!(shell, "cargo build --locked --release --target {TARGET} --package orderstat --package manytests-procedures --features models")
        .env("CARGO_PROFILE_RELEASE_LTO", "false")
        .run()?;
    let libraries = ["orderstat", "manytests_procedures"]
        .map(|name| folder().join(format!("build/{TARGET}/release/lib{name}.rlib")));
    let listing = cmd!(
        shell,
        "aarch64-linux-gnu-objdump --disassemble --demangle --no-show-raw-insn {libraries...}"
    )
    .ignore_stderr()
    .read()?;
    for kernel in KERNELS {
        let functions = listing
            .split("\n\n")
            .filter(|function| function.lines().next().is_some_and(|name| name.contains(kernel)));
        let count = |function: &str| {
            function
                .lines()
                .filter(|line| line.contains("\tfmul\tv") || line.contains("\tfadd\tv"))
                .count()
        };
        let most = functions.map(count).max().unwrap_or(0);
        println!("{kernel}: {most} vector additions and multiplications in its busiest function");
        ensure!(most >= 16, "{kernel} is not vectorised on ARM");
    }
    Ok(())
}

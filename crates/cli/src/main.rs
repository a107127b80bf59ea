//! The `manytests` command.

mod commands;
mod error;
mod progress;
#[cfg(unix)]
mod signals;

use std::process::ExitCode;

fn main() -> ExitCode {
    #[cfg(unix)]
    signals::watch();
    #[cfg(windows)]
    watch_for_ctrl_c();
    hush_caught_panics();
    commands::main()
}

/// Removes unfinished output files, and then exits as Windows itself would have.
#[cfg(windows)]
fn watch_for_ctrl_c() {
    const STATUS_CONTROL_C_EXIT: i32 = 0xC000_013A_u32.cast_signed();
    let exit = || std::process::exit(STATUS_CONTROL_C_EXIT);
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || manytests_table::discard_unfinished_outputs(exit));
}

/// The table crate turns these crates' panics into errors, so they need no message of their own.
fn hush_caught_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |place| place.file());
        if !["rust_xlsxwriter-", "calamine-", "parquet-", "arrow-"]
            .iter()
            .any(|name| file.contains(name))
        {
            usual(panic);
        }
    }));
}

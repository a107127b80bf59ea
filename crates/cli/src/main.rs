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
    hush_caught_panics();
    commands::main()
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

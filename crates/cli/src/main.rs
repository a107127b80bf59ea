//! The `manytests` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    manytests_cli::commands::main()
}

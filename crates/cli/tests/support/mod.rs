//! What the command's test programs share.

/// The command. Under an emulator, `MANYTESTS_UNDER_TEST` names a script that starts it.
pub fn program() -> String {
    std::env::var("MANYTESTS_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_manytests").into())
}

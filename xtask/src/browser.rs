//! The report page's checks, in a real browser.

use anyhow::{Context, Result};
use xshell::cmd;

pub fn test() -> Result<()> {
    let shell = crate::shell()?;
    shell.set_var("MANYTESTS", crate::checked_command()?);
    if shell.var_os("CHROMIUM").is_none() {
        let path = shell.var("PATH")?;
        let mut places = std::env::split_paths(&path)
            .flat_map(|folder| ["chromium", "google-chrome"].map(|name| folder.join(name)));
        let found = places.find(|place| place.is_file());
        shell.set_var("CHROMIUM", found.context("install Chromium, or name it in CHROMIUM")?);
    }
    shell.change_dir("crates/plot");
    cmd!(shell, "npm ci --no-audit --no-fund").run()?;
    Ok(cmd!(shell, "npm test").run()?)
}

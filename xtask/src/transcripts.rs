//! Runs the `console` blocks of the manual in a scratch folder.
//!
//! A line that starts with "$ " is a command. The lines up to the next one must appear in its
//! output, in order; a line of "…" stands for any that are left out. A `toml` block whose first
//! line is a comment with a file's name is saved under that name.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

pub fn check() -> Result<()> {
    let (shell, scratch, command) =
        (crate::shell()?, tempfile::tempdir()?, crate::checked_command()?);
    let mut pages = vec![crate::root().join("README.md")];
    pages.extend(files_under(&shell, &crate::root().join("docs"))?);
    for file in shell.read_dir("data")? {
        shell.copy_file(file, shell.create_dir(scratch.path().join("data"))?)?;
    }
    crate::put_on_path(&shell, command.with_file_name(""))?;
    shell.change_dir(scratch.path());

    let mut count = 0;
    for page in
        pages.iter().filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        let text = shell.read_file(page)?;
        for block in text.split("```").skip(1).step_by(2) {
            if let Some((name, contents)) =
                block.strip_prefix("toml\n# ").and_then(|rest| rest.split_once('\n'))
            {
                shell.write_file(name, contents)?;
            }
            for step in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
                let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
                let script = format!(
                    "exec 2>&1; {}",
                    line.replace("cargo run --release -q --", "manytests")
                );
                let output = cmd!(shell, "bash -e -c {script}")
                    .read()
                    .with_context(|| page.display().to_string())?;
                let mut lines = output.lines();
                for wanted in expected.lines().filter(|wanted| *wanted != "…") {
                    ensure!(
                        lines.any(|found| found == wanted),
                        "{}: `{line}` did not print\n{wanted}\nbut\n{output}",
                        page.display()
                    );
                }
                count += 1;
            }
        }
    }
    ensure!(count > 0, "the manual has no commands");
    println!("{count} commands ran as the manual shows.");
    Ok(())
}

fn files_under(shell: &Shell, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in shell.read_dir(folder)? {
        match path.is_dir() {
            true => files.extend(files_under(shell, &path)?),
            false => files.push(path),
        }
    }
    Ok(files)
}

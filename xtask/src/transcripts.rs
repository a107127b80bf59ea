//! Runs the manual's code in a scratch folder that holds the example data.
//!
//! In a `console` block, a line that starts with "$ " is a command. The lines up to the next one
//! must appear in its output, in order; a line of "…" stands for any that are left out. A `toml`
//! block whose first line is a comment with a file's name is saved under that name.
//!
//! A tutorial's `python` blocks are one program, and so are its `r` blocks. The comments that start
//! with "#>" must appear in what it prints, in the same way.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use xshell::{Shell, cmd};

pub fn check() -> Result<()> {
    let (shell, command) = (crate::shell()?, crate::checked_command()?);
    if shell.var_os("MANYTESTS").is_none() {
        cmd!(shell, "cargo build --quiet --release --locked -p manytests-examples --examples")
            .run()?;
    }
    let mut pages = vec![crate::root().join("README.md")];
    pages.extend(crate::files_under(&shell, &crate::root().join("docs"), "md")?);
    let _scratch = enter_scratch(&shell)?;
    crate::put_on_path(&shell, command.with_file_name("examples"))?;
    crate::put_on_path(&shell, command.with_file_name(""))?;

    let mut count = 0;
    for page in &pages {
        let text = shell.read_file(page)?;
        for block in blocks(&text, "") {
            if let Some((name, contents)) =
                block.strip_prefix("toml\n# ").and_then(|rest| rest.split_once('\n'))
            {
                shell.write_file(name, contents)?;
            }
            for step in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
                let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
                let built = line
                    .replace("cargo run --release -q --example ", "")
                    .replace("cargo run --release -q --", "manytests");
                let script = format!("exec 2>&1; {built}");
                let output = cmd!(shell, "bash -e -c {script}")
                    .read()
                    .with_context(|| page.display().to_string())?;
                require_lines(&output, expected.lines())
                    .with_context(|| format!("{}: `{line}`", page.display()))?;
                count += 1;
            }
        }
    }
    ensure!(count > 0, "the manual has no commands");
    println!("{count} commands ran as the manual shows.");
    Ok(())
}

/// Runs each tutorial's code in one `language`. The `shell` must let the `interpreter` find the package.
pub fn check_tutorials(shell: &Shell, language: &str, interpreter: &Path) -> Result<()> {
    let (opening, mut count) = (format!("{language}\n"), 0);
    for page in crate::files_under(shell, &crate::root().join("docs/tutorials"), "md")? {
        let program: String = blocks(&shell.read_file(&page)?, &opening).collect();
        if program.is_empty() {
            continue;
        }
        let (shell, place) = (shell.clone(), || format!("{}, in {language}", page.display()));
        let _scratch = enter_scratch(&shell)?;
        shell.write_file("tutorial", &program)?;
        let output = cmd!(shell, "{interpreter} tutorial").read().with_context(place)?;
        let shown = program.lines().filter_map(|line| line.strip_prefix("#> "));
        ensure!(shown.clone().next().is_some(), "{} shows no results", place());
        require_lines(&output, shown).with_context(place)?;
        count += 1;
    }
    ensure!(count > 0, "no tutorial has code in {language}");
    println!("{count} pages ran in {language} as the manual shows.");
    Ok(())
}

/// What follows `opening` in each fenced block that starts with it.
pub fn blocks<'a>(page: &'a str, opening: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(opening))
}

fn enter_scratch(shell: &Shell) -> Result<TempDir> {
    let scratch = tempfile::tempdir()?;
    shell.change_dir(scratch.path());
    for file in shell.read_dir(crate::root().join("data"))? {
        shell.copy_file(file, shell.create_dir("data")?)?;
    }
    Ok(scratch)
}

fn require_lines<'a>(output: &str, expected: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut lines = output.lines();
    for wanted in expected.filter(|wanted| *wanted != "…") {
        let is_found = lines.any(|found| found.trim_end() == wanted.trim_end());
        ensure!(is_found, "it did not print\n{wanted}\nbut\n{output}");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lines_must_be_whole_and_in_order() {
        let holds = |expected: &str| require_lines("a\nbb\nc \n", expected.lines()).is_ok();
        assert!(holds("a\n…\nc") && !holds("c\na") && !holds("b"));
    }
}

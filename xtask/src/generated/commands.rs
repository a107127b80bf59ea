//! The reference of the command, from its own help.

use std::fmt::Write;

use anyhow::{Context, Result, ensure};
use xshell::cmd;

pub fn page() -> Result<String> {
    let (shell, program) = (crate::shell()?, crate::checked_command()?);
    let help = |words: &[&str]| cmd!(shell, "{program} {words...}").env("COLUMNS", "100").read();
    let overview = help(&["--help"])?;
    let commands = overview.split_once("Commands:\n").context("the help lists no commands")?.1;
    let commands = commands.lines().take_while(|line| !line.is_empty());
    let names = commands.filter(|line| indent(line) == 2).filter_map(|it| it.split(' ').nth(2));

    let mut page = String::from(
        "<!-- Written by `cargo xtask docs` from the command's help. -->\n\n# Commands\n\n\
         This page lists every flag of every command. `manytests COMMAND -h` prints the flags that most people need, \
         which are in **bold** here, and `manytests COMMAND --help` prints them all.\n\n\
         Results go to standard output, or to the file that `--output` names, and the summary goes to standard error. \
         The exit code is 1 for bad data and 2 for bad usage.\n\n| command | what it does |\n|---|---|\n",
    );
    let mut sections = String::new();
    for name in names.filter(|name| *name != "help") {
        let (long, short) = (help(&[name, "--help"])?, help(&[name, "-h"])?);
        let (about, rest) = long.split_once("\nUsage: ").context("the help has no usage")?;
        let about = escaped(&about.split_whitespace().collect::<Vec<_>>().join(" "));
        writeln!(page, "| [`{name}`](#{name}) | {about} |")?;
        let (usage, rest) = rest.split_once('\n').unwrap_or((rest, ""));
        let usage = usage.replace("manytests.exe", "manytests");
        writeln!(sections, "\n## {name}\n\n{about}.\n\n```text\n{usage}\n```")?;
        let (flags, examples) = rest.split_once("\nExample").unwrap_or((rest, ""));
        tabulate(flags, &short, &mut sections)?;
        if let Some((_, examples)) = examples.split_once('\n') {
            let lines: Vec<&str> = examples.lines().map(|it| it.trim_start()).collect();
            writeln!(sections, "\nFor example:\n\n```sh\n{}\n```", lines.join("\n"))?;
        }
    }
    Ok(page + &sections)
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Keeps plain text from being read as Markdown.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for letter in text.chars() {
        if "\\|<*".contains(letter) {
            safe.push('\\');
        }
        safe.push(letter);
    }
    safe
}

/// A table for each heading of the `long` help, and then its remarks.
fn tabulate(long: &str, short: &str, page: &mut String) -> Result<()> {
    // A flag's words follow it after two spaces, or on lines that are further indented.
    let mut rows: Vec<(&str, &str, Vec<&str>)> = Vec::new();
    let (mut heading, mut remarks) = ("", Vec::new());
    for line in long.lines().filter(|line| !line.trim().is_empty()) {
        let text = line.trim();
        match indent(line) {
            0 if text.ends_with(':') => heading = text.trim_end_matches(':'),
            0 => remarks.push(text),
            2 | 6 => {
                let (flag, words) = text.split_once("  ").unwrap_or((text, ""));
                rows.push((heading, flag, vec![words]));
            }
            _ => rows.last_mut().context("the help has words before any flag")?.2.push(text),
        }
    }
    ensure!(!rows.is_empty(), "the help has no flags");
    rows.retain(|row| row.1 != "-h, --help");
    for table in rows.chunk_by(|a, b| a.0 == b.0) {
        writeln!(page, "\n| {} | meaning |\n|---|---|", table[0].0.to_lowercase())?;
        for (_, flag, words) in table {
            let is_common = short.lines().any(|line| line.trim_start().starts_with(flag));
            let (mark, flag) = (if is_common { "**" } else { "" }, flag.replace('|', "\\|"));
            let lines = words.iter().map(|line| match line.strip_prefix("- ") {
                Some(value) => format!("<br>• {}", escaped(value)),
                None if *line == "Possible values:" => String::new(),
                None => escaped(line),
            });
            let words = lines.collect::<Vec<_>>().join(" ");
            let words = words.split_whitespace().collect::<Vec<_>>().join(" ");
            writeln!(page, "| {mark}`{flag}`{mark} | {words} |")?;
        }
    }
    if !remarks.is_empty() {
        writeln!(page, "\n{}", escaped(&remarks.join("\n")))?;
    }
    Ok(())
}

use std::fmt::Write;

use anyhow::{Result, ensure};
use manytests_procedures::catalogue::{self, Parameter};

pub fn write(only_check: bool) -> Result<()> {
    let (path, page) = (crate::root().join("docs/methods.md"), page()?);
    if only_check {
        ensure!(
            std::fs::read_to_string(&path)? == page,
            "docs/methods.md is stale: run `cargo xtask docs`"
        );
        return Ok(());
    }
    Ok(std::fs::write(path, page)?)
}

fn page() -> Result<String> {
    let mut page =
        String::from("<!-- Written by `cargo xtask docs` from the catalogue. -->\n\n# Methods\n\n");
    writeln!(
        page,
        "[Choosing a method](choosing.md) is the place to start. `manytests methods NAME` prints any entry below.\n"
    )?;
    writeln!(page, "{}\n## Parameters\n\n| flag | meaning |\n|---|---|", catalogue::NOTATION)?;
    for parameter in Parameter::ALL {
        writeln!(page, "| `--{}` | {} |", parameter.name(), parameter.help())?;
    }
    writeln!(page, "\n## Catalogue")?;
    for entry in catalogue::entries() {
        let aliases: String =
            entry.aliases.iter().map(|alias| format!(" Also named `{alias}`.")).collect();
        let flags: Vec<String> =
            entry.parameters.iter().map(|parameter| format!("`--{}`", parameter.name())).collect();
        writeln!(page, "\n### {}\n\n{}{aliases}\n", entry.name, entry.summary)?;
        let accepted: Vec<&str> = entry.accepts.iter().map(|extra| extra.name()).collect();
        let facts = [
            ("Controls", entry.controls),
            ("Formula", entry.formula),
            ("Needs", entry.needs),
            ("Parameters", &flags.join(", ")),
            ("Accepts", &accepted.join(", ")),
            ("Source", entry.source),
        ];
        for (heading, text) in facts.into_iter().filter(|fact| !fact.1.is_empty()) {
            writeln!(page, "- **{heading}:** {text}")?;
        }
    }
    Ok(page)
}

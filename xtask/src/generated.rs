//! The pages that are written from the code.

use std::fmt::Write;

use anyhow::{Result, ensure};
use manytests_analysis::JOBS;
use manytests_procedures::catalogue::{self, Parameter};

pub fn write(only_check: bool) -> Result<()> {
    let pages = [
        ("docs/reference/methods.md", methods()?),
        ("crates/r/package/man/manytests_options.Rd", r_options()?),
    ];
    for (name, page) in pages {
        let path = crate::root().join(name);
        match only_check {
            true => ensure!(
                std::fs::read_to_string(path)? == page,
                "{name} is stale: run `cargo xtask docs`"
            ),
            false => std::fs::write(path, page)?,
        }
    }
    Ok(())
}

fn r_options() -> Result<String> {
    let mut page = String::from(
        "% Written by `cargo xtask docs` from the jobs.\n\\name{manytests_options}\n\\alias{manytests_options}\n\
         \\title{The options of each job}\n\\description{Each is an argument of the job's function, by name or through its dots.}\n",
    );
    for (name, job) in JOBS {
        writeln!(page, "\\section{{{name}}}{{\\describe{{")?;
        for offer in job.offers() {
            let help = offer
                .help
                .replace('%', "\\%")
                .replace('{', "\\{")
                .replace('}', "\\}")
                .replace(" --", " ");
            writeln!(page, "  \\item{{\\code{{{}}}}}{{{help}.}}", offer.name.replace('-', "_"))?;
        }
        writeln!(page, "}}}}")?;
    }
    Ok(page)
}

fn methods() -> Result<String> {
    let mut page =
        String::from("<!-- Written by `cargo xtask docs` from the catalogue. -->\n\n# Methods\n\n");
    writeln!(
        page,
        "[Choosing a method](../guides/choosing.md) is the place to start. `manytests methods NAME` prints any entry below.\n"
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

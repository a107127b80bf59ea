//! The pages that are written from the code.

mod commands;

use std::fmt::Write;

use anyhow::{Result, ensure};
use manytests_analysis::JOBS;
use manytests_procedures::catalogue::{self, Parameter};
use serde_json::{Map, Value, json};
use xshell::cmd;

pub fn write(only_check: bool) -> Result<()> {
    let pages = [
        ("docs/reference/methods.md", methods()?),
        ("docs/reference/commands.md", commands::page()?),
        ("docs/reference/python.md", python()?),
        ("examples/own_sequence.rs", rust_tutorial()?),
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

fn python() -> Result<String> {
    let offers = JOBS.iter().map(|(name, job)| {
        (name.to_string(), job.offers().map(|offer| json!([offer.name, offer.help])).collect())
    });
    let offers = Value::from(offers.collect::<Map<_, _>>()).to_string();
    let (shell, python) = (crate::shell()?, crate::python::SYSTEM);
    Ok(cmd!(shell, "{python} scripts/python_reference.py").stdin(offers).read()? + "\n")
}

/// The tutorial's blocks, which make one program.
fn rust_tutorial() -> Result<String> {
    let page = std::fs::read_to_string(crate::root().join("docs/tutorials/rust.md"))?;
    let blocks: Vec<&str> = crate::transcripts::blocks(&page, "rust\n").collect();
    let heading = "//! Written by `cargo xtask docs` from docs/tutorials/rust.md.";
    Ok(format!("{heading}\n\n{}", blocks.join("\n")))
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

use std::io::Write;

use manytests_procedures::catalogue::{self, Entry};
use serde_json::Value;

use super::output::{Destination, Format, record};
use crate::error::Result;

/// List the methods, or describe one
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  manytests methods\n  manytests methods holm-sidak")]
pub(super) struct Methods {
    /// A method's name
    name: Option<String>,

    #[command(flatten)]
    destination: Destination,
}

impl Methods {
    pub fn run(&self) -> Result<()> {
        let entries = match &self.name {
            Some(name) => std::slice::from_ref(catalogue::find(name)?),
            None => catalogue::entries(),
        };
        let mut output = self.destination.open()?;
        let is_unstated = self.destination.format.is_none() && self.destination.output.is_none();
        if !is_unstated && self.destination.format() != Format::Text {
            let flat = |entry: &Entry| {
                let mut members = record(entry);
                for list in members.values_mut().filter(|value| value.is_array()) {
                    let words = list.as_array().into_iter().flatten().filter_map(Value::as_str);
                    *list = words.collect::<Vec<_>>().join(" ").into();
                }
                members
            };
            return self.destination.write(output, &entries, entries.iter().map(flat));
        }
        for entry in entries {
            if self.name.is_some() {
                describe(entry, &mut output)?;
            } else {
                let first_sentence = entry.summary.split_inclusive(". ").next().unwrap_or_default();
                writeln!(
                    output,
                    "{:<28} {:<13} {}",
                    entry.name,
                    entry.controls,
                    first_sentence.trim_end()
                )?;
            }
        }
        Ok(output.finish()?)
    }
}

fn describe(entry: &Entry, output: &mut impl Write) -> Result<()> {
    let aliases: String = entry.aliases.iter().map(|alias| format!(" (also {alias})")).collect();
    writeln!(output, "{}{aliases}\n\n{}\n", entry.name, entry.summary)?;
    writeln!(
        output,
        "Controls: {}\nFormula:  {}\nNeeds:    {}\nSource:   {}\n",
        entry.controls, entry.formula, entry.needs, entry.source
    )?;
    if !entry.accepts.is_empty() {
        let accepted: Vec<_> = entry.accepts.iter().map(|extra| extra.name()).collect();
        writeln!(output, "It accepts: {}.\n", accepted.join(", "))?;
    }
    for parameter in entry.parameters {
        writeln!(output, "  --{:<12} {}", parameter.name(), parameter.help())?;
    }
    Ok(write!(output, "\nNotation. {}", catalogue::NOTATION)?)
}

//! Pieces of messages. A message marks the options that it names, and each front end spells them.

use std::cell::RefCell;

use manytests_procedures::Guarantee;

const START: char = '\u{1}';
const VALUE: char = '\u{2}';
const END: char = '\u{3}';

/// How a front end's users write an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Syntax {
    /// `--allow-invalid`, `--assume positive`
    #[default]
    Command,
    /// `allow_invalid=True`, `assume="positive"`
    Python,
    /// `allow_invalid = TRUE`, `assume = "positive"`
    R,
}

impl Syntax {
    pub(crate) fn spell(self, message: &str) -> String {
        let mut pieces = message.split(START);
        let mut spelled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (marked, rest) = piece.split_once(END).unwrap_or((piece, ""));
            let (name, value) = marked
                .split_once(VALUE)
                .map_or((marked, None), |(name, value)| (name, Some(value)));
            spelled += &self.option(name, value);
            spelled += rest;
        }
        spelled
    }

    pub(crate) fn option(self, name: &str, value: Option<&str>) -> String {
        let keyword = name.replace('-', "_");
        let (equals, truth) = if self == Self::R { (" = ", "TRUE") } else { ("=", "True") };
        match (self, value) {
            (Self::Command, None | Some("")) => format!("--{name}"),
            (Self::Command, Some(value)) if value.contains([' ', '*']) => {
                format!("--{name} '{value}'")
            }
            (Self::Command, Some(value)) => format!("--{name} {value}"),
            (_, None) => keyword,
            (_, Some("")) => format!("{keyword}{equals}{truth}"),
            (_, Some(value)) if value == "…" || value.parse::<f64>().is_ok() => {
                format!("{keyword}{equals}{value}")
            }
            (_, Some(value)) => format!("{keyword}{equals}\"{value}\""),
        }
    }
}

/// An option by name.
pub(crate) fn option(name: &str) -> String {
    format!("{START}{name}{END}")
}

/// An option with its value.
pub(crate) fn setting(name: &str, value: impl std::fmt::Display) -> String {
    format!("{START}{name}{VALUE}{value}{END}")
}

/// A switch, turned on.
pub(crate) fn switch(name: &str) -> String {
    setting(name, "")
}

/// A user's text, quoted, shortened and safe to print.
pub(crate) fn quoted(text: &str) -> String {
    let mut characters = text.chars();
    let shown = characters.by_ref().take(60).map(|character| match character.is_control() {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    });
    let shown: String = shown.collect();
    format!("\"{shown}{}\"", if characters.next().is_some() { "…" } else { "" })
}

/// The first few of `names`, quoted.
pub(crate) fn listed(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(40).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A number to four significant digits, for reading.
pub fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e9).contains(&short.abs()) {
        short.to_string()
    } else {
        format!("{short:e}")
    }
}

/// The last words made for a guarantee. Calls in a loop repeat one, and its words take as long as a small job.
pub(crate) struct Last(RefCell<Option<(Guarantee, String)>>);

impl Last {
    pub const fn new() -> Self {
        Self(RefCell::new(None))
    }

    pub fn words_for(&self, guarantee: Guarantee, make: fn(Guarantee) -> String) -> String {
        let mut last = self.0.borrow_mut();
        last.take_if(|last| last.0 != guarantee);
        last.get_or_insert_with(|| (guarantee, make(guarantee))).1.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_front_end_spells_options_its_own_way() {
        let message =
            format!("{}, {} or {}.", option("k"), setting("assume", "any"), switch("a-b"));
        assert_eq!(Syntax::Command.spell(&message), "--k, --assume any or --a-b.");
        assert_eq!(Syntax::Python.spell(&message), "k, assume=\"any\" or a_b=True.");
        assert_eq!(Syntax::R.spell(&message), "k, assume = \"any\" or a_b = TRUE.");
        assert_eq!(Syntax::Command.spell(&quoted("\u{1}k")), "\"\\u{1}k\"");
    }
}

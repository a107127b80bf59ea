//! What can go wrong, and how text from a file is shown in a message.

use std::io;

/// The result of reading or writing a table.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a table could not be read or written. A message names an option as a command's flag.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is bad, or cannot be read or written.
    #[error("{0}")]
    Data(String),
    /// The options are wrong.
    #[error("{0}")]
    Usage(String),
    /// The reader of the output has gone, as `head` does.
    #[error("the output was closed")]
    ClosedPipe,
}

impl Error {
    pub(crate) fn data(message: impl ToString) -> Self {
        Self::Data(message.to_string())
    }

    pub(crate) fn usage(message: impl ToString) -> Self {
        Self::Usage(message.to_string())
    }

    /// Starts the message with the name of the file at fault, unless it names the file already.
    #[must_use]
    pub fn in_file(self, name: &str) -> Self {
        let starts = [format!("{name}: "), format!("{name} is "), format!("cannot read {name}: ")];
        match self {
            Self::Data(message) if !starts.iter().any(|start| message.starts_with(start)) => {
                Self::Data(format!("{name}: {message}"))
            }
            other => other,
        }
    }
}

/// For failed writes. A failed read needs a message of its own, which names the input.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Data(format!("cannot write the output: {error}")),
        }
    }
}

pub(crate) fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::data(format!("cannot read the input: {cause}"))
}

/// Blames the file, unless the decoder only passed on an error of the system.
#[cfg(any(feature = "parquet", feature = "xlsx"))]
pub(crate) fn damaged(what: &str, cause: impl std::fmt::Display) -> Error {
    match cause.to_string() {
        cause if cause.contains("(os error ") => unreadable(cause),
        cause => Error::data(format!("{what} is cut short or damaged ({cause})")),
    }
}

/// Text from a file, quoted, shortened and safe to print on a terminal.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 60;
    let mut shown = String::from('"');
    for (count, character) in text.chars().enumerate() {
        if count == SHOWN {
            shown.push('…');
            break;
        } else if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown + "\""
}

/// The first few of `names`, for a message.
pub fn listing<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(40).map(|name| excerpt(name)).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// An argument as it can be pasted into a shell, or `None` if it is too long or odd to show.
pub(crate) fn pasteable(text: &str) -> Option<String> {
    let is_plain = |character: char| character.is_alphanumeric() || "_.=/+-".contains(character);
    if text.is_empty() || text.len() > 200 || text.contains(char::is_control) {
        None
    } else if text.chars().all(is_plain) {
        Some(text.to_owned())
    } else {
        Some(format!("'{}'", text.replace('\'', r"'\''")))
    }
}

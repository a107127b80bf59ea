//! The libraries' errors in the command's terms: flags for parameters, and an exit code.

use manytests_procedures::Error as Library;

use crate::error::Error;

/// For a call that saw no data, so that any fault is in the flags.
pub(super) fn in_flags(error: Library) -> Error {
    Error::usage(Error::from(error))
}

impl From<Library> for Error {
    fn from(error: Library) -> Self {
        let flag = |name: &str| match name {
            "rho or correlation" => "--rho or --correlation".to_owned(),
            _ if name.contains(' ') => name.to_owned(),
            _ => format!("--{name}"),
        };
        match &error {
            Library::Parameter { name, value, range, .. } => {
                let message = format!("{} must be {range}, but is {value}", flag(name));
                if name.contains(' ') { Self::Data(message) } else { Self::Usage(message) }
            }
            Library::MissingParameter { method, name, .. } => {
                Self::usage(format!("{method} needs {}", flag(name)))
            }
            Library::UnusedParameter { method: rate @ ("fwer" | "fdr"), name: "k", .. } => {
                Self::usage(format!("{rate} does not use --k; did you mean --control k-{rate}?"))
            }
            Library::UnusedParameter { method, name, .. } => {
                Self::usage(format!("{method} does not use {}", flag(name)))
            }
            Library::UnknownName { .. } | Library::NeedsData { .. } => Self::usage(error),
            _ => Self::data(error),
        }
    }
}

use manytests_procedures::catalogue::Parameter;
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::internal::suggestion;

use crate::{Error, Result};

/// Keys that describe the scenario or the run. A procedure's parameters are keys too.
const KEYS: [&str; 12] = [
    "version",
    "methods",
    "tests",
    "false-nulls",
    "effect",
    "effects",
    "model",
    "blocks",
    "placement",
    "alpha",
    "replications",
    "seed",
];

#[derive(Debug, Clone)]
pub(super) struct Setting {
    pub key: &'static str,
    pub values: Vec<String>,
    pub line: Option<usize>,
}

/// A [`Study`](crate::Study) as keys and values. Several values for a key make a grid.
///
/// | key | value | default |
/// |---|---|---|
/// | `methods` | names, each with any parameters of its own, as in `"holm-sidak k=2"`; `label=` comes last | |
/// | `tests` | the number of hypotheses | |
/// | `false-nulls`, `effect` | how many nulls are false, and their mean | 0 |
/// | `effects` | one mean for each hypothesis, in place of those two | |
/// | `model` | `independent`, `equicorrelated`, `blocks`, `ar1`, `matrix` or `dirac-uniform` | told by the next three |
/// | `rho`, `blocks`, `correlation` | the correlation, the number of blocks, the matrix | |
/// | `placement` | `first` or `spread` | `first` |
/// | `sides`, `df` | `one` or `two`; degrees of freedom for t statistics | `two`, normal |
/// | `alpha` | the level | 0.05 |
/// | `k`, `gamma` | what is measured; also given to each method that takes them | 1, 0.1 |
/// | `lambda`, `base`, … | given to each method that takes them | |
/// | `replications`, `seed` | | 10000, 1 |
/// | `version` | the format of a study file | 1 |
///
/// A method that needs a correlation, or the number of true nulls, gets the scenario's.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub(super) all: Vec<Setting>,
    pub(super) matrix: Option<CorrelationMatrix>,
}

impl Settings {
    /// No settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a key, replacing any earlier values. Underscores stand for hyphens.
    ///
    /// # Errors
    ///
    /// If the key is unknown or there are no values. The values are checked by [`Study::new`](crate::Study::new).
    pub fn with<T: ToString>(self, key: &str, values: impl IntoIterator<Item = T>) -> Result<Self> {
        self.with_line(key, values.into_iter().map(|value| value.to_string()).collect(), None)
    }

    /// Sets the matrix of the `matrix` model.
    #[must_use]
    pub fn with_correlation(self, matrix: CorrelationMatrix) -> Self {
        Self { matrix: Some(matrix), ..self }
    }

    pub(super) fn with_line(
        mut self,
        key: &str,
        values: Vec<String>,
        line: Option<usize>,
    ) -> Result<Self> {
        let fault =
            |problem: String| Error::Setting { key: key.escape_debug().to_string(), line, problem };
        let wanted = if key == "method" { "methods".into() } else { key.replace('_', "-") };
        let known = KEYS.into_iter().chain(Parameter::ALL.iter().map(|parameter| parameter.name()));
        let key = known
            .clone()
            .find(|known| *known == wanted)
            .ok_or_else(|| fault(format!("is not a setting; {}", suggestion(&wanted, known))))?;
        if key == "correlation" || values.is_empty() {
            return Err(fault(
                if values.is_empty() { "has no values" } else { "must be a matrix" }.into(),
            ));
        }
        if line.is_some() && self.find(key).is_some_and(|earlier| earlier.line.is_some()) {
            return Err(fault("is given twice".into()));
        }
        self.all.retain(|setting| setting.key != key);
        self.all.push(Setting { key, values, line });
        // A fixed order makes the rows, and so the shards, the same however the keys were written.
        let order = [
            "model",
            "tests",
            "blocks",
            "placement",
            "sides",
            "df",
            "alpha",
            "rho",
            "false-nulls",
            "effect",
        ];
        self.all
            .sort_by_key(|setting| (order.iter().position(|key| *key == setting.key), setting.key));
        Ok(self)
    }

    pub(super) fn find(&self, key: &str) -> Option<&Setting> {
        self.all.iter().find(|setting| setting.key == key)
    }

    /// Gives an error the key and line that caused it.
    pub(super) fn locate(&self, error: Error) -> Error {
        use manytests_procedures::Error::{AboveTests, Interrupted, Parameter, UnknownName};
        let (key, problem) = match error {
            Error::Setting { key, line: None, problem } => (key, problem),
            Error::Procedure(Interrupted) | Error::Setting { .. } | Error::Merge(_) => {
                return error;
            }
            Error::Procedure(error) => match error {
                Parameter { name, .. }
                | AboveTests { name, .. }
                | UnknownName { kind: name, .. }
                    if self.find(name).is_some() =>
                {
                    (name.into(), error.to_string())
                }
                _ => ("methods".into(), error.to_string()),
            },
        };
        Error::Setting { line: self.find(&key).and_then(|setting| setting.line), key, problem }
    }
}

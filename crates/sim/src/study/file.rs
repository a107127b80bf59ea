//! Study files.

use manytests_procedures::correlated::CorrelationMatrix;
use toml::de::{DeTable, DeValue};

use super::Settings;
use crate::error::require;
use crate::{Error, Result, limits};

impl Settings {
    /// Reads a study in TOML. A method may also be a table, such as `{ name = "holm", k = 2 }`, and
    /// `correlation` is an array of rows.
    ///
    /// # Errors
    ///
    /// If the text is too long, is not TOML, or has an unknown key or a value of the wrong kind.
    pub fn from_toml(text: &str) -> Result<Self> {
        require(text.len() <= limits::STUDY_BYTES, "the study file", text.len(), "at most 16 MiB")?;
        let text = text.trim_start_matches('\u{feff}');
        let line_at = |offset: usize| {
            Some(1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count())
        };
        let table = DeTable::parse(text).map_err(|error| {
            let line = error.span().and_then(|span| line_at(span.start));
            let source = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or("");
            let key: String =
                source.split('=').next().unwrap_or("").trim().escape_debug().take(40).collect();
            Error::Setting { key, line, problem: format!("is not valid TOML: {}", error.message()) }
        })?;
        let mut settings = Self::new();
        for (key, value) in table.get_ref() {
            let (line, key, value) = (line_at(key.span().start), key.get_ref(), value.get_ref());
            let fault = |problem: &str| Error::Setting {
                key: key.escape_debug().to_string(),
                line,
                problem: problem.into(),
            };
            if key == "correlation" {
                let rows = matrix(value)
                    .ok_or_else(|| fault("must be a square array of rows of numbers"))?;
                settings.matrix = Some(
                    CorrelationMatrix::new(rows.len(), &rows.concat())
                        .map_err(|error| fault(&error.to_string()))?,
                );
                continue;
            }
            let (read, kind): (fn(&DeValue<'_>) -> Option<String>, _) = match key.as_ref() {
                "method" | "methods" => {
                    (method, "must be method names, or tables that each have a name")
                }
                _ => (scalar, "must be a number, a word or a list of them"),
            };
            let values = items(value)
                .into_iter()
                .map(read)
                .collect::<Option<_>>()
                .ok_or_else(|| fault(kind))?;
            settings = settings.with_line(key, values, line)?;
        }
        Ok(settings)
    }
}

fn items<'a, 'b>(value: &'a DeValue<'b>) -> Vec<&'a DeValue<'b>> {
    value.as_array().map_or(vec![value], |items| items.iter().map(|item| item.get_ref()).collect())
}

fn scalar(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .ok()
            .map(|number| number.to_string()),
        _ => None,
    }
}

fn method(value: &DeValue<'_>) -> Option<String> {
    let Some(table) = value.as_table() else { return value.as_str().map(str::to_owned) };
    let (mut name, mut parameters, mut label) = (None, String::new(), String::new());
    for (key, value) in table {
        let value = scalar(value.get_ref())?;
        match key.get_ref().as_ref() {
            "name" => name = Some(value),
            "label" => label = format!(" label={value}"),
            key => parameters += &format!(" {key}={value}"),
        }
    }
    Some(name? + &parameters + &label)
}

fn matrix(value: &DeValue<'_>) -> Option<Vec<Vec<f64>>> {
    let rows = items(value);
    let row = |row: &&DeValue<'_>| {
        items(row)
            .into_iter()
            .map(|entry| scalar(entry)?.parse().ok())
            .collect::<Option<Vec<f64>>>()
    };
    rows.iter().map(|each| row(each).filter(|row| row.len() == rows.len())).collect()
}

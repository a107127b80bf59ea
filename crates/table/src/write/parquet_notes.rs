//! The notes that Arrow, pandas and others keep in a Parquet file, rewritten to describe the output.
//!
//! They hold what Parquet cannot state, such as categories, durations and an index, so they must be
//! kept. Readers trust them over the data, so they must be true of every row and column.

use arrow_ipc::convert::try_schema_from_ipc_buffer;
use arrow_ipc::writer::{DictionaryTracker, IpcDataGenerator, IpcWriteOptions};
use arrow_schema::{DataType, Field, Schema};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use parquet::file::metadata::KeyValue;
use parquet::file::reader::FileReader;
use serde_json::{Value, json};

use super::types::Type;
use crate::error::{Error, Result, excerpt};
use crate::part::Part;
use crate::source::implied::Implied;
use crate::source::parquet::{ParquetFile, guarded};

const ARROW: &str = "ARROW:schema";
/// Keys under which other programs keep a schema, which would hide the new columns.
const SCHEMA_KEYS: [&str; 4] = [
    "org.apache.spark.sql.parquet.row.metadata",
    "parquet.avro.schema",
    "avro.schema",
    "iceberg.schema",
];

fn arrow_schema(file: &ParquetFile) -> Option<Schema> {
    let bytes = STANDARD.decode(file.note(ARROW)?).ok()?;
    guarded(|| try_schema_from_ipc_buffer(&bytes).map_err(Error::data)).ok()
}

fn is_text(kind: &DataType) -> bool {
    match kind {
        DataType::Dictionary(_, values) => is_text(values),
        _ => kind.is_string(),
    }
}

/// What all the files of a table say of their columns.
#[derive(Debug, Clone, Default)]
pub(crate) struct Shared {
    /// The Arrow fields that hold the values of every file.
    fields: Vec<Field>,
    /// The columns whose type had to be widened for that.
    widened: Vec<String>,
}

impl Shared {
    /// # Errors
    /// If the same stored values mean different things in two files, as seconds and nanoseconds do.
    pub fn of(parts: &[Part]) -> Result<Self> {
        let mut shared = Self::default();
        for (part, schema) in
            parts.iter().filter_map(|part| Some((part, arrow_schema(part.source.parquet()?)?)))
        {
            for field in schema.fields() {
                let Some(ours) = shared.fields.iter_mut().find(|it| it.name() == field.name())
                else {
                    shared.fields.push(field.as_ref().clone());
                    continue;
                };
                let is_same =
                    ours.data_type() == field.data_type() && ours.metadata() == field.metadata();
                let kind = match (ours.data_type(), field.data_type()) {
                    // Together the files may have more categories than a small code can number.
                    (DataType::Dictionary(_, values), DataType::Dictionary(..))
                        if ours.metadata().is_empty() && field.metadata().is_empty() =>
                    {
                        DataType::Dictionary(DataType::Int32.into(), values.clone())
                    }
                    _ if is_same => continue,
                    (one, other) if is_text(one) && is_text(other) => DataType::LargeUtf8,
                    (one, other)
                        if [one, other]
                            .iter()
                            .any(|it| matches!(it, DataType::Duration(_)) || it.is_nested()) =>
                    {
                        return Err(Error::data(format!(
                            "column {} is {one} in {} and {other} in {}; save them with one type",
                            excerpt(field.name()),
                            parts[0].name,
                            part.name
                        )));
                    }
                    _ => continue,
                };
                *ours = Field::new(field.name(), kind, ours.is_nullable());
                shared.widened.push(field.name().clone());
            }
        }
        Ok(shared)
    }

    /// The notes for a file like `input`, with its `stored` columns and then the `added` ones.
    /// `is_same_rows` tells that it has the rows of `input` and no others.
    pub(super) fn notes(
        &self,
        input: &ParquetFile,
        stored: &[&str],
        added: &[(&str, Type)],
        is_same_rows: bool,
    ) -> Vec<KeyValue> {
        let carry = |note: &KeyValue| match note.key.as_str() {
            "pandas" => {
                Some((note.key.clone(), self.pandas(note.value.as_ref()?, input, stored, added)?))
            }
            // R's attributes include row names.
            "r" if !is_same_rows => None,
            key if key == ARROW || SCHEMA_KEYS.contains(&key) => None,
            _ => Some((note.key.clone(), note.value.clone()?)),
        };
        let given = input.reader.metadata().file_metadata().key_value_metadata();
        let mut notes: Vec<(String, String)> =
            given.into_iter().flatten().filter_map(carry).collect();
        notes.extend(self.arrow(stored, added, &notes).map(|schema| (ARROW.to_owned(), schema)));
        notes.into_iter().map(|(key, value)| KeyValue::new(key, value)).collect()
    }

    fn arrow(
        &self,
        stored: &[&str],
        added: &[(&str, Type)],
        notes: &[(String, String)],
    ) -> Option<String> {
        let known = |name: &&str| self.fields.iter().find(|it| it.name() == name).cloned();
        let mut fields: Vec<Field> = stored.iter().map(known).collect::<Option<_>>()?;
        fields.extend(added.iter().map(|&(name, kind)| {
            let kind = match kind {
                Type::Truth => DataType::Boolean,
                Type::Integer => DataType::Int64,
                Type::Number | Type::Empty => DataType::Float64,
                Type::Text => DataType::Utf8,
            };
            Field::new(name, kind, true)
        }));
        let schema = Schema::new(fields)
            .with_metadata(notes.iter().cloned().collect::<std::collections::HashMap<_, _>>());
        let (options, mut bytes) = (IpcWriteOptions::default(), Vec::new());
        let message = IpcDataGenerator::default().schema_to_bytes_with_dictionary_tracker(
            &schema,
            &mut DictionaryTracker::new(false),
            &options,
        );
        arrow_ipc::writer::write_message(&mut bytes, message, &options).ok()?;
        Some(STANDARD.encode(bytes))
    }

    fn pandas(
        &self,
        note: &str,
        input: &ParquetFile,
        stored: &[&str],
        added: &[(&str, Type)],
    ) -> Option<String> {
        let mut note: Value = serde_json::from_str(note).ok()?;
        let is_stored = |name: &Value| name.as_str().is_some_and(|name| stored.contains(&name));
        let range = input
            .implied
            .iter()
            .find(|it| matches!(it.1, Implied::Range { .. }))
            .map(|it| it.0.as_str());
        let index = note.get_mut("index_columns")?.as_array_mut()?;
        index.retain(is_stored);
        index.extend(range.map(Value::from));

        // The new columns' names are text, so the old ones' become text too.
        let levels = note
            .get_mut("column_indexes")
            .and_then(Value::as_array_mut)
            .map_or(&mut [][..], Vec::as_mut_slice);
        let depth = levels.len();
        for level in levels.iter_mut().filter(|level| level["pandas_type"] != "unicode") {
            *level = json!({"name": level["name"], "field_name": null, "pandas_type": "unicode", "numpy_type": "object", "metadata": null});
        }
        let columns = note.get_mut("columns")?.as_array_mut()?;
        columns.retain(|column| is_stored(&column["field_name"]));
        for column in columns
            .iter_mut()
            .filter(|it| self.widened.iter().any(|name| it["field_name"] == **name))
        {
            *column = json!({"name": column["name"], "field_name": column["field_name"], "pandas_type": "unicode", "numpy_type": "object", "metadata": null});
        }
        columns.extend(added.iter().map(|&(field, kind)| {
            let name = match field {
                crate::source::implied::UNNAMED_INDEX => Value::Null,
                _ if depth > 1 && Some(field) != range => format!("({field:?}{})", ", ''".repeat(depth - 1)).into(),
                _ => field.into(),
            };
            let (pandas, numpy) = match kind {
                Type::Truth => ("bool", "object"),
                Type::Integer => ("int64", "int64"),
                Type::Number | Type::Empty => ("float64", "float64"),
                Type::Text => ("unicode", "object"),
            };
            json!({"name": name, "field_name": field, "pandas_type": pandas, "numpy_type": numpy, "metadata": null})
        }));
        Some(note.to_string())
    }
}

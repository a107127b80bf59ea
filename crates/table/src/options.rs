//! How to read a table.

/// How to read a file. The default detects everything.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct InputOptions {
    /// The sheet of a workbook, by name or position
    #[cfg_attr(feature = "clap", arg(long, value_name = "SHEET"))]
    pub sheet: Option<String>,

    /// What separates cells: comma, tab, semicolon, space, or one character [default: detected]
    #[cfg_attr(feature = "clap", arg(long, value_name = "SEPARATOR"))]
    pub delimiter: Option<Delimiter>,

    /// The first row is data, not column names
    #[cfg_attr(feature = "clap", arg(long))]
    pub no_header: bool,

    /// A row with too few cells has left out its last ones, which are empty
    #[cfg_attr(feature = "clap", arg(long))]
    pub short_rows: bool,
}

impl InputOptions {
    /// Reads this sheet of a workbook, given by name or by position from 1.
    #[must_use]
    pub fn with_sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// Splits cells at this delimiter.
    #[must_use]
    pub fn with_delimiter(self, delimiter: Delimiter) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Takes the first row as data.
    #[must_use]
    pub fn without_header(self) -> Self {
        Self { no_header: true, ..self }
    }

    /// Fills any row that has too few cells with empty ones.
    #[must_use]
    pub fn with_short_rows(self) -> Self {
        Self { short_rows: true, ..self }
    }
}

/// Where the p-values are. The default goes by the columns' names.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ColumnOptions {
    /// The column of p-values, by name or by position from 1 [default: found by its name]
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    pub column: Option<String>,

    /// What the column holds [default: told by its name]
    #[cfg_attr(feature = "clap", arg(long, value_enum))]
    pub scale: Option<Scale>,
}

impl ColumnOptions {
    /// Reads this column, given by name or by position from 1.
    #[must_use]
    pub fn with_column(self, column: impl Into<String>) -> Self {
        Self { column: Some(column.into()), ..self }
    }

    /// Reads the column on this scale, whatever its name says.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale: Some(scale), ..self }
    }
}

/// How a column's numbers relate to p-values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Scale {
    /// P-values, from 0 to 1
    P,
    /// -log10(p), which is 0 or more
    NegLog10,
    /// log10(p), which is 0 or less
    Log10,
    /// -log10(p) with the sign of the effect
    SignedLog10,
    /// ln(p), the natural logarithm, which is 0 or less
    Ln,
    /// -ln(p), which is 0 or more
    NegLn,
}

/// What separates the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// One ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// Nothing: each line is one cell.
    None,
}

impl Delimiter {
    pub(crate) const COMMA: Self = Self::Byte(b',');
    pub(crate) const SEMICOLON: Self = Self::Byte(b';');
    pub(crate) const TAB: Self = Self::Byte(b'\t');
}

impl std::str::FromStr for Delimiter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_bytes() {
            b"comma" => Ok(Self::COMMA),
            b"semicolon" => Ok(Self::SEMICOLON),
            b"tab" | b"\\t" | b"\t" => Ok(Self::TAB),
            b"space" | b"spaces" | b"whitespace" | b" " => Ok(Self::Spaces),
            &[byte] if byte.is_ascii_punctuation() && !b"\".+-_".contains(&byte) => {
                Ok(Self::Byte(byte))
            }
            _ => Err("use comma, tab, semicolon, space, or a punctuation mark such as |".into()),
        }
    }
}

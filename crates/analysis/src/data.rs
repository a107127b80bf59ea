//! P-values, and what is known of each test. All of it is borrowed from the front end.

use manytests_procedures::PValues;

use crate::wording::{option, quoted};
use crate::{Error, Notes, Options, Result, Tone};

/// A label for each row, as an index into the distinct names.
#[derive(Debug, Clone, Copy)]
pub struct Labels<'a> {
    pub(crate) codes: &'a [u32],
    pub(crate) names: &'a [String],
}

impl<'a> Labels<'a> {
    /// Row i has the label `names[codes[i]]`.
    ///
    /// # Errors
    ///
    /// If a code has no name.
    pub fn new(codes: &'a [u32], names: &'a [String]) -> Result<Self> {
        match codes.iter().max() {
            Some(&code) if code as usize >= names.len() => {
                Err(Error::data(format!("label {code} has no name")))
            }
            _ => Ok(Self { codes, names }),
        }
    }
}

/// A value for each test, beside its p-value.
#[derive(Debug, Clone, Copy)]
pub enum Values<'a> {
    /// Numbers, with NaN for one that is missing.
    Numbers(&'a [f64]),
    /// Labels.
    Labels(Labels<'a>),
}

/// How the tests fall into families, each of which is corrected by itself.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Split<'a> {
    ByLabel(Labels<'a>),
    /// The lines of a row-major array: `count` of them, of `length` values `stride` apart.
    AlongAxis {
        count: usize,
        length: usize,
        stride: usize,
    },
}

/// The p-values of a study. NaN is missing, and is not a test.
#[derive(Debug, Clone, Default)]
pub struct Tests<'a> {
    pub(crate) values: &'a [f64],
    pub(crate) tiny: &'a [(usize, f64)],
    pub(crate) is_neg_log10: bool,
    pub(crate) column: Option<&'a str>,
    pub(crate) split: Option<Split<'a>>,
    pub(crate) sides: Vec<(&'static str, Values<'a>)>,
}

impl<'a> Tests<'a> {
    /// One family of p-values.
    pub fn new(values: &'a [f64]) -> Self {
        Self { values, ..Self::default() }
    }

    /// One family, given as −log10(p).
    pub fn from_neg_log10(values: &'a [f64]) -> Self {
        Self { is_neg_log10: true, ..Self::new(values) }
    }

    /// Gives the row and log10 of each p-value that is too small for a double, in row order. Those
    /// rows must hold `f64::MIN_POSITIVE`.
    #[must_use]
    pub fn with_tiny(self, tiny: &'a [(usize, f64)]) -> Self {
        Self { tiny, ..self }
    }

    /// Names the column that the values came from, for the summary.
    #[must_use]
    pub fn with_column(self, name: &'a str) -> Self {
        Self { column: Some(name), ..self }
    }

    /// Makes a family of the rows that share a label.
    ///
    /// # Errors
    ///
    /// Unless there is a label for each row.
    pub fn by(self, labels: Labels<'a>) -> Result<Self> {
        self.require_length("by", labels.codes.len())?;
        self.with_split(Split::ByLabel(labels))
    }

    /// Takes the values as a row-major array, and makes a family of each line along `axis`.
    ///
    /// # Errors
    ///
    /// If the shape does not fit the values, or has no such axis.
    pub fn along(self, shape: &[usize], axis: usize) -> Result<Self> {
        let product =
            |sizes: &[usize]| sizes.iter().fold(1_usize, |all, &it| all.saturating_mul(it));
        if axis >= shape.len() || product(shape) != self.values.len() {
            return Err(Error::usage(format!(
                "{} does not fit the shape {shape:?}",
                option("axis")
            )));
        }
        let stride = product(&shape[axis + 1..]);
        let count = product(&shape[..axis]).saturating_mul(stride);
        if shape.len() == 1 {
            return Ok(self);
        }
        self.with_split(Split::AlongAxis { count, length: shape[axis], stride })
    }

    fn with_split(self, split: Split<'a>) -> Result<Self> {
        if self.split.is_some() {
            let (by, axis) = (option("by"), option("axis"));
            return Err(Error::usage(format!("{by} and {axis} both make families; give one")));
        }
        Ok(Self { split: Some(split), ..self })
    }

    /// Supplies the values of an option that has one for each test.
    ///
    /// # Errors
    ///
    /// Unless there is a value for each row.
    pub fn with_side(mut self, name: &'static str, side: Values<'a>) -> Result<Self> {
        let length = match side {
            Values::Numbers(numbers) => numbers.len(),
            Values::Labels(labels) => labels.codes.len(),
        };
        self.require_length(name, length)?;
        self.sides.push((name, side));
        Ok(self)
    }

    fn require_length(&self, name: &str, length: usize) -> Result<()> {
        let rows = self.values.len();
        if length != rows {
            let name = option(name);
            return Err(Error::data(format!("{name} has {length} values for {rows} p-values")));
        }
        Ok(())
    }

    /// The values, checked, as the smallest of `total` if that is given.
    #[inline]
    pub(crate) fn p_values(&self, total: Option<u64>) -> Result<PValues<'a>> {
        let p_values = match self.is_neg_log10 {
            true => PValues::from_neg_log10(self.values)?,
            false => PValues::with_stand_ins(self.values, self.tiny)?,
        };
        match (total, p_values.tests()) {
            (None, _) => Ok(p_values),
            (Some(total), seen) if total < seen => Err(Error::data(format!(
                "{} is {total}, but the input holds {seen} p-values",
                option("total")
            ))),
            (Some(total), _) => Ok(p_values.with_total(total)?),
        }
    }

    /// Warns if these look like the survivors of a filter, as Seurat writes by default.
    pub(crate) fn warn_if_filtered(&self, options: &Options, notes: &mut Notes) {
        const LONG: usize = 25;
        let is_large = |value: f64| if self.is_neg_log10 { value < 1.0 } else { value > 0.1 };
        let given = || self.values.iter().filter(|value| !value.is_nan());
        if !given().any(|&value| is_large(value))
            && given().count() >= LONG
            && !options.has("total")
        {
            notes.warn_first(Tone::Data, format!(
                "every p-value is small (at most 0.1), so the list looks filtered; if it is, the guarantee fails unless {} gives the number of tests before filtering",
                option("total")
            ));
        }
    }

    /// ` (column "p"; 3 missing)`, with whichever parts apply.
    pub(crate) fn aside(&self, missing: usize) -> String {
        let column = self.column.map(|name| format!("column {}", quoted(name)));
        let missing = (missing > 0).then(|| format!("{missing} missing"));
        let parts: Vec<String> = column.into_iter().chain(missing).collect();
        if parts.is_empty() { String::new() } else { format!(" ({})", parts.join("; ")) }
    }
}

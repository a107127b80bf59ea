//! From named arguments to a job's options and data.

use manytests_analysis::{Job, Kind, Labels, Options, Syntax, Tests, Values, labels};
use manytests_procedures::correlated::CorrelationMatrix;

use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::runtime::run;

/// A code for each row, and the name of each code.
#[derive(Debug)]
pub struct Coded(Vec<u32>, Vec<String>);

impl Coded {
    pub fn new(coded: Input<'_>) -> Result<Self> {
        Ok(Self(coded.field("codes")?.indices()?, coded.field("names")?.texts()?))
    }

    pub fn if_given(coded: Input<'_>) -> Result<Option<Self>> {
        coded.given().map(Self::new).transpose()
    }

    pub fn labels(&self) -> Result<Labels<'_>> {
        Ok(Labels::new(&self.0, &self.1)?)
    }
}

/// A value for each test or sample.
#[derive(Debug)]
pub enum Held<'a> {
    Numbers(&'a [f64]),
    Labels(Coded),
}

impl<'a> Held<'a> {
    pub fn new(values: Input<'a>) -> Result<Self> {
        match values.sexp().is_list() {
            true => Coded::new(values).map(Self::Labels),
            false => values.numbers().map(Self::Numbers),
        }
    }

    pub fn side(&self) -> Result<Values<'_>> {
        Ok(match self {
            Self::Numbers(numbers) => Values::Numbers(numbers),
            Self::Labels(coded) => Values::Labels(coded.labels()?),
        })
    }
}

/// A job's options, with the vectors that some of them name.
#[derive(Debug)]
pub struct Given<'a> {
    pub options: Options,
    sides: Vec<(&'static str, Held<'a>)>,
}

impl<'a> Given<'a> {
    /// Reads the list `options` among the `arguments`. NULL leaves an option unset.
    pub fn new(job: &'static Job, arguments: Input<'a>) -> Result<Self> {
        let (mut options, mut sides) = (Options::new(job).with_syntax(Syntax::R), Vec::new());
        for (name, value) in settings(arguments.field("options")?)? {
            if name == "correlation" && value.sexp().is_list() {
                options = options.with_correlation(correlation(value)?);
                continue;
            }
            let text = match job.offer(&name).map(|offer| (offer.name, offer.kind)) {
                Some((_, Kind::Switch)) if value.flag(&name)? => String::new(),
                Some((_, Kind::Switch)) => continue,
                Some((name, Kind::Numbers | Kind::NumbersOrLabels)) => {
                    sides.push((name, Held::new(value)?));
                    name.to_owned()
                }
                Some((_, kind)) if kind.is_list() => {
                    options = options.with_list(&name, value.texts()?)?;
                    continue;
                }
                _ => {
                    // An unknown name is the first thing to report.
                    options = options.with(&name, "")?;
                    word(&name, value)?
                }
            };
            options = options.with(&name, text)?;
        }
        Ok(Self { options, sides })
    }

    /// The p-values `p` among the `arguments`, with these options' vectors beside them.
    pub fn tests(&self, arguments: Input<'a>) -> Result<Tests<'_>> {
        let values = arguments.field("p")?.numbers()?;
        let tests = match is_neg_log10(arguments)? {
            true => Tests::from_neg_log10(values),
            false => Tests::new(values),
        };
        self.sides
            .iter()
            .try_fold(tests, |tests, (name, held)| Ok(tests.with_side(name, held.side()?)?))
    }
}

fn is_neg_log10(arguments: Input<'_>) -> Result<bool> {
    arguments.field("neg_log10")?.given().map_or(Ok(false), |flag| flag.flag("neg_log10"))
}

/// The items that are not NULL. R, unlike Python, lets `...` hold a name twice or none at all.
pub fn settings(list: Input<'_>) -> Result<Vec<(String, Input<'_>)>> {
    let mut items = list.named_items()?;
    items.retain(|item| item.1.given().is_some());
    for (place, (name, _)) in items.iter().enumerate() {
        if name.is_empty() {
            return Err(Failure::refusal("every further argument needs a name, as in k = 2"));
        } else if items[..place].iter().any(|earlier| earlier.0 == *name) {
            return Err(Failure::refusal(format!("{name} is given twice")));
        }
    }
    Ok(items)
}

/// A number has the fewest digits that identify it, since γ and λ are taken as decimals.
pub fn word(name: &str, value: Input<'_>) -> Result<String> {
    let (sexp, length) = (value.sexp(), value.length());
    let found = if length != 1 {
        format!("has {length} values")
    } else if sexp.is_scalar_na() {
        "is NA".into()
    } else if sexp.is_string() {
        return value.text();
    } else if sexp.is_integer() {
        return Ok(value.integers()?[0].to_string());
    } else if let Some(class) = sexp.get_class() {
        format!("is of class {}", class.join(", "))
    } else if sexp.is_real() {
        return Ok(value.numbers()?[0].to_string());
    } else {
        format!("is of type {}", sexp.get_human_readable_type_name())
    };
    Err(Failure::refusal(format!("{name} must be one number or word, but {found}")))
}

/// Checks a matrix, and puts it in the order of the p-values if both have names.
pub fn correlation(matrix: Input<'_>) -> Result<CorrelationMatrix> {
    let entries = matrix.field("entries")?.numbers()?;
    let checked = run(|| CorrelationMatrix::new(entries.len().isqrt(), entries))?;
    let Some(names) = matrix.field("names")?.given() else { return Ok(checked) };
    let (own, names) = (matrix.field("labels")?.texts()?, names.texts()?);
    let p_values = matrix.field("p")?.numbers()?;
    run(|| labels::align_correlation(&checked, &own, &names, p_values))
}

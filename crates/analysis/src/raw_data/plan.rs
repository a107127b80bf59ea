//! From what is known of the samples to a design, with messages that name the sample at fault.

use manytests_procedures::Sides;
use manytests_procedures::permutation::{Design, Experiment};

use super::description::Description;
use crate::wording::{listed, option, quoted};
use crate::{Error, Labels, Options, Result, Values};

/// What is known of each sample, in the order of the data's columns. With neither groups nor a
/// trait, it is a one-sample design.
#[derive(Debug, Clone)]
pub struct Samples<'a> {
    names: &'a [String],
    tested: Option<Values<'a>>,
    blocks: Option<Labels<'a>>,
    covariates: Vec<(&'a str, Values<'a>)>,
}

/// An experiment, with the words for it.
pub(crate) struct Planned<'a> {
    pub experiment: Experiment<'a>,
    pub description: Description,
}

impl<'a> Samples<'a> {
    /// Samples with these names, which are for messages.
    pub fn new(names: &'a [String]) -> Self {
        Self { names, tested: None, blocks: None, covariates: Vec::new() }
    }

    /// Compares groups. The first of their names is the reference, unless an option says otherwise.
    #[must_use]
    pub fn with_groups(self, groups: Labels<'a>) -> Self {
        Self { tested: Some(Values::Labels(groups)), ..self }
    }

    /// Tests the slope on a number.
    #[must_use]
    pub fn with_trait(self, values: &'a [f64]) -> Self {
        Self { tested: Some(Values::Numbers(values)), ..self }
    }

    /// Relabels only within blocks.
    #[must_use]
    pub fn with_blocks(self, blocks: Labels<'a>) -> Self {
        Self { blocks: Some(blocks), ..self }
    }

    /// Allows for a covariate.
    #[must_use]
    pub fn with_covariate(mut self, name: &'a str, values: Values<'a>) -> Self {
        self.covariates.push((name, values));
        self
    }

    pub(crate) fn plan(&self, values: &'a [f64], options: &Options) -> Result<Planned<'a>> {
        let (sides, seed) = (options.parameters().statistic()?.sides(), options.seed()?);
        let (mut design, comparison, effect) = match self.tested {
            Some(Values::Labels(groups)) => self.groups(groups, options.text("reference"))?,
            Some(side @ Values::Numbers(numbers)) => {
                self.require_complete("value of the trait", side)?;
                (Design::numeric_trait(numbers)?, "the slope on the trait".into(), "slope")
            }
            None => (Design::one_sample(self.names.len()), "the mean against 0".into(), "mean"),
        };
        if options.has("reference") && (design.uses_f() || effect != "difference") {
            return Err(Error::usage(format!(
                "{} is for a comparison of two groups",
                option("reference")
            )));
        }
        let mut allowed = Vec::new();
        if let Some(blocks) = self.blocks {
            self.require_complete("block", Values::Labels(blocks))?;
            design = design.with_blocks(blocks.codes)?;
            allowed.push(format!("{} blocks", used(blocks).len()));
        }
        for &(name, side) in &self.covariates {
            self.require_complete(&format!("value of {}", quoted(name)), side)?;
            let kind;
            (design, kind) = match side {
                Values::Numbers(numbers) => {
                    (design.with_covariate(name, numbers)?, "a number".into())
                }
                Values::Labels(labels) => (
                    design.with_factor(name, labels.codes)?,
                    format!("{} levels", used(labels).len()),
                ),
            };
            allowed.push(format!("{} ({kind})", quoted(name)));
        }
        let description = Description {
            comparison: Some(comparison),
            allowances: (!allowed.is_empty())
                .then(|| format!("The model allows for {}.", allowed.join(", "))),
            statistic: if design.uses_f() { "F" } else { "t" },
            effect: (!design.uses_f()).then_some(effect),
            seed: Some(seed),
            is_two_sided: sides == Sides::Two && !design.uses_f(),
            is_welch: effect == "difference" && !design.uses_f() && allowed.is_empty(),
        };
        let permutations = options.count("permutations")?.unwrap_or(10_000);
        let experiment =
            Experiment::new(values, design)?.with_sides(sides).with_permutations(permutations);
        Ok(Planned { experiment: experiment.with_seed(seed), description })
    }

    fn groups(
        &self,
        groups: Labels<'_>,
        reference: Option<&str>,
    ) -> Result<(Design, String, &'static str)> {
        self.require_complete("group", Values::Labels(groups))?;
        let mut levels = used(groups);
        let name = |code: &u32| groups.names[*code as usize].as_str();
        if levels.len() < 2 {
            return Err(Error::data(format!(
                "every sample is in the group {}",
                listed(levels.iter().map(name))
            )));
        }
        // A mistyped label shows up as a group of one.
        let is_alone = |code: &&u32| groups.codes.iter().filter(|it| it == code).count() == 1;
        if let Some(alone) = levels.iter().find(is_alone) {
            let alone = quoted(name(alone));
            return Err(Error::data(format!(
                "each group needs at least two samples, but {alone} has one"
            )));
        }
        if let Some(reference) = reference {
            let unknown = || Error::data(format!("no group is named {}", quoted(reference)));
            let place =
                levels.iter().position(|code| name(code) == reference).ok_or_else(unknown)?;
            levels.swap(0, place);
        }
        let comparison = match &levels[..] {
            [first, second] => format!("{} minus {}", quoted(name(second)), quoted(name(first))),
            _ => format!("F among {}", listed(levels.iter().map(name))),
        };
        let place = |code| levels.iter().position(|level| level == code);
        Ok((
            Design::groups(&groups.codes.iter().map(place).collect::<Vec<_>>())?,
            comparison,
            "difference",
        ))
    }

    /// Names the first sample that has no `what`.
    fn require_complete(&self, what: &str, side: Values<'_>) -> Result<()> {
        let (length, gap) = match side {
            Values::Numbers(numbers) => {
                (numbers.len(), numbers.iter().position(|it| !it.is_finite()))
            }
            Values::Labels(labels) => {
                // Beside one other label, NA is more likely North America than a gap.
                let gaps = ["NA", "", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"];
                let gaps = &gaps[usize::from(used(labels).len() <= 2)..];
                let is_gap = |code: &u32| gaps.contains(&labels.names[*code as usize].as_str());
                (labels.codes.len(), labels.codes.iter().position(is_gap))
            }
        };
        let samples = self.names.len();
        Err(Error::data(match gap {
            _ if length != samples => {
                format!("each of the {samples} samples needs a {what}, but there are {length}")
            }
            Some(sample) => format!("sample {} has no {what}", quoted(&self.names[sample])),
            None => return Ok(()),
        }))
    }
}

/// The codes that some row has, in order.
fn used(labels: Labels<'_>) -> Vec<u32> {
    let mut codes = labels.codes.to_vec();
    codes.sort_unstable();
    codes.dedup();
    codes
}

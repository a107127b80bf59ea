//! From measurements and their samples to an experiment, with the words for it.

use manytests_procedures::Sides;
use manytests_procedures::permutation::{Design, Experiment};

use super::description::Description;
use super::kind::{Ready, ValueKind};
use super::model::{Model, Modelling};
use super::{design_checks, rows, value_checks};
use crate::design::{Cohort, Tested, Variable};
use crate::wording::{listed, option, quoted};
use crate::{Error, Options, Result, Samples};

/// Everything that the options decide about measurements.
#[derive(Debug)]
pub(crate) struct Plan<'a> {
    pub data: Ready<'a>,
    pub model: Model,
    pub description: Description,
    pub kind: Option<ValueKind>,
    design: Design,
    sides: Sides,
    seed: u64,
    permutations: u64,
}

impl<'a> Plan<'a> {
    pub fn new(values: &'a [f64], samples: &Samples<'_>, options: &Options) -> Result<Self> {
        let (sides, seed, kind) =
            (options.parameters().statistic()?.sides(), options.seed()?, ValueKind::of(options)?);
        let (mut words, width) = (Description::of_measurements(options, seed), samples.names.len());
        if width == 0 || !values.len().is_multiple_of(width) {
            return Err(Error::data(format!(
                "{} values do not make whole rows of {width} samples",
                values.len()
            )));
        }
        let cohort = Cohort::new(samples, options, &mut words.notes)?;
        let mut values = cohort.columns_of(values, width);
        words.set_aside = rows::set_totals_aside(
            &mut values,
            cohort.names.len(),
            samples.features,
            &mut words.notes,
        );
        rows::warn_of_labels(&values, &cohort, samples.features, &mut words.notes);
        let is_as_given = kind.is_none_or(|kind| kind == ValueKind::Log);
        let unlogged =
            is_as_given.then(|| value_checks::unlogged_kind(&values, cohort.names.len())).flatten();
        let data = Ready::new(values, cohort, samples.features, options, &mut words)?;
        let design = design(&data.cohort, options, sides, &mut words)?;
        if let Some(effect) = words.effect.filter(|_| !is_as_given) {
            let unit = if effect == "slope" { " for each unit of the trait" } else { "" };
            words.notes.say(format!("The {effect} is a log2 fold change{unit}."));
        }
        let model = Model::new(&data.values, &design, options, &mut words.notes)?;
        words.is_welch &= model.prior.is_none() && !model.rotates;
        (words.rotates, words.is_normalised) = (model.rotates, !is_as_given);
        if model.rotates {
            words.set_aside +=
                rows::tell_of_gaps(&data.values, &data.cohort.names, &mut words.notes)?;
        }

        let first = &mut words.first_warnings;
        unlogged.into_iter().for_each(|kind| value_checks::warn_of_unlogged(kind, first));
        if is_as_given {
            design_checks::warn_of_levels(
                &data.values,
                unlogged.is_some(),
                &data.cohort,
                &design,
                first,
            );
        }
        if model.rotates {
            design_checks::warn_of_non_normal(
                &data.values,
                kind == Some(ValueKind::Counts),
                &data.cohort,
                first,
            );
        }
        if !matches!(data.cohort.tested(), Tested::Mean) {
            design_checks::warn_of_gaps(&data.values, &design, first);
        }
        design_checks::warn_of_subjects(&data.cohort, first);
        design_checks::warn_of_variances(&data.values, &data.cohort, first);
        let permutations = options.count("permutations")?.unwrap_or(10_000);
        Ok(Self { data, model, description: words, kind, design, sides, seed, permutations })
    }

    pub fn experiment(&self) -> Result<Experiment<'_>> {
        let experiment =
            self.model.applied_to(Experiment::new(&self.data.values, self.design.clone())?);
        Ok(experiment
            .with_sides(self.sides)
            .with_permutations(self.permutations)
            .with_seed(self.seed))
    }

    /// What an answer keeps of it.
    pub fn finish(self) -> (Description, Option<Modelling>) {
        let Self { data, model, kind, .. } = self;
        let modelling = Modelling {
            resample: if model.rotates { "rotations" } else { "permutations" },
            statistic_name: if model.prior.is_some() { "moderated" } else { "t" },
            prior_df: model.prior.map(|prior| prior.df()),
            samples: data.cohort.names,
            size_factors: data.depths.map(|depths| depths.1),
            prepared: kind.map(|_| data.values.into_owned().into()),
        };
        (self.description, Some(modelling))
    }
}

fn design(
    cohort: &Cohort,
    options: &Options,
    sides: Sides,
    words: &mut Description,
) -> Result<Design> {
    let (mut design, comparison, effect, claim, direction) = match cohort.tested() {
        Tested::Groups(groups) => {
            let (design, names) = of_groups(cohort, groups, options)?;
            let (first, second) = (quoted(names[0]), quoted(names[1]));
            let (comparison, claim) = if design.uses_f() {
                let claim = format!("differ among the {} groups", names.len());
                (format!("F among {}", listed(names)), claim)
            } else {
                (format!("{second} minus {first}"), format!("differ between {second} and {first}"))
            };
            let direction = format!("are higher in {second} than in {first}");
            (design, comparison, "difference", claim, direction)
        }
        Tested::Trait(values) => {
            let design = Design::numeric_trait(&cohort.numbers(values, "value of the trait")?)?;
            let (claim, direction) = ("change with the trait".into(), "rise with the trait".into());
            (design, "the slope on the trait".into(), "slope", claim, direction)
        }
        Tested::Mean => (
            Design::one_sample(cohort.names.len()),
            "the mean against 0".into(),
            "mean",
            "have a mean other than 0".into(),
            "have a mean above 0".into(),
        ),
    };
    if options.has("reference") && (design.uses_f() || effect != "difference") {
        return Err(Error::usage(format!(
            "{} is for a comparison of two groups",
            option("reference")
        )));
    }
    let mut allowed = Vec::new();
    if let Some(blocks) = cohort.term("block") {
        design = design.with_blocks(cohort.codes(blocks, "block")?)?;
        cohort.refuse_clusters_as_blocks()?;
        allowed.push(format!("{} blocks", blocks.levels().len()));
    }
    for covariate in cohort.terms("covariates") {
        let (name, what) = (covariate.name(), format!("value of {}", quoted(covariate.name())));
        let kind;
        (design, kind) = match covariate.is_numeric() {
            true => (
                design.with_covariate(name, &cohort.numbers(covariate, &what)?)?,
                "a number".into(),
            ),
            false => (
                design.with_factor(name, cohort.codes(covariate, &what)?)?,
                format!("{} levels", covariate.levels().len()),
            ),
        };
        allowed.push(format!("{} ({kind})", quoted(name)));
    }
    if !allowed.is_empty() {
        words.notes.say(format!("The model allows for {}.", allowed.join(", ")));
    }
    if sides == Sides::One {
        words
            .notes
            .say(format!("The test is one-sided: it looks only for features that {direction}."));
    }
    let is_t = !design.uses_f();
    words.claim = Some(if sides == Sides::One && is_t { direction } else { claim });
    (words.comparison, words.effect) = (Some(comparison), is_t.then_some(effect));
    (words.statistic, words.is_two_sided) =
        (if is_t { "t" } else { "F" }, sides == Sides::Two && is_t);
    words.is_welch = effect == "difference" && is_t && allowed.is_empty();
    Ok(design)
}

/// The design, and the groups' names with the reference first.
fn of_groups<'a>(
    cohort: &Cohort,
    groups: &'a Variable,
    options: &Options,
) -> Result<(Design, Vec<&'a str>)> {
    let (levels, codes) = (cohort.ordered_groups(groups, options)?, groups.labels().codes);
    let names: Vec<&str> = levels.iter().map(|&level| groups.level_name(level)).collect();
    if levels.len() < 2 {
        return Err(Error::data(format!("every sample is in the group {}", listed(names))));
    }
    // A mistyped label shows up as a group of one.
    if let Some(alone) =
        levels.iter().position(|level| codes.iter().filter(|it| *it == level).count() == 1)
    {
        let units = if cohort.term("cluster").is_some() { "clusters" } else { "samples" };
        return Err(Error::data(format!(
            "each group needs at least two {units}, but {} has one; {} names the groups to keep",
            quoted(names[alone]),
            option("levels")
        )));
    }
    let place = |code| levels.iter().position(|level| level == code);
    Ok((Design::groups(&codes.iter().map(place).collect::<Vec<_>>())?, names))
}

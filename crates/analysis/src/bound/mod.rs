//! Bounds on the false discoveries in any set. [`Bounds`] is made once, and answers any number of
//! questions under one guarantee.

mod sets;
mod summary;

use manytests_procedures::Dependence;
use manytests_procedures::bound::Bound;
use manytests_procedures::catalogue::Parameter;

pub use self::sets::Set;
pub use self::summary::{Row, Summary};
use crate::choice::{ALPHA, TOTAL};
use crate::design;
use crate::notes::Topic;
use crate::raw_data::{Description, MODELLING, PERMUTING, Plan, refuse_design_options, shift};
use crate::wording::{option, setting};
use crate::{
    Answer, Columns, Error, Job, Kind, Modelling, Notes, Offer, Options, RawData, Result, Tests,
    Tone,
};

const OFFERS: &[Offer] = &[
    TOTAL,
    Offer::new(
        "assume",
        Kind::Word,
        "DEPENDENCE",
        "The dependence among the p-values: any, positive or independent [default: any]",
    ),
    ALPHA,
    Offer::new(
        "gamma",
        Kind::Word,
        "GAMMA",
        "Find the longest list of which at most this share is false",
    )
    .under("Sets"),
];

/// The options of [`Bounds`].
pub static JOB: Job = Job {
    offers: &[design::OFFERS, MODELLING, OFFERS, PERMUTING],
    takes: |parameter| parameter == Parameter::Sides,
};

/// The lengths of the lists shown when no set is asked for.
const USUAL_LISTS: [usize; 5] = [10, 30, 100, 300, 1000];

/// A bound that holds for all sets at once.
#[derive(Debug, Clone)]
pub struct Bounds {
    bound: Bound,
    gamma: Option<f64>,
    column: Option<String>,
    features: Columns,
    /// What is said of every answer, after its own sentences.
    notes: Notes,
    options: Options,
    modelling: Option<Modelling>,
}

impl Bounds {
    /// From p-values, under the dependence that `assume` names.
    ///
    /// # Errors
    ///
    /// If an option or a p-value is out of range, or an option is for permutations.
    pub fn from_p_values(options: &Options, tests: &Tests<'_>) -> Result<Self> {
        refuse_design_options(options, &["shift"], "p-values without their data")?;
        let assume = options.word("assume", &["any", "positive", "independent"])?;
        let (dependence, total) = (assume.unwrap_or("any").parse()?, options.count(TOTAL.name)?);
        let bound = Bound::new(&tests.p_values(total)?, dependence, options.alpha()?)?;
        let (missing, mut notes) =
            (tests.values.iter().filter(|p| p.is_nan()).count(), options.notes());
        notes.say(format!(
            "There are {} tests{}, and any set of them may be chosen after looking.",
            bound.tests(),
            tests.aside(missing)
        ));
        notes.state("the bound", bound.guarantee());
        if dependence == Dependence::Any {
            let [positive, independent] =
                ["positive", "independent"].map(|it| setting("assume", it));
            notes.say_of(Topic::Advice, format!(
                "Tighter bounds usually come from {positive} or {independent}, if that holds, or from permuting the raw data."
            ));
        }
        if total.is_some_and(|total| total > (tests.values.len() - missing) as u64) {
            notes.warn(
                Tone::Caveat,
                "the unseen p-values are taken as 1; their true values could tighten the bounds",
            );
        }
        tests.warn_if_filtered(options, &mut notes);
        Ok(Self {
            column: tests.column.map(str::to_owned),
            ..Self::new(options, bound, Columns::default(), notes)?
        })
    }

    /// Calibrated by permutation.
    ///
    /// # Errors
    ///
    /// If an option is out of range or unused, or the design is incomplete or confounded.
    pub fn from_raw_data(options: &Options, data: &RawData<'_>) -> Result<Self> {
        if let Some(unused) = ["assume", TOTAL.name].into_iter().find(|name| options.has(name)) {
            return Err(Error::usage(format!(
                "a bound by permutation does not use {}",
                option(unused)
            )));
        }
        let (shift, alpha, mut notes) = (shift(options)?, options.alpha()?, options.notes());
        let (bound, (description, modelling)) = match data {
            RawData::Measurements(values, samples) => {
                let plan = Plan::new(values, samples, options)?;
                (Bound::from_experiment(&plan.experiment()?, shift, alpha)?, plan.finish())
            }
            RawData::PValues(rows) => {
                refuse_design_options(options, &[], "your own relabellings")?;
                (
                    Bound::from_permuted_p_values(rows, shift, alpha)?,
                    (Description::of_given(), None),
                )
            }
            RawData::Statistics(_) => {
                return Err(Error::usage("a bound needs permuted p-values, not statistics"));
            }
        };
        let (tests, mut features) = (bound.tests(), Columns::default());
        if let Some(observed) = bound.observed() {
            let aside = description.aside(observed);
            notes.say(format!("There are {tests} features ({aside}), and any set of them may be chosen after looking."));
            notes.state("the bound", bound.guarantee());
            description.remark(observed, tests, (bound.all().true_at_least(), alpha), &mut notes);
            features = description.add_effect(description.statistic(observed), observed);
        }
        let features = features.with("p_value", bound.p_values().collect::<Vec<_>>());
        Ok(Self { modelling, ..Self::new(options, bound, features, notes)? })
    }

    fn new(options: &Options, bound: Bound, features: Columns, notes: Notes) -> Result<Self> {
        let is_share = |text: &str| text.parse().ok().filter(|gamma| *gamma > 0.0 && *gamma < 1.0);
        let gamma = options.parsed("gamma", "above 0 and below 1", is_share)?;
        Ok(Self {
            bound,
            gamma,
            column: None,
            features,
            notes,
            options: options.clone(),
            modelling: None,
        })
    }

    /// The library's bound, for questions that need no words.
    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    pub(crate) fn into_bound(self) -> Bound {
        self.bound
    }

    /// After permutation: each feature's statistic, any effect, and the `p_value` that meets the thresholds.
    pub fn features(&self) -> &Columns {
        &self.features
    }

    /// For measurements, how they were prepared and tested.
    pub fn modelling(&self) -> Option<&Modelling> {
        self.modelling.as_ref()
    }

    /// The options that made it.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The guarantee and the warnings, which every answer repeats.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The `length` smallest p-values, or all if there are fewer.
    pub fn top(&self, length: usize) -> Set {
        let rows: Vec<usize> = self.bound.order().take(length).collect();
        Set::new(format!("top {}", rows.len()), rows)
    }

    /// The longest list of smallest p-values of which at most a share `gamma` is false.
    ///
    /// # Errors
    ///
    /// Unless 0 < `gamma` < 1.
    pub fn longest_list(&self, gamma: f64) -> Result<Set> {
        let rows = self.bound.order().take(self.bound.longest_list(gamma)?.size());
        Ok(Set::new(format!("longest list at gamma {gamma}"), rows.collect()))
    }

    /// Bounds each of `sets`; given `None`, a few top lists and the whole.
    ///
    /// # Errors
    ///
    /// If a set has a row that the data lacks.
    pub fn answer(&self, sets: Option<&[Set]>) -> Result<Answer<Summary>> {
        let longest = self.gamma.map(|gamma| self.longest_list(gamma)).transpose()?;
        let row = |set: &Set| Ok(Row::new(&set.name, self.bound.of(&set.rows)?, set.not_found));
        let rows: Vec<Row> = match sets {
            Some(sets) => sets.iter().map(row).collect::<Result<_>>()?,
            None => {
                let all = self.bound.all();
                let lengths = USUAL_LISTS.into_iter().filter(|&length| length < all.size());
                let tops = lengths.map(|length| row(&self.top(length)));
                tops.chain([Ok(Row::new("all", all, None))])
                    .chain(longest.iter().map(row))
                    .collect::<Result<_>>()?
            }
        };
        let (guarantee, observed) = (self.bound.guarantee(), self.bound.observed());
        let summary = Summary {
            tests: self.bound.tests(),
            alpha: guarantee.alpha(),
            guarantee,
            column: self.column.clone(),
            permutations: observed.map(|observed| observed.permutations()),
            exhaustive: observed.map(|observed| observed.is_exhaustive()),
            gamma: self.gamma,
            longest_list: longest.map(|list| list.rows.len()),
            sets: rows,
            modelling: self.modelling.clone(),
        };
        let mut notes = self.options.notes();
        summary.tell(&mut notes);
        Ok(Answer::new(summary, Columns::default(), notes.within(&self.notes)))
    }
}

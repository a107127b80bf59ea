//! What each job puts in its report.

use std::borrow::Cow;

use manytests_procedures::bound::Bound;
use manytests_procedures::{Dependence, Guarantee, PValues};

use super::{Decisions, Report, Source, charts, explore, prose, samples};
use crate::adjust::{self, Plan};
use crate::bound::{self, Bounds};
use crate::{Answer, Columns, Notes, Options, RawData, Result, Role, Tests, discrete, permute};

const OWN_STATEMENT: &str = "It is a statement of its own, apart from the decision above.";
const NOMINAL: &str = "The p-values on this page are nominal: the tail of t or F on the residual degrees of freedom, which for Welch's t are taken as n − 2, and for a moderated statistic include the prior's. The resampling calibrates them, so do not quote them alone.";

/// The bound under the assumption that the user stated, or else the one that the method makes.
fn assumed(options: &Options, p_values: &PValues<'_>, guarantee: Guarantee) -> Result<Bound> {
    let stated = options.word("assume", &["any", "positive", "independent"]).ok().flatten();
    let dependence = match stated.map_or(Ok(guarantee.dependence()), str::parse)? {
        Dependence::Positive => Dependence::Positive,
        Dependence::Independent if guarantee.alpha() >= 1e-15 => Dependence::Independent,
        _ => Dependence::Any,
    };
    Ok(Bound::new(p_values, dependence, guarantee.alpha())?)
}

impl<'a> Decisions<'a> {
    fn of(columns: &'a Columns, tiny_adjusted: &'a [(usize, f64)]) -> Self {
        Self {
            rejected: columns.rejected(),
            adjusted: columns.numbers("p_adjusted"),
            tiny_adjusted,
        }
    }
}

impl<'a> Report<'a> {
    fn new(job: &str, options: &Options, bound: Cow<'a, Bound>, notes: &Notes) -> Self {
        Self {
            guarantee: bound.guarantee(),
            notes: notes.clone(),
            rows: explore::rows(&bound),
            bound,
            remarks: Vec::new(),
            source: Source::Given,
            decisions: None,
            decision_figures: Vec::new(),
            sample_figures: Vec::new(),
            sets: &[],
            methods: String::new(),
            command: prose::call(job, options),
            subject: None,
            filter: None,
            warnings: Vec::new(),
            annotations: Default::default(),
        }
    }

    /// `thresholds` gives those at some ranks, if the p-values share any.
    fn deciding(
        mut self,
        (method, guarantee): (&str, Guarantee),
        decisions: Decisions<'a>,
        options: &Options,
        thresholds: impl Fn(&[u64]) -> Option<Vec<f64>>,
    ) -> Self {
        self.remarks.insert(0, OWN_STATEMENT);
        let decision_figures =
            charts::decision(&self.bound, decisions, guarantee.alpha(), thresholds);
        let methods = prose::of_decision(method, guarantee, decisions.rejected, &self, options);
        Self { guarantee, decisions: Some(decisions), decision_figures, methods, ..self }
    }

    fn mark_nominal(&mut self, is_measured: bool) {
        if is_measured {
            self.source = Source::Measurements;
            self.remarks.push(NOMINAL);
        }
    }

    /// Takes the effects from a permutation's columns, if it has any.
    fn with_own_effects(mut self, columns: &Columns) -> Self {
        let effects = columns.in_role(Role::Effect);
        let picked = |all: &[f64]| self.rows.iter().map(|&row| all[row]).collect();
        self.annotations.effects = effects.map(|(name, all)| (name.to_owned(), picked(all)));
        self
    }

    /// Of what [`adjust::adjust`] answered for these `options` and `tests`.
    ///
    /// # Errors
    ///
    /// If there are too many tests for a bound.
    pub fn of_adjustment(
        options: &Options,
        tests: &Tests<'_>,
        answer: &'a Answer<adjust::Summary>,
    ) -> Result<Self> {
        let adjust::Summary { method, guarantee, ref tiny, .. } = answer.summary;
        let (plan, p_values) = (Plan::new(options)?, tests.p_values(options.count("total")?)?);
        let is_split = tests.split.is_some();
        let bound = match is_split {
            true => Bound::new(&p_values, Dependence::Any, guarantee.alpha())?,
            false => assumed(options, &p_values, guarantee)?,
        };
        let mut report = Self::new("adjust", options, Cow::Owned(bound), &answer.notes);
        if is_split {
            report
                .remarks
                .push("It pools the groups, and assumes nothing of how they depend on each other.");
        }
        if options.sides().next().is_some() {
            report.remarks.push("It does not use the weights.");
        }
        let thresholds =
            |ranks: &[u64]| if is_split { None } else { plan.thresholds(tests, ranks).ok() };
        let decisions = Decisions::of(&answer.columns, tiny);
        Ok(report.deciding((method, guarantee), decisions, options, thresholds))
    }

    /// Of what [`discrete::discrete`] or [`discrete::with_supports`] answered for these `options`.
    ///
    /// # Errors
    ///
    /// If there are too many tests for a bound.
    pub fn of_discrete(options: &Options, answer: &'a Answer<discrete::Summary>) -> Result<Self> {
        let adjust::Summary { method, guarantee, ref tiny, .. } = answer.summary.adjusted;
        let values = answer.columns.numbers("p_value").unwrap_or_default();
        let p_values = PValues::with_stand_ins(values, &answer.summary.tiny_p_values)?;
        let bound = Cow::Owned(assumed(options, &p_values, guarantee)?);
        let mut report = Self::new("discrete", options, bound, &answer.notes);
        report.source = Source::DiscreteTests;
        report.remarks.push("It treats the tests as continuous, which is safe.");
        let decisions = Decisions::of(&answer.columns, tiny);
        Ok(report.deciding((method, guarantee), decisions, options, |_| None))
    }

    /// Of what [`permute::permute`] answered for these `options` and `data`. It runs the same
    /// relabellings again, to calibrate the bound.
    ///
    /// # Errors
    ///
    /// As [`Bounds::from_raw_data`].
    pub fn of_permutation(
        options: &Options,
        data: &RawData<'_>,
        answer: &'a Answer<permute::Summary>,
    ) -> Result<Self> {
        let permute::Summary { method, guarantee, tests, .. } = answer.summary;
        let (bound, remark) = if let RawData::Statistics(_) = data {
            let p_values = answer.columns.numbers("p_value").unwrap_or_default();
            let remark = "It rests on the permutation p-values, and so on the assumption above.";
            (Bound::new(p_values, Dependence::Any, guarantee.alpha())?, Some(remark))
        } else {
            let own = options.clone().without("k").without("gamma").for_job(&bound::JOB);
            let own = if tests > 1 { own } else { own.with("shift", 0)? };
            (Bounds::from_raw_data(&own, data)?.into_bound(), None)
        };
        let mut report = Self::new("permute", options, Cow::Owned(bound), &answer.notes);
        report.remarks.extend(remark);
        report.mark_nominal(matches!(data, RawData::Measurements(..)));
        let decisions = Decisions::of(&answer.columns, &[]);
        let report = report.deciding((method, guarantee), decisions, options, |_| None);
        report.with_own_effects(&answer.columns).with_samples(options, data)
    }

    /// Adds a look at the samples, if the `data` are measurements. A permutation's report has it already.
    ///
    /// # Errors
    ///
    /// If the design is incomplete or confounded.
    pub fn with_samples(self, options: &Options, data: &RawData<'_>) -> Result<Self> {
        let RawData::Measurements(values, known) = data else { return Ok(self) };
        let plan = crate::raw_data::Plan::new(values, known, options)?;
        Ok(Self { sample_figures: samples::figures(&plan)?, ..self })
    }

    /// Of one of the answers of `bounds`.
    pub fn of_bounds(bounds: &'a Bounds, answer: &'a Answer<bound::Summary>) -> Self {
        let (bound, options) = (bounds.bound(), bounds.options());
        let mut report = Self::new("bound", options, Cow::Borrowed(bound), &answer.notes);
        report.mark_nominal(bounds.modelling().is_some());
        let methods = prose::of_bound(bound, &answer.notes, &answer.summary.sets, options);
        let decision_figures = charts::of_bound(bound).into();
        Self { sets: &answer.summary.sets, methods, decision_figures, ..report }
            .with_own_effects(bounds.features())
    }
}

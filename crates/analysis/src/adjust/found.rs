//! The outcomes of families, one after another.

use manytests_procedures::fdr::Pi0Estimate;
use manytests_procedures::{Dependence, Guarantee, Outcome};

use super::method::Learnt;
use crate::families::Families;
use crate::{Columns, Tests};

#[derive(Default)]
pub(super) struct Found {
    // By row.
    adjusted: Vec<f64>,
    neg_log10: Vec<f64>,
    rejected: Vec<bool>,
    pub weights: Vec<f64>,
    pub local_fdr: Vec<f64>,
    pub tiny: Vec<(usize, f64)>,
    // By family, with NaN or nothing where there is no estimate.
    pub tests: Vec<u64>,
    pub rejections: Vec<u64>,
    pub true_nulls: Vec<f64>,
    pub kappa: Vec<f64>,
    pub pi0: Vec<Pi0Estimate>,
    // Of them all.
    rows: usize,
    pub too_few_to_learn: usize,
    pub guarantee: Option<Guarantee>,
    pub could_change: bool,
    pub lacks_adjusted: bool,
    pub is_sampled: bool,
    pub close_calls: usize,
}

/// Appends without copying when there is one family.
fn append<T>(all: &mut Vec<T>, mut more: Vec<T>) {
    if all.capacity() == 0 { *all = more } else { all.append(&mut more) }
}

/// Puts `estimates` at the place of family `first`. Most methods have none, and pay nothing.
#[inline]
fn extend_at(all: &mut Vec<f64>, first: usize, estimates: &[f64]) {
    if !estimates.is_empty() {
        all.resize(first, f64::NAN);
        all.extend_from_slice(estimates);
    }
}

impl Found {
    /// For the only family, whose vectors are moved.
    pub fn add(&mut self, outcome: Outcome, family: &Tests<'_>) {
        self.note(&outcome, family);
        let (rejected, adjusted) = outcome.into_vectors();
        (self.rejected, self.adjusted) = (rejected, adjusted.unwrap_or_default());
    }

    /// All that an outcome holds but its decisions and adjusted values.
    #[inline]
    pub fn note(&mut self, outcome: &Outcome, family: &Tests<'_>) {
        self.add_tiny(outcome.tiny_adjusted());
        self.tests.push(outcome.tests());
        self.rejections.push(outcome.rejections() as u64);
        let before = self.tests.len() - 1;
        extend_at(&mut self.true_nulls, before, outcome.true_nulls_estimate().as_slice());
        extend_at(&mut self.kappa, before, outcome.kappa().as_slice());
        self.weaken((outcome.tests() > 0).then(|| outcome.guarantee()));
        self.could_change |= outcome.could_change();
        self.is_sampled |= outcome.adjusted_errors().is_some();
        self.close_calls += outcome.close_calls();
        if family.is_neg_log10 {
            append(&mut self.neg_log10, outcome.neg_log10_adjusted().unwrap_or_default());
        }
        self.lacks_adjusted |= outcome.adjusted().is_none();
        self.rows += family.values.len();
    }

    pub fn add_weights(&mut self, learnt: Learnt) {
        self.too_few_to_learn += usize::from(learnt.has_too_few_tests);
        append(&mut self.weights, learnt.weights);
    }

    pub fn add_pi0(&mut self, pi0: Pi0Estimate, local_fdr: Vec<f64>) {
        self.pi0.push(pi0);
        append(&mut self.local_fdr, local_fdr);
    }

    fn add_tiny(&mut self, tiny: &[(usize, f64)]) {
        let offset = self.rows;
        self.tiny.extend(tiny.iter().map(|&(index, log)| (offset + index, log)));
    }

    fn weaken(&mut self, other: Option<Guarantee>) {
        // A group too small to learn weights keeps the ordinary guarantee, which assumes less.
        let weakness =
            |it: Guarantee| (it.warning().is_some(), it.dependence() == Dependence::Independent);
        if other.map(weakness) > self.guarantee.map(weakness) {
            self.guarantee = other;
        }
    }

    /// Joins runs of families, and puts their rows in the order of the input.
    pub fn join(
        runs: Vec<Self>,
        adjusted: Vec<f64>,
        rejected: Vec<bool>,
        families: &Families<'_>,
    ) -> Self {
        let mut all = Self { adjusted, rejected, ..Self::default() };
        for run in runs {
            all.add_tiny(&run.tiny);
            all.rows += run.rows;
            all.neg_log10.extend(run.neg_log10);
            all.weights.extend(run.weights);
            all.local_fdr.extend(run.local_fdr);
            all.pi0.extend(run.pi0);
            all.too_few_to_learn += run.too_few_to_learn;
            extend_at(&mut all.true_nulls, all.tests.len(), &run.true_nulls);
            extend_at(&mut all.kappa, all.tests.len(), &run.kappa);
            all.tests.extend(run.tests);
            all.rejections.extend(run.rejections);
            all.weaken(run.guarantee);
            all.could_change |= run.could_change;
            all.is_sampled |= run.is_sampled;
            all.close_calls += run.close_calls;
            all.lacks_adjusted |= run.lacks_adjusted;
        }
        all.tiny.iter_mut().for_each(|tiny| tiny.0 = families.row(tiny.0));
        all.tiny.sort_by_key(|tiny| tiny.0);
        let restore =
            |values| if all.lacks_adjusted { Vec::new() } else { families.restore(values) };
        Self {
            adjusted: restore(all.adjusted),
            neg_log10: restore(all.neg_log10),
            rejected: families.restore(all.rejected),
            weights: families.restore(all.weights),
            local_fdr: families.restore(all.local_fdr),
            ..all
        }
    }

    pub fn by_family(&mut self, names: Option<&[String]>) -> Columns {
        let count = self.tests.len();
        let estimates = |mut values: Vec<f64>| {
            values.first()?;
            values.resize(count, f64::NAN);
            Some(values)
        };
        let named = names.map(|names| Columns::default().with("group", names.to_vec()));
        named
            .unwrap_or_default()
            .with("tests", std::mem::take(&mut self.tests))
            .with("rejections", std::mem::take(&mut self.rejections))
            .with("true_nulls_estimate", estimates(std::mem::take(&mut self.true_nulls)))
            .with("kappa", estimates(std::mem::take(&mut self.kappa)))
            .with("pi0", estimates(self.pi0.iter().map(Pi0Estimate::value).collect()))
    }

    pub fn into_columns(
        self,
        wants_adjusted: bool,
        is_neg_log10: bool,
        [has_weights, has_local_fdr]: [bool; 2],
    ) -> Columns {
        let has_adjusted = wants_adjusted && !self.lacks_adjusted;
        let mut columns =
            Columns::default().with("p_adjusted", has_adjusted.then_some(self.adjusted));
        if is_neg_log10 {
            columns = columns.with("neg_log10_p_adjusted", has_adjusted.then_some(self.neg_log10));
        }
        columns = columns.with("rejected", self.rejected);
        if has_weights {
            columns = columns.with("weight", self.weights);
        }
        if has_local_fdr { columns.with("local_fdr", self.local_fdr) } else { columns }
    }
}

//! The words and column names that go with a design.

use manytests_procedures::permutation::Observed;

use crate::wording::{option, setting};
use crate::{Columns, Notes, Options, Role, Tone, rounded};

/// How to speak of a permutation test.
#[derive(Debug, Clone, Default)]
pub(crate) struct Description {
    /// What is compared, as in `"b" minus "a"`.
    pub(super) comparison: Option<String>,
    /// What is said of the features that are found, as in `differ between "a" and "b"`.
    pub(super) claim: Option<String>,
    /// What is said after the guarantee: which samples took part, and what the model allows for.
    pub(super) notes: Notes,
    /// Signs that the input will mislead, which are read before the result.
    pub(super) first_warnings: Notes,
    pub(super) rotates: bool,
    pub(super) is_normalised: bool,
    /// The rows that are not tested for a reason that those notes give.
    pub(super) set_aside: usize,
    pub(super) statistic: &'static str,
    pub(super) effect: Option<&'static str>,
    pub(super) seed: Option<u64>,
    pub(super) is_two_sided: bool,
    pub(super) is_welch: bool,
}

impl Description {
    /// For relabellings that the user made.
    pub fn of_given() -> Self {
        Self { statistic: "statistic", ..Self::default() }
    }

    pub(super) fn of_measurements(options: &Options, seed: u64) -> Self {
        Self {
            notes: options.notes(),
            first_warnings: options.notes(),
            seed: Some(seed),
            ..Self::default()
        }
    }

    pub fn claim(&self) -> &str {
        self.claim.as_deref().unwrap_or("are significant after correction")
    }

    /// `"b" minus "a"; all 70 relabellings`
    pub fn aside(&self, observed: &Observed) -> String {
        let comparison = self.comparison.as_ref().map(|it| format!("{it}; ")).unwrap_or_default();
        let drawn = match self.seed {
            _ if observed.is_exhaustive() => "all ".into(),
            Some(seed) => format!("seed {seed}, "),
            None => String::new(),
        };
        format!("{comparison}{drawn}{} {}", observed.permutations(), self.resamples())
    }

    fn resamples(&self) -> &'static str {
        if self.rotates { "rotations" } else { "relabellings" }
    }

    pub fn statistic(&self, observed: &Observed) -> Columns {
        Columns::default().with_role(
            Role::Statistic,
            self.statistic,
            observed.statistics().to_vec(),
        )
    }

    pub fn add_effect(&self, columns: Columns, observed: &Observed) -> Columns {
        self.effect.into_iter().fold(columns, |all, name| {
            all.with_role(Role::Effect, name, observed.effects().to_vec())
        })
    }

    /// Says what the model allows for, what was not tested, and whether α is out of reach.
    pub fn remark(
        &self,
        observed: &Observed,
        tests: u64,
        (found, alpha): (usize, f64),
        notes: &mut Notes,
    ) {
        self.notes
            .all()
            .iter()
            .filter(|it| it.tone == Tone::Sentence)
            .for_each(|it| notes.push(it));
        let rows = observed.statistics().len() as u64;
        let untested = (rows - tests).saturating_sub(self.set_aside as u64);
        if untested > 0 {
            let why = match self.seed {
                _ if self.is_welch => "being constant or having under four values",
                Some(_) => "having no variance left to test against",
                None => "having no value in any relabelling",
            };
            notes.warn(Tone::Caveat, format!("not tested, {why}: {untested} of {rows} features"));
        }
        let (ties, all) = (observed.ties(), observed.permutations());
        let floor = ties as f64 / all as f64;
        if found == 0 && floor > alpha {
            let remedy = match self.seed {
                None => String::new(),
                Some(_) if observed.is_exhaustive() => format!(
                    "; {} has no floor, and assumes roughly normal values",
                    setting("resample", "rotations")
                ),
                Some(_) => format!("; raise {}", option("permutations")),
            };
            let (sides, floor) =
                (if self.is_two_sided { "two-sided " } else { "" }, rounded(floor));
            notes.warn_first(Tone::Data, format!(
                "with so few {} no p-value can reach alpha: the {sides}floor is {ties}/{all}, or {floor}{remedy}", self.resamples()
            ));
        }
        self.notes
            .all()
            .iter()
            .filter(|it| it.tone != Tone::Sentence)
            .for_each(|it| notes.push(it));
        if let Some((sparse, share)) = observed.sparse_maxima().filter(|it| it.1 > 0.6) {
            notes.warn_first(Tone::Data, format!(
                "{sparse} features with few values give the largest statistic in about {:.0}% of the relabellings, which hides real effects in the rest; {} compares the features by p-value instead, as any kind does",
                100.0 * share,
                setting("kind", "log")
            ));
        }
        if self.is_normalised && 2 * found as u64 > tests {
            notes.warn_first(
                Tone::Data,
                "most features differ, but normalising assumes that most do not; each fold change is relative to the typical feature, so a small one may be of either sign, or none",
            );
        }
        notes.lead_with(&self.first_warnings);
    }
}

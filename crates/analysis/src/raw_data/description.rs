//! The words and column names that go with a design.

use manytests_procedures::permutation::Observed;

use crate::{Columns, Notes, Role, Tone, rounded};

/// How to speak of a permutation test.
#[derive(Debug, Clone)]
pub(crate) struct Description {
    /// What is compared, as in `"b" minus "a"`.
    pub(super) comparison: Option<String>,
    /// The sentence on blocks and covariates.
    pub(super) allowances: Option<String>,
    pub(super) statistic: &'static str,
    pub(super) effect: Option<&'static str>,
    pub(super) seed: Option<u64>,
    pub(super) is_two_sided: bool,
    pub(super) is_welch: bool,
}

impl Description {
    /// For relabellings that the user made.
    pub const GIVEN: Self = Self {
        comparison: None,
        allowances: None,
        statistic: "statistic",
        effect: None,
        seed: None,
        is_two_sided: false,
        is_welch: false,
    };

    /// `"b" minus "a"; all 70 relabellings`
    pub fn aside(&self, observed: &Observed) -> String {
        let comparison = self.comparison.as_ref().map(|it| format!("{it}; ")).unwrap_or_default();
        let drawn = match self.seed {
            _ if observed.is_exhaustive() => "all ".into(),
            Some(seed) => format!("seed {seed}, "),
            None => String::new(),
        };
        format!("{comparison}{drawn}{} relabellings", observed.permutations())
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
        unreached_alpha: Option<f64>,
        notes: &mut Notes,
    ) {
        self.allowances.iter().for_each(|sentence| notes.say(sentence));
        let rows = observed.statistics().len() as u64;
        if tests < rows {
            let why = match self.seed {
                _ if self.is_welch => "being constant or having under four values",
                Some(_) => "having no variance left to test against",
                None => "having no value in any relabelling",
            };
            notes.warn(
                Tone::Caveat,
                format!("not tested, {why}: {} of {rows} features", rows - tests),
            );
        }
        let (ties, all) = (observed.ties(), observed.permutations());
        let floor = ties as f64 / all as f64;
        if unreached_alpha.is_some_and(|alpha| floor > alpha) {
            let (sides, floor) =
                (if self.is_two_sided { "two-sided " } else { "" }, rounded(floor));
            notes.warn(Tone::Data, format!(
                "with so few relabellings no p-value can reach alpha: the {sides}floor is {ties}/{all}, or {floor}"
            ));
        }
    }
}

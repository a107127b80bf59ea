//! Fits a catalogue entry to a layout.

use super::comparisons::{Basis, Comparisons};
use super::entries::{DUNN, DUNNETT_SINGLE_STEP, FISHER_LSD, GAMES_HOWELL, STEEL_DWASS, TUKEY};
use super::joint_laws::{JointLaw, dunnett_step_down};
use super::ranks::Ranking;
use crate::correlated::Dunnett;
use crate::declare::{Entry, Parameter, Parameters};
use crate::engine::Engine;
use crate::engine::constants::Curve;
use crate::fwer::{Holm, HolmSidak, Sidak};
use crate::interface::error::{require_alpha, require_count};
use crate::interface::procedure::{Define, Named};
use crate::{Dependence, Error, ErrorRate, Guarantee, Outcome, Result, Sides, Standing};

impl Comparisons {
    /// Runs `entry` with the correlations, sides, degrees of freedom and groups of this layout.
    pub(crate) fn run(
        &self,
        entry: &Entry,
        parameters: &Parameters,
        alpha: f64,
    ) -> Result<Outcome> {
        use Parameter::{Correlation, Df, Groups, Rho};
        let implied = [Rho, Correlation, Df, Parameter::Sides, Groups];
        parameters.refuse(&implied, "a one-way layout, which implies it,")?;
        require_alpha(alpha)?;
        self.require_fit(entry)?;
        if entry.name == GAMES_HOWELL.name && self.basis != Basis::Welch {
            return self.with_welch()?.run(entry, parameters, alpha);
        }
        #[cfg(feature = "models")]
        if let Some(steps_down) =
            self.steps_on_matrix(entry.name).filter(|_| parameters.k() == Ok(1))
        {
            parameters.clone().without(Parameter::K).refuse(Parameter::ALL, entry.name)?;
            return self.test_on_matrix(entry.name, steps_down, alpha);
        }
        if entry.name == DUNN.name {
            parameters.refuse(Parameter::ALL, entry.name)?;
            Ok(Outcome { method: entry.name, ..self.apply(&Holm::new(1)?, alpha)? })
        } else if entry.name == FISHER_LSD.name {
            parameters.refuse(Parameter::ALL, entry.name)?;
            self.apply(&ProtectedLsd(self.f_p_value()), alpha)
        } else if uses_joint_law(entry.name) {
            parameters.refuse(Parameter::ALL, entry.name)?;
            self.apply(&Solved(entry.name, JointLaw::of(self)?.adjusted(self)?), alpha)
        } else if entry.name == Dunnett::ENTRY.name && self.suits_one_table(parameters)? {
            parameters.clone().without(Parameter::K).refuse(Parameter::ALL, entry.name)?;
            if require_count("k", parameters.k()?)? > 1 {
                let reason = "with k above 1 needs treatments of equal size; use two-moment";
                return Err(Error::unsupported(entry.name, reason));
            }
            self.apply(&Solved(entry.name, dunnett_step_down(self)?), alpha)
        } else {
            self.apply(&entry.build(&self.completed(entry, parameters.clone())?)?, alpha)
        }
    }

    /// What is left of a method's guarantee, given how these comparisons depend on each other.
    pub(super) fn what_holds(&self, method: &str, mut claimed: Guarantee) -> Guarantee {
        let is_fdr = matches!(claimed.rate(), ErrorRate::Fdr | ErrorRate::KFdr(_));
        if method == STEEL_DWASS.name {
            return claimed.assuming(Dependence::IndependentRows).but(Standing::Asymptotic);
        }
        let holds = match (claimed.dependence(), self.sides()) {
            _ if !self.has_one_variance() => false,
            _ if self.contrasts().len() == 1 => true,
            // Adjusted means can have correlations of either sign, even against a reference.
            (Dependence::Positive, _) | (Dependence::Independent, Sides::One)
                if self.basis != Basis::Pooled =>
            {
                false
            }
            // Šidák's (1967) inequality holds for two-sided t tests with any correlations, and
            // Slepian's (1962) for one-sided ones against a reference.
            (Dependence::Independent, _)
                if claimed.rate() == ErrorRate::Fwer
                    && [Sidak::ENTRY.name, HolmSidak::ENTRY.name].contains(&method) =>
            {
                claimed = claimed.assuming(Dependence::Model);
                true
            }
            (Dependence::Independent, _) => false,
            // Against a reference the true nulls meet Simes's inequality (Sarkar, 1998). The FDR
            // needs more, which is known for one side only (Benjamini & Yekutieli, 2001).
            (Dependence::Positive, Sides::Two) => self.reference.is_some() && !is_fdr,
            (Dependence::Positive, _) => claimed.alpha() < 0.5,
            _ => true,
        };
        match holds || claimed.standing() == Standing::KnownToFail {
            true => claimed,
            false => claimed.but(Standing::Unproven),
        }
    }

    fn has_one_variance(&self) -> bool {
        !matches!(self.basis, Basis::Welch | Basis::Ranks(_))
    }

    /// Dunnett's step-down needs the tabulated law if the sizes differ. It is also the quicker way
    /// for many treatments, since the equicorrelated law takes a double integral at each step.
    fn suits_one_table(&self, parameters: &Parameters) -> Result<bool> {
        Ok((self.contrasts().len() > 12 && parameters.k()? == 1)
            || self.correlation().common().is_none())
    }

    fn require_fit(&self, entry: &Entry) -> Result<()> {
        let is_among = |entries: &[Entry]| entries.iter().any(|other| other.name == entry.name);
        let takes = |parameter| entry.parameters.contains(&parameter);
        let pools = takes(Parameter::Rho) || is_among(&[TUKEY, DUNNETT_SINGLE_STEP, FISHER_LSD]);
        let reason = match self.reference {
            _ if is_among(&[STEEL_DWASS]) && self.basis != Basis::Ranks(Ranking::EachPair) => {
                "needs the ranks of each pair of groups"
            }
            _ if is_among(&[DUNN]) && self.basis != Basis::Ranks(Ranking::Joint) => {
                "needs the joint ranks of the groups"
            }
            _ if pools && matches!(self.basis, Basis::Ranks(_)) => "compares means, not ranks",
            Some(_) if takes(Parameter::Groups) || is_among(&[TUKEY, GAMES_HOWELL]) => {
                "needs all pairs, not a reference"
            }
            // Two groups make one comparison either way.
            None if self.contrasts().len() > 1
                && is_among(&[Dunnett::ENTRY, DUNNETT_SINGLE_STEP]) =>
            {
                "needs a reference group: all pairs have no common correlation; for them use tukey"
            }
            Some(_) if self.basis == Basis::Welch && pools => {
                "needs one variance for all groups, so it cannot use Welch's t; use holm or bonferroni"
            }
            None if self.basis == Basis::Welch && pools => {
                "needs one variance for all groups, so it cannot use Welch's t; use games-howell or holm"
            }
            _ => return Ok(()),
        };
        Err(Error::unsupported(entry.name, reason))
    }

    /// Adds the parameters that the layout implies.
    fn completed(&self, entry: &Entry, mut given: Parameters) -> Result<Parameters> {
        let takes = |parameter| entry.parameters.contains(&parameter);
        if takes(Parameter::Rho) {
            let matrix = self.correlation();
            given = match matrix.common() {
                Some(rho) => given.with(Parameter::Rho, rho),
                None if takes(Parameter::Correlation) => given.with_correlation(matrix),
                None => {
                    let reason = "needs one common correlation, as with a reference and other groups of equal size; use hunter";
                    return Err(Error::unsupported(entry.name, reason));
                }
            };
            let sides = if self.sides() == Sides::Two { "two" } else { "one" };
            given = given.with(Parameter::Df, self.df()).with(Parameter::Sides, sides);
        }
        if takes(Parameter::Groups) {
            given = given.with(Parameter::Groups, self.layout.groups.len());
        }
        Ok(given)
    }
}

pub(super) fn uses_joint_law(method: &str) -> bool {
    [TUKEY.name, GAMES_HOWELL.name, DUNNETT_SINGLE_STEP.name, STEEL_DWASS.name].contains(&method)
}

/// A method's name, and the adjusted values that it found from the layout.
#[derive(Debug)]
struct Solved(&'static str, Vec<f64>);

impl Named for Solved {
    fn label(&self) -> &'static str {
        self.0
    }
}

impl Define for Solved {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fwer, alpha, Dependence::Model)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        engine.adjusted_directly(|_, _| Ok(self.1.clone()))
    }
}

/// Holds the p-value of the F test.
#[derive(Debug)]
struct ProtectedLsd(f64);

impl Named for ProtectedLsd {
    fn label(&self) -> &'static str {
        FISHER_LSD.name
    }
}

impl Define for ProtectedLsd {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::WeakFwer, alpha, Dependence::Model)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        let critical = |_, alpha| Ok(if self.0 <= alpha { alpha } else { 0.0 });
        engine.single_step(&Curve::new(|_, p: f64| Ok(p.max(self.0)), critical))
    }
}

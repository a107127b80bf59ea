use manytests_procedures::internal::Decimal;
use serde::{Deserialize, Serialize};

use crate::{Error, Result, limits};

/// Proportions are summed in units of 2⁻⁴⁰, as integers, so that the order of summing cannot matter.
const WHOLE: u64 = 1 << 40;

/// A quantity that a simulation estimates. V counts false rejections and R all rejections.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// P(V ≥ 1).
    Fwer,
    /// P(V ≥ k).
    KFwer,
    /// P(V/R > γ).
    FdpExceedance,
    /// The mean of V/R, taken as 0 when R is 0.
    Fdr,
    /// The mean of V/R, taken as 0 when V < k.
    KFdr,
    /// The per-family error rate: the mean of V.
    Pfer,
    /// The per-comparison error rate: the mean of V/s.
    Pcer,
    /// The mean of V/R over the replications with a rejection.
    Pfdr,
    /// The false non-discovery rate: the mean share of false nulls among those not rejected.
    Fnr,
    /// The mean of R.
    Rejections,
    /// The mean share of the false nulls that are rejected.
    Power,
    /// The chance of rejecting any false null.
    AnyPower,
    /// The chance of rejecting every false null.
    AllPower,
}

impl Metric {
    /// Every metric.
    pub const ALL: &'static [Self] = {
        use Metric::*;
        &[
            Fwer,
            KFwer,
            FdpExceedance,
            Fdr,
            KFdr,
            Pfer,
            Pcer,
            Pfdr,
            Fnr,
            Rejections,
            Power,
            AnyPower,
            AllPower,
        ]
    };

    /// Its column in a study's results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fwer => "fwer",
            Self::KFwer => "k_fwer",
            Self::FdpExceedance => "fdp_exceedance",
            Self::Fdr => "fdr",
            Self::KFdr => "k_fdr",
            Self::Pfer => "pfer",
            Self::Pcer => "pcer",
            Self::Pfdr => "pfdr",
            Self::Fnr => "fnr",
            Self::Rejections => "rejections",
            Self::Power => "power",
            Self::AnyPower => "any_power",
            Self::AllPower => "all_power",
        }
    }
}

/// A mean over replications.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    value: f64,
    standard_error: Option<f64>,
}

impl Estimate {
    /// The mean.
    pub fn value(self) -> f64 {
        self.value
    }

    /// Its Monte Carlo standard error, unless it rests on one replication.
    pub fn standard_error(self) -> Option<f64> {
        self.standard_error
    }
}

/// A sum, and the sum of squares.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Moments(u128, u128);

impl Moments {
    #[inline]
    fn add(&mut self, value: u64) {
        self.0 += u128::from(value);
        self.1 += u128::from(value) * u128::from(value);
    }
}

/// One method's exact sums over some replications. Shard files store these fields by name.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    tests: u64,
    false_nulls: u64,
    k: u64,
    gamma: f64,
    replications: u64,
    /// Replications with: V ≥ 1, V ≥ k, V/R > γ, R ≥ 1, any false null rejected, and all.
    events: [u64; 6],
    /// Of V, R and R − V; then of the proportions behind the FDR, the k-FDR and the FNR.
    moments: [Moments; 6],
}

impl Tally {
    pub(crate) fn new(tests: u64, false_nulls: u64, k: u64, gamma: f64) -> Self {
        Self { tests, false_nulls, k, gamma, ..Self::default() }
    }

    #[inline]
    pub(crate) fn record(&mut self, rejections: u64, correct: u64, gamma: Decimal) {
        let (errors, missed) = (rejections - correct, self.false_nulls - correct);
        let share = |part: u64, whole: u64| {
            (part as i64 as f64 / whole.max(1) as i64 as f64 * WHOLE as f64 + 0.5) as i64 as u64
        };
        self.replications += 1;
        if errors > 0 {
            let proportion = share(errors, rejections);
            self.events[0] += 1;
            self.events[1] += u64::from(errors >= self.k);
            self.events[2] += u64::from(errors > gamma.floor_times(rejections));
            self.moments[0].add(errors);
            self.moments[3].add(proportion);
            self.moments[4].add(if errors >= self.k { proportion } else { 0 });
        }
        self.events[3] += u64::from(rejections > 0);
        self.events[4] += u64::from(correct > 0);
        self.events[5] += u64::from(missed == 0);
        self.moments[1].add(rejections);
        self.moments[2].add(correct);
        self.moments[5].add(share(missed, self.tests - rejections));
    }

    /// Adds the replications of `other`, exactly.
    ///
    /// # Errors
    ///
    /// If the two measure different things, either is damaged, or together they pass [`limits::REPLICATIONS`].
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        let design = |tally: &Self| (tally.tests, tally.false_nulls, tally.k, tally.gamma);
        if !(self.is_sound() && other.is_sound())
            || design(self) != design(other)
            || self.replications + other.replications > limits::REPLICATIONS
        {
            return Err(Error::Merge(
                "the tallies are damaged, too large, or from different designs".into(),
            ));
        }
        self.replications += other.replications;
        self.events.iter_mut().zip(other.events).for_each(|(sum, part)| *sum += part);
        for (sum, part) in self.moments.iter_mut().zip(other.moments) {
            *sum = Moments(sum.0 + part.0, sum.1 + part.1);
        }
        Ok(())
    }

    pub(crate) fn is_sound(&self) -> bool {
        let count = u128::from(self.replications);
        let fits = |(moments, most): (&Moments, u64)| {
            moments.0 <= count * u128::from(most) && moments.1 <= moments.0 * u128::from(most)
        };
        self.replications <= limits::REPLICATIONS
            && (self.false_nulls..=limits::TESTS as u64).contains(&self.tests)
            && self.events.iter().all(|&events| events <= self.replications)
            && self
                .moments
                .iter()
                .zip([self.tests, self.tests, self.false_nulls, WHOLE, WHOLE, WHOLE])
                .all(fits)
    }

    /// The number of replications.
    pub fn replications(&self) -> u64 {
        self.replications
    }

    /// The k of its k-FWER and k-FDR.
    pub fn k(&self) -> u64 {
        self.k
    }

    /// The γ of its FDP exceedance.
    pub fn gamma(&self) -> f64 {
        self.gamma
    }

    /// The estimate, or `None` if it is undefined: power with no false nulls, or the pFDR with no rejections.
    pub fn estimate(&self, metric: Metric) -> Option<Estimate> {
        let event = |index: usize| Moments(self.events[index].into(), self.events[index].into());
        let if_any_false = self.false_nulls.min(1);
        let (Moments(sum, squares), unit) = match metric {
            Metric::Fwer => (event(0), 1),
            Metric::KFwer => (event(1), 1),
            Metric::FdpExceedance => (event(2), 1),
            Metric::Fdr | Metric::Pfdr => (self.moments[3], WHOLE),
            Metric::KFdr => (self.moments[4], WHOLE),
            Metric::Pfer => (self.moments[0], 1),
            Metric::Pcer => (self.moments[0], self.tests),
            Metric::Fnr => (self.moments[5], WHOLE),
            Metric::Rejections => (self.moments[1], 1),
            Metric::Power => (self.moments[2], self.false_nulls),
            Metric::AnyPower => (event(4), if_any_false),
            Metric::AllPower => (event(5), if_any_false),
        };
        let count = if metric == Metric::Pfdr { self.events[3] } else { self.replications };
        if count == 0 || unit == 0 {
            return None;
        }
        // The whole part of the mean is taken out in integers, so that the variance does not cancel.
        let (whole, rest) = (sum / u128::from(count), sum % u128::from(count));
        let (count, unit) = (count as f64, unit as f64);
        let spread = squares.saturating_sub(whole.saturating_mul(sum.saturating_add(rest))) as f64
            - (rest as f64).powi(2) / count;
        let standard_error =
            (count > 1.0).then(|| (spread.max(0.0) / (count * (count - 1.0))).sqrt() / unit);
        Some(Estimate { value: sum as f64 / (count * unit), standard_error })
    }

    /// Whether `metric` is above `level` at a one-sided significance of 0.001: by an exact binomial
    /// test for a probability, and for a mean by a z test on 100 replications or more.
    pub fn is_significantly_above(&self, metric: Metric, level: f64) -> bool {
        let Some(estimate) = self.estimate(metric) else { return false };
        if matches!(
            metric,
            Metric::Fwer
                | Metric::KFwer
                | Metric::FdpExceedance
                | Metric::AnyPower
                | Metric::AllPower
        ) {
            let events = (estimate.value * self.replications as f64).round() as u64;
            let chance = orderstat::Binomial::new(self.replications, level)
                .and_then(|law| law.at_least(events));
            return chance.is_ok_and(|chance| chance < 0.001);
        }
        self.replications >= 100
            && estimate.standard_error.is_some_and(|error| estimate.value - level > 3.09 * error)
    }
}

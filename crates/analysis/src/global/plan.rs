//! The checked options, and what they make of the data.

use manytests_procedures::global::{Combiner, Test};
use manytests_procedures::{Guarantee, PValues};

use crate::choice::TOTAL;
use crate::wording::option;
use crate::{Error, Notes, Options, Result, Tests, Tone, Values};

/// Options that have been checked, as a front end wants before it reads a large input.
#[derive(Debug)]
pub struct Plan {
    pub(super) test: Test,
    pub(super) total: Option<u64>,
    pub(super) guarantee: Guarantee,
    pub(super) has_p_value: bool,
    combiner: Combiner<'static>,
}

impl Plan {
    /// Picks the test.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or the test does not use it.
    pub fn new(options: &Options) -> Result<Self> {
        let test = options.text("test").map_or(Ok(Test::Simes), str::parse)?;
        let (k, beta) = (options.count("k")?, options.number("beta")?);
        let combiner = k.into_iter().fold(Combiner::new(test), Combiner::with_k);
        let combiner = beta.into_iter().fold(combiner, Combiner::with_beta);
        let checked = if options.has("weights") { combiner.with_weights(&[]) } else { combiner };
        let (guarantee, total) = (checked.guarantee(options.alpha()?)?, options.count(TOTAL.name)?);
        Ok(Self { test, total, guarantee, has_p_value: beta.unwrap_or(0.0) == 0.0, combiner })
    }

    pub(super) fn combiner<'a>(&self, weights: Option<&'a [f64]>) -> Combiner<'a> {
        weights.into_iter().fold(self.combiner, Combiner::with_weights)
    }

    /// States the guarantee, and what any p-values of 0 and 1 did.
    pub(super) fn explain(
        &self,
        columns: &[PValues<'_>],
        weights: Option<&[f64]>,
        notes: &mut Notes,
    ) {
        let name = self.test.name();
        notes.state(name, self.guarantee);
        if self.test == Test::Cauchy {
            notes.say("For correlated normal statistics it is approximate, and better the smaller alpha is.");
        }
        if matches!(self.test, Test::Simes | Test::CaiSarkar) {
            return;
        } else if self.total.is_some() {
            notes.say("The unseen p-values are taken as 1.");
        }
        let (mut zeros, mut ones) = (0_u64, 0_u64);
        columns.iter().flat_map(PValues::values).enumerate().for_each(|(index, &p)| {
            if (p == 0.0 || p == 1.0) && weights.is_none_or(|weights| weights[index] > 0.0) {
                *if p == 0.0 { &mut zeros } else { &mut ones } += 1;
            }
        });
        if zeros > 0 {
            notes.warn(
                Tone::Data,
                format!("a p-value of exactly 0 makes the combined p-value 0 whatever the others are, and the input has {zeros}; if that is rounding, give the digits or -log10(p)"),
            );
        }
        if ones > 0 && matches!(self.test, Test::Stouffer | Test::Cauchy) {
            notes.warn(
                Tone::Data,
                format!("for {name} a single p-value of 1 hides every other signal in its set, and the input has {ones}; bonferroni and fisher do not have this fault"),
            );
        }
    }
}

/// The weights, if there are any. Every p-value needs one.
pub(super) fn weights_of<'a>(tests: &Tests<'a>) -> Result<Option<&'a [f64]>> {
    let weights = match tests.sides.iter().find(|side| side.0 == "weights") {
        None => return Ok(None),
        Some((_, Values::Numbers(weights))) => *weights,
        Some(_) => return Err(Error::data(format!("{} must be numbers", option("weights")))),
    };
    let is_unfit = |(p, weight): (&f64, &f64)| !(p.is_nan() || *weight >= 0.0);
    let Some(row) = tests.values.iter().zip(weights).position(is_unfit) else {
        return Ok(Some(weights));
    };
    let fault = if weights[row].is_nan() { "missing" } else { "negative" };
    Err(Error::data(format!("the weight of a p-value is {fault}")).at_row(row))
}

use std::path::PathBuf;

use manytests_procedures::audit::{self, Mixture, Scope};
use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::{
    AnyProcedure, Dependence, Direction, ErrorRate, Procedure, Sides, limits,
};
use serde_json::json;

use super::charts;
use super::failure::in_flags;
use super::procedure::{Level, ParameterFlags, Permission, read_stepwise};
use super::report::{Destination, Record, record, rounded, save_chart, say, warn};
use super::source::count;
use crate::error::{Error, Result};

/// Compute a procedure's exact error rate and power, with no simulation
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  manytests audit --method adaptive-holm --tests 10
  manytests audit --method hochberg --tests 10 --assume any
  manytests audit --method bh --tests 100 --control fwer
  manytests audit --critical-values mine.txt --direction up --k 2
  manytests audit --method bh --tests 500 --false-share 0.1 --power 0.8")]
pub(super) struct Audit {
    /// The number of tests
    #[arg(long, value_name = "S", value_parser = count, required_unless_present = "critical_values")]
    tests: Option<u64>,

    /// The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: the method's own]
    #[arg(long, value_name = "RATE")]
    control: Option<String>,

    /// The dependence among the p-values
    #[arg(long, value_name = "DEPENDENCE", default_value = "independent", value_parser = ["independent", "any"])]
    assume: String,

    #[command(flatten)]
    level: Level,

    /// A method with fixed constants, or with Storey's estimator
    #[arg(long, short, required_unless_present = "critical_values")]
    method: Option<String>,

    /// Your own critical values, from the smallest
    #[arg(long, value_name = "FILE", conflicts_with = "method", requires = "direction")]
    critical_values: Option<PathBuf>,

    /// Whether your own critical values step up or down
    #[arg(long, requires = "critical_values", conflicts_with = "method", value_parser = ["up", "down"])]
    direction: Option<String>,

    #[command(flatten)]
    permission: Permission,

    #[command(flatten)]
    parameters: ParameterFlags<true>,

    /// The chance that each null is false
    #[arg(long, value_name = "SHARE", help_heading = "Exact power", requires = "goal")]
    false_share: Option<f64>,

    /// The mean of a false null's normal statistic
    #[arg(
        long,
        help_heading = "Exact power",
        group = "goal",
        requires = "false_share",
        allow_negative_numbers = true
    )]
    effect: Option<f64>,

    /// Find the effect that gives this average power
    #[arg(long, help_heading = "Exact power", group = "goal", requires = "false_share")]
    power: Option<f64>,

    #[command(flatten)]
    destination: Destination,

    /// Draw the error rate against the number of true nulls
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Audit {
    pub fn run(&self) -> Result<()> {
        let (procedure, tests, rate) = self.subject()?;
        let (alpha, name, output) = (self.level.alpha, procedure.name(), self.destination.open()?);
        let dependence: Dependence = self.assume.parse()?;
        let is_power_only =
            self.false_share.is_some() && tests > limits::AUDIT_TESTS && self.plot.is_none();
        if self.false_share.is_some() && dependence == Dependence::Any {
            return Err(Error::usage(
                "exact power is for independent statistics, so it cannot take --assume any",
            ));
        }
        let power =
            self.false_share.map(|share| self.exact_power(&procedure, tests, share)).transpose()?;
        let audit = (!is_power_only)
            .then(|| audit::error_rate(&procedure, tests, alpha, rate, dependence))
            .transpose()
            .map_err(in_flags)?;
        if let (Some(path), Some(audit)) = (&self.plot, &audit) {
            save_chart(path, &charts::audit(name, alpha, audit))?;
        }

        let numbered = |first: u64, names: [&str; 2], values: &[f64]| -> Vec<Record> {
            (first..)
                .zip(values)
                .map(|(count, value)| record(json!({ names[0]: count, names[1]: value })))
                .collect()
        };
        let records = match (&power, &audit) {
            (Some((_, power)), _) => {
                numbered(0, ["rejections", "probability"], power.rejections_law())
            }
            (_, audit) => numbered(
                1,
                ["true_nulls", "error_rate"],
                audit.as_ref().map_or(&[], |audit| audit.by_true_nulls()),
            ),
        };
        self.destination.write(output, records, |_| {
            let mut members = record(audit.as_ref().map_or(json!({ "method": name, "tests": tests, "alpha": alpha }), |audit| json!(audit)));
            if let Some((effect, power)) = &power {
                members.extend(record(json!({
                    "false_share": self.false_share, "effect": effect, "power": power.average(),
                    "mean_rejections": power.mean_rejections(), "rejections_law": power.rejections_law(),
                })));
            }
            json!(members)
        })?;

        if let Some(audit) = audit {
            say(format!("{name} with {tests} tests: {audit}."));
            audit.kappa().into_iter().for_each(|kappa| say(format!("The exact kappa is {kappa}.")));
            match (audit.is_within_alpha(), audit.scope()) {
                (true, _) => say(format!(
                    "That leaves {} of alpha unused.",
                    rounded((audit.unused_alpha() / alpha * 1e9).round().max(0.0) / 1e9 * alpha)
                )),
                (false, Scope::UpperBound) => warn("this bound is above alpha"),
                (false, _) => warn("this is above alpha"),
            }
            if matches!(name, "shaffer" | "sarkar-guo-oracle") {
                say(format!(
                    "{name} claims nothing for counts of true nulls that its premise rules out."
                ));
            }
        }
        if let Some((effect, power)) = power {
            let [effect, average, mean] =
                [effect, power.average(), power.mean_rejections()].map(rounded);
            say(format!(
                "At effect {effect} the average power is {average}, with {mean} rejections on average."
            ));
        }
        Ok(())
    }

    /// The procedure, the number of tests and the rate. A parameter may belong to any of them.
    fn subject(&self) -> Result<(AnyProcedure, u64, ErrorRate)> {
        let mut given = self.parameters.with(self.parameters.matrix()?.as_ref());
        let is_rate_named = self.control.is_some() || self.method.is_none();
        let rate = is_rate_named
            .then(|| catalogue::error_rate(self.control.as_deref(), &given))
            .transpose()
            .map_err(in_flags)?;
        let entry = self.method.as_deref().map(catalogue::find).transpose()?;
        let of_rate = match rate {
            Some(ErrorRate::KFwer(_) | ErrorRate::KFdr(_)) => Some(Parameter::K),
            Some(ErrorRate::Fdp(_)) => Some(Parameter::Gamma),
            _ => None,
        };
        given = of_rate
            .into_iter()
            .filter(|used| entry.is_none_or(|entry| !entry.parameters.contains(used)))
            .fold(given, Parameters::without);
        if self.false_share.is_some() && given.get(Parameter::Rho).is_none() {
            given = given.without(Parameter::Sides);
        }
        let (procedure, tests) = match (entry, &self.critical_values) {
            (Some(entry), _) => (entry.build(&given).map_err(in_flags)?, self.tests),
            (None, path) => {
                if let Some(unused) = given.given().next() {
                    return Err(Error::usage(format!(
                        "your own critical values do not use --{}",
                        unused.name()
                    )));
                }
                let direction = if self.direction.as_deref() == Some("up") {
                    Direction::Up
                } else {
                    Direction::Down
                };
                let own = read_stepwise(&path.clone().unwrap_or_default(), direction)?;
                let tests = self.tests.unwrap_or(own.constants().len() as u64);
                (AnyProcedure::new(own), Some(tests))
            }
        };
        let guarantee = procedure.guarantee(tests.unwrap_or(0), self.level.alpha);
        self.permission.check(procedure.name(), guarantee)?;
        Ok((procedure, tests.unwrap_or(0), rate.unwrap_or(guarantee.rate())))
    }

    fn exact_power(
        &self,
        procedure: &AnyProcedure,
        tests: u64,
        false_share: f64,
    ) -> Result<(f64, audit::Power)> {
        let solve = || {
            let sides: Sides = self.parameters.given.statistic()?.sides();
            let (mixture, alpha) = (Mixture::new(false_share, sides)?, self.level.alpha);
            let effect = match self.power {
                Some(power) => mixture.effect_for_power(procedure, tests, alpha, power)?,
                None => self.effect.unwrap_or(0.0),
            };
            Ok((effect, mixture.power(procedure, tests, alpha, effect)?))
        };
        solve().map_err(in_flags)
    }
}

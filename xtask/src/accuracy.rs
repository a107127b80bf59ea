//! Worst relative errors against the high-precision references, for docs/reference/accuracy.md.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use orderstat::{OrderStatistic, Sides, Statistic, joint};
use serde_json::Value;
use statrs::function::beta::{beta_reg, inv_beta_reg};
use xshell::cmd;

const SCIPY: &str = "import sys; from scipy.special import betainc, betaincinv
for line in sys.stdin:
    a, b, alpha, x = map(float, line.split()); print(betaincinv(a, b, alpha), betainc(a, b, x))";

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Print one statrs quantile. It runs in a process of its own because it may never return.
    #[arg(long, hide = true, num_args = 3)]
    statrs: Vec<f64>,
}

fn statrs_quantile(arguments: [f64; 3]) -> Result<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["accuracy", "--statrs"]).args(arguments.map(|x| x.to_string()));
    let (mut child, start) =
        (command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?, Instant::now());
    while child.try_wait()?.is_none() {
        if start.elapsed() > Duration::from_secs(1) {
            child.kill()?;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?.trim().parse().unwrap_or(f64::NAN))
}

fn worst(pairs: impl Iterator<Item = (f64, f64)>) -> String {
    let errors: Vec<f64> = pairs
        .map(|(found, exact)| if found == exact { 0.0 } else { (found / exact - 1.0).abs() })
        .collect();
    let most = errors.iter().fold(0.0, |most, error| error.max(most));
    match errors.iter().filter(|error| error.is_nan()).count() {
        0 => format!("{most:.0e}"),
        failures if failures == errors.len() => "no answer".into(),
        failures => format!("{most:.0e}; no answer for {failures}"),
    }
}

fn reference(name: &str) -> Result<String> {
    Ok(std::fs::read_to_string(crate::root().join("crates/orderstat/tests/data").join(name))?)
}

pub fn run(options: &Options) -> Result<()> {
    if let [a, b, alpha] = options.statrs[..] {
        println!("{}", inv_beta_reg(a, b, alpha));
        return Ok(());
    }
    order_statistics()?;
    println!("\n| quantity | cases | orderstat |\n|---|---|---|");
    let rows = |name| {
        anyhow::Ok(
            reference(name)?
                .lines()
                .map(serde_json::from_str)
                .collect::<Result<Vec<Value>, _>>()?,
        )
    };
    let number =
        |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok()).unwrap_or(f64::NAN);
    let whole = |value: &Value| value.as_u64().unwrap_or(0);
    let mut pairs = Vec::new();
    for row in rows("joint-probabilities.jsonl")? {
        let bounds: Vec<f64> =
            row["upper_bounds"].as_array().context("bounds")?.iter().map(number).collect();
        pairs.push((joint::all_at_most(whole(&row["s"]), &bounds)?, number(&row["probability"])));
    }
    println!("| joint law of order statistics | {} | {} |", pairs.len(), worst(pairs.into_iter()));
    let correlated = rows("correlated.jsonl")?;
    for (key, name) in
        [("both", "bivariate normal and t tails"), ("at_least", "k of m equicorrelated statistics")]
    {
        let mut pairs = Vec::new();
        for row in correlated.iter().filter(|row| row.get(key).is_some()) {
            let sides = if row["sides"] == 1 { Sides::One } else { Sides::Two };
            let statistic = row["df"]
                .as_f64()
                .map_or(Ok(Statistic::normal(sides)), |df| Statistic::t(df, sides))?;
            let (rho, cutoff) = (number(&row["rho"]), number(&row["cutoff"]));
            let found = match key {
                "both" => statistic.both_exceed(rho, cutoff)?,
                _ => statistic.at_least_exceed(whole(&row["k"]), whole(&row["m"]), rho, cutoff)?,
            };
            pairs.push((found, number(&row[key])));
        }
        println!("| {name} | {} | {} |", pairs.len(), worst(pairs.into_iter()));
    }
    Ok(())
}

fn order_statistics() -> Result<()> {
    let parse = |line: &str| line.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>();
    let rows = reference("order-statistics.csv")?
        .lines()
        .skip(1)
        .map(parse)
        .collect::<Result<Vec<_>, _>>()?;
    let input: String = rows
        .iter()
        .map(|row| format!("{} {} {} {}\n", row[0], row[1] - row[0] + 1.0, row[2], row[3]))
        .collect();
    let python = crate::python::environment(&crate::target().join("venv"), &["scipy"])?;
    let shell = crate::shell()?;
    let scipy = cmd!(shell, "{python} -c {SCIPY}").stdin(input).read()?.replace(' ', ",");
    let mut results = Vec::new();
    for (row, scipy) in rows.iter().zip(scipy.lines()) {
        let (statistic, scipy, b) = (
            OrderStatistic::new(row[0] as u64, row[1] as u64)?,
            parse(scipy)?,
            row[1] - row[0] + 1.0,
        );
        let quantiles =
            [statistic.quantile(row[2])?, scipy[0], statrs_quantile([row[0], b, row[2]])?];
        results.push((
            row,
            [quantiles, [statistic.cdf(row[3])?, scipy[1], beta_reg(row[0], b, row[3])]],
        ));
    }
    let regime = |row: &[f64]| match (row[1], row[2]) {
        (_, ..1e-10) => "α below 10^-10",
        (..=1e4, _) => "s up to 10^4",
        (..=1e7, _) => "s up to 10^7",
        _ => "s up to 10^12",
    };
    println!(
        "| quantity | regime | cases | orderstat | SciPy | statrs |\n|---|---|---|---|---|---|"
    );
    for (which, quantity) in ["quantile", "CDF"].into_iter().enumerate() {
        for name in ["s up to 10^4", "s up to 10^7", "s up to 10^12", "α below 10^-10"] {
            let cases = || results.iter().filter(|result| regime(result.0) == name);
            let errors = [0, 1, 2].map(|tool| {
                worst(cases().map(|(row, found)| (found[which][tool], row[3 + which])))
            });
            println!("| {quantity} | {name} | {} | {} |", cases().count(), errors.join(" | "));
        }
    }
    Ok(())
}

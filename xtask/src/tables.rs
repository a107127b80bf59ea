//! The papers' printed tables, recomputed through the public interface.

use anyhow::{Context, Result, bail, ensure};
use manytests_procedures::correlated::{Model, SenetaChen, Yang};
use manytests_procedures::fdp::{ByFdp, RomanoShaikhFdp};
use manytests_procedures::fwer::Sidak;
use manytests_procedures::romano_shaikh::{Base, d1, d2, d3};
use manytests_procedures::{Procedure, Sides, Statistic};

/// Where a cell sits in its table.
pub struct Place {
    pub quantity: &'static str,
    pub tests: &'static str,
    pub k: &'static str,
    pub gamma: &'static str,
    pub rho: &'static str,
    pub rank: &'static str,
}

/// One printed number.
pub struct Cell {
    table: &'static str,
    line: &'static str,
    pub place: Place,
    pub printed: &'static str,
    pub computed: f64,
    exact: f64,
    stated_verdict: &'static str,
}

impl Cell {
    /// Judged from the computed value: `agrees`, `last-digit` or `differs`.
    pub fn verdict(&self) -> &'static str {
        let places = decimal_places(self.printed) as i32;
        let units =
            (self.printed.parse().unwrap_or(f64::NAN) - self.computed).abs() * 10_f64.powi(places);
        if units <= 0.5 + 1e-6 {
            "agrees"
        } else if units < 1.5 {
            "last-digit"
        } else {
            "differs"
        }
    }

    fn drift(&self) -> f64 {
        (self.computed / self.exact - 1.0).abs()
    }
}

pub fn decimal_places(printed: &str) -> usize {
    printed.split_once('.').map_or(0, |(_, digits)| digits.len())
}

fn lines() -> impl Iterator<Item = &'static str> {
    include_str!("../data/published-tables.csv").lines().skip(1)
}

pub fn cells_of(table: &str) -> Result<Vec<Cell>> {
    lines()
        .filter(|line| line.split(',').next() == Some(table))
        .map(|line| cell(line).context(line))
        .collect()
}

fn cell(line: &'static str) -> Result<Cell> {
    let [table, quantity, tests, k, gamma, rho, rank, printed, exact, stated_verdict] =
        line.split(',').collect::<Vec<_>>()[..]
    else {
        bail!("a row has ten cells");
    };
    let place = Place { quantity, tests, k, gamma, rho, rank };
    let (tests, base) =
        (tests.parse()?, if quantity.ends_with("linear") { Base::Linear } else { Base::Holm });
    let model = || anyhow::Ok(Model::common(rho.parse()?, Statistic::normal(Sides::One))?);
    let computed = match quantity.split(' ').next().unwrap_or_default() {
        "C" => Sidak::new(k.parse()?)?.critical_values(tests, 0.05)?[0],
        "D1" => d1(tests, k.parse()?, &base)?.value(),
        "D2" => d2(tests, gamma.parse()?, &base)?.value(),
        "D3" => d3(tests, gamma.parse()?)?.value(),
        "yang" => Yang::new(model()?).critical_values_at(tests, 0.05, &[rank.parse()?])?[0],
        "seneta-chen" => {
            SenetaChen::new(model()?).critical_values_at(tests, 0.05, &[rank.parse()?])?[0]
        }
        extreme => {
            // Table 4 sets the median FDP, at α = 1/2, against an FDR of γ: half of Table 3's ratio.
            let share = if table.ends_with("table-4") { 0.5 } else { 1.0 };
            let sharp = RomanoShaikhFdp::new(gamma.parse()?)?
                .with_base(base)
                .critical_values(tests, 0.05)?;
            let markov = ByFdp::new(gamma.parse()?)?.critical_values(tests, 0.05)?;
            let ratios = sharp.iter().zip(markov).map(|(sharp, markov)| share * sharp / markov);
            ratios.reduce(if extreme == "min" { f64::min } else { f64::max }).context("no ranks")?
        }
    };
    Ok(Cell { table, line, place, printed, computed, exact: exact.parse()?, stated_verdict })
}

pub fn check() -> Result<()> {
    let cells: Vec<Cell> = lines().map(|line| cell(line).context(line)).collect::<Result<_>>()?;
    let mut tables: Vec<&str> = cells.iter().map(|cell| cell.table).collect();
    tables.sort_unstable();
    tables.dedup();
    println!(
        "{:<30} {:>5} {:>7} {:>11} {:>8} {:>12}",
        "table", "cells", "agree", "last digit", "differ", "worst drift"
    );
    for table in tables {
        let own = || cells.iter().filter(|cell| cell.table == table);
        let [agree, near, differ] = ["agrees", "last-digit", "differs"]
            .map(|verdict| own().filter(|cell| cell.verdict() == verdict).count());
        println!(
            "{table:<30} {:>5} {agree:>7} {near:>11} {differ:>8} {:>12.1e}",
            own().count(),
            own().map(Cell::drift).fold(0.0, f64::max)
        );
    }
    let faults: Vec<&Cell> = cells
        .iter()
        .filter(|cell| !(cell.drift() <= 1e-9) || cell.verdict() != cell.stated_verdict)
        .collect();
    faults.iter().for_each(|cell| {
        eprintln!("{}: computed {}, {}", cell.line, cell.computed, cell.verdict())
    });
    ensure!(faults.is_empty(), "{} cells drifted from their exact value or verdict", faults.len());
    Ok(())
}

//! Sarkar & Guo (2009): the k-FDR.

use anyhow::Result;
use manytests_benches::procedure;
use manytests_procedures::Procedure;
use manytests_sim::{Model, Scenario};

use super::constants::{self, Constants, spans};
use super::exhibit::{Exhibit, Item, Paper, listed, row};
use super::plot::Plot;
use super::sweep::{Contest, FALSE_NULLS, K_FDR, POWER, Simulator};
use super::verdict::{Finding, exceeds_level, keeps_level, leads};
use super::{ALPHA, printed};

pub const PAPER: Paper = Paper {
    citation: "Sarkar & Guo (2009)",
    items: &[
        Item::new("sarkar-guo-1", "k-FDR constants against k-FWER constants", |_| figure_1()),
        Item::new("sarkar-guo-2", "Power of k-FDR control against k-FWER control", figure_2),
        Item::new("sarkar-guo-3", "Power of four k-FDR procedures", figure_3),
        Item::new("sarkar-guo-4", "The k-FDR under a small common correlation", figure_4),
        Item::new("sarkar-guo-table-1", "Rejections on the breast-cancer data", |_| table_1()),
    ],
};

const FIRST: &str = "sarkar-guo";
const SECOND: &str = "sarkar-guo-adaptive";
const ORACLE: &str = "sarkar-guo-oracle";
const K_FDR_RIVAL: &str = "sarkar-k-fdr";

const POWER_SIZES: [(u32, u64); 4] = [(100, 3), (200, 5), (500, 8), (1000, 10)];
const PERCENT_FALSE: [u32; 8] = [2, 5, 10, 20, 40, 60, 80, 90];

fn figure_1() -> Result<Exhibit> {
    let (mut plots, mut over_hochberg, mut over_sarkar) = (Vec::new(), Vec::new(), Vec::new());
    let (mut is_above_hochberg, mut earliest) = (true, 1.0_f64);
    for (tests, k) in [(500, 8), (1000, 10), (2000, 15), (5000, 20)] {
        let of = |name| Constants::of(name, &format!("k={k}"), tests, ALPHA);
        let (first, hochberg, sarkar) = (of(FIRST)?, of("hochberg")?, of("sarkar")?);
        plots
            .push(constants::plot(&format!("s = {tests}, k = {k}"), &[&first, &hochberg, &sarkar]));

        let ratios = first.over(&hochberg);
        is_above_hochberg &= ratios.ranks_below_one().is_empty();
        let (least, most) = ratios.range();
        over_hochberg.push(format!("s = {tests}: ratio from {least:.4} to {most:.1}"));

        let below = first.over(&sarkar).ranks_below_one();
        earliest = below.iter().map(|&rank| rank as f64 / tests as f64).fold(earliest, f64::min);
        over_sarkar.push(format!("s = {tests}: below at ranks {}", spans(&below)));
    }
    let design = "`sarkar-guo` is Procedure 1. The paper excepts the top ranks without \
        saying how many, so a loose and a strict reading are both judged.";
    Ok(Exhibit::figure(design, 2, &plots)
        .claim(
            "`sarkar-guo` is nowhere below `hochberg`.",
            Finding::exact(is_above_hochberg, over_hochberg.join("; ")),
        )
        .claim(
            "It is below `sarkar` only in the upper half of the ranks.",
            Finding::exact(earliest > 0.5, over_sarkar.join("; ")),
        )
        .claim(
            "It is below `sarkar` only in the top tenth.",
            Finding::exact(earliest > 0.9, format!("the earliest such rank is {earliest:.3}·s")),
        ))
}

/// The three procedures that Figures 2 to 4 share.
fn contest(tests: u32, k: u64, false_nulls: f64, model: Model) -> Result<Contest> {
    let (tests, false_nulls) = (tests as usize, false_nulls as usize);
    Contest::new(Scenario::new(tests, model)?.with_false_nulls(false_nulls, 2.0)?, k)?
        .with(FIRST, &format!("k={k}"))?
        .with(SECOND, &format!("k={k} lambda=0.5"))?
        .with(ORACLE, &format!("k={k} true-nulls={}", tests - false_nulls))
}

fn power_plots(simulator: &mut Simulator, labels: &[&str]) -> Result<Vec<Plot>> {
    let plot = |&(tests, k): &(u32, u64)| {
        let (title, given) = (format!("s = {tests}, k = {k}"), format!("k={k}"));
        let grid = PERCENT_FALSE.map(|percent| tests * percent / 100);
        let sweep = simulator.sweep(&format!("k-FDR power, {title}"), FALSE_NULLS, grid, |x| {
            contest(tests, k, x, Model::Independent)?
                .with("hochberg", &given)?
                .with("sarkar", &given)?
                .with(K_FDR_RIVAL, &given)
        })?;
        sweep.plot(&title, POWER, labels)
    };
    POWER_SIZES.iter().map(plot).collect()
}

fn power_design() -> String {
    let grid = listed(PERCENT_FALSE);
    format!("Independent, two-sided, mean 2. Grid: {grid} per cent of the nulls are false.")
}

fn figure_2(simulator: &mut Simulator) -> Result<Exhibit> {
    let plots = power_plots(simulator, &[FIRST, "hochberg", "sarkar"])?;
    Ok(Exhibit::figure(power_design(), 2, &plots)
        .claim("`sarkar-guo` has more power than `hochberg`.", leads(&plots, FIRST, &["hochberg"])?)
        .claim("It has more power than `sarkar`.", leads(&plots, FIRST, &["sarkar"])?))
}

fn figure_3(simulator: &mut Simulator) -> Result<Exhibit> {
    let (few, many) = (5.0, 60.0);
    let plots = power_plots(simulator, &[FIRST, SECOND, K_FDR_RIVAL, ORACLE])?;
    let part = |wanted: &dyn Fn(f64) -> bool| -> Vec<Plot> {
        let cut = |(plot, (tests, _)): (&Plot, (u32, u64))| {
            plot.within(|count| wanted(100.0 * count / f64::from(tests)))
        };
        plots.iter().zip(POWER_SIZES).map(cut).collect()
    };
    let design = format!(
        "{} `sarkar-guo-adaptive` is Procedure 2, with λ = 0.5. Few is up to {few}%, and many is \
         {many}% or more. The oracle is a benchmark, not a rival.",
        power_design()
    );
    Ok(Exhibit::figure(design, 2, &plots)
        .claim(
            "With few false nulls, `sarkar-guo` leads.",
            leads(&part(&|percent| percent <= few), FIRST, &[SECOND, K_FDR_RIVAL])?,
        )
        .claim(
            "With many, `sarkar-guo-adaptive` leads.",
            leads(&part(&|percent| percent >= many), SECOND, &[FIRST, K_FDR_RIVAL])?,
        ))
}

fn figure_4(simulator: &mut Simulator) -> Result<Exhibit> {
    let (correlations, grid) = ([0.02, 0.05, 0.1, 0.2], [0, 25, 50, 100, 200, 300, 400]);
    let mut plots = Vec::new();
    for rho in correlations {
        let sweep = simulator.sweep(&format!("k-FDR, ρ = {rho}"), FALSE_NULLS, grid, |x| {
            contest(500, 8, x, Model::Equicorrelated(rho))?.with("bh", "")
        })?;
        plots.push(sweep.plot(&format!("ρ = {rho}"), K_FDR, &[FIRST, SECOND, "bh", ORACLE])?);
    }
    let design = format!(
        "s = 500, k = 8, two-sided, mean 2, λ = 0.5. Grid: ρ = {}, with {} false nulls.",
        listed(correlations),
        listed(grid)
    );
    let mut exhibit = Exhibit::figure(design, 2, &plots)
        .claim("`sarkar-guo` exceeds α.", exceeds_level(&plots, FIRST)?)
        .claim("The oracle exceeds α.", exceeds_level(&plots, ORACLE)?);
    // The paper does not say how small ρ must be, so each is judged alone.
    for plot in plots.chunks(1) {
        let statement = format!("`sarkar-guo-adaptive` keeps its level at {}.", plot[0].title);
        exhibit = exhibit.claim(statement, keeps_level(plot, &[SECOND])?);
    }
    Ok(exhibit)
}

fn table_1() -> Result<Exhibit> {
    let p_values = printed::p_values("hedenfalk.csv")?;
    let count =
        |recipe: &str| anyhow::Ok(procedure(recipe)?.decide(&p_values, ALPHA)?.rejections());
    let ks = [1, 3, 5, 8, 10, 15, 20, 30];
    let mut rows = vec![row("k", ks)];
    let mut counts = |name: &str, extra: &str| {
        let counts = ks.iter().map(|k| count(&format!("{name} k={k} {extra}")));
        let counts = counts.collect::<Result<Vec<usize>>>()?;
        rows.push(row(format!("`{name}`"), &counts));
        anyhow::Ok(counts)
    };
    let (first, second) = (counts(FIRST, "")?, counts(SECOND, "lambda=0.9")?);
    let rivals = [K_FDR_RIVAL, "sarkar", "hochberg"].map(|name| (name, counts(name, "")));
    let at_least = |more: &[usize], fewer: &[usize]| {
        let margins: Vec<i64> =
            more.iter().zip(fewer).map(|(&a, &b)| a as i64 - b as i64).collect();
        let holds = margins.iter().all(|&margin| margin >= 0);
        Finding::exact(holds, format!("margins by k: {}", listed(margins)))
    };
    let design = format!(
        "The {} p-values that Storey & Tibshirani (2003) derive from Hedenfalk et al. (2001), with \
         λ = 0.9. The paper's own permutation p-values are unpublished and differ (`bh` rejects {} \
         here and 74 there), so only the order of the methods is judged.",
        p_values.len(),
        count("bh")?
    );
    let mut exhibit = Exhibit::table(design, rows).claim(
        "`sarkar-guo-adaptive` rejects at least as many as `sarkar-guo`.",
        at_least(&second, &first),
    );
    for (name, counts) in rivals {
        let statement = format!("`sarkar-guo` rejects at least as many as `{name}`.");
        exhibit = exhibit.claim(statement, at_least(&first, &counts?));
    }
    Ok(exhibit)
}

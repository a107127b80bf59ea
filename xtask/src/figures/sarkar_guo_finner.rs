//! Sarkar, Guo & Finner (2012): adaptive FWER procedures under dependence.

use std::rc::Rc;

use anyhow::Result;
use manytests_sim::{Model, Placement, Scenario};

use super::exhibit::{Exhibit, Item, Paper, listed};
use super::plot::Plot;
use super::sweep::{CORRELATION, Contest, FWER, Measure, POWER, Simulator, Sweep};
use super::verdict::{exceeds_level, keeps_level};

pub const PAPER: Paper = Paper {
    citation: "Sarkar, Guo & Finner (2012)",
    items: &[
        Item::new("sarkar-guo-finner-1", "Adaptive Šidák with half the nulls true", figure_1),
        Item::new("sarkar-guo-finner-2", "Adaptive Holm and Hochberg", figure_2),
        Item::new("sarkar-guo-finner-3", "Adaptive Šidák with every null true", figure_3),
        Item::new("sarkar-guo-finner-4", "Adaptive Šidák in negatively correlated pairs", figure_4),
        Item::new("sarkar-guo-finner-5", "Adaptive Bonferroni by the estimator's rank", figure_5),
    ],
};

const CORRELATIONS: [f64; 8] = [0.0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99];
const LAMBDAS: [f64; 4] = [0.2, 0.4, 0.6, 0.8];
/// The panels for large λ start here.
const LARGE: usize = 2;
const RANKS: [u32; 6] = [10, 30, 50, 70, 80, 90];

/// A curve's label, its procedure and its estimator.
type Variant = (&'static str, &'static str, &'static str);

const SIDAK: [Variant; 4] = [
    ("storey", "adaptive-sidak", "storey"),
    ("quantile", "adaptive-sidak", "quantile"),
    ("step-up", "adaptive-sidak", "step-up"),
    ("step-down", "adaptive-sidak", "step-down"),
];
const STEPWISE: [Variant; 3] = [
    ("adaptive-holm (storey)", "adaptive-holm", "storey"),
    ("adaptive-holm (quantile)", "adaptive-holm", "quantile"),
    ("adaptive-hochberg (quantile)", "adaptive-hochberg", "quantile"),
];

/// The stepwise estimators have no λ, so one run serves every panel.
fn recipe((_, name, estimator): Variant, lambda: f64) -> String {
    let tuning =
        if estimator.starts_with("step") { String::new() } else { format!(" lambda={lambda}") };
    format!("{name} estimator={estimator}{tuning}")
}

fn contest(scenario: Scenario, variants: &[Variant]) -> Result<Contest> {
    let mut recipes: Vec<String> = variants
        .iter()
        .flat_map(|&variant| LAMBDAS.map(|lambda| recipe(variant, lambda)))
        .collect();
    recipes.dedup();
    let add = |contest: Contest, recipe: &String| contest.with_labelled(recipe, recipe);
    recipes.iter().try_fold(Contest::new(scenario, 1)?, add)
}

/// A panel for each λ.
fn panels(sweep: &Sweep, model: &str, measure: Measure, variants: &[Variant]) -> Result<Vec<Plot>> {
    let panel = |&lambda: &f64| {
        let recipes: Vec<String> = variants.iter().map(|&each| recipe(each, lambda)).collect();
        let mut plot = sweep.plot(&format!("{model}, λ = {lambda}"), measure, &recipes)?;
        for (curve, (label, ..)) in plot.curves.iter_mut().zip(variants) {
            curve.label = (*label).to_owned();
        }
        Ok(plot)
    };
    LAMBDAS.iter().map(panel).collect()
}

fn half_false(model: Model) -> Result<Scenario> {
    Ok(Scenario::new(100, model)?.with_false_nulls(50, 10_f64.sqrt())?)
}

fn half_false_common(simulator: &mut Simulator) -> Result<Rc<Sweep>> {
    simulator.sweep("adaptive, half false, common", CORRELATION, CORRELATIONS, |rho| {
        contest(half_false(Model::Equicorrelated(rho))?, &[&SIDAK[..], &STEPWISE].concat())
    })
}

fn design(setting: &str, correlations: &[f64]) -> String {
    format!(
        "{setting} Two-sided. The `quantile` estimator uses rank λs. Grid: ρ = {}.",
        listed(correlations)
    )
}

fn figure_1(simulator: &mut Simulator) -> Result<Exhibit> {
    let common = half_false_common(simulator)?;
    let common_rates = panels(&common, "common ρ", FWER, &SIDAK)?;
    let mut plots = [common_rates.clone(), panels(&common, "common ρ", POWER, &SIDAK)?].concat();
    let (mut block_rates, mut stepwise_rates) = (Vec::new(), Vec::new());
    for (name, placement) in
        [("mixed blocks", Placement::Spread), ("pure blocks", Placement::First)]
    {
        let sweep =
            simulator.sweep(&format!("adaptive, {name}"), CORRELATION, CORRELATIONS, |rho| {
                contest(half_false(Model::Blocks(20, rho))?.with_placement(placement), &SIDAK)
            })?;
        let rates = panels(&sweep, name, FWER, &SIDAK)?;
        plots.extend([rates.clone(), panels(&sweep, name, POWER, &SIDAK)?].concat());
        stepwise_rates.push(rates[0].clone());
        block_rates.extend(rates);
    }
    let setting = "s = 100, of which 50 are false with mean √10. The correlation is common, or within \
        20 blocks. The paper does not place the false nulls, so they are both spread over the blocks \
        (mixed) and packed into ten of them (pure). Large λ is 0.6 or 0.8.";
    let large = &common_rates[LARGE..];
    Ok(Exhibit::figure(design(setting, &CORRELATIONS), 4, &plots)
        .claim("Under a common ρ, `storey` exceeds α at large λ.", exceeds_level(large, "storey")?)
        .claim("There, `quantile` keeps its level.", keeps_level(large, &["quantile"])?)
        .claim(
            "Under a common ρ, `step-up` and `step-down` keep their level.",
            keeps_level(&large[..1], &["step-up", "step-down"])?,
        )
        .claim(
            "In blocks, they keep it too.",
            keeps_level(&stepwise_rates, &["step-up", "step-down"])?,
        )
        .claim("In blocks, `storey` exceeds α.", exceeds_level(&block_rates, "storey")?)
        .claim("In blocks, `quantile` exceeds α.", exceeds_level(&block_rates, "quantile")?))
}

fn figure_2(simulator: &mut Simulator) -> Result<Exhibit> {
    let plots = panels(&*half_false_common(simulator)?, "common ρ", FWER, &STEPWISE)?;
    let [storey, holm, hochberg] = STEPWISE.map(|(label, ..)| label);
    let setting = "s = 100, of which 50 are false with mean √10. Large λ is 0.6 or 0.8.";
    Ok(Exhibit::figure(design(setting, &CORRELATIONS), 2, &plots)
        .claim(
            "`adaptive-holm` with `storey` exceeds α at large λ.",
            exceeds_level(&plots[LARGE..], storey)?,
        )
        .claim(
            "With `quantile`, it keeps its level at large λ.",
            keeps_level(&plots[LARGE..], &[holm])?,
        )
        .claim(
            "`adaptive-hochberg` with `quantile` keeps its level at large λ.",
            keeps_level(&plots[LARGE..], &[hochberg])?,
        ))
}

fn rank_label(rank: u32) -> String {
    format!("rank {rank}")
}

fn all_true(simulator: &mut Simulator) -> Result<Rc<Sweep>> {
    simulator.sweep("adaptive, all true, common", CORRELATION, CORRELATIONS, |rho| {
        let sidak = contest(Scenario::new(100, Model::Equicorrelated(rho))?, &SIDAK)?;
        RANKS.into_iter().try_fold(sidak, |contest, rank| {
            let recipe = format!("adaptive-bonferroni estimator=quantile rank={rank}");
            contest.with_labelled(&rank_label(rank), &recipe)
        })
    })
}

fn at_moderate_rho(plot: &Plot) -> [Plot; 1] {
    [plot.within(|rho| (0.1..=0.7).contains(&rho))]
}

fn figure_3(simulator: &mut Simulator) -> Result<Exhibit> {
    let plots = panels(&*all_true(simulator)?, "common ρ", FWER, &SIDAK)?;
    let setting = "s = 100, all true. Moderate ρ is from 0.1 to 0.7.";
    Ok(Exhibit::figure(design(setting, &CORRELATIONS), 2, &plots).claim(
        "`quantile` with a large rank (80) exceeds α at moderate ρ.",
        exceeds_level(&at_moderate_rho(&plots[LAMBDAS.len() - 1]), "quantile")?,
    ))
}

fn figure_4(simulator: &mut Simulator) -> Result<Exhibit> {
    let grid = [-0.99, -0.9, -0.7, -0.5, -0.3, -0.1];
    let sweep = simulator.sweep("adaptive, negative pairs", CORRELATION, grid, |rho| {
        contest(Scenario::new(10, Model::Blocks(5, rho))?, &SIDAK)
    })?;
    let plots = panels(&sweep, "pairs", FWER, &SIDAK)?;
    let setting = "s = 10, all true, in five independent pairs.";
    let mut exhibit = Exhibit::figure(design(setting, &grid), 2, &plots);
    for (label, ..) in SIDAK {
        let distinct = if label.starts_with("step") { &plots[..1] } else { &plots };
        exhibit =
            exhibit.claim(format!("`{label}` keeps its level."), keeps_level(distinct, &[label])?);
    }
    Ok(exhibit)
}

fn figure_5(simulator: &mut Simulator) -> Result<Exhibit> {
    let labels = RANKS.map(rank_label);
    let plot = all_true(simulator)?.plot("common ρ", FWER, &labels)?;
    let design = format!(
        "`adaptive-bonferroni` with `quantile`; s = 100, all true, two-sided. Moderate ρ is from 0.1 \
         to 0.7. Grid: ranks {}, and ρ = {}.",
        listed(RANKS),
        listed(CORRELATIONS)
    );
    let moderate = at_moderate_rho(&plot);
    let mut exhibit = Exhibit::figure(design, 1, &[plot]);
    for label in &labels[RANKS.len() - 2..] {
        let statement = format!("A high rank exceeds α at moderate ρ: {label}.");
        exhibit = exhibit.claim(statement, exceeds_level(&moderate, label)?);
    }
    Ok(exhibit)
}

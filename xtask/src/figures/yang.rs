//! Yang (2009): step-downs that use the correlation, and an adaptive Holm.

use anyhow::Result;
use manytests_benches::procedure;
use manytests_procedures::{Dependence, Error, ErrorRate, Procedure, Sides, Statistic, audit};
use manytests_sim::{Method, Model, Scenario};

use super::ALPHA;
use super::constants::{Constants, spans};
use super::exhibit::{Exhibit, Item, Paper, listed, row};
use super::plot::Plot;
use super::printed::{self, rounds_to};
use super::sweep::{Contest, FALSE_NULLS, FWER, K_FWER, Measure, POWER, Simulator};
use super::verdict::{Finding, Verdict, keeps_level, leads};

pub const PAPER: Paper = Paper {
    citation: "Yang (2009)",
    items: &[
        Item::new("yang-table-3.1", "Yang's and Seneta–Chen's constants", |_| table()),
        Item::new("yang-example-3.4", "Ethanol and sleep time", |_| ethanol()),
        Item::new("yang-3.1", "FWER of step-downs that use the correlation", figure_3_1),
        Item::new("yang-3.2", "Power of step-downs that use the correlation", figure_3_2),
        Item::new("yang-4.1", "2-FWER of step-downs that use the correlation", figure_4_1),
        Item::new("yang-4.2", "Power of 2-FWER step-downs that use the correlation", figure_4_2),
        Item::new("yang-5.1", "FWER of adaptive Holm", |each| adaptive_rate(each, &PLAIN)),
        Item::new("yang-5.2", "Power of adaptive Holm", |each| adaptive_power(each, &PLAIN)),
        Item::new("yang-5.3", "2-FWER of adaptive Holm", |each| adaptive_rate(each, &DOUBLE)),
        Item::new("yang-5.4", "Power of adaptive Holm at k = 2", |each| {
            adaptive_power(each, &DOUBLE)
        }),
    ],
};

const FWER_METHODS: [&str; 3] = ["yang", "seneta-chen", "holm"];
const FWER_CORRELATIONS: [f64; 6] = [0.0, 0.3, 0.5, 0.75, 0.9, 0.99];
const FWER_DESIGN: &str = "s = 8, one-sided, mean 2. Grid: every number of false nulls.";
const K_CORRELATIONS: [f64; 6] = [0.0, 0.25, 0.5, 0.75, 0.9, 0.99];

fn table() -> Result<Exhibit> {
    printed::table("yang-2009-table-3.1", "s = 8, one-sided.", |place| {
        [format!("`{}`, ρ = {}", place.quantity, place.rho), format!("rank {}", place.rank)]
    })
}

fn ethanol() -> Result<Exhibit> {
    let p_values = [1.021e-6, 9.819e-5, 2.312e-4, 0.01025, 0.02435, 0.04011];
    let mut rows = vec![row("rank", 1..=p_values.len()), row("p-value", p_values)];
    let mut at_fifth = Vec::new();
    for name in FWER_METHODS {
        let model = if name == "holm" { "" } else { "rho=0.5 df=16" };
        let values = Constants::of(name, model, p_values.len() as u64, ALPHA)?.values;
        rows.push(row(format!("`{name}`"), values.iter().map(|value| format!("{value:.5}"))));
        at_fifth.push(values[4]);
    }
    let design = "Six pairwise comparisons: two-sided t with 16 degrees of freedom, ρ = 0.5. The \
        text prints both constants ten times too large; the claims restore the missing zero.";
    let fifth = |value, printed| Finding::exact(rounds_to(value, printed), format!("{value:.6}"));
    Ok(Exhibit::table(design, rows)
        .claim("The fifth constant of `seneta-chen` is 0.0273.", fifth(at_fifth[1], "0.0273"))
        .claim("The fifth constant of `yang` is 0.0276.", fifth(at_fifth[0], "0.0276")))
}

fn contest(tests: u32, k: u64, model: Model, false_nulls: f64) -> Result<Contest> {
    let scenario =
        Scenario::new(tests as usize, model)?.with_statistic(Statistic::normal(Sides::One));
    let contest = Contest::new(scenario.with_false_nulls(false_nulls as usize, 2.0)?, k)?;
    contest.with("holm", &format!("k={k}"))
}

/// Drops the points of an error rate at which fewer than k nulls are true, since it is then 0.
fn trimmed(plot: Plot, tests: u32, k: u64) -> Plot {
    plot.within(|false_nulls| plot.level.is_none() || f64::from(tests) - false_nulls >= k as f64)
}

fn fwer_plots(simulator: &mut Simulator, measure: Measure) -> Result<Vec<Plot>> {
    let plot = |&rho: &f64| {
        let model = format!("rho={rho} sides=one");
        let sweep = simulator.sweep(&format!("yang, ρ = {rho}"), FALSE_NULLS, 0..=8, |x| {
            contest(8, 1, Model::Equicorrelated(rho), x)?
                .with("yang", &model)?
                .with("seneta-chen", &model)
        })?;
        Ok(trimmed(sweep.plot(&format!("ρ = {rho}"), measure, &FWER_METHODS)?, 8, 1))
    };
    FWER_CORRELATIONS.iter().map(plot).collect()
}

fn figure_3_1(simulator: &mut Simulator) -> Result<Exhibit> {
    let plots = fwer_plots(simulator, FWER)?;
    let mut exhibit = Exhibit::figure(FWER_DESIGN, 3, &plots);
    for name in FWER_METHODS {
        exhibit =
            exhibit.claim(format!("`{name}` keeps its level."), keeps_level(&plots, &[name])?);
    }
    Ok(exhibit)
}

fn figure_3_2(simulator: &mut Simulator) -> Result<Exhibit> {
    let plots = fwer_plots(simulator, POWER)?;
    // Larger constants reject more on every draw, which settles gaps too small to simulate.
    let (mut reversals, mut total) = (0, 0);
    for rho in FWER_CORRELATIONS {
        let of = |name| Constants::of(name, &format!("rho={rho} sides=one"), 8, ALPHA);
        let (yang, middle, holm) =
            (of("yang")?, of("seneta-chen")?, Constants::of("holm", "", 8, ALPHA)?);
        for ratios in [yang.over(&middle), middle.over(&holm)] {
            reversals += ratios.ranks_below_one().len();
            total += ratios.values.len();
        }
    }
    Ok(Exhibit::figure(FWER_DESIGN, 3, &plots)
        .claim(
            "`yang` has more power than `seneta-chen`.",
            leads(&plots, "yang", &["seneta-chen"])?,
        )
        .claim(
            "`seneta-chen` has more power than `holm`.",
            leads(&plots, "seneta-chen", &["holm"])?,
        )
        .claim(
            "Their constants are in that order, so no draw can reverse it.",
            Finding::exact(reversals == 0, format!("{reversals} of {total} pairs are reversed")),
        ))
}

/// `yang-k` with k = 2 and s = 10, which stops at the first rank where (4.5) has no root.
#[derive(Debug, Clone)]
struct WhileRooted(Vec<Option<f64>>);

impl WhileRooted {
    fn new(rho: f64) -> Result<Self> {
        let yang_k = procedure(&format!("yang-k k=2 rho={rho} sides=one"))?;
        let root = |rank| match yang_k.critical_values_at(10, ALPHA, &[rank]) {
            Ok(values) => Ok(Some(values[0])),
            Err(Error::Unsupported { .. }) => Ok(None),
            Err(other) => Err(other),
        };
        Ok(Self((1..=10).map(root).collect::<Result<_, _>>()?))
    }

    fn rootless_ranks(&self) -> Vec<usize> {
        (1..=self.0.len()).filter(|rank| self.0[rank - 1].is_none()).collect()
    }
}

impl Method for WhileRooted {
    fn reject(&self, p_values: &[f64], _: f64, rejected: &mut [bool]) {
        let mut order: Vec<usize> = (0..p_values.len()).collect();
        order.sort_unstable_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
        for (index, root) in order.into_iter().zip(&self.0) {
            if !root.is_some_and(|root| p_values[index] <= root) {
                break;
            }
            rejected[index] = true;
        }
    }
}

fn k_figure(simulator: &mut Simulator, measure: Measure) -> Result<Exhibit> {
    let (mut plots, mut gaps) = (Vec::new(), Vec::new());
    for rho in K_CORRELATIONS {
        let (yang_k, model) = (WhileRooted::new(rho)?, format!("k=2 rho={rho} sides=one"));
        let sweep = simulator.sweep(&format!("yang-k, ρ = {rho}"), FALSE_NULLS, 0..=10, |x| {
            contest(10, 2, Model::Equicorrelated(rho), x)?
                .with_method("yang-k", yang_k.clone())?
                .with("two-moment", &model)?
                .with("dunnett", &model)
        })?;
        let (rootless, mut title) = (yang_k.rootless_ranks(), format!("ρ = {rho}"));
        if !rootless.is_empty() {
            gaps.push(format!("ranks {} at {title}", spans(&rootless)));
            title += &format!(" (no root at ranks {})", spans(&rootless));
        }
        let labels = ["yang-k", "holm", "two-moment", "dunnett"];
        let drawn = &labels[usize::from(rootless.contains(&1))..];
        plots.push(trimmed(sweep.plot(&title, measure, drawn)?, 10, 2));
    }
    let design = format!(
        "s = 10, k = 2, one-sided, mean 2. Grid: every number of false nulls. `two-moment` and \
         `dunnett` are additions. The equation of `yang-k`, (4.5), has no root for {}. The catalogue's \
         procedure reports an error on reaching such a rank; the step-down here stops there, which \
         can only lower its error rate and power. With no root at rank 1 it is neither drawn nor judged.",
        gaps.join("; ")
    );
    Ok(Exhibit::figure(design, 3, &plots))
}

/// The panels in which `yang-k` has a root at each of its first `ranks`.
fn rooted_panels(exhibit: &Exhibit, ranks: usize) -> Result<Vec<Plot>> {
    let mut panels = Vec::new();
    for (plot, rho) in exhibit.plots().iter().zip(K_CORRELATIONS) {
        if WhileRooted::new(rho)?.0[..ranks].iter().all(Option::is_some) {
            panels.push(plot.clone());
        }
    }
    Ok(panels)
}

fn figure_4_1(simulator: &mut Simulator) -> Result<Exhibit> {
    let exhibit = k_figure(simulator, K_FWER)?;
    let rooted = rooted_panels(&exhibit, 1)?;
    let mut simulated = keeps_level(&rooted, &["yang-k"])?;
    let (rho, normal) = (0.75, Statistic::normal(Sides::One));
    if let Some(root) = WhileRooted::new(rho)?.0[0] {
        let exact = normal.at_least_exceed(2, 10, rho, normal.cutoff(root)?)?;
        simulated.numbers += &format!(
            ". At ρ = {rho} its first constant is {root:.5}, whose exact 2-FWER with every null true is {exact:.4}"
        );
    }
    let others = keeps_level(exhibit.plots(), &["holm", "two-moment"])?;
    let dunnett = keeps_level(exhibit.plots(), &["dunnett"])?;
    Ok(exhibit
        .claim("`yang-k` keeps its level.", simulated)
        .claim("`holm` and `two-moment` keep their level.", others)
        .claim("`dunnett`, built to spend all of α, keeps its level.", dunnett))
}

fn figure_4_2(simulator: &mut Simulator) -> Result<Exhibit> {
    let exhibit = k_figure(simulator, POWER)?;
    let whole = rooted_panels(&exhibit, 10)?;
    Ok(exhibit.claim(
        "`yang-k` has more power than `holm`, where it has all its roots.",
        leads(&whole, "yang-k", &["holm"])?,
    ))
}

struct Adaptive {
    tests: u32,
    k: u64,
    false_nulls: &'static [u32],
}

const PLAIN: Adaptive =
    Adaptive { tests: 100, k: 1, false_nulls: &[0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95] };
const DOUBLE: Adaptive =
    Adaptive { tests: 10, k: 2, false_nulls: &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10] };

fn adaptive_figure(
    simulator: &mut Simulator,
    setting: &Adaptive,
    measure: Measure,
) -> Result<Exhibit> {
    let &Adaptive { tests, k, false_nulls } = setting;
    let title = format!("s = {tests}, k = {k}");
    let grid = false_nulls.iter().copied();
    let sweep = simulator.sweep(&format!("yang-adaptive, {title}"), FALSE_NULLS, grid, |x| {
        contest(tests, k, Model::Independent, x)?
            .with("yang-adaptive", &format!("k={k} lambda=0.5"))
    })?;
    let plot = sweep.plot(&title, measure, &["yang-adaptive", "holm"])?;
    let design = format!(
        "{title}, λ = 0.5; independent, one-sided, mean 2. Grid: {} false nulls.",
        listed(false_nulls)
    );
    Ok(Exhibit::figure(design, 1, &[trimmed(plot, tests, k)]))
}

fn adaptive_rate(simulator: &mut Simulator, setting: &Adaptive) -> Result<Exhibit> {
    let &Adaptive { tests, k, .. } = setting;
    let (measure, rate) =
        if k == 1 { (FWER, ErrorRate::Fwer) } else { (K_FWER, ErrorRate::KFwer(k)) };
    let exhibit = adaptive_figure(simulator, setting, measure)?;
    let mut simulated = keeps_level(exhibit.plots(), &["yang-adaptive"])?;
    let adaptive = procedure(&format!("yang-adaptive k={k} lambda=0.5"))?;
    let exact = audit::error_rate(&adaptive, tests.into(), ALPHA, rate, Dependence::Independent)?;
    let all_true = exact.by_true_nulls()[tests as usize - 1];
    simulated.numbers += &format!(". With every null true it is exactly {all_true:.5}");
    // That point is on the grid, so its exact rate overrules the simulation.
    if all_true > ALPHA {
        simulated.verdict = Verdict::Fails;
    }
    let (worst, true_nulls) = (exact.worst_case(), exact.worst_true_nulls());
    let numbers =
        format!("exactly {worst:.5} with {true_nulls} true nulls and the other p-values at 0");
    Ok(exhibit.claim("`yang-adaptive` keeps its level on this design, judged exactly where every null is true.", simulated).claim(
        "It keeps its level however large the effects are.",
        Finding::exact(exact.is_within_alpha(), numbers),
    ))
}

fn adaptive_power(simulator: &mut Simulator, setting: &Adaptive) -> Result<Exhibit> {
    let exhibit = adaptive_figure(simulator, setting, POWER)?;
    let finding = leads(exhibit.plots(), "yang-adaptive", &["holm"])?;
    Ok(exhibit.claim("`yang-adaptive` has more power than `holm`.", finding))
}

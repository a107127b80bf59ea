//! Romano & Shaikh (2006): step-up constants under any dependence.

use anyhow::Result;
use manytests_benches::procedure;
use manytests_procedures::Procedure;
use manytests_procedures::romano_shaikh::{Base, d1};

use super::ALPHA;
use super::constants::{self, Constants};
use super::exhibit::{Exhibit, Item, Paper, row};
use super::plot::Plot;
use super::printed::{self, rounds_to};
use super::verdict::Finding;

pub const PAPER: Paper = Paper {
    citation: "Romano & Shaikh (2006)",
    items: &[
        Item::new("romano-shaikh-table-1", "The k-FWER scale D1", |_| table_1()),
        Item::new("romano-shaikh-table-2", "The FDP scales D2 and D3", |_| {
            fdp_table(2, "D2 scales the step-up constants, and D3 the step-down ones.")
        }),
        Item::new("romano-shaikh-table-3", "FDP constants over those from an FDR bound", |_| {
            fdp_table(3, "`romano-shaikh-fdp` over `by-fdp`.")
        }),
        Item::new("romano-shaikh-table-4", "Median-FDP constants over FDR constants", |_| {
            fdp_table(4, "`romano-shaikh-fdp` at α = 0.5 over `by` at level γ.")
        }),
        Item::new("romano-shaikh-1", "The two bases for the k-FWER", |_| {
            bases("romano-shaikh", "k=2", "s = 100, k = 2")
        }),
        Item::new("romano-shaikh-2", "The two bases for the FDP", |_| {
            bases("romano-shaikh-fdp", "gamma=0.1", "s = 100, γ = 0.1")
        }),
        Item::new("romano-shaikh-3", "Median-FDP constants against FDR constants", |_| figure_3()),
        Item::new("romano-shaikh-example-6.1", "The heart-attack trial", |_| example()),
    ],
};

fn table_1() -> Result<Exhibit> {
    let exhibit = printed::table("romano-shaikh-2006-table-1", "Both bases.", |place| {
        [format!("s = {}", place.tests), format!("{}, k = {}", place.quantity, place.k)]
    })?;
    let scale = d1(1000, 3, &Base::Holm)?;
    let (value, true_nulls) = (scale.value(), scale.true_nulls());
    Ok(exhibit.claim(
        "D1(3, 1000) is 2.1707, reached at 39 true nulls.",
        Finding::exact(
            rounds_to(value, "2.1707") && true_nulls == 39,
            format!("{value:.6} at {true_nulls} true nulls"),
        ),
    ))
}

fn fdp_table(number: u8, design: &str) -> Result<Exhibit> {
    printed::table(&format!("romano-shaikh-2006-table-{number}"), design, |place| {
        [format!("s = {}", place.tests), format!("{}, γ = {}", place.quantity, place.gamma)]
    })
}

fn bases(name: &str, parameter: &str, setting: &str) -> Result<Exhibit> {
    let tests = 100;
    let [holm, linear] = ["holm", "linear"].map(|base| {
        let constants = Constants::of(name, &format!("{parameter} base={base}"), tests, ALPHA)?;
        anyhow::Ok(constants.labelled(&format!("{base} base")))
    });
    let (holm, linear) = (holm?, linear?);
    let ratios = holm.over(&linear);
    let plots = [
        constants::plot(setting, &[&holm, &linear]),
        Plot { is_log: true, ..ratios.plot("ratio") },
    ];
    let above = ratios.ranks_above_one();
    let has_ends = above.contains(&1) && above.contains(&(tests as usize));
    let has_middle = ratios.ranks_below_one().contains(&(tests as usize / 2));
    Ok(Exhibit::figure(format!("`{name}`; {setting}."), 2, &plots).claim(
        "The `holm` base is larger at both ends, and the `linear` base in the middle.",
        Finding::exact(has_ends && has_middle, ratios.summary()),
    ))
}

fn figure_3() -> Result<Exhibit> {
    let (tests, gamma) = (1000, 0.1);
    let median = Constants::of("romano-shaikh-fdp", &format!("gamma={gamma}"), tests, 0.5)?;
    let by = Constants::of("by", "", tests, gamma)?;
    let ratios = median.over(&by);
    let plots = [
        constants::plot("s = 1000, γ = 0.1", &[&median, &by]),
        Plot { is_log: true, ..ratios.plot("ratio") },
    ];
    let below = ratios.ranks_below_one();
    let stays_within = |ranks| below.last().is_some_and(|&last| last <= ranks);
    let design = "s = 1000, γ = 0.1. `romano-shaikh-fdp` at α = 0.5 bounds the median FDP by γ, and \
        `by` at level γ bounds its mean. The paper excepts some small ranks without saying how \
        small, so a loose and a strict reading are both judged.";
    Ok(Exhibit::figure(design, 2, &plots)
        .claim(
            "The median-FDP constants are larger, except at some ranks in the lower half.",
            Finding::exact(stays_within(tests as usize / 2), ratios.summary()),
        )
        .claim(
            "The exceptions are all in the lowest tenth.",
            Finding::exact(
                stays_within(tests as usize / 10),
                format!(
                    "{} exceptions, the last at rank {}",
                    below.len(),
                    below.last().unwrap_or(&0)
                ),
            ),
        ))
}

fn example() -> Result<Exhibit> {
    let p_values = printed::p_values("benjamini-hochberg-1995.csv")?;
    let count =
        |recipe, alpha| anyhow::Ok(procedure(recipe)?.decide(&p_values, alpha)?.rejections());
    let (bh, by) = (count("bh", ALPHA)?, count("by", ALPHA)?);
    let holm = count("romano-shaikh-fdp gamma=0.05 base=holm", 0.5)?;
    let linear = count("romano-shaikh-fdp gamma=0.05 base=linear", 0.5)?;
    let rows = vec![
        row("method", ["`bh`", "`by`", "median FDP, `holm` base", "median FDP, `linear` base"]),
        row("rejections", [bh, by, holm, linear]),
    ];
    let design = format!(
        "The {} p-values of Benjamini & Hochberg (1995). The median FDP is `romano-shaikh-fdp` with \
         γ = 0.05 and α = 0.5. The data of Example 6.2 is not public.",
        p_values.len()
    );
    Ok(Exhibit::table(design, rows)
        .claim("`bh` rejects 4.", Finding::exact(bh == 4, format!("it rejects {bh}")))
        .claim("`by` rejects 3.", Finding::exact(by == 3, format!("it rejects {by}")))
        .claim(
            "Control of the median FDP rejects 4.",
            Finding::exact(
                holm == 4 || linear == 4,
                format!("it rejects {holm} with the `holm` base and {linear} with `linear`"),
            ),
        ))
}

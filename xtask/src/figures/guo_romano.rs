//! Guo & Romano (2007): k-FWER and FDP constants under independence.

use anyhow::Result;

use super::ALPHA;
use super::constants::{self, Constants, Ratios, spans};
use super::exhibit::{Exhibit, Item, Paper};
use super::plot::Plot;
use super::printed;
use super::verdict::Finding;

pub const PAPER: Paper = Paper {
    citation: "Guo & Romano (2007)",
    items: &[
        Item::new("guo-romano-table-1", "Single-step k-FWER constants", |_| table_1()),
        Item::new("guo-romano-1", "Holm and Holm–Šidák constants at k = 10", |_| holm(10, 200)),
        Item::new("guo-romano-2", "Holm and Holm–Šidák constants at k = 2", |_| holm(2, 50)),
        Item::new("guo-romano-3", "Sarkar's constants against Holm–Šidák", |_| figure_3()),
        Item::new("guo-romano-4", "Sarkar's constants against the optimal ones", |_| figure_4()),
        Item::new("guo-romano-5", "Holm–Šidák against the optimal constants", |_| figure_5()),
        Item::new("guo-romano-6", "The optimal constants and round-off", |_| figure_6()),
        Item::new("guo-romano-7", "Step-down constants for the FDP", |_| figure_7()),
    ],
};

const OPTIMAL: &str = "guo-romano-optimal";

fn table_1() -> Result<Exhibit> {
    printed::table("guo-romano-2007-table-1", "The root of (13) for s = 100.", |place| {
        [format!("k = {}", place.k), "`sidak`".to_owned()]
    })
}

/// Two sequences, and the second over the first.
fn pair(names: [&str; 2], parameter: &str, tests: u64) -> Result<(Exhibit, Ratios)> {
    let [first, second] = names.map(|name| Constants::of(name, parameter, tests, ALPHA));
    let (first, second) = (first?, second?);
    let ratios = second.over(&first);
    let setting = format!("s = {tests}, {}", parameter.replace('=', " = ").replace("gamma", "γ"));
    let plots = [constants::plot(&setting, &[&first, &second]), ratios.plot("ratio")];
    Ok((Exhibit::figure(format!("{setting}."), 2, &plots), ratios))
}

fn holm(k: u64, tests: u64) -> Result<Exhibit> {
    let (exhibit, ratios) = pair(["holm", "holm-sidak"], &format!("k={k}"), tests)?;
    Ok(exhibit.claim("`holm-sidak` is larger at every rank.", ratios.always_above_one()))
}

fn figure_3() -> Result<Exhibit> {
    let (exhibit, ratios) = pair(["sarkar", "holm-sidak"], "k=10", 200)?;
    Ok(exhibit.claim("Over 90% of the ratios are 1.4 or more.", ratios.mostly_reach(1.4, 0.9)))
}

fn figure_4() -> Result<Exhibit> {
    let (exhibit, ratios) = pair(["sarkar", OPTIMAL], "k=10", 200)?;
    Ok(exhibit.claim("No optimal constant is below Sarkar's.", ratios.never_below_one()))
}

fn figure_5() -> Result<Exhibit> {
    let sidak = Constants::of("holm-sidak", "k=8", 200, ALPHA)?;
    let optimal = Constants::of(OPTIMAL, "k=8", 200, ALPHA)?;
    let ratios = optimal.over(&sidak);
    let early = ratios.first(160);
    let (least, most) = early.range();
    let gap = (1.0 - least).max(most - 1.0);
    let plots = [
        constants::plot("s = 200, k = 8", &[&sidak, &optimal]),
        ratios.plot("ratio"),
        early.plot("ratio at the first 160 ranks"),
    ];
    let is_mixed = !ratios.ranks_above_one().is_empty() && !ratios.ranks_below_one().is_empty();
    Ok(Exhibit::figure("s = 200, k = 8.", 3, &plots)
        .claim(
            "The first 160 constants agree to 0.2%.",
            Finding::exact(gap < 0.002, format!("the widest gap is {:.3}%", 100.0 * gap)),
        )
        .claim(
            "Each sequence is the larger somewhere.",
            Finding::exact(is_mixed, ratios.summary()),
        ))
}

fn figure_6() -> Result<Exhibit> {
    let (k, tests) = (10, 200);
    let stable = Constants::of(OPTIMAL, &format!("k={k}"), tests as u64, ALPHA)?;
    let values = textbook_constants(&stable.values, k);
    let mut lowered = values.clone();
    for rank in (1..tests).rev() {
        lowered[rank - 1] = lowered[rank - 1].min(lowered[rank]);
    }
    let doubles = Constants { label: "(25) in doubles".to_owned(), values };
    let lowered = Constants { label: "(25) then (23)".to_owned(), values: lowered };
    let error = doubles.over(&stable);
    let whole = constants::plot("s = 200, k = 10", &[&stable, &doubles, &lowered]);
    let early =
        Plot { title: "the first 60 ranks".to_owned(), ..whole.within(|rank| rank <= 60.0) };
    let plots = [whole, early, error.plot("the effect of round-off")];
    // (23) leaves a tie wherever it lowers a constant, so a strict rise shows that it did nothing.
    let stalls = |values: &[f64]| -> Vec<usize> {
        (k + 1..=tests).filter(|rank| values[rank - 1] <= values[rank - 2]).collect()
    };
    let true_stalls = stalls(&stable.values);
    let (least, most) = error.range();
    let numbers = format!(
        "ranks above k with no rise: {}. In doubles, (25) has {} such ranks, has no real solution \
         at {} more, and runs from {least:.3} to {most:.3} times the accurate value",
        spans(&true_stalls),
        stalls(&doubles.values).len(),
        error.ranks(f64::is_nan).len(),
    );
    let design = "s = 200, k = 10. `guo-romano-optimal` sums positive terms only and then applies \
        (23); where it rises strictly from rank k, (23) has changed nothing, and one curve stands \
        for both before and after. The other curves use the paper's recursion (25), which cancels, \
        in double precision. Each of its steps starts from the accurate earlier constants, because \
        fed its own it soon has no real solution and cannot go on. A gap marks such a step. The \
        noise depends on the order of the arithmetic.";
    Ok(Exhibit::figure(design, 3, &plots).claim(
        "Before (23), the optimal constants are not monotone.",
        Finding::exact(!true_stalls.is_empty(), numbers),
    ))
}

/// Each constant from the `accurate` ones before it, by (25) and (26) as printed. NaN if round-off
/// leaves no real solution.
fn textbook_constants(accurate: &[f64], k: usize) -> Vec<f64> {
    let binomial =
        |n: usize, j: usize| (0..j).fold(1.0, |c, i| c * (n - i) as f64 / (i + 1) as f64);
    let mut constants = accurate[..k].to_vec();
    for rank in k + 1..=accurate.len() {
        let window = &accurate[rank - k..rank - 1];
        // The chance that one of the first `terms` of `size` ordered uniforms is above its bound.
        let escape = |joint: &[f64], size: usize, terms: usize| -> f64 {
            let term = |j| binomial(size, j) * joint[j] * (1.0 - window[j]).powi((size - j) as i32);
            (0..terms).map(term).sum()
        };
        let mut joint = vec![1.0];
        for size in 1..k {
            joint.push(1.0 - escape(&joint, size, size));
        }
        let size = accurate.len() + k - rank;
        let last_term = 1.0 - ALPHA - escape(&joint, size, k - 1);
        let power = last_term / (binomial(size, k - 1) * joint[k - 1]);
        constants.push(1.0 - power.powf(1.0 / (size - k + 1) as f64));
    }
    constants
}

fn figure_7() -> Result<Exhibit> {
    let (exhibit, ratios) = pair(["lehmann-romano-fdp", "guo-romano-fdp"], "gamma=0.1", 1000)?;
    Ok(exhibit.claim("Over 90% of the ratios are 10 or more.", ratios.mostly_reach(10.0, 0.9)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_textbook_recursion_is_right_where_it_does_not_cancel() {
        let stable = Constants::of(OPTIMAL, "k=3", 12, ALPHA).unwrap().values;
        let textbook = textbook_constants(&stable, 3);
        assert_eq!(textbook.len(), stable.len());
        assert!(textbook.iter().zip(stable).all(|(a, b)| (a / b - 1.0).abs() < 1e-9));
    }
}

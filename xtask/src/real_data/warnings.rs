//! How often each warning fires on data that deserve none.

use anyhow::Result;
use manytests_analysis::design::{Frame, Variable};
use manytests_analysis::{RawData, Samples, permute};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::job_options;
use super::small_studies::Pool;

const STUDIES: u64 = 100;
const SIZES: [[usize; 2]; 5] = [[3, 3], [8, 8], [3, 6], [5, 20], [12, 24]];
const WARNINGS: [(&str, &str); 7] = [
    ("unlogged", "the values look like"),
    ("levels", "differ by group"),
    ("sparse", "features with few values"),
    ("subjects", "repeat within"),
    ("spreads", "size and spread"),
    ("gaps", "share of missing cells"),
    ("not normal", "rotations assume normal"),
];

pub fn run(pools: &[Pool]) -> Result<()> {
    println!(
        "\n| data | studies | {} |\n|---|---|---|---|---|---|---|---|---|",
        WARNINGS.map(|it| it.0).join(" | ")
    );
    for pool in pools {
        let mut counts = [0; WARNINGS.len()];
        for (sizes, seed) in
            SIZES.into_iter().flat_map(|sizes| (1..=STUDIES).map(move |seed| (sizes, seed)))
        {
            let (mut values, mut rng) =
                (pool.study(sizes, 0.05, seed)?.0, Xoshiro256PlusPlus::seed_from_u64(!seed));
            let width = sizes[0] + sizes[1];
            let mut column = |name, levels: u32| {
                Variable::from_numbers(
                    name,
                    &(0..width).map(|_| f64::from(rng.random_range(0..levels))).collect::<Vec<_>>(),
                )
            };
            let groups: Vec<f64> = (0..width).map(|sample| f64::from(sample >= sizes[0])).collect();
            let sheet = vec![
                Variable::from_numbers("group", &groups),
                column("sex", 2),
                column("batch", 6),
                column("age", 40),
            ];
            // Logs go without a kind, so that every warning can fire, and lack one cell in twenty.
            let kind = if pool.kind == "log" { "" } else { "kind=counts" };
            values
                .iter_mut()
                .filter(|_| kind.is_empty() && rng.random_bool(0.05))
                .for_each(|it| *it = f64::NAN);
            let names: Vec<String> = (0..width).map(|sample| sample.to_string()).collect();
            let samples = Samples::new(&names).with_sheet_in_order(Frame::new("the sheet", sheet)?);
            let options = job_options(&permute::JOB, &format!("{kind} permutations=40"))?;
            let answer = permute::permute(&options, &RawData::Measurements(&values, samples))?;
            for (count, (_, words)) in counts.iter_mut().zip(WARNINGS) {
                *count +=
                    usize::from(answer.notes.warnings().any(|warning| warning.contains(words)));
            }
        }
        println!(
            "| {} | {} | {} |",
            pool.name,
            STUDIES as usize * SIZES.len(),
            counts.map(|it| it.to_string()).join(" | ")
        );
    }
    Ok(())
}

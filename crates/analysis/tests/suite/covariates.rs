use manytests_analysis::{Answer, Tests, Tone, Values, adjust};
use manytests_procedures::Standing;

use crate::{normals, options};

/// P-values, fold changes and mean counts. A high count makes an effect likely and its error small.
fn study(seed: u64, tests: usize) -> [Vec<f64>; 3] {
    let (mut normal, mut columns) = (normals(seed), [(); 3].map(|()| Vec::new()));
    for _ in 0..tests {
        let count = normal();
        let z = normal() + if count + normal() > 1.0 { 2.0 } else { 0.0 };
        let row = [2.0 * orderstat::normal_tail(z.abs()), z * (-0.7 * count).exp(), count];
        columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
    }
    columns
}

fn run(option: &'static str, name: &str, p: &[f64], values: &[f64]) -> Answer<adjust::Summary> {
    let tests = Tests::new(p).with_side(option, Values::Numbers(values)).unwrap();
    let options = options(&adjust::JOB, &format!("method=bonferroni {option}={name}"));
    adjust::adjust(&options, &tests).unwrap()
}

#[test]
fn a_fold_change_is_found_out_under_any_name() {
    for (seed, tests) in [(1, 1000), (2, 5000), (3, 100_000)] {
        let [p, change, _] = study(seed, tests);
        let size: Vec<f64> = change.iter().map(|it| it.abs()).collect();
        for (option, values) in [("covariate", &change), ("covariate", &size), ("weights", &size)] {
            let answer = run(option, "x", &p, values);
            let first = &answer.notes.all()[0];
            assert!(
                first.tone == Tone::Guarantee && first.text.contains("depends on the p-values")
            );
            assert_eq!(answer.summary.guarantee.standing(), Standing::Unproven);
        }
    }
}

#[test]
fn a_valid_covariate_is_questioned_only_for_its_name() {
    for seed in 0..60 {
        let [p, _, count] = study(seed, if seed == 0 { 100_000 } else { 1500 });
        let answer = run("covariate", "baseMean", &p, &count);
        assert_eq!(answer.notes.warnings().next(), None);
        assert_eq!(answer.summary.guarantee.standing(), Standing::Proved);
    }
    let [p, _, count] = study(1, 1500);
    for name in ["log2FoldChange", "abs_t", "stat", "padj", "BETA"] {
        assert!(run("covariate", name, &p, &count).notes.all()[0].text.contains(name));
    }
}

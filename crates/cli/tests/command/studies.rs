//! Files that were once misread, or refused without a remedy.

use serde_json::json;

use crate::{Desk, assert_close};

const STUDIES: &str = "@/tests/studies";

#[test]
fn natural_logarithms() {
    let desk = Desk::new(&[("deep.csv", "p\n0\n2302.585092994046\n")]);
    let job = format!("adjust {STUDIES}/lnp.txt -m bonferroni");
    desk.fails(&job, 1, "--scale log10, and if it holds the natural logarithm, --scale ln");
    let found = desk.json(&format!("{job} --scale ln"));
    for (place, expected) in [0.03, 1.0, 0.3].into_iter().enumerate() {
        assert!((found["p_adjusted"][place].as_f64().unwrap() / expected - 1.0).abs() < 1e-6);
    }
    desk.fails(&format!("{job} --scale neg-ln"), 1, "is not -ln(p)");
    let found = desk.json("adjust deep.csv --scale neg-ln -m bonferroni");
    assert_close(&found["neg_log10_p_adjusted"][1], &json!(1000.0 - 2_f64.log10()));
}

#[test]
fn gene_ids_are_not_matched_to_row_numbers() {
    let desk = Desk::new(&[
        ("sets.gmt", "set\tna\t2\t7\t7157\n"),
        ("numbered.csv", ",symbol,p\n7,A,1e-9\n2,B,1e-8\n4,C,0.3\n"),
        ("entrez.csv", ",symbol,p\n7157,A,1e-9\n2,B,1e-8\n348,C,0.3\n"),
        ("both.csv", "X,entrez,p\n1,7157,1e-9\n2,348,1e-8\n3,672,0.3\n"),
    ]);
    desk.fails("bound numbered.csv --sets sets.gmt", 1, "no column holds the sets' names");
    for (input, size) in [("numbered.csv --names 1", 2), ("entrez.csv", 2), ("both.csv", 1)] {
        assert_eq!(desk.json(&format!("bound {input} --sets sets.gmt"))["sets"][0]["size"], size);
    }
}

#[test]
fn sets_without_descriptions_are_noticed() {
    let desk = Desk::new(&[("sets.gmt", "S1\tna\tA\tB\nA\tA\tB\tC\n")]);
    let said =
        |sets: &str| desk.ok(&format!("bound {STUDIES}/nodesc_results.csv --sets {sets}")).err;
    assert!(said(&format!("{STUDIES}/nodesc.gmt")).contains("2 of the 2 sets look like members"));
    assert!(!said("sets.gmt").contains("look like members"));
}

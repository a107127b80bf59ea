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

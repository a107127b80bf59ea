//! The cases that Python and R run too.

use serde_json::Value;

use crate::{Desk, assert_close};

#[test]
fn the_shared_cases() {
    let desk = Desk::new(&[]);
    let cases: Vec<Value> = serde_json::from_str(include_str!("../front_ends/cases.json")).unwrap();
    let word = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    for case in cases {
        let mut command = desk.command("permute @/tests/front_ends/matrix.csv --samples @/tests/front_ends/sheet.csv --format json");
        for (name, value) in case["options"].as_object().unwrap() {
            command.arg(format!("--{}", name.replace('_', "-"))).args(match value {
                Value::Bool(_) => None,
                Value::Array(items) => Some(items.iter().map(word).collect::<Vec<_>>().join(",")),
                one => Some(word(one)),
            });
        }
        let output = command.output().unwrap();
        assert!(output.status.success(), "{case}: {}", String::from_utf8_lossy(&output.stderr));
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        let effect = ["difference", "slope", "mean"].iter().find_map(|name| found.get(name));
        assert_close(&found["t"], &case["statistic"]);
        assert_close(effect.unwrap(), &case["effect"]);
        assert_close(&found["p_adjusted"], &case["p_adjusted"]);
    }
}

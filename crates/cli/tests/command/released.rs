//! Replays commands recorded from each release. Fields may be added, and none may change.

use serde_json::Value;

use crate::Desk;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");

/// Words that a release had wrong: part of the command, what it said, and what it must say now.
const CORRECTIONS: &[(&str, &str, &str)] = &[
    ("bound ", "Tighter bounds come", "Tighter bounds usually come"),
    ("storey --by", "the false", "within each of the 2 families, but not across them, the false"),
    ("rom --by", "the chance", "within each of the 2 families, but not across them, the chance"),
    ("cauchy --by", "the chance", "within each of the 3 families, but not across them, the chance"),
    ("dose,age", "the chance", "within each of the 2 families, but not across them, the chance"),
];

/// The system's `exp` and `ln` may differ in their last digits.
fn is_same_number(now: f64, then: f64) -> bool {
    now == then || (now / then - 1.0).abs() < 1e-13
}

/// Sentences may be added anywhere, and a warning may gain a remedy at its end.
fn sentences_keep(now: &Value, then: &Value) -> bool {
    let starts =
        |now: &Value, then: &Value| now.as_str().unwrap().starts_with(then.as_str().unwrap());
    let lists = now.as_array().zip(then.as_array());
    lists.map_or(now == then, |(now, then)| {
        then.iter().all(|then| now.iter().any(|now| starts(now, then)))
    })
}

fn json_keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            let keeps = |name: &str, now, then| match name {
                "summary" | "warnings" => sentences_keep(now, then),
                _ => json_keeps(now, then),
            };
            then.iter().all(|(name, then)| now.get(name).is_some_and(|now| keeps(name, now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| json_keeps(now, then))
        }
        (Value::Number(now), Value::Number(then)) if now.is_f64() && then.is_f64() => {
            is_same_number(now.as_f64().unwrap(), then.as_f64().unwrap())
        }
        _ => now == then,
    }
}

/// Columns may be added only at the end, since programs also read them by position.
fn table_keeps(now: &str, then: &str) -> bool {
    let cell_keeps = |now: &str, then: &str| match (now.parse::<f64>(), then.parse::<f64>()) {
        (Ok(now), Ok(then)) if then.is_normal() => is_same_number(now, then),
        _ => now == then,
    };
    let row_keeps = |(now, then): (&str, &str)| {
        let mut cells = now.split([',', '\t']);
        then.split([',', '\t']).all(|then| cells.next().is_some_and(|now| cell_keeps(now, then)))
    };
    now.lines().count() == then.lines().count() && now.lines().zip(then.lines()).all(row_keeps)
}

fn output_keeps(now: &str, then: &str) -> bool {
    match serde_json::from_str(then) {
        Ok(then) => serde_json::from_str(now).is_ok_and(|now| json_keeps(&now, &then)),
        Err(_) => table_keeps(now, then),
    }
}

/// `compare` has a row for each method, so a new one may add a row at the end.
fn without_new_methods(command: &str, now: &str, then: &str) -> String {
    match [now, then].map(serde_json::from_str::<Vec<Value>>) {
        [Ok(now), Ok(then)] if command.starts_with("compare") => {
            Value::from_iter(now.into_iter().take(then.len())).to_string()
        }
        _ if command.starts_with("compare") => {
            now.split_inclusive('\n').take(then.lines().count()).collect()
        }
        _ => now.to_owned(),
    }
}

fn replay(recording: &str) -> usize {
    let desk = Desk::new(&[]);
    for line in recording.lines() {
        let corrections = CORRECTIONS.iter().filter(|it| line.contains(it.0));
        let line = corrections.fold(line.to_owned(), |line, it| line.replace(it.1, it.2));
        let then: Value = serde_json::from_str(&line).unwrap();
        let [command, out, err] = ["command", "out", "err"].map(|key| then[key].as_str().unwrap());
        let now = desk.command(command).current_dir(FOLDER).output().unwrap();
        let [now_out, now_err] =
            [&now.stdout, &now.stderr].map(|text| String::from_utf8_lossy(text));
        assert_eq!(now.status.code().map(i64::from), then["code"].as_i64(), "{command}: {now_err}");
        let now_out = without_new_methods(command, &now_out, out);
        assert!(output_keeps(&now_out, out), "{command} gave\n{now_out}\nbut had given\n{out}");
        for sentence in err.lines().filter(|_| now.status.success()) {
            assert!(
                now_err.lines().any(|now| now.starts_with(sentence)),
                "{command}: {sentence}\n{now_err}"
            );
        }
    }
    recording.lines().count()
}

#[test]
fn the_first_release_is_kept() {
    assert_eq!(replay(include_str!("../released/fc94fa2.jsonl")), 50);
}

#[test]
fn the_second_release_is_kept() {
    assert_eq!(replay(include_str!("../released/1b9f6d3.jsonl")), 49);
}

#[test]
fn the_replay_notices_a_change() {
    assert!(output_keeps(r#"{"a":[0.5],"b":1}"#, r#"{"a":[0.5]}"#));
    assert!(output_keeps("p,q\n0.5,1\n", "p\n0.5\n"));
    for (now, then) in [
        (r#"{"a":[0.5000001]}"#, r#"{"a":[0.5]}"#),
        (r#"{"b":1}"#, r#"{"a":1}"#),
        ("q,p\n1,0.5\n", "p\n0.5\n"),
        ("p\n2e-400\n", "p\n1e-400\n"),
        ("p\n", "p\n0.5\n"),
    ] {
        assert!(!output_keeps(now, then), "{now}");
    }
}

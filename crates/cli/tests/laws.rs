//! Weights, discrete tests and q-values through the command.

mod support;

use std::process::Command;

use serde_json::{Value, json};

const TOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The exit code and the two streams. `@` stands for a file that holds `table`.
fn run(line: &str, table: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("table.csv");
    std::fs::write(&file, table).unwrap();
    let words = line.split(' ').map(|word| word.replace('@', file.to_str().unwrap()));
    let mut command = Command::new(support::program());
    let output = command.args(words).current_dir(TOP).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[track_caller]
fn table_of(line: &str, table: &str) -> String {
    let (code, out, err) = run(line, table);
    assert_eq!(code, 0, "{line}: {err}");
    out
}

#[track_caller]
fn json_of(line: &str, table: &str) -> Value {
    serde_json::from_str(&table_of(&format!("{line} --format json"), table)).unwrap()
}

#[track_caller]
fn fails(line: &str, table: &str, code: i32, parts: &[&str]) {
    let (found, out, err) = run(line, table);
    let says_all = parts.iter().all(|part| err.contains(part));
    assert!(found == code && says_all && out.is_empty(), "{line}: {found} {err}");
}

fn reference() -> Value {
    let path = format!("{TOP}/crates/procedures/tests/data/extensions.json");
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
fn assert_close(found: &Value, expected: &Value) {
    assert_eq!(items(found).len(), items(expected).len());
    for (found, expected) in items(found).iter().zip(items(expected)) {
        let [found, expected] = [found, expected].map(|value| value.as_f64().unwrap());
        assert!((found - expected).abs() <= 1e-9 * expected, "{found} for {expected}");
    }
}

fn flags(case: &Value) -> String {
    let given = case.as_object().unwrap().iter().filter(|field| field.0 != "p_adjusted");
    given.map(|(name, value)| format!(" --{name} {value}").replace('"', "")).collect()
}

#[test]
fn weights_match_the_reference() {
    let reference = &reference()["weighted"];
    let rows = items(&reference["p"]).iter().zip(items(&reference["weights"]));
    let table = rows.fold("p,weight\n".to_owned(), |all, (p, w)| format!("{all}{p},{w}\n"));
    for case in items(&reference["cases"]) {
        let found = json_of(&format!("adjust @ --weights weight{}", flags(case)), &table);
        assert_close(&found["p_adjusted"], &case["p_adjusted"]);
    }
}

#[test]
fn weights_work_with_groups_gaps_and_tiny_p_values() {
    let table = "set,p,w\na,3e-400,3\nb,0.01,1\na,NA,NA\na,0.125,1\nb,0,0\n";
    let out = table_of("adjust @ --weights w --by set --method bonferroni", table);
    let adjusted: Vec<&str> = out.lines().map(|line| line.split(',').nth(3).unwrap()).collect();
    assert_eq!(adjusted[1..], ["4e-400", "0.01", "", "0.5", "1"]);
}

#[test]
fn a_bad_weight_is_an_error_with_its_line() {
    for weight in ["-1", "inf", "NA", ""] {
        let table = format!("set,p,w\nb,0.1,1\nb,0.2,1\na,0.3,{weight}\n");
        fails("adjust @ --weights w --by set", &table, 1, &["line 4"]);
    }
    let table = "p,w\n0.1,1\n";
    fails("adjust @ --weights w --method hochberg", table, 2, &["cannot use weights: use holm"]);
    fails("adjust @ --weights w --covariate w", table, 2, &["either given or learnt"]);
    fails("adjust @ --weights w --total 9", table, 2, &["--total"]);
    fails("adjust @ --seed 2", table, 2, &["without --covariate"]);
}

#[test]
fn a_covariate_adds_a_weight_column() {
    let line = "adjust data/genes.csv --method bh";
    let learnt = json_of(&format!("{line} --covariate baseMean"), "");
    assert!(learnt["rejections"].as_u64() > json_of(line, "")["rejections"].as_u64());
    assert_eq!(learnt["guarantee"]["standing"], "asymptotic");
    assert_ne!(
        learnt["weight"],
        json_of(&format!("{line} --covariate baseMean --seed 2"), "")["weight"]
    );

    let (_, out, err) = run("adjust @ --method bh --covariate kind", "kind,p\nx,0.01\ny,NA\n");
    assert_eq!(out, "kind,p,p_adjusted,rejected,weight\nx,0.01,0.01,true,1\ny,NA,,,\n");
    assert!(err.contains("equal weights"), "{err}");
}

#[test]
fn discrete_matches_the_reference() {
    let reference = &reference()["discrete"];
    let row = |cells: &Value| cells.to_string().replace('[', "").replace(']', "\n");
    let table =
        "a,b,c,d\n".to_owned() + &items(&reference["tables"]).iter().map(row).collect::<String>();
    for side in ["two", "greater"] {
        for case in items(&reference[side]["cases"]) {
            let line = format!("discrete @ --fisher a,b,c,d --alternative {side}{}", flags(case));
            let found = json_of(&line, &table);
            assert_close(&found["p_value"], &reference[side]["p"]);
            assert_close(&found["p_adjusted"], &case["p_adjusted"]);
        }
    }
}

#[test]
fn discrete_adds_columns_and_tells_what_the_ordinary_method_finds() {
    let (line, table) =
        ("discrete @ --binomial x,n --alternative less", "x,n\n0,5\n1,1\nNA,3\n0,2000\n");
    let (_, out, err) = run(line, table);
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!(
        lines[..4],
        ["x,n,p_value,p_adjusted,rejected", "0,5,0.03125,0.03125,true", "1,1,1,1,false", "NA,3,,,"]
    );
    // 2^−2000 is 8.7098e-603.
    assert!(lines[4].starts_with("0,2000,8.7098") && lines[4].contains("e-603,2.6129"), "{out}");
    assert!(err.contains("holm rejects 2 of 3") && err.contains("would reject 1."), "{err}");
    assert_eq!(json_of(line, table)["ordinary_rejections"], 1);
}

#[test]
fn a_bad_count_is_an_error_with_its_line() {
    for (count, reason) in [("-1", "whole number"), ("2.5", "whole number"), ("9", "trials")] {
        fails(
            "discrete @ --binomial x,n",
            &format!("x,n\n1,4\n{count},4\n"),
            1,
            &["line 3", reason],
        );
    }
    let table = "x,n\n1,4\n";
    fails("discrete @ --fisher x,n", table, 2, &["four columns"]);
    fails("discrete @ --binomial x,n --where x>0", table, 2, &["picked by their results"]);
    assert_eq!(json_of("discrete @ --binomial x,n --where n>3", "x,n\n1,4\n1,2\n")["tests"], 1);
    fails("discrete @ --binomial x,x", table, 2, &["named twice"]);
    fails("discrete @ --binomial x,n --chance 1", table, 2, &["--chance must be"]);
    fails("discrete @ --binomial x,n --method storey", table, 2, &["use discrete-bh"]);
}

#[test]
fn q_values_give_pi0_and_a_local_fdr_column() {
    let expected = &reference()["hedenfalk"]["qvalue_2.30"];
    let line = "adjust data/hedenfalk.csv --method qvalue --local-fdr";
    let found = json_of(line, "");
    assert_eq!(found["rejections"], expected["rejections"]);
    assert_close(&json!([found["pi0"]]), &json!([expected["pi0_smoother"]]));
    assert_eq!(items(&found["local_fdr"]).len(), 3170);
    let (_, out, err) = run(&format!("{line} --pi0 bootstrap"), "");
    assert!(out.lines().next().unwrap().ends_with(",p_adjusted,rejected,local_fdr"));
    assert!(err.contains("bootstrap as 0.6763."), "{err}");
    fails(&format!("{line} --pi0 2"), "", 2, &["--pi0 must be"]);
}

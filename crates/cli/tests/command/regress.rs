//! `regress`, on a small trial.

use serde_json::json;

use crate::*;

/// Thirty villages of four people, with an effect of the arm "cash" on y1.
fn rows() -> Vec<String> {
    let row = |at: usize| {
        let (village, noise) = (at / 4, |step: usize| (at * at * step + at) % 23);
        let (arm, y2) = (
            ["none", "cash", "food"][village % 3],
            if at % 10 == 3 { ".".into() } else { noise(5).to_string() },
        );
        let (y1, sex) = (noise(3) + 30 * usize::from(arm == "cash"), ["f", "m"][at % 2]);
        format!(
            "{village},{arm},{},{sex},{},{y1},{y2},{},{},7,1",
            village % 3,
            1 + at % 3,
            noise(7),
            noise(11)
        )
    };
    (0..120).map(row).collect()
}

fn table(rows: &[String]) -> String {
    format!("village,arm,code,sex,w,y1,y2,y1_before,y2_before,flat,one\n{}\n", rows.join("\n"))
}

const TRIAL: &str = "regress t.csv --treatment arm --reference none --cluster village";

#[test]
fn the_table_is_by_outcome_term_and_subgroup() {
    let desk = Desk::new(&[("t.csv", &table(&rows()))]);
    let found = desk
        .json(&format!("{TRIAL} --outcomes y* --covariates {{outcome}}_before --subgroups sex"));
    assert_fields(
        &found,
        "estimate standard_error t p_value p_resampled p_adjusted rejections guarantee clusters",
    );
    assert_eq!(found["outcome"], json!(["y1", "y1", "y1", "y1", "y2", "y2", "y2", "y2"]));
    assert_eq!(
        found["term"].as_array().unwrap()[..4],
        ["arm=cash", "arm=cash", "arm=food", "arm=food"]
    );
    assert_eq!(found["subgroup"].as_array().unwrap()[..2], ["f", "m"]);
    assert_eq!(
        (&found["n"], &found["dropped"][5]),
        (&json!([60, 60, 60, 60, 60, 48, 60, 48]), &json!(12))
    );
    assert_eq!(found["rejected"], json!([true, true, false, false, false, false, false, false]));
    assert_eq!(found["guarantee"]["standing"], "asymptotic");
    assert_eq!(found["warnings"], json!([]));

    let men = desk.json(&format!("{TRIAL} --outcomes y2 --covariates y2_before --where sex=m"));
    assert_eq!([&men["t"][0], &men["p_resampled"][0]], [&found["t"][5], &found["p_resampled"][5]]);
}

#[test]
fn with_clusters_the_order_of_rows_and_outcomes_changes_nothing() {
    let mut sorted = rows();
    sorted.sort_by_key(|row| row.split(',').nth(5).map(String::from));
    let desk = Desk::new(&[("t.csv", &table(&rows())), ("sorted.csv", &table(&sorted))]);
    for rate in ["--k 1", "--k 2", "--gamma 0.3"] {
        let line = format!("{TRIAL} --outcomes y1,y2 --weights w --block sex {rate}");
        let (first, second) = (
            desk.json(&line),
            desk.json(&line.replace("t.csv", "sorted.csv").replace("y1,y2", "y2,y1")),
        );
        for name in ["p_resampled", "p_adjusted"] {
            assert_eq!(first[name], json!([2, 3, 0, 1].map(|at| &second[name][at])), "{rate}");
        }
    }
}

#[test]
fn a_reference_makes_labels_of_codes() {
    let desk = Desk::new(&[("t.csv", &table(&rows()))]);
    let line = "regress t.csv --outcomes y1 --treatment code --cluster village";
    assert!(desk.ok(line).err.contains("if its values are codes for arms, give --reference 0"));
    assert_eq!(
        desk.json(&format!("{line} --reference 0"))["t"],
        desk.json(&format!("{TRIAL} --outcomes y1"))["t"]
    );
}

#[test]
fn faults_name_their_column() {
    let (mut worded, mut negative) = (rows(), rows());
    (worded[4], negative[2]) =
        ("1,cash,1,f,1,refused,1,1,1,7,1".into(), "0,none,0,f,-2,1,1,1,1,7,1".into());
    let desk = Desk::new(&[
        ("t.csv", &table(&rows())),
        ("word.csv", &table(&worded)),
        ("minus.csv", &table(&negative)),
    ]);
    for (line, words) in [
        (
            "t.csv --outcomes y1 --treatment arm --block village",
            "\"arm=food\" is collinear with the blocks",
        ),
        (
            "t.csv --outcomes y1 --treatment code --covariates arm",
            "\"code\" is collinear with the covariates",
        ),
        (
            "t.csv --outcomes y1 --treatment arm --cluster one",
            "clusters by \"one\": every row is in one cluster",
        ),
        ("t.csv --outcomes y1 --treatment one", "\"one\" takes only one value"),
        (
            "t.csv --outcomes y1 --treatment arm --reference nil",
            "no treatment has the level \"nil\"",
        ),
        (
            "t.csv --outcomes y1 --treatment arm --covariates {outcome}_0",
            "no single column \"y1_0\"",
        ),
        ("t.csv --outcomes flat --treatment arm", "the outcome is constant: \"flat\""),
        ("word.csv --outcomes y1 --treatment arm", "line 6: column \"y1\": \"refused\""),
        (
            "minus.csv --outcomes y1 --treatment arm --weights w",
            "line 4: column \"w\": a weight cannot be negative",
        ),
    ] {
        desk.fails(&format!("regress {line}"), 1, words);
    }
    desk.fails("regress t.csv --outcomes y1 --treatment y1", 2, "both an outcome and");
    desk.fails("regress t.csv --outcomes y1", 2, "needs --treatment");
}

#[test]
fn doubts_come_first_and_give_the_floor() {
    let desk = Desk::new(&[("t.csv", &table(&rows()))]);
    let few = desk.ok("regress t.csv --outcomes y1 --treatment y2_before --cluster village --where village>24").err;
    assert!(
        few.starts_with("warning: ")
            && few.contains("only 5 clusters")
            && few.contains("below 0.0625, so it cannot be rejected"),
        "{few}"
    );
    let arms = desk.ok(&format!("{TRIAL} --outcomes y1 --where village>24")).err;
    assert!(
        arms.contains("only 3 clusters count")
            && arms.contains("only 2 of the 5 clusters are treated"),
        "{arms}"
    );
    let flat = desk.json(&format!("{TRIAL} --outcomes flat,y1"));
    assert_eq!((&flat["rejected"], &flat["tests"]), (&json!([null, null, true, false]), &json!(2)));
    assert!(flat["warnings"][0].as_str().unwrap().contains("constant: \"flat\""));
}

#[test]
fn designs_that_break_the_bootstrap_are_said_first() {
    let warnings = |rows: usize, flags: &str, row: &dyn Fn(usize) -> [usize; 3]| {
        let text: String = (0..rows).map(row).map(|[g, t, y]| format!("{g},{t},{y}\n")).collect();
        Desk::new(&[("t.csv", &format!("g,t,y\n{text}"))]).json(&format!("regress t.csv --outcomes y --treatment t --draws 99{flags}"))["warnings"].to_string()
    };
    let (noise, cluster) = (|at: usize| at * at % 23, |at: usize| (at / 5).min(39));
    assert!(
        warnings(1195, " --cluster g", &|at| [cluster(at), cluster(at) % 2, noise(at)])
            .contains("the 40 are worth about 1,")
    );
    assert_eq!(
        warnings(200, " --cluster g", &|at| [cluster(at), cluster(at) % 2, noise(at)]),
        "[]"
    );
    assert!(
        warnings(300, "", &|at| [0, usize::from(at < 30), usize::from(at > 285)])
            .contains("skewed or rare")
    );
    assert_eq!(warnings(300, "", &|at| [0, at % 2, usize::from(at > 285)]), "[]");
    let within_two = warnings(200, " --cluster g --block g", &|at| {
        [cluster(at), usize::from(at < 10) * (at % 2), noise(at)]
    });
    assert!(
        within_two.contains("only 2 clusters count") && within_two.contains("below about 0.5"),
        "{within_two}"
    );
    assert!(
        warnings(41, "", &|at| if at < 40 { [0, at % 2, at] } else { [0, 20, 780] })
            .contains("holds totals")
    );
}

#[test]
fn the_chart_and_the_page_keep_text_as_text() {
    let desk = Desk::new(&[("t.csv", &table(&rows()).replace("cash", "<b>"))]);
    desk.ok(&format!("{TRIAL} --outcomes y1,y2 --plot p.svg --report r.html"));
    for page in ["p.svg", "r.html"].map(|name| desk.read(name).unwrap()) {
        assert!(
            page.contains("arm=&lt;b&gt;")
                && !page.contains("arm=<b>")
                && page.contains("rejects 1 of 4")
        );
    }
}

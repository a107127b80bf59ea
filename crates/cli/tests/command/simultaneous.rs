//! `simultaneous`, and what `pairwise` does beyond the one-way t test.

use serde_json::json;

use crate::*;

const MEANS: (&str, &str) = ("b.csv", "term,estimate\na,1\nb,2\nc,9\ngone,NA\n");
const COVARIANCE: (&str, &str) =
    ("v.csv", ",c,gone,a,b\nc,2,NA,0,0.1\ngone,NA,NA,NA,NA\na,0,NA,1,0.2\nb,0.1,NA,0.2,1\n");
const LINE: &str = "simultaneous b.csv --covariance v.csv";

#[test]
fn estimates_covariance_and_contrasts_are_matched_by_name() {
    let desk = Desk::new(&[
        MEANS,
        COVARIANCE,
        ("k.csv", "name,c,a,b,gone\nb - a,,-1,1,0\nc - a,1,-1,,\n"),
    ]);
    let found = desk.json(&format!("{LINE} --contrasts k.csv --df 20 --plot p.svg"));
    assert_fields(
        &found,
        "name estimate standard_error t p_value p_adjusted p_error rejected lower upper rejections guarantee",
    );
    assert_close(&found["standard_error"], &json!([1.6_f64.sqrt(), 3_f64.sqrt()]));
    assert_eq!(
        (&found["rejected"], &found["guarantee"]["standing"]),
        (&json!([false, true]), &json!("proved"))
    );
    assert_eq!(found, desk.json(&format!("{LINE} --terms a,b,c --reference a --df 20")));
    assert!(desk.read("p.svg").unwrap().contains("c - a"));

    let pairs = desk.json(&format!("{LINE} --terms a,b,c --pairs --method max-t-stepdown"));
    assert_eq!(
        (&pairs["name"], &pairs["guarantee"]["standing"]),
        (&json!(["b - a", "c - a", "c - b"]), &json!("asymptotic"))
    );
    assert_close(&pairs["p_adjusted"][0], &pairs["p_value"][0]);
    assert!(desk.ok(&format!("{LINE} --terms c --alternative less")).out.contains(",false,-inf,"));
}

#[test]
fn a_fault_names_its_estimate() {
    let desk = Desk::new(&[
        MEANS,
        COVARIANCE,
        ("none.csv", "name,a,b\nnothing,0,0\nsome,1,0\n"),
        ("odd.csv", "name,a,z\nk,1,1\n"),
        ("big.csv", ",a,b\na,1,3\nb,3,1\n"),
        ("skew.csv", ",a,b\na,1,0.1\nb,0.3,1\n"),
        ("same.csv", ",a,b\na,1,1\nb,1,1\n"),
        ("three.csv", ",a,b,c\na,1,0.9,0.9\nb,0.9,1,-0.9\nc,0.9,-0.9,1\n"),
    ]);
    for (rest, words) in [
        ("v.csv", "\"gone\" has no estimate"),
        ("v.csv --contrasts none.csv", "\"nothing\" has a variance of 0"),
        ("v.csv --contrasts odd.csv", "\"z\" is not among"),
        ("big.csv --terms a,b", "\"a\" and \"b\" is too large"),
        ("big.csv --terms a,c", "\"c\" is not among the labels of the covariance"),
        ("skew.csv --terms a,b", "differs between the two sides"),
        ("same.csv --terms a,b --pairs", "\"b - a\" has a variance of 0"),
        ("three.csv --terms a,b,c", "for \"c\" are impossible"),
    ] {
        desk.fails(&format!("simultaneous b.csv --covariance {rest}"), 1, words);
    }
    desk.fails(&format!("{LINE} --pairs --reference a"), 2, "give one of");
}

const FIELD: (&str, &str) = (
    "f.csv",
    "kind,plot,y\na,1,10\na,2,20.1\na,3,29.9\nb,1,11\nb,2,21\nb,3,31.1\nc,1,10.1\nc,2,19.9\nc,3,30\nc,,99\n",
);

#[test]
fn blocks_and_letters() {
    let (desk, line) = (Desk::new(&[FIELD]), "pairwise f.csv --group kind --value y --letters");
    assert_eq!(desk.json(line)["letters"], json!({"a": "a", "b": "a", "c": "a"}));
    let found = desk.json(&format!("{line} --block plot --plot p.svg"));
    assert_eq!(
        (&found["letters"], &found["df"]),
        (&json!({"a": "b", "b": "a", "c": "b"}), &json!(4))
    );
    assert!(
        found["warnings"][0].as_str().unwrap().starts_with("1 of 10 rows")
            && desk.read("p.svg").unwrap().contains("mean of y")
    );
    assert_eq!(
        desk.piped(&format!("{} --block plot", line.replace("f.csv", "-")), FIELD.1).out,
        desk.ok(&format!("{line} --block plot")).out
    );
    desk.fails(&format!("{line} --block kind"), 1, "confounded");
    desk.fails(
        &format!("{line} --block plot --welch"),
        2,
        "--welch cannot be combined with --block",
    );
    desk.fails(&format!("{line} --covariates plot -m dunn"), 2, "cannot be combined");
    desk.fails(&format!("{line} --reference a"), 2, "needs all pairs");
}

#[test]
fn subsamples_of_a_plot_are_noticed() {
    let rows = |spread: usize| {
        (0..90)
            .map(|at| {
                format!(
                    "{},{},{}\n",
                    at / 30,
                    at / 5 % 6,
                    (at / 5) * (at / 5) % 7 * spread + at * at % 5
                )
            })
            .collect::<String>()
    };
    for (spread, is_noticed) in [(3, true), (0, false)] {
        let said = Desk::new(&[("s.csv", &format!("g,b,y\n{}", rows(spread)))])
            .ok("pairwise s.csv --group g --value y --block b")
            .err;
        assert_eq!(
            said.starts_with("warning: the differences between the groups change"),
            is_noticed,
            "{said}"
        );
    }
}

#[test]
fn a_fault_that_shows_only_in_the_contrasts_is_refused() {
    let matrix = ",a,b,c\na,10000001,10000000.9,10000000.9\nb,10000000.9,10000001,9999999.1\nc,10000000.9,9999999.1,10000001\n";
    Desk::new(&[MEANS, ("v.csv", matrix)]).fails(
        &format!("{LINE} --terms a,b,c --pairs"),
        1,
        "a correlation beyond 1",
    );
}

#[test]
fn games_howell_tests_the_pairs_that_are_defined() {
    let found = Desk::new(&[])
        .json("pairwise @/tests/studies/gh_constant.csv --group g --value y -m games-howell");
    let tested: Vec<bool> = found["comparisons"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["p_adjusted"].is_f64())
        .collect();
    assert_eq!((&found["tests"], tested), (&json!(5), vec![true, true, true, false, true, true]));
    assert!(found["warnings"].to_string().contains("C − B"));
}

#[test]
fn a_one_sided_test_can_look_below_the_reference() {
    let (desk, line) = (
        Desk::new(&[]),
        "pairwise @/tests/studies/dunnett_less.csv --group g --value y --reference c-2",
    );
    for method in ["dunnett-single-step", "dunnett", "max-t", "steel-dwass", "hunter"] {
        let [above, below] = ["--sides one", "--alternative less"]
            .map(|side| desk.json(&format!("{line} -m {method} {side}")));
        assert_eq!(
            (&above["rejections"], &below["rejections"]),
            (&json!(0), &json!(2)),
            "{method}"
        );
        assert!(below["summary"].to_string().contains("below that of"));
    }
    let [exact, general] = ["dunnett-single-step", "max-t"].map(|method| {
        desk.json(&format!("{line} -m {method} --alternative less"))["comparisons"][0].take()
    });
    assert!(
        exact["lower"].is_null()
            && (exact["upper"].as_f64().unwrap() - general["upper"].as_f64().unwrap()).abs() < 1e-8
    );
}

//! `pairwise` and `global` on tables as users hold them.

use serde_json::{Value, json};

use crate::{Desk, assert_close, assert_fields};

const LONG: &str = "g,y\nb,NA\na,1\na,3\nb,2\nb,4\nb,6\nc,12\nc,10\nNA,5\n";
const RECOVERY: &str = "pairwise @/../../data/recovery.csv --group blanket --value minutes";

fn field(rows: &Value, name: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

#[test]
fn single_step_methods_add_limits_last_and_draw_them() {
    let desk = Desk::new(&[]);
    let old = "group,baseline,difference,standard_error,t,df,p_value,p_adjusted,rejected";
    let heading =
        |flags| desk.ok(&format!("{RECOVERY} {flags}")).out.lines().next().unwrap().to_owned();
    assert_eq!(heading("--reference b0 -m dunnett"), old);
    assert_eq!(heading("-m tukey --plot t.svg"), format!("{old},lower,upper"));
    assert_eq!(desk.read("t.svg").unwrap().matches("<circle").count(), 6);
    // From SciPy's tukey_hsd.
    let lower = &desk.json(&format!("{RECOVERY} -m tukey"))["comparisons"][5]["lower"];
    assert!((lower.as_f64().unwrap() - 1.393422969).abs() < 1e-8);
    let above = desk.ok(&format!("{RECOVERY} --reference b2 --sides one -m dunnett-single-step"));
    assert!(above.out.ends_with(",inf\n") && above.err.contains("intervals are simultaneous"));
    desk.fails(&format!("{RECOVERY} --plot h.svg"), 2, "hunter has none");
    assert_eq!(desk.read("h.svg"), None);
}

#[test]
fn the_wide_layout_gives_what_the_long_one_does() {
    let desk = Desk::new(&[
        ("long.csv", LONG),
        ("wide.csv", "a,b,c\n1,2,12\n3,4,10\n,6,\n"),
        ("short.csv", "a,b,c\n1,2,12\n3,4,10\n,6\n"),
        ("pandas.csv", ",a,b,c\n0,1,2,12\n1,3,4,10\n2,,6,\n"),
        ("numbered.csv", "id,a,b,c\n1,1,2,12\n2,3,4,10\n3,,6,\n"),
        ("doses.csv", "0,2.5,10\n1,2,12\n3,4,10\n,6,\n"),
    ]);
    let long = desk.ok("pairwise long.csv --group g --value y -m tukey");
    assert!(long.err.contains("2 of 9 rows have a missing value or group"));
    for input in ["wide.csv", "short.csv", "pandas.csv", "numbered.csv --value a,b --value c"] {
        assert_eq!(desk.ok(&format!("pairwise {input} --wide -m tukey")).out, long.out, "{input}");
    }
    desk.fails("pairwise numbered.csv --wide", 1, "looks like row numbers");
    desk.fails("pairwise doses.csv --wide", 1, "--header");
    assert_eq!(desk.json("pairwise doses.csv --wide --header")["comparisons"][0]["group"], "2.5");
    assert_eq!(desk.json("pairwise doses.csv --wide --header")["df"], 4);
    assert_eq!(desk.json("pairwise doses.csv --wide --no-header")["df"], 7);
    desk.fails("pairwise long.csv --wide", 1, "line 2");
    desk.fails("pairwise wide.csv --wide --value a,a", 1, "given twice");
    desk.fails("pairwise long.csv --group y --value y", 2, "both labels and observations");
}

#[test]
fn several_experiments_are_separate_families() {
    let sites =
        "site,g,y,z\nn,a,1,2\ns,b,5,1\nn,a,3,6\nn,b,8,16\ns,a,1,1\nn,b,10,20\ns,a,2,1\ns,b,9,1\n";
    let desk = Desk::new(&[("d.csv", sites)]);
    let found = desk.json("pairwise d.csv --group g --value y,z --by site -m tukey --plot p.svg");
    let rows = &found["comparisons"];
    assert_eq!(
        (field(rows, "by"), field(rows, "value")),
        (json!(["n", "n", "s"]), json!(["y", "z", "y"]))
    );
    assert_eq!(field(rows, "difference"), json!([7.0, 14.0, 5.5]));
    assert_close(&field(rows, "p_adjusted"), &field(rows, "p_value"));
    assert_fields(&found["experiments"][2], "by value groups rejections df f_p_value");
    assert!(
        found["warnings"][0].as_str().unwrap().starts_with("for \"z\" in \"s\", nothing is tested")
    );
    assert!(desk.read("p.svg").unwrap().contains("means of z: n"));
}

#[test]
fn doubtful_data_gets_a_warning() {
    let desk = Desk::new(&[]);
    let told = |flags: &str, input: &str| desk.piped(&format!("pairwise - {flags}"), input).err;
    for twin in ["Low dose", "low  dose", "low\u{a0}dose", "lowdose\u{200b}", "ｌow dose"] {
        let input = format!("g,y\nlow dose,1\nlow dose,2\n{twin},3\n{twin},5\n");
        assert!(told("--group g --value y", &input).contains("differ only in case"), "{twin}");
    }
    let uneven = "a,b,c\n1,2,-30\n2,3,0\n1.5,2.5,30\n";
    assert!(told("--wide", uneven).contains("--method games-howell"));
    // With two groups of one size, the pooled standard error is right.
    assert!(!told("--wide --value a,c", uneven).contains("warning"));
    assert!(!desk.ok(RECOVERY).err.contains("warning"));
    for flags in ["--wide --welch", "--wide -m games-howell"] {
        let told = told(flags, uneven);
        assert!(told.contains("unproven") && !told.contains("mislead"), "{told}");
    }
    assert!(told("--wide --welch", "a,b\n1,2\n3,\n").contains("have one: \"b\""));
}

#[test]
fn groups_pipe_into_adjust_with_their_magnitudes() {
    let snps = "gene,p,w\nB,1e-400,1\nA,0.01,1\nB,0.5,3\nA,0.5,4\nC,NA,\n";
    let desk = Desk::new(&[("s.csv", snps)]);
    let genes = desk.ok("global s.csv --test bonferroni --by gene --weights w").out;
    assert_eq!(genes, "gene,tests,p_value\nB,2,4e-400\nA,2,0.05\nC,0,\n");
    let adjusted = desk.piped("adjust - -m bonferroni", &genes).out;
    assert!(adjusted.contains("B,2,4e-400,8e-400,true"), "{adjusted}");
    let found = desk.json("global s.csv --by gene");
    assert_fields(&found, "test sets guarantee group tests p_value");
    assert_close(
        &found["neg_log10_p_value"],
        &json!([400.0 - 2_f64.log10(), -0.02_f64.log10(), null]),
    );
    assert!(desk.ok("global s.csv").out.contains("simes,0.05,4,4e-400,true,"));
    desk.fails("global s.csv --test cai-sarkar --beta 0.001 --by gene", 2, "no p-value");
    desk.fails("global s.csv --test fisher --weights w", 2, "does not use --weights");
    let negative = desk.piped("global - --test cauchy --weights w", "p,w\n0.1,1\n0.2,-1\n");
    assert!(negative.err.contains("line 3: the weight of a p-value is negative"));
}

#[test]
fn columns_are_combined_within_each_row() {
    let studies = "id,p1,LOG10P,n1,n2\nx,0.25,2,1,3\ny,NA,500,,3\nz,NA,NA,,\n";
    let desk = Desk::new(&[("m.csv", studies)]);
    let line = "global m.csv --columns p1,LOG10P --test";
    let rows = desk.ok(&format!("{line} bonferroni")).out;
    assert_eq!(
        rows,
        "id,p1,LOG10P,n1,n2,tests,p_value\nx,0.25,2,1,3,2,0.02\ny,NA,500,,3,1,1e-500\nz,NA,NA,,,,\n"
    );
    let product = 0.25 * 0.01_f64;
    assert_close(
        &desk.json(&format!("{line} fisher"))["p_value"][0],
        &json!(product * (1.0 - product.ln())),
    );
    for weights in ["1,3", "n1,n2", "n1,3"] {
        let found = desk.json(&format!("{line} bonferroni --weights {weights}"));
        assert_close(&found["p_value"][0], &json!(0.04 / 3.0));
    }
    desk.fails(&format!("{line} cauchy --weights 1"), 2, "one for each");
    desk.fails("global m.csv --columns p1,2", 2, "twice");
    assert!(
        desk.piped("global - --test cauchy", "1e-9\n1\n").err.contains("hides every other signal")
    );
}

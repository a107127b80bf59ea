use serde_json::json;

use crate::{Desk, assert_close, assert_fields};

#[test]
fn critical_methods_compare_and_global() {
    let desk = Desk::new(&[("p.txt", "0.02\n0.03\n0.9\n")]);
    let critical = desk.json("critical -m bh --tests 2 --plot c.svg");
    assert_eq!(
        (&critical["method"], &critical["critical_values"]),
        (&json!("bh"), &json!([0.025, 0.05]))
    );
    assert_eq!(desk.ok("critical -m holm --tests 2").out, "rank,critical_value\n1,0.025\n2,0.05\n");
    assert_fields(
        &desk.json("methods")[0],
        "name aliases summary controls formula needs source parameters",
    );
    assert!(desk.ok("methods guo-romano").out.contains("Q(k, m)"));

    let run = desk.ok("compare @/../../data/hedenfalk.csv --k 10");
    assert!(
        run.out.starts_with("method,rejections,assumes,standing\n")
            && run.out.contains("\nholm-sidak,102,independent,proved\n")
    );
    assert!(run.err.contains("voids"));
    desk.fails("compare p.txt --control fdr --k 2", 2, "--k");
    desk.fails("compare p.txt --rho 5", 2, "--rho must be");

    let global = desk.json("global p.txt --test simes");
    assert_fields(&global, "test alpha tests p_value rejected guarantee");
    assert_close(&global["p_value"], &json!(0.045));
    assert_close(&desk.json("global p.txt --test cai-sarkar")["p_value"], &json!(0.0027));
}

#[test]
fn sizes_past_a_limit_are_refused() {
    let desk = Desk::new(&[]);
    for line in [
        "critical -m bh --tests 1000000000000",
        "critical -m dunnett-tamhane --rho 0.5 --tests 1000000",
        "critical -m dunnett --rho 0.5 --df 5 --tests 1000000",
        "critical -m guo-romano-optimal --k 10 --tests 10000000",
        "audit -m bh --tests 1000000",
        "audit -m adaptive-holm --kappa exact --tests 5000",
    ] {
        desk.fails(line, 2, "limit");
    }
    desk.fails("simulate -m bh --tests 1e12", 2, "10^7");
}

#[test]
fn audit() {
    let desk = Desk::new(&[("own.txt", "0.025\n0.05\n"), ("down.txt", "0.05\n0.025\n")]);
    let own = desk.json("audit --critical-values own.txt --direction down --plot a.svg");
    assert_fields(
        &own,
        "method tests alpha rate k gamma assume scope kappa worst_case worst_true_nulls unused_alpha within_alpha statement",
    );
    assert_close(&own["by_true_nulls"], &json!([0.05, 1.0 - 0.975 * 0.975]));
    assert_close(
        &desk.json("audit -m bh --tests 2 --control k-fwer --k 2")["worst_case"],
        &json!(0.0025),
    );
    desk.ok("critical -m hochberg --tests 10 -o c.csv");
    let any = desk.json("audit --critical-values c.csv --direction up --assume any");
    assert!((any["worst_case"].as_f64().unwrap() / 0.05 - 2.11).abs() < 0.005);
    // One test at the one-sided 5% level has power one half at this effect.
    let power = desk.json("audit -m holm --tests 1 --false-share 1 --sides one --power 0.5");
    assert_fields(&power, "false_share effect power mean_rejections rejections_law");
    assert!((power["effect"].as_f64().unwrap() - 1.6448536269514722).abs() < 1e-8);
    desk.fails("audit --critical-values down.txt --direction up", 1, "critical value 2");
    desk.fails("audit -m hommel --tests 5", 2, "simulate");
}

#[test]
fn simulate_whole_and_in_shards() {
    let desk = Desk::new(&[("study.toml", "methods = 'holm'\ntests = 10\nreplications = -1\n")]);
    let design = "simulate --method holm bh --tests 20 --false-nulls 10 --effect 3 --rho -0.05,0.5 --replications 3000 --seed 9";
    let whole = desk.json(&format!("{design} --plot s.svg"));
    let metrics = "fwer k_fwer fdp_exceedance fdr k_fdr pfer pcer pfdr fnr rejections power any_power all_power";
    assert_fields(&whole[3], &format!("{metrics} {}_se", metrics.replace(' ', "_se ")));
    assert_fields(
        &whole[3],
        "method label tests false_nulls effect model rho blocks placement sides df alpha controls k gamma replications seed",
    );
    assert_eq!(
        (&whole[1]["above_alpha"], &whole[1]["exceeds_alpha"]),
        (&json!("fwer k_fwer fdp_exceedance"), &json!(false))
    );
    for part in [1, 2] {
        desk.ok(&format!("{design} --shard {part}/2 -o {part}.json"));
    }
    assert_eq!(desk.json("simulate --merge 2.json 1.json"), whole);
    desk.fails("simulate --merge 2.json", 1, "missing");
    desk.fails("simulate study.toml", 1, "line 3, replications");
    assert_eq!(desk.json("simulate study.toml --replications 5")[0]["power"], json!(null));
}

#[test]
fn the_short_help_leaves_out_the_rare_flags() {
    let help = Desk::new(&[]).ok("adjust -h").out;
    assert!(help.contains("--gamma") && !help.contains("--kappa"), "{help}");
    assert!(help.ends_with("`manytests adjust --help` lists every flag.\n"), "{help}");
}

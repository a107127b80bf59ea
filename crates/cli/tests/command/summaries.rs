//! A summary opens with the finding, and promises no more than its guarantee.

use crate::Desk;

const P: &str = "p\n0.0001\n0.004\n0.03\n0.2\n0.6\n0.9\n";

#[track_caller]
fn assert_opens(desk: &Desk, job: &str, opening: &str) {
    let said = desk.ok(job).err;
    assert!(said.starts_with(opening), "{job}: {said}");
}

#[test]
fn each_job_leads_with_its_finding() {
    let matrix = "id,a,b,c,d,e,f,g,h\nup,1,2,1,2,9,8,9,8\nflat,5,1,4,2,3,5,1,2\n";
    let plots = "group,y\nu,1\nu,2\nu,3\nv,1\nv,2\nv,4\nw,21\nw,22\nw,23\n";
    let desk = Desk::new(&[("p.csv", P), ("m.csv", matrix), ("plots.csv", plots)]);
    let (permute, pairwise) =
        ("permute m.csv --groups x,x,x,x,y,y,y,y", "pairwise plots.csv --group group --value y");
    for (job, opening) in [
        ("adjust p.csv -m holm", "2 of 6 tests are significant after correction.\n"),
        ("adjust p.csv -m holm --alpha 0.001", "1 of 6 tests is significant after correction.\n"),
        (permute, "1 of 2 features differs between \"y\" and \"x\".\n"),
        (&format!("{permute} --sides one"), "1 of 2 features is higher in \"y\" than in \"x\".\n"),
        (&format!("{permute} --alpha 0.01"), "0 of 2 features were shown to differ between"),
        (&format!("{permute} --alpha 0.01 --sides one"), "0 of 2 features were shown to be higher"),
        (&format!("{pairwise} -m tukey"), "2 of 3 pairs of groups differ.\n"),
        (&format!("{pairwise} --reference u"), "1 of 2 groups differs from \"u\".\n"),
        ("global p.csv", "Together, the 6 tests show at least one real effect, but not which.\n"),
        ("global p.csv --alpha 1e-6", "Together, the 6 tests do not show a real effect.\n"),
        ("compare p.csv --control fdr", "The methods find from 2 to "),
        ("audit -m holm --tests 10", "The error rate stays within alpha"),
        ("audit -m adaptive-holm --tests 10", "The error rate can exceed alpha.\n"),
    ] {
        assert_opens(&desk, job, opening);
    }
}

#[test]
fn the_promise_follows_the_rate_the_assumption_and_the_standing() {
    let desk = Desk::new(&[("p.csv", P)]);
    for (flags, promise) in [
        (
            "holm",
            "With 95% confidence, no finding is false, however the tests depend on each other.",
        ),
        (
            "holm-sidak --k 3 --alpha 0.001",
            "With 99.9% confidence, at most 2 of the findings are false, if the tests are independent.",
        ),
        (
            "holm --k 5 --alpha 0.001",
            "With 99.9% confidence, at most 4 of the findings are false, however the tests depend on each other. That could be all of them.",
        ),
        (
            "guo-romano-fdp --gamma 0.07",
            "With 95% confidence, at most 7% of the findings are false, if the tests are independent.",
        ),
        (
            "bh",
            "On average over many studies, at most 5% of the findings are false, if the tests are independent or positively dependent. In one study the share can be higher.",
        ),
        (
            "qvalue",
            "On average over many studies, at most about 5% of the findings are false, if the tests are independent and the study is large enough. In one study the share can be higher.",
        ),
        ("two-stage-bh", "Nothing is proved here about how many of the findings are false."),
        ("holm --alpha 1e-9", "That does not show that there is nothing to find."),
    ] {
        assert_eq!(desk.json(&format!("adjust p.csv -m {flags}"))["summary"][1], promise);
    }
}

#[test]
fn a_broken_assumption_comes_before_the_finding() {
    let desk = Desk::new(&[("p.csv", &format!("p\n{}", "0.0001\n".repeat(30)))]);
    let said = desk.ok("adjust p.csv -m holm").err;
    let lines: Vec<&str> = said.lines().collect();
    assert!(lines[0].starts_with("warning: every p-value is small"), "{said}");
    assert!(lines[1].starts_with("30 of 30 tests"), "{said}");
    assert!(lines[2].ends_with("other. Read the warning before you rely on this."), "{said}");
}

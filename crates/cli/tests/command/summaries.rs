//! A summary opens with the finding, and promises no more than its guarantee.

use crate::Desk;

const P: &str = "p\n0.0001\n0.004\n0.03\n0.2\n0.6\n0.9\n";
const PERMUTE: &str = "permute m.csv --groups x,x,x,x,y,y,y,y";
const PAIRWISE: &str = "pairwise plots.csv --group group --value y";

fn desk() -> Desk {
    Desk::new(&[
        ("p.csv", P),
        ("none.csv", "p\nNA\nNA\n"),
        ("by.csv", "g,p\na,0.001\na,0.5\nb,0.001\nb,0.5\n"),
        ("m.csv", "id,a,b,c,d,e,f,g,h\nup,1,2,1,2,9,8,9,8\nflat,5,1,4,2,3,5,1,2\n"),
        ("plots.csv", "group,y\nu,1\nu,2\nu,3\nv,1\nv,2\nv,4\nw,21\nw,22\nw,23\n"),
    ])
}

#[track_caller]
fn assert_opens(desk: &Desk, job: &str, opening: &str) {
    let said = desk.ok(job).err;
    assert!(said.starts_with(opening), "{job}: {said}");
}

#[test]
fn each_job_leads_with_its_finding() {
    let (desk, permute, pairwise) = (desk(), PERMUTE, PAIRWISE);
    for (job, opening) in [
        ("adjust p.csv -m holm", "2 of 6 tests are significant after correction.\n"),
        ("adjust p.csv -m holm --alpha 0.001", "1 of 6 tests is significant after correction.\n"),
        (permute, "1 of 2 features differs between \"y\" and \"x\".\n"),
        (&format!("{permute} --sides one"), "1 of 2 features is higher in \"y\" than in \"x\".\n"),
        (&format!("{permute} --gamma 0.1"), "0 of 2 features were shown to differ between"),
        (&format!("{permute} --gamma 0.1 --sides one"), "0 of 2 features were shown to be higher"),
        ("adjust none.csv", "There are no tests with a p-value.\n"),
        (
            &format!("{pairwise} --reference u --alternative greater"),
            "1 of 2 groups is above \"u\".\n",
        ),
        (
            &format!("{pairwise} --reference u --alternative less"),
            "0 of 2 groups were shown to be below \"u\".\n",
        ),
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
    let said = desk.ok("bound p.csv").err;
    assert!(said.contains("other. Read the warning before you rely on this.\n"), "{said}");
}

#[test]
fn the_promise_owns_up_to_what_it_leaves_out() {
    let desk = desk();
    for (job, words) in [
        (&*format!("{PAIRWISE} -m holm"), "no finding is false, if the assumptions below hold."),
        (&format!("{PAIRWISE} -m fisher-lsd"), "any one of these findings may well be false"),
        (&format!("{PERMUTE} --gamma 0.07"), "either empty or at least 15 long"),
        (&format!("{PERMUTE} --alpha 0.01"), "nothing to find. Read the warning"),
        ("adjust p.csv -m sarkar-guo-oracle --true-nulls 3", "if the assumptions below hold."),
        ("adjust p.csv -m shaffer --groups 4", "only if the tests are those of all pairs of 4"),
        ("adjust by.csv --by g --k 2", "that could be all of them"),
        ("adjust p.csv -m sarkar-guo --k 3", "So every study may have 2 false"),
        ("bound p.csv --assume independent", "\nThat is so if the tests are independent.\n"),
        ("bound p.csv --alpha 1e-9", "\nThat does not show that there is nothing to find.\n"),
    ] {
        let said = desk.ok(job).err;
        assert!(said.contains(words), "{job}: {said}");
    }
}

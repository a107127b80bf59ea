//! What a page says. The browser's tests, in `crates/plot`, check what it does.

use serde_json::{Value, json};

use crate::Desk;

const GOLUB: &str =
    "@/../../data/golub.csv.gz --samples @/../../data/golub-samples.csv --group type";

fn page(desk: &Desk, line: &str) -> String {
    desk.ok(&format!("{line} --report page.html"));
    desk.read("page.html").unwrap()
}

fn explorer(page: &str) -> Value {
    let data = page.split_once("id=\"data\">").unwrap().1;
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

/// The warnings in the diagnostics of `count` seeded p-values.
fn diagnosis(count: usize, seed: u64, from_uniform: fn(f64, usize) -> f64) -> Vec<String> {
    let mut state = seed;
    let line = |row| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        format!("{}\n", from_uniform((state >> 11) as f64 / 2_f64.powi(53), row))
    };
    let desk = Desk::new(&[("p.txt", &(0..count).map(line).collect::<String>())]);
    warnings_of_shape(&page(&desk, "adjust p.txt"))
}

fn warnings_of_shape(page: &str) -> Vec<String> {
    let section = page.split_once("Diagnostics").unwrap().1.split_once("<figure>").unwrap().0;
    section.split("Warning:").skip(1).map(str::to_owned).collect()
}

#[test]
fn clean_data_raises_no_alarm() {
    let shapes: [fn(f64, usize) -> f64; 5] = [
        |u, _| u,
        |u, row| if row % 3 == 0 { u.powi(9) } else { u },
        |u, _| u.powi(4),
        |u, _| (100.0 * u).round() / 100.0,
        |u, row| if row % 5 == 0 { 1e-4 } else { u },
    ];
    for (seed, shape) in (1..).zip(shapes) {
        for count in [3, 40, 400, 5000] {
            assert_eq!(diagnosis(count, seed + count as u64, shape), [""; 0], "{seed} {count}");
        }
    }
    let desk = Desk::new(&[]);
    for file in ["hedenfalk.csv", "golub-p-values.csv.gz", "benjamini-hochberg-1995.csv"] {
        assert_eq!(
            warnings_of_shape(&page(&desk, &format!("adjust @/../../data/{file}"))),
            [""; 0]
        );
    }
}

#[test]
fn each_odd_shape_is_named() {
    let named = |shape, words: &str| {
        let found = diagnosis(2000, 1, shape);
        assert!(found.len() == 1 && found[0].contains(words), "{found:?}");
    };
    named(|u, _| u / 20.0, "looks filtered");
    named(|u, _| u / 2.0, "looks filtered");
    named(|u, _| (1.2 * u).min(1.0), "pile up at 1");
    named(|u, _| (0.5 + (8.0 * u).floor()) / 8.0, "are discrete");
    named(|u, _| u.sqrt(), "rises towards 1");
}

#[test]
fn the_answer_has_every_warning_and_the_methods_cite_the_run() {
    let desk = Desk::new(&[("a b.csv", "id,p\nx,0.01\ny,0.3\nTotal,0.5\n")]);
    let mut command = desk.command("adjust --method qvalue --report page.html");
    let said = String::from_utf8(command.arg("a b.csv").output().unwrap().stderr).unwrap();
    let page = desk.read("page.html").unwrap().replace("&quot;", "\"");
    let warnings: Vec<&str> = said.lines().filter_map(|it| it.strip_prefix("warning: ")).collect();
    assert_eq!(warnings.len(), 3, "{said}");
    let answer = page.split_once("Diagnostics").unwrap().0;
    warnings.iter().for_each(|warning| assert!(answer.contains(warning), "{warning}"));
    assert!(page.contains("(Storey, 2002; Storey &amp; Tibshirani, 2003)"));
    let quote = if cfg!(windows) { "\"" } else { "'" };
    assert!(page.contains(&format!(
        "manytests adjust --method qvalue --report page.html {quote}a b.csv{quote}"
    )));
    let permuted = self::page(&desk, &format!("permute {GOLUB} --permutations 100 --k 3"));
    assert!(
        permuted.contains(
            "(&quot;AML&quot; minus &quot;ALL&quot;; seed 1, 100 relabellings) with the korn"
        ) && permuted.contains("k = 3")
    );
}

#[test]
fn labels_and_effects_stay_with_their_rows() {
    let desk = Desk::new(&[
        ("a.csv", "# note\nid,use,beta,p\n\"a\nb\",1,1,0.3\n\nc,0,2,0.001\nd,1,NA,0.2\n"),
        ("b.csv", "id,use,beta,p\ne,1,4,NA\nf,1,-5,0.1\n"),
    ]);
    desk.ok("adjust b.csv --output b.parquet");
    let rows = |line| {
        let data = explorer(&page(&desk, line));
        data["listed"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| json!([row[0], row[2], row[5]]))
            .collect::<Value>()
    };
    let expected = json!([[0.1, -5.0, ["f"]], [0.2, null, ["d"]], [0.3, 1.0, ["a\nb"]]]);
    assert_eq!(rows("adjust a.csv b.csv --where use=1"), expected);
    assert_eq!(rows("bound a.csv b.csv --where use=1 --select beta>0"), expected);
    assert_eq!(
        rows("bound b.parquet --effect use --show beta,id"),
        json!([[0.1, 1.0, ["-5", "f"]]])
    );
}

#[test]
fn groups_are_pooled_under_no_assumption() {
    let desk = Desk::new(&[("p.csv", "g,p\na,0.01\nb,0.02\na,0.5\n")]);
    let explore = |line| page(&desk, line).split_once("<h2>Explore").unwrap().1.to_owned();
    assert!(explore("adjust p.csv -m bh --by g").contains("under any dependence"));
    assert!(explore("adjust p.csv -m bh").contains("positively dependent"));
}

#[test]
fn edge_cases_still_make_a_page() {
    let desk = Desk::new(&[
        ("none.csv", "id,p\na,NA\n"),
        ("ends.csv", "id,logFC,p\na,Inf,0\nb,x,1\n"),
        ("one.csv", "id,a,b,c,d\nx,1,2,8,9\n"),
    ]);
    assert!(page(&desk, "adjust ends.csv --total 1e12").contains("has no volcano plot"));
    assert!(
        page(&desk, "permute one.csv --groups a,a,b,b")
            .contains("\"effectHeading\":\"difference\"")
    );
    assert!(!page(&desk, "adjust none.csv").contains("NaN<"));
}

#[test]
fn a_bad_request_writes_nothing() {
    let desk = Desk::new(&[("p.csv", "id,p\na,0.01\n"), ("page.html", "old")]);
    desk.fails("adjust --report p.csv", 2, "must name an .html file");
    desk.fails("adjust p.csv --report page.html --output ./page.html", 2, "a file of its own");
    desk.fails("adjust p.csv --report page.html --effect id", 1, "\"a\", which is not a number");
    desk.fails("adjust p.csv --report page.html --effect size", 1, "size");
    desk.fails("adjust p.csv --report no/page.html", 1, "no/page.html");
    assert_eq!(desk.read("page.html").unwrap(), "old");
}

#[test]
fn the_methods_paragraph_tells_what_was_really_done() {
    let desk = Desk::new(&[("t.csv", "id,w,logFC,p\na,1,2,0.01\nb,2,3,0.2\nc,3,0,0.5\n")]);
    let methods = |line| {
        page(&desk, line)
            .split_once("For the paper")
            .unwrap()
            .1
            .split_once("</p>")
            .unwrap()
            .0
            .to_owned()
    };
    let unweighted = methods("adjust t.csv -m bh --covariate w");
    assert!(unweighted.contains("equal weights are used") && !unweighted.contains("Huber"));
    let filtered = methods("adjust t.csv -m bh --where logFC>1");
    assert!(filtered.contains("Only the rows where logFC") && filtered.contains("warned"));
    assert!(methods("bound t.csv --select w>1").contains("The set was: w"));
}

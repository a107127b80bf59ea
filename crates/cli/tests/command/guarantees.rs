//! What is printed as a guarantee is true of the job that was run.

use serde_json::json;

use crate::Desk;

const RELEASED: &str = "@/tests/released";

#[test]
fn several_families_are_named_in_the_statement() {
    let desk = Desk::new(&[]);
    for (job, families) in [
        ("adjust {}/p.csv --by tissue", 2),
        ("global {}/weighted.csv --by set", 3),
        ("pairwise {}/sheet.csv --group level --value dose,age -m tukey", 2),
        ("pairwise {}/sheet.csv --group level --value dose --by arm -m tukey", 2),
    ] {
        let found = desk.json(&job.replace("{}", RELEASED));
        let (guarantee, start) = (&found["guarantee"], format!("within each of the {families} "));
        assert_eq!(
            [&guarantee["scope"], &guarantee["families"]],
            [&json!("each-family"), &json!(families)]
        );
        assert!(guarantee["statement"].as_str().unwrap().starts_with(&start), "{job}");
        let sentences = found["summary"].as_array().unwrap().iter().filter_map(|it| it.as_str());
        assert!(sentences.filter(|it| it.contains("at most")).all(|it| it.contains(&start)));
    }
    desk.ok(&format!("adjust {RELEASED}/p.csv --by tissue --report page.html"));
    assert!(desk.read("page.html").unwrap().contains("Within each of the 2 families, but not"));
    assert_eq!(desk.json(&format!("adjust {RELEASED}/p.csv"))["guarantee"]["scope"], "all");
}

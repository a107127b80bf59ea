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
        assert!(
            sentences
                .filter(|it| it.contains("at most"))
                .all(|it| it.to_lowercase().contains(&start))
        );
    }
    desk.ok(&format!("adjust {RELEASED}/p.csv --by tissue --report page.html"));
    assert!(desk.read("page.html").unwrap().contains("Within each of the 2 families, but not"));
    assert_eq!(desk.json(&format!("adjust {RELEASED}/p.csv"))["guarantee"]["scope"], "all");
}

#[test]
fn a_method_that_the_comparisons_contradict_is_not_proved() {
    let desk = Desk::new(&[]);
    for (flags, warning) in [
        ("-m sidak --k 5", Some("not independent")),
        ("-m holm-sidak --k 2 --reference u", Some("not independent")),
        ("-m storey", Some("not independent")),
        ("-m hommel", Some("not proved for all pairs")),
        ("-m bh", Some("not proved for all pairs")),
        ("-m bh --reference u", Some("not proved for two-sided")),
        ("-m bh --reference u --sides one", None),
        ("-m hochberg --reference u", None),
        ("-m sidak", None),
        ("-m holm-sidak --reference u --sides one", None),
        ("-m bonferroni --k 5", None),
    ] {
        let job = format!("pairwise {RELEASED}/sheet.csv --group pair --value age {flags}");
        let (found, said) = (desk.json(&job), desk.ok(&job).err);
        let standing = if warning.is_some() { "unproven" } else { "proved" };
        assert_eq!(found["guarantee"]["standing"], standing, "{flags}");
        match warning {
            Some(words) => assert!(said.lines().next().unwrap().contains(words), "{flags}: {said}"),
            None => assert!(!said.contains("exceed alpha") && !said.contains("meant"), "{said}"),
        }
        assert!(warning.is_none() || !said.contains("miss is at most"), "{said}");
    }
}

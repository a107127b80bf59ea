//! Files that were once misread, or refused without a remedy.

use serde_json::json;

use crate::{Desk, assert_close};

const STUDIES: &str = "@/tests/studies";

#[test]
fn natural_logarithms() {
    let desk = Desk::new(&[("deep.csv", "p\n0\n2302.585092994046\n")]);
    let job = format!("adjust {STUDIES}/lnp.txt -m bonferroni");
    desk.fails(&job, 1, "--scale log10, and if it holds the natural logarithm, --scale ln");
    let found = desk.json(&format!("{job} --scale ln"));
    for (place, expected) in [0.03, 1.0, 0.3].into_iter().enumerate() {
        assert!((found["p_adjusted"][place].as_f64().unwrap() / expected - 1.0).abs() < 1e-6);
    }
    desk.fails(&format!("{job} --scale neg-ln"), 1, "is not -ln(p)");
    let found = desk.json("adjust deep.csv --scale neg-ln -m bonferroni");
    assert_close(&found["neg_log10_p_adjusted"][1], &json!(1000.0 - 2_f64.log10()));
}

#[test]
fn gene_ids_are_not_matched_to_row_numbers() {
    let desk = Desk::new(&[
        ("sets.gmt", "set\tna\t2\t7\t7157\n"),
        ("numbered.csv", ",symbol,p\n7,A,1e-9\n2,B,1e-8\n4,C,0.3\n"),
        ("entrez.csv", ",symbol,p\n7157,A,1e-9\n2,B,1e-8\n348,C,0.3\n"),
        ("both.csv", "X,entrez,p\n1,7157,1e-9\n2,348,1e-8\n3,672,0.3\n"),
    ]);
    desk.fails("bound numbered.csv --sets sets.gmt", 1, "no column holds the sets' names");
    for (input, size) in [("numbered.csv --names 1", 2), ("entrez.csv", 2), ("both.csv", 1)] {
        assert_eq!(desk.json(&format!("bound {input} --sets sets.gmt"))["sets"][0]["size"], size);
    }
}

#[test]
fn sets_without_descriptions_are_noticed() {
    let desk = Desk::new(&[("sets.gmt", "S1\tna\tA\tB\nA\tA\tB\tC\n")]);
    let said =
        |sets: &str| desk.ok(&format!("bound {STUDIES}/nodesc_results.csv --sets {sets}")).err;
    assert!(said(&format!("{STUDIES}/nodesc.gmt")).contains("2 of the 2 sets look like members"));
    assert!(!said("sets.gmt").contains("look like members"));
}

/// `permute` with these arguments, among which `./` stands for the folder of studies.
fn permute(arguments: &str) -> String {
    format!("permute {}", arguments.replace("./", &format!("{STUDIES}/")))
}

const TEN: &str = "--groups a,a,a,a,a,b,b,b,b,b";

#[test]
fn numbered_features_are_not_matched_to_numbered_animals() {
    let sheet = format!(
        "animal,diet\n{}",
        (1..=12).map(|at| format!("{at},{}\n", at % 2)).collect::<String>()
    );
    let matrix =
        format!("peak,{}\n1{1}\n2{1}\n3{1}\n4{1}\n", "a,b,c,d,e,f,g,h,i,j,k,l", ",0.5".repeat(12));
    let desk = Desk::new(&[("s.csv", &sheet), ("m.csv", &matrix)]);
    let job = permute("./flip_matrix.csv --samples ./flip_sheet.csv --group diet");
    desk.fails(&job, 1, "the names do not match as they stand, but do with --columns '*_area'");
    assert_eq!(desk.json(&format!("{job} --columns *_area"))["permutations"], 924);
    desk.fails("permute m.csv --samples s.csv --group diet", 1, "names do not match");
}

#[test]
fn what_is_not_a_feature_is_left_out_and_named() {
    let desk = Desk::new(&[("total.csv", "id,a,b,c,d\nx,1,2,3,5\ny,4,4,9,8\nTotal,5,6,12,13\n")]);
    let indexed = desk.json(&permute("./index_wide.parquet --samples-as-rows --group arm"));
    assert_eq!((&indexed["tests"], &indexed["rejections"]), (&json!(3), &json!(0)));
    let said = desk.ok(&permute("./lod_wide.csv --samples-as-rows --group arm")).err;
    assert!(said.contains(r#""tnf" is not tested, since it holds text such as "<LOD""#), "{said}");
    let totalled = desk.json("permute total.csv --groups a,a,b,b");
    assert_eq!((&totalled["tests"], &totalled["t"][2]), (&json!(2), &json!(null)));
    assert!(totalled["warnings"].to_string().contains("holds totals"));
}

#[test]
fn a_row_of_labels() {
    let desk = Desk::new(&[]);
    let said = desk.ok(&permute(&format!("./labelrow01.csv {TEN}"))).err;
    assert!(said.contains(r#""Label" repeats the groups"#), "{said}");
    let expected = desk.json(&permute(&format!("./gds.soft {TEN}")));
    assert_eq!(expected["tests"], 3);
    for file in ["labelrow", "labelrow01"] {
        assert_eq!(desk.json(&permute(&format!("./{file}.csv --group Label")))["t"], expected["t"]);
    }
    desk.fails(&permute("./labelrow01.csv --group arm"), 2, "give --samples");
}

#[test]
fn maxquant_has_two_sets_of_columns() {
    let (desk, job) = (
        Desk::new(&[]),
        permute("./mq_proteinGroups.txt --samples ./mq_design.txt --group condition"),
    );
    desk.fails(&job, 1, "--columns 'Intensity *' or --columns 'LFQ intensity *'");
    let found = desk.json(&format!("{job} --columns LFQ␣intensity␣*"));
    let [a, b] = [8812853 + 5555223 + 8662602 + 4994153, 5748802 + 2704512 + 1612232 + 6063472];
    assert_close(&found["difference"][0], &json!(f64::from(b - a) / 4.0));
    desk.fails(&format!("{job} --columns iBAQ*"), 1, "no column fits");
}

#[test]
fn a_refusal_names_its_cause_and_a_remedy() {
    let (desk, subset) = (
        Desk::new(&[]),
        permute("./subset_matrix.csv --samples ./subset_sheet.csv --group status"),
    );
    desk.fails(&subset, 1, "--levels");
    assert_eq!(desk.json(&format!("{subset} --levels a,b"))["permutations"], 126);
    let constant =
        "./const_matrix.csv --samples ./const_sheet.csv --trait score --covariates age,intercept";
    desk.fails(&permute(constant), 1, r#""intercept" is constant"#);
}

#[test]
fn the_sheet_may_be_a_tab_of_the_same_workbook() {
    let (desk, job) = (
        Desk::new(&[]),
        permute("./twosheets.xlsx --sheet data --samples ./twosheets.xlsx --group status"),
    );
    assert_eq!(desk.json(&job), desk.json(&format!("{job} --samples-sheet samples")));
    desk.fails(&format!("{job} --samples-sheet x"), 1, "there is no sheet");
}

#[test]
fn repeated_subjects_are_clusters() {
    let (desk, job) =
        (Desk::new(&[]), permute("./repeat_matrix.csv --samples ./repeat_sheet.csv --group arm"));
    assert_eq!(desk.json(&format!("{job} --cluster subject"))["rejections"], 0);
    assert!(
        desk.ok(&job).err.starts_with(r#"warning: the values of "subject" repeat within "arm""#)
    );
    desk.fails(&format!("{job} --block subject"), 1, "give --cluster subject");
    let bound = desk
        .ok(&format!("{} --cluster subject --where sample!=v1", job.replace("permute", "bound")));
    assert!(bound.err.contains(r#"Left out: "v1""#) && bound.err.contains("no true discovery"));
}

#[test]
fn depth_is_no_discovery() {
    let (desk, job) =
        (Desk::new(&[]), permute("./depth_counts.csv --samples ./depth_sheet.csv --gamma 0.1"));
    let said = desk.ok(&job).err;
    assert!(
        said.starts_with("warning: the values look like raw counts")
            && said.contains("totals differ by group")
    );
    let found = desk.json(&format!("{job} --kind counts"));
    assert_eq!(
        (&found["rejections"], found["size_factors"].as_array().unwrap().len()),
        (&json!(0), 16)
    );
    assert_eq!(
        (&found["resample"], &found["statistic_name"]),
        (&json!("permutations"), &json!("moderated"))
    );
}

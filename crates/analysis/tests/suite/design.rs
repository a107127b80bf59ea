//! Matching, choosing and clustering samples.

use manytests_analysis::design::{Frame, Variable};
use manytests_analysis::permute::{JOB, Summary, permute};
use manytests_analysis::{Answer, RawData, Result, Role, Samples};

use crate::{normals, options};

pub fn words(text: &str) -> Vec<String> {
    text.split(' ').map(|word| word.replace('∅', "")).collect()
}

/// A sheet from columns such as "arm: a a b b".
pub fn sheet(columns: &[&str]) -> Frame {
    let column = |text: &&str| {
        let (name, cells) = text.split_once(": ").unwrap();
        Variable::from_text(name, &words(cells), |cell| {
            cell.parse().map_err(|_| "is a word".into())
        })
    };
    Frame::new("the sheet", columns.iter().map(column).collect()).unwrap()
}

pub fn run(values: &[f64], names: &str, columns: &[&str], flags: &str) -> Result<Answer<Summary>> {
    let names = words(names);
    let samples = Samples::new(&names).with_sheet(sheet(columns));
    permute(&options(&JOB, flags), &RawData::Measurements(values, samples))
}

fn effect(answer: Result<Answer<Summary>>) -> f64 {
    (answer.unwrap().columns.in_role(Role::Effect).unwrap().1[0] * 1e9).round() / 1e9
}

#[track_caller]
fn assert_refused(answer: Result<Answer<Summary>>, words: &str) {
    let message = answer.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

const FOUR: [f64; 4] = [1.0, 2.0, 11.0, 12.0];

#[test]
fn case_matters_only_where_it_tells_samples_apart() {
    assert_eq!(effect(run(&FOUR, "A b C d", &["id: D c B a", "arm: y y x x"], "")), 10.0);
    assert_eq!(effect(run(&FOUR, "a b A B", &["id: A B a b", "arm: y y x x"], "")), 10.0);
    assert_refused(
        run(&FOUR, "ab b c d", &["id: AB Ab b c d", "arm: x y x y y"], ""),
        "several rows",
    );
    assert_refused(run(&FOUR, "a A c d", &["id: a b c d", "arm: x x y y"], ""), "has both");
}

#[test]
fn the_order_of_levels_is_the_one_that_the_front_end_gave() {
    let (names, options) = (words("a b c d"), options(&JOB, "sides=one"));
    let text = Variable::from_text("dose", &words("2 2 10 10"), |_| Ok(0.0));
    let numbers = Variable::from_numbers("dose", &[2.0, 2.0, 10.0, 10.0]);
    for (doses, expected, looked) in
        [(text, -10.0, r#""2" than in "10""#), (numbers, 10.0, r#""10" than in "2""#)]
    {
        let answer = permute(
            &options,
            &RawData::Measurements(&FOUR, Samples::new(&names).with_term("group", doses)),
        );
        assert!(answer.as_ref().unwrap().notes.sentences().any(|it| it.contains(looked)));
        assert_eq!(effect(answer), expected);
    }
}

#[test]
fn samples_are_left_out_before_their_gaps_count() {
    let (values, names) = ([1.0, 2.0, 50.0, 11.0, 12.0], "a b q c d");
    let columns = ["id: a b q c d", "arm: x x ∅ y y", "age: 30 41 unknown 52 33"];
    assert_refused(run(&values, names, &columns, "group=arm"), "\"q\" has no group");
    assert_eq!(effect(run(&values, names, &columns, "group=arm levels=y,x")), -10.0);
    assert!(run(&values, names, &columns, "trait=age where=id!=q").is_ok());
    for (flags, fault) in [
        ("group=arm where=age>35", "sample \"q\", column \"age\""),
        ("group=arm where=arm=z", "none of the 5 samples"),
        ("group=arm levels=x,z", "no group is named \"z\""),
        ("group=arm levels=x,y where=arm=x", "no sample of the group \"y\""),
        ("trait=age levels=x,y", "for a comparison of groups"),
        ("group=arm where=site=1", "no single column \"site\""),
        ("group=arm trait=age", "give one of"),
    ] {
        assert_refused(run(&values, names, &columns, flags), fault);
    }
}

#[test]
fn a_cluster_is_the_mean_of_the_cells_that_it_has() {
    let columns =
        ["id: a b c d e f g", "arm: x x x x y y y", "mouse: m m m n o o p", "day: u v u v u v u"];
    let run =
        |flags| run(&[1.0, f64::NAN, 3.0, 4.0, 10.0, 14.0, 20.0], "a b c d e f g", &columns, flags);
    assert_eq!(effect(run("group=arm cluster=mouse")), 16.0 - 3.0);
    assert_refused(run("group=day cluster=mouse"), "give --block mouse");
    assert_refused(run("group=arm block=mouse"), "give --cluster mouse");
    assert_refused(run("group=arm cluster=mouse block=day"), "one label for each cluster");
    assert_refused(run("group=arm cluster=arm"), "at least two clusters");
}

#[test]
fn clusters_keep_the_error_rate_that_their_samples_break() {
    let (mut normal, mut broken) = (normals(3), [0, 0]);
    let cells = |cell: &dyn Fn(usize) -> usize| {
        (0..40).map(|at| cell(at).to_string()).collect::<Vec<_>>().join(" ")
    };
    let columns = [
        format!("id: {}", cells(&|at| at)),
        format!("arm: {}", cells(&|at| at / 20)),
        format!("who: {}", cells(&|at| at / 4)),
    ];
    for _ in 0..200 {
        let subjects: Vec<f64> = (0..100).map(|_| normal()).collect();
        let values: Vec<f64> = (0..400).map(|at| subjects[at / 4] + 0.5 * normal()).collect();
        for (count, flags) in
            broken.iter_mut().zip(["group=arm permutations=252", "group=arm cluster=who"])
        {
            let answer =
                run(&values, &cells(&|at| at), &columns.each_ref().map(String::as_str), flags);
            *count += usize::from(answer.unwrap().summary.rejections > 0);
        }
    }
    assert!(broken[0] > 100 && broken[1] <= 18, "{broken:?}");
}

#[test]
fn columns_come_in_the_order_typed() {
    let (names, groups) = (words("a b c d"), Variable::from_numbers("arm", &[0.0, 0.0, 1.0, 1.0]));
    let data = RawData::Measurements(
        &[1.0, 2.0, 11.0, 12.0],
        Samples::new(&names).with_term("group", groups),
    );
    assert_eq!(effect(permute(&options(&JOB, "columns=d,c,b,a"), &data)), -10.0);
}

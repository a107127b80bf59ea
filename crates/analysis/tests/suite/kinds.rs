//! The option `kind`, its defaults, and the warnings of input that will mislead.

use manytests_analysis::design::Variable;
use manytests_analysis::permute::{JOB, Summary, permute};
use manytests_analysis::{Answer, RawData, Result, Samples, Tone};
use manytests_procedures::Standing;

use crate::{normals, options};

/// Two groups of these sizes, with `cell` giving each feature's value in each sample.
fn run(
    sizes: [usize; 2],
    features: &[String],
    flags: &str,
    mut cell: impl FnMut(usize, usize) -> f64,
) -> Result<Answer<Summary>> {
    let width = sizes[0] + sizes[1];
    let values: Vec<f64> =
        (0..features.len() * width).map(|at| cell(at / width, at % width)).collect();
    let groups: Vec<f64> = (0..width).map(|sample| f64::from(sample >= sizes[0])).collect();
    let names = numbered(width);
    let samples = Samples::new(&names)
        .with_features(features)
        .with_term("group", Variable::from_numbers("arm", &groups));
    permute(
        &options(&JOB, &format!("permutations=1000 {flags}")),
        &RawData::Measurements(&values, samples),
    )
}

fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|at| format!("n{at}")).collect()
}

fn first_warning(answer: &Answer<Summary>) -> &str {
    answer.notes.all().first().filter(|it| it.tone != Tone::Sentence).map_or("", |it| &it.text)
}

#[test]
fn the_defaults_follow_the_design() {
    let mut normal = normals(1);
    for (sizes, flags, expected) in [
        ([3, 3], "", ("t", "permutations", Standing::Proved)),
        ([5, 6], "kind=log", ("moderated", "rotations", Standing::Approximate)),
        ([6, 6], "kind=log", ("moderated", "permutations", Standing::Approximate)),
        ([11, 11], "kind=log", ("t", "permutations", Standing::Proved)),
        ([3, 3], "resample=rotations", ("t", "rotations", Standing::Proved)),
        ([3, 3], "statistic=moderated", ("moderated", "permutations", Standing::Approximate)),
        (
            [3, 3],
            "kind=log prior-df=4 prior-variance=1",
            ("moderated", "rotations", Standing::Proved),
        ),
    ] {
        let summary = run(sizes, &numbered(60), flags, |_, _| normal()).unwrap().summary;
        let how = summary.modelling.unwrap();
        assert_eq!(
            (how.statistic_name, how.resample, summary.guarantee.standing()),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn what_is_not_of_the_kind_is_refused() {
    for (flags, offset, fault) in [
        ("kind=counts", -3.5, "cannot be negative, but feature \"n0\""),
        ("kind=counts", 5.5, "look like logarithms"),
        ("kind=intensities", 22.5, "look like logarithms"),
        ("min-count=3", 5.5, "needs --kind counts"),
        ("prior-df=3", 5.5, "go together"),
        ("kind=reads", 5.5, "one of counts, intensities, log"),
    ] {
        let refusal =
            run([3, 3], &numbered(8), flags, |feature, sample| offset + (feature + sample) as f64)
                .unwrap_err();
        assert!(refusal.to_string().contains(fault), "{refusal}");
    }
}

#[test]
fn summary_rows_and_rare_features_keep_their_places_and_no_say() {
    let (mut features, mut normal) = (numbered(40), normals(2));
    (features[0], features[39]) = ("N_unmapped".into(), "__no_feature".into());
    let cell = |feature: usize, sample: usize| match feature {
        0 | 39 => 1e6 * (1 + sample / 3) as f64,
        1 => 2.0,
        _ => (500.5 + 10.0 * normal()) * if feature == 2 && sample >= 3 { 8.0 } else { 1.0 },
    };
    let answer = run([3, 3], &features, "kind=counts", cell).unwrap();
    let effects = answer.columns.numbers("difference").unwrap();
    assert!([0, 1, 39].iter().all(|&row| effects[row].is_nan()) && (effects[2] - 3.0).abs() < 0.1);
    assert_eq!((answer.summary.tests, answer.summary.rejections), (37, 1));
    assert!(!answer.notes.warnings().any(|it| it.contains("not tested")));
}

#[test]
fn a_feature_with_a_gap_is_not_rotated() {
    let mut normal = normals(3);
    let cell =
        |feature, sample| if feature < 5 && sample == 0 { 0.0 } else { (15.0 + normal()).exp() };
    let answer = run([3, 3], &numbered(30), "kind=intensities", cell).unwrap();
    assert!(
        answer.summary.tests == 25
            && answer.notes.warnings().any(|it| it.contains("rotated: 5 of 30"))
    );
}

#[test]
fn sparse_features_hide_the_rest_until_p_values_are_compared() {
    let study = |sparse: usize, flags| {
        let mut normal = normals(4);
        run([20, 20], &numbered(300 + sparse), flags, |feature, sample| match feature {
            300.. if (sample + feature) % 8 != 0 => f64::NAN,
            ..40 if sample >= 20 => 1.7 * [1.0, -1.0][feature % 2] + normal(),
            _ => normal(),
        })
        .unwrap()
    };
    let (whole, hidden, mended) = (study(0, ""), study(200, ""), study(200, "kind=log"));
    assert!(
        first_warning(&hidden).contains("200 features with few values")
            && hidden.summary.rejections == 0
    );
    assert!(whole.summary.rejections > 25 && mended.summary.rejections == whole.summary.rejections);
    assert_eq!((first_warning(&whole), first_warning(&mended)), ("", ""));
}

#[test]
fn a_broken_assumption_is_said_first() {
    let mut normal = normals(5);
    let mut said = |sizes, flags, cell: fn(f64, bool) -> f64| {
        let answer =
            run(sizes, &numbered(200), flags, |_, sample| cell(normal(), sample < sizes[0]))
                .unwrap();
        first_warning(&answer).to_owned()
    };
    let doubled = |z, is_first| if is_first { 2.0 * z } else { z };
    assert!(said([5, 20], "kind=log", doubled).contains("differ in both size and spread"));
    assert_eq!(said([12, 12], "", doubled) + &said([5, 20], "", |z, _| z), "");
    assert!(
        said([6, 6], "", |z, is_first| z + f64::from(is_first)).contains("medians differ by group")
    );
    assert!(said([6, 6], "", |z, _| (2.0 * z + 14.0).exp()).contains("--kind intensities"));
    assert!(said([6, 6], "kind=log", |z, _| (z + 4.0).exp().round()).contains("raw counts"));
}

#[test]
fn dropouts_and_uneven_gaps_are_said_first() {
    let mut normal = normals(6);
    let mut said = |sizes, flags, cell: fn(f64, f64, usize, bool) -> f64| {
        let answer = run(sizes, &numbered(400), flags, |feature, sample| {
            cell(normal(), normal(), feature, sample < sizes[0])
        });
        first_warning(&answer.unwrap()).to_owned()
    };
    let dropping = |z: f64, luck, feature, _| {
        if feature % 2 == 0 && luck < 0.0 { 0.0 } else { (5.0 + 0.3 * z).exp().round() }
    };
    assert!(said([3, 3], "kind=counts", dropping).contains("zeros beside large counts"));
    assert!(
        said([3, 3], "resample=rotations", |z, _, _, _| f64::from(z > 0.0))
            .contains("only a few different values")
    );
    let limited = |z: f64, _, feature: usize, is_first: bool| {
        Some((18.0 + feature as f64 / 50.0 + 0.5 * z + 1.5 * f64::from(is_first)).exp2())
            .filter(|it| *it > 1e6)
            .unwrap_or(0.0)
    };
    assert!(said([12, 12], "kind=intensities", limited).contains("share of missing cells"));
}

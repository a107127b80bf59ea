//! The largest of statistics with any correlations: the sampler against quadrature and reference values.

use orderstat::{
    Estimate, LargestCorrelated, ManyToOne, Result, Sides, Statistic, StudentisedRange,
};

/// The correlations of the sums that have these weights on independent variables.
fn law(rows: &[Vec<f64>], statistic: Statistic) -> Result<LargestCorrelated> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let entries = rows
        .iter()
        .flat_map(|a| rows.iter().map(move |b| dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()));
    LargestCorrelated::new(rows.len(), &entries.collect::<Vec<_>>(), statistic)
}

fn differences(sizes: &[u64], pairs: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<f64>> {
    let row = |(a, b)| {
        (0..sizes.len())
            .map(|at| (f64::from(at == a) - f64::from(at == b)) / (sizes[at] as f64).sqrt())
            .collect()
    };
    pairs.map(row).collect()
}

fn all_pairs(groups: usize) -> Vec<Vec<f64>> {
    differences(&vec![1; groups], (0..groups).flat_map(|a| (0..a).map(move |b| (a, b))))
}

/// A copy of one statistic leaves the law as it is, and hides its form.
fn disguised(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    rows.push(rows[0].clone());
    rows
}

fn statistic(df: f64, sides: Sides) -> Statistic {
    Statistic::t(df, sides).unwrap_or(Statistic::normal(sides))
}

/// How many standard errors it is off, once they are seen to be small enough.
#[track_caller]
fn deviation(found: Estimate, exact: f64) -> f64 {
    assert!(found.standard_error > 0.0 && found.standard_error <= 0.003 * found.value, "{found:?}");
    let deviation = (found.value - exact) / found.standard_error;
    assert!(deviation.abs() < 4.5, "{found:?} is not {exact:e}");
    deviation
}

#[test]
fn sampled_tails_match_quadrature_and_their_errors_are_honest() -> Result<()> {
    let (sizes, mut deviations) = ([4, 30, 9, 2, 60, 15, 15], Vec::new());
    let against_first = disguised(differences(&sizes, (1..7).map(|group| (group, 0))));
    let (range, chances) =
        (StudentisedRange::new(6)?, [0.9, 0.3, 0.1, 0.01, 1e-4, 1e-9, 1e-30, 1e-100]);
    for (seed, df) in (1..).zip([1.0, 3.0, 12.5, 200.0, f64::INFINITY]) {
        for (rows, sides) in [
            (&disguised(all_pairs(6)), None),
            (&against_first, Some(Sides::Two)),
            (&against_first, Some(Sides::One)),
        ] {
            let (dunnett, statistic) = (
                sides.map(|it| ManyToOne::new(sizes[0], &sizes[1..], it)).transpose()?,
                statistic(df, sides.unwrap_or(Sides::Two)),
            );
            for (stream, single) in (0..).zip(chances) {
                let cutoff = statistic.cutoff(single)?;
                let exact = dunnett.as_ref().map_or_else(
                    || range.tail(cutoff * 2_f64.sqrt(), df),
                    |it| it.tail(6, cutoff, df),
                )?;
                let found = law(rows, statistic)?.with_seed(100 * seed + stream).tail(cutoff)?;
                assert!(found.value <= rows.len() as f64 * statistic.tail(cutoff)?);
                let deviation = deviation(found, exact);
                deviations.extend((exact < 0.99).then_some(deviation));
            }
        }
    }
    let mean =
        |power| deviations.iter().map(|it| it.powi(power)).sum::<f64>() / deviations.len() as f64;
    assert!(mean(1).abs() < 0.35 && (0.6..1.45).contains(&mean(2)), "{} {}", mean(1), mean(2));
    Ok(())
}

#[test]
fn tukey_s_and_dunnett_s_matrices_get_their_quadrature_in_any_order_and_sign() -> Result<()> {
    let (sizes, two) = ([4, 30, 9, 2], Statistic::t(9.0, Sides::Two)?);
    let jumbled = |mut rows: Vec<Vec<f64>>| {
        rows.rotate_left(2);
        rows.iter_mut().step_by(2).flatten().for_each(|it| *it = -*it);
        rows
    };
    let mut cases = vec![(
        jumbled(differences(&sizes, (1..4).map(|group| (group, 0)))),
        ManyToOne::new(4, &sizes[1..], Sides::Two)?.tail(3, 3.0, 9.0)?,
    )];
    for groups in [3, 4, 5, 15] {
        cases.push((
            jumbled(all_pairs(groups)),
            StudentisedRange::new(groups as u64)?.tail(3.0 * 2_f64.sqrt(), 9.0)?,
        ));
    }
    for (rows, exact) in cases {
        let law = law(&rows, two)?;
        let found = law.tail(3.0)?;
        assert!(
            found.standard_error == 0.0 && (found.value / exact - 1.0).abs() < 1e-9,
            "{found:?} {exact}"
        );
        assert!((law.cutoff(exact)?.value - 3.0).abs() < 1e-8);
    }
    // Six differences among five means have the same entries, but another law.
    let others = differences(&[1; 5], [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 4)].into_iter());
    assert!(law(&others, two)?.tail(3.0)?.standard_error > 0.0);
    Ok(())
}

#[test]
fn a_lone_statistic_among_many_copies_is_not_missed() -> Result<()> {
    let (mut rows, normal) = (vec![vec![1.0, 0.0]; 600], Statistic::normal(Sides::Two));
    rows.push(vec![0.0, 1.0]);
    let single = normal.tail(5.0)?;
    deviation(law(&rows, normal)?.tail(5.0)?, single * (2.0 - single));
    Ok(())
}

#[test]
fn sampled_cutoffs_and_nested_tails_match_quadrature() -> Result<()> {
    let range = StudentisedRange::new(7)?;
    for (df, chance) in [(20.0, 0.05), (4.0, 0.5), (f64::INFINITY, 0.01), (30.0, 1e-40)] {
        let found = law(&disguised(all_pairs(7)), statistic(df, Sides::Two))?.cutoff(chance)?;
        deviation(found, range.cutoff(chance, df)? / 2_f64.sqrt());
    }
    let rows = differences(&[4, 30, 9, 2, 60, 15], (1..6).map(|group| (group, 0)));
    let (values, one) = ([4.0, 0.5, 2.9, 2.9, 1.7, 4.0], Statistic::t(14.0, Sides::One)?);
    let exact = law(&rows, one)?.nested_tails(&values[..5])?;
    assert_eq!(exact[1].value, one.tail(0.5)?);
    let sampled = law(&disguised(rows), one)?.nested_tails(&values)?;
    for at in [0, 2, 3, 4] {
        deviation(sampled[at], exact[at].value);
    }
    Ok(())
}

#[test]
fn the_threads_change_nothing_and_a_close_call_gets_more_draws() -> Result<()> {
    let law = law(&disguised(all_pairs(6)), Statistic::t(10.0, Sides::Two)?)?;
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| law.tails(&[1.0, 3.5, 8.0]))
    };
    let (first, alone) = (on(1)?, law.tail(3.5)?);
    assert_eq!((&first, first[1]), (&on(3)?, alone));
    let close = law
        .clone()
        .with_level(StudentisedRange::new(6)?.tail(3.5 * 2_f64.sqrt(), 10.0)?)
        .tail(3.5)?;
    assert!(close.standard_error < 0.3 * alone.standard_error, "{close:?} {alone:?}");
    Ok(())
}

#[test]
fn a_rounded_matrix_is_mended_and_an_impossible_one_refused() -> Result<()> {
    let (rows, normal) = (
        differences(&[3, 5, 7, 11, 13], (0..5).flat_map(|a| (0..a).map(move |b| (a, b)))),
        Statistic::normal(Sides::Two),
    );
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let rounded = rows.iter().flat_map(|a| {
        rows.iter().map(move |b| (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt() * 1e3).round() / 1e3)
    });
    let (near, whole) = (
        LargestCorrelated::new(10, &rounded.collect::<Vec<_>>(), normal)?.tail(2.8)?,
        law(&rows, normal)?.tail(2.8)?,
    );
    assert!((near.value / whole.value - 1.0).abs() < 0.015, "{near:?} {whole:?}");
    for entries in [
        [1.0, 0.9, 0.9, 0.9, 1.0, -0.9, 0.9, -0.9, 1.0],
        [1.0, 0.1, 0.0, 0.2, 1.0, 0.0, 0.0, 0.0, 1.0],
        [f64::NAN; 9],
        [0.0; 9],
    ] {
        assert!(LargestCorrelated::new(3, &entries, normal).is_err());
    }
    let law = law(&rows, normal)?;
    assert!(
        law.tail(f64::NAN).is_err()
            && law.cutoff(1.0).is_err()
            && law.nested_tails(&[1.0]).is_err()
    );
    assert_eq!(
        law.tails(&[f64::INFINITY, 0.0, -1.0])?.iter().map(|it| it.value).collect::<Vec<_>>(),
        [0.0, 1.0, 1.0]
    );
    Ok(())
}

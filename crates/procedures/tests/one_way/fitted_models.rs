//! Joint tests for any correlations, adjusted means, and ranks.

use manytests_procedures::catalogue::Parameters;
use manytests_procedures::correlated::{CorrelationMatrix, Hunter, MaxT, MaxTStepDown, Model};
use manytests_procedures::pairwise::{Comparisons, Ranking};
use manytests_procedures::simultaneous::Estimates;
use manytests_procedures::{Alternative, Procedure, Result, Sides, Standing, Statistic};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::support::*;

#[test]
fn a_singular_matrix_gives_the_reference_tails() -> Result<()> {
    let known = &serde_json::from_str::<serde_json::Value>(include_str!("../data/models.json"))
        .unwrap()["max_t"];
    let matrix: Vec<f64> =
        known["correlation_of_rank_4"].as_array().unwrap().iter().flat_map(numbers).collect();
    for row in known["two_sided"].as_array().unwrap() {
        let [t, tail, error] =
            ["t", "tail", "standard_error"].map(|key| row[key].as_f64().unwrap());
        let found = Estimates::new(&[""; 6], &[t, 0.0, 0.0, 0.0, 0.0, 0.0], &matrix)?
            .with_df(12.0)?
            .max_t(0.05)?;
        let (ours, own_error) =
            (found.outcome().adjusted().unwrap()[0], found.outcome().adjusted_errors().unwrap()[0]);
        assert!(
            (ours - tail).abs() < 4.0 * error.hypot(own_error) && own_error < 0.003 * ours,
            "{row}: {ours}"
        );
    }
    Ok(())
}

fn chain(size: usize, rho: f64) -> Vec<f64> {
    (0..size * size).map(|at| rho.powi((at / size).abs_diff(at % size) as i32)).collect()
}

#[test]
fn the_methods_on_p_values_agree_with_themselves_and_gain_on_hunter() -> Result<()> {
    let statistic = Statistic::t(15.0, Sides::Two)?;
    let model = Model::matrix(CorrelationMatrix::new(9, &chain(9, 0.8))?, statistic);
    let (single, stepped) = (MaxT::new(model.clone()), MaxTStepDown::new(model.clone()));
    for seed in 0..12 {
        let mut p: Vec<f64> = sample(&mut rng(seed), 9, 0.7);
        (p[2], p[4], p[7]) = (f64::NAN, 0.008 + 0.001 * seed as f64, 0.008 + 0.001 * seed as f64);
        let (one, many, bound) = (
            single.test(&p, 0.05)?,
            stepped.test(&p, 0.05)?,
            Hunter::new(model.clone()).test(&p, 0.05)?,
        );
        assert_eq!(
            (single.decide(&p, 0.05)?.rejected(), stepped.decide(&p, 0.05)?.rejected()),
            (one.rejected(), many.rejected())
        );
        let [one, many, bound] = [&one, &many, &bound].map(|it| it.adjusted().unwrap());
        assert!(one[2].is_nan() && many[2].is_nan() && many[4] == many[7]);
        for at in (0..9).filter(|&at| at != 2) {
            assert!(
                p[at] * (1.0 - 1e-9) <= many[at]
                    && many[at] <= one[at]
                    && one[at] <= 8.0 * p[at] * (1.0 + 1e-9),
                "{seed} {at}"
            );
            assert!(many[at] <= 1.01 * bound[at], "{seed} {at}");
        }
    }
    let threshold = single.critical_values(9, 0.05)?[0];
    assert_close(
        single.test(&[threshold; 9], 0.5)?.adjusted().unwrap()[0],
        0.05,
        0.012,
        "at the threshold",
    );
    assert!(single.critical_values(8, 0.05).is_err() && single.test(&[0.1; 8], 0.05).is_err());
    Ok(())
}

#[test]
fn an_interval_excludes_zero_exactly_when_the_single_step_rejects() -> Result<()> {
    for alternative in Alternative::ALL {
        let with = |values: &[f64]| {
            Estimates::new(&[""; 8], values, &chain(8, -0.6))?
                .with_alternative(*alternative)
                .max_t(0.05)
        };
        let cutoff = with(&[0.0; 8])?.cutoff();
        let found = with(
            &[-3e-3, 1e-4, -1e-4, 0.0, 3e-4, 1.0, -3e-4, 1e-3]
                .map(|step| (cutoff + step).copysign(step)),
        )?;
        for (&(lower, upper), &is_rejected) in
            found.intervals().iter().zip(found.outcome().rejected())
        {
            assert_eq!(lower > 0.0 || upper < 0.0, is_rejected, "{alternative:?}");
        }
        assert!(
            found.outcome().close_calls() > 0
                && found.outcome().guarantee().standing() == Standing::Asymptotic
        );
    }
    Ok(())
}

/// The cut-off depends on the design alone, so one serves every simulated study.
#[test]
fn intervals_of_adjusted_means_cover_as_often_as_they_claim() -> Result<()> {
    const STUDIES: usize = 20_000;
    let (sizes, means, mut rng) = ([3, 9, 4, 6], [0.0, 1.0, 1.0, -4.0], rng(1));
    let blocks: Vec<u32> = (0..22).map(|row| row * row % 5).collect();
    let covariate: Vec<f64> = (0..22).map(|row| f64::from(row) / 4.0 + normal(&mut rng)).collect();
    let mut study = || {
        let mut rows = blocks.iter().zip(&covariate).map(|(&block, x)| f64::from(block) + 2.0 * x);
        let mut group = |at: usize| {
            rows.by_ref()
                .take(sizes[at])
                .map(|it| it + means[at] + rng.sample::<f64, _>(StandardNormal))
                .collect::<Vec<_>>()
        };
        let groups = [0, 1, 2, 3].map(&mut group);
        Comparisons::all_pairs(&groups)?.allowing_for(&groups, Some(&blocks), &[&covariate])
    };
    let first = study()?;
    let (limits, contrast) =
        (first.intervals(&first.tukey(0.05)?)?.unwrap()[0], first.contrasts()[0]);
    let (cutoff, mut misses) = ((limits.1 - contrast.difference) / contrast.standard_error, 0);
    for _ in 0..STUDIES {
        let misses_it = |it: &manytests_procedures::pairwise::Contrast| {
            (it.difference - means[it.group] + means[it.baseline]).abs()
                > cutoff * it.standard_error
        };
        misses += usize::from(study()?.contrasts().iter().any(misses_it));
    }
    assert!((misses as f64 / STUDIES as f64 - 0.05).abs() < 0.005, "{misses}");
    Ok(())
}

#[test]
fn complete_blocks_get_tukey_s_own_law_and_two_groups_the_paired_test() -> Result<()> {
    let groups =
        [[3.1, 5.0, 4.2, 8.8], [4.0, 6.4, 4.9, 9.1], [3.0, 5.5, 4.0, 8.1], [5.2, 6.0, 6.1, 9.9]];
    let blocks: Vec<u32> = (0..16).map(|row| row % 4).collect();
    let blocked = Comparisons::all_pairs(&groups)?.allowing_for(&groups, Some(&blocks), &[])?;
    let (outcome, t) = (blocked.tukey(0.05)?, blocked.contrasts()[0].t);
    assert!(outcome.adjusted_errors().is_none() && blocked.df() == 9.0);
    assert_close(
        outcome.adjusted().unwrap()[0],
        orderstat::StudentisedRange::new(4)?.tail(t * 2_f64.sqrt(), 9.0)?,
        1e-9,
        "tukey",
    );
    assert_all_close(&blocked.means(), &[5.275, 6.1, 5.15, 6.8], 1e-13, "means");

    // The differences are 0.9, 1.4, 0.7 and 0.3.
    let paired = Comparisons::all_pairs(&groups[..2])?.allowing_for(
        &groups[..2],
        Some(&blocks[..8]),
        &[],
    )?;
    assert_close(paired.contrasts()[0].t, 0.825 / (0.6275_f64 / 12.0).sqrt(), 1e-12, "paired");
    assert_close(paired.f_p_value(), paired.contrasts()[0].p_value, 1e-10, "F");
    let confounded = Comparisons::all_pairs(&groups[..2])?.allowing_for(
        &groups[..2],
        Some(&[0, 0, 1, 1, 2, 2, 3, 3]),
        &[],
    );
    assert!(confounded.unwrap_err().to_string().contains("confounded"));
    Ok(())
}

/// The values are those of `posthoc_dscf` and `posthoc_dunn` in scikit-posthocs 0.19.
#[test]
fn rank_tests_with_ties_match_their_peers() -> Result<()> {
    let groups = [
        &[3, 5, 5, 2, 7, 4, 4, 6][..],
        &[6, 8, 5, 9, 7, 7, 10],
        &[1, 3, 2, 2, 4, 5, 3, 1, 2],
        &[5, 5, 6, 4, 8, 3],
    ];
    let groups = groups.map(|group| group.iter().map(|&it| f64::from(it)).collect::<Vec<_>>());
    let ranked = |ranking| Comparisons::of_ranks(&groups, None, ranking);
    let (steel_dwass, dunn) =
        (ranked(Ranking::EachPair)?.steel_dwass(0.05)?, ranked(Ranking::Joint)?.dunn(0.05)?);
    assert_all_close(
        steel_dwass.adjusted().unwrap(),
        &[
            0.042736747016194676,
            0.09941599976963889,
            0.9130638303413443,
            0.005328419626974612,
            0.18070488912908833,
            0.050393315192811206,
        ],
        1e-7,
        "steel-dwass",
    );
    assert_all_close(
        dunn.adjusted().unwrap(),
        &[
            0.1106342287038984,
            0.18325803544445193,
            0.5837271195080782,
            0.0002359874737927706,
            0.23917653459323288,
            0.1106342287038984,
        ],
        1e-10,
        "dunn",
    );
    assert_eq!(
        [&steel_dwass, &dunn].map(|it| it.guarantee().standing()),
        [Standing::Asymptotic, Standing::Unproven]
    );
    assert!(
        ranked(Ranking::Joint)?.test("tukey", &Parameters::new(), 0.05).is_err()
            && Comparisons::all_pairs(&groups)?.dunn(0.05).is_err()
    );

    let separated = Comparisons::of_ranks(&[[0.0; 10], [1.0; 10]], None, Ranking::EachPair)?;
    assert_close(separated.contrasts()[0].t, 19_f64.sqrt(), 1e-14, "separated scores");

    let below = Comparisons::of_ranks(&groups, Some(0), Ranking::EachPair)?
        .with_alternative(Alternative::Less)?;
    let exact = orderstat::ManyToOne::new(8, &[7, 9, 6], Sides::One)?.tail(
        3,
        -below.contrasts()[1].t,
        f64::INFINITY,
    )?;
    assert_close(below.steel_dwass(0.05)?.adjusted().unwrap()[1], exact, 1e-12, "Steel");
    Ok(())
}

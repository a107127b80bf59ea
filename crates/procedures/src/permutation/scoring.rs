//! Joins a statistic to a source of resamples, and gives an error rate the rows that they make.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::nominal::NominalScale;
use super::outcome::Observed;
use super::resamples::Resamples;
use super::rows::{Rows, StripReader, ranking};
use super::statistics::{Described, Formula, Law, Packed, ROUNDING};
use crate::engine::parallel;
use crate::{Dependence, Result};

pub(super) struct Scoring<'a, R: Resamples> {
    pub formula: &'a dyn Formula<R::Draw>,
    pub resamples: &'a R,
    /// How many resamples give the observed statistics whatever the data.
    pub ties: usize,
    pub dependence: Dependence,
    pub is_approximate: bool,
}

/// The tested features from the most extreme, and their scores under every resample.
pub(crate) struct Scored<'a> {
    pub rows: Rows<'a>,
    /// By rank: the law that turns a score into a p-value.
    pub laws: Vec<Law>,
}

impl Scored<'_> {
    /// How many features have under half the degrees of freedom of the typical one, and the share of
    /// the first resamples whose largest score they supply. `None` if there are no such features.
    pub fn sparse_maxima(&self) -> Option<(usize, f64)> {
        let mut dfs: Vec<f64> = self.laws.iter().map(|law| law.residual_df).collect();
        dfs.sort_unstable_by(f64::total_cmp);
        let limit = dfs.get(dfs.len() * 3 / 4)? / 2.0;
        let sparse = Some(dfs.partition_point(|&df| df < limit)).filter(|&count| count > 0)?;
        let (looked_at, mut row) = (self.rows.count.min(40), vec![0.0; self.laws.len()]);
        let is_sparse = |step: &usize| {
            let index = step * self.rows.count / looked_at;
            (self.rows.fill)(index..index + 1, &mut row);
            row.iter()
                .zip(&self.laws)
                .max_by(|a, b| a.0.total_cmp(b.0))
                .is_some_and(|it| it.1.residual_df < limit)
        };
        Some((sparse, (0..looked_at).filter(is_sparse).count() as f64 / looked_at as f64))
    }
}

impl<R: Resamples> Scoring<'_, R> {
    /// Runs `work` on the scores of these features, and describes what was observed. If
    /// `is_nominal`, the rows hold nominal p-values in place of scores, and serve only to compare.
    pub fn run<T>(
        &self,
        features: &[&[f64]],
        is_nominal: bool,
        work: impl FnOnce(Scored<'_>, Observed) -> Result<T>,
    ) -> Result<T> {
        let found = parallel::map(features.chunks(4096), |some| self.observe(some))?.concat();
        let each = |part: &dyn Fn(&(Described, f64)) -> f64| -> Vec<f64> {
            found.iter().map(|it| it.as_ref().map_or(f64::NAN, part)).collect()
        };
        let scores = each(&|it| it.1);
        let laws: Vec<Option<Law>> = found.iter().map(|it| it.map(|it| it.0.law)).collect();
        let scale = if is_nominal { NominalScale::new(&laws)? } else { None };
        let reach =
            |(feature, &score): (usize, &f64)| match scale.as_ref().filter(|_| !score.is_nan()) {
                Some(scale) => scale.of(feature, score - ROUNDING),
                None => score - ROUNDING,
            };
        let reaches: Vec<f64> = scores.iter().enumerate().map(reach).collect();
        let order = ranking(if scale.is_some() { &reaches } else { &scores });
        let packed =
            self.formula.pack(&order.iter().map(|&at| features[at]).collect::<Vec<_>>())?;
        let laws = order.iter().filter_map(|&feature| laws[feature]).collect();
        let thresholds = order.iter().map(|&feature| reaches[feature]).collect();
        let observed = Observed {
            statistics: each(&|it| it.0.statistic),
            effects: each(&|it| it.0.effect),
            permutations: self.resamples.count(),
            is_exhaustive: self.resamples.is_exhaustive(),
            ties: self.ties,
            dependence: self.dependence,
            is_approximate: self.is_approximate,
            sparse_maxima: None,
        };
        let samples = features.first().map_or(0, |row| row.len());
        let mut rows = rows_of(&*packed, self.resamples, samples, order, thresholds);
        if let Some(scale) = scale {
            let (score, order) = (rows.fill, rows.order.clone());
            rows.strips = None;
            rows.fill = Box::new(move |wanted, tile| {
                score(wanted, tile);
                for row in tile.chunks_mut(order.len()) {
                    row.iter_mut()
                        .zip(&order)
                        .for_each(|(it, &feature)| *it = scale.of(feature, *it));
                }
            });
        }
        work(Scored { rows, laws }, observed)
    }

    /// The statistic and score of each feature that can be tested.
    fn observe(&self, features: &[&[f64]]) -> Result<Vec<Option<(Described, f64)>>> {
        let described: Vec<_> = features.iter().map(|row| self.formula.describe(row)).collect();
        let tested = features.iter().zip(&described).filter_map(|(row, it)| it.map(|_| *row));
        let tested: Vec<&[f64]> = tested.collect();
        let mut scores = vec![0.0; tested.len()];
        self.formula.pack(&tested)?.score(&[self.resamples.observed()], &mut scores);
        let mut scores = scores.into_iter();
        Ok(described.into_iter().map(|it| it.and_then(|it| Some((it, scores.next()?)))).collect())
    }
}

/// How many resamples give the observed statistics whatever the data, as a mirror image does.
/// Those are the ones that tie on two features of random numbers.
pub(super) fn ties<R: Resamples>(
    formula: &dyn Formula<R::Draw>,
    resamples: &R,
    samples: usize,
) -> Result<usize> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let probes = [0, 1].map(|_| (0..samples).map(|_| rng.random()).collect::<Vec<f64>>());
    let (packed, mut observed) = (formula.pack(&[&probes[0], &probes[1]])?, [0.0; 2]);
    packed.score(&[resamples.observed()], &mut observed);
    let count = |ties: &mut usize, scores: &[f64]| {
        *ties += usize::from(scores.iter().zip(observed).all(|(a, b)| (a - b).abs() <= ROUNDING));
        Ok(())
    };
    Ok(rows_of(&*packed, resamples, samples, vec![0, 1], Vec::new())
        .fold(|| 0, count)?
        .iter()
        .sum())
}

fn rows_of<'a, R: Resamples>(
    packed: &'a dyn Packed<R::Draw>,
    resamples: &'a R,
    samples: usize,
    order: Vec<usize>,
    thresholds: Vec<f64>,
) -> Rows<'a> {
    let draws = |rows: Range<usize>| rows.map(|row| resamples.get(row)).collect::<Vec<_>>();
    let fill = move |rows, scores: &mut [f64]| packed.score(&draws(rows), scores);
    let strips = packed.in_strips().map(|it| {
        Box::new(move |rows, reader: StripReader<'_>| it.score_strips(&draws(rows), reader)) as _
    });
    Rows {
        count: resamples.count(),
        // Drawing one sample takes about as long as scoring a feature of 32.
        row_cost: order.len() * samples.div_ceil(32) + samples,
        order,
        thresholds,
        fill: Box::new(fill),
        strips,
    }
}

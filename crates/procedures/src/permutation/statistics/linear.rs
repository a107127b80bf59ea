//! The t or F of a linear model. Features that lack the same samples share their fits, and
//! those with few such companions correct the complete one.

use std::collections::BTreeMap;

use multiversion::multiversion;

use super::gaps::{Gappy, Tile};
use super::model::{Basis, Model, Present, dot, normalise, project_out};
use super::prior::Prior;
use super::{
    Aligned, Described, Formula, LANES, Lanes, Law, NO_SCORE, Packed, side_by_side, store,
};
use crate::permutation::design::Design;
use crate::permutation::resamples::relabellings::{Roles, roles};
use crate::{Result, Sides};

/// A share of a feature's sum of squares that is only rounding.
const NOTHING: f64 = 1e-24;

pub(in crate::permutation) struct Linear {
    model: Model,
    observed: Roles,
    sides: Sides,
    prior: Option<Prior>,
    /// The samples and observed fit of a feature with nothing missing.
    complete: (Present, Basis),
}

impl Linear {
    pub fn new(design: &Design, sides: Sides, prior: Option<&Prior>) -> Result<Self> {
        let (model, observed) = (Model::new(design)?, roles(design));
        let all = model.present(&vec![0.0; observed.len()]);
        let basis = model.basis(&all, &observed);
        Ok(Self { model, observed, sides, prior: prior.cloned(), complete: (all, basis) })
    }

    fn fit(&self, row: &[f64]) -> (Present, Basis) {
        let present = self.model.present(row);
        let basis = self.model.basis(&present, &self.observed);
        (present, basis)
    }

    fn prior_df(&self) -> f64 {
        self.prior.as_ref().map_or(0.0, Prior::df)
    }

    /// The residuals, scaled so that their squares and the prior's d₀s₀² add up to 1. A moderated
    /// statistic is then the same product as an ordinary one.
    fn shrunk(&self, row: &[f64], fit: &(Present, Basis)) -> Vec<f64> {
        let Some((mut values, scale)) = residuals(row, fit) else {
            return vec![0.0; fit.0.samples.len()];
        };
        if let Some(prior) = &self.prior {
            let share = scale / libm::hypot(scale, prior.length(row));
            values.iter_mut().for_each(|value| *value *= share);
        }
        values
    }

    fn pattern(&self, rows: &[&[f64]], features: Vec<usize>) -> Pattern {
        let fit = self.fit(rows[features[0]]);
        let block = |features: &[usize]| {
            side_by_side(
                &features.iter().map(|&at| self.shrunk(rows[at], &fit)).collect::<Vec<_>>(),
            )
        };
        let blocks = features.chunks(LANES).map(block).collect();
        Pattern { features, present: fit.0, blocks }
    }

    fn alone(&self, row: &[f64], feature: usize) -> Alone {
        let fit = self.fit(row);
        let gappy = Gappy::new(row, &fit.0, &self.shrunk(row, &fit), self.model.blocks());
        Alone { feature, present: fit.0, gappy }
    }

    /// Writes these features' scores in the rows of up to [`LANES`] relabellings.
    fn score_alone(&self, features: &[Alone], relabellings: &[Roles], scores: &mut [f64]) {
        let ((all, complete), is_signed) = (&self.complete, self.sides == Sides::One);
        let bases: Vec<Basis> =
            relabellings.iter().map(|roles| self.model.basis(all, roles)).collect();
        let (columns, width) = (complete.covariates + complete.tested, scores.len() / bases.len());
        let is_whole = |basis: &Basis| {
            (basis.covariates, basis.tested) == (complete.covariates, complete.tested)
        };
        let mut tile = bases.iter().all(is_whole).then(|| Tile::new(&bases, columns));
        for Alone { feature, present, gappy } in features {
            let df = self.model.nominal_df(present, complete.covariates) as f64 + self.prior_df();
            let quick = tile.as_mut().map(|tile| {
                tile.fit(gappy);
                let mut sums = Sums::new();
                tile.parts
                    .iter()
                    .enumerate()
                    .for_each(|(column, part)| sums.add(*part, column >= complete.covariates));
                (sums.scores(complete.tested as f64, df, is_signed), tile.is_sound)
            });
            let (lanes, is_sound) = quick.unwrap_or_default();
            for (lane, roles) in relabellings.iter().enumerate() {
                let score = &mut scores[lane * width + feature..][..1];
                if is_sound[lane] {
                    score[0] = lanes[lane];
                } else {
                    let (block, basis) = (
                        side_by_side(&[gappy.residuals(present)]),
                        self.model.basis(present, roles),
                    );
                    kernel(&[block], &[basis], self.prior_df(), is_signed, score);
                }
            }
        }
    }

    fn score(&self, pattern: &Pattern, bases: &[Basis], scores: &mut [f64]) {
        kernel(&pattern.blocks, bases, self.prior_df(), self.sides == Sides::One, scores);
    }

    /// What the null model leaves of a feature, if that is anything.
    #[cfg(feature = "models")]
    pub(super) fn spread(&self, row: &[f64]) -> Option<Spread> {
        row.iter().find(|x| !x.is_nan())?;
        let own = row.iter().any(|x| x.is_nan()).then(|| self.fit(row));
        let fit = own.as_ref().unwrap_or(&self.complete);
        let df = (fit.1.residual_df + fit.1.tested) as f64;
        let length = residuals(row, fit).filter(|_| df > 0.0)?.1;
        Some(Spread {
            mean: super::prior::mean(row),
            ln_variance: 2.0 * libm::log(length) - libm::log(df),
            df,
        })
    }
}

#[cfg(feature = "models")]
pub(super) struct Spread {
    pub mean: f64,
    pub ln_variance: f64,
    pub df: f64,
}

/// What the blocks and covariates leave of a feature, scaled to length 1, and the length it had.
fn residuals(row: &[f64], (present, basis): &(Present, Basis)) -> Option<(Vec<f64>, f64)> {
    let mut values: Vec<f64> = present.samples.iter().map(|&sample| row[sample]).collect();
    present.centre(&mut values);
    let (scale, covariates) = (normalise(&mut values), basis.covariates * values.len());
    project_out(&mut values, &basis.weights[..covariates]);
    let left = normalise(&mut values);
    (left * left > NOTHING).then_some((values, scale * left))
}

impl Formula<Roles> for Linear {
    fn describe(&self, row: &[f64]) -> Option<Described> {
        row.iter().find(|x| !x.is_nan())?;
        let own = row.iter().any(|x| x.is_nan()).then(|| self.fit(row));
        let fit @ (present, basis) = own.as_ref().unwrap_or(&self.complete);
        let residual_df = self.model.nominal_df(present, self.complete.1.covariates);
        let (mut values, scale) = residuals(row, fit).filter(|_| residual_df > 0)?;
        let tested = &basis.weights[basis.covariates * values.len()..];
        let parts: Vec<f64> =
            tested.chunks(values.len()).map(|column| dot(column, &values)).collect();
        project_out(&mut values, tested);
        let left = Some(dot(&values, &values)).filter(|left| *left > NOTHING).unwrap_or(0.0);
        let added = self.prior.as_ref().map_or(0.0, |prior| (prior.length(row) / scale).powi(2));
        let variance = (left + added) / (basis.residual_df as f64 + self.prior_df());
        let f = dot(&parts, &parts) / basis.tested as f64 / variance;
        let (statistic, effect) = match (self.model.tested(), &parts[..]) {
            (1, [part]) => (f.sqrt().copysign(*part), part * scale * basis.to_coefficient),
            _ => (f, f64::NAN),
        };
        let law = Law {
            tested_df: self.model.tested(),
            residual_df: residual_df as f64 + self.prior_df(),
            is_one_sided: self.sides == Sides::One,
            floor: 0.0,
        };
        Some(Described { statistic, effect, law })
    }

    fn pack<'a>(&'a self, rows: &[&[f64]]) -> Result<Box<dyn Packed<Roles> + 'a>> {
        let mut by_gaps = BTreeMap::<Vec<usize>, Vec<usize>>::new();
        for (feature, row) in rows.iter().enumerate() {
            let gaps = (0..row.len()).filter(|&sample| row[sample].is_nan()).collect();
            by_gaps.entry(gaps).or_default().push(feature);
        }
        let is_shared = |(gaps, features): &(Vec<usize>, Vec<usize>)| {
            gaps.is_empty() || features.len() >= 4 * LANES
        };
        let (shared, rare): (Vec<_>, Vec<_>) = by_gaps.into_iter().partition(is_shared);
        let patterns =
            shared.into_iter().map(|(_, features)| self.pattern(rows, features)).collect();
        let alone = |features: &[usize]| {
            Ok(features
                .iter()
                .map(|&feature| self.alone(rows[feature], feature))
                .collect::<Vec<_>>())
        };
        let rare: Vec<usize> = rare.into_iter().flat_map(|(_, features)| features).collect();
        let alone =
            crate::engine::parallel::map(rare.chunks(1024), alone)?.into_iter().flatten().collect();
        Ok(Box::new(Patterns { linear: self, patterns, alone }))
    }
}

/// Under rotations a draw is the tested columns themselves. A feature with a gap cannot be rotated.
impl Formula<Basis> for Linear {
    fn describe(&self, row: &[f64]) -> Option<Described> {
        row.iter().all(|x| !x.is_nan()).then(|| Formula::<Roles>::describe(self, row))?
    }

    fn pack<'a>(&'a self, rows: &[&[f64]]) -> Result<Box<dyn Packed<Basis> + 'a>> {
        let patterns = (!rows.is_empty()).then(|| self.pattern(rows, (0..rows.len()).collect()));
        Ok(Box::new(Patterns {
            linear: self,
            patterns: patterns.into_iter().collect(),
            alone: Vec::new(),
        }))
    }
}

impl Packed<Basis> for Patterns<'_> {
    fn score(&self, frames: &[Basis], scores: &mut [f64]) {
        self.patterns.iter().for_each(|only| self.linear.score(only, frames, scores));
    }
}

struct Patterns<'a> {
    linear: &'a Linear,
    patterns: Vec<Pattern>,
    alone: Vec<Alone>,
}

/// A feature whose gaps few others share.
struct Alone {
    feature: usize,
    present: Present,
    gappy: Gappy,
}

/// The features that have values at the same samples.
struct Pattern {
    features: Vec<usize>,
    present: Present,
    blocks: Vec<Vec<Aligned>>,
}

impl Packed<Roles> for Patterns<'_> {
    fn score(&self, relabellings: &[Roles], scores: &mut [f64]) {
        let model = &self.linear.model;
        let (features, mut own) = (scores.len() / relabellings.len(), Vec::new());
        if !self.alone.is_empty() {
            let tiles = relabellings.chunks(LANES).zip(scores.chunks_mut(LANES * features));
            tiles.for_each(|(some, rows)| self.linear.score_alone(&self.alone, some, rows));
        }
        for pattern in &self.patterns {
            let bases: Vec<Basis> =
                relabellings.iter().map(|roles| model.basis(&pattern.present, roles)).collect();
            if pattern.features.len() == features {
                return self.linear.score(pattern, &bases, scores);
            }
            own.resize(pattern.features.len() * bases.len(), 0.0);
            self.linear.score(pattern, &bases, &mut own);
            for (own, all) in own.chunks(pattern.features.len()).zip(scores.chunks_mut(features)) {
                pattern
                    .features
                    .iter()
                    .zip(own)
                    .for_each(|(&feature, &score)| all[feature] = score);
            }
        }
    }
}

/// The parts of some features' squares, which start at 1.
struct Sums {
    left: Lanes,
    explained: Lanes,
    last: Lanes,
}

impl Sums {
    #[inline(always)]
    fn new() -> Self {
        Self { left: [1.0; LANES], explained: [0.0; LANES], last: [0.0; LANES] }
    }

    /// Takes out the `part` along the next orthonormal column.
    #[inline(always)]
    fn add(&mut self, part: Lanes, is_tested: bool) {
        let is_tested = f64::from(is_tested);
        self.left = std::array::from_fn(|lane| self.left[lane] - part[lane] * part[lane]);
        self.explained = std::array::from_fn(|lane| {
            self.explained[lane] + is_tested * (part[lane] * part[lane])
        });
        self.last = part;
    }

    #[inline(always)]
    fn scores(&self, tested: f64, df: f64, is_signed: bool) -> Lanes {
        let mut lanes = [0.0; LANES];
        for (lane, slot) in lanes.iter_mut().enumerate() {
            let (signal, noise) = (self.explained[lane] * df, self.left[lane] * tested);
            let score = signal / (signal + noise);
            let score = if is_signed { score.copysign(self.last[lane]) } else { score };
            // With no tested column, or nothing left by the covariates, this is 0/0.
            *slot = if signal + noise > 1e-10 { score } else { NO_SCORE };
        }
        lanes
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn kernel(
    blocks: &[Vec<Aligned>],
    bases: &[Basis],
    prior_df: f64,
    is_signed: bool,
    scores: &mut [f64],
) {
    let features = scores.len() / bases.len();
    for (index, block) in blocks.iter().enumerate() {
        for (row, basis) in bases.iter().enumerate() {
            let mut sums = Sums::new();
            for (column, weights) in basis.weights.chunks_exact(block.len()).enumerate() {
                let mut part = [0.0; LANES];
                for (&weight, Aligned(values)) in weights.iter().zip(block) {
                    for lane in 0..LANES {
                        part[lane] += weight * values[lane];
                    }
                }
                sums.add(part, column >= basis.covariates);
            }
            let lanes =
                sums.scores(basis.tested as f64, basis.residual_df as f64 + prior_df, is_signed);
            store(lanes, &mut scores[row * features + index * LANES..(row + 1) * features]);
        }
    }
}

#[cfg(test)]
#[test]
fn correcting_for_gaps_equals_fitting_each_pattern() -> Result<()> {
    use crate::permutation::resamples::{Resamples, relabellings::Relabellings};
    let noise = |at: usize| crate::numerics::seeds::scrambled(at as u64) as f64 / u64::MAX as f64;
    let (column, codes) = (
        |start: usize| (start..start + 24).map(noise).collect::<Vec<_>>(),
        |of: fn(usize) -> usize| (0..24).map(of).collect::<Vec<_>>(),
    );
    // The features lack from none to nine tenths of their cells, so some lose a block or a column.
    let cell = |feature: usize, at: usize| {
        if noise(at + 9000) < feature as f64 / 66.0 { f64::NAN } else { noise(at) }
    };
    let rows: Vec<Vec<f64>> = (0..60)
        .map(|feature| (24 * feature..24 * feature + 24).map(|at| cell(feature, at)).collect())
        .collect();
    let two = Design::groups(&codes(|at| at % 2))?;
    for (design, sides) in [
        (
            two.clone()
                .with_covariate("age", &column(5000))?
                .with_factor("site", &codes(|at| at / 9))?,
            Sides::One,
        ),
        (two.with_blocks(&codes(|at| at / 2))?, Sides::Two),
        (
            Design::groups(&codes(|at| at % 3))?
                .with_blocks(&codes(|at| at / 6))?
                .with_covariate("age", &column(5000))?,
            Sides::Two,
        ),
        (Design::one_sample(24), Sides::One),
    ] {
        let (linear, source) = (
            Linear::new(&design, sides, Some(&Prior::new(1.0, 0.01)?))?,
            Relabellings::new(&design, 37, 1),
        );
        let tested: Vec<&[f64]> = rows
            .iter()
            .map(Vec::as_slice)
            .filter(|row| Formula::<Roles>::describe(&linear, row).is_some())
            .collect();
        let draws: Vec<Roles> = (0..37).map(|index| source.get(index)).collect();
        let patterns =
            (0..tested.len()).map(|feature| linear.pattern(&tested, vec![feature])).collect();
        let [mut quick, mut exact] = [0, 1].map(|_| vec![0.0; 37 * tested.len()]);
        Formula::<Roles>::pack(&linear, &tested)?.score(&draws, &mut quick);
        Patterns { linear: &linear, patterns, alone: Vec::new() }.score(&draws, &mut exact);
        assert!(tested.len() > 25 && quick.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 1e-12));
    }
    Ok(())
}

//! Draws scores: numbers that order as significance does, so that cut-offs can stand in for p-values.

use manytests_procedures::internal::stream_seed;
use manytests_procedures::{Sides, Statistic};
use nalgebra::{DMatrix, DVectorView, DVectorViewMut};
use rand::{RngExt, SeedableRng};
use rand_distr::ChiSquared;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::scenario::block_sizes;
use crate::{Error, Model, Result, Scenario, normal};

/// Raise this whenever a seed would give other draws, so that shards of two kinds are never merged.
pub(crate) const VERSION: u32 = 1;

#[derive(Debug)]
enum Mixing {
    /// Each statistic is `own` × its variate + `shared` × the sum over its block.
    Blocks {
        own: f64,
        blocks: Vec<(usize, f64)>,
    },
    Ar1(f64),
    Factor(DMatrix<f64>),
    /// The score is −p.
    Uniform,
}

#[derive(Debug)]
pub(crate) struct Sampler {
    mixing: Mixing,
    means: Vec<f64>,
    statistic: Statistic,
    variance: Option<(ChiSquared<f64>, f64)>,
    pub false_nulls: Vec<usize>,
}

impl Scenario {
    /// The p-values that a simulation with this seed sees in one replication.
    ///
    /// # Errors
    ///
    /// If the correlation matrix cannot be factored.
    pub fn p_values(&self, seed: u64, replication: u64) -> Result<Vec<f64>> {
        let (sampler, mut scores) = (Sampler::new(self)?, vec![0.0; self.tests]);
        sampler.draw(seed, replication, &mut scores, &mut Vec::new());
        scores.into_iter().map(|score| sampler.p_value(score)).collect()
    }
}

impl Sampler {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let blocks = |count, rho: f64| {
            let own = (1.0 - rho).sqrt();
            let shared =
                |size: usize| ((1.0 + (size - 1) as f64 * rho).max(0.0).sqrt() - own) / size as f64;
            Mixing::Blocks {
                own,
                blocks: block_sizes(scenario.tests, count)
                    .map(|size| (size, shared(size)))
                    .collect(),
            }
        };
        let mixing = match &scenario.model {
            Model::Independent => blocks(1, 0.0),
            Model::Equicorrelated(rho) => blocks(1, *rho),
            Model::Blocks(count, rho) => blocks(*count, *rho),
            Model::Ar1(rho) => Mixing::Ar1(*rho),
            Model::Matrix(matrix) => Mixing::Factor(factor(DMatrix::from_row_slice(
                matrix.order(),
                matrix.order(),
                matrix.entries(),
            ))?),
            Model::DiracUniform => Mixing::Uniform,
        };
        let statistic = scenario.statistic;
        let variance = statistic.df().and_then(|df| Some((ChiSquared::new(df).ok()?, df)));
        Ok(Self {
            mixing,
            means: scenario.means(),
            statistic,
            variance,
            false_nulls: scenario.false_nulls(),
        })
    }

    /// Each replication has a generator of its own, so that any subset can be drawn alone.
    pub fn draw(&self, seed: u64, replication: u64, scores: &mut [f64], spare: &mut Vec<f64>) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(stream_seed(seed, replication));

        match &self.mixing {
            Mixing::Blocks { own, blocks } => {
                normal::fill(&mut rng, scores);
                let mut start = 0;
                for &(size, shared) in blocks {
                    let block = &mut scores[start..start + size];
                    let common = shared * sum(block);
                    block.iter_mut().for_each(|score| *score = own * *score + common);
                    start += size;
                }
            }
            Mixing::Ar1(rho) => {
                let fresh = (1.0 - rho * rho).sqrt();
                normal::fill(&mut rng, scores);
                (1..scores.len()).for_each(|index| {
                    scores[index] = rho * scores[index - 1] + fresh * scores[index]
                });
            }
            Mixing::Factor(factor) => {
                let size = scores.len();
                spare.resize(size, 0.0);
                normal::fill(&mut rng, spare);
                DVectorViewMut::from_slice(scores, size).gemv(
                    1.0,
                    factor,
                    &DVectorView::from_slice(spare, size),
                    0.0,
                );
            }
            Mixing::Uniform => {
                scores.iter_mut().for_each(|score| *score = rng.random::<f64>() - 1.0);
                self.false_nulls.iter().for_each(|&index| scores[index] = 0.0);
                return;
            }
        }
        let scale =
            self.variance.map_or(1.0, |(law, df)| (df / rng.sample(law).max(1e-300)).sqrt());
        let kept_bits = if self.statistic.sides() == Sides::Two { u64::MAX >> 1 } else { u64::MAX };
        for (score, mean) in scores.iter_mut().zip(&self.means) {
            *score = f64::from_bits(((*score + mean) * scale).to_bits() & kept_bits);
        }
    }

    pub fn p_value(&self, score: f64) -> Result<f64> {
        Ok(if matches!(self.mixing, Mixing::Uniform) {
            score.abs()
        } else {
            self.statistic.tail(score)?
        })
    }

    /// The least score whose p-value is at most `critical`.
    pub fn cutoff(&self, critical: f64) -> Result<f64> {
        Ok(if matches!(self.mixing, Mixing::Uniform) {
            -critical
        } else {
            self.statistic.cutoff(critical)?
        })
    }
}

/// In four lanes, since one running sum would wait on each addition.
fn sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<4>();
    let lanes = groups.iter().fold([0.0; 4], |sums: [f64; 4], group| {
        std::array::from_fn(|lane| sums[lane] + group[lane])
    });
    lanes.iter().chain(rest).sum()
}

/// A square root of the matrix. For a singular or rounded one, negative eigenvalues are dropped and
/// the variances restored to 1.
fn factor(matrix: DMatrix<f64>) -> Result<DMatrix<f64>> {
    if let Some(cholesky) = matrix.clone().cholesky() {
        return Ok(cholesky.unpack());
    }
    let steps = 100 * matrix.nrows();
    let eigen = matrix
        .try_symmetric_eigen(f64::EPSILON, steps)
        .ok_or_else(|| Error::setting("correlation", "could not be factored"))?;
    let mut factor = eigen.eigenvectors;
    for (mut column, value) in factor.column_iter_mut().zip(&eigen.eigenvalues) {
        column *= value.max(0.0).sqrt();
    }
    factor.row_iter_mut().for_each(|mut row| row /= row.norm());
    Ok(factor)
}

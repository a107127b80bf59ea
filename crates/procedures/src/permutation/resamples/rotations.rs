//! Random directions in place of the tested ones (Langsrud, 2005).
//!
//! What the intercept, blocks and covariates leave of jointly normal null features has the same law
//! after any rotation. So the tested direction is as likely to be extreme as a uniformly random one.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Resamples;
use super::relabellings::roles;
use crate::Result;
use crate::numerics::seeds::stream_seed;
use crate::permutation::design::Design;
use crate::permutation::statistics::model::{Basis, Model, Present, normalise, project_out};

pub(in crate::permutation) struct Rotations {
    samples: Present,
    /// The covariates' orthonormal columns, one after another.
    covariates: Vec<f64>,
    /// The tested columns alone.
    observed: Basis,
    count: usize,
    seed: u64,
}

impl Rotations {
    pub fn new(design: &Design, count: usize, seed: u64) -> Result<Self> {
        let model = Model::new(design)?;
        let samples = model.present(&vec![0.0; design.samples()]);
        let mut observed = model.basis(&samples, &roles(design));
        let covariates = observed.weights.drain(..observed.covariates * design.samples()).collect();
        Ok(Self { samples, covariates, observed: Basis { covariates: 0, ..observed }, count, seed })
    }
}

impl Resamples for Rotations {
    type Draw = Basis;

    fn count(&self) -> usize {
        self.count
    }

    /// Normal columns, made orthonormal one after another, are a uniformly random frame.
    fn get(&self, index: usize) -> Basis {
        let (mut frame, size) = (self.observed.clone(), self.samples.samples.len());
        if index == 0 {
            return frame;
        }
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(stream_seed(self.seed, index as u64));
        for start in (0..frame.weights.len()).step_by(size) {
            let (earlier, column) = frame.weights[..start + size].split_at_mut(start);
            column.fill_with(|| StandardNormal.sample(&mut rng));
            self.samples.centre(column);
            project_out(column, &self.covariates);
            project_out(column, earlier);
            normalise(column);
        }
        frame
    }
}

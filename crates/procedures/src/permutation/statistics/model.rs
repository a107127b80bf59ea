//! The linear model of a design, fitted by orthonormal columns.

use crate::permutation::design::{Design, Effect, indicators};
use crate::{Error, Result};

/// A column that keeps less than this share of its length is taken to add nothing.
const COLLINEAR: f64 = 1e-7;

pub(in crate::permutation) struct Model {
    /// The covariates' columns and then the tested ones, each of length 1.
    columns: Vec<Vec<f64>>,
    covariates: usize,
    /// What the last column was divided by.
    last_scale: f64,
    /// Each sample's block. `None` for one sample, where there is no intercept either.
    blocks: Option<Vec<usize>>,
}

/// The samples at which a feature has a value.
pub(in crate::permutation) struct Present {
    pub samples: Vec<usize>,
    /// Their places in `samples`, block by block.
    blocks: Vec<Vec<usize>>,
}

/// Orthonormal columns over the present samples, with the blocks' means taken out.
#[derive(Default, Clone)]
pub(in crate::permutation) struct Basis {
    /// One column after another.
    pub weights: Vec<f64>,
    pub covariates: usize,
    pub tested: usize,
    pub residual_df: usize,
    /// Turns the product with the last column into that term's coefficient.
    pub to_coefficient: f64,
}

pub(in crate::permutation) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes out the part along each of the orthonormal `columns`.
pub(in crate::permutation) fn project_out(values: &mut [f64], columns: &[f64]) {
    for column in columns.chunks(values.len()) {
        let along = dot(values, column);
        values.iter_mut().zip(column).for_each(|(value, weight)| *value -= along * weight);
    }
}

/// Scales to length 1 without overflow, and returns the length that there was.
pub(in crate::permutation) fn normalise(values: &mut [f64]) -> f64 {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    values.iter_mut().for_each(|value| *value /= largest);
    let length = dot(values, values).sqrt();
    values.iter_mut().for_each(|value| *value /= length.max(f64::MIN_POSITIVE));
    length * largest
}

impl Present {
    /// Measuring from a block's first value keeps the digits that a large offset would take, and
    /// leaves a constant block exactly 0.
    pub fn centre(&self, values: &mut [f64]) {
        for places in &self.blocks {
            let origin = values[places[0]];
            let mean =
                places.iter().map(|&at| values[at] - origin).sum::<f64>() / places.len() as f64;
            places.iter().for_each(|&at| values[at] = values[at] - origin - mean);
        }
    }
}

impl Model {
    /// # Errors
    ///
    /// If a term is confounded with those before it, or no degrees of freedom are left.
    pub fn new(design: &Design) -> Result<Self> {
        let samples = design.samples();
        let (name, tested) = match &design.effect {
            Effect::Groups(codes, levels) => ("the group", indicators(codes, *levels)),
            Effect::Trait(values) => ("the trait", vec![values.clone()]),
            Effect::Mean(_) => ("the mean", vec![vec![1.0; samples]]),
        };
        let has_intercept = !matches!(design.effect, Effect::Mean(_));
        let blocks =
            has_intercept.then(|| design.blocks.clone().unwrap_or_else(|| vec![0; samples]));
        let mut columns: Vec<_> = design.covariates.iter().flat_map(|it| it.1.clone()).collect();
        let (covariates, mut last_scale) = (columns.len(), 1.0);
        columns.extend(tested);
        for column in &mut columns {
            let origin = column.first().copied().filter(|_| has_intercept).unwrap_or(0.0);
            column.iter_mut().for_each(|value| *value -= origin);
            last_scale = normalise(column);
        }
        let model = Self { columns, covariates, last_scale, blocks };
        model.refuse_confounding(design, name).map_err(Error::InvalidData)?;
        Ok(model)
    }

    fn refuse_confounding(&self, design: &Design, tested: &str) -> Result<(), String> {
        let samples = design.samples();
        let too_few =
            || format!("{samples} samples are too few to leave this design any residual variance");
        if samples < 2 {
            return Err(too_few());
        }
        let all = self.present(&vec![0.0; samples]);
        let roles: Vec<usize> =
            (0..samples).map(|sample| if self.blocks.is_some() { sample } else { 0 }).collect();
        let (mut before, mut columns, mut rank) = (Vec::new(), 0, 0);
        before.extend(design.blocks.is_some().then_some("the blocks"));
        let confounded = |name: &str, before: &[&str]| match before {
            [] => format!("{name} is constant, the same for every sample"),
            _ => format!("{name} is confounded with {}", before.join(" and ")),
        };
        let is_constant = |column: &Vec<f64>| column.iter().all(|value| *value == column[0]);
        if let Some((name, _)) = design.covariates.iter().find(|it| it.1.iter().all(is_constant)) {
            return Err(confounded(name, &[]) + "; leave it out");
        }
        // The terms join one at a time, so that the message names the first at fault.
        let mut terms = design.covariates.iter();
        loop {
            let basis = self.basis_with(columns, &all, &roles);
            if columns > 0 && basis.covariates == std::mem::replace(&mut rank, basis.covariates) {
                let name = before.pop().unwrap_or_default();
                return Err(confounded(name, &before) + "; leave it out");
            }
            if basis.tested < self.tested() {
                return Err(confounded(tested, &before) + ", so its effect cannot be tested");
            }
            let Some((name, own)) = terms.next() else {
                return if basis.residual_df == 0 { Err(too_few()) } else { Ok(()) };
            };
            before.push(name);
            columns += own.len();
        }
    }

    /// Each sample's block, if the model has an intercept.
    pub fn blocks(&self) -> Option<&[usize]> {
        self.blocks.as_deref()
    }

    /// The number of tested columns.
    pub fn tested(&self) -> usize {
        self.columns.len() - self.covariates
    }

    pub fn present(&self, row: &[f64]) -> Present {
        let samples: Vec<usize> = (0..row.len()).filter(|&sample| !row[sample].is_nan()).collect();
        let mut blocks: Vec<Vec<usize>> = Vec::new();
        for (place, block) in
            self.blocks.iter().flat_map(|all| samples.iter().map(|&at| all[at]).enumerate())
        {
            blocks.resize_with(blocks.len().max(block + 1), Vec::new);
            blocks[block].push(place);
        }
        blocks.retain(|places| !places.is_empty());
        Present { samples, blocks }
    }

    /// The residual degrees of freedom if the samples that are missing cost the model no column.
    pub fn nominal_df(&self, present: &Present, covariates: usize) -> usize {
        present.samples.len().saturating_sub(present.blocks.len() + covariates + self.tested())
    }

    /// The model when each sample takes the design's row of its role. Dealing out the covariates
    /// with the tested columns is the same as permuting the residuals.
    pub fn basis(&self, present: &Present, roles: &[usize]) -> Basis {
        self.basis_with(self.covariates, present, roles)
    }

    /// The same with only the first few covariate columns.
    fn basis_with(&self, covariates: usize, present: &Present, roles: &[usize]) -> Basis {
        let (mut basis, size) = (Basis::default(), present.samples.len());
        for index in (0..covariates).chain(self.covariates..self.columns.len()) {
            let (column, start) = (&self.columns[index], basis.weights.len());
            basis.weights.extend(present.samples.iter().map(|&sample| match self.blocks {
                Some(_) => column[roles[sample]],
                None => {
                    if roles[sample] == 1 {
                        -column[0]
                    } else {
                        column[0]
                    }
                }
            }));
            let (earlier, new) = basis.weights.split_at_mut(start);
            present.centre(new);
            // Twice, since once leaves rounding error along a column that is nearly the same.
            project_out(new, earlier);
            project_out(new, earlier);
            let length = dot(new, new).sqrt();
            if length < COLLINEAR {
                basis.weights.truncate(start);
                continue;
            }
            new.iter_mut().for_each(|weight| *weight /= length);
            basis.to_coefficient = 1.0 / (length * self.last_scale);
            *(if index < self.covariates { &mut basis.covariates } else { &mut basis.tested }) += 1;
        }
        basis.residual_df =
            size.saturating_sub(present.blocks.len() + basis.covariates + basis.tested);
        basis
    }
}

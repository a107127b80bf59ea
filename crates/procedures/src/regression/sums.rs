//! A coefficient's t under any signs, with no refit (Roodman, Nielsen, MacKinnon & Webb, 2019).
//!
//! The estimate is a·y. With u the residuals of the null model and v a sign for each unit, it
//! becomes Σ v(g)·n(g), where n(g) sums a·u over unit g. The unit's score, whose squares make the
//! variance, is v(g)·n(g) less A(g)·Σ v(h)·U(h), where A and U sum a and u times each orthonormal
//! column of the model. A block's column touches few units, so those terms are kept apart.

use multiversion::multiversion;

use crate::Result;
use crate::engine::parallel::zeroed;
use crate::numerics::least_squares::{LeastSquares, renumbered};

/// Draws that are scored together.
pub(super) const LANES: usize = 16;
pub(super) type Lanes = [f64; LANES];
/// Units whose signs are spread out at once, in the nearest cache.
const RUN: usize = 64;

/// The signs that eight bits stand for. A set bit is a minus.
static SIGNS: [[f64; 8]; 256] = {
    let (mut table, mut at) = ([[1.0; 8]; 256], 0);
    while at < 256 * 8 {
        if (at / 8) >> (at % 8) & 1 == 1 {
            table[at / 8][at % 8] = -1.0;
        }
        at += 1;
    }
    table
};

/// What takes one sign: a cluster, or else a row.
pub(super) struct Units {
    /// By row, its unit's place among `codes`.
    of_row: Vec<u32>,
    pub codes: Vec<u32>,
}

impl Units {
    pub fn new(rows: &[usize], clusters: Option<Vec<u32>>) -> Self {
        let (of_row, codes) = match clusters {
            Some(codes) => renumbered(&codes),
            None => {
                ((0..rows.len() as u32).collect(), rows.iter().map(|&row| row as u32).collect())
            }
        };
        Self { of_row, codes }
    }

    /// By unit, the sum of the products of two columns.
    pub fn totals(&self, a: &[f64], b: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.codes.len()];
        self.add_products(a, b, &mut totals);
        totals
    }

    fn add_products(&self, a: &[f64], b: &[f64], totals: &mut [f64]) {
        self.of_row
            .iter()
            .zip(a.iter().zip(b))
            .for_each(|(&unit, (a, b))| totals[unit as usize] += a * b);
    }

    pub fn untreated_and_treated(&self, treatment: &[f64]) -> Option<(usize, usize)> {
        let mut seen = vec![[false; 2]; self.codes.len()];
        for (&unit, &value) in self.of_row.iter().zip(treatment) {
            seen[unit as usize][[0.0, 1.0].iter().position(|&it| it == value)?] = true;
        }
        let count = |level: usize| seen.iter().filter(|it| it[level]).count();
        Some((count(0), count(1)))
    }
}

/// The rows that one unit has in one block.
#[derive(Debug, Clone, Copy)]
struct Cell {
    unit: u32,
    block: u32,
    loading: f64,
    residual: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Sums {
    /// n, by unit.
    numerators: Vec<f64>,
    /// A and U, one column after another.
    loadings: Vec<f64>,
    residuals: Vec<f64>,
    /// In the order of their units, for the blocks that span several.
    cells: Vec<Cell>,
    blocks: usize,
    correction: f64,
}

impl Sums {
    pub fn new(
        model: &LeastSquares,
        units: &Units,
        a: &[f64],
        u: &[f64],
        correction: f64,
    ) -> Result<Self> {
        let has_blocks = model.block_count() > 1;
        let columns: Vec<_> =
            model.columns.iter().chain((!has_blocks).then_some(&model.indicators)).collect();
        let by_column = |values| -> Result<Vec<f64>> {
            let mut totals = zeroed(columns.len() * units.codes.len())?;
            for (totals, column) in totals.chunks_mut(units.codes.len()).zip(&columns) {
                units.add_products(values, column, totals);
            }
            Ok(totals)
        };
        Ok(Self {
            numerators: units.totals(a, u),
            loadings: by_column(a)?,
            residuals: by_column(u)?,
            cells: if has_blocks { cells(model, units, a, u) } else { Vec::new() },
            blocks: model.block_count(),
            correction,
        })
    }

    /// The numbers that it holds, which is also about the work of one draw.
    pub fn size(&self) -> usize {
        self.numerators.len() + 2 * self.loadings.len() + 3 * self.cells.len()
    }

    /// t²/(1 + t²) for each draw. `bits` has each unit's signs, a bit for each draw.
    pub fn scores(&self, bits: &[u16]) -> Lanes {
        scores(self, bits)
    }
}

fn cells(model: &LeastSquares, units: &Units, a: &[f64], u: &[f64]) -> Vec<Cell> {
    let mut cells: Vec<Cell> = (0..a.len())
        .map(|row| Cell {
            unit: units.of_row[row],
            block: model.blocks[row],
            loading: a[row] * model.indicators[row],
            residual: u[row] * model.indicators[row],
        })
        .collect();
    cells.sort_by_key(|cell| (cell.unit, cell.block));
    cells.dedup_by(|next, kept| {
        let is_same = (next.unit, next.block) == (kept.unit, kept.block);
        if is_same {
            (kept.loading, kept.residual) =
                (kept.loading + next.loading, kept.residual + next.residual);
        }
        is_same
    });
    // Within a block both sums are 0, so a block that lies in one unit adds nothing.
    let mut spans = vec![0_u32; model.block_count()];
    cells.iter().for_each(|cell| spans[cell.block as usize] += 1);
    cells.retain(|cell| spans[cell.block as usize] > 1);
    cells.shrink_to_fit();
    cells
}

#[inline(always)]
fn signs(bits: u16) -> Lanes {
    let halves = bits.to_le_bytes().map(|byte| &SIGNS[usize::from(byte)]);
    std::array::from_fn(|lane| halves[lane / 8][lane % 8])
}

#[inline(always)]
fn plus(sum: Lanes, factor: f64, lanes: &Lanes) -> Lanes {
    std::array::from_fn(|lane| sum[lane] + factor * lanes[lane])
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn scores(sums: &Sums, bits: &[u16]) -> Lanes {
    let units = sums.numerators.len();
    // The flipped residuals' part along each column, and last of all the estimate.
    let mut along = vec![[0.0; LANES]; sums.residuals.len() / units + 1];
    let mut run = [[0.0; LANES]; RUN];
    for (first, bits) in (0..).step_by(RUN).zip(bits.chunks(RUN)) {
        for (spread, &bits) in run.iter_mut().zip(bits) {
            *spread = signs(bits);
        }
        for (total, column) in
            along.iter_mut().zip(sums.residuals.chunks(units).chain([&sums.numerators[..]]))
        {
            let mut sum = *total;
            for (&factor, signs) in column[first..][..bits.len()].iter().zip(&run) {
                sum = plus(sum, factor, signs);
            }
            *total = sum;
        }
    }
    let estimates = along.pop().unwrap_or_default();
    let mut along_blocks = vec![[0.0; LANES]; if sums.cells.is_empty() { 0 } else { sums.blocks }];
    for cell in &sums.cells {
        let total = &mut along_blocks[cell.block as usize];
        *total = plus(*total, cell.residual, &signs(bits[cell.unit as usize]));
    }
    let (mut squares, mut cells) = ([0.0; LANES], &sums.cells[..]);
    for (unit, &bits) in bits.iter().enumerate() {
        let mut score = plus([0.0; LANES], -sums.numerators[unit], &signs(bits));
        for (column, along) in along.iter().enumerate() {
            score = plus(score, sums.loadings[column * units + unit], along);
        }
        while let Some((cell, rest)) = cells.split_first().filter(|it| it.0.unit as usize == unit) {
            (score, cells) = (plus(score, cell.loading, &along_blocks[cell.block as usize]), rest);
        }
        squares = std::array::from_fn(|lane| squares[lane] + score[lane] * score[lane]);
    }
    std::array::from_fn(|lane| {
        let square = estimates[lane] * estimates[lane];
        square / (square + sums.correction * squares[lane]).max(f64::MIN_POSITIVE)
    })
}

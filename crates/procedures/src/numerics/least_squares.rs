//! Weighted least squares with absorbed blocks, by orthonormal columns.
//!
//! Every vector here has been multiplied by the roots of the weights.

/// A column that keeps less than this share of its length is taken to add nothing.
const COLLINEAR: f64 = 1e-7;

/// Four running sums, which the processor adds side by side.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// A column, as a sum of the model's orthonormal columns and a remainder.
pub(crate) struct Split {
    /// Both parts are in this unit, so that no square overflows.
    pub unit: f64,
    pub along: Vec<f64>,
    pub remainder: Vec<f64>,
    /// The remainder's share of the column's length within blocks. NaN if it has none.
    pub share: f64,
}

/// A model that grows a column at a time.
pub(crate) struct LeastSquares {
    /// Each row's block, from 0 with no gaps.
    pub blocks: Vec<u32>,
    /// By row: its entry in its block's indicator, which has length 1.
    pub indicators: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    pub roots: Vec<f64>,
    first_rows: Vec<usize>,
    /// For each column: the unit of the values that it came from, and their parts along the columns so far.
    origins: Vec<(f64, Vec<f64>)>,
}

/// Each code's place among the distinct ones, which come second, rising.
pub(crate) fn renumbered(codes: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let span = codes.iter().max().map_or(0, |&most| most as usize + 1);
    if span > 16 * codes.len() {
        let mut distinct = codes.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let place = |code| distinct.partition_point(|it| it < code) as u32;
        return (codes.iter().map(place).collect(), distinct);
    }
    let mut places = vec![0; span];
    codes.iter().for_each(|&code| places[code as usize] = 1);
    let distinct: Vec<u32> = (0..span as u32).filter(|&code| places[code as usize] == 1).collect();
    (0..).zip(&distinct).for_each(|(place, &code)| places[code as usize] = place);
    (codes.iter().map(|&code| places[code as usize]).collect(), distinct)
}

impl LeastSquares {
    /// A term for each block, and nothing else. The weights must be positive.
    pub fn new(blocks: &[u32], weights: &[f64]) -> Self {
        let (blocks, distinct) = renumbered(blocks);
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let roots: Vec<f64> = weights.iter().map(|it| (it / heaviest).max(1e-300).sqrt()).collect();
        let (mut totals, mut first_rows) = (vec![0.0; distinct.len()], vec![0; distinct.len()]);
        for (row, &block) in blocks.iter().enumerate().rev() {
            totals[block as usize] += roots[row] * roots[row];
            first_rows[block as usize] = row;
        }
        let lengths: Vec<f64> = totals.into_iter().map(f64::sqrt).collect();
        let indicators =
            roots.iter().zip(&blocks).map(|(root, &it)| root / lengths[it as usize]).collect();
        Self { blocks, indicators, columns: Vec::new(), roots, first_rows, origins: Vec::new() }
    }

    pub fn block_count(&self) -> usize {
        self.first_rows.len()
    }

    /// The number of coefficients, those of the blocks included.
    pub fn rank(&self) -> usize {
        self.block_count() + self.columns.len()
    }

    fn remove_blocks(&self, values: &mut [f64]) {
        if self.block_count() == 1 {
            let along = dot(values, &self.indicators);
            return subtract(values, &self.indicators, along);
        }
        let mut along = vec![0.0; self.block_count()];
        let rows = || self.blocks.iter().zip(&self.indicators);
        rows()
            .zip(&*values)
            .for_each(|((&block, entry), value)| along[block as usize] += entry * value);
        rows()
            .zip(values)
            .for_each(|((&block, entry), value)| *value -= entry * along[block as usize]);
    }

    /// Fits `values`, which are as the user gave them: not yet weighted.
    pub fn decompose(&self, mut values: Vec<f64>) -> Split {
        // Measuring from a block's first value keeps the digits that a large offset would take, and
        // leaves a constant block exactly 0.
        let origins: Vec<f64> = self.first_rows.iter().map(|&row| values[row]).collect();
        for ((value, &block), root) in values.iter_mut().zip(&self.blocks).zip(&self.roots) {
            *value = (*value - origins[block as usize]) * root;
        }
        let unit = values
            .iter()
            .fold(f64::MIN_POSITIVE, |most, it| if it.abs() > most { it.abs() } else { most });
        values.iter_mut().for_each(|value| *value /= unit);
        self.remove_blocks(&mut values);
        let (whole, mut along) = (dot(&values, &values), vec![0.0; self.columns.len()]);
        let mut remove_columns = |values: &mut [f64]| {
            for (total, column) in along.iter_mut().zip(&self.columns) {
                let part = dot(values, column);
                subtract(values, column, part);
                *total += part;
            }
            (dot(values, values) / whole).sqrt()
        };
        let mut share = remove_columns(&mut values);
        // Where much has cancelled, the rounding is no longer small beside the remainder.
        if share < 0.5 {
            self.remove_blocks(&mut values);
            share = remove_columns(&mut values);
        }
        Split { unit, along, remainder: values, share }
    }

    /// Adds a column, unless the model spans it already.
    pub fn add(&mut self, values: Vec<f64>) -> bool {
        let Split { unit, mut along, mut remainder, share } = self.decompose(values);
        if share > COLLINEAR {
            let length = dot(&remainder, &remainder).sqrt();
            remainder.iter_mut().for_each(|value| *value /= length);
            along.push(length);
            self.columns.push(remainder);
            self.origins.push((unit, along));
        }
        share > COLLINEAR
    }

    /// The coefficient of the column at `index` is the product of these factors with a split's
    /// `along`, times that split's unit, and over the unit that comes first here.
    pub fn coefficient(&self, index: usize) -> (f64, Vec<f64>) {
        let mut factors = Vec::with_capacity(self.columns.len());
        for (column, (_, along)) in self.origins.iter().enumerate() {
            factors.push(
                (f64::from(column == index) - dot(&factors, &along[..column])) / along[column],
            );
        }
        (self.origins[index].0, factors)
    }

    /// The sum of the columns, each times its factor.
    pub fn combination(&self, factors: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.blocks.len()];
        for (column, factor) in self.columns.iter().zip(factors).filter(|it| *it.1 != 0.0) {
            subtract(&mut sum, column, -factor);
        }
        sum
    }
}

fn subtract(values: &mut [f64], column: &[f64], times: f64) {
    values.iter_mut().zip(column).for_each(|(value, entry)| *value -= times * entry);
}

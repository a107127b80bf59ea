//! From an experiment's scores to p-values, with tables that place most of them without a tail.

use super::calibration::{Calibration, Scale, cells_for, edge};
use crate::Result;
use crate::engine::parallel;
use crate::permutation::experiment::Experiment;
use crate::permutation::outcome::Observed;
use crate::permutation::scoring::Scored;
use crate::permutation::statistics::Law;

/// Slots of the first guess, for each cell.
const SLOTS_A_CELL: usize = 8;

/// Where one law puts the cells' edges.
struct Table {
    law: Law,
    /// By cell: a score at or below this is in a later one.
    ends: Vec<f64>,
    /// By even slot from a score of 1 down: the first cell that the slot touches.
    guesses: Vec<u16>,
    slots_a_unit: f64,
}

impl Table {
    fn new(law: Law, cells: usize) -> Result<Self> {
        let ends = (1..cells).map(|cell| law.score_at(edge(cell, cells)));
        let ends = ends.chain([Ok(f64::NEG_INFINITY)]).collect::<Result<Vec<_>>>()?;
        let slots = SLOTS_A_CELL * cells;
        let slots_a_unit = slots as f64 / if law.is_one_sided { 2.0 } else { 1.0 };
        let top = |slot: usize| 1.0 - (slot as f64 - 1e-6) / slots_a_unit;
        let guesses =
            (0..slots).map(|slot| ends.partition_point(|&end| end >= top(slot)) as u16).collect();
        Ok(Self { law, ends, guesses, slots_a_unit })
    }

    #[inline(always)]
    fn cell(&self, score: f64) -> u16 {
        let slot = ((1.0 - score) * self.slots_a_unit) as u32 as usize;
        let mut cell = usize::from(self.guesses[slot.min(self.guesses.len() - 1)]);
        // The first step is common, so it takes no branch.
        cell += usize::from(score <= self.ends[cell]);
        while score <= self.ends[cell] {
            cell += 1;
        }
        cell as u16
    }
}

struct Tables {
    tables: Vec<Table>,
    of_rank: Vec<u32>,
}

impl Scale for Tables {
    fn place(&self, row: &[f64], _: usize, places: &mut [u16]) {
        let cells = places.iter_mut().zip(row);
        match &self.tables[..] {
            [only] => cells.for_each(|(cell, &score)| *cell = only.cell(score)),
            tables => cells
                .zip(&self.of_rank)
                .for_each(|((cell, &score), &table)| *cell = tables[table as usize].cell(score)),
        }
    }

    fn p_value(&self, rank: usize, score: f64) -> Result<f64> {
        self.tables[self.of_rank[rank] as usize].law.tail(score)
    }
}

impl Calibration {
    pub fn of_experiment(experiment: &Experiment<'_>, shift: u64) -> Result<Self> {
        experiment.scored(false, |scored, observed| Self::of_scores(scored, shift, observed))
    }

    pub fn of_scores(
        Scored { rows, laws }: Scored<'_>,
        shift: u64,
        observed: Observed,
    ) -> Result<Self> {
        let (distinct, of_rank) = Law::distinct(&laws);
        let tables = parallel::map(distinct, |law| Table::new(law, cells_for(laws.len())))?;
        Self::new(&rows, &Tables { tables, of_rank }, shift, observed)
    }
}

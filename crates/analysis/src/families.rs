//! Runs work on each family of tests, in parallel, and puts the results back in the input's order.

use std::ops::Range;

use manytests_procedures::internal::{check_interrupt, current_interrupt};
use rayon::prelude::*;

use crate::data::Split;
use crate::wording::quoted;
use crate::{Error, Labels, Result, Tests, Values};

/// A task takes families until it has about this many rows.
const BATCH_ROWS: usize = 1 << 15;

/// The input's rows, family after family.
pub(crate) struct Families<'a> {
    tests: &'a Tests<'a>,
    /// Where each family starts, and where the last one ends.
    starts: Vec<usize>,
    /// The row at each place, unless they are already in order.
    rows: Option<Vec<usize>>,
    pub names: Option<&'a [String]>,
}

/// Room for one family's values, which the next one reuses.
#[derive(Default)]
struct Gathered {
    values: Vec<f64>,
    tiny: Vec<(usize, f64)>,
    sides: Vec<(Vec<f64>, Vec<u32>)>,
}

impl<'a> Families<'a> {
    /// `None` if the tests are one family.
    pub fn of(tests: &'a Tests<'a>) -> Option<Self> {
        Some(match tests.split? {
            Split::AlongAxis { count, length, stride } => {
                let line = |family: usize| {
                    let first = family / stride * stride * length + family % stride;
                    (0..length).map(move |step| first + step * stride)
                };
                let rows = (stride > 1).then(|| (0..count).flat_map(line).collect());
                let starts = (0..=count).map(|family| family * length).collect();
                Self { tests, starts, rows, names: None }
            }
            Split::ByLabel(Labels { codes, names }) => {
                let mut starts = vec![0; names.len() + 1];
                codes.iter().for_each(|&code| starts[code as usize + 1] += 1);
                (1..starts.len()).for_each(|family| starts[family] += starts[family - 1]);
                let rows = (!codes.is_sorted()).then(|| {
                    let (mut next, mut rows) = (starts.clone(), vec![0; codes.len()]);
                    for (row, &code) in codes.iter().enumerate() {
                        rows[next[code as usize]] = row;
                        next[code as usize] += 1;
                    }
                    rows
                });
                Self { tests, starts, rows, names: Some(names) }
            }
        })
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The input's row at a place in the order of the families.
    pub fn row(&self, place: usize) -> usize {
        self.rows.as_ref().map_or(place, |rows| rows[place])
    }

    /// Folds runs of consecutive families, and returns the runs in order. `start` begins each run,
    /// given its number of rows. The runs do not depend on the number of threads.
    pub fn fold<T: Send>(
        &self,
        mut start: impl FnMut(usize) -> T,
        work: impl Fn(&mut T, &Tests<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let run = |(families, mut result): (Range<usize>, T)| {
            check_interrupt()?;
            let mut gathered = Gathered::default();
            for family in families {
                let tests = self.gather(family, &mut gathered);
                work(&mut result, &tests).map_err(|error| self.blame(family, error))?;
            }
            Ok(result)
        };
        let started =
            |run: Range<usize>| (run.clone(), start(self.starts[run.end] - self.starts[run.start]));
        let batches: Vec<_> = self.batches().into_iter().map(started).collect();
        if batches.len() <= 1 {
            return batches.into_iter().map(run).collect();
        }
        let interrupt = current_interrupt().unwrap_or_default();
        let watched = |batch| interrupt.watch(|| run(batch));
        batches.into_par_iter().map(watched).collect::<Vec<_>>().into_iter().collect()
    }

    /// Values that came family after family, in the order of the input.
    pub fn restore<T: Copy + Default>(&self, values: Vec<T>) -> Vec<T> {
        let Some(rows) = self.rows.as_ref().filter(|_| !values.is_empty()) else { return values };
        let mut restored = vec![T::default(); values.len()];
        rows.iter().zip(values).for_each(|(&row, value)| restored[row] = value);
        restored
    }

    fn batches(&self) -> Vec<Range<usize>> {
        let (mut batches, mut first) = (Vec::new(), 0);
        for end in 1..=self.count() {
            if self.starts[end] - self.starts[first] >= BATCH_ROWS || end == self.count() {
                batches.push(std::mem::replace(&mut first, end)..end);
            }
        }
        batches
    }

    fn gather<'b>(&'b self, family: usize, room: &'b mut Gathered) -> Tests<'b> {
        let (all, places) = (self.tests, self.starts[family]..self.starts[family + 1]);
        room.tiny.clear();
        if !all.tiny.is_empty() {
            for (index, place) in places.clone().enumerate() {
                let found = all.tiny.binary_search_by_key(&self.row(place), |tiny| tiny.0);
                room.tiny.extend(found.ok().map(|at| (index, all.tiny[at].1)));
            }
        }
        room.sides.resize_with(all.sides.len(), Default::default);
        let sides = all.sides.iter().zip(&mut room.sides).map(|(&(name, side), room)| match side {
            Values::Numbers(all) => (name, Values::Numbers(self.pick(all, &places, &mut room.0))),
            Values::Labels(all) => {
                let codes = self.pick(all.codes, &places, &mut room.1);
                (name, Values::Labels(Labels { codes, ..all }))
            }
        });
        let values = self.pick(all.values, &places, &mut room.values);
        Tests { values, tiny: &room.tiny, split: None, sides: sides.collect(), ..*all }
    }

    fn pick<'b, T: Copy>(
        &self,
        all: &'b [T],
        places: &Range<usize>,
        room: &'b mut Vec<T>,
    ) -> &'b [T] {
        let Some(rows) = &self.rows else { return &all[places.clone()] };
        room.clear();
        room.extend(rows[places.clone()].iter().map(|&row| all[row]));
        room
    }

    fn blame(&self, family: usize, error: Error) -> Error {
        match (error.row(), self.names) {
            (Some(index), _) => error.at_row(self.row(self.starts[family] + index)),
            (None, Some(names)) => error.within(format!("group {}", quoted(&names[family]))),
            (None, None) => error.within(format!("family {family}")),
        }
    }
}

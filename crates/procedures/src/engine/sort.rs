//! Sorts a run of p-values that fits in cache, and remembers where each came from.

use super::histogram::{Grid, key, range};
use crate::Result;

/// Up to this many values, a comparison sort wins.
const COMPARED: usize = 24;

#[derive(Default)]
pub(super) struct Sorter {
    starts: Vec<u32>,
    entries: Vec<(u64, u32)>,
    sorted: Vec<f64>,
}

impl Sorter {
    /// Lets `change` rewrite `values` as if they were sorted. None may be missing or −0.
    pub fn in_order<R>(
        &mut self,
        values: &mut [f64],
        change: impl FnOnce(&mut [f64]) -> Result<R>,
    ) -> Result<R> {
        if values.len() <= COMPARED {
            return few_in_order(values, change);
        }
        if values.is_sorted() {
            return change(values);
        }
        let result = change(self.sorted(values))?;
        for (&(_, origin), &value) in self.entries.iter().zip(&self.sorted) {
            values[origin as usize] = value;
        }
        Ok(result)
    }

    /// A counting sort leaves each value within a few places of its own; insertion does the rest.
    pub fn sorted(&mut self, values: &[f64]) -> &mut [f64] {
        let (low, high) = range(values);
        let grid = Grid::spanning(low.min(high), high, (4 * values.len()).max(2));
        self.starts.clear();
        self.starts.resize(grid.cells(), 0);
        values.iter().for_each(|&p| self.starts[grid.cell(key(p))] += 1);
        let (mut total, mut crowded) = (0, Vec::new());
        for start in &mut self.starts {
            let count = std::mem::replace(start, total);
            if count as usize > COMPARED {
                crowded.push(total as usize..(total + count) as usize);
            }
            total += count;
        }
        self.entries.resize(values.len(), (0, 0));
        let entries = &mut self.entries[..];
        for (origin, &p) in (0..).zip(values) {
            let next = &mut self.starts[grid.cell(key(p))];
            entries[*next as usize] = (key(p), origin);
            *next += 1;
        }
        for cell in crowded {
            entries[cell].sort_unstable_by_key(|entry| entry.0);
        }
        for next in 1..entries.len() {
            let (entry, mut place) = (entries[next], next);
            if entries[place - 1].0 > entry.0 {
                while place > 0 && entries[place - 1].0 > entry.0 {
                    entries[place] = entries[place - 1];
                    place -= 1;
                }
                entries[place] = entry;
            }
        }
        self.sorted.clear();
        self.sorted.extend(entries.iter().map(|entry| f64::from_bits(entry.0)));
        &mut self.sorted
    }
}

/// Finds each place by counting, on the stack and with no branch to mispredict.
fn few_in_order<R>(values: &mut [f64], change: impl FnOnce(&mut [f64]) -> Result<R>) -> Result<R> {
    let (mut sorted, mut places, mut taken) = ([0.0; COMPARED], [0; COMPARED], [0_u8; COMPARED]);
    for (place, &p) in places.iter_mut().zip(values.iter()) {
        let below = values.iter().filter(|&&other| other < p).count();
        *place = below + usize::from(taken[below]);
        taken[below] += 1;
        sorted[*place] = p;
    }
    let result = change(&mut sorted[..values.len()])?;
    values.iter_mut().zip(places).for_each(|(value, place)| *value = sorted[place]);
    Ok(result)
}

//! The ways to deal the design's rows out to the samples: all of them, or a seeded sample.

use std::collections::HashMap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Resamples;
use crate::numerics::seeds::stream_seed;
use crate::permutation::design::{Design, Effect};

/// A relabelling gives each sample a *role*: the sample whose row of the design it takes. In a
/// one-sample design the role is 1 for a flipped sign.
pub(in crate::permutation) type Roles = Vec<usize>;

#[derive(Debug)]
pub(in crate::permutation) struct Relabellings {
    /// Samples with equal rows in the design share the role of the first.
    observed: Vec<usize>,
    scheme: Scheme,
    blocks: Vec<Block>,
    seed: u64,
    count: usize,
    is_exhaustive: bool,
    ways: f64,
}

#[derive(Debug)]
enum Scheme {
    Flips,
    /// Two groups, with each one's role. A draw picks the members of the second.
    Subsets([usize; 2]),
    WithinBlocks,
}

/// A block's samples, how many of them have each role, and the number of ways to deal those out.
#[derive(Debug)]
struct Block {
    samples: Vec<usize>,
    roles: Vec<(usize, usize)>,
    ways: f64,
}

impl Relabellings {
    /// All of them if there are at most `most`, and otherwise the observed one and a sample.
    pub fn new(design: &Design, most: u64, seed: u64) -> Self {
        let observed = roles(design);
        let blocks = blocks(design, &observed);
        let (scheme, ways) = match (&design.effect, design.two_groups()) {
            (Effect::Mean(samples), _) => (Scheme::Flips, (*samples as f64).exp2()),
            (_, Some(codes)) => {
                let first = |group| codes.iter().position(|&code| code == group).unwrap_or(0);
                (Scheme::Subsets([0, 1].map(first)), blocks[0].ways)
            }
            _ => (Scheme::WithinBlocks, blocks.iter().map(|block| block.ways).product()),
        };
        let is_exhaustive = ways <= most as f64;
        let count = if is_exhaustive { ways as usize } else { most as usize };
        Self { observed, scheme, blocks, seed, count, is_exhaustive, ways }
    }

    /// Whether only the first draw can give the observed statistics. With signs or two groups, the
    /// others that do are itself and its mirror image, and among so many neither will be drawn.
    pub fn cannot_tie(&self) -> bool {
        !matches!(self.scheme, Scheme::WithinBlocks) && self.ways > 1e25
    }

    fn draw(&self, rng: &mut Xoshiro256PlusPlus, roles: &mut [usize]) {
        match self.scheme {
            Scheme::Flips => roles.fill_with(|| usize::from(rng.random::<bool>())),
            Scheme::Subsets([first, second]) => {
                let size = roles.iter().filter(|&&role| role == second).count();
                let mut samples: Vec<u32> = (0..roles.len() as u32).collect();
                roles.fill(first);
                samples
                    .partial_shuffle(rng, size)
                    .0
                    .iter()
                    .for_each(|&sample| roles[sample as usize] = second);
            }
            Scheme::WithinBlocks => {
                for Block { samples, .. } in &self.blocks {
                    for last in 1..samples.len() {
                        roles.swap(
                            samples[last],
                            samples[rng.random_range(0..=last as u32) as usize],
                        );
                    }
                }
            }
        }
    }

    fn enumerate(&self, mut index: usize, roles: &mut [usize]) {
        if let Scheme::Flips = self.scheme {
            return roles.iter_mut().enumerate().for_each(|(bit, role)| *role = index >> bit & 1);
        }
        for block in &self.blocks {
            let mut ways = block.ways as usize;
            let (mut own, mut left) = (index % ways, block.roles.clone());
            index /= ways;
            for (dealt, &sample) in block.samples.iter().enumerate() {
                for (role, count) in &mut left {
                    let starting_so = ways * *count / (block.samples.len() - dealt);
                    if own < starting_so {
                        (roles[sample], *count, ways) = (*role, *count - 1, starting_so);
                        break;
                    }
                    own -= starting_so;
                }
            }
        }
    }
}

impl Design {
    /// Whether the tested labels, or signs, can be dealt out in at least `count` ways.
    pub fn has_relabellings(&self, count: u64) -> bool {
        let labels_alone = Self { covariates: Vec::new(), ..self.clone() };
        !Relabellings::new(&labels_alone, count.saturating_sub(1), 0).is_exhaustive
    }
}

impl Resamples for Relabellings {
    type Draw = Roles;

    fn count(&self) -> usize {
        self.count
    }

    fn is_exhaustive(&self) -> bool {
        self.is_exhaustive
    }

    fn observed(&self) -> Roles {
        self.observed.clone()
    }

    fn get(&self, index: usize) -> Roles {
        let mut roles = self.observed.clone();
        if self.is_exhaustive {
            self.enumerate(index, &mut roles);
        } else if index > 0 {
            let seed = stream_seed(self.seed, index as u64);
            self.draw(&mut Xoshiro256PlusPlus::seed_from_u64(seed), &mut roles);
        }
        roles
    }
}

pub(in crate::permutation) fn roles(design: &Design) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let role = |sample: usize| {
        let tested = match &design.effect {
            Effect::Groups(codes, _) => codes[sample] as f64,
            Effect::Trait(values) => values[sample],
            Effect::Mean(_) => 0.0,
        };
        let others = design.covariates.iter().flat_map(|it| &it.1).map(|column| column[sample]);
        let row: Vec<u64> = others.chain([tested]).map(|value| (value + 0.0).to_bits()).collect();
        *firsts.entry(row).or_insert(sample)
    };
    (0..design.samples()).map(role).collect()
}

fn blocks(design: &Design, observed: &[usize]) -> Vec<Block> {
    let block_of = |sample: usize| design.blocks.as_ref().map_or(0, |blocks| blocks[sample]);
    let mut samples: Vec<usize> = (0..observed.len()).collect();
    samples.sort_by_key(|&sample| block_of(sample));
    let block = |samples: &[usize]| {
        let mut roles: Vec<usize> = samples.iter().map(|&sample| observed[sample]).collect();
        roles.sort_unstable();
        let roles: Vec<_> = roles.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        // The multinomial coefficient. Each partial product is a whole number.
        let repeats = roles.iter().flat_map(|&(_, count)| 1..=count);
        let ways = (1..)
            .zip(repeats)
            .fold(1.0, |ways, (dealt, repeat)| ways * f64::from(dealt) / repeat as f64);
        Block { samples: samples.to_vec(), roles, ways }
    };
    samples.chunk_by(|&a, &b| block_of(a) == block_of(b)).map(block).collect()
}

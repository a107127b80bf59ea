//! Finds the ends of cells many bytes at a time.

use std::ops::Range;

use wide::u8x32;

/// The first separator or line break at or after `from`, or the end of `bytes`.
///
/// Cells are short, and testing eight bytes in a register beats a call to `memchr`.
#[inline]
pub(super) fn cell_end(bytes: &[u8], mut from: usize, [first, second]: [u8; 2]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let stops = [first, second, b'\n', b'\r'];
    while let Some(word) = bytes[from..].first_chunk() {
        let word = u64::from_le_bytes(*word);
        let matches = stops.iter().fold(0, |matches, &stop| {
            let difference = word ^ (ONES * u64::from(stop));
            matches | (difference.wrapping_sub(ONES) & !difference & (ONES << 7))
        });
        if matches != 0 {
            return from + matches.trailing_zeros() as usize / 8;
        }
        from += 8;
    }
    bytes[from..].iter().position(|byte| stops.contains(byte)).map_or(bytes.len(), |at| from + at)
}

/// Adds the cells of the line at `start` to `cells`, and gives the place of its line break.
///
/// It gives up, with `None`, on a line that has a quote, is very long, or is near the end of
/// `bytes`. With `SPACED`, a run of separators counts as one.
#[inline(always)]
pub(super) fn split_plain_line<const SPACED: bool>(
    bytes: &[u8],
    start: usize,
    [first, second]: [u8; 2],
    cells: &mut Vec<Range<usize>>,
) -> Option<usize> {
    // Short enough that the limit on columns cannot be passed.
    const MOST_BLOCKS: usize = crate::limits::MAX_COLUMNS / 32 - 1;
    let (mut at, mut cell_start) = (start, start);
    let mut end_cell = |end: usize| {
        if !SPACED || end > cell_start {
            cells.push(cell_start..end);
        }
        cell_start = end + 1;
    };
    for _ in 0..MOST_BLOCKS {
        let block = u8x32::from(*bytes[at..].first_chunk()?);
        let is = |byte| block.simd_eq(u8x32::splat(byte));
        let stops = (is(b'\n') | is(b'\r') | is(b'"')).to_bitmask();
        let separators = if SPACED { is(first) | is(second) } else { is(first) };
        let mut separators = separators.to_bitmask() & stops.wrapping_sub(1) & !stops;
        while separators != 0 {
            end_cell(at + separators.trailing_zeros() as usize);
            separators &= separators - 1;
        }
        if stops != 0 {
            let end = at + stops.trailing_zeros() as usize;
            end_cell(end);
            return (bytes[end] != b'"' && !cells.is_empty()).then_some(end);
        }
        at += 32;
    }
    None
}

/// Calls `visit` with the place of each line feed. For short lines this beats `memchr_iter`.
#[inline(always)]
pub(crate) fn for_each_line_feed(bytes: &[u8], mut visit: impl FnMut(usize)) {
    let (blocks, rest) = bytes.as_chunks::<64>();
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    for (index, block) in blocks.iter().chain([&last]).enumerate() {
        let half = |half: &[u8; 32]| {
            u64::from(u8x32::from(*half).simd_eq(u8x32::splat(b'\n')).to_bitmask())
        };
        let halves = block.as_chunks::<32>().0;
        let mut feeds = half(&halves[0]) | half(&halves[1]) << 32;
        while feeds != 0 {
            visit(64 * index + feeds.trailing_zeros() as usize);
            feeds &= feeds - 1;
        }
    }
}

//! BGZF, the gzip of bgzip and tabix, whose blocks unpack and pack in parallel.
//!
//! The format is section 4.1 of the SAM specification. Each block is a gzip member that states
//! its own length, and an empty block ends the file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

use libdeflater::{CompressionLvl, Compressor, Decompressor};
use rayon::prelude::*;

pub(super) const NO_END_MARKER: &str =
    "the bgzip end marker is missing, so the file is truncated; fetch or write it again";

/// A block's header, up to the two bytes of its length.
const HEADER: [u8; 16] = [0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, b'B', b'C', 2, 0];
const HEADER_BYTES: usize = HEADER.len() + 2;
const TRAILER_BYTES: usize = 8;
const MAX_BLOCK_BYTES: usize = 1 << 16;
/// As in bgzip. It leaves room for text that packing makes longer.
const TEXT_BYTES: usize = 0xff00;
const LEVEL: i32 = 3;
/// The most blocks that are worked on at once.
const BATCH_BLOCKS: usize = 64;
/// Fewer blocks than this do not start the thread pool.
const MIN_PARALLEL_BLOCKS: usize = 9;

/// The lengths of a block, in the file and as text.
#[derive(Debug, Clone, Copy)]
pub(super) struct Block {
    packed: usize,
    unpacked: usize,
}

pub(super) fn is_extra_field(extra: &[u8]) -> bool {
    extra.starts_with(&HEADER[12..])
}

pub(super) fn has_end_marker(blocks: &[Block]) -> bool {
    blocks.last().is_some_and(|block| block.unpacked == 0)
}

/// The blocks, if the file consists of whole ones and nothing else.
pub(super) fn index(mut file: &File) -> Option<Vec<Block>> {
    let length = file.metadata().ok()?.len();
    let (mut blocks, mut start) = (Vec::new(), 0);
    let mut read_at = |at, bytes: &mut [u8]| {
        file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(bytes)).ok()
    };
    while start < length {
        let (mut header, mut size) = ([0; HEADER_BYTES], [0; 4]);
        read_at(start, &mut header)?;
        let packed = usize::from(u16::from_le_bytes([header[16], header[17]])) + 1;
        if header[..4] != HEADER[..4]
            || header[10..16] != HEADER[10..]
            || packed < HEADER_BYTES + TRAILER_BYTES
        {
            return None;
        }
        start += packed as u64;
        read_at(start - 4, &mut size)?;
        let unpacked = u32::from_le_bytes(size) as usize;
        blocks.push((unpacked <= MAX_BLOCK_BYTES).then_some(Block { packed, unpacked })?);
    }
    Some(blocks)
}

fn for_each_block<T: Send, S>(
    jobs: Vec<T>,
    start: impl Fn() -> S + Send + Sync,
    work: impl Fn(&mut S, T) -> io::Result<()> + Send + Sync,
) -> io::Result<()> {
    if jobs.len() < MIN_PARALLEL_BLOCKS {
        let mut state = start();
        return jobs.into_iter().try_for_each(|job| work(&mut state, job));
    }
    let outcomes = jobs.into_par_iter().map_init(start, work);
    outcomes.find_first(Result::is_err).unwrap_or(Ok(()))
}

pub(super) struct Reader<'a> {
    file: Arc<File>,
    blocks: &'a [Block],
    /// The stretches of text that must be right, if not all.
    needed: Option<&'a [Range<u64>]>,
    /// The length of the text before `blocks`.
    offset: u64,
    /// It starts small, since detection reads only the first rows.
    batch: usize,
    packed: Vec<u8>,
    text: Vec<u8>,
    unread: Range<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(file: Arc<File>, blocks: &'a [Block], needed: Option<&'a [Range<u64>]>) -> Self {
        let (packed, text) = (Vec::new(), Vec::new());
        Self { file, blocks, needed, offset: 0, batch: 1, packed, text, unread: 0..0 }
    }

    fn unpack_batch(&mut self) -> io::Result<()> {
        let (batch, rest) = self.blocks.split_at(self.batch.min(self.blocks.len()));
        (self.blocks, self.batch) = (rest, BATCH_BLOCKS.min(2 * self.batch));
        self.packed.resize(batch.iter().map(|block| block.packed).sum(), 0);
        self.text.resize(batch.iter().map(|block| block.unpacked).sum(), 0);
        self.file.read_exact(&mut self.packed)?;
        let (mut packed, mut text, mut jobs) = (&self.packed[..], &mut self.text[..], Vec::new());
        for block in batch {
            let start = self.offset;
            self.offset += block.unpacked as u64;
            let job = packed.split_off(..block.packed).zip(text.split_off_mut(..block.unpacked));
            jobs.extend(job.filter(|_| {
                self.needed.is_none_or(|ranges| {
                    let next = ranges.get(ranges.partition_point(|range| range.end <= start));
                    next.is_some_and(|range| range.start < self.offset)
                })
            }));
        }
        for_each_block(jobs, Decompressor::new, |decompressor, (packed, text)| {
            // This checks the block's checksum and its stated length too.
            decompressor.gzip_decompress(packed, text).map(drop).map_err(io::Error::other)
        })?;
        self.unread = 0..self.text.len();
        Ok(())
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() && !self.blocks.is_empty() {
            self.unpack_batch()?;
        }
        let count = (&self.text[self.unread.clone()]).read(out)?;
        self.unread.start += count;
        Ok(count)
    }
}

/// Packs what is written to it. The bytes that result do not depend on the number of threads.
#[derive(Debug)]
pub(crate) struct Writer {
    file: File,
    text: Vec<u8>,
    blocks: Vec<Vec<u8>>,
}

impl Writer {
    pub fn new(file: File) -> Self {
        Self { file, text: Vec::new(), blocks: vec![Vec::new(); BATCH_BLOCKS] }
    }

    pub fn finish(mut self) -> io::Result<File> {
        self.pack_batch()?;
        self.file.write_all(&[&HEADER[..], &[0x1b, 0, 3, 0], &[0; TRAILER_BYTES]].concat())?;
        Ok(self.file)
    }

    fn pack_batch(&mut self) -> io::Result<()> {
        let jobs: Vec<_> = self.text.chunks(TEXT_BYTES).zip(&mut self.blocks).collect();
        let count = jobs.len();
        let start = || Compressor::new(CompressionLvl::new(LEVEL).unwrap_or_default());
        for_each_block(jobs, start, |compressor, (text, block)| {
            block.resize(MAX_BLOCK_BYTES - TRAILER_BYTES, 0);
            let size = compressor.deflate_compress(text, &mut block[HEADER_BYTES..]);
            block.truncate(HEADER_BYTES + size.map_err(io::Error::other)?);
            block.extend(crc32fast::hash(text).to_le_bytes());
            block.extend((text.len() as u32).to_le_bytes());
            let last = (block.len() - 1) as u16;
            block[..HEADER.len()].copy_from_slice(&HEADER);
            block[HEADER.len()..HEADER_BYTES].copy_from_slice(&last.to_le_bytes());
            Ok(())
        })?;
        self.text.clear();
        self.blocks[..count].iter().try_for_each(|block| self.file.write_all(block))
    }
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const BATCH_BYTES: usize = BATCH_BLOCKS * TEXT_BYTES;
        if self.text.len() == BATCH_BYTES {
            self.pack_batch()?;
        }
        self.text.write(&bytes[..bytes.len().min(BATCH_BYTES - self.text.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pack_batch()
    }
}

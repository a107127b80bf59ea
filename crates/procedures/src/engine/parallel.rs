//! The one place that starts threads. A single task never does.

use crate::interface::interrupt;
use crate::{Error, Result};

/// Values in one task of a pass over the input. Shorter inputs stay on the calling thread.
pub(crate) const CHUNK: usize = 1 << 16;

/// Runs `work` on every task. Results, and the error reported, are those of a run in order.
pub(crate) fn map<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    map_with(tasks, || (), |(), task| work(task))
}

/// As [`map`], with scratch space that successive tasks on a thread reuse.
pub(crate) fn map_with<T: Send, R: Send, S>(
    tasks: impl IntoIterator<Item = T>,
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let tasks: Vec<T> = tasks.into_iter().collect();
    let step = |scratch: &mut S, task| interrupt::check().and_then(|()| work(scratch, task));
    #[cfg(feature = "rayon")]
    if tasks.len() > 1 {
        use rayon::prelude::*;
        let flag = interrupt::current().unwrap_or_default();
        let stage = interrupt::Stage::new(tasks.len() as u64);
        let watched = |scratch: &mut S, task| {
            flag.watch(|| step(scratch, task)).inspect(|_| stage.advance(1))
        };
        let results: Vec<_> = tasks.into_par_iter().map_init(&scratch, watched).collect();
        return results.into_iter().collect();
    }
    let mut scratch = scratch();
    tasks.into_iter().map(|task| step(&mut scratch, task)).collect()
}

/// A chunk length for passes whose tasks each hold a large table: a few tasks for each thread.
pub(crate) fn long_chunk(length: usize) -> usize {
    #[cfg(feature = "rayon")]
    if length > CHUNK {
        return length.div_ceil(2 * rayon::current_num_threads()).clamp(CHUNK, 1 << 30);
    }
    length.clamp(1, 1 << 30)
}

/// Zeros, on huge pages where the system offers them: faulting in small pages otherwise takes a
/// third of a large adjustment's time.
///
/// # Errors
///
/// If the system refuses the memory.
pub fn zeroed<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    // `vec!` aborts if it is refused, so a large request is tried first.
    if length > CHUNK
        && std::hint::black_box(&mut Vec::<T>::new()).try_reserve_exact(length).is_err()
    {
        return Err(Error::OutOfMemory { bytes: length.saturating_mul(size_of::<T>()) });
    }
    let buffer = vec![T::default(); length];
    #[cfg(target_os = "linux")]
    if size_of_val(&buffer[..]) >= 1 << 22 {
        let start = buffer.as_ptr().cast::<u8>();
        let skipped = start.align_offset(1 << 16);
        let bytes = size_of_val(&buffer[..]).saturating_sub(skipped) & !0xffff;
        // SAFETY: the range lies inside `buffer`, and this advice changes neither contents nor
        // access. If the system refuses it, nothing happens.
        #[allow(unsafe_code)]
        unsafe {
            libc::madvise(
                start.wrapping_add(skipped).cast_mut().cast(),
                bytes,
                libc::MADV_HUGEPAGE,
            );
        }
    }
    Ok(buffer)
}

#[cfg(test)]
mod tests {
    #[test]
    fn zeroed_equals_a_plain_vector() {
        for length in [0, 1, 1 << 19, (1 << 20) + 3] {
            assert_eq!(super::zeroed::<f64>(length), Ok(vec![0.0; length]));
        }
        assert!(super::zeroed::<f64>(usize::MAX / 16).is_err());
    }
}

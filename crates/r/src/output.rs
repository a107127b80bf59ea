//! Allocates a [`Value`] in R.
//!
//! Any allocation may jump, so the functions under `to_r` hold nothing that needs dropping. They
//! share one guard, where savvy's own vectors would set one up for every string.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use savvy::ffi::SEXP;
use savvy::{Sexp, unwind_protect};
use savvy_ffi as r;

use crate::failure::Result;
use crate::runtime::for_each_chunk;
use crate::value::Value;

const MOST_INTEGER: u64 = i32::MAX as u64;

impl Value<'_> {
    /// The result is unprotected, so it must go straight back to R.
    pub fn to_r(&self) -> Result<Sexp> {
        // SAFETY: only R's thread calls this, and the guard catches the jumps.
        Ok(Sexp(unsafe { unwind_protect(|| allocate(self)) }?))
    }
}

unsafe fn allocate(value: &Value<'_>) -> SEXP {
    // SAFETY: each type goes with its own accessor, and a vector is protected while others are made.
    unsafe {
        match value {
            Value::Null => r::R_NilValue,
            Value::Flag(_) | Value::Count(_) | Value::Number(_) | Value::Text(_) => {
                sequence(std::slice::from_ref(value))
            }
            Value::Counts(counts) if counts.iter().all(|&count| count <= MOST_INTEGER) => {
                filled(r::INTSXP, r::INTEGER, counts, |_, &count| count as i32)
            }
            Value::Counts(counts) => filled(r::REALSXP, r::REAL, counts, |_, &count| count as f64),
            Value::Numbers(numbers, p_values) => {
                filled(r::REALSXP, r::REAL, numbers, |row, &number| match number.is_nan() {
                    true => gap(p_values, row),
                    false => number,
                })
            }
            Value::Decisions(flags, p_values) => {
                filled(r::LGLSXP, r::LOGICAL, flags, |row, &flag| {
                    missing(p_values, row).map_or(flag.into(), |_| r::R_NaInt)
                })
            }
            Value::Sequence(items) => sequence(items),
            Value::Record(fields) => {
                let record = r::Rf_protect(list(fields.iter().map(|field| &field.1)));
                let names = strings(fields.iter().map(|field| Some(&*field.0)));
                with_attribute(record, r::R_NamesSymbol, names)
            }
            Value::Classed(classes, inner) => {
                let inner = r::Rf_protect(allocate(inner));
                with_attribute(inner, r::R_ClassSymbol, strings(classes.iter().copied().map(Some)))
            }
        }
    }
}

fn missing(p_values: &[f64], row: usize) -> Option<f64> {
    p_values.get(row).copied().filter(|p| p.is_nan())
}

fn gap(p_values: &[f64], row: usize) -> f64 {
    missing(p_values, row).unwrap_or_else(savvy::NotAvailableValue::na)
}

/// Sets an attribute of the value that was last protected, and releases it.
unsafe fn with_attribute(protected: SEXP, name: SEXP, attribute: SEXP) -> SEXP {
    // SAFETY: both are protected while R may allocate.
    unsafe {
        r::Rf_setAttrib(protected, name, r::Rf_protect(attribute));
        r::Rf_unprotect(2);
    }
    protected
}

unsafe fn sequence(items: &[Value<'_>]) -> SEXP {
    use Value::{Count, Flag, Null, Number, Text};
    let all = |fits: fn(&Value<'_>) -> bool| items.iter().all(|it| matches!(it, Null) || fits(it));
    // SAFETY: as in `allocate`.
    unsafe {
        // Only lists of words are ever empty, and only numbers are ever all missing.
        if items.is_empty() {
            strings(std::iter::empty())
        } else if all(|item| matches!(item, Number(_))) {
            numbers(items)
        } else if all(|item| matches!(item, Count(..=MOST_INTEGER))) {
            filled(r::INTSXP, r::INTEGER, items, |_, item| match item {
                Count(count) => *count as i32,
                _ => r::R_NaInt,
            })
        } else if all(|item| matches!(item, Count(_) | Number(_))) {
            numbers(items)
        } else if all(|item| matches!(item, Flag(_))) {
            filled(r::LGLSXP, r::LOGICAL, items, |_, item| match item {
                Flag(flag) => (*flag).into(),
                _ => r::R_NaInt,
            })
        } else if all(|item| matches!(item, Text(_))) {
            strings(
                items.iter().map(|item| if let Text(text) = item { Some(&**text) } else { None }),
            )
        } else {
            list(items.iter())
        }
    }
}

unsafe fn numbers(items: &[Value<'_>]) -> SEXP {
    // SAFETY: as in `allocate`.
    unsafe {
        filled(r::REALSXP, r::REAL, items, |_, item| match *item {
            Value::Count(count) => count as f64,
            Value::Number(number) if !number.is_nan() => number,
            _ => r::R_NaReal,
        })
    }
}

/// `start` must be R's accessor for `kind`, and `convert` must not call R.
unsafe fn filled<T: Sync, Cell: Send>(
    kind: r::SEXPTYPE,
    start: unsafe extern "C" fn(SEXP) -> *mut Cell,
    items: &[T],
    convert: impl Fn(usize, &T) -> Cell + Sync,
) -> SEXP {
    // SAFETY: the vector has a cell for each item, and nothing is allocated while it is filled.
    unsafe {
        let vector = r::Rf_allocVector(kind, items.len() as isize);
        if items.is_empty() {
            return vector;
        }
        let first = start(vector).cast::<MaybeUninit<Cell>>();
        advise_huge_pages(first.cast(), items.len() * size_of::<Cell>());
        for_each_chunk(std::slice::from_raw_parts_mut(first, items.len()), |offset, cells| {
            for ((row, cell), item) in (offset..).zip(cells).zip(&items[offset..]) {
                cell.write(convert(row, item));
            }
        });
        vector
    }
}

/// Faulting in small pages would take as long as the adjustment itself.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
unsafe fn advise_huge_pages(start: *mut u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    if bytes >= 1 << 22 {
        let skipped = start.align_offset(1 << 16);
        let length = bytes.saturating_sub(skipped) & !0xffff;
        // SAFETY: the range lies inside the vector, and the advice changes neither contents nor access.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

unsafe fn strings<'a>(texts: impl ExactSizeIterator<Item = Option<&'a str>>) -> SEXP {
    // SAFETY: the vector is protected while its strings are made, and each is stored at once.
    unsafe {
        let vector = r::Rf_protect(r::Rf_allocVector(r::STRSXP, texts.len() as isize));
        for (place, text) in (0..).zip(texts) {
            let string = text.map_or(r::R_NaString, |text| {
                r::Rf_mkCharLenCE(text.as_ptr().cast(), text.len() as i32, r::cetype_t_CE_UTF8)
            });
            r::SET_STRING_ELT(vector, place, string);
        }
        r::Rf_unprotect(1);
        vector
    }
}

unsafe fn list<'a>(items: impl ExactSizeIterator<Item = &'a Value<'a>>) -> SEXP {
    // SAFETY: the list is protected while its items are made, and each is stored at once.
    unsafe {
        let list = r::Rf_protect(r::Rf_allocVector(r::VECSXP, items.len() as isize));
        for (place, item) in (0..).zip(items) {
            r::SET_VECTOR_ELT(list, place, allocate(item));
        }
        r::Rf_unprotect(1);
        list
    }
}

//! The native part of the R package. It converts, and `manytests-analysis` decides.
#![cfg(feature = "r")]

mod answer;
mod design;
mod failure;
mod given;
mod input;
mod jobs;
mod output;
mod page;
mod runtime;
mod serialiser;
mod value;

use std::panic::catch_unwind;

use savvy::ffi::SEXP;

use crate::failure::Failure;
use crate::input::Input;

/// Runs the job of this name on a named list. It returns the answer, an error condition for R to
/// signal, or savvy's tagged token for a jump that `init.c` must resume.
///
/// savvy's own wrappers are not used, since they catch a panic in debug builds only.
///
/// # Safety
///
/// R must call this, on its own thread, and keep both arguments alive until it returns.
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manytests_run(job: SEXP, arguments: SEXP) -> SEXP {
    // SAFETY: the caller keeps both alive, and neither outlives this call.
    let (job, arguments) = unsafe { (Input::new(job), Input::new(arguments)) };
    catch_unwind(|| jobs::run(&job.text()?, arguments))
        .unwrap_or_else(|panic| Err(Failure::from_panic(&*panic)))
        .map_or_else(Failure::into_r, |answer| answer.0)
}

#include <stdint.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>

SEXP manytests_run(SEXP job, SEXP arguments);

/* A jump must not cross Rust's frames, so it comes back as a token with its low bit set. */
static SEXP run(SEXP job, SEXP arguments) {
    uintptr_t result = (uintptr_t) manytests_run(job, arguments);
    if (result & 1) {
        R_ContinueUnwind((SEXP) (result - 1));
    }
    return (SEXP) result;
}

static const R_CallMethodDef calls[] = {{"native_run", (DL_FUNC) &run, 2}, {NULL, NULL, 0}};

void R_init_manytests(DllInfo *library) {
    R_registerRoutines(library, NULL, calls, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
}

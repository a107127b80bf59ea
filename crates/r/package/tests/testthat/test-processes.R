test_that("a panic is an error, and the next call works", {
  for (job in c("panic", "panic_in_pool")) {
    expect_refusal(native(job), "internal error, which is a bug in manytests: asked for")
  }
  p <- mixed_p_values(2e5)
  expect_close(p_adjust(p), p.adjust(p))
})

test_that("mclapply works after the parent has started its threads", {
  skip_on_os("windows")
  p <- mixed_p_values(2e5)
  expect_close(p_adjust(p, "BH"), p.adjust(p, "BH"))
  found <- parallel::mclapply(c("BH", "holm"), function(method) p_adjust(p, method), mc.cores = 2)
  expect_close(found[[1]], p.adjust(p, "BH"))
  expect_close(found[[2]], p.adjust(p, "holm"))
})

test_that("an interrupt stops a job that would take days, and the next call works", {
  skip_on_os("windows")
  p <- mixed_p_values(2e5)
  interrupt <- sprintf("(sleep 1; kill -INT %d)", Sys.getpid())
  outcome <- tryCatch(
    {
      system(interrupt, wait = FALSE)
      run_study("holm", tests = 1000, replications = 1e11)
    },
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_close(p_adjust(p), p.adjust(p))
})

test_that("an answer survives a collection at every allocation", {
  arguments <- list(options = list(method = "bh", tests = 3))
  expected <- .Call(native_run, "critical", arguments)
  gctorture(TRUE)
  found <- tryCatch(.Call(native_run, "critical", arguments), finally = gctorture(FALSE))
  expect_identical(found, expected)
})

test_that("a long result outlives its holder's finalizer, and the package", {
  skip_on_os("windows")
  script <- tempfile(fileext = ".R")
  writeLines(c(
    "p <- rep(c(1e-9, 0.5), 2^20)",
    "expected <- p.adjust(p, 'BH')",
    "holder <- new.env()",
    "invisible(reg.finalizer(holder, function(e) cat(isTRUE(all.equal(e$found, expected)), '')))",
    "holder$found <- manytests::p_adjust(p, 'BH')",
    "rm(holder); invisible(gc())",
    "kept <- manytests::adjust(p, 'bh')$adjusted",
    "unloadNamespace('manytests')",
    "library.dynam.unload('manytests', system.file(package = 'manytests'))",
    "cat(isTRUE(all.equal(kept, expected)))"
  ), script)
  libraries <- paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = .Platform$path.sep)))
  said <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, env = libraries)
  expect_identical(said, "TRUE TRUE")
})

# Stops the installation, and says why, unless a new enough Rust is there. It reports the versions.
needed <- sub(".*rustc \\(>= ([0-9.]+)\\).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements"))
home <- Sys.getenv(if (.Platform$OS.type == "windows") "USERPROFILE" else "HOME")
path <- c(Sys.getenv("PATH"), file.path(home, ".cargo", "bin"))
Sys.setenv(PATH = paste(path, collapse = .Platform$path.sep))

for (tool in c("cargo", "rustc")) {
  said <- if (nzchar(Sys.which(tool))) system2(tool, "--version", stdout = TRUE)[1] else NA
  version <- numeric_version(sub("^\\S+ ([0-9.]+).*", "\\1", said), strict = FALSE)
  if (is.na(version) || version < needed) {
    found <- if (is.na(said)) paste(tool, "was not found") else paste("this is", said)
    stop("manytests needs Rust ", needed, " or later, but ", found,
      ". See https://www.rust-lang.org/tools/install.",
      call. = FALSE
    )
  }
  message("Using ", said)
}

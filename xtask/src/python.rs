//! Virtual environments, and the Python package's checks.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::cmd;

/// The interpreter outside any virtual environment.
pub const SYSTEM: &str = if cfg!(windows) { "python" } else { "python3" };

/// The interpreter of a virtual environment in `folder`, with `packages` installed.
pub fn environment(folder: &Path, packages: &[&str]) -> Result<PathBuf> {
    let shell = crate::shell()?;
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        cmd!(shell, "{SYSTEM} -m venv {folder}").quiet().run()?;
    }
    cmd!(shell, "{python} -m pip install --quiet --disable-pip-version-check {packages...}")
        .quiet()
        .run()?;
    Ok(python)
}

/// Builds the wheel for release and installs it. `python` must have maturin.
pub fn install_wheel(python: &Path) -> Result<PathBuf> {
    let (shell, folder) = (crate::shell()?, crate::target().join("wheel"));
    shell.remove_path(&folder)?;
    cmd!(shell, "{python} -m maturin build --quiet --release --locked -m crates/python/Cargo.toml --out {folder}").quiet().run()?;
    let wheel = shell.read_dir(&folder)?.remove(0);
    cmd!(shell, "{python} -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps {wheel}").quiet().run()?;
    Ok(wheel)
}

pub fn test() -> Result<()> {
    let tools = [
        "maturin",
        "pytest",
        "ruff",
        "mypy",
        "numpy",
        "scipy",
        "statsmodels",
        "pandas",
        "polars",
        "anndata",
        "pyfixest",
        "dask[array,dataframe,distributed]",
    ];
    let (shell, python) = (crate::shell()?, environment(&crate::target().join("venv"), &tools)?);
    install_wheel(&python)?;
    cmd!(shell, "{python} -m ruff check .").run()?;
    cmd!(shell, "{python} -m ruff format --check crates scripts benches").run()?;
    shell.change_dir("crates/python");
    cmd!(shell, "{python} -m mypy").run()?;
    cmd!(shell, "{python} -m mypy.stubtest --concise manytests._native").run()?;
    cmd!(shell, "{python} -m pytest --quiet tests").run()?;
    cmd!(shell, "{python} -m pytest --quiet --doctest-modules --pyargs manytests").run()?;
    shell.set_var("PYTHONUTF8", "1");
    crate::transcripts::check_tutorials(&shell, "python", &python)
}

/// Opens what the command writes with other programs, as they are today and were two years before.
pub fn check_readers() -> Result<()> {
    let today = ["polars", "pyarrow", "pandas", "duckdb"];
    let old = ["polars==1.17.*", "pyarrow==18.*", "pandas==2.2.*", "duckdb==1.1.*"];
    let (shell, command) = (crate::shell()?, crate::checked_command()?);
    for (folder, readers) in [("venv-readers", today), ("venv-old-readers", old)] {
        let python = environment(
            &crate::target().join(folder),
            &[&readers[..], &["pytest", "openpyxl"]].concat(),
        )?;
        cmd!(shell, "{python} -B -m pytest --quiet -p no:cacheprovider crates/cli/tests/outputs")
            .env("MANYTESTS", &command)
            .run()?;
    }
    Ok(())
}

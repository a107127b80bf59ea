//! Uses what would be published, from outside the checkout.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::python;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const CRATES: [&str; 8] = [
    "orderstat",
    "manytests-procedures",
    "manytests-sim",
    "manytests-analysis",
    "manytests-condition",
    "manytests-plot",
    "manytests-table",
    "manytests-cli",
];

pub fn check() -> Result<()> {
    let (shell, scratch) = (crate::shell()?, tempfile::tempdir()?);
    let (outside, copy) = (scratch.path(), scratch.path().join("repository"));
    // A fresh repository holds the files as they are now, however shallow the checkout is.
    let (repository, git) = (
        format!("file://{}", copy.display()),
        format!("--git-dir={}", copy.join(".git").display()),
    );
    cmd!(shell, "git init --quiet {copy}").quiet().run()?;
    cmd!(shell, "git {git} --work-tree=. add --all").quiet().run()?;
    cmd!(shell, "git {git} --work-tree=. -c user.name=check -c user.email= commit --quiet --no-gpg-sign -m check").quiet().run()?;
    let packages = CRATES.map(|name| format!("--package={name}"));
    cmd!(shell, "cargo package --quiet --locked --allow-dirty --no-verify {packages...}").run()?;

    // One folder for all these builds, so that the dependencies compile once.
    shell.set_var("CARGO_TARGET_DIR", crate::target().join("outside"));
    // What is checked is that they build, so they need not be fast.
    shell.set_var("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
    shell.set_var("CARGO_PROFILE_RELEASE_LTO", "off");
    shell.change_dir(outside);
    let mut patches = String::from("[patch.crates-io]\n");
    for name in CRATES {
        let archive = crate::target().join(format!("package/{name}-{VERSION}.crate"));
        cmd!(shell, "tar -xmzf {archive}").quiet().run()?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(
                shell.read_file(format!("{name}-{VERSION}/{file}"))?.len() > 100,
                "{name} lacks its {file}"
            );
        }
        if name != "manytests-cli" {
            patches += &format!(
                "{name} = {{ path = '{}' }}\n",
                outside.join(format!("{name}-{VERSION}")).display()
            );
        }
    }
    shell.write_file("patches.toml", patches)?;
    cmd!(
        shell,
        "cargo install --quiet --config patches.toml --path manytests-cli-{VERSION} --root packaged"
    )
    .run()?;
    main_job(&shell, &outside.join("packaged"))?;
    cmd!(shell, "cargo install --quiet --locked --git {repository} manytests-cli --root cloned")
        .run()?;
    main_job(&shell, &outside.join("cloned"))?;

    let programs = [
        ("orderstat", "assert_eq!(orderstat::Binomial::new(2, 0.5).unwrap().at_least(0), Ok(1.0))"),
        (
            "manytests-procedures",
            "use manytests_procedures::*; assert_eq!(fdr::Bh::new().test(&[0.01; 99999], 0.05).unwrap().rejections(), 99999)",
        ),
    ];
    for (name, body) in programs {
        for defaults in [true, false] {
            let package = "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]";
            shell.write_file("user/Cargo.toml", format!("{package}\n{name} = {{ version = '{VERSION}', default-features = {defaults} }}\n"))?;
            shell.write_file("user/src/main.rs", format!("fn main() {{ {body} }}"))?;
            cmd!(shell, "cargo run --quiet --config patches.toml --manifest-path user/Cargo.toml")
                .run()?;
            let locked = shell.read_file("user/Cargo.lock")?;
            ensure!(
                !locked.contains("nalgebra") && (defaults || !locked.contains("rayon")),
                "{name} pulls in too much"
            );
        }
    }
    python_packages(&shell, outside, &repository)
}

fn main_job(shell: &Shell, installed: &Path) -> Result<()> {
    let (command, data) =
        (installed.join("bin/manytests"), crate::root().join("data/hedenfalk.csv"));
    let summary =
        cmd!(shell, "{command} adjust {data} --method holm-sidak --k 10 --output genes.csv")
            .read_stderr()?;
    ensure!(summary.contains("rejects 102 of 3170"), "the installed command said: {summary}");
    Ok(())
}

fn python_packages(shell: &Shell, outside: &Path, repository: &str) -> Result<()> {
    let builder = python::environment(&outside.join("builder"), &["maturin"])?;
    let manifest = crate::root().join("crates/python/Cargo.toml");
    cmd!(shell, "{builder} -m maturin build --quiet --release --locked -m {manifest} --out wheel")
        .run()?;
    cmd!(shell, "{builder} -m maturin sdist -m {manifest} --out sdist").run()?;
    let sources = [
        shell.read_dir("wheel")?[0].display().to_string(),
        shell.read_dir("sdist")?[0].display().to_string(),
        format!("git+{repository}#subdirectory=crates/python"),
    ];
    for (index, source) in sources.iter().enumerate() {
        let python = python::environment(&outside.join(format!("venv-{index}")), &["pip"])?;
        cmd!(
            shell,
            "{python} -m pip install --quiet --disable-pip-version-check --no-cache-dir {source}"
        )
        .run()?;
        let program =
            "import manytests as mt; assert mt.adjust([0.001, 0.5], 'holm').rejections == 1";
        cmd!(shell, "{python} -c {program}").run()?;
    }
    Ok(())
}

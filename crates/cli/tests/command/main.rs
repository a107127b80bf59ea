//! The command as an outside program sees it. Its flags and JSON fields are kept for good.

mod adjust;
mod bound;
mod front_ends;
mod guarantees;
mod matrices;
mod one_way;
mod others;
mod raw_data;
mod regress;
mod released;
mod report;
mod simultaneous;
mod studies;
mod summaries;
#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

/// A scratch folder in which the command runs.
struct Desk(tempfile::TempDir);

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(desk.0.path().join(name), text).unwrap());
        desk
    }

    /// `@` stands for the crate's folder, and `␣` for a space within an argument.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(support::program());
        command
            .args(
                line.split(' ')
                    .map(|word| word.replace('␣', " ").replace('@', env!("CARGO_MANIFEST_DIR"))),
            )
            .current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn piped(&self, line: &str, input: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        // A command that is refused may exit without reading.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { code: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn ok(&self, line: &str) -> Run {
        let run = self.piped(line, "");
        assert_eq!(run.code, 0, "{line}: {}", run.err);
        run
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --format json")).out).unwrap()
    }

    #[track_caller]
    fn fails(&self, line: &str, code: i32, message: &str) {
        let run = self.piped(line, "");
        assert!(
            run.code == code && run.err.contains(message) && run.out.is_empty(),
            "{line}: {} {}",
            run.code,
            run.err
        );
    }

    fn read(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }
}

#[track_caller]
fn assert_close(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Array(found), Value::Array(expected)) => {
            assert_eq!(found.len(), expected.len());
            found.iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected));
        }
        (Value::Number(a), Value::Number(b)) => {
            assert!((a.as_f64().unwrap() / b.as_f64().unwrap() - 1.0).abs() < 1e-12, "{a} {b}")
        }
        _ => assert_eq!(found, expected),
    }
}

#[track_caller]
fn assert_fields(object: &Value, names: &str) {
    names
        .split_whitespace()
        .for_each(|name| assert!(object.get(name).is_some(), "{name} is not in {object}"));
}

#[test]
fn every_flag_stays() {
    let (input, output) = ("column scale sheet delimiter no-header total", "alpha output format");
    let parameters = "k gamma lambda base estimator kappa beta rank true-nulls rho correlation sides df start groups";
    let choice = format!("method control assume allow-invalid {parameters}");
    let commands = [
        ("adjust", format!("{input} {choice} by names only-rejected replace-columns plot")),
        ("critical", format!("{choice} tests plot")),
        ("compare", format!("{input} {parameters} control names")),
        (
            "audit",
            format!("{choice} tests critical-values direction false-share effect power plot"),
        ),
        (
            "simulate",
            format!(
                "{parameters} method tests false-nulls effect effects model blocks placement replications seed shard merge plot allow-invalid"
            ),
        ),
        ("global", format!("{input} test k beta")),
        ("pairwise", "group value reference method k sides".into()),
        ("permute", "groups reference k sides permutations seed".into()),
    ];
    let desk = Desk::new(&[]);
    for (command, flags) in commands {
        let help = desk.ok(&format!("{command} --help")).out.replace('\n', " ");
        assert!(help.contains("Examples:"));
        format!("{flags} {output}")
            .split(' ')
            .for_each(|flag| assert!(help.contains(&format!("--{flag} ")), "{command} --{flag}"));
    }
    assert!(desk.ok("completions bash").out.contains("--only-rejected"));
}

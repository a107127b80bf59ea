//! The files that pipelines write, and the flows that they expect, through the command.

mod support;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};

const FAULTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../table/tests/inputs/faults");

fn run(folder: &Path, line: &str) -> Output {
    Command::new(support::program()).args(line.split(' ')).current_dir(folder).output().unwrap()
}

#[track_caller]
fn stdout(folder: &Path, line: &str) -> String {
    let output = run(folder, line);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn refusal(folder: &Path, line: &str) -> String {
    let output = run(folder, line);
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{line}");
    String::from_utf8(output.stderr).unwrap()
}

fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn each_fault_gives_its_expected_result() {
    let refusals = [
        ("p_inside_name", "candidates are \"Linear_P_A\", \"Linear_P_B\";"),
        ("adjusted_only", "--column 'p adj'"),
        ("aldex2", "candidates are \"we.ep\", \"wi.ep\";"),
        ("plink_covariates", "--where TEST=ADD"),
        ("placeholder_formulas", "never calculated"),
        ("cut_short", "end marker is missing"),
    ];
    let folder = Path::new(FAULTS);
    let cases: Vec<Value> =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert_eq!(cases.len(), 16);
    for case in cases {
        let (line, mut expected) = (case["args"].as_str().unwrap(), case["expected"].clone());
        if expected["refusal"].is_string() {
            let (_, words) = refusals.iter().find(|(file, _)| line.contains(file)).unwrap();
            assert!(refusal(folder, line).contains(words), "{line}");
            continue;
        }
        if expected["scale"] == "neg-log10" {
            expected["p_adjusted"] = json!([2.0 * 10f64.powf(-8.7), 10f64.powf(-0.075)]);
        }
        let found: Value =
            serde_json::from_str(&stdout(folder, &format!("{line} --format json"))).unwrap();
        for key in
            ["column", "tests", "rejections"].into_iter().filter(|key| !expected[key].is_null())
        {
            assert_eq!(found[key], expected[key], "{line}");
        }
        let [found, expected] = [&found, &expected].map(|it| it["p_adjusted"].as_array().unwrap());
        assert_eq!(found.len(), expected.len(), "{line}");
        for (found, expected) in found.iter().zip(expected) {
            let is_close =
                |(found, expected): (f64, f64)| (found - expected).abs() <= 1e-14 * expected;
            assert!(
                found == expected || found.as_f64().zip(expected.as_f64()).is_some_and(is_close),
                "{line}"
            );
        }
    }
}

const CHROMOSOMES: [(&str, &str); 2] =
    [("chr1.tsv", "id\tp\na\t0.01\nb\t0.25\n"), ("chr2.csv", "id,p\nc,0.125\nd,0.02\n")];

#[test]
fn several_files_are_one_family_written_to_a_file_or_a_folder() {
    let folder = folder_of(&CHROMOSOMES);
    let (at, line) = (folder.path(), "adjust chr1.tsv chr2.csv -m bonferroni");
    let first = "id\tp\tp_adjusted\trejected\na\t0.01\t0.04\ttrue\nb\t0.25\t1\tfalse\n";
    let second = "id,p,p_adjusted,rejected\nc,0.125,0.5,false\nd,0.02,0.08,false\n";
    assert_eq!(stdout(at, line), format!("{first}c\t0.125\t0.5\tfalse\nd\t0.02\t0.08\tfalse\n"));
    stdout(at, &format!("{line} -o typed/ --format parquet"));
    let again =
        "adjust typed/chr1.parquet typed/chr2.parquet -m bonferroni --replace-columns --format tsv";
    assert_eq!(stdout(at, again), stdout(at, line));
    assert!(refusal(at, &format!("{line} -o typed --format json")).contains("folder"));
    fs::copy(at.join("chr1.tsv"), at.join("typed/chr1.tsv")).unwrap();
    assert!(refusal(at, "adjust chr1.tsv typed/chr1.tsv -o new/").contains("both"));
    for output in ["new/", "."] {
        stdout(at, &format!("{line} -o {output}"));
        let written =
            CHROMOSOMES.map(|(name, _)| fs::read_to_string(at.join(output).join(name)).unwrap());
        assert_eq!(written, [first, second]);
    }
}

#[test]
fn whatever_is_written_can_be_read() {
    let folder = folder_of(&CHROMOSOMES);
    let (at, global) = (folder.path(), |file: &str| format!("global {file} --format json"));
    for name in ["a.csv.gz", "a.bgz", "a.zst", "a.xz", "a.parquet", "a.xlsx", "a.xlsx"] {
        stdout(at, &format!("adjust chr2.csv -o {name}"));
        assert_eq!(stdout(at, &global(name)), stdout(at, &global("chr2.csv")), "{name}");
    }
    for name in ["b.parquet", "b.xlsx"] {
        stdout(at, &format!("critical -m bonferroni --tests 2 -o {name}"));
        let read = stdout(at, &format!("adjust {name} --column critical_value -m bonferroni"));
        assert!(read.ends_with("\n2,0.025,0.05,true\n"), "{read}");
    }
    let study = "\u{feff}# é\r\ntests = 4\r\nreplications = 50\r\n";
    fs::write(
        at.join("s.toml"),
        study.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    stdout(at, "simulate s.toml -m holm --shard 1/2 -o 1.json.gz");
    stdout(at, "simulate s.toml -m holm --shard 2/2 -o 2.json.zst");
    assert_eq!(
        stdout(at, "simulate --merge 1.json.gz 2.json.zst"),
        stdout(at, "simulate s.toml -m holm")
    );
}

#[test]
fn a_misleading_name_is_warned_of_and_a_user_s_workbook_is_kept() {
    let folder = folder_of(&CHROMOSOMES);
    let (at, book) = (folder.path(), Path::new(FAULTS).join("placeholder_formulas.xlsx"));
    assert!(
        String::from_utf8_lossy(&run(at, "adjust chr2.csv -o a.bz2").stderr)
            .contains("a.bz2 is plain text")
    );
    fs::copy(&book, at.join("own.xlsx")).unwrap();
    assert!(refusal(at, "adjust chr2.csv -o own.xlsx").contains("would lose"));
    assert_eq!(fs::read(at.join("own.xlsx")).unwrap(), fs::read(book).unwrap());
}

#[test]
fn patterns_are_expanded_where_no_shell_does_it() {
    let files = [
        ("chr2.csv", "id,p\r\nb,0.5\r\n"),
        ("chr1.csv", "id,p\r\na,0.01\r\n"),
        ("é [数据] 1.csv", "id,p\nç,0.2\n"),
    ];
    let folder = folder_of(&files);
    let at = folder.path();
    assert_eq!(stdout(at, "adjust chr*.csv"), stdout(at, "adjust chr1.csv chr2.csv"));
    stdout(at, "adjust é?[数据]*.csv -o résultat-数.csv");
    assert_eq!(
        fs::read_to_string(at.join("résultat-数.csv")).unwrap(),
        "id,p,p_adjusted,rejected\nç,0.2,0.2,false\n"
    );
    assert!(refusal(at, "adjust none*.csv").contains("no file fits"));
}

#[test]
fn every_job_can_replace_its_own_input() {
    let table = "g,x,y,p\na,1,1,0.1\na,2,3,0.2\na,3,2,0.3\nb,1,5,0.4\nb,2,7,0.5\nb,4,5,0.6\n";
    for job in [
        "adjust",
        "global --test simes",
        "bound",
        "regress --outcomes y --treatment g",
        "pairwise --group g --value y --covariates x",
        "permute --samples-as-rows --group g",
    ] {
        let folder = folder_of(&[("t.csv", table)]);
        stdout(folder.path(), &format!("{job} t.csv -o t.csv"));
        assert_ne!(fs::read_to_string(folder.path().join("t.csv")).unwrap(), table, "{job}");
    }
}

#[cfg(windows)]
#[test]
fn a_file_that_excel_holds_is_refused_and_kept() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let folder = folder_of(&[("p.csv", "p\n0.5\n"), ("out.csv", "old")]);
    let held = fs::File::options()
        .read(true)
        .share_mode(FILE_SHARE_READ)
        .open(folder.path().join("out.csv"))
        .unwrap();
    assert!(
        refusal(folder.path(), "adjust p.csv -o out.csv")
            .contains("another program has the file open")
    );
    drop(held);
    assert_eq!(
        (fs::read(folder.path().join("out.csv")).unwrap(), fs::read_dir(&folder).unwrap().count()),
        (b"old".to_vec(), 2)
    );
}

#[cfg(unix)]
mod signals {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Stdio};

    use super::*;

    /// A run that has opened its output, and waits for a shard on standard input.
    fn waiting(folder: &Path, traps: &str) -> Child {
        let script = format!("{traps} exec \"$0\" simulate --merge - -o out.csv");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, &support::program()]).current_dir(folder);
        let mut child = shell.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        while fs::read_dir(folder).unwrap().count() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        child
    }

    fn send(signal: i32, child: &Child) {
        let script = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    #[test]
    fn a_signal_leaves_the_earlier_file_and_no_other() {
        let folder = folder_of(&[("out.csv", "old")]);
        let mut child = waiting(folder.path(), "");
        let _input = child.stdin.take();
        send(libc::SIGTERM, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        assert_eq!(fs::read(folder.path().join("out.csv")).unwrap(), b"old");
    }

    #[test]
    fn ignored_signals_stay_ignored() {
        let folder = folder_of(&[("out.csv", "old")]);
        let shard =
            stdout(folder.path(), "simulate -m holm --tests 4 --replications 50 --shard 1/1");
        let mut child = waiting(folder.path(), "trap '' INT HUP;");
        [libc::SIGINT, libc::SIGHUP].into_iter().for_each(|signal| send(signal, &child));
        child.stdin.take().unwrap().write_all(shard.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
        assert!(fs::read_to_string(folder.path().join("out.csv")).unwrap().contains("holm"));
    }
}

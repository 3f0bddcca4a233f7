//! The program, run as a user would.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

/// The arguments are parted by spaces; `LEFT` and `RIGHT` stand for the paper's models.
fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fuzzy-kripke"));
    let file = |word| match word {
        "LEFT" => "examples/models/left.in",
        "RIGHT" => "examples/models/right.in",
        _ => word,
    };
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(line.split(' ').map(file));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The exit status, standard output and standard error.
fn run(line: &str, input: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut child = command(line).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let done = child.wait_with_output().unwrap();
    (
        done.status.code().unwrap(),
        String::from_utf8(done.stdout).unwrap(),
        String::from_utf8(done.stderr).unwrap(),
    )
}

#[track_caller]
fn output(line: &str) -> String {
    let (status, out, err) = run(line, "");
    assert_eq!(status, 0, "{err}");
    out
}

#[test]
fn compare() {
    assert_eq!(
        output("compare LEFT RIGHT --lattice P --relation simulation --exact --verify"),
        "u\tu'\t5/9\nv\tv'\t5/7\nw\tv'\t5/8\n"
    );
    assert_eq!(
        output("compare LEFT RIGHT -l L --summary"),
        "{\"nonzero\":5,\"ones\":0,\"pairs\":6,\"sum\":1.1}\n"
    );
    assert_eq!(
        output("compare LEFT RIGHT -l lukasiewicz:11 --pair u u' --pair u v'"),
        "u\tu'\t1/10\nu\tv'\t0\n"
    );
    assert_eq!(output("compare LEFT RIGHT --depth 0"), "u\tu'\t1\nv\tv'\t0.5\nw\tv'\t1\n");
    assert!(output("compare LEFT --to svg").starts_with("<svg"));
}

#[test]
fn eval_and_explain() {
    let formula = output("explain LEFT RIGHT u u' -l L");
    let first = |model| {
        run(&format!("eval {model} - -l L"), &formula)
            .1
            .lines()
            .next()
            .unwrap()
            .split('\t')
            .nth(1)
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!((1.0 - first("LEFT") + first("RIGHT") - 0.1).abs() < 1e-12);
    let (_, values, warning) = run("eval LEFT <r>q|z", "");
    assert!(values == "u\t0.7\nv\t0.4\nw\t0.7\n" && warning.contains("no proposition `z`"));
    assert!(run("eval LEFT p&&q", "").2.ends_with("  p&&q\n    ^\n"));
}

#[test]
fn minimize_generate_and_convert() {
    assert_eq!(run("minimize -", "a b r 0.5\nc d r 0.5").1, "a b r 0.5\n");
    let model = output("generate --states 5 --transitions 7 --labels 0 --degrees 1 --seed 3");
    assert!(run("convert - --to aut --renumber", model).1.starts_with("des (0,7,5)\n"));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("left.json");
    assert!(command("convert LEFT -o").arg(&file).status().unwrap().success());
    assert_eq!(
        command("convert").arg(&file).output().unwrap().stdout,
        output("convert LEFT").as_bytes()
    );
}

#[test]
fn errors_have_a_status_and_no_output() {
    for (line, input, status, mention) in [
        ("compare LEFT -l boolean", "", 1, "left.in, line 2: the degree `0.7`"),
        ("compare -", "a b r 1\na b r 0", 1, "--duplicates max"),
        ("compare LEFT --timeout 0", "", 1, "deadline"),
        ("compare LEFT --memory 1", "", 1, "would need"),
        ("explain LEFT RIGHT u z", "", 1, "no state `z`"),
        ("compare LEFT -l godel:1", "", 2, "2 elements"),
    ] {
        let (got, out, err) = run(line, input);
        assert!(got == status && out.is_empty() && err.contains(mention), "{line}: {err}");
    }
}

#[test]
fn a_legacy_code_page_is_read_with_a_warning() {
    let (_, out, err) = run("compare -", b"caf\xe9 p 1");
    assert!(out == "café\tcafé\t1\n" && err.contains("windows-1252"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for format in ["paper", "csv", "json"] {
        let mut child = command(&format!("generate --states 5000 --to {format}")).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let done = child.wait_with_output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty());
    }
}

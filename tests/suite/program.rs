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
fn eval_picks_states_and_gives_evidence() {
    let trips = "ann rome go 0.9\nann oslo go 0.4\nann bern go 0.7\nbern ann go 1\n";
    let eval = |rest: &str| run(&format!("eval - <go^->@ann {rest}"), trips);
    assert_eq!(eval("--top 2").1, "rome\t0.9\nbern\t0.7\n");
    assert_eq!(eval("--at-least 0.8 --timeout 9").1, "rome\t0.9\n");
    assert_eq!(eval("--at oslo --at ann").1, "oslo\t0.4\nann\t0\n");
    let (_, part, steps) = eval("--why oslo");
    assert!(
        part == "ann oslo go 0.4\n" && steps.contains("oslo is reached by go from ann (0.4)"),
        "{part}{steps}"
    );
    assert!(eval("--why oslo --to dot").1.contains("i0 -> s0"));
    assert!(eval("--at nobody").0 == 1 && eval("--to json").0 == 1);
}

#[test]
fn minimize_generate_and_convert() {
    assert_eq!(run("minimize -", "a b r 0.5\nc d r 0.5").1, "a b r 0.5\n");
    let model = output("generate --states 5 --transitions 7 --labels 0 --degrees 1 --seed 3");
    assert!(run("convert - --to aut --renumber", model).2.contains("--initial-from"));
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
fn a_legacy_code_page_is_refused_until_it_is_named() {
    assert!(run("compare -", b"caf\xe9 a r 1").2.contains("--encoding"));
    assert!(run("compare - --encoding latin1", b"caf\xe9 a r 1").1.starts_with("café\tcafé\t1\n"));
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

#[test]
fn the_flags_of_reading() {
    let converted = |flags: &str, input: &str| run(&format!("convert - {flags}"), input).1;
    assert_eq!(converted("--columns source=S,target=O --separator :", "O:S\nb:a"), "a b r 1\n");
    assert_eq!(converted("--columns from,to --separator space", "a,b c"), "\"a,b\" c r 1\n");
    assert_eq!(converted("--undirected --rename x=1=y", "a b x=1 1"), "a b y 1\nb a y 1\n");
    assert_eq!(converted("--format matrix --to matrix", "0 1\n0 0"), ",0,1\n0,0,1\n1,0,0\n");
}

#[test]
fn messages_name_flags_and_hold_no_control_codes() {
    for (line, input, mention) in [
        ("convert -", "a\tlikes\tb\t1\nb\tlikes\tc\t1", "`--columns`"),
        ("convert -", "a b r 2", "`--rescale`"),
        ("convert -", "a->b", "`--separator`"),
        ("convert - --format csv", "0,1\n1,0", "`--format matrix`"),
        ("convert - --to aut", "a b r 1", "`--renumber`"),
        ("convert -", "from,to,\u{202e}\na,b,c", "warning: the column `\\u{202e}`"),
        ("convert \u{1b}c", "", "\\u{1b}c"),
        ("convert - --format \u{202e}x", "", "\\u{202e}x"),
        ("eval LEFT \"\u{202e}\"", "", "\\u{202e}"),
        ("eval LEFT \u{1b}c", "", "\\u{1b}"),
    ] {
        let (_, _, said) = run(line, input);
        assert!(said.contains(mention) && !said.contains("::"), "{line}: {said}");
        assert!(!said.contains(['\u{1b}', '\u{202e}']), "{said:?}");
    }
}

#[test]
fn a_minimised_system_keeps_its_initial_state() {
    let folder = tempfile::tempdir().unwrap();
    let [system, reduced, map] = ["x.aut", "y.aut", "map.csv"].map(|name| folder.path().join(name));
    std::fs::write(&system, "des (3,3,5)\n(0,a,1)\n(2,a,1)\n(3,b,2)\n").unwrap();
    let mut minimize = command("minimize -r bisimulation");
    minimize.arg(&system).arg("-o").arg(&reduced).arg("--map").arg(&map);
    assert!(minimize.status().unwrap().success());
    let reduced = std::fs::read_to_string(reduced).unwrap();
    assert_eq!(reduced, "des (2,2,3)\n(0,\"a\",1)\n(2,\"b\",0)\n");
    assert!(std::fs::read_to_string(map).unwrap().contains("\n3,2,1\n"));
    for format in ["json", "graphml"] {
        assert_eq!(
            run("convert - --to aut", run(&format!("convert - --to {format}"), &reduced).1).1,
            reduced
        );
    }
    assert!(run("convert -", &reduced).1.contains("#! initial "));
}

#[test]
fn single_pairs_are_written_in_the_format_of_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str| {
        let path = folder.path().join(name);
        let mut compare = command("compare LEFT RIGHT -l L --pair u v' --pair v v' -o");
        compare
            .arg(&path)
            .status()
            .unwrap()
            .success()
            .then(|| std::fs::read_to_string(path).unwrap())
    };
    let degree = output("compare LEFT RIGHT -l L --pair v v'").replace('\t', ",");
    assert_eq!(written("p.csv").unwrap(), format!("left,right,degree\nu,v',0\n{degree}"));
    let json: serde_json::Value = written("p.json").unwrap().parse().unwrap();
    assert_eq!(json["pairs"][0], serde_json::json!({"left": "u", "right": "v'", "degree": 0}));
    assert_eq!(written("p.svg"), None);
}

/// Runs `script` in a shell, in a folder of its own, with the program as `$0`.
#[cfg(target_os = "linux")]
fn shell(script: &str) -> std::process::Output {
    let folder = tempfile::tempdir().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_fuzzy-kripke")]);
    shell.current_dir(folder.path()).output().unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn a_descriptor_is_written_and_not_replaced() {
    for target in ["/dev/stdout >>log", "/dev/fd/2 2>>log", "/proc/self/fd/5 5>>log"] {
        let script = format!("echo old >log; echo a a r 1 | \"$0\" convert - -o {target}; cat log");
        assert_eq!(shell(&script).stdout, b"old\na a r 1\n", "{target}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_the_address_space_is_a_refusal() {
    for (input, line) in [
        ("seq 3000000", "convert input"),
        ("head -c 3000000 /dev/zero | tr '\\0' '!'; echo p", "eval none - <input"),
    ] {
        let done = shell(&format!("({input}) >input; ulimit -v 150000; \"$0\" {line}"));
        let said = String::from_utf8(done.stderr).unwrap();
        assert!(done.status.code() == Some(1) && said.contains("of memory"), "{line}: {said}");
    }
}

/// No system has room for a stack of this size, so every new thread is refused.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[test]
fn without_threads_the_work_is_done_all_the_same() {
    let model = "\"$0\" generate --states 700 >m.in;";
    let compare = "\"$0\" compare m.in -l L --summary";
    let want = shell(&format!("{model} {compare}")).stdout;
    assert!(want.starts_with(b"{"));
    for threads in ["", "--threads 2"] {
        let done =
            shell(&format!("{model} RUST_MIN_STACK=4000000000000000000 {compare} {threads}"));
        assert_eq!(done.stdout, want, "{}", String::from_utf8_lossy(&done.stderr));
    }
}

#[test]
fn compare_within_a_bound() {
    let within = |flags: &str, bound| run(&format!("compare LEFT RIGHT --within - {flags}"), bound);
    let bound = "u u' 1\nv v' 0.3\nw v' 1\n";
    assert_eq!(within("--verify", bound).1, "u\tu'\t0.3\nv\tv'\t0.3\nw\tv'\t0.3\n");
    assert_eq!(within("--depth 0 --pair w v'", bound).1, "w\tv'\t1\n");
    assert!(within("--summary", bound).1.contains("\"nonzero\":3"));
    assert!(within("--summary", "u v 1").2.contains("the right model has no state `v`"));
}

/// An automaton in which `x` and `y` differ only in how they are reached.
const AUTOMATON: &str = "s start 1\ns x a 0.9\ns y b 0.6\nx final 0.8\ny final 0.8\nlost s a 1\n";

#[test]
fn best_matches_directions_and_crisp_relations() {
    let compare = |flags: &str| {
        run(&format!("compare - --format paper {flags}"), "a p 0.9\nb p 0.5\nc p 0.8\n").1
    };
    assert_eq!(compare("--from a --top 2"), "a\ta\t1\na\tc\t0.8\n");
    assert_eq!(compare("--from c --at-least 0.6"), "c\ta\t1\nc\tc\t1\n");
    assert_eq!(compare("--crisp --from a"), "a\ta\t1\n");
    assert!(compare("--top 1 --to svg").starts_with("<svg"));
    assert!(run("compare LEFT --at-least 2", "").2.contains("`2` is none"));
    let pair =
        |direction| run(&format!("compare - --pair x y --direction {direction}"), AUTOMATON).1;
    assert_eq!(["forward", "both"].map(pair), ["x\ty\t1\n", "x\ty\t0\n"]);
    assert_eq!(run("explain - - x y --direction backward", AUTOMATON).1, "<a^->1\n");
}

#[test]
fn initial_states() {
    assert_eq!(
        output("compare LEFT RIGHT --initial --initial-from p --relation simulation"),
        "0.5\n"
    );
    let explain = |name| output(&format!("explain LEFT RIGHT --initial --initial-from {name}"));
    assert_eq!(["p", "q"].map(explain), ["<r>q\n", "<start>1\n"]);
    assert!(run("compare LEFT RIGHT --initial", "").2.contains("with `--initial-from`"));
    assert!(run("compare LEFT --initial-from none", "").2.contains("left.in: invalid initial"));
    assert_eq!(
        run("minimize - --language --initial-from start", AUTOMATON),
        (0, "s start 1\nx final 0.8\ns x a 0.9\ns x b 0.6\n#! initial s 1\n".into(), String::new())
    );
    assert!(run("minimize - --language", "des (0,1,2)\n(0,a,1)\n").2.contains("--traces"));
    assert!(run("convert - --initial-from start --root r", AUTOMATON).1.contains("r s r 1"));
    assert_eq!(
        run("convert - --initial-from start", "des (1,1,2)\n(1,a,0)\n")
            .1
            .lines()
            .filter(|line| *line == "1 start 1")
            .count(),
        1
    );
    for refused in [
        "compare LEFT --initial --top 1",
        "minimize LEFT --language --crisp",
        "explain LEFT RIGHT u",
    ] {
        assert_eq!(run(refused, "").0, 2);
    }
}

#[test]
fn similar_and_align() {
    let star = "hub a r 1\nhub b r 1\nhub c r 0.5";
    let (_, out, err) = run("similar - --from a --top 1 --depth 1", star);
    assert!(out == "a\ta\t1\n" && err.contains("1 of 2 equal pairs"), "{out}{err}");
    assert_eq!(
        run("similar - --one-way --depth 1 --pair a c --pair hub a", star).1,
        "a\tc\t0.5\nhub\ta\t0\n"
    );
    assert_eq!(
        run("similar - --at-least 1 --summary", star).1,
        "{\"nonzero\":6,\"ones\":6,\"pairs\":16,\"sum\":6.0}\n"
    );
    assert!(run("similar - -l cost", star).2.contains("numbers in [0, 1]"));

    let (status, out, err) = run("align LEFT LEFT --known -", "v w 1");
    assert!(
        status == 0 && out.contains("v\tw\t") && err.contains("3 pairs preserve"),
        "{out}{err}"
    );
    let ranked = output("align LEFT LEFT --top 2");
    assert!(ranked.starts_with("u\tu\t1\t1\n") && ranked.lines().count() > 3, "{ranked}");
    let renamed = "1 2 s 0.7\n1 3 s 0.9\n2 3 s 0.6\n3 2 s 0.8\n1 p 1\n2 p 1\n3 p 1";
    assert!(run("align LEFT -", renamed).2.contains("`--match-actions`"));
    assert!(output("align LEFT RIGHT --to csv").starts_with("left,right,score,confidence\n"));
}

#[test]
fn a_flat_answer_is_named_with_what_to_try() {
    let ring: String = (0..9).map(|x| format!("{x} {} r 1\n", (x + 1) % 9)).collect();
    let (_, _, err) = run("compare - --top 2", ring);
    assert!(
        ["nearly every pair", "2 of 9 equal pairs", "`similar`"]
            .iter()
            .all(|part| err.contains(part)),
        "{err}"
    );
}

#[test]
fn a_name_that_looks_like_advice_is_left_alone() {
    let (_, _, said) = run("explain LEFT RIGHT Solver::depth u", "");
    assert!(said.contains("`Solver::depth`"), "{said}");
}

#[test]
fn a_command_is_advised_only_its_own_flags() {
    let model = output("generate --states 3000");
    let said = |line| run(line, &model).2;
    assert!(said("compare - -l L --memory 1M").contains("`--pair`"));
    let said = said("minimize - -l L --memory 1M");
    assert!(said.contains("would need") && !said.contains("`--pair`"), "{said}");
}

#[test]
fn each_extension_that_is_written_is_read() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["paper", "in", "csv", "tsv", "json", "graphml"] {
        let file = folder.path().join("model").with_extension(extension);
        assert!(command("convert LEFT --output").arg(&file).output().unwrap().status.success());
        let read = command("convert").arg(&file).output().unwrap();
        let lines =
            |text: &str| text.lines().map(String::from).collect::<std::collections::BTreeSet<_>>();
        assert_eq!(
            lines(str::from_utf8(&read.stdout).unwrap()),
            lines(&output("convert LEFT")),
            "{extension}"
        );
    }
}

#[test]
fn two_results_are_not_sent_to_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let [file, same] = ["both.in", "./both.in"].map(|name| folder.path().join(name));
    let mut minimize = command("minimize LEFT --output");
    let done = minimize.arg(&file).arg("--map").arg(same).output().unwrap();
    assert!(!done.status.success() && !file.exists());
}

#[test]
fn hidden_steps_languages_and_kept_states() {
    const SYSTEM: &str = "des (0,2,3)\n(0,i,1)\n(1,a,2)\n";

    assert_eq!(run("minimize - --hide i -r bisimulation", SYSTEM).1, "0 2 a 1\n#! initial 0 1\n");
    assert!(run("minimize - --hide j", SYSTEM).2.contains("no model has an action `j`"));
    let (_, degree, said) = run("compare - --pair 0 1", SYSTEM);
    assert!(degree == "0\t1\t0\n" && said.contains("`i` was compared"), "{said}");

    assert_eq!(output("compare LEFT RIGHT --language --initial-from p"), "0.5\n");
    assert_eq!(output("explain LEFT RIGHT --language --initial-from p"), "<r>q\n");
    assert!(run("compare - --language", "[0]\na,[0]->[0]\n[0]\n").2.contains("finite words"));
    assert_eq!(run("compare LEFT --traces", "").0, 2);

    assert_eq!(run("minimize - --keep b --depth 1", "a b r 1\nb c r 1\nc d r 0.5").1, "b b r 1\n");
    assert!(run("minimize LEFT --keep-from -", "u\nnobody\n").2.contains("`nobody`"));
}

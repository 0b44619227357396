//! `parse`, `lex` and `check`: their formats, flags and exit statuses.

use std::{fs, io};

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, repository};

const BINDING: &str = "(program (let \"let\" name:(NAME \"x\") \"=\" value:(number (NUMBER \"1\")) \";\"))\n";

/// A folder with `calc.peg`, a sound `a.calc`, a faulty `bad.calc`, and these.
fn calc(files: &[(&str, &str)]) -> Sandbox {
    let grammar = fs::read_to_string(repository("tests/cases/calc.peg")).unwrap();
    Sandbox::with(&[&[("calc.peg", &*grammar), ("a.calc", "let x = 1;"), ("bad.calc", "let x = 1")], files].concat())
}

/// The output of a command that must succeed and say nothing else.
#[track_caller]
fn out(ran: Ran) -> String {
    assert_eq!((ran.status, &*ran.err), (Some(0), ""));
    ran.out
}

#[track_caller]
fn assert_fails(ran: Ran, status: i32, cause: &str) {
    assert!(ran.status == Some(status) && ran.err.contains(cause), "{ran:#?}");
}

/// The objects of a command that is given `--format json`, and so has nothing on standard error.
#[track_caller]
fn objects(sandbox: &Sandbox, arguments: &[&str], status: i32) -> Vec<Value> {
    let ran = sandbox.run(&[arguments, &["--format", "json"]].concat());
    assert_eq!((ran.status, &*ran.err), (Some(status), ""));
    ran.json()
}

fn column<'a>(objects: &'a [Value], key: &str) -> Vec<&'a str> {
    objects.iter().map(|object| object[key].as_str().unwrap()).collect()
}

fn tokens(node: &Value) -> Vec<&Value> {
    node["children"].as_array().map_or(vec![node], |children| children.iter().flat_map(tokens).collect())
}

#[test]
fn the_default_format_is_an_indented_tree() {
    let expected = r#"program 1:1
  let 1:1
    "let"
    name: NAME "x"
    "="
    value: number 1:9
      NUMBER "1"
    ";"
"#;
    let sandbox = calc(&[]);
    assert_eq!(out(sandbox.run(&["parse", "a.calc"])), expected);
    let twice = format!("==> a.calc <==\n{expected}").repeat(2);
    assert_eq!(out(sandbox.run(&["parse", "a.calc", "a.calc", "--format", "tree"])), twice);
}

#[test]
fn sexp_is_one_line_a_file_with_strings_as_in_json() {
    assert_eq!(out(calc(&[]).run(&["parse", "a.calc", "a.calc", "--format", "sexp"])), BINDING.repeat(2));
    let sandbox = Sandbox::with(&[("t.peg", "rex T: ANY+ ; peg t: T ;"), ("a.t", "\"\\\n\t\u{1b}é")]);
    assert_eq!(out(sandbox.run(&["parse", "a.t", "--format", "sexp"])), "(t (T \"\\\"\\\\\\n\\t\\u001bé\"))\n");
}

#[test]
fn json_holds_the_whole_tree() {
    let number = json!({"kind": "number", "field": "value", "span": [1, 2], "children": [
        {"kind": "NUMBER", "span": [1, 2], "text": "1"},
    ]});
    let tree = json!({"kind": "program", "span": [0, 3], "children": [
        {"kind": "SPACE", "span": [0, 1], "text": " ", "trivia": true},
        {"kind": "eval", "span": [1, 3], "children": [number, {"kind": "';'", "span": [2, 3], "text": ";"}]},
    ]});
    assert_eq!(
        objects(&calc(&[("b.calc", " 1;")]), &["parse", "b.calc"], 0),
        [json!({"file": "b.calc", "tree": tree, "diagnostics": []})]
    );
}

#[test]
fn json_holds_the_diagnostics_in_order_and_a_repaired_tree() {
    let text = "// é\n[\"é\" 1];\nx = 1 $ + 2;\ny = 2";
    let file = &objects(&Sandbox::with(&[("a.fy", &format!("\u{feff}{text}"))]), &["parse", "a.fy"], 1)[0];
    let diagnostics = file["diagnostics"].as_array().unwrap();
    let places: Vec<_> = diagnostics.iter().map(|it| json!([it["severity"], it["line"], it["column"]])).collect();
    assert_eq!(places, [json!(["error", 2, 6]), json!(["error", 3, 7]), json!(["error", 4, 6])]);
    assert_eq!(diagnostics[0]["span"], json!([12, 13]));
    assert!(diagnostics[0]["expected"].as_array().unwrap().contains(&json!("`]`")));
    assert!(["code", "message", "help"].iter().all(|key| diagnostics[0][key].is_string()));
    assert_eq!(diagnostics[1]["expected"], json!(["`;`", "an operator"]));

    let tokens = tokens(&file["tree"]);
    assert_eq!(tokens.iter().map(|token| token["text"].as_str().unwrap()).collect::<String>(), text);
    let end = text.len();
    assert_eq!(**tokens.last().unwrap(), json!({"kind": "';'", "span": [end, end], "text": "", "missing": true}));
    assert!(file["tree"].to_string().contains(r#""kind":"ERROR""#));
}

#[test]
fn errors_in_the_input_go_to_standard_error_with_status_1() {
    let sandbox = calc(&[]);
    let ran = sandbox.run(&["parse", "bad.calc", "a.calc", "--format", "sexp"]);
    assert_eq!(ran.out, BINDING.replace("\";\"", "(MISSING \"';'\")") + BINDING);
    assert_fails(ran, 1, "bad.calc:1:10");
}

#[test]
fn quiet_prints_only_diagnostics() {
    let sandbox = calc(&[("odd.calc", "$")]);
    for command in ["parse", "lex"] {
        assert_eq!(out(sandbox.run(&[command, "a.calc", "a.calc", "--quiet"])), "");
        let ran = sandbox.run(&[command, "odd.calc", "-q"]);
        assert_eq!(ran.out, "");
        assert_fails(ran, 1, "odd.calc:1:1");
    }
    let file = &objects(&sandbox, &["parse", "bad.calc", "--quiet"], 1)[0];
    assert_eq!((&file["tree"], &file["diagnostics"][0]["column"]), (&Value::Null, &json!(10)));
}

#[test]
fn rule_chooses_where_to_start() {
    let sandbox = calc(&[]);
    let from = |rule| sandbox.feed(&["parse", "-", "-g", "calc.peg", "--format", "sexp", "--rule", rule], "1");
    assert_eq!(out(from("expr")), "(number (NUMBER \"1\"))\n");
    assert_fails(from("statement"), 1, "-:1:2");
    assert_fails(from("exp"), 2, "did you mean `expr`?");
    assert_fails(from("NUMBER"), 2, "program, statement, expr");
    assert_eq!(sandbox.run(&["parse", "a.calc", "bad.calc", "--rule", "x"]).err.matches("error").count(), 1);
}

#[test]
fn memo_changes_no_output() {
    let (sandbox, sample) = (calc(&[]), repository("examples/inventory.fy"));
    let with = |memo| sandbox.run(&["parse", sample.to_str().unwrap(), "bad.calc", "--memo", memo]);
    let auto = with("auto");
    assert_eq!(auto.status, Some(1));
    assert_eq!([&with("all"), &with("none")], [&auto, &auto]);
}

#[test]
fn a_file_takes_the_nearest_grammar_and_then_a_bundled_one() {
    let sandbox = Sandbox::with(&[
        ("x.peg", "peg outer: '1' ;"),
        ("a/b/one.x", "1"),
        ("c/x.peg", "peg inner: '1' ;"),
        ("c/json.peg", "peg mine: '1' ;"),
        ("c/d/one.x", "1"),
        ("c/one.json", "1"),
        ("one.json", "1"),
        ("one.fy", "1"),
    ]);
    let files = objects(&sandbox, &["parse", "a/b/one.x", "c/d/one.x", "c/one.json", "one.json", "one.fy"], 0);
    let trees: Vec<_> = files.iter().map(|file| file["tree"].clone()).collect();
    assert_eq!(column(&trees, "kind"), ["outer", "inner", "mine", "number", "file"]);

    let below = sandbox.command(&["parse", "one.x", "-q"]).current_dir(sandbox.path("a/b")).status().unwrap();
    assert!(below.success());
}

#[test]
fn g_takes_any_path_or_a_bundled_name() {
    let sandbox = Sandbox::with(&[("rules.txt", "peg mine: 'x' ;"), ("a.json", "x")]);
    assert_eq!(out(sandbox.run(&["parse", "a.json", "-g", "rules.txt", "--format", "sexp"])), "(mine \"x\")\n");
    for (name, text) in
        [("fy", "f(1);"), ("json", "[]"), ("lua", "local x"), ("python", "pass\n"), ("peg", "peg a: b;")]
    {
        assert_eq!(out(sandbox.feed(&["parse", "-", "-g", name, "--quiet"], text)), "");
    }
}

#[test]
fn a_grammar_in_a_fy_file_is_read_as_one() {
    let sandbox = Sandbox::with(&[("g.fy", "// Words.\npeg all: 'x'* ;"), ("p.fy", "peg = 1; rex(peg);")]);
    let ran = sandbox.run(&["parse", "g.fy"]);
    assert_eq!((ran.status, &ran.out), (Some(0), &out(sandbox.run(&["parse", "g.fy", "-g", "peg"]))));
    assert!(ran.err.contains("felys parse FILE -g g.fy"));
    assert_eq!(objects(&sandbox, &["parse", "g.fy"], 0).len(), 1);
    assert_eq!(out(sandbox.feed(&["parse", "-", "-g", "g.fy", "--format", "sexp"], "x")), "(all \"x\")\n");
    assert!(out(sandbox.run(&["parse", "p.fy"])).contains("assign"));
}

#[test]
fn many_files_are_reported_in_the_order_given() {
    let sandbox = Sandbox::with(&[]);
    let names: Vec<String> = (0..200).rev().map(|number| format!("{number}.json")).collect();
    // The first takes longest.
    let sizes = [20_000].into_iter().chain(std::iter::repeat(0));
    names.iter().zip(sizes).for_each(|(name, size)| sandbox.write(name, format!("[{}0]", "0,".repeat(size))));
    let arguments: Vec<&str> = ["parse"].into_iter().chain(names.iter().map(String::as_str)).collect();
    assert_eq!(column(&objects(&sandbox, &arguments, 0), "file"), names);
}

#[test]
fn a_folder_stands_for_the_files_that_the_grammar_is_for() {
    let sandbox = calc(&[
        ("src/z.calc", ""),
        ("src/deep/y.calc", ""),
        ("src/a.json", "1"),
        ("src/notes.txt", "?"),
        ("src/.hidden/x.calc", "?"),
    ]);
    let found = |arguments: &[&str]| column(&objects(&sandbox, arguments, 0), "file").join(" ").replace('\\', "/");
    assert_eq!(found(&["parse", "src"]), "src/a.json src/deep/y.calc src/z.calc");
    assert_eq!(found(&["parse", "src", "-g", "calc.peg"]), "src/deep/y.calc src/z.calc");
    assert_eq!(found(&["lex", "src", "-g", "json"]), "src/a.json");
    assert_fails(sandbox.run(&["parse", "src", "-g", "fy"]), 2, "no file under src");
}

#[test]
fn what_keeps_a_command_from_its_job_has_status_2() {
    let sandbox = calc(&[("a.unknown", ""), ("broken.peg", "peg a: b ;"), ("a.broken", "")]);
    for (arguments, cause) in [
        (&[][..], "Usage"),
        (&["a.calc", "--format", "yaml"], "possible values"),
        (&["a.calc", "--encoding", "klingon"], "no such encoding"),
        (&["gone.calc"], "cannot read gone.calc"),
        (&["a.unknown"], "`-g`"),
        (&["-"], "`-g`"),
        (&["a.calc", "-g", "cobol"], "fy, javascript, json"),
        (&["a.calc", "-g", "gone.peg"], "cannot read gone.peg"),
        (&["a.broken"], "broken.peg:1:8"),
    ] {
        for command in ["parse", "lex"] {
            let ran = sandbox.run(&[&[command], arguments].concat());
            assert_eq!(ran.out, "");
            assert_fails(ran, 2, cause);
        }
    }
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let sandbox = calc(&[("broken.peg", "peg a: b ;"), ("a.broken", "")]);
    let ran = sandbox.run(&["parse", "gone.calc", "a.broken", "a.calc", "--format", "sexp"]);
    assert_eq!((ran.status, &*ran.out), (Some(2), BINDING));

    let files = objects(&sandbox, &["parse", "gone.calc", "a.calc"], 2);
    assert_eq!(column(&files, "file"), ["gone.calc", "a.calc"]);
    assert_eq!((&files[0]["tree"], &files[0]["diagnostics"][0]["code"]), (&Value::Null, &json!("unreadable-file")));
    let files = objects(&sandbox, &["parse", "a.broken"], 2);
    assert_eq!(column(&files, "file"), ["broken.peg"]);
    assert_eq!(files[0]["diagnostics"][0]["code"], "undefined-name");
}

#[test]
fn an_undecodable_input_has_status_1_until_its_encoding_is_named() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.json", b"\"caf\xe9\"");
    for command in ["parse", "lex"] {
        assert_fails(sandbox.run(&[command, "a.json"]), 1, "--encoding");
        assert!(out(sandbox.run(&[command, "a.json", "--encoding", "latin1"])).contains("café"));
    }
    assert_eq!(objects(&sandbox, &["parse", "a.json"], 1)[0]["tree"], Value::Null);
}

#[test]
fn lex_lists_every_token() {
    let sandbox = calc(&[("b.calc", "x\n$$=")]);
    let expected = r#"At        Span          Kind   Text
1:1       0..1          NAME   "x"
1:2       1..2          SPACE  "\n"
2:1       2..4          ERROR  "$$"
2:3       4..5          '='    "="
"#;
    let ran = sandbox.run(&["lex", "b.calc"]);
    assert_eq!(ran.out, expected);
    assert_fails(ran, 1, "b.calc:2:1");

    let file = &objects(&sandbox, &["lex", "b.calc"], 1)[0];
    let expected = json!([
        {"kind": "NAME", "span": [0, 1], "text": "x"},
        {"kind": "SPACE", "span": [1, 2], "text": "\n", "trivia": true},
        {"kind": "ERROR", "span": [2, 4], "text": "$$"},
        {"kind": "'='", "span": [4, 5], "text": "="},
    ]);
    assert_eq!((&file["tokens"], file["diagnostics"].as_array().unwrap().len()), (&expected, 1));
    assert_eq!(sandbox.run(&["lex", "bad.calc"]).status, Some(0), "a syntax error is not the lexer's");
}

#[test]
fn check_fails_on_errors() {
    let sandbox = calc(&[("broken.peg", "peg a: b ;\npeg c: d ;")]);
    assert_eq!(out(sandbox.run(&["check", "calc.peg"])), "");
    assert_eq!(out(sandbox.run(&["check", "json", "--deny-warnings"])), "");
    assert_eq!(objects(&sandbox, &["check", "calc.peg"], 0), [json!({"file": "calc.peg", "diagnostics": []})]);
    assert_fails(sandbox.run(&["check", "broken.peg"]), 1, "broken.peg:2:8");
    assert_fails(sandbox.feed(&["check", "-"], "peg a: b ;"), 1, "undefined-name");
    assert_fails(sandbox.run(&["check", "gone.peg"]), 2, "cannot read gone.peg");

    let first = &objects(&sandbox, &["check", "broken.peg"], 1)[0]["diagnostics"][0];
    assert_eq!([&first["severity"], &first["span"]], [&json!("error"), &json!([7, 8])]);
    assert_eq!(objects(&sandbox, &["check", "gone.peg"], 2)[0]["diagnostics"][0]["code"], "unreadable-file");
}

#[test]
fn check_fails_on_warnings_only_when_asked() {
    let sandbox = Sandbox::with(&[("w.peg", "peg a: 'a' ; peg unused: 'b' ;"), ("x.w", "a")]);
    assert_fails(sandbox.run(&["check", "w.peg"]), 0, "warning");
    assert_fails(sandbox.run(&["check", "w.peg", "--deny-warnings"]), 1, "warning");
    assert_eq!(objects(&sandbox, &["check", "w.peg"], 0)[0]["diagnostics"][0]["severity"], "warning");
    assert_eq!(out(sandbox.run(&["parse", "x.w", "--quiet"])), "");
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let sandbox = calc(&[]);
    let coloured = |arguments: &[&str]| {
        let ran = sandbox.command(arguments).env("NO_COLOR", "1").output().unwrap();
        [ran.stdout, ran.stderr].map(|stream| stream.contains(&0x1b))
    };
    let ran = sandbox.run(&["parse", "bad.calc"]);
    assert!(!(ran.out + &ran.err).contains('\u{1b}'));
    assert_eq!(coloured(&["parse", "bad.calc", "--color", "never"]), [false, false]);
    assert_eq!(coloured(&["parse", "bad.calc", "--color", "always"]), [true, true]);
    assert_eq!(coloured(&["--color", "always", "lex", "a.calc"]), [true, false]);
    assert_eq!(coloured(&["parse", "bad.calc", "--color", "always", "--format", "sexp"]), [false, true]);
    assert_eq!(coloured(&["parse", "bad.calc", "--color", "always", "--format", "json"]), [false, false]);
}

#[test]
fn help_usage_errors_and_results_follow_one_choice_of_colour() {
    let sandbox = calc(&[]);
    for command in [&["--help"][..], &["parse", "--help"], &["parse", "--wrong"], &["parse", "bad.calc"]] {
        let coloured = |forced: &str, flag: &[&str]| {
            let mut command = sandbox.command(&[command, flag].concat());
            let ran = command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", forced).output().unwrap();
            [ran.stdout, ran.stderr].concat().contains(&0x1b)
        };
        assert!(coloured("1", &[]) && !coloured("", &[]), "{command:?}");
        assert!(coloured("", &["--color=always"]) && !coloured("1", &["--color", "never"]), "{command:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs `script`, for a terminal"]
fn colour_is_on_at_a_terminal_unless_the_environment_forbids_it() {
    let sandbox = calc(&[]);
    let settings =
        [("NO_COLOR", "", true), ("NO_COLOR", "1", false), ("CLICOLOR", "0", false), ("TERM", "dumb", false)];
    for (variable, value, expected) in settings {
        let mut script = std::process::Command::new("script");
        script.args(["-qc", "\"$FELYS\" parse bad.calc", "/dev/null"]).current_dir(sandbox.path(""));
        script.envs([("FELYS", env!("CARGO_BIN_EXE_felys")), ("TERM", "xterm"), ("NO_COLOR", "")]);
        script.env_remove("CI").env(variable, value);
        let shown = String::from_utf8(script.output().unwrap().stdout).unwrap();
        assert!(shown.contains("program") && shown.contains('\u{1b}') == expected, "{shown}");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = calc(&[("calc.test", "=== a\n\n---\n(program)")]);
    let many = [&["parse"][..], &["a.calc"; 1000]].concat();
    let check = ["check", "calc.peg", "--format", "json"];
    for arguments in [&many[..], &["lex", "a.calc"], &check, &["test", "calc.peg"], &["completions", "bash"]] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let ran = sandbox.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((ran.status.code(), &*ran.stderr), (Some(0), &b""[..]), "{}", arguments[0]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let ran = calc(&[]).command(&["parse", "a.calc"]).stdout(full).output().unwrap();
    assert_eq!(ran.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ran.stderr).contains("cannot write the output"));
}

#[test]
fn labels_and_fixes_are_data() {
    let diagnostic = |text| {
        Sandbox::with(&[]).feed(&["parse", "-", "-g", "json", "--format", "json"], text).json()[0]["diagnostics"][0]
            .take()
    };
    let label = json!({"span": [1, 2], "line": 2, "column": 1, "message": "this `[` is still open"});
    assert_eq!(diagnostic("\n[1")["labels"], json!([label]));
    let pasted = diagnostic("[1,\u{a0}2]");
    assert_eq!(pasted["fix"]["edits"], json!([{"span": [3, 5], "text": " "}]));
    assert!(pasted["fix"]["message"].is_string() && pasted.get("labels").is_none());
}

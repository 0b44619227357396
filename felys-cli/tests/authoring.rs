//! `new`, `test`, `completions`, and the traces of `parse`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::{Ran, Sandbox, repository};

const SUMS: &str = "\
@(skip) rex SPACE: [ \\r\\n]+ ;
rex N: [0-9]+ ;
rex TEXT: '<' [^>]* '>' ;
peg sum: lhs=sum '+' rhs=atom #add / atom ;
peg atom: N #number / TEXT #text / '(' sum ')' #group ;
";

const ONE: &str = "=== one\n1\n---\n(number (N \"1\"))\n";

fn sums(cases: &str) -> Sandbox {
    Sandbox::with(&[("sums.peg", SUMS), ("sums.test", cases)])
}

fn test(cases: &str) -> Ran {
    sums(cases).run(&["test", "sums.peg"])
}

/// The file after `--update`, which must then pass.
fn updated(cases: &str) -> String {
    let sandbox = sums(cases);
    assert_eq!(sandbox.run(&["test", "sums.peg", "--update"]).status, Some(0));
    assert_eq!(sandbox.run(&["test", "sums.peg"]).status, Some(0));
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2, "a draft is left behind");
    sandbox.read("sums.test")
}

#[test]
fn a_new_language_parses_and_passes_at_once() {
    for name in ["calc", "my-lang", "test", "json", "größe"] {
        let sandbox = Sandbox::with(&[]);
        let folder = format!("some where/{name}");
        let created = sandbox.run(&["new", &folder]);
        assert_eq!(created.status, Some(0), "{created:?}");
        assert!(created.out.contains(&format!("cd '{folder}'\n  felys parse example.{name} ")), "{}", created.out);

        let (grammar, sample) = (format!("{folder}/{name}.peg"), format!("{folder}/example.{name}"));
        for command in [&["parse", &sample][..], &["check", &grammar, "--deny-warnings"]] {
            let ran = sandbox.run(command);
            assert_eq!((ran.status, &*ran.err), (Some(0), ""));
        }
        let tested = sandbox.run(&["test", &grammar, "--coverage"]);
        assert!(tested.out.ends_with(": 4 cases passed\ncoverage: 9 of 9 alternatives\n"), "{tested:?}");
    }
}

#[test]
fn new_never_overwrites() {
    let sandbox = Sandbox::with(&[("calc/calc.test", "mine"), ("file", "mine")]);
    for name in ["calc", "file", "file/inside", "a.b", "a b", "..", "/"] {
        let ran = sandbox.run(&["new", name]);
        assert_eq!((ran.status, &*ran.out), (Some(2), ""), "{name}");
    }
    assert_eq!([sandbox.read("calc/calc.test"), sandbox.read("file")], ["mine", "mine"]);
    assert_eq!(["", "calc"].map(|folder| fs::read_dir(sandbox.path(folder)).unwrap().count()), [2, 1]);

    fs::create_dir(sandbox.path("empty")).unwrap();
    assert_eq!(sandbox.run(&["new", "empty"]).status, Some(0));
}

#[test]
fn the_case_files_of_the_repository_pass() {
    for folder in ["tests/cases", "grammar/bundled"] {
        let paths = fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
        let files: Vec<_> = paths.filter(|path| path.extension().is_some_and(|found| found == "test")).collect();
        assert!(!files.is_empty());
        for file in files {
            let ran = Sandbox::with(&[]).run(&["test", file.with_extension("peg").to_str().unwrap()]);
            assert_eq!(ran.status, Some(0), "{}{}", ran.out, ran.err);
        }
    }
}

#[test]
fn the_cases_of_fy_and_json_reach_every_alternative() {
    for name in ["fy", "json"] {
        let cases = repository(&format!("grammar/bundled/{name}.test"));
        let ran = Sandbox::with(&[]).run(&["test", name, cases.to_str().unwrap(), "--coverage"]);
        assert!(ran.status == Some(0) && ran.out.ends_with(" alternatives\n"), "{ran:?}");
    }
}

#[test]
fn the_cases_of_javascript_and_toml_pass() {
    for name in ["javascript", "toml"] {
        let cases = repository(&format!("grammar/bundled/{name}.test"));
        let ran = Sandbox::with(&[]).run(&["test", name, cases.to_str().unwrap()]);
        assert_eq!(ran.status, Some(0), "{ran:?}");
    }
}

#[test]
fn layout_is_free_between_items_but_not_inside_texts() {
    let loose =
        "=== a\n1+<é b>\n---\n( add\n  lhs : (number(N\"1\")) // one\n\t\"+\"rhs:(text (TEXT \"<\\u00e9 b>\") ))";
    assert_eq!(test(loose), Ran { status: Some(0), out: "sums.test: 1 case passed\n".into(), err: String::new() });
    for (right, wrong) in [(" b>\"", "  b>\""), ("lhs :", ""), ("lhs", "rhs"), ("\"+\"", ""), ("\"+\"", "(x \"+\")")] {
        assert_eq!(test(&loose.replace(right, wrong)).status, Some(1), "{wrong}");
    }
    assert_eq!(test("=== a\n1 +\n---\n  error 1:4 // the end\n").status, Some(0));
}

#[test]
fn a_wrong_tree_is_shown_as_a_difference() {
    let ran = test(&format!("{ONE}\n=== two\n1 + 2\n---\n(add lhs:(number (N \"1\")) \"+\" rhs:(number (N \"3\")))\n"));
    let expected = r#"FAIL sums.test:6: two
  the trees differ (- expected, + found)
      lhs: number
        N "1"
      "+"
      rhs: number
  -     N "3"
  +     N "2"

sums.test: 1 case passed, 1 failed
"#;
    assert_eq!((ran.status, &*ran.out, &*ran.err), (Some(1), expected, ""));
}

#[test]
fn each_way_to_fail_is_explained() {
    for (input, expected, explanation) in [
        ("1 +\n+", "error 1:3", "expected an error at 1:3, found an error at 2:1"),
        ("1 +\n+", "(add)", "sums.test:3:1"),
        ("1", "error 1:1", "expected an error at 1:1, found a tree"),
        ("1", "", "no expectation yet"),
        ("1", "error", "expected `error LINE:COLUMN`"),
        ("+", "error 1:1: no", "that says \"no\", found an error at 1:1 that says \"expected"),
        ("+", "error 1:1: two\nlines", "on one line"),
        ("1", "(number (N \"1\")", "never closed"),
        ("1", "(number (N \"1\")))", "has ended"),
        ("1", "(number (N 1))", "double quotes"),
        ("1", "(number (N \"1))", "not closed"),
        ("1", "(é)", "sums.test:4:2"),
        ("<\u{1b}>", "(text)", "<\\u001b>"),
    ] {
        let ran = test(&format!("=== \u{1b}[2J\n{input}\n---\n{expected}\n"));
        assert!(ran.status == Some(1) && ran.out.contains(explanation) && !ran.out.contains('\u{1b}'), "{ran:?}");
    }
}

#[test]
fn what_keeps_cases_from_running_is_trouble() {
    for (cases, cause) in [("", "has no cases"), ("1\n---\n(a)", "title line"), ("=== a\n1\n", "no `---` line")] {
        let ran = test(cases);
        assert!(ran.status == Some(2) && ran.err.contains(cause), "{ran:?}");
    }
    let sandbox = sums(ONE);
    sandbox.write("bad.peg", "peg a: b ;");
    sandbox.write("lone.peg", SUMS);
    for (arguments, cause) in [
        (&["bad.peg", "sums.test"][..], "undefined-name"),
        (&["lone.peg"], "cannot read lone.test"),
        (&["json"], "no cases lie beside it"),
        (&["sums.test"], "felys test sums.peg"),
        (&["sums.peg", "-", "--update"], "standard input"),
    ] {
        let ran = sandbox.run(&[&["test"], arguments].concat());
        assert!(ran.status == Some(2) && ran.err.contains(cause), "{ran:?}");
    }
    let ran = sandbox.feed(&["test", "sums.peg", "gone.test", "sums.test", "-"], ONE);
    assert_eq!((ran.status, &*ran.out), (Some(2), "sums.test: 1 case passed\n-: 1 case passed\n"));
}

#[test]
fn update_rewrites_only_what_fails() {
    let file = |second, third, last| {
        format!(
            "// Sums.\n=== kept\n1\n---\n(number\n  (N \"1\"))\n\n=== b\n2 \n---\n{second}\n\n// Errors.\n\
             === c\n+\n---\n{third}=== d\n3\n---{last}"
        )
    };
    assert_eq!(
        updated(&file("(old\n  tree", "", "")),
        file("(number (N \"2\"))", "error 1:1\n", "\n(number (N \"3\"))\n")
    );
}

#[test]
fn a_case_starts_from_the_rule_that_it_names() {
    let cases = "=== a\n1 + 2\n---\n// Why.\nrule atom // Not a sum.\n\n=== b\nrule atom\n---\nerror 1:1\n";
    assert_eq!(updated(cases), cases.replace("sum.\n", "sum.\nerror 1:3\n"));
    assert_eq!(updated("=== a\r\n1+\r\n---\r\nrule atom\r\n(a)"), "=== a\r\n1+\r\n---\r\nrule atom\r\nerror 1:2\r\n");
    let ran = sums("=== a\n1\n---\nrule atom\n(number (N \"1\"))").run(&["test", "sums.peg", "--coverage"]);
    assert!(ran.out.contains("1 case passed\ncoverage: 1 of 5"), "{ran:?}");
}

#[test]
fn a_case_with_an_unknown_rule_refuses_its_file() {
    let cases = "=== a\n1\n---\n=== b\n1\n---\nrule atmo\n";
    let sandbox = sums(cases);
    for arguments in [&["test", "sums.peg", "--update"][..], &["check", "sums.peg", "--cases", "sums.test"]] {
        let ran = sandbox.run(arguments);
        assert!(ran.err.contains("did you mean `atom`?") && ran.err.contains("sums.test:4:1"), "{ran:?}");
        assert_eq!((ran.status, &*sandbox.read("sums.test")), (Some(2), cases));
    }
}

#[test]
fn update_writes_a_message_only_where_one_is_pinned() {
    let case = |expected: &str| format!("=== a\n1 //\n---\n{expected}\n");
    for pinned in ["error 1:3:", "error 9:9: stale"] {
        assert_eq!(updated(&case(pinned)), case("error 1:3: expected `+` or the end of the input, found `//`"));
    }
    assert_eq!(updated(&case("error 9:9")), case("error 1:3"));
    assert_eq!(updated(&case("error 1:3 // note: kept")), case("error 1:3 // note: kept"));
}

#[test]
fn update_leaves_a_broken_file_alone() {
    let cases = "=== a\n1\n---\n(wrong)\n=== b\n2\n";
    let sandbox = sums(cases);
    assert_eq!(sandbox.run(&["test", "sums.peg", "--update"]).status, Some(2));
    assert_eq!(sandbox.read("sums.test"), cases);
}

#[test]
fn files_from_windows_give_the_same_and_keep_their_form() {
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (before, after) = ("=== a\n<a\nb>\n---\n", "=== a\n<a\nb>\n---\n(text (TEXT \"<a\\nb>\"))\n");
    assert_eq!(updated(&windows(before)), windows(after));

    let sandbox = sums("");
    sandbox.write("sums.test", windows(after).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(sandbox.run(&["test", "sums.peg"]).status, Some(0));
    assert!(updated("=== a\n<a\r\nb>\n---\n").ends_with("\"<a\\r\\nb>\"))\n"));
}

#[cfg(unix)]
#[test]
fn update_replaces_the_file_behind_a_link_in_one_step() {
    use std::io::read_to_string;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = sums("=== one\n1\n---\n");
    symlink("sums.test", sandbox.path("link.test")).unwrap();
    fs::set_permissions(sandbox.path("sums.test"), fs::Permissions::from_mode(0o640)).unwrap();
    let reader = fs::File::open(sandbox.path("sums.test")).unwrap();
    sandbox.run(&["test", "sums.peg", "link.test", "--update"]);
    assert_eq!([read_to_string(reader).unwrap(), sandbox.read("sums.test")], ["=== one\n1\n---\n", ONE]);
    assert!(sandbox.path("link.test").is_symlink());
    assert_eq!(fs::metadata(sandbox.path("sums.test")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_deep_case_stays_linear() {
    let depth = 10_000;
    let file = updated(&format!("=== deep\n{}1{}\n---\n", "(".repeat(depth), ")".repeat(depth)));
    assert!(file.len() < 300 * depth, "{}", file.len());
}

#[test]
fn coverage_lists_what_no_case_reaches() {
    let sandbox = Sandbox::with(&[
        ("a.peg", "import \"b.peg\";\npeg a: !word two<'x'> #first / two<'y'> / word\n  'z' ;"),
        ("b.peg", "peg word: 'w' ;\n@(inline) peg two<item>: item item / item / '-' ;"),
        ("a.test", "=== 1\nxx\n---\n(first \"x\" \"x\")\n=== 2\ny\n---\n(a \"y\")\n"),
    ]);
    let expected = "\
a.test: 2 cases passed
coverage: 4 of 7 alternatives. No case reaches:
  b.peg:1:11: word: 'w'
  b.peg:2:45: two #3: '-'
  a.peg:2:43: a #3: word 'z'
";
    let ran = sandbox.run(&["test", "a.peg", "--coverage"]);
    assert_eq!((ran.status, &*ran.out), (Some(0), expected));
}

#[test]
fn coverage_leaves_out_a_bundled_import() {
    let grammar = ("a.peg", "import 'json' as json; peg a: '=' json.value ;");
    let sandbox = Sandbox::with(&[grammar, ("a.test", "=== 1\n=null\n---\n(a \"=\" (json.null \"null\"))\n")]);
    assert_eq!(
        sandbox.run(&["test", "a.peg", "--coverage"]).out,
        "a.test: 1 case passed\ncoverage: 1 of 1 alternative\n"
    );
}

const TWICE: &str = "peg s: t 'a' #first / t 'b' #second ; peg t: '(' s [')'] / 'x' ;";

fn parse(grammar: &str, input: &str, flags: &[&str]) -> Ran {
    Sandbox::with(&[("g.peg", grammar), ("x.g", input)]).run(&[&["parse", "x.g"], flags].concat())
}

#[test]
fn a_trace_shows_backtracking_and_the_memo_table() {
    let expected = "\
(second (t \"x\") \"b\")

1:1  try s at `x`
1:1    match t #2 `x`
1:1    back s out of `x`
1:1    memo t `x`
1:1  match s #second `xb`
";
    assert_eq!(parse(TWICE, "xb", &["--trace", "--format", "sexp"]).out, expected);
    let forgetful = parse(TWICE, "xb", &["--trace", "--format", "sexp", "--memo", "none"]);
    assert_eq!(forgetful.out, expected.replace("memo t", "match t #2"));
}

#[test]
fn a_trace_ends_at_the_first_error() {
    let ran = parse(TWICE, "(xa", &["--trace", "--quiet"]);
    assert!(ran.out.ends_with("1:2      match s #first `xa`\n1:1    stop t with an error\n"), "{}", ran.out);
    assert!(ran.status == Some(1) && ran.err.contains("x.g:1:4"));
}

#[test]
fn a_trace_shows_left_recursion_growing() {
    let expected = "\
1:1  try e at `x`
1:1    try more at `x`
1:1      seed e fails at `x`
1:1    fail more at `x`
1:1    grow e #base `x`
1:1    try more at `x`
1:1      seed e `x`
1:1    match more `x+`
1:1    grow e #1 `x+`
1:1    try more at `x`
1:1      seed e `x+`
1:1    fail more at `x`
1:1    back e out of `x+`
1:1  match e #1 `x+`
";
    assert_eq!(parse("peg e: more / 'x' #base ; peg more: e '+' ;", "x+", &["--trace", "--quiet"]).out, expected);
}

#[test]
fn a_trace_is_linear_in_the_input() {
    let size = |depth: usize, memo| {
        let ran = parse(TWICE, &format!("{}xb{}", "(".repeat(depth), ")b".repeat(depth)), &["--trace", "-q", memo]);
        assert_eq!(ran.status, Some(0));
        ran.out.len()
    };
    assert!(size(10_000, "--memo=auto") < 11 * size(1000, "--memo=auto"));
    // Without the memo table this grammar takes exponential time.
    assert!(size(16, "--memo=none") < 4 * size(8, "--memo=none"));
    let repetitive = format!("{}xb{}", "(".repeat(12), ")b".repeat(12));
    assert!(parse(TWICE, &repetitive, &["--trace", "--memo=none"]).out.contains("more steps"));
    assert!(
        parse(TWICE, &repetitive, &["--trace", "--memo=none", "-q", "--format=json"]).json()[0]["trace_omitted"]
            .is_u64()
    );
}

#[test]
fn a_profile_sums_the_trace() {
    let expected = "\
Rule   Tried  Matched  Failed  Memo  Backed out  Tokens back
s          2        2       0     0           2            5
t          2        2       0     2           0            0
Total      4        4       0     2           2            5
";
    assert_eq!(parse(TWICE, "(xb)b", &["--profile", "--quiet"]).out, expected);

    let file = &parse(TWICE, "xb", &["--trace", "--profile", "--format", "json"]).json()[0];
    assert_eq!(file["tree"]["kind"], "second");
    assert_eq!(file["trace"][4], json!({"step": "memo", "rule": "t", "depth": 1, "span": [0, 1], "matched": true}));
    assert_eq!(
        file["profile"][0],
        json!({"rule": "s", "tried": 1, "matched": 1, "failed": 0, "memo": 0, "backed_out": 1, "tokens_back": 1})
    );
}

#[test]
fn completions_know_the_commands_and_flags() {
    let sandbox = Sandbox::with(&[]);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let ran = sandbox.run(&["completions", shell]);
        assert!(
            ran.status == Some(0) && ["automaton", "coverage"].iter().all(|word| ran.out.contains(word)),
            "{shell}"
        );
    }
    assert_eq!(sandbox.run(&["completions", "cmd"]).status, Some(2));
}

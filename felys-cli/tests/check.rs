//! `felys check --fix` and `felys parse --explain`.

use crate::support::Sandbox;

const TRAPPED: &str = "// Greetings.\r\npeg s: 'a' / 'a' 'b' ;\r\n";

#[test]
fn fix_shows_a_diff_keeps_the_rest_of_the_file_and_then_changes_nothing() {
    let sandbox = Sandbox::with(&[("g.peg", &format!("\u{feff}{TRAPPED}"))]);
    let ran = sandbox.run(&["check", "g.peg", "--fix", "--deny-warnings"]);
    assert_eq!((ran.status, &*ran.err), (Some(0), ""));
    assert!(ran.out.contains("-peg s: 'a' / 'a' 'b' ;\n+peg s: 'a' 'b' / 'a' ;\n"), "{}", ran.out);
    assert_eq!(sandbox.read("g.peg"), "\u{feff}// Greetings.\r\npeg s: 'a' 'b' / 'a' ;\r\n");
    assert_eq!(sandbox.run(&["check", "g.peg", "--fix"]).out, "");
}

#[test]
fn fix_is_a_filter_on_standard_input_and_refuses_a_bundled_grammar() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(sandbox.feed(&["check", "-", "--fix"], TRAPPED).out, "// Greetings.\r\npeg s: 'a' 'b' / 'a' ;\r\n");
    assert_eq!(sandbox.run(&["check", "json", "--fix"]).status, Some(2));
}

#[test]
fn fix_heeds_the_cases_and_stops_if_it_cannot_read_them() {
    let case = "=== no b\nab\n---\nerror 1:2\n";
    for (name, text, flags, status) in [
        ("g.test", case, &[][..], 0),
        ("other.test", case, &["--cases", "other.test"], 0),
        ("g.test", "=== no end\nab\n", &[], 2),
    ] {
        let sandbox = Sandbox::with(&[("g.peg", TRAPPED), (name, text)]);
        let ran = sandbox.run(&[&["check", "g.peg", "--fix"], flags].concat());
        assert_eq!((ran.status, &*sandbox.read("g.peg")), (Some(status), TRAPPED), "{}", ran.err);
    }
}

#[cfg(unix)]
#[test]
fn fix_refuses_a_file_with_another_hard_link() {
    let sandbox = Sandbox::with(&[("g.peg", TRAPPED)]);
    std::fs::hard_link(sandbox.path("g.peg"), sandbox.path("h.peg")).unwrap();
    assert_eq!((sandbox.run(&["check", "g.peg", "--fix"]).status, &*sandbox.read("g.peg")), (Some(2), TRAPPED));
}

#[test]
fn a_failing_case_points_to_explain_which_points_into_the_grammar() {
    let sandbox = Sandbox::with(&[("g.peg", TRAPPED), ("g.test", "=== b\nab\n---\n(s \"a\" \"b\")\n"), ("x.g", "ab")]);
    assert!(sandbox.run(&["test", "g.peg"]).out.contains("felys parse --explain"));
    let ran = sandbox.run(&["parse", "x.g", "--explain", "--quiet"]);
    assert_eq!(ran.status, Some(1));
    assert!(ran.err.contains("g.peg:2:8") && ran.err.contains("put `'a' 'b'` before `'a'`"), "{}", ran.err);
    let json = sandbox.run(&["parse", "x.g", "--explain", "--format", "json"]).json();
    assert_eq!(json[0]["diagnostics"][1]["code"], "early-match");
    assert_eq!(sandbox.feed(&["parse", "-", "-g", "g.peg", "--explain", "-q"], "a").status, Some(0));
}

#[test]
fn the_query_beside_a_grammar_is_checked_too() {
    for (query, status) in [("(s) @local.scope", 0), ("(s) @local.defintion", 1), ("(t) @local.scope", 1)] {
        let sandbox = Sandbox::with(&[("g.peg", "peg s: 'a' ;"), ("g.scm", query)]);
        let ran = sandbox.run(&["check", "g.peg"]);
        assert_eq!((ran.status, ran.err.contains("g.scm:1:")), (Some(status), status == 1), "{}", ran.err);
    }
}

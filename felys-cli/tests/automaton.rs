//! `felys automaton` and `felys lex --explain`.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support;
use crate::support::{Ran, Sandbox};

const BOOK: &str = "(a|b)*abb";
const STATES: &str = "1; ◊{2, 6} 2; c{3} 3; a{4} 4; b{5} 5+; 6+; a{7}, b{6}, c{6} 7; a{6}, b{7}, c{7}";
const GRAMMAR: &str = "
    @(skip) rex SPACE: ' '+ ;
    @(skip, shortest) rex BLOCK: '/*' ANY* '*/' ;
    rex DIGIT: [0-9] ;
    rex NUMBER: DIGIT+ ('.' DIGIT+)? ;
    rex NAME: [a-z]+ ;
    rex LONG: '[' level='='* '[' -> ']' level ']' ;
    @(push(string)) rex OPEN: '\"' ;
    @(mode(string)) rex TEXT: [^\"]+ ;
    @(mode(string), pop) rex CLOSE: '\"' ;
    peg all: (NUMBER / NAME / LONG / 'if' / '.' / '<&' / OPEN TEXT CLOSE)* ;";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("states.txt", STATES), ("g.peg", GRAMMAR)])
}

fn run(arguments: &[&str]) -> Ran {
    sandbox().run(&[&["automaton"], arguments].concat())
}

fn as_json(arguments: &[&str]) -> Value {
    run(&[arguments, &["--format", "json"]].concat()).json().remove(0)
}

fn state_count(arguments: &[&str]) -> usize {
    as_json(arguments)["states"].as_array().unwrap().len()
}

/// The text with each run of spaces as one, so that a row can be looked for.
fn squeezed(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn each_route_has_the_states_that_the_book_gives() {
    assert_eq!(state_count(&["dfa", BOOK]), 4);
    assert_eq!(state_count(&["nfa", BOOK]), 11);
    assert_eq!(state_count(&["dfa", BOOK, "--via", "subset"]), 5);
    assert_eq!(as_json(&["dfa", BOOK, "--via", "subset", "--minimize"]), as_json(&["dfa", BOOK, "--minimize"]));
    assert_eq!(state_count(&["dfa", "ab∅|c"]), 2);
}

#[test]
fn json_has_ranges_and_empty_moves_and_reads_back() {
    let end = json!({"accept": true, "edges": []});
    let start = |on| json!({"accept": false, "edges": [{"on": on, "to": 1}]});
    assert_eq!(as_json(&["dfa", "[a-c]"]), json!({"start": 0, "states": [start(json!([["a", "c"]])), end]}));
    assert_eq!(as_json(&["nfa", "ε"]), json!({"start": 0, "states": [start(Value::Null), end]}));
    let nfa = run(&["nfa", "-?[0-9]+", "--format", "json"]).out;
    assert_eq!(sandbox().feed(&["automaton", "regex", "--from", "-"], &nfa).out, "-?[0-9]+\n");
    assert_eq!(run(&["regex", "[-]h"]).out, "\\-h\n");
}

#[test]
fn a_trace_uses_the_numbers_of_the_file() {
    let trace = as_json(&["trace", "--from", "states.txt", "--input", "caba"]);
    let sets: Value = trace["steps"].as_array().unwrap().iter().map(|step| step["states"].clone()).collect();
    assert_eq!(sets, json!([[1, 2, 6], [3, 6], [4, 7], [5, 7], [6]]));
    assert_eq!(trace["steps"][1], json!({"read": "c", "unread": "aba", "states": [3, 6]}));
    for via in ["direct", "subset", "nfa"] {
        let status = |input| run(&["trace", BOOK, "--via", via, "--input", input]).status;
        assert_eq!(["babb", "ab", "xabb", ""].map(status), [0, 1, 1, 1].map(Some), "{via}");
    }
}

#[test]
fn an_explanation_names_what_is_removed_and_merged() {
    let list = "0; a{1}, b{2}, c{3}  1+;  2+;  3; c{3}  9; a{0}";
    let out = squeezed(&sandbox().feed(&["automaton", "dfa", "--from", "-", "--minimize", "--explain"], list).out);
    for expected in ["unreachable\n{9}\n", "from there\n{3}\n", "1 {1,2} merged\n"] {
        assert!(out.contains(expected), "{expected} is not in {out}");
    }
    let ran = run(&["dfa", BOOK, "--explain", "--format", "json"]);
    assert!(ran.err.contains("followpos") && ran.json().len() == 1);
}

#[test]
fn a_comparison_gives_a_shortest_witness() {
    assert_eq!(run(&["compare", "(ab)*a", "a(ba)*"]).status, Some(0));
    let ran = run(&["compare", "a{0,3}", "a*"]);
    assert_eq!((ran.status, &*ran.out), (Some(1), "different: only the second matches \"aaaa\"\n"));
}

#[test]
fn a_grammar_gives_its_scanner_or_one_lexeme() {
    assert_eq!(run(&["regex", "-g", "g.peg", "--lexeme", "DIGIT"]).out, "[0-9]\n");
    assert!(run(&["trace", "-g", "g.peg", "--input", "if"]).out.ends_with("accepted as 'if'\n"));
    assert!(run(&["trace", "-g", "g.peg", "--mode", "string", "--input", "if"]).out.ends_with("accepted as TEXT\n"));
    let minimal = |via| as_json(&["dfa", "-g", "g.peg", "--minimize", "--via", via]);
    assert_eq!(minimal("direct"), minimal("subset"));
    for via in ["direct", "nfa"] {
        let status = |input| run(&["trace", "-g", "g.peg", "--lexeme", "BLOCK", "--via", via, "--input", input]).status;
        assert_eq!(["/* */", "/* */ */"].map(status), [Some(0), Some(1)]);
    }
}

#[test]
fn pictures_keep_text_as_text() {
    let svg = run(&["dfa", "-g", "g.peg", "--format", "svg"]).out;
    assert!(svg.starts_with("<svg") && svg.contains(">'&lt;&amp;'</text>") && !svg.contains("NaN"));
    let dot = run(&["nfa", r#""[\\\x1b]"#, "--format", "dot"]).out;
    assert!(dot.contains(r#"0 -> 1 [label="\""];"#) && dot.contains(r#"1 -> 2 [label="[\\x1B\\\\]"];"#), "{dot}");
}

#[test]
fn any_small_automaton_can_be_drawn() {
    let sandbox = sandbox();
    for list in ["0;", "0+; a{0}", "0; 1; a{2} 2; b{1} 3;", "0; a{0,1,2} 1; ◊{0,1,2} 2+; a{0,1,2} ◊{0}", "0; 1; a{0}"]
    {
        let ran = sandbox.feed(&["automaton", "nfa", "--from", "-", "--format", "svg"], list);
        assert!(ran.out.ends_with("</svg>\n") && !ran.out.contains("NaN"), "{list}: {ran:?}");
    }
}

#[test]
fn mistakes_and_explosions_are_refused_with_their_cause() {
    let refused = |ran: Ran, cause: &str| {
        assert!(ran.status == Some(2) && ran.out.is_empty() && ran.err.contains(cause), "{cause}: {ran:?}");
    };
    refused(run(&["dfa", "ab(c"]), "pattern:1:3");
    refused(run(&["compare", "a", "b^"]), "second:1:2");
    refused(run(&["dfa", "--minimise", "a"]), "--minimise");
    refused(run(&["dfa", "a", "--from", "states.txt"]), "cannot be used with");
    refused(run(&["dfa", "--from", "states.txt", "--via", "direct"]), "needs a pattern");
    refused(run(&["dfa", "-g", "g.peg", "--lexeme", "NUMBR"]), "did you mean `NUMBER`?");
    refused(run(&["dfa", "(a|b)*a(a|b){30}"]), "limit of 20000 states");
    refused(run(&["regex", "(a|b)*a(a|b){9}"]), "limit of 50000 bytes");
    refused(run(&["dfa", "(a|b)*a(a|b){9}", "--format", "svg"]), "limit of 300 states");
    let everyone: Vec<String> = (0..30).map(|state| state.to_string()).collect();
    let dense: String = everyone.iter().map(|state| format!("{state}; a{{{}}}", everyone.join(","))).collect();
    refused(sandbox().feed(&["automaton", "nfa", "--from", "-", "--format", "svg"], &dense), "600 arrows");
    let from = |text| sandbox().feed(&["automaton", "dfa", "--from", "-"], text);
    refused(from("0; a{1}\n1; b{2}"), "-:2:6");
    refused(
        from("{\"start\": 0,\n\"states\": [{\"accept\": true, \"edges\": [{\"on\": null, \"to\": 4}]}]}"),
        "-:2:52",
    );
    refused(from(r#"{"start": 0, "states": [{"accept": true, "edges": [{"to": 0}]}]}"#), "missing field `on`");
}

#[test]
fn lex_explains_backing_up_ties_and_modes() {
    let input = "if iffy 1.x \"if\" [=[]]]=]";
    let out = squeezed(&sandbox().feed(&["lex", "-", "-g", "g.peg", "--explain"], input).out);
    let rows = [
        r#"1:1 'if' "if" 0..2 NAME lost the tie"#,
        r#"1:4 NAME "iffy" 3..7 'if' lost with the shorter "if""#,
        r#"1:9 NUMBER "1" 8..10 read "1." to 1:11, backed up to 1:10"#,
        r#"1:14 TEXT "if" 13..15"#,
        r#"1:18 LONG "[=[]]]=]" 17..20 opened by "[=[", and ran to its closer"#,
    ];
    rows.iter().for_each(|row| assert!(out.lines().any(|line| line == *row), "{row} is not in {out}"));
    let json = sandbox().feed(&["lex", "-", "-g", "g.peg", "--explain", "--format", "json"], "if").json();
    let lost = json!([{"kind": "NAME", "text": "if"}]);
    assert_eq!(json[0]["tokens"], json!([{"kind": "'if'", "span": [0, 2], "text": "if", "read": 2, "lost": lost}]));
}

#[test]
fn lex_explains_contextual_tokens_and_lookaheads() {
    let grammar = "rex N: [0-9]+ ; rex REAL: N '.' !'.' ; @(contextual) rex REGEX: '/' [^/]+ '/' ; \
        peg all: (N / REAL / '..' / REGEX / '/')* ;";
    let ran = Sandbox::with(&[("g.peg", grammar)]).feed(&["lex", "-", "-g", "g.peg", "--explain"], "1../2/3.");
    let rows = [
        r#"1:1 N "1" 0..2 read "1." to 1:3, backed up to 1:2"#,
        r#"1:2 '..' ".." 1..3"#,
        r#"1:4 REGEX "/2/" 3..6 asked for by a rule"#,
        r#"1:7 REAL "3." 6..8 N lost with the shorter "3""#,
    ];
    assert_eq!(Vec::from_iter(squeezed(&ran.out).lines().skip(1)), rows);
}

#[test]
fn the_longest_match_trap_is_shown_only_where_another_split_exists() {
    let sandbox = Sandbox::with(&[("a.peg", "peg all: ('aa' / 'aaa')* ;")]);
    for command in ["lex", "parse"] {
        let error = |input| sandbox.feed(&[command, "-", "-g", "a.peg"], input).err;
        assert!(error("aaaa").contains("`aaaa` could be split as `aa` `aa`, but the longest match always wins"));
        assert!(error("aaab").contains("`b`") && !error("aaab").contains("could be split"));
    }
}

#[test]
fn the_picture_in_the_manual_is_what_the_command_draws() {
    let shown = std::fs::read_to_string(support::repository("docs/automata.svg")).unwrap();
    assert_eq!(shown.replace('\r', ""), run(&["dfa", BOOK, "--format", "svg"]).out);
}

//! A tiny grammar or input for every code, and the agreement of the source, the tests and the manual on the codes.

use std::collections::BTreeSet;

use felys_grammar::{Bundled, Color, Diagnostic, Grammar, Source};
use felys_tests::files::{read, repository, under};
use pretty_assertions::assert_eq;
use regex::Regex;

/// A code, a grammar that has that one diagnostic, and the text that it points at.
const GRAMMARS: &[(&str, &str, &str)] = &[
    ("grammar-syntax", "peg s: ('a' ;", ";"),
    ("missing-semicolon", "peg s: A rex A: 'a' ;", ""),
    ("bad-escape", r"peg s: '\q' ;", r"\q"),
    ("bad-pattern", "rex A: [z-a] ;", "z-a"),
    ("bad-attribute", "@(skipp) rex A: 'a' ;", "skipp"),
    ("bad-attribute", "peg s: @(right) 'a' ;", "right"),
    ("unknown-warning", "@(allow(unused)) peg s: 'a' ;", "unused"),
    ("bad-label", "peg s: t ; @(inline) peg t: 'a' #one ;", "one"),
    ("bad-start", "@(start) peg s: t ; @(start) peg t: 'a' ;", "t"),
    ("bad-arguments", "peg s: list ; peg list<x>: x* ;", "list"),
    ("bad-delimiter", "rex A: n='='* '[' ;", "n='='*"),
    ("bad-soft-keyword", "rex N: [0-9]+ ; peg s: N<'if'> ;", "'if'"),
    ("bad-soft-keyword", "rex W: [a-z]+ ; peg s: W<\"if\"> 'if' ;", "\"if\""),
    ("bad-lookahead", "rex A: 'a' (!'b' ANY)* !'c' ;", "!'b'"),
    ("bad-lookahead", "rex A: 'a' &'bc' ;", "&'bc'"),
    ("bad-lookahead", "rex A: 'a' ![b]? ;", "![b]?"),
    ("bad-lookahead", "rex A: '<' !'<' -> '>' ;", "!'<'"),
    ("misplaced-name", "rex A: 'a' !'b' ; rex B: A 'c' ;", "A"),
    ("empty-lexeme", "rex A: !'a' ;", "A"),
    ("reserved-name", "rex EOF: 'a' ;", "EOF"),
    ("duplicate-name", "rex A: 'a' ; rex A: 'b' ;", "A"),
    ("undefined-name", "peg s: t ;", "t"),
    ("undefined-mode", "@(push(text)) rex A: 'a' ;", "text"),
    ("misplaced-name", "rex A: s ; peg s: 'a' ;", "s"),
    ("recursive-lexeme", "rex A: A? 'a' ;", "A"),
    ("empty-lexeme", "rex A: 'a'* ;", "A"),
    ("empty-loop", "peg s: ('a'?)* ;", "('a'?)*"),
    ("never-matches", "peg s: '(' s ')' ;", "s"),
    ("aligned-recursion", "peg s: (s 'a') ++ ALIGNED / 'b' ;", "s"),
    ("precedence-recursion", "@(precedence) peg e: e '+' e / '-'? (e) '!' / 'a' ;", "e"),
    ("rule-uses-trivia", "@(skip) rex SPACE: ' '+ ; peg s: SPACE ;", "SPACE"),
    ("foreign-recursion", "import 'javascript' as js ; peg s: js.list<s> 'a' ;", "js.list<s>"),
    ("unreadable-import", "import 'b.peg';", "'b.peg'"),
    ("grammar-too-deep", "peg s: 'a'???? ;", ""),
    ("lexeme-too-large", "rex A: 'a'{1000000} ;", "A"),
    ("endless-expansion", "peg s: f<'a'> ; peg f<x>: x / f<x x> ;", "f"),
    ("unused-rule", "peg s: 'a' ; peg t: 'b' ;", "t"),
    ("unused-lexeme", "peg s: 'a' ; rex B: 'b' ;", "B"),
    ("unused-mode", "@(mode(text)) rex A: 'a' ;", "text"),
    ("shadowed-lexeme", "rex A: [a-z] ; rex B: [a-f] ;", "B"),
    ("slash-in-lexeme", "rex A: 'a' / 'b' / 'c' ;", "/ 'b' /"),
    ("hidden-alternative", "peg s: 'a' / 'a' 'b' ;", "'a' 'b'"),
    ("greedy-loop", "peg s: 'a'* 'a' ;", "'a'"),
    ("late-recursion", "peg s: 'a' / s 'b' ;", "s 'b'"),
    ("right-grouping", "peg s: s '-' s / 'a' ;", "s '-' s"),
    ("required-not-optional", "peg s: ['-'] 'a' ;", "['-']"),
    ("greedy-item", "peg s: t 'b' ; peg t: 'a' 'b'? ;", "t"),
    ("early-match", "peg s: 'a' / ('a' / 'b') 'c' ;", "('a' / 'b') 'c'"),
    ("stalled-recursion", "peg e: v / e 'c' ; peg v: e 'b' / 'a' ;", "e"),
    ("stolen-token", "rex A: [a-f] [0-9] ; rex B: [a-z] [0-9] ; peg s: '+' A / '-' B ;", "B"),
    ("merged-tokens", "@(skip) rex S: ' ' ; rex N: '-'? [0-9] ; peg s: N '-' N ;", "N"),
    ("greedy-lexeme", "rex W: [a-z]+ ; peg s: 'a' W ;", "W"),
    ("wrong-mode", "@(push(m)) rex A: '<' ; @(mode(m), pop) rex B: '>' ; peg s: A 'a' B ;", "'a'"),
    ("layout-mismatch", r"@(newline) rex LINE: '\n' ; peg s: 'a' ++ LINE ;", "'a'"),
    ("unused-grouping", "@(precedence) peg e: @(none) '-' e / 'x' ;", "none"),
    ("dead-lookahead", "peg s: ('A' &'a')+ ;", "&'a'"),
    ("action-not-count", "peg s: 'a'{n} ;", "{n}"),
    ("lost-level", "@(precedence) peg e: e '&' e / t / 'a' ; peg t: '!' e ;", "t"),
    ("prefix-takes-infix", "@(precedence) peg e: e '-' e / '-' e / e e / 'a' ;", "e e"),
];

/// A code, and a grammar that loads but cannot be written as Rust.
const GENERATING: &[(&str, &str)] = &[
    ("name-clash", "peg s: 'a' #if_else / 'b' #IfElse ;"),
    ("bad-rust", "peg s -> { u8 }: 'a' { (1 } ;"),
    ("bad-type", "peg s: f<t> ; peg f<x> -> { x }: v=x { v } ; peg t: 'a' ;"),
    ("missing-action", "peg s -> { u8 }: 'a' 'b' ;"),
    ("inline-action", "peg s: t ; @(inline) peg t -> { u8 }: 'a' { 1 } ;"),
    ("mixed-field", "peg s -> { u8 }: v=(t / 'b') { v } ; peg t -> { u8 }: 'a' { 1 } ;"),
    (
        "ambiguous-action",
        "peg s -> { u8 }: v=t '!' v=u { 0 } ; peg u -> { u8 }: t { t + 1 } ; peg t -> { u8 }: 'a' { 1 } ;",
    ),
];

const LAYOUT: &str =
    r"@(skip) rex SPACE: [ \t]+ ; @(newline, indent(IN, OUT)) rex LINE: '\n' ; peg s: ('a' / LINE / IN / OUT)* ;";

/// A code, a grammar, an input that has that one error, and the text that it points at.
const INPUTS: &[(&str, &str, &str, &str)] = &[
    ("unexpected-token", "peg s: 'a' 'b' ;", "aa", "a"),
    ("known-mistake", "peg s: 'a' 'b' / @(error('no b')) 'a' 'a' ;", "aa", "a"),
    ("required-item", "peg s: 'a' ['b': 'no b'] ;", "a", ""),
    ("misaligned-line", r"@(skip) rex S: [ \n]+ ; peg s: ('a' 'b') ++ ALIGNED ;", "a b\n a b", "a"),
    ("chained-operator", "@(precedence) peg e: @(none) e '<' e / 'a' ;", "a<a<a", "<"),
    ("unexpected-character", "peg s: 'a'* ;", "a$a", "$"),
    ("unfinished-token", "rex TEXT: '<' 'a'* '>' ;", "<a", "<a"),
    ("unclosed-mode", "@(push(text)) rex OPEN: '<' ; @(mode(text), pop) rex CLOSE: '>' ;", "<", "<"),
    ("unclosed-delimiter", "rex LONG: '[' n='='* '[' -> ']' n ']' ;", "[=[ ]]", "[=["),
    ("bad-dedent", LAYOUT, "a\n  a\n a\n", " "),
    ("mixed-indentation", LAYOUT, "a\n        a\n\ta\n", "\t"),
    ("windows-line-ends", r"peg s: ('a' '\n')* ;", "a\r\n", "\r"),
];

/// A grammar with a habit from another tool, and a part of the help that it gets.
const HABITS: &[(&str, &str)] = &[
    ("peg s: 'a' | 'b' ;", "written `/`"),
    ("peg s: 'a' ~ 'b' ;", "side by side"),
    ("peg s: [a-z] ;", "put the class in a lexeme"),
    ("peg s: [abc] ;", "put the class in a lexeme"),
    ("peg s: [0-9]+ ;", "put the class in a lexeme"),
    ("peg s: [^x] ;", "put the class in a lexeme"),
    (r"peg s: [ \t]* ;", "put the class in a lexeme"),
    ("peg s: [^'] ;", "put the class in a lexeme"),
    (r"peg s: \d+ ;", "put the class in a lexeme"),
    ("rex A: 'a' / 'b' ;", "written `|`"),
    ("rex A: '<' (!'>' ANY)* '>' ;", "a negated class"),
    ("peg s = 'a' ;", "write `:`"),
    ("peg s <- 'a' ;", "write `:`"),
    ("rex A ::= 'a' ;", "write `:`"),
    ("peg s: t\npeg t: 'a' ;", "ends with `;`"),
    ("s <- 'a'", "`peg name: … ;`"),
    ("# a comment", "`//`"),
    ("peg s: 'a' EOI ;", "`EOF`"),
    ("peg s: '(' [exrp] ; peg expr: 'a' ;", "did you mean `expr`?"),
    ("@(allow(unused_rule)) peg s: 'a' ;", "did you mean `unused-rule`?"),
];

fn the_diagnostic(grammar: &str) -> Diagnostic {
    let report = Source::new(grammar).check();
    let [only] = report.diagnostics().collect::<Vec<_>>()[..] else { panic!("{grammar}\n{report}") };
    assert!(report.to_string().contains(&format!("{}[{}]", only.severity, only.code)), "{report}");
    assert_eq!(Grammar::new(grammar).is_err(), only.is_error(), "{report}");
    only.clone()
}

#[test]
fn each_grammar_has_its_diagnostic() {
    for &(code, grammar, place) in GRAMMARS {
        let found = the_diagnostic(grammar);
        assert_eq!((found.code, &grammar[found.span]), (code, place), "{grammar}");
    }
}

#[test]
fn each_input_has_its_error() {
    for &(code, grammar, input, place) in INPUTS {
        let grammar = Grammar::new(grammar).unwrap();
        let tree = grammar.parse(input);
        let found: Vec<_> = tree.diagnostics().iter().map(|error| (error.code, &input[error.span.clone()])).collect();
        assert_eq!(found, [(code, place)]);
        assert!(tree.render("input", Color::Never).contains(&format!("error[{code}]")));
    }
}

#[test]
fn each_grammar_that_cannot_be_rust_has_its_error() {
    for &(code, grammar) in GENERATING {
        let report = felys_grammar::generate::module(&Grammar::new(grammar).unwrap()).expect_err(code);
        assert_eq!(Vec::from_iter(report.diagnostics().map(|error| error.code)), [code], "{report}");
    }
}

#[test]
fn habits_are_translated() {
    for &(grammar, translation) in HABITS {
        let help = the_diagnostic(grammar).help.unwrap_or_default();
        assert!(help.contains(translation), "{grammar}: {help}");
    }
}

#[test]
fn attributes_that_exclude_each_other_say_so_in_either_order() {
    for attributes in ["pop, push(main)", "push(main), pop"] {
        assert!(the_diagnostic(&format!("@({attributes}) rex A: 'a' ;")).message.ends_with("cannot be combined"));
    }
}

#[test]
fn a_lookahead_can_rule_an_empty_pass_out() {
    let tokens = "rex NAME: [a-z]+ ; @(contextual) rex ANYTHING: [^;] ;";
    let csv = Grammar::new(&format!(r"peg file: (!EOF row)* ; peg row: NAME? ++ ',' ('\n' / EOF) ; {tokens}")).unwrap();
    for (text, rows) in [("", 0), ("a", 1), ("a,\n", 1), ("\n\n,b", 3)] {
        assert_eq!(csv.parse(text).into_result().unwrap().root().children().count(), rows, "{text:?}");
    }
    assert_eq!(csv.parse("a;b\n?\nc").diagnostics().len(), 2);
    for (rules, loads) in [
        ("peg s: '{' (!('}' / EOF) t)* '}' ; peg t: NAME? (';' / &'}' / EOF) ;", true),
        ("peg s: (more t)+ ; peg more: &. ; peg t: NAME / EOF ;", true),
        ("peg s: (!EOF t)* ; peg t: NAME? (';' / &'}' / EOF) ;", false),
        ("peg s: (!EOF t)* ; peg t: NAME / $ ;", false),
        ("peg s: (!(NAME ';') &NAME)* ;", false),
        ("peg s: (&ANYTHING &NAME)* ;", false),
    ] {
        assert_eq!(Grammar::new(&format!("{rules} {tokens}")).is_ok(), loads, "{rules}");
    }
}

#[test]
fn a_fragment_that_would_have_matched_is_mentioned_when_lexing() {
    let grammar = Grammar::new("rex DIGIT: [0-9] ; rex NAME: [a-z] DIGIT* ; peg s: NAME* ;").unwrap();
    let help = |diagnostics: &[Diagnostic]| diagnostics[0].help.clone().unwrap_or_default();
    assert!(help(&grammar.language().lexical_diagnostics(&grammar.lex("1"), 1)).contains("@(token)"));
    assert!(!help(grammar.parse("1").diagnostics()).contains("@(token)"));
}

#[test]
fn the_library_refuses_what_the_command_does() {
    let report = Grammar::load(repository("no-such.peg")).unwrap_err();
    assert_eq!(report.diagnostics().next().unwrap().code, "unreadable-file");
    // The pages are never written to, so they take no memory.
    let huge = String::from_utf8(vec![0; felys_peg::MAX_INPUT + 1]).unwrap();
    assert_eq!(Bundled::named("json").unwrap().grammar().parse(&huge).diagnostics()[0].code, "input-too-large");
}

#[test]
#[ignore = "slow in a debug build"]
fn tangled_left_recursion_runs_out_of_steps() {
    let calls: String = (0..12).map(|rule| format!("r{rule} 'b' / ")).collect();
    let grammar = Grammar::new(&(0..12).map(|rule| format!("peg r{rule}: {calls} 'a' ;")).collect::<String>()).unwrap();
    assert_eq!(grammar.parse("abb").diagnostics()[0].code, "too-much-work");
}

fn captured(pattern: &str, text: &str) -> BTreeSet<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

/// The Rust under some folders, without comments.
fn rust_under(folders: &[&str]) -> String {
    let files: String =
        folders.iter().flat_map(|folder| under(&repository(folder), "rs")).map(|path| read(&path)).collect();
    files.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn every_code_has_a_line_in_the_manual_and_a_test() {
    let source = rust_under(&["lexer", "peg", "grammar", "felys-cli/src"]);
    let codes = captured(r#"(?:error|warning|new|blame)\(\s*(?:&?\w+,\s*)*"([a-z]+(?:-[a-z]+)+)","#, &source);
    assert_eq!(captured(r"(?m)^\| `([a-z-]+)` \|", &read(&repository("docs/diagnostics.md"))), codes);

    let tests = rust_under(&["tests/tests", "felys-cli/tests"]);
    // These arise only in compiled actions and in an editor, whose own suites test them.
    let is_elsewhere = |code: &str| code.starts_with("action-") || code.starts_with("broken-");
    assert_eq!(Vec::from_iter(codes.iter().filter(|code| !is_elsewhere(code) && !tests.contains(*code))), [""; 0]);
}

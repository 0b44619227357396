//! `felys convert`, on small grammars that each use a part of ANTLR's notation.

use felys_grammar::Grammar;

use crate::support::Sandbox;

const WS: &str = "WS : [ \\n]+ -> skip ;";

/// The result, and what went to standard error.
#[track_caller]
fn convert(rules: &str) -> (String, String) {
    let ran = Sandbox::with(&[("G.g4", &format!("grammar G;\n{rules}\n"))]).run(&["convert", "G.g4"]);
    assert_eq!(ran.status, Some(0), "{}\n{}", ran.out, ran.err);
    (ran.out, ran.err)
}

#[track_caller]
fn decides(rules: &str, accepted: &[&str], rejected: &[&str]) {
    let (text, _) = convert(rules);
    let grammar = Grammar::new(&text).unwrap();
    accepted.iter().for_each(|input| assert!(grammar.parse(input).is_ok(), "{input:?} is rejected by\n{text}"));
    rejected.iter().for_each(|input| assert!(!grammar.parse(input).is_ok(), "{input:?} is accepted by\n{text}"));
}

#[track_caller]
fn tree(rules: &str, input: &str) -> String {
    let (text, _) = convert(rules);
    Grammar::new(&text).unwrap().parse(input).into_result().unwrap_or_else(|_| panic!("{text}")).to_string()
}

#[test]
fn choices_and_loops_accept_what_they_did() {
    let id = format!("ID : [a-z]+ ; {WS}");
    decides(&format!("s : (ID | ID '(' ')' | ) ';' EOF ; {id}"), &["a;", "a();", ";"], &["();"]);
    decides(&format!("s : rule_+ EOF ; rule_ : ID '=' ID* ; {id}"), &["a = b c d = e f ="], &["a = = b"]);
    decides(&format!("s : (path '.')? ID ; path : ID ('.' ID)* ; {id}"), &["a", "a.b", "a.b.c"], &["a."]);
    decides(&format!("s : '<' .*? '>' ~('<' | ID)* ; t : '!' ; {id}"), &["< a ! >", "<> ! >"], &["<> a"]);
    decides(&format!("s : (ID (';' | EOF))* (';' | EOF)+ ; {id}"), &["a; b", "a;;"], &["a b"]);
}

#[test]
fn operators_keep_their_levels() {
    let rules = format!(
        "e : <assoc=right> e '^' e | '-' e | e '*' e | e 'between' e 'and' e | e 'and' e | '(' e ')' | N ; N : [0-9] ; {WS}"
    );
    let (text, _) = convert(&rules);
    let grammar = Grammar::new(&text).unwrap();
    for (input, first) in [
        ("1 ^ 2 ^ 3", "1"),
        ("1 * 2 * 3", "1 * 2"),
        ("-1 ^ 2 * 3", "-1 ^ 2"),
        ("1 between (2 and 3) and 4 and 5", "1 between (2 and 3) and 4"),
    ] {
        let tree = grammar.parse(input).into_result().unwrap_or_else(|_| panic!("{input}\n{text}"));
        assert_eq!(tree.root().children().next().unwrap().text(), first, "{text}");
    }
}

#[test]
fn lexer_rules_cut_the_same_tokens() {
    decides("s : S S ; S : '\"' ('\\\\\"' | .)*? '\"' ;", &[r#""a\"b""c""#, "\"\n\"\"\""], &[r#""a""#]);
    decides("s : 'a'+ ; C : '#' .*? ('\\n' | EOF) -> channel(HIDDEN) ;", &["a#x\na#y", "a#"], &["a#x\nb"]);
    decides("s : 'a'+ ; C : '/*' (C | .)*? '*/' -> skip ;", &["a/* /* */ */a/**/"], &["a/* */ */"]);
    decides("s : T ; T : '<' BODY '>' ; fragment BODY : .*? ; fragment UNUSED : 'u' ;", &["<a>"], &["<a>b>"]);
    decides("s : A B ; A : 'a'* ; B : 'b' A ;", &["aab", "aba"], &["b"]);
    decides("s : N ; N : D | D N ; fragment D : '0'..'9' ;", &["1234567890"], &[""]);
    decides(
        r"s : T ; T : [\]\-^&~[a-c\u{1F600}\p{Lu}] ~([x\n] | 'y') '\uD83D\uDE00\'' ;",
        &["]-😀'", "É&😀'"],
        &["d-😀'", "ay😀'"],
    );
    decides(&format!("options {{ caseInsensitive = true; }} s : 'if' ID ; ID : [a-z]+ ; {WS}"), &["IF Ab"], &["if IF"]);
    // The earlier rule wins a tie, even against a literal.
    assert_eq!(tree("s : ID | IF ; ID : [a-z]+ ; IF : 'if' ;", "if"), "(s (ID \"if\"))");
    assert_eq!(tree("s : rex ANY ; rex : 'a' ; ANY : 'b' ;", "ab"), "(s (rex_ \"a\") (ANY_ \"b\"))");
}

#[test]
fn a_lexer_and_a_parser_come_in_either_order_with_their_modes_and_imports() {
    let sandbox = Sandbox::with(&[
        ("P.g4", "parser grammar P; options { tokenVocab = L; } import More; first : ID ; s : (ID | '<' tail)* EOF ;"),
        ("More.g4", "parser grammar More; first : CLOSE ; tail : ID* CLOSE? ;"),
        (
            "L.g4",
            "lexer grammar L; ID : [a-z]+ ; OPEN : '<' -> pushMode(IN) ;
             mode IN; NUMBER : [0-9]+ -> type(ID) ; CLOSE : '>' -> popMode ; BANG : '!' -> skip, mode(DEFAULT_MODE) ;",
        ),
    ]);
    let text = sandbox.run(&["convert", "P.g4", "L.g4"]).out;
    assert_eq!([sandbox.run(&["convert", "L.g4", "P.g4"]).out, sandbox.run(&["convert", "P.g4"]).out], [&*text; 2]);
    let grammar = Grammar::new(&text).unwrap();
    assert_eq!(["a<1>b", "<1", "<!a", "1"].map(|input| grammar.parse(input).is_ok()), [true, true, true, false]);
    let from_first = Grammar::new(&sandbox.run(&["convert", "P.g4", "--start", "first"]).out).unwrap();
    assert_eq!(from_first.parse("a").root().kind(), "first");
}

#[test]
fn comments_and_labels_are_kept() {
    let rules = "/* Header. */\n\n/** A list. */\ns\n  : xs+=ID (',' xs+=ID)* # Many // beside\n  /// above\n  | /* inside */ '-' # None\n  ;\nID : [a-z] ; // last\n// Footer.";
    let expected = "/* Header. */\n\n/// A list.\npeg s:\n    / xs=ID (',' xs=ID)*  #Many  // beside\n    // above\n    // inside\n    / '-'  #None\n    ;\nrex ID: [a-z] ;  // last\n// Footer.\n";
    for end in ["\n", "\r\n", "\r"] {
        let sandbox = Sandbox::with(&[("G.g4", &format!("grammar G;\n{rules}").replace('\n', end))]);
        assert_eq!(sandbox.run(&["convert", "G.g4"]).out, expected);
    }
}

#[test]
fn host_code_is_a_warning_and_a_comment() {
    let (text, err) = convert(
        "@members { int n = 0; /* } */ String s = \"}\"; }\n\
         s[int[] a] returns [int b] @init { n++; } : {n > 0}? t[1] { go(); } ; finally { done(); }\n\
         t[int x] : 'a' HIDDEN? ;\nHIDDEN : 'h' -> skip ;\nM : 'm' -> more ;",
    );
    assert_eq!(
        [err.matches("warning[not-converted]").count(), text.matches("// Not converted: ").count()],
        [10; 2],
        "{text}"
    );
    assert!(err.contains("G.g4:3:45") && text.contains("// Not converted: {n > 0}?"), "{err}");
    assert!(Grammar::new(&text).unwrap().parse("a").is_ok());
}

#[test]
fn what_cannot_be_read_gives_status_2_and_no_file_is_replaced() {
    let deep = format!("grammar G; s : {}'a'{} ;", "(".repeat(5000), ")".repeat(5000));
    let sandbox = Sandbox::with(&[
        ("G.g4", "grammar G; s : 'a' ;"),
        ("Bad.g4", "grammar Bad; s : ('a' ;"),
        ("Deep.g4", &deep),
        ("Alone.g4", "parser grammar Alone; options { tokenVocab = Gone; } s : A ;"),
        ("old.peg", "mine"),
    ]);
    for arguments in
        [&["Bad.g4"][..], &["Deep.g4"], &["Alone.g4"], &["No.g4"], &["G.g4", "G.g4"], &["G.g4", "--start", "t"]]
    {
        let ran = sandbox.run(&[&["convert", "-o", "new.peg"], arguments].concat());
        assert_eq!((ran.status, sandbox.path("new.peg").exists()), (Some(2), false), "{arguments:?}: {}", ran.err);
    }
    assert_eq!(
        (sandbox.run(&["convert", "G.g4", "-o", "old.peg"]).status, &*sandbox.read("old.peg")),
        (Some(2), "mine")
    );
    assert_eq!(sandbox.run(&["convert", "G.g4", "-o", "new.peg"]).status, Some(0));
    assert_eq!(sandbox.read("new.peg"), "peg s: 'a' ;\n");
}

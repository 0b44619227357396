//! Messages, repairs and their rendering.

use felys_grammar::{Bundled, Color, Diagnostic, Grammar};
use felys_peg::{Lines, MAX_ERRORS};
use felys_tests::assert_sound;
use pretty_assertions::assert_eq;

fn diagnostics(language: &str, text: &str) -> Vec<Diagnostic> {
    let grammar = Bundled::named(language).map_or_else(|| Grammar::new(language).unwrap(), Bundled::grammar);
    let tree = grammar.parse(text);
    assert_sound(&tree);
    tree.diagnostics().to_vec()
}

fn only(language: &str, text: &str) -> Diagnostic {
    let mut all = diagnostics(language, text);
    assert_eq!(all.len(), 1, "{all:#?}");
    all.remove(0)
}

fn lines(language: &str, text: &str) -> Vec<usize> {
    diagnostics(language, text).iter().map(|diagnostic| Lines::new(text).locate(diagnostic.span.start).line).collect()
}

fn drawn(language: &str, text: &str) -> String {
    only(language, text).render("a", text, Color::Never)
}

#[test]
fn a_message_says_what_was_expected_in_the_grammars_words() {
    assert_eq!(only("fy", "x = 1\nfn f() {}").message, "expected `;` or an operator, found `fn`");
    assert_eq!(only("fy", "x = ;").message, "expected an expression, found `;`");
    assert_eq!(only("json", "[1,").message, "expected a value, found the end of the input");
    assert_eq!(only("json", "{\"a\": 1 \"b\": 2}").expected, ["`,`", "`}`"]);
    let many = only("peg a: 'a' / 'b' / 'c' / 'd' / 'e' / 'f' / 'g' / 'h' / 'i' ;", "");
    assert_eq!(many.message, "expected `a`, `b`, `c`, `d`, `e` or one of 4 others, found the end of the input");
    assert_eq!(many.expected.len(), 9);
}

#[test]
fn a_required_items_message_is_for_errors_inside_it() {
    let grammar = "rex N: [0-9] ; peg sum: N ('+' N)* [';': \"end it\"] ;";
    assert_eq!(only(grammar, "1+2").message, "end it");
    assert_eq!(only(grammar, "1+;").message, "expected N, found `;`");
}

#[test]
fn the_repair_is_offered_as_help() {
    let help = |language, text| only(language, text).help.unwrap();
    assert_eq!(help("json", "[1 2]"), "insert `,` before `2`");
    assert_eq!(help("json", "{\"a\": 1,}"), "remove `,`");
    assert_eq!(help("json", "[[1]"), "add `]` at the end");
    assert_eq!(help("fy", "fn f() { retrun 1; }"), "did you mean `return`?");
    assert_eq!(help("lua", "if x than y() end"), "did you mean `then`?");
    assert_eq!(help("fy", "fn if() {}"), "`if` is a keyword: replace it with a name");
}

#[test]
fn the_opener_of_what_is_unclosed_is_pointed_at() {
    let opener = |language, text| only(language, text).notes.last().unwrap().span.start;
    assert_eq!(opener("fy", "x = f((1), 2;"), 5);
    assert_eq!(opener("lua", "x = 1 while x do y()"), 6);
    let string = only("json", "[\"a, 1]\n");
    assert_eq!((string.span.start, &*string.message), (1, "a string starts here and is not closed on its line"));
    assert_eq!(only("json", "-").message, "a number starts here and is not finished");
    assert_eq!(only("lua", "x = 'a\\qb c'\ny = 1").message, "a string starts here but cannot go on with `q`");
}

#[test]
fn characters_that_deceive_are_named() {
    assert_eq!(only("json", "[1,\u{a0}2]").message, "expected a value, found a no-break space (U+00A0)");
    assert!(diagnostics("lua", "x = “a”")[0].help.as_ref().unwrap().contains("looks like `\"`"));
    assert!(only("lua", "x = 1 + \u{435}").message.contains("a Cyrillic letter"));
}

#[test]
fn each_mistake_is_reported_once() {
    assert_eq!(lines("fy", "a = ;\nb = ;\nc = ;\n"), [1, 2, 3]);
    assert_eq!(lines("fy", "1 +;\n2 +;\nx = f(1, 2, 3, 4, 5, 6);\n"), [1, 2]);
    assert_eq!(lines("fy", "x = (1;\nretrun x;\n"), [1, 2]);
    assert_eq!(lines("fy", "a = 1;\nb = ) ] , , } = ;\nc = f(1, 2);\nd = ;"), [2, 4]);
    assert_eq!(lines("python", "a = 1\n  b = 2\nc = 3\nd = = 4\n"), [2, 4]);
    assert_eq!(lines("python", "def f(a:\n    b = 1\n    return b\nc = 2\n"), [1]);
    assert_eq!(lines("python", "if a:\n     b\n    c\n    d\ne\n"), [3]);
}

#[test]
fn the_tree_shows_what_was_skipped_and_what_was_supplied() {
    let json = Bundled::named("json").unwrap().grammar();
    assert_eq!(json.parse("[null ]]").to_string(), r#"(array "[" items:(null "null") "]" (ERROR "]"))"#);
    assert_eq!(
        json.parse("[[null").to_string(),
        r#"(array "[" items:(array "[" items:(null "null") (MISSING "']'")) (MISSING "']'"))"#
    );
}

#[test]
fn reporting_stops_at_the_limit_and_says_so() {
    for line in ["x = ;\n", "x = 1 $;\n"] {
        let all = diagnostics("fy", &line.repeat(3 * MAX_ERRORS));
        assert_eq!((all.len(), all[MAX_ERRORS].code), (MAX_ERRORS + 1, "too-many-errors"));
    }
}

#[test]
fn a_tree_that_is_too_large_to_build_is_an_error() {
    let doubling: String = (0..30).map(|rule| format!("peg r{rule}: r{0} r{0} ;", rule + 1)).collect();
    assert_eq!(only(&(doubling + "peg r30: () ;"), "").code, "too-much-work");
}

#[test]
fn the_drawing_has_the_texts_own_line_numbers() {
    let text = format!("x = (1\r\n{}\t+ \"名前\";\r\n", "+ 2\r\n".repeat(10));
    let expected = "\
error[unexpected-token]: expected `)`, `,` or an operator, found `;`
    ╭─[ a:12:8 ]
    │
  1 │ x = (1
    │     ┬
    │     ╰── this `(` is still open
    │
 12 │     + \"名前\";
    │             ┬
    │             ╰── expected `)`, `,` or an operator
    │
    │ Help: insert `)` before `;`
────╯
";
    assert_eq!(drawn("fy", &text), expected);
}

#[test]
fn any_text_can_be_drawn() {
    assert!(drawn("json", "").contains("a:1:1"));
    assert!(drawn("json", "[1,\n").contains("a:2:1"));
    let long = drawn("json", &format!("[{0} 1 {0} 1]", "1,".repeat(250_000)));
    assert!(long.len() < 4000 && long.contains("a:1:500005") && long.contains('…'), "{long}");
    let escaped = drawn("fy", "x = \"\u{1b}[2J\u{c}\u{2028}\u{202e}\" 1;");
    assert!(!escaped.contains(['\u{1b}', '\u{c}', '\u{2028}', '\u{202e}']) && escaped.contains("␛[2J"), "{escaped}");
    for span in [std::ops::Range { start: 3, end: 1 }, 1..2, 2..99, 99..100] {
        assert!(Diagnostic::error("code", "message", span).render("a", "é\né", Color::Always).contains("message"));
    }
}

#[test]
fn what_stands_between_two_close_mistakes_is_kept() {
    let grammar = Bundled::named("json").unwrap().grammar();
    let tree = grammar.parse(r#"{"a": , "b": 1 ] }"#);
    assert_eq!((tree.diagnostics().len(), tree.to_string().matches("(member ").count()), (2, 2), "{tree}");
}

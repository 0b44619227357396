//! Aligned lists: their errors, their cost, and the tools around them. The naive interpreter checks their trees.

use felys_grammar::{Grammar, Memo, apply_fixes};
use felys_peg::internal::Settings;
use felys_tests::{assert_sound, files};
use pretty_assertions::assert_eq;

fn case(name: &str) -> Grammar {
    Grammar::load(files::repository(&format!("tests/cases/{name}.peg"))).unwrap()
}

#[test]
fn a_line_in_the_wrong_column_is_blamed_on_its_indentation_and_moved() {
    let grammar = case("offside");
    for (text, item, fixed) in [
        ("a = case b of\n    1 -> c\n   2 -> d\ne = f", "1 -> c", "a = case b of\n    1 -> c\n    2 -> d\ne = f"),
        ("a = case b of\n1 -> c", "a =", "a = case b of\n  1 -> c"),
        ("a = b +\r\nc\r\n", "a =", "a = b +\r\n  c\r\n"),
        ("a = let b = 1\n         c = 2\n    in b", "b = 1", "a = let b = 1\n        c = 2\n    in b"),
        ("a = case b of\n\t1 -> c\n    2 -> d", "1 -> c", "a = case b of\n\t1 -> c\n\t2 -> d"),
        // The first item sets the column, but it can be the one that is out of line.
        (" a = b\nc = d", "a =", "a = b\nc = d"),
        (" a = b\nc = d\ne = f\ng = h", "a =", "a = b\nc = d\ne = f\ng = h"),
        ("a = case b of\n   1 -> c\n  2 -> d\n  3 -> e", "1 -> c", "a = case b of\n  1 -> c\n  2 -> d\n  3 -> e"),
        // The list that starts on the line moves with it.
        ("x = 1\n y = let a = 1\n        b = 2 in a", "x =", "x = 1\ny = let a = 1\n        b = 2 in a"),
    ] {
        let tree = grammar.parse(text);
        let [error] = tree.diagnostics() else { panic!("{text}: {:?}", tree.diagnostics()) };
        assert_eq!(error.code, "misaligned-line", "{text}");
        assert!(
            error.message.contains("indentation") && text[error.notes[0].span.start..].starts_with(item),
            "{error:?}"
        );
        assert_eq!(apply_fixes(text, [error]), fixed);
        assert_eq!(tree.to_string(), grammar.parse(fixed).to_string());
        assert_sound(&tree);
    }
}

#[test]
fn a_message_accounts_for_a_column_that_is_not_the_one_seen() {
    let errors = |text: &str| case("offside").parse(text).diagnostics().to_vec();
    assert!(errors("a = case b of\n    1 -> c\n\t2 -> d")[0].message.contains("column 9 (a tab"));
    assert_eq!(errors("a = case b of\n1 -> c\n2 -> d")[1].notes[0].message, "this item belongs in column 3");
}

#[test]
fn a_raw_line_break_is_not_named_as_the_first_token_of_its_line() {
    let lexemes = r"@(skip) rex S: [ \n]+ ; @(contextual, raw) rex BREAK: '\n' ' '* ;";
    let grammar = Grammar::new(&format!("{lexemes} peg s: ('(' 'b'+ BREAK? ')') ++ ALIGNED ;")).unwrap();
    let text = "( b\nb )";
    let tree = grammar.parse(text);
    assert!(tree.diagnostics()[0].message.starts_with("wrong indentation: `b` must"), "{:?}", tree.diagnostics());
    assert_eq!(apply_fixes(text, tree.diagnostics()), "( b\n  b )");
}

#[test]
fn a_lexical_error_is_not_put_down_to_the_indentation() {
    let rules = r"@(skip) rex S: [ \n]+ ; @(skip) rex C: '{' [^}]* '}' ; peg s: ('a' 'b'*) ++ ALIGNED ;";
    let grammar = Grammar::new(rules).unwrap();
    let tree = grammar.parse("a b\n{ b\na b");
    assert_eq!((tree.diagnostics()[0].code, &*tree.diagnostics()[0].notes), ("unfinished-token", &[][..]));
}

#[test]
fn an_item_that_is_cut_short_keeps_the_next_and_says_why_it_ended() {
    let (grammar, text) = (case("offside"), "a = (b\nc = d\ne = f +\ng = h\n");
    let tree = grammar.parse(text);
    assert_eq!(tree.root().children().filter(|child| child.kind() == "binding").count(), 4);
    let [first, second] = tree.diagnostics() else { panic!("{:?}", tree.diagnostics()) };
    for (error, item) in [(first, "a"), (second, "e")] {
        let note = error.notes.iter().find(|note| note.message.contains("indentation")).unwrap();
        assert_eq!(&text[note.span.clone()], item);
    }
    assert_eq!(apply_fixes(text, [second]), text.replace(" +", ""));
}

#[test]
fn a_mistake_on_a_line_that_is_in_its_column_is_not_blamed_on_the_indentation() {
    let grammar = case("offside");
    let tree = grammar.parse("a = f\nb c\nd = g\n");
    assert_eq!(Vec::from_iter(tree.diagnostics().iter().map(|error| error.code)), ["unexpected-token"]);
}

#[test]
fn a_lost_first_token_is_supplied_in_the_column_of_its_line() {
    let rules = r"@(skip) rex S: [ \n]+ ; rex N: [a-z]+ ; peg s: ('let' N '=' (N / 'do' s)) ++ ALIGNED ;";
    let text = "let a = do\n  let b = c\n  d = e\n  let f = g\nlet h = i\n";
    let grammar = Grammar::new(rules).unwrap();
    assert_eq!(apply_fixes(text, grammar.parse(text).diagnostics()), text.replace("d =", "let d ="));
}

#[test]
fn what_can_come_next_depends_on_the_column() {
    let grammar = Grammar::new(r"@(skip) rex S: [ \n]+ ; peg s: ('a' 'b'?) ++ ALIGNED ;").unwrap();
    let next = |text: &str| Vec::from_iter(grammar.parser().expected_at(text, text.len()).iter().map(|it| it.kind()));
    assert_eq!([next("a "), next("a\n  "), next("a b\n")], [["'b'"], ["'b'"], ["'a'"]]);
}

#[test]
fn a_trace_tells_of_a_hidden_token() {
    let (grammar, text, mut hidden) = (case("offside"), "a = f\nb = g", Vec::new());
    grammar.parser().trace(text, |event| hidden.extend(event.is_hidden.then(|| (event.rule.to_owned(), event.next))));
    assert_eq!(hidden, vec![("atom".to_owned(), Some(6..7)); 2]);
}

#[test]
fn steps_are_linear_in_lines_and_in_depth() {
    let (offside, lists) = (case("offside"), case("nested-lists"));
    // Each `a` starts a list of all the lines below it, which then fails for want of a `;`.
    let retried = Grammar::new(r"@(skip) rex S: [ \n]+ ; peg s: ('a' ++ ALIGNED ';' / 'a')* ;").unwrap();
    let staircase =
        |depth: usize, line: &str| String::from_iter((0..depth).map(|at| format!("\n{:1$}{line}", "", at + 1)));
    type Text<'a> = &'a dyn Fn(usize) -> String;
    let texts: [(&Grammar, usize, Text<'_>); 5] = [
        (&offside, 100_000, &|lines| "a = let b = 1\n        c = 2 in b\n".repeat(lines / 2)),
        (&offside, 1_000, &|depth| format!("a = case b of{} c", staircase(depth, "1 -> case b of") + " 2 ->")),
        (&lists, 1_000, &|depth| staircase(depth, "key:") + " x"),
        (&lists, 1_000, &|depth| "- ".repeat(depth) + "x"),
        (&retried, 20_000, &|lines| "a\n".repeat(lines)),
    ];
    for (grammar, size, text) in texts {
        for memo in [Memo::Auto, Memo::All] {
            let settings = Settings { memo, ..grammar.parser().settings() };
            let [small, large] = [size / 10, size].map(|size| grammar.language().count_steps(&text(size), settings));
            assert!(large < 11 * small, "{small} and {large} steps for {}", text(3));
        }
        assert!(grammar.parse(&text(size)).is_ok(), "{}", text(3));
    }
}

#[test]
fn samples_are_laid_out_and_no_warning_is_false() {
    for grammar in [case("offside"), case("nested-lists")] {
        let programs = Vec::from_iter(grammar.sampler().programs().take(50));
        assert!(programs.iter().filter(|program| program.contains("\n ")).count() > 20);
        assert!(programs.iter().all(|program| grammar.parse(program).is_ok()));
        assert!(grammar.sampler().cover().missed.is_empty());
        assert_eq!(felys_grammar::Source::read(grammar.paths().next().unwrap()).unwrap().check().to_string(), "");
    }
}

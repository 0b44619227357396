//! No fix changes the value of a literal, drops a comment, or deletes what the writer meant.

use std::collections::HashMap;
use std::path::PathBuf;

use felys_grammar::{Bundled, Diagnostic, Grammar, apply_fixes};
use felys_tests::corpus::File;
use felys_tests::mistakes::{self, Language, Spoil, describe_change};
use felys_tests::{assert_sound, files};
use pretty_assertions::assert_eq;

const SPOILS: [Spoil; 8] = [
    mistakes::lose_literal,
    mistakes::lose_closing_line,
    mistakes::add_sign,
    mistakes::mutate_token,
    mistakes::misspell_keyword,
    mistakes::spoil_string,
    mistakes::paste_lookalike,
    mistakes::borrow_spelling,
];

/// The words and numbers of a text, wherever they stand. A number has its sign and its points.
fn words(text: &str) -> HashMap<&str, usize> {
    let pattern = regex::Regex::new(r"-?\.?\d[\w.]*\w|-?\.?\d|\w+").unwrap();
    let mut counts = HashMap::new();
    pattern.find_iter(text).for_each(|word| *counts.entry(word.as_str()).or_default() += 1);
    counts
}

/// Whether a word that is gone has only been spelt anew, or was a keyword that the text had twice in a row.
fn is_excused(grammar: &Grammar, word: &str, error: &Diagnostic, broken: &str, fixed: &str) -> bool {
    let terminals = &grammar.language().scanner.terminals;
    let is_keyword = |word: &str| terminals.iter().any(|terminal| *terminal.literal == *word);
    let edits = &error.fix.as_ref().unwrap().edits;
    let is_respelt = edits.iter().any(|edit| broken[edit.span.clone()].contains(word) && is_keyword(edit.text.trim()));
    let is_doubled = is_keyword(word)
        && Vec::from_iter(broken.split_whitespace()).windows(2).any(|pair| pair.iter().all(|it| it.contains(word)));
    let is_a_part = words(fixed).keys().any(|new| new.contains(word) && !words(broken).contains_key(new));
    !word.starts_with(|first: char| !first.is_alphabetic() && first != '_') && (is_respelt || is_doubled || is_a_part)
}

fn assert_harmless(grammar: &Grammar, broken: &str) -> usize {
    let tree = grammar.parse(broken);
    assert_sound(&tree);
    let comments = tree.tokens().iter().filter(|token| token.is_trivia() && token.text().contains(char::is_alphabetic));
    let comments = Vec::from_iter(comments.map(|comment| comment.text().trim()));
    let fixes = Vec::from_iter(tree.diagnostics().iter().filter(|error| error.fix.is_some()));
    for &error in &fixes {
        let fixed = apply_fixes(broken, [error]);
        let (left, change) = (words(&fixed), describe_change(broken, &fixed));
        assert!(comments.iter().all(|comment| fixed.contains(comment)), "a comment is gone: {change}");
        for (word, count) in words(broken) {
            // A sign that is put before a number leaves that as it was.
            let kept: usize = [word.to_owned(), format!("-{word}")].iter().filter_map(|it| left.get(&**it)).sum();
            assert!(kept >= count || is_excused(grammar, word, error, broken, &fixed), "`{word}` is gone: {change}");
        }
    }
    if fixes.len() == tree.diagnostics().len() {
        let fixed = apply_fixes(broken, tree.diagnostics());
        assert!(grammar.parse(&fixed).is_ok(), "an error is left: {}", describe_change(broken, &fixed));
    }
    fixes.len()
}

fn assert_harmless_on_samples(each: usize) {
    for bundled in Bundled::ALL {
        let path = files::repository(&format!("felys-cli/src/commands/play/samples/{}.txt", bundled.name));
        let (language, sample) =
            (Language::bundled(bundled.name), [File { text: files::read(&path), path: PathBuf::new() }]);
        let seeded = SPOILS.into_iter().flat_map(|spoil| language.seeded(&sample, usize::MAX, 3, spoil, each));
        let fixes: usize = seeded.map(|mistake| assert_harmless(&language.grammar, &mistake.broken)).sum();
        assert!(fixes > each, "{}: only {fixes} fixes", bundled.name);
    }
}

#[test]
fn on_seeded_mistakes_in_each_language() {
    assert_harmless_on_samples(12);
}

#[test]
#[ignore = "slow without optimisation"]
fn on_many_more() {
    assert_harmless_on_samples(400);
}

fn errors(language: &str, text: &str) -> Vec<Diagnostic> {
    let grammar = Bundled::named(language).map_or_else(|| Grammar::new(language).unwrap(), Bundled::grammar);
    grammar.parse(text).diagnostics().to_vec()
}

const STRINGS: &str = r#"@(skip) rex SPACE: ' '+ ; rex NAME: [a-z]+ ; @(contextual, raw) rex TEXT: ([^"$\\] | '\\' [n"$])+ ;
    peg expr: '"' (TEXT / '${' expr '}')* '"' / NAME '(' expr ')' / NAME ;"#;
const ARMS: &str = "@(skip) rex SPACE: ' '+ ; rex NAME: [a-zA-Z]+ ; rex NUMBER: [0-9]+ ;
    peg expr: 'match' NAME '{' (NAME '=>' expr)* '}' / NAME ('{' NAME ':' expr '}')? / NUMBER ;";
const ADD_TO: &str = r#"@(skip) rex SPACE: [ \n]+ ; @(skip) rex NOTE: '//' [^\n]* ; rex NAME: [a-z]+ ;
    peg all: statement* ;
    peg statement: NAME '=' NAME ++ '+' ';' / @(error("no `+=`"), fix(to " = " to " + " value ";")) to=NAME '+=' value=NAME ';' ;"#;

#[test]
fn where_any_fix_would_do_harm_the_message_stands_alone() {
    for (language, text, said) in [
        ("json", "[.5]", "`.5` is not a number"),
        ("json", "[- 5]", "not"),
        ("toml", "host = 192.168.1.20", "`192.168.1.20` is not a number"),
        ("toml", "start = 10:75", "`10:75` is not a number"),
        ("toml", "wait = 20s", "expected a value"),
        ("python", "x = 0755", "`0755` is not a number"),
        ("python", "f(2darray)", "`2darray` is not a number"),
        ("fy", "x = 0b101;", "`0b101` is not a number"),
        ("fy", "x++;", "this language has no `++`"),
        ("json", r#"["a\n\d"]"#, "cannot go on with `d`"),
        (STRINGS, r#""C:\dir""#, "found `\\"),
        ("javascript", "while {\n  f();\n}", "expected `(`"),
        ("javascript", "function f() { const rows = await load(); }", "marked `async`"),
        ("javascript", "for (let i = 0; i < 9) {}", "three parts"),
        ("lua", "return lib.part\n\nreturn {}", "the last statement of its block"),
        (ADD_TO, "a += // note\n b;", "write `a = a + b;`"),
    ] {
        let [error] = &errors(language, text)[..] else { panic!("{text}: {:#?}", errors(language, text)) };
        let words = format!("{} {}", error.message, error.help.as_deref().unwrap_or_default());
        assert!(error.fix.is_none() && words.contains(said), "{text}: {error:#?}");
    }
}

#[test]
fn what_was_meant_is_kept() {
    for (language, text, fixed) in [
        ("toml", ";debug = true", "#debug = true"),
        ("toml", "a = 1\rb = 2\n", "a = 1\nb = 2\n"),
        ("fy", "a && b;\n!c;", "a and b;\nnot c;"),
        ("lua", r#"t = { "ann" = 3 }"#, r#"t = { ["ann"] = 3 }"#),
        (STRINGS, r#"f("hi)"#, r#"f("hi")"#),
        (ADD_TO, "a += b; // note", "a = a + b; // note"),
    ] {
        assert_eq!(apply_fixes(text, &errors(language, text)), fixed);
    }
    let text = "new Node(a)\nuse(new)\n";
    assert!(apply_fixes(text, &errors("python", text)).starts_with("new"));
    assert!(apply_fixes("match v { A: 1 }", &errors(ARMS, "match v { A: 1 }")).starts_with("match"));
}

#[test]
fn a_comment_is_respelt_only_where_its_words_make_it_one() {
    let grammar = r"@(skip) rex SPACE: [ \n]+ ; @(skip) rex NOTE: '--' (' ' [^\n]*)? ; rex SIGNS: [\->]+ ;
        rex NAME: [a-z]+ ; peg all: (NAME SIGNS NAME ';')* ;";
    for (line, opener) in [("# a long note", Some("--")), ("#> a long note", None), ("--> a long note", None)] {
        // Fixes are tried out only up to the first error that has none, so the text starts with such an error.
        let fix = errors(grammar, &format!("a - 12;\nb - c;\nb - c;\n{line}")).pop().unwrap().fix;
        assert_eq!(fix.as_ref().map(|fix| &*fix.edits[0].text), opener, "{line}");
    }
}

#[test]
fn a_guess_is_not_safe() {
    for (language, text) in [
        ("python", "type Id = int"),
        ("lua", "local s = a ..\nend"),
        ("javascript", "using r = open();"),
        ("javascript", "if (a) {\n  f();\n} else (b) {\n  g();\n}"),
    ] {
        assert!(errors(language, text).iter().all(|error| error.fix.as_ref().is_none_or(|fix| !fix.safe)), "{text}");
    }
}

#[test]
fn a_text_in_another_language_gets_no_fix() {
    let member = |index| {
        format!("interface Shape{index} extends Base {{\n  name?: string;\n  area(scale: number): number;\n}}\n")
    };
    let all = errors("javascript", &(0..12).map(member).collect::<String>());
    assert!(all.len() > 5 && all.iter().all(|error| error.fix.is_none()), "{all:#?}");
}

#[test]
fn a_merge_conflict_is_one_error() {
    for (language, text) in [
        ("javascript", "<<<<<<< HEAD\na();\n=======\nb();\n>>>>>>> topic\n"),
        ("python", "def f():\n<<<<<<< HEAD\n    if a:\n=======\n    if b:\n>>>>>>> topic\n        c()\n"),
    ] {
        let [error] = &errors(language, text)[..] else { panic!("{text}") };
        assert_eq!((error.code, &text[error.span.clone()], &error.fix), ("merge-conflict", "<<<<<<< HEAD", &None));
    }
}

#[test]
fn a_text_that_ends_inside_a_long_string_is_one_error_at_its_quotes() {
    let text = "x = 1\n\"\"\"What it does.\n\nCall f(x) with a file, and it\nreturns \"the name\" of that\n";
    let [error] = &errors("python", text)[..] else { panic!("{:#?}", errors("python", text)) };
    assert_eq!((&*error.message, error.span.start, &error.fix), ("a string starts here and is never closed", 6, &None));
}

#[test]
fn a_lost_closer_in_a_class_changes_no_other_line() {
    let methods = (0..8).map(|index| format!("\tget{index}( a ) {{\n\n\t\treturn this._{index};\n\n\t}}\n\n"));
    let text =
        format!("class A {{\n\n\tcount( {{\n\n\t\treturn this._count;\n\n\t}}\n\n{}}}\n", String::from_iter(methods));
    let all = errors("javascript", &text);
    assert_eq!((all.len(), apply_fixes(&text, &all).replace("( )", "()")), (1, text.replace("count( {", "count() {")));
}

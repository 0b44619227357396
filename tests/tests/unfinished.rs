//! `Tree::is_unfinished`, which a REPL asks before it reads another line.

use felys_grammar::{Bundled, Grammar};
use felys_tests::{files, random};

fn bundled(name: &str) -> Grammar {
    Bundled::named(name).unwrap().grammar()
}

/// Each text gets a line break at its end, as from a terminal.
fn assert_told_apart(grammar: &Grammar, unfinished: &[&str], wrong: &[&str]) {
    for (texts, expected) in [(unfinished, true), (wrong, false)] {
        for text in texts.iter().map(|text| format!("{text}\n")) {
            let tree = grammar.parse(&text);
            assert!(!tree.is_ok() && tree.is_unfinished() == expected, "{text:?}: {:?}", tree.diagnostics());
        }
    }
}

#[test]
fn brackets_operators_and_blocks() {
    assert_told_apart(&bundled("json"), &["", "[1,", "{\"a\"", "[[1]"], &["[1,]", "[1 2", "1]", "[$", "[\"a", "1 ["]);
    assert_told_apart(&bundled("lua"), &["x = 1 +", "if a then", "f(1, -- why", "local"], &["x = = (", "end", "f(1))"]);
}

#[test]
fn strings_and_comments() {
    assert_told_apart(&bundled("lua"), &["x = [==[ a ]]", "--[[ a", "x = 'a\\"], &["x = 'a", "x = = [[a"]);
    let unfinished = ["x = `a", "x = `a${", "x = `${a}'", "/* a", "a /* b ) c", "x = /'/ +"];
    assert_told_apart(&bundled("javascript"), &unfinished, &["x = /a", "x = 'a", ") /* a", "`/*` )", "x = /\\/*/ )"]);
    let in_modes = "@(skip) rex SPACE: [ \\n]+ ; peg words: 'a'* ;
        @(skip, mode(main, note), push(note)) rex OPEN: '(*' ;
        @(skip, mode(note), pop) rex CLOSE: '*)' ;
        @(skip, mode(note)) rex TEXT: [^(*]+ | [(*] ;";
    assert_told_apart(&Grammar::new(in_modes).unwrap(), &["a (* (* *)"], &["a b (*", "(* *) *)"]);
}

#[test]
fn lines_and_indentation() {
    let unfinished = [
        "if a:",
        "if a:\n  # why",
        "if a:\n  try:\n    b",
        "@decorator",
        "x = (1 +\n2 +",
        "x = {\n  1:\n  2,",
        "x = '''a\n    b\n  c",
        "x = 1 + \\",
    ];
    let wrong = ["x = 1 +", "if a", "if a:\nb", "  a", "if a:\n    b\n  c = (", "x = (1 2", "print 'a'"];
    assert_told_apart(&bundled("python"), &unfinished, &wrong);
    let contextual =
        Bundled::named("python").unwrap().text.to_owned() + "@(contextual) rex HOLE: '?' ; peg hole: HOLE ;";
    assert_told_apart(&Grammar::new(&contextual).unwrap(), &unfinished, &["if a:\n    b\n  c"]);
    let offside = Grammar::load(files::repository("tests/cases/offside.peg")).unwrap();
    assert_told_apart(&offside, &["a = let b = 1", "a = case b of"], &["a =\nb = 1"]);
}

#[test]
fn the_start_rule_counts_and_the_limit_on_errors_does_not() {
    let fy = bundled("fy");
    let expr = fy.parser().rule("expr").unwrap();
    assert!(expr.parse("").is_unfinished() && !fy.parse("").is_unfinished());
    assert!(expr.max_errors(1).parse("(1 +").into_owned().tree().is_unfinished());
}

#[test]
fn a_text_beyond_a_limit_is_wrong() {
    let json = bundled("json");
    assert!(json.parser().max_errors(1).parse(&"[".repeat(10_000)).is_unfinished());
    assert!(!json.parser().max_errors(1).parse(&"[".repeat(felys_peg::MAX_DEPTH + 1)).is_unfinished());
}

/// Returns how many of the prefixes have errors.
fn assert_never_wrong(grammar: &Grammar, text: &str, ends: impl Iterator<Item = usize>) -> usize {
    let trees = ends.map(|end| grammar.parser().max_errors(1).parse(&text[..end])).filter(|tree| !tree.is_ok());
    trees.inspect(|tree| assert!(tree.is_unfinished(), "{:?} of {text:?}", tree.text())).count()
}

#[test]
fn the_first_lines_of_a_valid_file_are_never_wrong() {
    for (name, extension) in [("fy", "fy"), ("javascript", "js"), ("lua", "lua"), ("python", "py"), ("toml", "toml")] {
        let text = files::read(&files::repository(&format!("tests/release/0.2/files/all.{extension}")));
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset + 1);
        assert!(assert_never_wrong(&bundled(name), &text, line_ends) > 0, "{name}");
    }
}

#[test]
fn nor_are_the_first_tokens_in_random_grammars() {
    let mut unfinished = 0;
    for make in [random::grammar, random::contextual_grammar, random::aligned_grammar] {
        for seed in 0..20 {
            let grammar = Grammar::new(&make(seed).to_string()).unwrap();
            for text in grammar.sampler().size(12).programs().take(5) {
                let ends = Vec::from_iter(grammar.lex(&text).iter().map(|token| token.span().end));
                unfinished += assert_never_wrong(&grammar, &text, ends.into_iter());
            }
        }
    }
    assert!(unfinished > 200, "{unfinished}");
}

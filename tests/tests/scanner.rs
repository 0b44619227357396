//! The scanner against logos, against a naive longest match, and its fast path against its plain one.

use fastrand::Rng;
use felys_grammar::{Bundled, Grammar, Tokens};
use felys_lexer::automata::Dfa;
use felys_tests::logos_lexers::{Fy, Json, assert_same};
use felys_tests::{files, random};
use pretty_assertions::assert_eq;

const FY: &[&str] = &[
    "fn", "for", "in", "if", "impl", "_", "x", "é", "变量", "·", "0", "12", ".", "5", "\"", "\"a b\"", "\\", "\\n",
    "\\u{e9}", "\\u{", " ", "\n", "\r\n", "/", "//", "=", "!", "<", "+", ":", "(", "]", ";", "$", "€", "🦀", "\0",
];
const JSON: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    " ",
    "\n",
    "\"",
    "\"key\"",
    "\"値 🦀\"",
    "\\",
    "\\u00e9",
    "\\u0",
    "-",
    "0",
    "17",
    ".",
    "e",
    "E+",
    "true",
    "tru",
    "null",
    "é",
    "\t",
];

fn bundled(name: &str) -> Grammar {
    Bundled::named(name).unwrap().grammar()
}

fn listed(tokens: &Tokens<'_>) -> Vec<String> {
    tokens.iter().map(|token| format!("{token:?}")).collect()
}

#[test]
fn the_examples_have_the_tokens_that_logos_finds() {
    let fy = bundled("fy");
    let examples = files::under(&files::repository("examples"), "fy");
    let compared: usize = examples.iter().map(|path| assert_same::<Fy>(&fy.lex(&files::read(path)))).sum();
    assert!(compared > 100);
}

#[test]
fn random_text_has_the_tokens_that_logos_finds() {
    let (fy, json, mut rng) = (bundled("fy"), bundled("json"), Rng::with_seed(1));
    for length in (0..300).chain([9_000, 20_000]) {
        assert_same::<Fy>(&fy.lex(&random::soup(&mut rng, FY, length)));
        assert_same::<Json>(&json.lex(&random::soup(&mut rng, JSON, length)));
    }
}

fn assert_paths_agree(grammar: &Grammar, text: &str) {
    let (fast, (plain, _)) = (grammar.lex(text), grammar.language().scanner.scan_plainly(text));
    assert!(grammar.language().scanner.lanes.is_some());
    assert_eq!(listed(&fast), listed(&plain), "{text:?}");
    assert_eq!((fast.terminals(), fast.faults()), (plain.terminals(), plain.faults()), "{text:?}");
}

#[test]
fn the_fast_path_agrees_across_blocks_backing_up_errors_and_modes() {
    let modes = Grammar::new(
        r##"
        @(skip, first) rex SHEBANG: '#!' .* ;
        @(skip) rex SPACE: [ \n]+ ;
        rex TAIL: [xy]* 'z' ;
        rex WORD: [a-wé-ü]+ ;
        rex RAW: 'r' hashes='#'* '<' -> '>' hashes ;
        @(push(string)) rex OPEN: '"' ;
        @(mode(string), pop) rex CLOSE: '"' ;
        @(mode(string)) rex TEXT: [^"{]+ ;
        @(mode(main, string), push(main)) rex ENTER: '{' ;
        @(pop) rex LEAVE: '}' ;
        peg all: ('x' / 'y' / WORD<'soft'> / .)* ;
        "##,
    );
    let pieces =
        ["x", "y", "z", " ", "\n", "ab", "soft", "é", "à", "\"", "\"a\"", "{", "}", "}", "r#<", ">", ">#", "#!", "$"];
    let mut rng = Rng::with_seed(2);
    for (grammar, pieces) in [(bundled("fy"), FY), (bundled("json"), JSON), (modes.unwrap(), &pieces[..])] {
        for round in 0..120 {
            // Few kinds of piece give long stretches with no trouble, and many give trouble everywhere.
            let chosen = rng.choose_multiple(pieces.iter().copied(), 2 + round % pieces.len());
            let length =
                [rng.usize(..140), rng.usize(500..1300), rng.usize(7_900..8_100), rng.usize(..18_000)][round % 4];
            assert_paths_agree(&grammar, &random::soup(&mut rng, &chosen, length));
        }
    }
}

fn random_pattern(rng: &mut Rng, depth: u32) -> String {
    match rng.u32(..if depth == 0 { 2 } else { 7 }) {
        0 | 1 => ["a", "b", "é", "[ab]", "[^a]", "語"][rng.usize(..6)].to_owned(),
        2..5 => random_pattern(rng, depth - 1) + &random_pattern(rng, depth - 1),
        5 => format!("({}|{})", random_pattern(rng, depth - 1), random_pattern(rng, depth - 1)),
        _ => format!("({}){}", random_pattern(rng, depth - 1), ["*", "+", "?", "{1,3}"][rng.usize(..4)]),
    }
}

#[test]
fn every_token_is_the_longest_match_of_the_first_lexeme_that_has_it() {
    let mut rng = Rng::with_seed(3);
    let mut compared = 0;
    for _ in 0..150 {
        let source: String = (0..3).map(|index| format!("rex L{index}: /{}/ ;", random_pattern(&mut rng, 3))).collect();
        let Ok(grammar) = Grammar::new(&source) else { continue };
        let dfas: Vec<Dfa> =
            grammar.model().patterns.iter().flatten().map(|pattern| Dfa::new(pattern).unwrap()).collect();
        let text = random::soup(&mut rng, &["a", "b", "é", "語", "c"], 700);
        let longest = |start: usize| {
            let matches = dfas.iter().enumerate().rev().flat_map(|(index, dfa)| {
                let states = text[start..].char_indices().scan(0, move |state, (offset, character)| {
                    *state = dfa.step(*state, character)?;
                    Some(dfa.is_accepting(*state).then(|| (format!("L{index}"), start + offset + character.len_utf8())))
                });
                states.flatten()
            });
            matches.max_by_key(|&(_, end)| end)
        };
        assert_paths_agree(&grammar, &text);
        for token in &grammar.lex(&text) {
            match token.kind() {
                "ERROR" => assert!(
                    token
                        .span()
                        .filter(|&offset| text.is_char_boundary(offset))
                        .all(|offset| longest(offset).is_none())
                ),
                kind => assert_eq!(Some((kind.to_owned(), token.span().end)), longest(token.span().start), "{source}"),
            }
            compared += 1;
        }
    }
    assert!(compared > 10_000);
}

#[test]
fn backing_up_is_linear() {
    let text = "a".repeat(200_000);
    for (source, count) in [("rex B: 'a'* 'b' ; rex A: 'a' ;", text.len()), ("rex B: ('aaa')+ 'b' ;", 1)] {
        let grammar = Grammar::new(source).unwrap();
        let (tokens, bytes_read) = grammar.language().scanner.scan_plainly(&text);
        assert_eq!(tokens.len(), count);
        assert!(bytes_read < 40 * text.len(), "{bytes_read} bytes were read");
    }
}

#[test]
fn a_unicode_identifier_has_two_states() {
    let pattern = felys_lexer::pattern::Pattern::regex(r"\p{XID_Start}\p{XID_Continue}*").unwrap();
    assert_eq!(Dfa::new(&pattern).unwrap().state_count(), 2);
}

//! Both scanners against a naive matcher, on random lexemes that look ahead.

#![cfg(feature = "compile")]

use fastrand::Rng;
use felys_lexer::automata::Dfa;
use felys_lexer::compile::{Lexeme, Lexicon, Lookahead};
use felys_lexer::pattern::{CharSet, Pattern};
use felys_lexer::scan::{ERROR, Effect, Terminal};

const LETTERS: [char; 6] = ['a', 'b', 'c', 'é', 'è', '語'];

fn random_set(rng: &mut Rng) -> CharSet {
    let set = CharSet::new((0..rng.usize(1..4)).map(|_| LETTERS[rng.usize(..LETTERS.len())]).map(|one| (one, one)));
    if rng.u8(..5) == 0 { set.complement() } else { set }
}

fn random_pattern(rng: &mut Rng, depth: u32) -> Pattern {
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => Pattern::class(random_set(rng)),
        1 => Pattern::concat([random_pattern(rng, depth - 1), random_pattern(rng, depth - 1)]),
        2 => Pattern::union([random_pattern(rng, depth - 1), random_pattern(rng, depth - 1)]),
        _ => random_pattern(rng, depth - 1).repeat(1, [None, Some(3)][rng.usize(..2)]),
    }
}

type Alternatives = Vec<(Pattern, Option<Lookahead>)>;

/// Each lexeme comes with whether it is `shortest`.
fn lexicon(lexemes: Vec<(bool, Alternatives)>) -> Lexicon {
    let terminal = |kind| Terminal {
        name: "".into(),
        description: "".into(),
        literal: "".into(),
        kind,
        trivia: false,
        effect: Effect::None,
    };
    let terminals = (0..=lexemes.len() as u16).map(terminal).collect();
    let lexemes = lexemes.into_iter().zip(1..).map(|((shortest, alternatives), terminal)| Lexeme {
        terminal,
        pattern: Pattern::union(alternatives.iter().map(|(pattern, _)| pattern.clone())),
        alternatives,
        shortest,
        modes: vec![0],
    });
    Lexicon { terminals, lexemes: lexemes.collect(), modes: 1, ..Lexicon::default() }
}

fn random_lexicon(rng: &mut Rng) -> Lexicon {
    let alternative = |rng: &mut Rng| {
        let lookaheads = [None, Some(Lookahead::is(random_set(rng))), Some(Lookahead::is_not(random_set(rng)))];
        (random_pattern(rng, 2), rng.choice(lookaheads).unwrap())
    };
    lexicon((0..4).map(|_| (rng.u8(..4) == 0, (0..rng.usize(1..3)).map(|_| alternative(rng)).collect())).collect())
}

/// Each token's terminal and end, from trying every alternative of every lexeme by itself.
fn naive(lexicon: &Lexicon, text: &str) -> Vec<(u16, usize)> {
    let dfas = |lexeme: &Lexeme| lexeme.alternatives.iter().map(|(pattern, _)| Dfa::new(pattern).unwrap()).collect();
    let dfas: Vec<Vec<Dfa>> = lexicon.lexemes.iter().map(dfas).collect();
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let matches = lexicon.lexemes.iter().zip(&dfas).filter_map(|(lexeme, dfas)| {
            let ends = lexeme.alternatives.iter().zip(dfas).flat_map(|((_, lookahead), dfa)| {
                let states = text[start..].char_indices().scan(0, move |state, (offset, character)| {
                    *state = dfa.step(*state, character)?;
                    Some(dfa.is_accepting(*state).then_some(start + offset + character.len_utf8()))
                });
                let holds = move |&end: &usize| lookahead.iter().all(|ahead| ahead.holds(text[end..].chars().next()));
                states.flatten().filter(holds)
            });
            Some((lexeme.terminal, if lexeme.shortest { ends.min() } else { ends.max() }?))
        });
        let token = matches.rev().max_by_key(|&(_, end)| end).unwrap_or((ERROR, start + first.len_utf8()));
        tokens.pop_if(|last: &mut (u16, usize)| last.0 == ERROR && token.0 == ERROR);
        tokens.push(token);
        start = token.1;
    }
    tokens
}

fn listed(tokens: &felys_lexer::Tokens<'_>) -> Vec<(u16, usize)> {
    tokens.iter().map(|token| (token.kind_id().index() as u16, token.span().end)).collect()
}

#[test]
fn an_alternative_matches_only_where_its_lookahead_holds() {
    let mut rng = Rng::with_seed(1);
    for round in 0..400 {
        let lexicon = random_lexicon(&mut rng);
        let scanner = lexicon.compile().unwrap();
        for length in [1, 2, 5, if round % 20 == 0 { 600 } else { 60 }] {
            let letters = rng.choose_multiple(LETTERS, 2 + round % 5);
            let text: String = (0..length).map(|_| letters[rng.usize(..letters.len())]).collect();
            let expected = naive(&lexicon, &text);
            assert_eq!(listed(&scanner.scan_plainly(&text).0), expected, "{text:?} in round {round}");
            assert_eq!(listed(&scanner.scan(&text)), expected, "{text:?} in round {round}");
        }
    }
}

#[test]
fn a_lookahead_that_never_holds_is_a_dead_end() {
    let run = (Pattern::literal("a").repeat(1, None), Some(Lookahead::is(CharSet::single('b'))));
    let scanner = lexicon(vec![(false, vec![run]), (false, vec![(Pattern::literal("a"), None)])]).compile().unwrap();
    let text = "a".repeat(50_000);
    let (tokens, bytes_read) = scanner.scan_plainly(&text);
    assert_eq!(tokens.len(), text.len());
    assert!(bytes_read < 40 * text.len(), "{bytes_read} bytes were read");
}

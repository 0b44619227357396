//! Both scanners against a naive matcher, on random lexemes that look ahead and change the mode.

#![cfg(feature = "compile")]

use fastrand::Rng;
use felys_lexer::automata::{Dfa, Nfa};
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

/// A DFA that owes nothing to the construction that the scanner uses.
fn by_subsets(pattern: &Pattern) -> Dfa {
    Nfa::new(pattern).unwrap().subsets().unwrap().dfa
}

/// Each token's terminal and end, from trying every alternative of every lexeme by itself.
fn naive(lexicon: &Lexicon, text: &str) -> Vec<(u16, usize)> {
    let dfas = |lexeme: &Lexeme| lexeme.alternatives.iter().map(|(pattern, _)| by_subsets(pattern)).collect();
    let dfas: Vec<Vec<Dfa>> = lexicon.lexemes.iter().map(dfas).collect();
    let (mut tokens, mut start, mut stack) = (Vec::new(), 0, Vec::new());
    while let Some(first) = text[start..].chars().next() {
        let mode = stack.last().unwrap_or(&0);
        let rivals = lexicon.lexemes.iter().zip(&dfas).filter(|(lexeme, _)| lexeme.modes.contains(mode));
        let matches = rivals.filter_map(|(lexeme, dfas)| {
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
        match lexicon.terminals[token.0 as usize].effect {
            Effect::Push(mode) => stack.push(mode),
            Effect::Pop => drop(stack.pop()),
            _ => {}
        }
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

#[test]
fn modes_are_followed_to_any_depth() {
    let mut rng = Rng::with_seed(2);
    for round in 0..200 {
        // Lexemes that cover the letters and seldom back up keep the fast path going for long.
        let letters = LETTERS.map(|letter| Pattern::literal(&letter.to_string()));
        let others = (0..round % 3).map(|_| random_pattern(&mut rng, 2));
        let mut lexicon = lexicon(others.chain(letters).map(|pattern| (false, vec![(pattern, None)])).collect());
        lexicon.modes = rng.u16(1..5);
        for (lexeme, terminal) in lexicon.lexemes.iter_mut().zip(&mut lexicon.terminals[1..]) {
            lexeme.modes = (0..lexicon.modes).filter(|&mode| mode == 0 || rng.u8(..6) > 0).collect();
            terminal.effect = [Effect::Push(rng.u16(..lexicon.modes)), Effect::Pop, Effect::None][rng.usize(..3)];
        }
        let scanner = lexicon.compile().unwrap();
        for length in [1, 9, 300, if round % 10 == 0 { 9000 } else { 40 }] {
            let letters = rng.choose_multiple(LETTERS, 2 + round % 5);
            let text: String = (0..length).map(|_| letters[rng.usize(..letters.len())]).collect();
            let (fast, (plain, _)) = (scanner.scan(&text), scanner.scan_plainly(&text));
            assert_eq!((listed(&fast), fast.faults()), (listed(&plain), plain.faults()), "round {round}");
            if length <= 300 {
                assert_eq!(listed(&plain), naive(&lexicon, &text), "{text:?} in round {round}");
            }
        }
    }
}

#[test]
fn hundreds_of_keywords_stay_on_the_fast_path() {
    let mut rng = Rng::with_seed(3);
    let words: Vec<String> = (0..700).map(|_| (0..rng.usize(2..10)).map(|_| rng.lowercase()).collect()).collect();
    let others = ["[a-zA-Z]+", " +"].map(|source| Pattern::regex(source).unwrap());
    let patterns = words.iter().map(|word| Pattern::any_case(word)).chain(others);
    let scanner = lexicon(patterns.map(|pattern| (false, vec![(pattern, None)])).collect()).compile().unwrap();
    assert!(scanner.lanes.as_ref().unwrap().parts().1.len() > usize::from(u16::MAX));

    // The Kelvin sign is a `k` in any case.
    let piece = |_| match (&words[rng.usize(..words.len())], rng.u8(..40)) {
        (word, 0) => word.replace('k', "\u{212a}"),
        (word, 1..10) => word.to_uppercase() + " ",
        (word, 10..15) => word[1..].to_owned(),
        (word, _) => format!("{word} "),
    };
    let text: String = (0..5000).map(piece).collect();
    assert_eq!(listed(&scanner.scan(&text)), listed(&scanner.scan_plainly(&text).0));
}

#[test]
fn counted_repeats_lose_no_string_and_stay_small() {
    fn counted(rng: &mut Rng, depth: u32) -> Pattern {
        let (kind, min) = (rng.u8(..if depth == 0 { 1 } else { 5 }), rng.u32(..3));
        match kind {
            0 => Pattern::class(random_set(rng)),
            1 => Pattern::concat([counted(rng, depth - 1), counted(rng, depth - 1)]),
            2 => Pattern::union([counted(rng, depth - 1), counted(rng, depth - 1)]),
            _ => counted(rng, depth - 1).repeat(min, Some(min + rng.u32(..3)).filter(|_| rng.u8(..5) > 0)),
        }
    }
    let mut rng = Rng::with_seed(4);
    for pattern in (0..500).map(|_| counted(&mut rng, 3)) {
        assert_eq!(Dfa::new(&pattern).unwrap().minimize(), by_subsets(&pattern).minimize(), "{pattern}");
    }
    let pattern = Pattern::regex("[ac]{0,14}a[ac]{0,14}").unwrap();
    assert_eq!(Dfa::new(&pattern).unwrap().minimize().state_count(), 135);
}

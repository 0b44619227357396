//! Makes up short inputs for tokens and expressions.

use felys_compile::rules::{Components, Expr, Form};
use felys_diagnostic::quote;
use felys_lexer::scan::Scanner;

use crate::sample::{Alphabet, Texts, is_tight};

/// The most characters in a token of an example, and the most tokens in one.
const LONGEST: usize = 40;
/// Letters and digits first, then the rest of ASCII in its own order. No example is random, so no weight matters.
const ALPHABET: &Alphabet =
    &[("abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \n", 0)];

/// A row of tokens that an expression derives. The better example sorts first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sentence {
    /// Whether its derivation ignores a lookahead, so that the parser may reject it.
    pub is_guess: bool,
    length: usize,
    terminals: Vec<u16>,
}

impl Sentence {
    /// The parts one after the other, if all exist and the whole is short.
    pub(super) fn join(parts: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        parts.into_iter().try_fold(Self::default(), |mut whole, part| {
            let part = part?;
            whole.is_guess |= part.is_guess;
            whole.length += part.length;
            whole.terminals.extend(part.terminals);
            (whole.length <= LONGEST).then_some(whole)
        })
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    pub(super) fn is_empty(&self) -> bool {
        self.length == 0
    }
}

pub(super) struct Examples<'a> {
    scanner: &'a Scanner,
    /// For each terminal, a shortest text that becomes it.
    texts: Vec<Option<String>>,
    rules: Vec<Option<Sentence>>,
}

impl<'a> Examples<'a> {
    pub(super) fn new(scanner: &'a Scanner, bodies: &[Expr]) -> Self {
        let tables = scanner.modes.iter().chain(&scanner.opening);
        let tables: Vec<Texts<'_>> = tables.map(|table| Texts::with_alphabet(table, ALPHABET)).collect();
        let shortest = |terminal| {
            tables.iter().filter_map(|table| table.shortest(terminal)).find(|text| text.chars().count() <= LONGEST)
        };
        let texts = (0..scanner.terminals.len() as u16).map(shortest).collect();
        let mut examples = Self { scanner, texts, rules: Vec::new() };
        let calls: Vec<Vec<usize>> = bodies.iter().map(Expr::calls).collect();
        examples.rules = Components::solve(&calls, None, |rule, known: &[Option<Sentence>]| {
            examples.shortest(&bodies[rule], known).into_iter().chain(known[rule].clone()).min()
        });
        examples
    }

    pub(super) fn token(&self, terminal: usize) -> Option<&str> {
        self.texts[terminal].as_deref()
    }

    /// A shortest sentence of these items.
    pub(super) fn of<'e>(&self, items: impl IntoIterator<Item = &'e Expr>) -> Option<Sentence> {
        Sentence::join(items.into_iter().map(|item| self.shortest(item, &self.rules)))
    }

    fn shortest(&self, expr: &Expr, rules: &[Option<Sentence>]) -> Option<Sentence> {
        match &expr.form {
            Form::Token(set, _) => {
                let terminal = set.iter().find(|&terminal| self.texts[terminal].is_some()).or(set.iter().next())?;
                Some(Sentence { is_guess: false, length: 1, terminals: vec![terminal as u16] })
            }
            Form::Call(rule, _) => rules[*rule].clone(),
            Form::Sequence(items) => Sentence::join(items.iter().map(|item| self.shortest(item, rules))),
            Form::Choice(alternatives) => alternatives.iter().filter_map(|one| self.shortest(one, rules)).min(),
            Form::Plus(item, _) | Form::Required(item, _) => self.shortest(item, rules),
            Form::Star(_) => Some(Sentence::default()),
            _ => Some(Sentence { is_guess: true, ..Sentence::default() }),
        }
    }

    /// A text that the scanner cuts into exactly this sentence.
    pub(super) fn spell(&self, sentence: &Sentence) -> Option<String> {
        let words = sentence.terminals.iter().map(|&terminal| self.token(terminal as usize));
        let words: Vec<&str> = words.collect::<Option<_>>()?;
        let literal = |index: usize| &*self.scanner.terminal(sentence.terminals[index]).literal;
        let gap = |index: usize| if index == 0 || is_tight(literal(index - 1), literal(index)) { "" } else { " " };
        let natural = words.iter().enumerate().flat_map(|(index, word)| [gap(index), word]).collect();
        [natural, words.join(" "), words.concat()].into_iter().find(|text| {
            let tokens = self.scanner.scan(text);
            let seen = tokens.iter().zip(tokens.terminals());
            let seen = seen.filter(|(token, _)| !token.is_trivia() && !token.text().is_empty());
            tokens.is_ok() && seen.map(|(_, terminal)| terminal).eq(&sentence.terminals)
        })
    }

    /// The sentence for a message: as a text, or else as the names of its tokens.
    pub(super) fn show(&self, sentence: &Sentence) -> String {
        let names = sentence.terminals.iter().map(|&terminal| &*self.scanner.terminal(terminal).name);
        match self.spell(sentence) {
            _ if sentence.is_empty() => "the empty input".to_owned(),
            Some(text) => quote(&text),
            None => format!("the tokens {}", quote(&names.collect::<Vec<_>>().join(" "))),
        }
    }
}

//! A naive scanner: one token at a time, from characters, by trying every lexeme. It guesses nothing ahead.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::random::RandomGrammar;
use crate::random::lexemes::{BRACKETS, INDENTS, Lexeme, Piece, class_has};

/// A token's kind and span.
pub type Token = (&'static str, Range<usize>);

const LITERALS: [(char, &str); 4] = [('+', "'+'"), ('-', "'-'"), ('(', "'('"), (')', "')'")];

/// The end of the last token that the parser took, with the scanner's modes and layout there.
#[derive(Clone, Default)]
pub struct Position {
    /// All the tokens so far, trivia included.
    pub tokens: Vec<Token>,
    pub offset: usize,
    in_mode: bool,
    open_brackets: usize,
    /// The depths of the open blocks.
    blocks: Vec<usize>,
    line_start: usize,
    line_has_tokens: bool,
    /// Whether brackets have hidden a line break.
    has_joined: bool,
    /// Whether the text so far has an error of the lexer's.
    pub is_faulty: bool,
}

impl Position {
    /// Whether a text that ends here has an error of the lexer's.
    pub fn ends_badly(&self) -> bool {
        self.is_faulty || self.in_mode
    }

    /// A bracket that is never closed hides fewer line breaks, and this scanner cannot know that it is not.
    pub fn is_uncertain(&self) -> bool {
        self.has_joined && self.open_brackets > 0
    }

    /// How far it is, for telling whether a left recursion has grown. Tokens of the layout are empty.
    pub fn progress(&self) -> (usize, usize) {
        (self.offset, self.tokens.iter().rev().take_while(|token| token.1.is_empty()).count())
    }

    fn with(mut self, kind: &'static str, end: usize) -> Self {
        self.tokens.push((kind, self.offset..end));
        Self { offset: end, ..self }
    }
}

pub struct Scanner<'a> {
    pub grammar: &'a RandomGrammar,
    pub text: &'a str,
}

impl Scanner<'_> {
    /// The position after the next token, or `None` at the end of the input.
    pub fn next(&self, from: &Position) -> Option<Position> {
        let mut at = self.skip_trivia(from);
        if self.layout_has(INDENTS) && !at.line_has_tokens {
            let spaces = self.text[at.line_start..].chars().take_while(|&character| character == ' ').count();
            let (depth, open) = (if at.offset == self.text.len() { 0 } else { spaces }, at.blocks.pop().unwrap_or(0));
            if depth < open {
                let is_faulty = from.is_faulty || depth > at.blocks.last().copied().unwrap_or(0);
                return Some(Position { blocks: at.blocks, is_faulty, ..from.clone() }.with("DEDENT", from.offset));
            }
            at.blocks.clone_from(&from.blocks);
            if depth > open {
                at.blocks.push(depth);
                return Some(at.clone().with("INDENT", at.offset));
            }
        }
        if at.offset == self.text.len() {
            let ends_line = self.layout_has("newline") && at.line_has_tokens;
            return ends_line.then(|| self.take(at, "NEWLINE", self.text.len()));
        }
        let (kind, end) = self.longest(&at, at.offset).unwrap_or_else(|| {
            let starts_token = |&end: &usize| self.text.is_char_boundary(end) && self.longest(&at, end).is_some();
            ("ERROR", (at.offset + 1..self.text.len()).find(starts_token).unwrap_or(self.text.len()))
        });
        Some(self.take(at, kind, end))
    }

    /// The position after a token of a contextual lexeme, if there is one.
    pub fn ask(&self, from: &Position, lexeme: &Lexeme) -> Option<Position> {
        let is_due =
            |marker| self.next(from).is_some_and(|next| next.tokens.last().is_some_and(|last| last.0 == marker));
        // A raw lexeme starts before the indentation, so it takes that as its text.
        if is_due("DEDENT") || is_due("INDENT") && !lexeme.has("raw") {
            return None;
        }
        let at = if lexeme.has("raw") { from.clone() } else { self.skip_trivia(from) };
        let end = self.match_of(lexeme, at.offset)?;
        Some(self.take(at, lexeme.name, end))
    }

    pub fn skip_trivia(&self, from: &Position) -> Position {
        let mut at = from.clone();
        loop {
            match self.longest(&at, at.offset) {
                Some(("NEWLINE", end)) if at.open_brackets > 0 => {
                    at = Position { has_joined: true, ..at }.with("SKIPPED_NEWLINE", end);
                }
                Some(("NEWLINE", end)) if !at.line_has_tokens => {
                    at = Position { line_start: end, ..at }.with("SKIPPED_NEWLINE", end);
                }
                Some((kind, end)) if self.lexeme(kind).is_some_and(|lexeme| lexeme.has("skip")) => {
                    at = at.with(kind, end)
                }
                _ => return at,
            }
        }
    }

    pub fn lexeme(&self, name: &str) -> Option<&Lexeme> {
        self.grammar.lexemes.iter().find(|lexeme| lexeme.name == name)
    }

    fn layout_has(&self, attribute: &str) -> bool {
        self.lexeme("NEWLINE").is_some_and(|newline| newline.has(attribute))
    }

    /// Adds a token that rules see, with all that it does to modes and layout.
    fn take(&self, mut at: Position, kind: &'static str, end: usize) -> Position {
        at.line_has_tokens = kind != "NEWLINE";
        match kind {
            "NEWLINE" => at.line_start = end,
            "OPEN" | "CLOSE" => at.in_mode = kind == "OPEN",
            "'('" if self.layout_has(BRACKETS) => at.open_brackets += 1,
            "')'" => at.open_brackets = at.open_brackets.saturating_sub(1),
            "ERROR" => at.is_faulty = true,
            _ => {}
        }
        at.with(kind, end)
    }

    /// The longest match in the position's mode. On a tie a literal wins, and then the lexeme that is declared first.
    fn longest(&self, at: &Position, start: usize) -> Option<(&'static str, usize)> {
        let literals = LITERALS.iter().filter(|(literal, _)| !at.in_mode && self.text[start..].starts_with(*literal));
        let competes = |lexeme: &&Lexeme| !lexeme.has("contextual") && lexeme.has("mode(inner)") == at.in_mode;
        let lexemes = self.grammar.lexemes.iter().filter(competes);
        let matches = lexemes.filter_map(|lexeme| Some((lexeme.name, self.match_of(lexeme, start)?)));
        literals.map(|&(_, kind)| (kind, start + 1)).chain(matches).rev().max_by_key(|&(_, end)| end)
    }

    fn match_of(&self, lexeme: &Lexeme, start: usize) -> Option<usize> {
        let ends = lexeme.alternatives.iter().flat_map(|branch| {
            let ends = branch.pieces.iter().fold(BTreeSet::from([start]), |starts, piece| self.ends(&starts, piece));
            let holds = |end, (sign, class)| self.step(end, class).is_some() == (sign == '&');
            ends.into_iter().filter(move |&end| branch.lookahead.is_none_or(|lookahead| holds(end, lookahead)))
        });
        if lexeme.has("shortest") { ends.min() } else { ends.max() }
    }

    /// Everywhere that a piece can end, from any of these starts.
    fn ends(&self, starts: &BTreeSet<usize>, &(class, suffix): &Piece) -> BTreeSet<usize> {
        let fewest = usize::from(matches!(suffix, "" | "+"));
        let most = if matches!(suffix, "" | "?") { 1 } else { self.text.len() };
        let run = |&start| std::iter::successors(Some(start), |&at| self.step(at, class)).take(most + 1).skip(fewest);
        starts.iter().flat_map(run).collect()
    }

    /// The offset after one character of a class.
    fn step(&self, offset: usize, class: &str) -> Option<usize> {
        let character = self.text[offset..].chars().next().filter(|&character| class_has(class, character))?;
        Some(offset + character.len_utf8())
    }
}

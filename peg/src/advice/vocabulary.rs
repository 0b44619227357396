//! What each terminal is likely to be for, judged by its spelling.

use alloc::vec::Vec;

use felys_scan::{Effect, Scanner};

use super::model::Usage;
use crate::ids::TerminalId;
use crate::language::Language;

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

listed_enum! {
    /// The sorts of token that most languages use alike. The model knows these, and no terminal.
    pub enum Class {
        Name,
        Number,
        /// Any other lexeme, such as a string.
        Literal,
        Keyword,
        OpenParen,
        CloseParen,
        OpenBracket,
        CloseBracket,
        /// Also a token that enters a mode.
        OpenBrace,
        /// Also a token that leaves a mode.
        CloseBrace,
        Comma,
        Semicolon,
        Colon,
        Dot,
        Equals,
        Plus,
        /// Any other sign.
        Operator,
        /// A line break that counts, a change of indentation or the end of the input.
        Layout,
        /// Text that is no token.
        Stray,
    }
}

impl Class {
    fn of(spelling: &str) -> Self {
        match spelling {
            "" => Self::Literal,
            "(" => Self::OpenParen,
            ")" => Self::CloseParen,
            "[" => Self::OpenBracket,
            "]" => Self::CloseBracket,
            "{" => Self::OpenBrace,
            "}" => Self::CloseBrace,
            "," => Self::Comma,
            ";" => Self::Semicolon,
            ":" => Self::Colon,
            "." => Self::Dot,
            "=" => Self::Equals,
            "+" => Self::Plus,
            _ if spelling.trim().is_empty() => Self::Layout,
            _ if spelling.ends_with(char::is_alphanumeric) => Self::Keyword,
            _ => Self::Operator,
        }
    }

    pub(crate) fn is_opener(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket | Self::OpenBrace)
    }

    pub(crate) fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace)
    }

    /// Which of the three pairs of brackets it belongs to.
    pub(super) fn pair(self) -> Option<usize> {
        (self.is_opener() || self.is_closer()).then(|| (self as usize - Self::OpenParen as usize) / 2)
    }

    pub(crate) fn is_separator(self) -> bool {
        matches!(self, Self::Comma | Self::Semicolon | Self::Colon)
    }

    pub(super) fn is_operator(self) -> bool {
        matches!(self, Self::Equals | Self::Plus | Self::Operator)
    }

    /// Whether tokens of one terminal differ in their texts.
    pub(super) fn is_lexeme(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Literal)
    }

    /// Whether it is a lexeme or a keyword, as opposed to a sign.
    pub(super) fn is_word(self) -> bool {
        self.is_lexeme() || self == Self::Keyword
    }

    /// Whether an operand may end with it.
    pub fn ends_operand(self) -> bool {
        self.is_lexeme() || self.is_closer()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry<'a> {
    /// The terminal that it counts as, which is mostly itself.
    pub terminal: TerminalId,
    /// Its only text, or the empty string.
    pub spelling: &'a str,
    pub class: Class,
    /// The other bracket of its pair.
    pub partner: Option<TerminalId>,
}

/// An entry for each terminal, and a last one for the end of the input.
pub(crate) struct Vocabulary<'a> {
    pub scanner: &'a Scanner,
    pub(super) usage: &'a Usage,
    entries: Vec<Entry<'a>>,
    /// How many terminals each class has.
    sizes: [u16; Class::COUNT],
    pub name: Option<TerminalId>,
    /// The line break that rules see, from the layout or as a plain token.
    pub line_break: Option<TerminalId>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(language: &'a Language, usage: &'a Usage) -> Self {
        let scanner = &language.scanner;
        let name = read_whole(scanner, "someName").or_else(|| read_whole(scanner, "somename"));
        let numbers = ["12", "1.5"].map(|number| read_whole(scanner, number));
        let line_break = match &scanner.layout {
            Some(layout) => Some(TerminalId(layout.newline)),
            None => {
                read_whole(scanner, "\n").filter(|&it| !language.trivia[it] && read_whole(scanner, "\na") != Some(it))
            }
        };
        let (indent, dedent) = blocks(scanner).unzip();
        let entry = |terminal: TerminalId| {
            let known = scanner.terminals.get(terminal.index());
            // A word that only a known mistake spells out is a token of its kind like any other.
            let terminal = known.filter(|_| language.known.owns(terminal)).map_or(terminal, |it| TerminalId(it.kind));
            let known = scanner.terminals.get(terminal.index());
            let (spelling, effect) = known.map_or(("", Effect::None), |known| (&*known.literal, known.effect));
            let class = match (Class::of(spelling), effect) {
                _ if terminal == TerminalId::ERROR => Class::Stray,
                _ if known.is_none() || [line_break, indent, dedent].contains(&Some(terminal)) => Class::Layout,
                (Class::Operator | Class::Literal, Effect::Push(_)) => Class::OpenBrace,
                (Class::Operator | Class::Literal, Effect::Pop) => Class::CloseBrace,
                (Class::Literal, _) if name == Some(terminal) => Class::Name,
                (Class::Literal, _) if numbers.contains(&Some(terminal)) => Class::Number,
                // Where a line break ends a statement, `;` is as rare as any sign.
                (Class::Semicolon, _) if line_break.is_some() => Class::Operator,
                (class, _) => class,
            };
            Entry { terminal, spelling, class, partner: None }
        };
        let entries: Vec<Entry<'a>> = (0..=scanner.terminals.len()).map(TerminalId::new).map(entry).collect();
        let mut sizes = [0; Class::COUNT];
        let seen = entries.iter().filter(|entry| language.trivia.get(entry.terminal.index()) != Some(&true));
        seen.for_each(|entry| sizes[entry.class as usize] += 1);
        let mut vocabulary = Self { scanner, usage, entries, sizes, name, line_break };
        for pair in [["(", ")"], ["[", "]"], ["{", "}"]] {
            if let [Some(opener), Some(closer)] = pair.map(|bracket| vocabulary.spelled(bracket)) {
                vocabulary.entries[opener].partner = Some(closer);
                vocabulary.entries[closer].partner = Some(opener);
            }
        }
        vocabulary
    }

    pub(crate) fn entry(&self, terminal: TerminalId) -> &Entry<'a> {
        &self.entries[terminal]
    }

    pub(crate) fn class(&self, terminal: TerminalId) -> Class {
        self.entry(terminal).class
    }

    pub(crate) fn spelling(&self, terminal: TerminalId) -> &'a str {
        self.entry(terminal).spelling
    }

    /// What messages call a terminal.
    pub(crate) fn description(&self, terminal: TerminalId) -> &'a str {
        self.scanner.terminals.get(terminal.index()).map_or(super::END_OF_INPUT, |terminal| &terminal.description)
    }

    /// The terminal whose only text this is.
    pub(super) fn spelled(&self, spelling: &str) -> Option<TerminalId> {
        self.entries.iter().position(|entry| entry.spelling == spelling).map(TerminalId::new)
    }

    /// A terminal's share of the tokens of a typical program.
    pub(super) fn share(&self, terminal: TerminalId) -> f32 {
        let class = self.class(terminal) as usize;
        self.usage.shares[class] / f32::from(self.sizes[class].max(1))
    }

    /// `None` for a terminal that rules do not see.
    pub(super) fn unless_trivia(&self, terminal: TerminalId) -> Option<TerminalId> {
        (!self.scanner.terminal(terminal.0).trivia).then_some(terminal)
    }
}

/// The empty tokens that open and close an indented block, if indentation counts.
pub(crate) fn blocks(scanner: &Scanner) -> Option<(TerminalId, TerminalId)> {
    scanner.layout.as_ref()?.blocks.map(|(indent, dedent)| (TerminalId(indent), TerminalId(dedent)))
}

/// The terminal of a text that the scanner would take for one token.
pub(super) fn read_whole(scanner: &Scanner, text: &str) -> Option<TerminalId> {
    let (terminal, length) = scanner.modes[0].matches(text).last()?;
    (length == text.len()).then_some(TerminalId(terminal))
}

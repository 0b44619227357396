//! What a terminal is likely to be for, judged by its spelling, and how most languages use such a token.
//!
//! This is only the first guess. What a file does itself soon outweighs it: see [`super::habits`].

use alloc::vec::Vec;

use felys_scan::{Effect, Scanner};

use crate::ids::TerminalId;
use crate::language::Language;

/// The share of a sign that few programs have.
const RARE: f32 = 0.0006;
pub(in crate::recovery) const QUOTES: [char; 3] = ['"', '\'', '`'];
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::recovery) enum Class {
    Name,
    /// Any other lexeme, such as a number or a string.
    Value,
    Keyword,
    Opener,
    Closer,
    /// `,`, `;` or `:`.
    Separator,
    Dot,
    /// Any other sign.
    Operator,
    /// A line break that counts, a change of indentation or the end of the input.
    Layout,
    /// Text that is no token.
    Stray,
}

impl Class {
    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Value | Self::Closer)
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::recovery) struct Entry<'a> {
    /// The terminal that it counts as, which is mostly itself.
    pub terminal: TerminalId,
    /// Its only text, or the empty string.
    pub spelling: &'a str,
    pub class: Class,
    /// Its share of the tokens of a typical program.
    pub share: f32,
    /// The other bracket of its pair.
    pub partner: Option<TerminalId>,
}

/// An entry for each terminal, and a last one for the end of the input.
pub(in crate::recovery) struct Vocabulary<'a> {
    pub scanner: &'a Scanner,
    entries: Vec<Entry<'a>>,
    /// As [`Language::overruled`].
    pub overruled: &'a [u16],
    pub name: Option<TerminalId>,
    /// The line break that rules see, from the layout or as a plain token.
    pub line_break: Option<TerminalId>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(language: &'a Language) -> Self {
        let scanner = &language.scanner;
        let name = read_whole(scanner, "someName").or_else(|| read_whole(scanner, "somename"));
        let line_break = match &scanner.layout {
            Some(layout) => Some(TerminalId(layout.newline)),
            None => {
                read_whole(scanner, "\n").filter(|&it| !language.trivia[it] && read_whole(scanner, "\na") != Some(it))
            }
        };
        let entry = |terminal: TerminalId| {
            let known = scanner.terminals.get(terminal.index());
            // A word that only a known mistake spells out is a token of its kind like any other.
            let terminal = known.filter(|_| language.known.owns(terminal)).map_or(terminal, |it| TerminalId(it.kind));
            let known = scanner.terminals.get(terminal.index());
            let (spelling, effect) = known.map_or(("", Effect::None), |known| (&*known.literal, known.effect));
            let is_layout = line_break == Some(terminal)
                || blocks(scanner).is_some_and(|(indent, dedent)| terminal == indent || terminal == dedent);
            let class = match spelling {
                _ if terminal == TerminalId::ERROR => Class::Stray,
                _ if is_layout || known.is_none() => Class::Layout,
                "" if name == Some(terminal) => Class::Name,
                _ => match (class_of(spelling), effect) {
                    (Class::Operator | Class::Value, Effect::Push(_)) => Class::Opener,
                    (Class::Operator | Class::Value, Effect::Pop) => Class::Closer,
                    (class, _) => class,
                },
            };
            // Where a line break ends a statement, few people write a `;`.
            let is_needless = spelling == ";" && line_break.is_some();
            Entry {
                terminal,
                spelling,
                class,
                share: if is_needless { RARE } else { share(class, spelling) },
                partner: None,
            }
        };
        let entries = (0..=scanner.terminals.len()).map(TerminalId::new).map(entry).collect();
        let mut vocabulary = Self { scanner, entries, overruled: &language.overruled, name, line_break };
        for (opener, closer) in BRACKETS {
            if let (Some(opener), Some(closer)) = (vocabulary.spelled(opener), vocabulary.spelled(closer)) {
                vocabulary.entries[opener].partner = Some(closer);
                vocabulary.entries[closer].partner = Some(opener);
            }
        }
        vocabulary
    }

    pub fn entry(&self, terminal: TerminalId) -> &Entry<'a> {
        &self.entries[terminal]
    }

    pub fn class(&self, terminal: TerminalId) -> Class {
        self.entry(terminal).class
    }

    pub fn spelling(&self, terminal: TerminalId) -> &'a str {
        self.entry(terminal).spelling
    }

    /// The terminal whose only text this is.
    pub fn spelled(&self, spelling: &str) -> Option<TerminalId> {
        self.entries.iter().position(|entry| entry.spelling == spelling).map(TerminalId::new)
    }

    /// The terminals that rules can take from a text.
    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> + '_ {
        (1..self.scanner.terminals.len())
            .map(TerminalId::new)
            .filter(|&terminal| !self.is_trivia(terminal) && self.entry(terminal).terminal == terminal)
    }

    pub fn is_trivia(&self, terminal: TerminalId) -> bool {
        self.scanner.terminal(terminal.0).trivia
    }

    pub fn is_line_break(&self, terminal: TerminalId) -> bool {
        self.line_break == Some(terminal)
    }

    /// How much likelier than elsewhere `right` is straight after `left`.
    pub fn affinity(&self, left: TerminalId, right: TerminalId) -> f32 {
        use Class::*;
        let (left, right) = (self.entry(left), self.entry(right));
        match (left.class, right.class) {
            (Value, Opener) => 0.03,
            (Value, Dot) => 0.5,
            (Closer, Dot) => 2.0,
            (Closer, Opener) if right.spelling == "(" => 0.1,
            (Value | Closer, Operator) if right.spelling == "=" && left.spelling != "]" => 0.2,
            (Value, Value) => 0.3,
            (Separator, Closer | Separator) if left.spelling == "," => 0.3,
            (Separator, Layout) if left.spelling != ":" => 0.05,
            (Operator, Operator) => 0.3,
            (Layout | Stray, Opener | Value | Operator) => 0.2,
            (Layout | Stray, Keyword) => 4.0,
            (Value | Closer, Separator | Closer | Layout) => 2.0,
            (Opener, Opener) => 0.5,
            _ => 1.0,
        }
    }

    /// The chances that two tokens touch, and that a line break stands between them.
    pub fn spacing(&self, left: TerminalId, right: TerminalId) -> (f32, f32) {
        use Class::*;
        let (left, right) = (self.entry(left), self.entry(right));
        let touch = match (left.class, right.class) {
            (Name | Value | Keyword, Name | Value | Keyword) => 0.01,
            (_, Separator | Dot) | (Dot, _) => 0.93,
            _ if left.spelling == "{" || right.spelling == "}" => 0.6,
            (_, Closer) | (Opener, _) => 0.93,
            (Name | Value | Closer, Opener) if right.spelling != "{" => 0.93,
            (Separator, _) => 0.15,
            (Operator, _) | (_, Operator) => 0.25,
            _ => 0.08,
        };
        let line_break = match (left.class, right.class) {
            _ if matches!(left.spelling, ";" | "{") || right.spelling == "}" => 0.4,
            (Name | Value | Closer, Name) => 0.6,
            (Name | Value | Closer | Keyword, Keyword) | (Keyword, Name) => 0.3,
            (Separator, _) => 0.2,
            (Opener, _) | (_, Closer) => 0.05,
            _ => 0.02,
        };
        (touch * (1.0 - line_break), line_break)
    }
}

/// The empty tokens that open and close an indented block, if indentation counts.
pub(in crate::recovery) fn blocks(scanner: &Scanner) -> Option<(TerminalId, TerminalId)> {
    scanner.layout.as_ref()?.blocks.map(|(indent, dedent)| (TerminalId(indent), TerminalId(dedent)))
}

/// The terminal of a text that the scanner would take for one token.
pub(in crate::recovery) fn read_whole(scanner: &Scanner, text: &str) -> Option<TerminalId> {
    scanner.modes[0]
        .matches(text)
        .last()
        .filter(|&(_, length)| length == text.len())
        .map(|(terminal, _)| TerminalId(terminal))
}

fn class_of(spelling: &str) -> Class {
    match spelling {
        "" => Class::Value,
        "(" | "[" | "{" => Class::Opener,
        ")" | "]" | "}" => Class::Closer,
        "," | ";" | ":" => Class::Separator,
        "." => Class::Dot,
        _ if spelling.trim().is_empty() => Class::Layout,
        _ if spelling.ends_with(char::is_alphanumeric) => Class::Keyword,
        _ => Class::Operator,
    }
}

fn share(class: Class, spelling: &str) -> f32 {
    match (class, spelling) {
        (Class::Name, _) => 0.3,
        (Class::Layout, _) => 0.05,
        (Class::Value, _) => 0.03,
        (_, "(" | ")" | ",") => 0.07,
        (_, "." | "=") => 0.045,
        (_, ":" | "[" | "]") => 0.02,
        (Class::Opener | Class::Closer, _) | (_, ";" | "if" | "end") => 0.01,
        (_, "+" | "==" | "return" | "from" | "as" | "for" | "in" | "def" | "fn" | "func" | "function") => 0.006,
        (Class::Keyword, _) | (_, "-" | "*") => 0.002,
        _ => RARE,
    }
}

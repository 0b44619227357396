//! Puts a syntax error into words.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::mistake::{Mistake, Subject};
use super::search::{Class, misspelt_keyword};
use crate::diagnostic::{Diagnostic, alternatives, name_character, nearest, quote};
use crate::ids::TerminalId;
use crate::machine::{MAX_DEPTH, Reason};
use crate::tables::{Expectation, Language};

/// A message names at most this many things that were expected.
const MAX_LISTED: usize = 6;
/// This many operators or more are "an operator".
const MANY_OPERATORS: usize = 3;
const END: &str = "the end of the input";

pub(super) fn too_deep(span: Range<usize>) -> Diagnostic {
    let message = format!("the input nests too deeply here: the limit is {MAX_DEPTH} open rules and choices");
    Diagnostic::error("nesting-too-deep", message, span)
}

pub(super) fn too_slow(span: Range<usize>, limit: u64) -> Diagnostic {
    let message = format!("parsing stopped here at the limit of {limit} steps for an input of this size");
    Diagnostic::error("too-much-work", message, span)
        .with_help("untangle rules that are left-recursive through each other, or that multiply empty nodes")
}

pub(super) struct Wording<'a> {
    pub language: &'a Language,
    pub text: &'a str,
}

impl Wording<'_> {
    pub(super) fn diagnostic(&self, mistake: &Mistake) -> Diagnostic {
        let (span, found) = (mistake.found.shown.clone(), self.describe(&mistake.found));
        if mistake.reason == Reason::Chained {
            return Diagnostic::error(
                "chained-operator",
                format!("{found} cannot follow another operator of its level"),
                span,
            )
            .with_label("these operators do not chain")
            .with_help("put parentheses around the part that comes first");
        }
        let expected = self.expected(mistake);
        let is_apart = mistake.stands_apart && expected.contains(&found);
        let mut listed = expected.clone();
        if listed.len() > MAX_LISTED {
            listed.splice(MAX_LISTED - 1.., [format!("one of {} others", expected.len() - (MAX_LISTED - 1))]);
        }
        let list = alternatives(&listed);
        let summary = match expected[..] {
            [] => format!("did not expect {found} here"),
            _ if is_apart => format!("{found} must touch the token before it"),
            _ if expected.contains(&found) => format!("what starts at this {found} does not fit here"),
            _ => format!("expected {list}, found {found}"),
        };
        let mut diagnostic = match mistake.reason {
            Reason::Message(id) => {
                Diagnostic::error("required-item", &*self.language.messages[id], span).with_label(summary)
            }
            _ if expected.is_empty() || expected.contains(&found) => {
                Diagnostic::error("unexpected-token", summary, span)
            }
            _ => Diagnostic::error("unexpected-token", summary, span).with_label(format!("expected {list}")),
        };
        diagnostic.help =
            if is_apart { Some("remove the space before it".to_owned()) } else { self.help(mistake, &expected) };
        diagnostic.expected = expected;
        if let Some(earlier) = &mistake.wanted.same_as {
            diagnostic.help = Some(format!("replace {found} with {}", quote(&self.text[earlier.clone()])));
            return diagnostic.with_note(earlier.clone(), "it must be the same as this");
        }
        if let Some((_, at)) =
            mistake.repair.as_ref().filter(|(it, at)| at.span != mistake.found.span && it.supplied.len() <= 1)
        {
            diagnostic = diagnostic.with_note(at.shown.clone(), "the mistake may be here");
        }
        mistake.opener.iter().fold(diagnostic, |diagnostic, opener| {
            diagnostic.with_note(opener.clone(), format!("this {} is still open", quote(&self.text[opener.clone()])))
        })
    }

    fn description(&self, terminal: TerminalId) -> &str {
        self.language.terminal(terminal).map_or(END, |terminal| &terminal.description)
    }

    /// Everything that could have come, as messages call it.
    fn expected(&self, mistake: &Mistake) -> Vec<String> {
        let found = &mistake.wanted.expectations;
        if let Some(earlier) = &mistake.wanted.same_as {
            return alloc::vec![quote(&self.text[earlier.clone()])];
        }
        if found.contains(&Expectation::Terminal(TerminalId::ERROR)) {
            return alloc::vec!["any token".to_owned()];
        }
        let operators = found.iter().filter(|expectation| matches!(expectation, Expectation::Operator(_))).count();
        let described = found.iter().filter_map(|&expectation| match expectation {
            Expectation::Terminal(it) | Expectation::Operator(it) if it == self.language.program.end() => {
                Some((3, END))
            }
            Expectation::Operator(_) if operators >= MANY_OPERATORS => Some((2, "an operator")),
            Expectation::Terminal(terminal) | Expectation::Operator(terminal) => {
                // A soft keyword goes without saying where any token of its kind would do.
                let kind = TerminalId(self.language.terminal(terminal)?.kind);
                let rank = u8::from(Class::of(self.language, terminal) > Class::Punctuation);
                (kind == terminal || !found.contains(&Expectation::Terminal(kind)))
                    .then(|| (rank, self.description(terminal)))
            }
            Expectation::Rule(rule) => Some((1, &*self.language.descriptions[rule])),
            Expectation::LineBreak => Some((1, "a line break")),
        });
        let mut described: Vec<(u8, &str)> = described.collect();
        described.sort_by_key(|&(rank, _)| rank);
        let mut seen = BTreeSet::new();
        described.into_iter().filter(|&(_, text)| seen.insert(text)).map(|(_, text)| text.to_owned()).collect()
    }

    fn describe(&self, subject: &Subject) -> String {
        let text = &self.text[subject.span.clone()];
        let mut characters = text.chars();
        match (characters.next().and_then(name_character), characters.next()) {
            _ if text.trim().is_empty() => self.description(subject.terminal).to_owned(),
            (Some((name, _)), None) => name,
            _ => quote(text),
        }
    }

    fn help(&self, mistake: &Mistake, expected: &[String]) -> Option<String> {
        let word = &self.text[mistake.found.span.clone()];
        let keywords = expected.iter().filter_map(|expected| expected.strip_prefix('`')?.strip_suffix('`'));
        let misspelt = mistake
            .repair
            .as_ref()
            .and_then(|(it, at)| misspelt_keyword(self.language, &self.text[at.span.clone()], it));
        if let Some(keyword) =
            misspelt.or_else(|| nearest(word, keywords.filter(|it| it.starts_with(char::is_alphabetic))))
        {
            return Some(format!("did you mean `{keyword}`?"));
        }
        let (repair, at) = mistake.repair.as_ref()?;
        let names: Vec<&str> = repair.supplied.iter().map(|&terminal| self.description(terminal)).collect();
        let (there, new) = (self.describe(at), names.join(" "));
        let is_keyword = at.span == mistake.found.span
            && word.starts_with(char::is_alphabetic)
            && Class::of(self.language, at.terminal) == Class::Other;
        match (repair.replaced, names.len()) {
            (0, 1..=4) if at.span.start == self.text.len() => Some(format!("add {new} at the end")),
            (0, 1..=4) => Some(format!("insert {new} before {there}")),
            (1, 0) => Some(format!("remove {there}")),
            (1, 1) if is_keyword && Class::of(self.language, repair.supplied[0]) == Class::Lexeme => {
                Some(format!("{there} is a keyword: replace it with {new}"))
            }
            (1, 1) => Some(format!("replace {there} with {new}")),
            _ => None,
        }
    }
}

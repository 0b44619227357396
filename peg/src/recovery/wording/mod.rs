//! Puts an error into words, for someone who writes the language and has never seen its grammar.

mod advice;
mod expected;
mod known;

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, describe_text, quote};
use felys_scan::{Fault, Tokens};
pub(super) use known::known_mistake;

use super::mistake::{Mistake, Subject};
use super::repair::Diagnosis;
use crate::ids::TerminalId;
use crate::language::Language;
use crate::lexical;
use crate::machine::{MAX_DEPTH, Reason};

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

pub(super) fn gave_up(span: Range<usize>) -> Diagnostic {
    let message = "stopped looking for errors: no way to go on was found within the limit of steps for recovery";
    Diagnostic::error("too-many-errors", message, span).with_label("the text from here on was not checked")
}

pub(super) struct Wording<'a> {
    pub language: &'a Language,
    pub tokens: &'a Tokens<'a>,
}

impl Wording<'_> {
    pub(super) fn diagnostic(&self, mistake: &Mistake) -> Diagnostic {
        if let Some(fault) = &mistake.fault {
            return self.lexical(mistake, fault);
        }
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
        let diagnosis = mistake.advice.first().and_then(|advice| Some(advice.as_ref()?.diagnosis));
        let list = expected::list(&expected);
        let (summary, label) = match expected[..] {
            _ if diagnosis == Some(Diagnosis::Apart) => (format!("{found} must touch the token before it"), None),
            _ if diagnosis == Some(Diagnosis::Outdent) => ("this line is indented too far".to_owned(), None),
            [] => (format!("did not expect {found} here"), None),
            _ if expected.contains(&found) => (format!("what starts at this {found} does not fit here"), None),
            _ => (format!("expected {list}, found {found}"), Some(format!("expected {list}"))),
        };
        let (code, message, label) = match mistake.reason {
            Reason::Message(id) => ("required-item", self.language.messages[id].as_ref().to_owned(), Some(summary)),
            _ => ("unexpected-token", summary, label),
        };
        let mut diagnostic = Diagnostic::error(code, message, span);
        (diagnostic.label, diagnostic.expected) = (label, expected);
        let mut diagnostic = self.advise(diagnostic, mistake);
        if let Some(lexeme) = mistake.overruled.and_then(|lexeme| self.language.terminal(lexeme)) {
            let (what, name) = (&lexeme.description, &lexeme.name);
            let cure = format!("in the grammar, mark `{name}` `@(contextual)`");
            diagnostic.help = Some(format!("{found} matches {what}, but the literal {found} takes it: {cure}"));
        }
        mistake
            .wanted
            .same_as
            .iter()
            .fold(diagnostic, |it, earlier| it.with_note(earlier.clone(), "it must be the same as this"))
    }

    fn lexical(&self, mistake: &Mistake, fault: &Fault) -> Diagnostic {
        let mut diagnostic = lexical::lexical(self.tokens, fault);
        if diagnostic.code == "unexpected-character" {
            diagnostic.expected = self.expected(mistake);
            if !diagnostic.expected.is_empty() {
                let list = expected::list(&diagnostic.expected);
                diagnostic.message = format!("expected {list}, found {}", self.describe(&mistake.found));
                diagnostic.label = Some(format!("expected {list}"));
            }
        }
        let is_explained = matches!(diagnostic.code, "windows-line-ends" | "unclosed-delimiter" | "mixed-indentation");
        if is_explained || lexical::other_split(self.tokens, fault).is_some() {
            return diagnostic;
        }
        // The scanner's own fix knew nothing of the rules.
        diagnostic.fix = None;
        self.advise(diagnostic, mistake)
    }

    fn text(&self, span: &Range<usize>) -> &str {
        &self.tokens.text()[span.clone()]
    }

    fn description(&self, terminal: TerminalId) -> &str {
        self.language.terminal(terminal).map_or(END, |terminal| &terminal.description)
    }

    fn describe(&self, subject: &Subject) -> String {
        match self.text(&subject.span) {
            "" if subject.span.start == self.tokens.text().len() => END.to_owned(),
            text if text.trim().is_empty() && subject.terminal != TerminalId::ERROR => {
                self.description(subject.terminal).to_owned()
            }
            text => describe_text(text),
        }
    }

    fn quoted(&self, span: &Range<usize>) -> String {
        quote(self.text(span))
    }
}

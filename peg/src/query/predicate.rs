//! Tests on the text of captures, and settings.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use regex::Regex;

use super::item::CaptureId;
use super::read::{bad, unknown};
use super::syntax::{self, Argument, Word};
use super::ways::Taken;

const NAMES: [&str; 13] = [
    "eq?",
    "not-eq?",
    "any-eq?",
    "any-not-eq?",
    "match?",
    "not-match?",
    "any-match?",
    "any-not-match?",
    "any-of?",
    "not-any-of?",
    "set!",
    "is?",
    "is-not?",
];

type Built<T> = Result<T, Box<felys_diagnostic::Diagnostic>>;

pub struct Predicate {
    subject: CaptureId,
    test: Test,
    is_negated: bool,
    /// Whether one of the subject's elements is enough. Otherwise all must pass.
    is_any: bool,
}

enum Test {
    OneOf(Vec<String>),
    Matches(Regex),
    /// The text of the element at the same index in another capture.
    SameAs(CaptureId),
}

impl Predicate {
    /// `captures` are those of its pattern.
    pub fn new(
        syntax::Predicate { name, arguments, span }: &syntax::Predicate,
        captures: &[(CaptureId, &str)],
    ) -> Built<Self> {
        if !NAMES.contains(&&*name.text) {
            return Err(Box::new(unknown(format!("there is no predicate `#{}`", name.text), name, NAMES)));
        }
        let capture = |word: &Word| find_capture(word, captures);
        let family = name.text.rsplit('-').next().unwrap_or_default();
        let texts = || {
            arguments[1..].iter().map(|it| if let Argument::Text(word) = it { Some(word.text.clone()) } else { None })
        };
        let (subject, test) = match (family, &arguments[..]) {
            ("eq?", [Argument::Capture(subject), Argument::Capture(other)]) => (subject, Test::SameAs(capture(other)?)),
            ("match?", [Argument::Capture(subject), Argument::Text(source)]) => {
                (subject, Test::Matches(regex(source)?))
            }
            ("eq?", [Argument::Capture(subject), _]) | ("of?", [Argument::Capture(subject), _, ..])
                if texts().all(|text| text.is_some()) =>
            {
                (subject, Test::OneOf(texts().flatten().collect()))
            }
            _ => {
                let rest = match family {
                    "eq?" => "a string or another capture",
                    "match?" => "a regular expression in a string",
                    _ => "some strings",
                };
                return Err(Box::new(bad(format!("`#{}` takes a capture, and then {rest}", name.text), span.clone())));
            }
        };
        let (is_negated, is_any) = (name.text.contains("not-"), family != "of?" && name.text.starts_with("any-"));
        Ok(Self { subject: capture(subject)?, test, is_negated, is_any })
    }

    pub fn holds(&self, taken: &[Taken<'_>]) -> bool {
        let texts =
            |wanted: CaptureId| taken.iter().filter(move |(id, _)| *id == wanted).map(|(_, element)| element.text());
        let mut others = if let Test::SameAs(other) = self.test { Some(texts(other)) } else { None };
        let mut verdicts = texts(self.subject).map(|text| match &self.test {
            Test::OneOf(options) => options.iter().any(|option| option == text),
            Test::Matches(regex) => regex.is_match(text),
            Test::SameAs(_) => others.as_mut().and_then(Iterator::next) == Some(text),
        });
        let passes = |verdict: bool| verdict != self.is_negated;
        if self.is_any { verdicts.any(passes) } else { verdicts.all(passes) }
    }
}

fn regex(source: &Word) -> Built<Regex> {
    Regex::new(&source.text).map_err(|error| {
        // The lines before the last draw the place, which the diagnostic does too.
        let error = error.to_string();
        let why = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        Box::new(bad(format!("this is no regular expression: {why}"), source.span.clone()))
    })
}

/// A `(#set! key value)` of a pattern, or the property of an `#is?` or an `#is-not?`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The key.
    pub key: String,
    /// The value, or the empty string if none is written.
    pub value: String,
    /// Where the key is written.
    pub span: core::ops::Range<usize>,
    /// The capture that it is about, as in `(#set! @a key value)`, without the `@`.
    pub capture: Option<String>,
}

impl Setting {
    /// `captures` are those of its pattern.
    pub(super) fn new(written: &syntax::Predicate, captures: &[(CaptureId, &str)]) -> Built<Self> {
        let (capture, rest) = match &written.arguments[..] {
            [Argument::Capture(word), rest @ ..] => {
                (find_capture(word, captures).map(|_| Some(word.text.clone()))?, rest)
            }
            rest => (None, rest),
        };
        let (key, value) = match rest {
            [Argument::Text(key)] => (key, String::new()),
            [Argument::Text(key), Argument::Text(value)] => (key, value.text.clone()),
            [Argument::Text(key), Argument::Capture(value)] => (key, format!("@{}", value.text)),
            _ => {
                let message = format!("`#{}` takes a key, and perhaps a value", written.name.text);
                return Err(Box::new(bad(message, written.span.clone())));
            }
        };
        Ok(Self { key: key.text.clone(), value, span: key.span.clone(), capture })
    }
}

fn find_capture(word: &Word, captures: &[(CaptureId, &str)]) -> Built<CaptureId> {
    let message = || format!("this pattern has no capture `@{}`", word.text);
    let found = captures.iter().find(|(_, name)| *name == word.text).map(|&(id, _)| id);
    found.ok_or_else(|| Box::new(unknown(message(), word, captures.iter().map(|&(_, name)| name))))
}

//! Puts an error into words, for someone who writes the language and has never seen its grammar.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use felys_diagnostic::{Diagnostic, alternatives, quote};
use felys_scan::Fault;
use felys_tables::Expectation;

use super::expected::Wanted;
use super::probe::Probe;
use super::window::Window;
use crate::advice::{self, Advice, Adviser, Diagnosis, END_OF_INPUT, Repair};
use crate::ids::TerminalId;
use crate::language::Language;
use crate::lexical;
use crate::machine::{MAX_DEPTH, Reason};

/// A message names up to this many things, or else the first few and how many more there are.
const ALL_LISTED: usize = 8;
const FIRST_LISTED: usize = 5;
/// This many operators or more are "an operator".
const MANY_OPERATORS: usize = 3;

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

/// An error that may yet get echoes.
pub(super) struct SyntaxError {
    /// All but its advice.
    pub diagnostic: Diagnostic,
    /// The keyword that it takes for a name.
    pub keyword_as_name: Option<TerminalId>,
    /// For its own repair and those of its echoes. `None` if one of them has none, or the message says it all.
    advice: Option<Vec<Advice>>,
    /// What to point at if there is no advice: an open bracket whose closer was wanted, or in which the text ends.
    opener: Option<(Range<usize>, String)>,
}

impl SyntaxError {
    pub(super) fn new(
        probe: &mut Probe<'_>,
        window: &Window<'_>,
        adviser: &Adviser<'_>,
        reason: Reason,
        fault: Option<Fault>,
        repair: Option<&Repair>,
        advice: Option<&Advice>,
    ) -> Self {
        let (language, vocabulary, token) = (probe.language, &adviser.vocabulary, window.found());
        let mut wanted = window.wanted.clone().unwrap_or_else(|| probe.wanted(window.positions[window.failure]));
        // A closer that the rules only look ahead for is as good as expected.
        let inserted =
            repair.map(|repair| &repair.changes[0]).filter(|it| it.tokens == (window.failure..window.failure));
        let closer = inserted.and_then(|change| change.put).filter(|&put| vocabulary.class(put).is_closer());
        closer.into_iter().for_each(|closer| wanted.add(Expectation::Terminal(closer)));
        let expected = expected(language, window, adviser, &wanted, advice.and_then(|advice| advice.put));
        let (span, found) = (window.shown(window.failure, vocabulary), window.describe(window.failure, vocabulary));

        let mut takes_advice = true;
        let diagnosis = advice.map(|advice| advice.diagnosis);
        let mut diagnostic = match (diagnosis, &fault) {
            (Some(Diagnosis::Unfinished(terminal)), _) => {
                let start =
                    repair.map_or(span.start, |repair| window.tokens[repair.changes[0].tokens.start].span.start);
                takes_advice = false;
                let is_comment = language.trivia[terminal];
                lexical::never_closed(
                    if is_comment { "a comment" } else { vocabulary.description(terminal) },
                    start..window.text.ceil_char_boundary(span.start + 1),
                )
            }
            (_, Some(fault)) => {
                let tokens = probe.readings.first_scan();
                let mut diagnostic = lexical::lexical(tokens, fault);
                let is_explained =
                    matches!(diagnostic.code, "windows-line-ends" | "unclosed-delimiter" | "mixed-indentation");
                takes_advice = !is_explained
                    && (diagnosis == Some(Diagnosis::MalformedNumber) || lexical::other_split(tokens, fault).is_none());
                // The scanner's own fix knew nothing of the rules.
                diagnostic.fix = None;
                if diagnostic.code == "unexpected-character" && !expected.is_empty() {
                    let label = format!("expected {}", list(&expected));
                    (diagnostic.message, diagnostic.label) = (format!("{label}, found {found}"), Some(label));
                    diagnostic.expected = expected;
                }
                diagnostic
            }
            _ if reason == Reason::Chained => {
                takes_advice = false;
                Diagnostic::error(
                    "chained-operator",
                    format!("{found} cannot follow another operator of its level"),
                    span,
                )
                .with_label("these operators do not chain")
                .with_help("put parentheses around the part that comes first")
            }
            _ => unexpected(language, reason, diagnosis, span, &found, expected),
        };
        // Everybody expects a keyword to be no name.
        let is_overruled = |it: &TerminalId| {
            Some(*it) != vocabulary.name && language.overruled.chunks(2).any(|pair| pair == [token.terminal.0, it.0])
        };
        if let Some(lexeme) = wanted
            .terminals()
            .find(is_overruled)
            .filter(|_| !token.span.is_empty())
            .and_then(|lexeme| language.terminal(lexeme))
        {
            let cure = format!("in the grammar, mark `{}` `@(contextual)`", lexeme.name);
            diagnostic.help =
                Some(format!("{found} matches {}, but the literal {found} takes it: {cure}", lexeme.description));
            takes_advice = false;
        }
        let diagnostic = wanted
            .same_as
            .iter()
            .fold(diagnostic, |it, earlier| it.with_note(earlier.clone(), "it must be the same as this"));

        let wanted_quote = wanted.terminals().find(|&it| matches!(vocabulary.spelling(it), "\"" | "'" | "`"));
        let open_quote = window.tokens[..window.failure].iter().rposition(|token| Some(token.terminal) == wanted_quote);
        let opener = open_quote
            .or_else(|| window.open_bracket(window.failure))
            .map(|opener| &window.tokens[opener])
            .filter(|opener| {
                let is_closer = |terminal| Some(terminal) == wanted_quote.or(vocabulary.entry(opener.terminal).partner);
                let is_open = token.span.start == window.text.len() || wanted.terminals().any(is_closer);
                takes_advice && is_open && !opener.span.is_empty() && opener.span != diagnostic.span
            });
        let opener =
            opener.map(|it| (it.span.clone(), format!("this {} is still open", quote(&window.text[it.span.clone()]))));
        Self { diagnostic, keyword_as_name: None, advice: takes_advice.then(Vec::new), opener }
    }

    /// An error whose diagnostic says all that there is to say.
    pub(super) fn explained(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, keyword_as_name: None, advice: None, opener: None }
    }

    /// Takes in the advice for its own failure, or for an echo.
    pub(super) fn add(&mut self, advice: Option<Advice>) {
        self.advice = self.advice.take().zip(advice).map(|(mut all, advice)| {
            all.push(advice);
            all
        });
    }

    pub(super) fn into_diagnostic(mut self) -> Diagnostic {
        let is_advised = self.advice.is_some_and(|all| advice::attach(&mut self.diagnostic, &all));
        let opener = self.opener.into_iter().filter(|_| !is_advised);
        opener.fold(self.diagnostic, |diagnostic, (span, message)| diagnostic.with_note(span, message))
    }
}

fn unexpected(
    language: &Language,
    reason: Reason,
    diagnosis: Option<Diagnosis>,
    span: Range<usize>,
    found: &str,
    expected: Vec<String>,
) -> Diagnostic {
    let (summary, label) = match expected[..] {
        _ if diagnosis == Some(Diagnosis::Apart) => (format!("{found} must touch the token before it"), None),
        _ if diagnosis == Some(Diagnosis::Outdent) => ("this line is indented too far".into(), None),
        [] => (format!("did not expect {found} here"), None),
        _ if expected.iter().any(|it| it == found) => (format!("what starts at this {found} does not fit here"), None),
        _ => (format!("expected {}, found {found}", list(&expected)), Some(format!("expected {}", list(&expected)))),
    };
    let (mut diagnostic, label) = match reason {
        Reason::Message(id) => (Diagnostic::error("required-item", &*language.messages[id], span), Some(summary)),
        _ => (Diagnostic::error("unexpected-token", summary, span), label),
    };
    (diagnostic.label, diagnostic.expected) = (label, expected);
    diagnostic
}

fn list(expected: &[String]) -> String {
    if expected.len() <= ALL_LISTED {
        return alternatives(expected);
    }
    format!("{} or one of {} others", expected[..FIRST_LISTED].join(", "), expected.len() - FIRST_LISTED)
}

/// The likeliest come first: what the advice puts there, then whole constructs, then tokens by their surprise.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Advised,
    Construct,
    Token(i32),
    Operator,
    End,
}

/// Everything that could have come, as messages call it.
fn expected(
    language: &Language,
    window: &Window<'_>,
    adviser: &Adviser<'_>,
    wanted: &Wanted,
    advised: Option<TerminalId>,
) -> Vec<String> {
    let (all, vocabulary) = (&wanted.expectations, &adviser.vocabulary);
    if let Some(earlier) = &wanted.same_as {
        return vec![quote(&window.text[earlier.clone()])];
    }
    if all.is_empty() && wanted.takes_any {
        return vec!["any token".into()];
    }
    // Any operand would do where the advice puts a name.
    let advised = advised.filter(|&put| !language.literal(put).is_empty());
    let operators = all.iter().filter(|expectation| matches!(expectation, Expectation::Operator(_))).count();
    let may_be_misplaced = window.must_touch || language.program.aligns && window.found().starts_line();
    let surprise = adviser.surprise_at_error(window);
    let described = all.iter().filter_map(|&expectation| match expectation {
        Expectation::Terminal(it) | Expectation::Operator(it) if it == language.program.end() => {
            Some((Rank::End, END_OF_INPUT))
        }
        Expectation::Operator(it) if operators >= MANY_OPERATORS => {
            Some((if advised == Some(it) { Rank::Advised } else { Rank::Operator }, "an operator"))
        }
        Expectation::Terminal(it) | Expectation::Operator(it) => {
            let rank = if advised == Some(it) { Rank::Advised } else { Rank::Token((100.0 * surprise(it)) as i32) };
            // A soft keyword goes without saying where any token of its kind would do.
            let kind = TerminalId(language.terminal(it)?.kind);
            let goes_without_saying = kind != it && all.contains(&Expectation::Terminal(kind));
            // A lexeme like the one that is there was taken, and what came after it did not fit.
            let was_taken = it == window.found().terminal && language.literal(it).is_empty() && !may_be_misplaced;
            (!goes_without_saying && !was_taken).then(|| (rank, vocabulary.description(it)))
        }
        Expectation::Rule(rule) => Some((Rank::Construct, &*language.descriptions[rule])),
        Expectation::LineBreak => Some((Rank::Operator, "a line break")),
    });
    let mut described: Vec<(Rank, &str)> = described.collect();
    described.sort_by_key(|&(rank, _)| rank);
    let mut texts: Vec<String> = Vec::new();
    for (_, text) in described {
        texts.extend(texts.iter().all(|seen| seen != text).then(|| text.into()));
    }
    texts
}

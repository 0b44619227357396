//! Which of the scanner's faults to report, and the limit on errors.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Disjoint, MAX_ERRORS};
use felys_scan::{Cause, Effect, Fault, Tokens};

use super::probe::Probe;
use super::window::Window;
use crate::advice::{Advice, Change, Class, Diagnosis, Vocabulary};
use crate::ids::TerminalId;
use crate::language::Language;
use crate::lexical;

/// The lexical errors among these tokens, in order, and at most [`MAX_ERRORS`] of them.
pub fn lexical_diagnostics(tokens: &Tokens<'_>) -> Vec<Diagnostic> {
    in_order(distinct(tokens).take(MAX_ERRORS + 1).map(|fault| lexical::lexical(tokens, fault)).collect(), MAX_ERRORS)
}

impl Language {
    /// As [`lexical_diagnostics`], with a hint for the author of a grammar who is looking at its tokens.
    pub fn lexical_diagnostics(&self, tokens: &Tokens<'_>, max_errors: usize) -> Vec<Diagnostic> {
        let describe = |fault: &Fault| {
            let mut diagnostic = lexical::lexical(tokens, fault);
            let is_plain = matches!(fault.cause, Cause::NoToken(_)) && lexical::other_split(tokens, fault).is_none();
            let is_plain = is_plain && diagnostic.code != "windows-line-ends";
            let hint = is_plain.then(|| lexical::fragment_hint(self, &tokens.text()[fault.span.start..])).flatten();
            diagnostic.help = hint.or(diagnostic.help);
            diagnostic
        };
        in_order(distinct(tokens).take(max_errors.saturating_add(1)).map(describe).collect(), max_errors)
    }
}

/// The faults, without those that only repeat the one before: the next Windows line end, or the next line with the
/// same bad indentation.
fn distinct<'a>(tokens: &'a Tokens<'a>) -> impl Iterator<Item = &'a Fault> {
    let (text, mut seen_line_end, mut last_indentation) = (tokens.text(), false, None);
    tokens.faults().iter().filter(move |fault| match fault.cause {
        Cause::NoToken(_) if text[fault.span.start..].starts_with("\r\n") => {
            !core::mem::replace(&mut seen_line_end, true)
        }
        Cause::BadDedent => {
            let (indentation, start) = (&text[fault.span.clone()], fault.span.start);
            // A line that is less deep has left the block.
            let left = |since: usize| {
                text[since..start].lines().any(|line| !line.trim().is_empty() && !line.starts_with(indentation))
            };
            last_indentation
                .replace(fault.span.clone())
                .is_none_or(|last| text[last.clone()] != *indentation || left(last.start))
        }
        _ => true,
    })
}

/// Puts errors in order, keeps the first `max_errors`, and says so if there were more, unless only one was wanted.
/// Of two fixes that overlap, only the first stays.
pub(super) fn in_order(mut diagnostics: Vec<Diagnostic>, max_errors: usize) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let mut taken = Disjoint::default();
    for diagnostic in &mut diagnostics {
        diagnostic.fix.take_if(|fix| !taken.admit(fix));
    }
    let next = diagnostics.get(max_errors).map(|next| next.span.clone()).filter(|_| max_errors > 1);
    diagnostics.truncate(max_errors);
    let message = format!("stopped after the limit of {max_errors} errors");
    diagnostics
        .extend(next.map(|next| Diagnostic::error("too-many-errors", message, next).with_label("the next is here")));
    diagnostics
}

/// Spans that are added roughly in the order of the text, and then searched.
#[derive(Default)]
struct Spans(Vec<Range<usize>>);

impl Spans {
    fn add(&mut self, mut span: Range<usize>) {
        while let Some(last) = self.0.pop_if(|last| last.end >= span.start) {
            span = last.start.min(span.start)..last.end.max(span.end);
        }
        self.0.push(span);
    }

    fn contain(&self, offset: usize) -> bool {
        self.0.get(self.0.partition_point(|span| span.end <= offset)).is_some_and(|span| span.start <= offset)
    }
}

/// What recovery has learnt of the scanner's faults. Those that no syntax error accounts for get their own messages.
#[derive(Default)]
pub(super) struct Faults {
    /// The offsets of those that are the message of a syntax error.
    reported: BTreeSet<usize>,
    has_windows_line_end: bool,
    /// The text that repairs read afresh, in which text that is no token means nothing.
    explained: Spans,
    /// The text that repairs skipped, and the contextual tokens on the way to an error, which a repair may have had
    /// read in another way.
    obscured: Spans,
    /// The offset from which the rest of the text was skipped.
    pub abandoned: usize,
    /// Whether the parse met an error or a limit.
    has_failed: bool,
    /// The offset of the first error, and the faults of the first scan before it.
    before_failure: (usize, Vec<Fault>),
}

impl Faults {
    pub(super) fn new() -> Self {
        Self { abandoned: usize::MAX, ..Self::default() }
    }

    /// Takes in an error with the fault behind it and its repair. Returns whether that fault is a new one.
    pub(super) fn note(
        &mut self,
        window: &Window<'_>,
        vocabulary: &Vocabulary<'_>,
        fault: Option<&Fault>,
        changes: &[Change],
        is_advised: bool,
    ) -> bool {
        let scanner = vocabulary.scanner;
        for token in window.tokens[window.first..window.failure].iter().filter(|_| !scanner.contextual.is_empty()) {
            let kind = scanner.terminals.get(token.terminal.index()).map(|terminal| terminal.kind);
            if scanner.contextual.iter().any(|lexeme| Some(lexeme.kind) == kind) {
                self.obscured.add(token.span.clone());
            }
        }
        for (change, span) in changes.iter().filter_map(|change| Some((change, change.span(window)?))) {
            self.obscured.add(span.clone());
            // Skipping on a guess explains only the token at which it starts.
            if is_advised || change.rescan.is_some() {
                self.explained.add(span);
            }
        }
        if window.found().class == Class::Stray {
            self.explained.add(window.found().span.clone());
        }
        fault.is_some_and(|fault| {
            let is_line_end = window.text[fault.span.start..].starts_with("\r\n");
            self.reported.insert(fault.span.start)
                && !(is_line_end && core::mem::replace(&mut self.has_windows_line_end, true))
        })
    }

    /// Keeps what is needed of the first scan, which the repairs are about to replace.
    pub(super) fn finish(&mut self, first_scan: &Tokens<'_>, failure: Option<usize>, met_limit: bool) {
        let early = first_scan.faults().iter().take_while(|fault| Some(fault.span.start) < failure);
        (self.has_failed, self.before_failure) =
            (failure.is_some() || met_limit, (failure.unwrap_or(0), early.cloned().collect()));
    }

    /// The diagnostics of the faults that no syntax error accounts for.
    pub(super) fn diagnostics(&self, language: &Language, tokens: &Tokens<'_>, max_errors: usize) -> Vec<Diagnostic> {
        let (failure, early) = &self.before_failure;
        let is_unreported = |fault: &&Fault| match fault.cause {
            // An unclosed token that only re-enters mode 0 is a plain bracket, which the rules place better.
            Cause::UnclosedMode(0) if self.has_failed => false,
            Cause::NoToken(_) if self.explained.contain(fault.span.start) => false,
            _ => !self.reported.contains(&fault.span.start),
        };
        // A repair may cure a fault that comes before its failure, which is still the first error.
        let cured =
            early.iter().find(is_unreported).filter(|it| !language.has_contextual() && !tokens.faults().contains(it));
        // Text that the parser has not been through may belong to a contextual token, whatever the scanner made of it.
        let is_real = |&&Fault { span: Range { start, .. }, ref cause }: &&Fault| {
            let was_scanned = early.binary_search_by_key(&start, |fault| fault.span.start).is_ok();
            let was_there = start >= *failure || was_scanned && !matches!(cause, Cause::NoToken(_));
            !language.has_contextual() || start < self.abandoned && was_there && !self.obscured.contain(start)
        };
        let faults = cured.into_iter().chain(distinct(tokens).filter(is_unreported).filter(is_real));
        faults.take(max_errors.saturating_add(1)).map(|fault| lexical::lexical(tokens, fault)).collect()
    }
}

impl Probe<'_> {
    /// The scanner's fault that is behind a failure, if one is.
    pub(super) fn fault(
        &mut self,
        window: &Window<'_>,
        vocabulary: &Vocabulary<'_>,
        advice: Option<&Advice>,
    ) -> Option<Fault> {
        self.restore();
        let (text, found) = (window.text, window.found());
        if found.terminal == TerminalId::ERROR {
            let put = advice.and_then(|advice| self.language.terminal(advice.put?));
            let leaves_mode = window.mode != 0 && put.is_some_and(|put| put.effect == Effect::Pop);
            let opener = window
                .open_bracket(window.failure)
                .filter(|_| leaves_mode && text[found.span.start..].starts_with(['\r', '\n']));
            return Some(match opener {
                Some(opener) => {
                    Fault { cause: Cause::UnclosedMode(window.mode), span: window.tokens[opener].span.clone() }
                }
                None => Fault { cause: Cause::NoToken(window.mode), span: found.span.clone() },
            });
        }
        let (faults, start) = (self.readings.first_scan().faults(), window.shown(window.failure, vocabulary).start);
        let bad_line = faults[..faults.partition_point(|fault| fault.span.start <= start)].last().filter(|fault| {
            matches!(fault.cause, Cause::BadDedent | Cause::MixedIndentation)
                && advice.is_none_or(|advice| matches!(advice.diagnosis, Diagnosis::Indent | Diagnosis::Outdent))
                && !text[fault.span.start..start].contains('\n')
        });
        // The first scan knows nothing of contextual tokens, nor of repairs.
        let is_as_scanned =
            !self.language.has_contextual() && window.positions[window.failure].index() < self.readings.scanned();
        let is_unclosed = |fault: &&Fault| matches!(fault.cause, Cause::UnclosedDelimiter | Cause::UnclosedMode(1..));
        let unclosed = || faults.iter().find(is_unclosed);
        bad_line.or_else(|| (found.span.start == text.len() && is_as_scanned).then(unclosed).flatten()).cloned()
    }
}

//! Error recovery: edits the tokens until the rules accept them.
//!
//! The tree of a text with errors is the ordinary tree of its repaired tokens, so valid input pays
//! nothing, and the grammar needs no annotations.

mod completion;
mod message;
mod probe;
mod repair;

use std::ops::Range;

use felys_lexer::Tokens;
use felys_lexer::scan::{Cause, ERROR, Fault};
use probe::{Checkpoint, Probe};
use repair::Repair;

use crate::language::{Language, Settings};
use crate::machine::{Input, Stop};
use crate::{Diagnostic, MAX_DEPTH, diagnostic};

/// The most errors reported for one text.
pub const MAX_ERRORS: usize = 100;

/// An error within this many tokens of the last repair, and on its line, is taken for part of the same mistake.
const ECHO: usize = 2;
/// The fewest tokens between two checkpoints.
const CHECKPOINT_DISTANCE: usize = 128;

/// Finds every error. Also returns the repaired input, unless no repair was found.
pub(crate) fn recover(
    language: &Language,
    tokens: &Tokens<'_>,
    source: &Input,
    settings: Settings,
) -> (Option<Input>, Vec<Diagnostic>) {
    let mut recovery = Recovery::new(language, tokens, source, settings);
    let accepted = recovery.run(source.len()) == Stop::Accepted;
    let diagnostics = recovery.all_diagnostics();
    (accepted.then_some(recovery.probe.input), diagnostics)
}

/// The terminals that can come after `source`.
pub(crate) fn continuations(language: &Language, tokens: &Tokens<'_>, source: Input, settings: Settings) -> Vec<u16> {
    // The layout's empty tokens at the end only close what the text has yet to finish.
    let is_empty = |position: usize| tokens.get(source.origin(position)).is_none_or(|token| token.span().is_empty());
    let mut end = (0..source.len()).rfind(|&position| !is_empty(position)).map_or(0, |position| position + 1);
    let at_line_start =
        end > 0 && language.scanner.layout.as_ref().is_some_and(|layout| layout.newline == source.terminals[end - 1]);
    let mut terminals = Vec::new();
    // At the start of a line, the next token may be in any of the open blocks, or in a new one.
    loop {
        let mut recovery = Recovery::new(language, tokens, &source, settings);
        if recovery.run(end) == Stop::Paused {
            terminals.extend(recovery.probe.takeable());
            let indent = language.scanner.layout.as_ref().and_then(|layout| layout.blocks).map(|(indent, _)| indent);
            if let Some(indent) = indent.filter(|indent| terminals.contains(indent))
                && recovery.probe.supply(indent) == Stop::Paused
            {
                terminals.extend(recovery.probe.takeable());
            }
        }
        end += 1;
        if !at_line_start || end >= source.len() || end + 8 < source.len() {
            break;
        }
    }
    terminals.sort_unstable();
    terminals.dedup();
    terminals
}

/// The lexical faults, without those that only repeat the one before: the next Windows line end, or the next
/// line with the same bad indentation.
pub(crate) fn distinct<'a>(tokens: &'a Tokens<'a>) -> impl Iterator<Item = &'a Fault> {
    let (text, mut seen_line_end, mut last_indentation) = (tokens.text(), false, None);
    tokens.faults().iter().filter(move |fault| match fault.cause {
        Cause::NoToken(_) if text[fault.span.start..].starts_with("\r\n") => {
            !std::mem::replace(&mut seen_line_end, true)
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

/// Keeps the first [`MAX_ERRORS`], and says so if there were more.
pub(crate) fn cap(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if let Some(next) = diagnostics.get(MAX_ERRORS).map(|next| next.span.clone()) {
        diagnostics.truncate(MAX_ERRORS);
        let message = format!("stopped after the limit of {MAX_ERRORS} errors");
        diagnostics.push(Diagnostic::error("too-many-errors", message, next).with_label("the next is here"));
    }
    diagnostics
}

/// Positions here are those of `source`, the input as it was scanned.
struct Recovery<'a> {
    language: &'a Language,
    tokens: &'a Tokens<'a>,
    source: &'a Input,
    probe: Probe<'a>,
    /// States since the last repair. The first is straight after it.
    checkpoints: Vec<Checkpoint>,
    /// For each instruction, the fewest tokens that finish its procedure. Empty until it is needed.
    distances: Vec<u32>,
    diagnostics: Vec<Diagnostic>,
    /// The text that was taken for one broken token, in which other lexical errors mean nothing.
    explained: Vec<Range<usize>>,
}

impl<'a> Recovery<'a> {
    fn new(language: &'a Language, tokens: &'a Tokens<'a>, source: &'a Input, settings: Settings) -> Self {
        let probe = Probe::new(language, source, settings);
        let checkpoints = vec![probe.checkpoint()];
        Self {
            language,
            tokens,
            source,
            probe,
            checkpoints,
            distances: Vec::new(),
            diagnostics: Vec::new(),
            explained: Vec::new(),
        }
    }

    /// Takes the source up to `end`, repairing it on the way.
    fn run(&mut self, end: usize) -> Stop {
        let (mut repairs, mut open_blocks) = (0, 0isize);
        while self.probe.next < end {
            let distance = CHECKPOINT_DISTANCE.max(4 * self.probe.depth());
            let stop = self.probe.feed(end.min(self.probe.next + distance));
            let reason = match stop {
                Stop::Paused => {
                    self.checkpoints.push(self.probe.checkpoint());
                    continue;
                }
                Stop::Rejected(reason) => reason,
                Stop::Accepted => return stop,
                Stop::TooDeep | Stop::TooSlow => {
                    self.diagnostics.push(self.refusal(stop));
                    return stop;
                }
            };
            let resumed = self.checkpoints[0].next;
            let failure = self.probe.in_source(self.probe.machine.state.farthest).max(resumed);
            let echo = repairs > 0
                && failure < resumed + ECHO
                && !(failure > resumed && self.spans_lines(resumed.saturating_sub(1), failure));
            let expected = self.expectations(failure);
            repairs += 1;
            let repair = if self.diagnostics.len() > MAX_ERRORS || repairs > 3 * MAX_ERRORS {
                None
            } else {
                self.repair(failure)
            };
            let opener = repair.as_ref().and_then(|repair| self.opener(repair));
            // A repair that opened or closed an indented block must be made up for later.
            let before = open_blocks;
            open_blocks += repair.as_ref().map_or(0, |repair| self.blocks_opened(repair));
            if !echo && open_blocks.abs() >= before.abs() && !self.is_lexical(failure) {
                self.diagnostics.push(self.syntax_error(failure, reason, &expected, repair.as_ref(), opener));
            }
            let Some(repair) = repair.or_else(|| self.give_up(failure)) else { return stop };
            self.apply(&repair);
        }
        Stop::Paused
    }

    /// Puts the probe just before a position.
    fn seek(&mut self, position: usize) {
        let usable = self.checkpoints.partition_point(|checkpoint| checkpoint.next <= position).max(1);
        self.checkpoints.truncate(usable);
        self.probe.restore(&self.checkpoints[usable - 1]);
        if self.probe.next < position && self.probe.feed(position) == Stop::Paused {
            self.checkpoints.push(self.probe.checkpoint());
        }
    }

    fn apply(&mut self, repair: &Repair) {
        self.seek(repair.at);
        self.probe.edit(repair.delete, &repair.insert);
        self.checkpoints = vec![self.probe.checkpoint()];
        if repair.delete > 1 && self.source.terminals[repair.at] == ERROR && !repair.insert.is_empty() {
            self.explained.push(self.span(repair.at).end..self.span(repair.at + repair.delete - 1).end);
        }
    }

    /// The bytes of the token at a position. The end of the input is empty.
    fn span(&self, position: usize) -> Range<usize> {
        let end = self.tokens.text().len();
        self.tokens.get(self.source.origin(position)).map_or(end..end, |token| token.span())
    }

    /// How many more indented blocks are open after a repair than the text says.
    fn blocks_opened(&self, repair: &Repair) -> isize {
        let Some((indent, dedent)) = self.language.scanner.layout.as_ref().and_then(|layout| layout.blocks) else {
            return 0;
        };
        let opened = |terminals: &[u16]| {
            terminals
                .iter()
                .map(|&terminal| isize::from(terminal == indent) - isize::from(terminal == dedent))
                .sum::<isize>()
        };
        opened(&repair.insert) - opened(&self.source.terminals[repair.at..][..repair.delete])
    }

    /// Whether a line ends between the starts of two tokens.
    fn spans_lines(&self, from: usize, to: usize) -> bool {
        self.tokens.text()[self.span(from).start..self.span(to).start].contains('\n')
    }

    /// Whether a lexical error already accounts for a failure here.
    fn is_lexical(&self, failure: usize) -> bool {
        let at_end = self.span(failure).start == self.tokens.text().len();
        let unclosed =
            |cause: &Cause| matches!(cause, Cause::UnclosedDelimiter | Cause::UnclosedMode(1..) | Cause::TooLarge);
        let (faults, start) = (self.tokens.faults(), self.shown_span(failure).start);
        let on_bad_line =
            faults[..faults.partition_point(|fault| fault.span.start <= start)].last().is_some_and(|fault| {
                matches!(fault.cause, Cause::BadDedent | Cause::MixedIndentation)
                    && !self.tokens.text()[fault.span.start..start].contains('\n')
            });
        self.source.terminals[failure] == ERROR
            || on_bad_line
            || at_end && faults.iter().any(|fault| unclosed(&fault.cause))
    }

    fn refusal(&self, stop: Stop) -> Diagnostic {
        let span = self.span(self.probe.in_source(self.probe.machine.state.position));
        if stop == Stop::TooDeep {
            let message = format!("the input nests too deeply here: the limit is {MAX_DEPTH} open rules and choices");
            return Diagnostic::error("nesting-too-deep", message, span);
        }
        let message = format!(
            "parsing stopped here at the limit of {} steps for an input of this size",
            self.probe.machine.step_limit
        );
        Diagnostic::error("too-much-work", message, span)
            .with_help("leave memoisation on, and untangle rules that are left-recursive through each other")
    }

    fn all_diagnostics(&mut self) -> Vec<Diagnostic> {
        let syntax = std::mem::take(&mut self.diagnostics);
        // An unclosed token that only re-enters mode 0 is a plain bracket, which the rules place better.
        let faults = distinct(self.tokens).filter(|fault| {
            !self.explained.iter().any(|span| span.contains(&fault.span.start))
                && (fault.cause != Cause::UnclosedMode(0) || syntax.is_empty())
        });
        let mut all: Vec<_> = faults
            .take(MAX_ERRORS + 1)
            .map(|fault| diagnostic::lexical(self.tokens, fault, Some(self.language)))
            .collect();
        all.extend(syntax);
        all.sort_by_key(|diagnostic| diagnostic.span.start);
        cap(all)
    }
}

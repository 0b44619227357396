//! An error as data: all that its message needs, and none of its words.

use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::{Cause, Effect, Fault};
use felys_tables::Expectation;

use super::cost::{Class, Cost, Judge, Vocabulary, omission};
use super::edits::edits;
use super::expected::Wanted;
use super::probe::Probe;
use super::race::Winner;
use super::repair::{Change, Diagnosis, Repair};
use super::scene::Scene;
use crate::Edit;
use crate::ids::TerminalId;
use crate::machine::Reason;

/// A token, or a run of them, that a message speaks of.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub terminal: TerminalId,
    pub span: Range<usize>,
    /// Where to point. An empty token is shown at the next that has text.
    pub shown: Range<usize>,
}

impl Subject {
    pub(super) fn new(scene: &Scene<'_>, vocabulary: &Vocabulary<'_>, at: usize) -> Self {
        let (words, word) = (&scene.passage.words, &scene.passage.words[at]);
        let is_line_break = vocabulary.is_line_break(word.terminal);
        let shown =
            words[at..].iter().find(|word| is_line_break || !word.span.is_empty()).or(words.last()).unwrap_or(word);
        Self { terminal: word.terminal, span: word.span.clone(), shown: shown.span.clone() }
    }
}

/// One change of a repair, in bytes.
#[derive(Clone, Debug)]
pub(super) struct Step {
    /// What it removes, or else the token that it goes before.
    pub at: Subject,
    pub removes: bool,
    pub put: Option<TerminalId>,
    /// Whether the token that it puts, or else removes, is a line break or a change of indentation.
    pub is_layout: bool,
    /// The last token with text before it, if no other follows on that token's line.
    pub ends_line: Option<Range<usize>>,
}

/// A repair that stands out enough to be passed on.
#[derive(Clone, Debug)]
pub(super) struct Advice {
    pub diagnosis: Diagnosis,
    pub steps: Vec<Step>,
    /// `None` if some of the text is unknown.
    pub edits: Option<Vec<Edit>>,
    /// The token that opened what the repair closes.
    pub opener: Option<Range<usize>>,
}

impl Advice {
    pub(super) fn new(
        probe: &mut Probe<'_>,
        scene: &Scene<'_>,
        judge: &mut Judge<'_>,
        winner: &Winner,
    ) -> Option<Self> {
        // A border is not written.
        let mut repair = winner.repair.clone();
        repair.changes.retain_mut(|change| {
            change.put.take_if(|put| judge.vocabulary.scanner.is_border(put.0)).is_none() || !change.words.is_empty()
        });
        let (Repair { diagnosis, changes, .. }, passage) = (&repair, &scene.passage);
        probe.restore();
        // A literal that the scanner does not know in this mode would be read as something else.
        let mut is_legible = |change: &Change| {
            let table =
                &judge.vocabulary.scanner.modes[probe.readings.mode(scene.positions[change.words.start]) as usize];
            let spelling = change.put.map_or("", |put| judge.vocabulary.spelling(put));
            spelling.is_empty() || table.matches(spelling).last() == change.put.map(|put| (put.0, spelling.len()))
        };
        if !winner.is_advisable() || !is_legible(changes.first()?) {
            return None;
        }
        let step = |change: &Change| {
            let (word, mut at) =
                (&passage.words[change.words.start], Subject::new(scene, judge.vocabulary, change.words.start));
            if !change.words.is_empty() {
                at.span.end = change.rescan.unwrap_or_else(|| passage.span_of(change.words.clone()).end);
                at.shown.end = at.shown.end.max(at.span.end);
            }
            let last = passage
                .written_before(change.words.start)
                .filter(|_| word.starts_line() || word.class == Class::Layout);
            Step {
                at,
                removes: !change.words.is_empty(),
                put: change.put,
                is_layout: change.put.map_or(word.class, |put| judge.vocabulary.class(put)) == Class::Layout,
                ends_line: last.map(|last| last.span.clone()),
            }
        };
        let opener = if let Diagnosis::Unclosed { opener, .. } = *diagnosis {
            Some(passage.words[opener].span.clone()).filter(|span| !span.is_empty())
        } else {
            None
        };
        let steps = changes.iter().map(step).collect();
        Some(Self { diagnosis: *diagnosis, steps, edits: edits(judge, &repair), opener })
    }

    pub(super) fn keyword_as_name(&self) -> Option<TerminalId> {
        (self.diagnosis == Diagnosis::KeywordAsName).then(|| self.steps[0].at.terminal)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mistake {
    pub reason: Reason,
    pub found: Subject,
    pub wanted: Wanted,
    /// How unlikely each terminal that was wanted is here.
    pub costs: Vec<(TerminalId, Cost)>,
    /// A lexeme that was wanted and matches the token's text, which a literal has taken from it.
    pub overruled: Option<TerminalId>,
    /// The scanner's fault, if that is what went wrong.
    pub fault: Option<Fault>,
    /// The innermost open bracket, if its closer was wanted or the text ends inside it.
    pub open_bracket: Option<Range<usize>>,
    /// For its own repair and those of the errors that echo it. `None` stands for a mere guess.
    pub advice: Vec<Option<Advice>>,
    /// The offset of the last of those errors.
    pub last_failure: usize,
    /// The text that those repairs read afresh, in which the scanner's faults mean nothing.
    explained: Vec<Range<usize>>,
    /// The text that they skip.
    skipped: Vec<Range<usize>>,
    /// The contextual tokens on the way to its error, which a repair may have read in another way.
    contextual: Vec<Range<usize>>,
}

impl Mistake {
    pub(super) fn new(
        scene: &Scene<'_>,
        judge: &mut Judge<'_>,
        reason: Reason,
        wanted: Wanted,
        fault: Option<Fault>,
    ) -> Self {
        let terminals = wanted.expectations.iter().filter_map(|expectation| match *expectation {
            Expectation::Terminal(terminal) | Expectation::Operator(terminal) => Some(terminal),
            _ => None,
        });
        let vocabulary = judge.vocabulary;
        let costs: Vec<_> = judge.at(scene.failure..scene.failure, |site| {
            terminals.map(|it| (it, site.inserting(it) - omission(vocabulary.class(it)))).collect()
        });
        let found = Subject::new(scene, judge.vocabulary, scene.failure);
        // Everybody expects a keyword to be no name.
        let overruled = costs.iter().map(|&(wanted, _)| wanted).find(|&wanted| {
            Some(wanted) != vocabulary.name
                && vocabulary.overruled.chunks(2).any(|pair| pair == [found.terminal.0, wanted.0])
        });
        let open_bracket =
            scene.passage.open_bracket(scene.failure).map(|opener| &scene.passage.words[opener]).filter(|opener| {
                let closer = judge.vocabulary.entry(opener.terminal).partner;
                found.span.start == scene.passage.text.len()
                    || costs.iter().any(|&(terminal, _)| Some(terminal) == closer)
            });
        let open_bracket = open_bracket.map(|opener| opener.span.clone()).filter(|span| !span.is_empty());
        let scanner = vocabulary.scanner;
        let contextual = scene.passage.words[..scene.failure].iter().filter(|word| {
            let kind = scanner.terminals.get(word.terminal.index()).map(|terminal| terminal.kind);
            scanner.contextual.iter().any(|lexeme| Some(lexeme.kind) == kind)
        });
        Self {
            reason,
            found,
            wanted,
            costs,
            overruled,
            fault,
            open_bracket,
            advice: Vec::new(),
            last_failure: 0,
            explained: Vec::new(),
            skipped: Vec::new(),
            contextual: contextual.map(|word| word.span.clone()).collect(),
        }
    }

    /// Takes in the repair of its error, or of an echo.
    pub(super) fn add(&mut self, scene: &Scene<'_>, repair: Option<&Repair>, advice: Option<Advice>) {
        let words = &scene.passage.words;
        self.last_failure = words[scene.failure].span.start;
        let changes = repair.iter().flat_map(|repair| &repair.changes).filter(|change| !change.words.is_empty());
        self.skipped.extend(changes.clone().map(|it| scene.passage.span_of(it.words.clone())));
        // Skipping on a guess explains only the token at which it starts.
        let replaced = changes.filter(|change| advice.is_some() || change.rescan.is_some()).map(|change| {
            let span = scene.passage.span_of(change.words.clone());
            span.start..change.rescan.unwrap_or(span.end)
        });
        let stray = Some(&words[scene.failure]).filter(|word| word.class == Class::Stray).map(|word| word.span.clone());
        let mut spans: Vec<Range<usize>> = replaced.chain(stray).collect();
        spans.sort_by_key(|span| span.start);
        for span in spans {
            match self.explained.last_mut() {
                Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
                _ => self.explained.push(span),
            }
        }
        self.advice.push(advice);
    }

    /// Whether it is mended by one change to whole tokens.
    pub(super) fn is_plain(&self) -> bool {
        matches!(&self.advice[..], [Some(Advice { diagnosis: Diagnosis::Tokens | Diagnosis::Unclosed { .. }, steps, .. })] if steps.len() == 1)
    }

    /// The keyword that it took for a name, if that is all that is wrong.
    pub(super) fn keyword_as_name(&self) -> Option<TerminalId> {
        let first = self.advice.first()?.as_ref()?.keyword_as_name();
        first.filter(|_| self.advice.last().and_then(|last| last.as_ref()?.keyword_as_name()) == first)
    }

    /// Whether a fault lies in text that it skipped, or that was a contextual token until it was repaired.
    pub(super) fn obscures(&self, fault: &Fault) -> bool {
        [&self.skipped, &self.contextual].into_iter().any(|spans| {
            let next = spans.get(spans.partition_point(|span| span.end <= fault.span.start));
            next.is_some_and(|span| span.start <= fault.span.start)
        })
    }

    /// Whether its message says all that there is to say of a fault.
    pub(super) fn accounts_for(&self, fault: &Fault) -> bool {
        let start = fault.span.start;
        let next = self.explained.get(self.explained.partition_point(|span| span.end <= start));
        self.fault.as_ref() == Some(fault)
            || matches!(fault.cause, Cause::NoToken(_)) && next.is_some_and(|span| span.start <= start)
    }

    /// Whether a fault is its own, or one more Windows line end like its own.
    pub(super) fn repeats(&self, fault: &Fault, text: &str) -> bool {
        let is_line_end = |fault: &Fault| text[fault.span.start..].starts_with("\r\n");
        self.fault.as_ref().is_some_and(|own| own == fault || is_line_end(own) && is_line_end(fault))
    }
}

impl Probe<'_> {
    /// The scanner's fault that is behind a failure, if one is.
    pub(super) fn fault(
        &mut self,
        scene: &Scene<'_>,
        vocabulary: &Vocabulary<'_>,
        advice: Option<&Advice>,
    ) -> Option<Fault> {
        self.restore();
        let (words, found) = (&scene.passage.words, Subject::new(scene, vocabulary, scene.failure));
        if found.terminal == TerminalId::ERROR {
            let mode = self.readings.mode(scene.positions[scene.failure]);
            let leaves_mode = |step: &Step| {
                step.put.and_then(|put| self.language.terminal(put)).is_some_and(|put| put.effect == Effect::Pop)
            };
            let is_on_new_line = scene.passage.text[found.span.start..].starts_with(['\r', '\n']);
            let opener = advice
                .filter(|advice| mode != 0 && is_on_new_line && leaves_mode(&advice.steps[0]))
                .and_then(|_| scene.passage.open_bracket(scene.failure));
            return Some(match opener {
                Some(opener) => Fault { cause: Cause::UnclosedMode(mode), span: words[opener].span.clone() },
                None => Fault { cause: Cause::NoToken(mode), span: found.span },
            });
        }
        let (text, faults, start) = (self.readings.text(), self.readings.first_scan().faults(), found.shown.start);
        let bad_line = faults[..faults.partition_point(|fault| fault.span.start <= start)].last().filter(|fault| {
            matches!(fault.cause, Cause::BadDedent | Cause::MixedIndentation)
                && advice.is_none_or(|advice| matches!(advice.diagnosis, Diagnosis::Indent | Diagnosis::Outdent))
                && !text[fault.span.start..start].contains('\n')
        });
        // The first scan knows nothing of contextual tokens, nor of repairs.
        let is_as_scanned =
            !self.language.has_contextual() && scene.positions[scene.failure].index() < self.readings.scanned();
        let is_unclosed = |fault: &&Fault| matches!(fault.cause, Cause::UnclosedDelimiter | Cause::UnclosedMode(1..));
        let unclosed = || faults.iter().find(is_unclosed);
        bad_line.or_else(|| (found.span.start == text.len() && is_as_scanned).then(unclosed).flatten()).cloned()
    }
}

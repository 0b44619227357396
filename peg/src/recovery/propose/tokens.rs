//! Repairs in one place: a token that is missing, surplus or wrong, or a run that does not belong.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::super::cost::{Class, Cost, Entry, Gap, Word, idiom, is_inside_word, likeness, line_end, surplus};
use super::super::repair::{Change, Diagnosis, Repair};
use super::{Opening, Proposer};
use crate::Edit;

/// Operators of other languages that one token cannot stand in for, each with the sign that parses in its place.
const FOREIGN_OPERATORS: [(&[&str], Option<&str>); 2] =
    [(&["+=", "-=", "*=", "/=", "%=", "^=", "|=", "&=", "..=", "//=", "||=", "&&="], Some("=")), (&["++", "--"], None)];
const FOREIGN_OPERATOR: Cost = 0.5;
/// One spelling is taken to be split over at most this many tokens.
const LONGEST_SPELLING: usize = 3;
/// The rules refuse only the text or the spacing of a token.
const RULES_SAY_HOW: Cost = 1.0;
/// Where an operand is missing it is mostly a name, and only by chance one that the grammar spells out.
const LITERAL_AS_OPERAND: Cost = 3.0;
const KEYWORD_AS_NAME: Cost = 7.0;
/// A token in the place of one that it is nothing like, beyond the rarity of the right one.
const UNRELATED: Cost = 9.0;
/// A token typed twice.
const DOUBLED: Cost = 3.0;
/// A quote on its own has mostly lost its partner.
const STRAY_QUOTE: Cost = 7.0;
/// A sign at the start of a line, such as a prompt that was pasted with it.
const LEADING_SIGN: Cost = 4.0;
/// Nobody leaves a token out of the middle of `2nd`.
const SPLITS_A_WORD: Cost = 9.0;
/// Each further token of a run that is removed, and the most for any run.
const LONGER_RUN: Cost = 1.0;
const ANY_RUN: Cost = 11.5;
const LONGEST_RUN: usize = 24;

impl Proposer<'_> {
    pub fn insertions(&mut self, Opening { at, terminals }: &Opening) {
        let (vocabulary, repairs) = (self.vocabulary, &mut self.repairs);
        let takes_name = terminals.iter().any(|&terminal| vocabulary.class(terminal) == Class::Name);
        // Closing brackets and the layout's tokens need a look at the lines.
        let terminals = terminals.iter().filter(|&&terminal| {
            let Entry { class, partner, spelling, .. } = *vocabulary.entry(terminal);
            !(self.placed.contains(&terminal)
                || class == Class::Closer && partner.is_some()
                || class == Class::Layout && spelling.is_empty())
        });
        let (word, text) = (&self.words[*at], self.passage.text);
        let line = if word.starts_line() { &text[word.span.start..line_end(text, word.span.start)] } else { "" };
        let splitting = if is_inside_word(text, word.span.start) { SPLITS_A_WORD } else { 0.0 };
        self.judge.at(*at..*at, |site| {
            repairs.extend(terminals.map(|&terminal| {
                let cost = site.inserting(terminal) + idiom(vocabulary.spelling(terminal), line) + splitting;
                let is_operand = takes_name
                    && !word.starts_line()
                    && matches!(vocabulary.class(terminal), Class::Keyword | Class::Operator);
                let cost = cost + if is_operand { LITERAL_AS_OPERAND } else { 0.0 };
                Repair::single(Change::insert(*at, terminal), cost)
            }))
        });
    }

    pub fn removal(&mut self, at: usize) {
        // Of a row of like tokens, the last is the one too many.
        let is_last = |next: &Word| next.identity != self.words[at].identity || next.starts_line();
        if self.has(&(at..at + 1))
            && is_last(&self.words[at + 1])
            && !self.words[at].span.is_empty()
            && !self.vocabulary.is_line_break(self.words[at].terminal)
        {
            let cost = self.removing(at..at + 1);
            self.repairs.push(Repair::single(Change::remove(at..at + 1), cost));
        }
    }

    pub(super) fn removing(&mut self, words: Range<usize>) -> Cost {
        let removed = &self.words[words.clone()];
        let is_doubled =
            words.start.checked_sub(1).is_some_and(|before| self.words[before].identity == removed[0].identity);
        let first = match removed[0].class {
            class if is_doubled && !matches!(class, Class::Opener | Class::Closer | Class::Value) => DOUBLED,
            Class::Operator if removed[0].starts_line() => LEADING_SIGN,
            Class::Stray if self.passage.text_of(words.clone()).contains(char::is_alphanumeric) => surplus(Class::Name),
            Class::Stray if self.passage.text_of(words.clone()).contains(['"', '\'']) => STRAY_QUOTE,
            class => surplus(class),
        };
        let further =
            removed.windows(2).map(|pair| if pair[0].identity == pair[1].identity { 0.2 } else { LONGER_RUN });
        let reading = self.judge.at(words.clone(), |site| site.removing());
        // A long run would gain from each of its tokens that reads badly.
        (first + further.sum::<Cost>()).min(ANY_RUN) + if words.len() > 1 { reading.max(0.0) } else { reading }
    }

    /// A prompt before a line, a remark after it, or a few signs that touch.
    pub fn runs(&mut self) {
        let failure = self.scene.failure;
        let line = self.passage.line_of(failure);
        let is_sign =
            |at: usize| !matches!(self.words[at].class, Class::Name | Class::Value | Class::Keyword | Class::Layout);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for start in failure.saturating_sub(2).max(line.start)..line.end.min(failure + 1) {
            let signs =
                (start..line.end).take_while(|&at| is_sign(at) && (at == start || self.words[at].gap == Gap::Touch));
            runs.extend(signs.take(LONGEST_RUN).map(|last| start..last + 1));
            runs.push(start..line.end);
        }
        runs.retain(|run| (2..=LONGEST_RUN).contains(&run.len()) && self.has(run));
        runs.dedup();
        for mut run in runs {
            let cost = self.removing(run.clone());
            let ends_statement =
                self.vocabulary.is_line_break(self.words[run.end].terminal) && !self.words[run.end].span.is_empty();
            run.end += usize::from(run == line && ends_statement);
            self.repairs.push(Repair::single(Change::remove(run), cost));
        }
    }

    /// Terminals in the place of words that are like them.
    pub fn respellings(&mut self, Opening { at, terminals }: &Opening) {
        let (vocabulary, word) = (self.vocabulary, &self.words[*at]);
        for words in (1..=LONGEST_SPELLING).map(|count| *at..at + count) {
            if !self.has(&words)
                || self.words[words.end - 1].class == Class::Layout
                || self.words[words.end - 1].line != word.line
            {
                break;
            }
            let written = self.passage.text_of(words.clone());
            let class = if words.len() == 1 { word.class } else { Class::Value };
            let alike = terminals.iter().filter_map(|&terminal| match (class, vocabulary.class(terminal)) {
                (Class::Keyword, Class::Name) => Some((terminal, KEYWORD_AS_NAME)),
                _ => Some((terminal, likeness(vocabulary, written, class, terminal)?)),
            });
            for (terminal, likeness) in alike.collect::<Vec<_>>() {
                let rest = &self.passage.text[word.span.end..line_end(self.passage.text, word.span.end)];
                let idiom =
                    idiom(vocabulary.spelling(terminal), if word.starts_line() { rest.trim_start() } else { "" });
                let cost = likeness + idiom + self.judge.at(words.clone(), |site| site.replacing(terminal));
                let is_slip = word.class != Class::Keyword
                    && words.len() == 1
                    && crate::diagnostic::nearest(written, [vocabulary.spelling(terminal)]).is_some();
                let diagnosis = match vocabulary.class(terminal) {
                    Class::Name => Diagnosis::KeywordAsName,
                    _ if is_slip => Diagnosis::Misspelling,
                    _ => Diagnosis::Tokens,
                };
                self.repairs.push(Repair::new(diagnosis, vec![Change::replace(words.clone(), terminal)], cost));
            }
            if let Some((_, put)) = FOREIGN_OPERATORS.iter().find(|(operators, _)| operators.contains(&written))
                && vocabulary.spelled(written).is_none()
            {
                let change = Change { words, put: put.and_then(|put| vocabulary.spelled(put)), rescan: None };
                self.repairs.push(Repair::new(Diagnosis::ForeignOperator, vec![change], FOREIGN_OPERATOR));
            }
        }
    }

    /// The token at the error with the text that it had to repeat.
    pub fn other_text(&mut self, earlier: Range<usize>, Opening { at, terminals }: &Opening) {
        for &terminal in terminals.iter().filter(|&&terminal| self.vocabulary.spelling(terminal).is_empty()) {
            let edits = vec![Edit::new(self.words[*at].span.clone(), &self.passage.text[earlier.clone()])];
            self.repairs.push(Repair {
                edits,
                ..Repair::new(Diagnosis::OtherText, vec![Change::replace(*at..at + 1, terminal)], RULES_SAY_HOW)
            });
        }
    }

    /// The token at the error, without the space before it.
    pub fn touching(&mut self) {
        let (at, word) = (self.scene.failure, &self.words[self.scene.failure]);
        let gap = self.passage.written_before(at).map_or(0, |last| last.span.end)..word.span.start;
        let edits = Vec::from_iter(self.passage.text[gap.clone()].trim().is_empty().then(|| Edit::new(gap, "")));
        self.repairs.push(Repair {
            edits,
            ..Repair::new(Diagnosis::Apart, vec![Change::replace(at..at + 1, word.terminal)], RULES_SAY_HOW)
        });
    }

    /// [`Self::replacements`] are worth listing only if nothing cheaper than this has been found.
    pub const LEAST_REPLACEMENT: Cost = UNRELATED;

    /// Any terminal in the place of a word.
    pub fn replacements(&mut self, Opening { at, terminals }: &Opening) {
        let (word, words) = (&self.words[*at], *at..at + 1);
        if !self.has(&words) || word.span.is_empty() {
            return;
        }
        let repairs = &mut self.repairs;
        self.judge.at(words.clone(), |site| {
            repairs.extend(terminals.iter().filter(|&&terminal| terminal != word.terminal).map(|&terminal| {
                let cost = UNRELATED + site.rarity(terminal) / 2.0 + site.replacing(terminal);
                Repair::single(Change::replace(words.clone(), terminal), cost)
            }))
        });
    }
}

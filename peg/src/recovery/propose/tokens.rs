//! Repairs in one place: a token that is missing, surplus or wrong, or a run that does not belong.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::super::cost::{
    Class, Cost, DECLARERS, Entry, Gap, Spelling, Word, idiom, is_inside_word, line_end, surplus,
};
use super::super::repair::{Change, Diagnosis, Repair};
use super::{Opening, Proposer};
use crate::Edit;
use crate::ids::TerminalId;

const COMPOUND_ASSIGNMENTS: [&str; 12] = ["+=", "-=", "*=", "/=", "%=", "^=", "|=", "&=", "..=", "//=", "||=", "&&="];
const FOREIGN: Cost = 0.5;
/// A word like `var` where the language needs none.
const DECLARER: Cost = 2.5;
/// A statement does something: `a = b` is likelier than `a, b`.
const ASSIGNMENT: Cost = -1.5;
const IDLE_LIST: Cost = 2.0;
/// One more of the operator beside it, as in `a + "b" c`.
const CHAIN: Cost = -3.5;
/// A name that the text has nowhere else, straight after the end of something.
const STRAY_NAME: Cost = 5.0;
const AFTER_KEY: Cost = -2.5;
/// One spelling is taken to be split over at most this many tokens.
const LONGEST_SPELLING: usize = 3;
/// The rules refuse only the text or the spacing of a token.
const RULES_SAY_HOW: Cost = 1.0;
/// Where an operand is missing it is mostly a name, and only by chance one that the grammar spells out.
const LITERAL_AS_OPERAND: Cost = 4.0;
const KEYWORD_AS_NAME: Cost = 7.0;
const ACTS_AS_KEYWORD: Cost = 5.0;
/// A token in the place of one that it is nothing like, beyond the rarity of the right one.
const UNRELATED: Cost = 8.5;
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
/// What looks like code was hardly written for no reason.
const RUN_OF_CODE: Cost = 5.0;
const LONGEST_RUN: usize = 24;

impl Proposer<'_> {
    pub fn insertions(&mut self, Opening { at, terminals }: &Opening) {
        let is_after_target = self.is_after_target(*at);
        let (vocabulary, chain) = (self.vocabulary, self.operator_beside(*at));
        let takes = |class| terminals.iter().any(|&terminal| vocabulary.class(terminal) == class);
        let takes_operand = takes(Class::Name) || takes(Class::Value) && !self.follows_operand(*at);
        // Closing brackets and the layout's tokens need a look at the lines.
        let terminals = terminals.iter().filter(|&&terminal| {
            let Entry { class, partner, .. } = *vocabulary.entry(terminal);
            !(self.placed.contains(&terminal) || class == Class::Closer && partner.is_some() || class == Class::Layout)
        });
        let (word, text) = (&self.words[*at], self.passage.text);
        let line = if word.starts_line() { &text[word.span.start..line_end(text, word.span.start)] } else { "" };
        let splitting = if is_inside_word(text, word.span.start) { SPLITS_A_WORD } else { 0.0 };
        self.judge.at(*at..*at, |site| {
            self.repairs.extend(terminals.map(|&terminal| {
                let cost = site.inserting(terminal) + idiom(vocabulary.spelling(terminal), line) + splitting;
                let is_operand = takes_operand
                    && (!word.starts_line() || matches!(word.class, Class::Operator | Class::Dot))
                    && matches!(vocabulary.class(terminal), Class::Keyword | Class::Operator);
                let cost = cost
                    + match vocabulary.spelling(terminal) {
                        "=" if is_after_target => ASSIGNMENT,
                        "," if is_after_target => IDLE_LIST,
                        _ if chain == Some(terminal) => CHAIN,
                        _ if is_operand => LITERAL_AS_OPERAND,
                        _ => 0.0,
                    };
                Repair::single(Change::insert(*at, terminal), cost)
            }))
        });
    }

    /// Where two operands meet on a line, the operator on the far side of either that joins texts or adds.
    fn operator_beside(&self, at: usize) -> Option<TerminalId> {
        let last = at.checked_sub(1).filter(|_| self.follows_operand(at) && !self.words[at].starts_line())?;
        let start =
            if self.words[last].class == Class::Closer { self.passage.partner(last)?.checked_sub(1)? } else { last };
        let beside = start.checked_sub(1).into_iter().chain(Some(at + 1).filter(|&after| after < self.words.len()));
        beside.filter(|&it| matches!(self.spelling(it), "+" | "..")).map(|it| self.words[it].terminal).next()
    }

    /// Whether a line outside brackets has only a name before this word, and assigns nothing.
    fn is_after_target(&self, at: usize) -> bool {
        let line = self.passage.line_of(at);
        let rest = self.words[at.min(line.end)..line.end].iter().take_while(|word| word.class != Class::Opener);
        at == line.start + 1
            && self.words[line.start].class == Class::Name
            && rest.take(LONGEST_RUN).all(|word| self.vocabulary.spelling(word.terminal) != "=")
            && self.passage.open_bracket(at).is_none_or(|opener| self.spelling(opener) == "{")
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
            Class::Name if self.is_declarer(words.start) => DECLARER,
            Class::Name if self.is_stray_name(words.start) => STRAY_NAME,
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

    /// Whether a word stands as `var` does in `var x = 1`, or as `new` does in `new List()`.
    pub(super) fn is_declarer(&self, at: usize) -> bool {
        let [_, name, after, ..] = &self.words[at..] else { return false };
        let (written, after) = (self.passage.text_of(at..at + 1), self.vocabulary.spelling(after.terminal));
        name.class == Class::Name
            && match written {
                "new" => after == "(" && !self.words[at].starts_line(),
                _ => DECLARERS.contains(&written) && matches!(after, "=" | ";" | "," | ")"),
            }
    }

    fn is_stray_name(&self, at: usize) -> bool {
        matches!(self.words[..at].last().map(|last| last.class), Some(Class::Closer | Class::Value))
            && self.words[at].gap == Gap::Touch
            && !is_inside_word(self.passage.text, self.words[at].span.start)
            && matches!(self.words[at + 1].class, Class::Layout | Class::Closer)
            && self.passage.is_unique(at)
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
            // The statements after it on its line are no part of it.
            let semicolon = (failure..line.end).take(LONGEST_RUN).find(|&at| self.spelling(at) == ";");
            runs.push(start..semicolon.unwrap_or(line.end));
        }
        runs.retain(|run| (2..=LONGEST_RUN).contains(&run.len()) && self.has(run));
        runs.dedup();
        for mut run in runs {
            let words = &self.words[run.clone()];
            let is_code = words.iter().any(|word| matches!(word.class, Class::Name | Class::Value))
                && run.clone().any(|at| matches!(self.spelling(at), "=" | "("));
            let cost = self.removing(run.clone()) + if is_code { RUN_OF_CODE } else { 0.0 };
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
            let spelling = Spelling::new(written, class);
            let alike = terminals.iter().filter_map(|&terminal| match (class, vocabulary.class(terminal)) {
                (Class::Keyword, Class::Name) => Some((terminal, self.keyword_as_name(*at))),
                _ => Some((terminal, spelling.likeness(vocabulary.entry(terminal))? + self.after_key(*at, terminal))),
            });
            for (terminal, likeness) in alike.collect::<Vec<_>>() {
                let rest = &self.passage.text[word.span.end..line_end(self.passage.text, word.span.end)];
                let idiom =
                    idiom(vocabulary.spelling(terminal), if word.starts_line() { rest.trim_start() } else { "" });
                let cost = likeness + idiom + self.judge.at(words.clone(), |site| site.replacing(terminal));
                let is_slip = word.class != Class::Keyword
                    && words.len() == 1
                    && felys_diagnostic::nearest(written, [vocabulary.spelling(terminal)]).is_some();
                let diagnosis = match vocabulary.class(terminal) {
                    Class::Name => Diagnosis::KeywordAsName,
                    _ if is_slip => Diagnosis::Misspelling,
                    _ => Diagnosis::Tokens,
                };
                self.repairs.push(Repair::new(diagnosis, vec![Change::replace(words.clone(), terminal)], cost));
            }
            if vocabulary.spelled(written).is_none() {
                self.foreign_phrase(words, &spelling);
            }
        }
    }

    /// The further a keyword got as one, the likelier it was meant as one.
    fn keyword_as_name(&self, at: usize) -> Cost {
        let next = &self.words[at + 1];
        let is_used =
            matches!(next.class, Class::Operator | Class::Dot) || self.vocabulary.spelling(next.terminal) == ",";
        let is_keyword = at + 1 < self.scene.failure || self.words[at].starts_line() && !is_used;
        KEYWORD_AS_NAME + if is_keyword { ACTS_AS_KEYWORD } else { 0.0 }
    }

    /// What speaks for a sign after the first word of an item in brackets, which is mostly a key.
    fn after_key(&self, at: usize, terminal: TerminalId) -> Cost {
        let bracket = match self.vocabulary.spelling(terminal) {
            ":" | "=" if at >= 2 && matches!(self.spelling(at - 2), "{" | "(" | ",") => self.passage.open_bracket(at),
            _ => None,
        };
        let fits = bracket.is_some_and(|it| {
            self.spelling(it) == "{" || self.spelling(at) == ":" && self.words[at - 1].class == Class::Name
        });
        if fits { AFTER_KEY } else { 0.0 }
    }

    /// Words of other languages for which this one has no single token.
    fn foreign_phrase(&mut self, words: Range<usize>, spelling: &Spelling<'_>) {
        let (vocabulary, written) = (self.vocabulary, self.passage.text_of(words.clone()));
        let replacing = |terminals: [Option<TerminalId>; 2]| {
            Some(vec![Change::replace(words.clone(), terminals[0]?), Change::insert(words.end, terminals[1]?)])
        };
        let assignment = vocabulary.spelled("=");
        let mut operators = Vec::new();
        if COMPOUND_ASSIGNMENTS.contains(&written) {
            operators.extend(assignment.map(|sign| vec![Change::replace(words.clone(), sign)]));
        } else if matches!(written, "++" | "--") {
            operators.push(vec![Change::remove(words.clone())]);
            operators.extend(replacing([assignment, vocabulary.name]));
        }
        let repairs = operators.into_iter().map(|changes| Repair::new(Diagnosis::ForeignOperator, changes, FOREIGN));
        self.repairs.extend(repairs);
        if spelling.synonyms.iter().all(|synonym| vocabulary.spelled(synonym).is_none()) {
            for (phrase, (first, second)) in spelling.synonyms.iter().filter_map(|it| Some((it, it.split_once(' ')?))) {
                let Some(changes) = replacing([first, second].map(|word| vocabulary.spelled(word))) else { continue };
                let edits = vec![Edit::new(self.passage.span_of(words.clone()), *phrase)];
                self.repairs.push(Repair { edits, ..Repair::new(Diagnosis::OtherText, changes, FOREIGN) });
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
        let (vocabulary, repairs) = (self.vocabulary, &mut self.repairs);
        self.judge.at(words.clone(), |site| {
            repairs.extend(terminals.iter().filter(|&&terminal| terminal != word.terminal).map(|&terminal| {
                let cost = UNRELATED + site.rarity(terminal) / 2.0 + site.replacing(terminal);
                let diagnosis =
                    if vocabulary.class(terminal) == Class::Layout { Diagnosis::Unknown } else { Diagnosis::Tokens };
                Repair::new(diagnosis, vec![Change::replace(words.clone(), terminal)], cost)
            }))
        });
    }
}

//! What to make of a later error that stops a repair: the same mistake again, a second one, or none of its doing.

use alloc::vec::Vec;

use super::cost::{Class, Cost, Vocabulary, blocks, omission, surplus};
use super::repair::{Change, Diagnosis, Repair};
use super::scene::Scene;

/// That there is a second mistake, beyond its own cost.
pub(super) const SECOND_MISTAKE: Cost = 7.0;
/// The same further along the line, where it would get a message of its own, and on another line.
const SECOND_MESSAGE: Cost = 10.0;
const SECOND_LINE: Cost = 12.0;
/// That the block after a line with a mistake is not indented either.
const FLAT_BLOCK: Cost = 3.0;
/// The rarity of a closer or a separator, which is not worth looking up for a second mistake.
const USUAL_RARITY: Cost = 2.0;
/// The same mistake once more, and the share of its own cost that it adds.
pub(super) const REPETITION: Cost = 1.5;
const REPEATED_SHARE: f32 = 0.125;
/// A second mistake is looked for within this many words.
const NEARBY: usize = 24;
/// Errors within this many words of each other may be the words of a sentence.
const NEXT_WORD: usize = 3;

pub(super) struct Setback<'a> {
    pub scene: &'a Scene<'a>,
    pub vocabulary: &'a Vocabulary<'a>,
    pub repair: &'a Repair,
    /// The first word after all the changes so far.
    pub resumed: usize,
    /// The word at which the text then fails. It may lie beyond the scene.
    pub stop: usize,
}

impl Setback<'_> {
    fn is_understood(&self) -> bool {
        self.stop < self.scene.passage.words.len() && self.repair.diagnosis != Diagnosis::Unknown
    }

    fn rescan(&self) -> Option<usize> {
        self.repair.changes.iter().find_map(|change| change.rescan)
    }

    /// Whether a further change can be tried. After text is scanned afresh, the scene's words are void.
    pub(super) fn can_be_followed(&self) -> bool {
        self.is_understood() && self.rescan().is_none()
    }

    /// Whether it is soon after the changes, and not the very error that they were to mend.
    pub(super) fn is_nearby(&self) -> bool {
        self.stop > self.scene.failure && (self.resumed..self.resumed + NEARBY).contains(&self.stop)
    }

    /// Whether it says nothing against the repair, with no need of a trial.
    pub(super) fn is_excused(&self) -> bool {
        let Scene { passage, failure, .. } = self.scene;
        let (words, diagnosis) = (&passage.words, self.repair.diagnosis);
        // A text that breaks off inside a token leaves things open too.
        let breaks_off = || {
            let end = self.rescan().unwrap_or_else(|| words[self.resumed.saturating_sub(1)].span.end);
            matches!(diagnosis, Diagnosis::Misspelling | Diagnosis::LostQuote)
                && passage.text[end..].trim_start().is_empty()
        };
        // Only a quote in the wrong place can cause more text that is no token, or the same error again.
        let meeting = |at: usize| (words[at.saturating_sub(1)].terminal, words[at].terminal);
        let is_unrelated = || {
            self.rescan().is_some()
                && !matches!(diagnosis, Diagnosis::LostQuote | Diagnosis::Unescaped)
                && self.stop > *failure
                && (words[self.stop].class == Class::Stray || meeting(self.stop) == meeting(*failure))
        };
        self.is_understood() && (breaks_off() || is_unrelated())
    }

    /// The repair's change once more, if the words there are the same.
    pub(super) fn repetition(&self) -> Option<(Change, Cost)> {
        let [change] = &self.repair.changes[..] else { return None };
        let (words, failure, stop) = (&self.scene.passage.words, self.scene.failure, self.stop);
        let start = if stop == failure { stop } else { (change.words.start + stop).saturating_sub(failure) };
        let again = Change { words: start..start + change.words.len(), ..change.clone() };
        let signs = |it: &Change| words[it.words.clone()].iter().map(|word| it.sign_of(word)).collect::<Vec<_>>();
        let closes = matches!(self.repair.diagnosis, Diagnosis::Unclosed { .. });
        let fits = start >= self.resumed && again.words.end < words.len() && signs(&again) == signs(change);
        let doubt = if !closes && self.joins_a_sentence(change) { SECOND_MISTAKE } else { 0.0 };
        let cost = REPETITION + (REPEATED_SHARE * self.repair.cost).max(0.0) + doubt;
        (fits && (closes || again != *change)).then_some((again, cost))
    }

    /// Signs between all the words of a sentence would make it parse.
    fn joins_a_sentence(&self, change: &Change) -> bool {
        let Scene { passage, failure, .. } = self.scene;
        let (first, second) = (&passage.words[*failure], &passage.words[self.stop]);
        let is_prose =
            || first.class == Class::Name && first.line == second.line && passage.open_bracket(*failure).is_none();
        change.words.is_empty()
            && self.stop < failure + NEXT_WORD
            && change.put.is_some_and(|put| match self.vocabulary.class(put) {
                Class::Separator => is_prose(),
                class => class != Class::Closer,
            })
    }

    /// The likeliest changes for a mistake of its own: a closer, a separator or the indentation is missing, or the word is surplus.
    pub(super) fn second_mistakes(&self) -> impl Iterator<Item = (Change, Cost)> + '_ {
        let (words, stop) = (&self.scene.passage.words, self.stop);
        let second = match words[stop].line == words[self.scene.failure].line {
            true if stop < self.resumed + NEXT_WORD => SECOND_MISTAKE,
            true => SECOND_MESSAGE,
            false => SECOND_LINE,
        };
        let classes = self.vocabulary.terminals().map(|terminal| (terminal, self.vocabulary.class(terminal)));
        let signs = classes.filter(|(_, class)| matches!(class, Class::Closer | Class::Separator));
        let insertions =
            signs.map(move |(sign, class)| (Change::insert(stop, sign), second + omission(class) + USUAL_RARITY));
        let can_go = stop + 1 < words.len() && !words[stop].span.is_empty();
        let indent = blocks(self.vocabulary.scanner).filter(|_| words[stop].starts_line());
        let insertions = insertions.chain(indent.map(|(indent, _)| (Change::insert(stop, indent), FLAT_BLOCK)));
        insertions.chain(can_go.then(|| (Change::remove(stop..stop + 1), second + surplus(words[stop].class))))
    }
}

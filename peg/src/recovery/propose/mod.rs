//! Lists the repairs that are worth a trial, each with its cost.

mod brackets;
mod closers;
mod layout;
mod text;
mod tokens;

use alloc::vec::Vec;
use core::ops::Range;

use super::cost::{Class, Habits, Judge, Passage, Vocabulary, Word};
use super::repair::Repair;
use super::scene::Scene;
use crate::ids::TerminalId;

/// Any token may be changed this far before the error,
const LOOK_BACK: usize = 10;
/// and this far on the error's own line.
const LOOK_BACK_IN_LINE: usize = 24;

/// A word, and the terminals that the rules might take in its place.
pub(super) struct Opening {
    pub at: usize,
    pub terminals: Vec<TerminalId>,
}

pub(super) struct Proposer<'a> {
    scene: &'a Scene<'a>,
    passage: &'a Passage<'a>,
    words: &'a [Word],
    vocabulary: &'a Vocabulary<'a>,
    judge: Judge<'a>,
    repairs: Vec<Repair>,
    /// The closers that have been placed by the indentation, and need no other place.
    placed: Vec<TerminalId>,
}

impl<'a> Proposer<'a> {
    pub(super) fn new(scene: &'a Scene<'a>, vocabulary: &'a Vocabulary<'a>, habits: &'a mut Habits) -> Self {
        let passage = &scene.passage;
        let judge = Judge { vocabulary, passage, habits, failure: scene.failure };
        Self { scene, passage, words: &passage.words, vocabulary, judge, repairs: Vec::new(), placed: Vec::new() }
    }

    /// The words at which any change is tried, in order.
    pub(super) fn near(&self) -> Vec<usize> {
        let Scene { first, failure, .. } = *self.scene;
        let line = self.passage.line_of(failure).start;
        let start = line.clamp(failure.saturating_sub(LOOK_BACK_IN_LINE), failure.saturating_sub(LOOK_BACK));
        // However long a line is, its first word says what it is.
        let head = Some(line).filter(|&line| line < start);
        head.into_iter().chain(start..=failure).filter(|&at| at >= first && !self.is_supplied(at)).collect()
    }

    /// The only text of a word's terminal, or the empty string.
    fn spelling(&self, at: usize) -> &'a str {
        self.vocabulary.spelling(self.words[at].terminal)
    }

    fn follows_operand(&self, at: usize) -> bool {
        self.words[..at].last().is_some_and(|last| last.class.ends_operand())
    }

    fn is_supplied(&self, at: usize) -> bool {
        self.words[at].span.is_empty() && self.words[at].class != Class::Layout
    }

    /// Whether no word with text comes from this one on.
    fn is_last_line(&self, at: usize) -> bool {
        self.words[at..].iter().all(|word| word.class == Class::Layout)
    }

    /// Hands over what has been proposed so far.
    pub(super) fn take(&mut self) -> Vec<Repair> {
        core::mem::take(&mut self.repairs)
    }

    /// Whether these words can be removed. The last of the passage may be the end of the input.
    fn has(&self, words: &Range<usize>) -> bool {
        self.scene.first <= words.start && words.end < self.words.len()
    }
}

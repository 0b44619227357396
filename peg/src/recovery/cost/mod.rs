//! How unlikely an edit is to be what the writer meant. Nothing here runs the parser.
//!
//! A cost has two parts: how rare that sort of mistake is, and how much better or worse the text reads once it is
//! mended. The figures for mistakes are rounded from counts of people's own corrections to their programs.

mod counts;
mod habits;
mod indentation;
mod passage;
mod spellings;
mod vocabulary;

use alloc::vec::Vec;
use core::ops::Range;

pub(super) use habits::Habits;
use habits::{Context, Item};
pub(super) use indentation::{Construct, Nesting};
pub(super) use passage::{Gap, Passage, Word, indentation, is_inside_word, line_end, line_start, width};
pub(super) use spellings::{DECLARERS, Spelling, idiom};
pub(super) use vocabulary::{Class, Entry, QUOTES, Vocabulary, blocks, read_whole};

use crate::ids::TerminalId;

/// The negative logarithm of a chance: one more is about a third as likely, and the costs of two edits add up.
pub(super) type Cost = f32;

/// The clues overlap, so each counts for less than it would alone.
const WEIGHT_OF_HABITS: f32 = 0.5;
const WEIGHT_OF_SPACING: f32 = 0.55;
/// A token still colours the chances of this many after it.
const REACH: usize = 3;
/// The context of a token is read from at most this many before it.
const LINE_OF_CONTEXT: usize = 48;

/// What it costs that a token was left out, beyond the rarity of the token itself.
pub(super) fn omission(class: Class) -> Cost {
    match class {
        Class::Closer => 0.5,
        Class::Keyword => 0.5,
        Class::Separator | Class::Operator | Class::Dot => 1.0,
        Class::Opener => 3.5,
        Class::Name | Class::Layout => 6.0,
        Class::Value | Class::Stray => 7.0,
    }
}

/// What it costs that a token was written for no reason.
pub(super) fn surplus(class: Class) -> Cost {
    match class {
        Class::Stray => 4.0,
        Class::Closer | Class::Dot => 4.5,
        Class::Separator => 5.5,
        Class::Operator | Class::Opener => 6.5,
        Class::Name | Class::Value => 8.5,
        Class::Layout => 8.0,
        Class::Keyword => 10.0,
    }
}

/// The cost of a chance. `core` has no logarithm, but the bits of a float are close to one.
pub(super) fn cost_of(chance: f32) -> Cost {
    let (exponent, fraction) =
        ((chance.to_bits() >> 23) as f32 - 127.0, (chance.to_bits() & 0x7f_ffff) as f32 / 8_388_608.0);
    -(exponent + fraction + 0.346 * fraction * (1.0 - fraction)) * core::f32::consts::LN_2
}

/// The chance of a cost that is not negative, as the limit of compound interest.
pub(super) fn chance_of(cost: Cost) -> f32 {
    (0..8).fold(1.0 / (1.0 + cost / 256.0), |chance, _| chance * chance)
}

/// Judges edits to one passage.
pub(super) struct Judge<'a> {
    pub vocabulary: &'a Vocabulary<'a>,
    pub passage: &'a Passage<'a>,
    pub habits: &'a mut Habits,
    /// The word that the rules could not take.
    pub failure: usize,
}

impl Judge<'_> {
    /// Looks at the place of some words, or at the gap before a word if the range is empty.
    pub(super) fn at<T>(&mut self, words: Range<usize>, work: impl FnOnce(&Site<'_>) -> T) -> T {
        let (vocabulary, all) = (self.vocabulary, &self.passage.words);
        let line = self.passage.line_of(words.start.saturating_sub(REACH)).start;
        let before = &all[line.max(words.start.saturating_sub(LINE_OF_CONTEXT))..words.start];
        let context = before.iter().map(Item::from).fold(Context::default(), Context::then);
        let affected = &all[words.start..all.len().min(words.end + REACH)];
        self.habits.without(vocabulary, context, affected, |habits| {
            let items: Vec<Item> = affected.iter().map(Item::from).collect();
            let (removed, after) = items.split_at(words.len());
            let mut site = Site { vocabulary, habits, context, removed, after, as_written: 0.0 };
            site.as_written =
                site.reading(items.iter().copied()) + site.spacing(&items[..items.len().min(words.len() + 1)]);
            // A mistake that is made all through the file must not pass for a habit.
            if let Some(wrong) =
                self.failure.checked_sub(words.start).filter(|&wrong| wrong <= words.len() && wrong < items.len())
            {
                let context = items[..wrong].iter().copied().fold(context, Context::then);
                site.as_written -=
                    (WEIGHT_OF_HABITS * cost_of(habits.fit(vocabulary, &context, items[wrong]))).min(0.0);
            }
            work(&site)
        })
    }
}

/// A place where words may be removed, and one put in.
pub(super) struct Site<'a> {
    vocabulary: &'a Vocabulary<'a>,
    habits: &'a Habits,
    context: Context,
    removed: &'a [Item],
    after: &'a [Item],
    as_written: Cost,
}

impl Site<'_> {
    fn reading(&self, items: impl Iterator<Item = Item>) -> Cost {
        let (_, fit) = items.fold((self.context, 1.0), |(context, fit), item| {
            (context.then(item), fit * self.habits.fit(self.vocabulary, &context, item))
        });
        WEIGHT_OF_HABITS * cost_of(fit)
    }

    /// The layout's tokens have no choice of spacing.
    fn gaps(&self, left: TerminalId, right: TerminalId) -> Option<[f32; 4]> {
        let is_written = |terminal| !matches!(self.vocabulary.class(terminal), Class::Layout | Class::Stray);
        (is_written(left) && is_written(right)).then(|| self.habits.gaps(self.vocabulary, left, right))
    }

    fn spacing(&self, items: &[Item]) -> Cost {
        let lefts = [self.context.last()].into_iter().chain(items.iter().map(|item| item.terminal));
        let chances =
            lefts.zip(items).filter_map(|(left, item)| Some(self.gaps(left, item.terminal)?[item.gap as usize]));
        WEIGHT_OF_SPACING * cost_of(chances.product())
    }

    fn item(&self, terminal: TerminalId, gap: Gap) -> Item {
        Item { terminal, class: self.vocabulary.class(terminal), text: None, gap }
    }

    /// The rarity of a token.
    pub(super) fn rarity(&self, terminal: TerminalId) -> Cost {
        cost_of(self.habits.share(self.vocabulary, terminal))
    }

    /// How much worse the text reads without the words.
    pub(super) fn removing(&self) -> Cost {
        let Some((&next, rest)) = self.after.split_first() else { return 0.0 };
        let closed_up = [self.removed[0].gap, next.gap].map(|gap| Item { gap, ..next });
        let spacing = self.spacing(&closed_up[..1]).min(self.spacing(&closed_up[1..]));
        let next = closed_up[usize::from(next.gap == Gap::Break)];
        self.reading([next].into_iter().chain(rest.iter().copied())) + spacing - self.as_written
    }

    /// How much worse the text reads with this terminal in the place of the words.
    pub(super) fn replacing(&self, terminal: TerminalId) -> Cost {
        let new = self.item(terminal, self.removed[0].gap);
        // A word in the place of a sign would be spaced anew.
        let is_respaced =
            new.class == Class::Keyword && matches!(self.removed[0].class, Class::Operator | Class::Stray);
        let spacing = self.after.first().filter(|_| !is_respaced).map_or(0.0, |&next| self.spacing(&[new, next]));
        self.reading([new].into_iter().chain(self.after.iter().copied())) + spacing - self.as_written
    }

    /// The whole cost of taking this terminal to have been left out here.
    pub(super) fn inserting(&self, terminal: TerminalId) -> Cost {
        let (chance, [before, after]) = self.likeliest_gaps(terminal);
        let next = Item { gap: after, ..self.after[0] };
        let items = [self.item(terminal, before), next].into_iter().chain(self.after[1..].iter().copied().take(REACH));
        let reading = self.reading(items) + WEIGHT_OF_SPACING * cost_of(chance) - self.as_written;
        omission(self.vocabulary.class(terminal)) + self.rarity(terminal) + reading
    }

    /// The chance that losing this terminal left the gap that is here, and the likeliest gaps on its two sides.
    pub(super) fn likeliest_gaps(&self, terminal: TerminalId) -> (f32, [Gap; 2]) {
        use Gap::*;
        let (last, next) = (self.context.last(), self.after[0]);
        let (left, right) = (self.gaps(last, terminal), self.gaps(terminal, next.terminal));
        let spaced = |gaps: [f32; 4]| if gaps[Touch as usize] > gaps[Space as usize] { Touch } else { Space };
        let (Some(left), Some(right)) = (left, right) else {
            // At the edge of a line, nothing of the spacing is left to see.
            let before = left.map_or(if right.is_some() { next.gap } else { Touch }, spaced);
            return (1.0, [before, right.map_or(Touch, spaced)]);
        };
        let is_word = |class| matches!(class, Class::Name | Class::Value | Class::Keyword);
        let must_part = is_word(self.vocabulary.class(last)) && is_word(next.class);
        // The gaps on the two sides, and how often they leave this one.
        let ways: &[(Gap, Gap, f32)] = match next.gap {
            Touch => &[(Touch, Touch, 0.85), (Touch, Space, 0.05), (Space, Touch, 0.05), (Space, Space, 0.02)],
            Space if must_part => &[(Touch, Touch, 1.0), (Touch, Space, 0.8), (Space, Touch, 0.8), (Space, Space, 0.4)],
            Space => &[(Touch, Touch, 0.15), (Touch, Space, 0.8), (Space, Touch, 0.8), (Space, Space, 0.4)],
            Wide => &[
                (Touch, Touch, 0.01),
                (Touch, Space, 0.15),
                (Space, Touch, 0.15),
                (Space, Space, 0.6),
                (Touch, Wide, 1.0),
                (Wide, Space, 1.0),
            ],
            Break => &[
                (Touch, Break, 1.0),
                (Space, Break, 1.0),
                (Break, Touch, 1.0),
                (Break, Space, 1.0),
                (Break, Break, 1.0),
            ],
        };
        let chances = ways
            .iter()
            .map(|&(before, after, often)| (left[before as usize] * right[after as usize] * often, [before, after]));
        let likeliest = chances.clone().max_by(|left, right| left.0.total_cmp(&right.0));
        (chances.map(|(chance, _)| chance).sum(), likeliest.map_or([Space; 2], |(_, gaps)| gaps))
    }
}

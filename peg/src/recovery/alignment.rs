//! Errors that come of the offside rule: the text parses on if the line of the error, or of the item that it
//! fails to line up with, moves to another column.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Edit, Fix, quote};

use super::message::SyntaxError;
use super::probe::Probe;
use super::skip;
use super::trials::Trials;
use super::window::Window;
use crate::advice::{Change, Parser, Reach, Repair};
use crate::readings::Margin;

/// How many moves are tried, from the shortest.
const MOST_MOVES: usize = 12;
/// How far a line that continues an item is put to the right of it.
const CONTINUATION: u32 = 2;

/// A move of a line that gets past the error.
pub(super) struct Realignment {
    pub repair: Repair,
    /// The token that begins the line, and its column.
    first: usize,
    column: u32,
    /// The item whose column counts.
    item: Margin,
    /// Whether an earlier repair has moved that item, so that it is written in another column.
    is_item_moved: bool,
    goal: Goal,
    /// Whether the line began well, in the column of an open list, and has its error further on.
    began_well: bool,
}

/// What a move is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// The error's line becomes the next item of the list.
    NextItem,
    /// It becomes a part of the item.
    Continuation,
    /// It stays, and the item lines up with it. The first item of a list sets the column, but may be the one that is wrong.
    ItemBefore,
}

impl Realignment {
    /// The move that gets furthest.
    pub(super) fn find<'a>(probe: &mut Probe<'a>, window: &Window<'a>) -> Option<Self> {
        probe.language.program.aligns.then_some(())?;
        probe.restore();
        let line_start = |at: usize| Some((at, probe.readings.line_start(window.positions[at])?));
        let (first, column) = (window.first..=window.failure).rev().find_map(line_start)?;
        (!probe.readings.is_end(window.positions[first]) && probe.seek(window.positions[first])).then_some(())?;
        let mut moves = Vec::new();
        for item in probe.machine.state.margins().filter(|item| item.column > 0) {
            let shift = item.column as i32 - column as i32;
            moves.extend((shift != 0).then_some((first, shift, item, Goal::NextItem)));
            moves.extend((shift >= 0).then_some((first, shift + CONTINUATION as i32, item, Goal::Continuation)));
            let own_line = item_token(item, window).filter(|&at| shift != 0 && (window.first..first).contains(&at));
            let own_line = own_line.filter(|_| blanks_before(item.start as usize, window).is_some());
            moves.extend(own_line.map(|at| (at, -shift, item, Goal::ItemBefore)));
        }
        // A raw token may have taken the line break, and is not what the reader sees at the start of the line.
        let first = (first..window.failure).find(|&at| !window.text_at(at).trim().is_empty()).unwrap_or(window.failure);
        let began_well = first < window.failure && probe.machine.state.margins().any(|item| item.column == column);
        // Of moves that get as far, the earliest counts. A text is unlikely to start with an indented line on purpose.
        moves.sort_by_key(|&(at, shift, _, goal)| match goal {
            Goal::ItemBefore if at == 0 && column == 1 => (false, 0),
            _ => (goal == Goal::ItemBefore, shift.abs()),
        });
        moves.truncate(MOST_MOVES);
        let are_moved =
            Vec::from_iter(moves.iter().map(|(_, _, item, _)| probe.readings.shift_at(item.start as usize) != 0));
        let mut trials = Trials::new(probe, window);
        let found = moves.into_iter().zip(are_moved).filter_map(|((at, shift, item, goal), is_item_moved)| {
            let changes = alloc::vec![Change::shift(at, shift)];
            let reach = trials.reach(&changes).filter(|&reach| reach > Reach::Stopped(window.failure))?;
            let mut repair = Repair::guess(changes, reach);
            repair.is_guess = false;
            Some(Self { repair, first, column, item, is_item_moved, goal, began_well })
        });
        found.min_by_key(|it| Reverse(it.repair.reach))
    }

    /// Whether it explains the error at least as well as a repair of the tokens does, or if the line began well, better.
    pub(super) fn outdoes(&self, other: Option<&Repair>, window: &Window<'_>) -> bool {
        let (own, other) = (self.repair.reach, other.map(|other| other.reach));
        let is_better = match self.began_well {
            true => other.is_some_and(|other| own > other && !matches!(other, Reach::Through(_))),
            false => matches!(own, Reach::Through(_)) || Some(own) >= other,
        };
        is_better && skip::gets_far(window, &self.repair)
    }

    /// Makes the indentation the subject of an error.
    pub(super) fn blame(&self, error: &mut SyntaxError, window: &Window<'_>) {
        let (first, Self { column, item, .. }) = (quote(window.text_at(self.first)), self);
        let indentation = blanks_before(window.tokens[self.first].span.start, window);
        let has_tab = indentation.is_some_and(|blanks| window.text[blanks].contains('\t'));
        let tab = if has_tab { " (a tab reaches the next multiple of eight)" } else { "" };
        let message = match self.goal {
            Goal::Continuation => "must be further right than the start of the item that it continues".into(),
            _ => format!("is in column {column}{tab}, and does not line up with the item before it"),
        };
        let note = match self.goal {
            _ if self.is_item_moved => format!("this item belongs in column {}", item.column),
            Goal::NextItem => format!("the items of this list start in column {}", item.column),
            Goal::Continuation | Goal::ItemBefore => format!("the item starts here, in column {}", item.column),
        };
        let message = format!("wrong indentation: {first} {message}");
        let mut diagnostic = Diagnostic::error("misaligned-line", message, error.diagnostic.span.clone());
        diagnostic.label = (self.first != window.failure).then(|| "so this does not fit".into());
        diagnostic.fix = self.fix(window);
        diagnostic.help = diagnostic.fix.as_ref().map(|fix| fix.message.clone());
        *error = SyntaxError::explained(diagnostic.with_note(self.item_span(window), note));
    }

    /// Adds to an error with another repair that the indentation kept its token from being read.
    pub(super) fn mention(&self, error: &mut SyntaxError, window: &Window<'_>) {
        if self.first == window.failure && error.diagnostic.code == "unexpected-token" {
            let (first, column) = (quote(window.text_at(self.first)), self.column);
            let what = match self.goal {
                Goal::Continuation => "is no part of this item",
                _ => "does not line up with this item",
            };
            let note = format!("by its indentation, {first} in column {column} {what}");
            error.diagnostic = error.diagnostic.clone().with_note(self.item_span(window), note);
        }
    }

    /// The item's first token, or if the window does not reach so far back, its first character.
    fn item_span(&self, window: &Window<'_>) -> Range<usize> {
        let start = self.item.start as usize;
        let character = start..window.text.ceil_char_boundary(start + 1);
        item_token(self.item, window).map_or(character, |at| window.tokens[at].span.clone())
    }

    /// There is none where a comment stands before the line's first token.
    fn fix(&self, window: &Window<'_>) -> Option<Fix> {
        let (line, item) = (window.tokens[self.first].span.start, self.item.start as usize);
        let (what, moved, model, column, more) = match self.goal {
            Goal::NextItem => ("the line", line, item, self.item.column, 0),
            Goal::Continuation => ("the line", line, item, self.item.column, CONTINUATION),
            Goal::ItemBefore => ("the item before it", item, line, self.column, 0),
        };
        let spaces = |count: u32| " ".repeat(count as usize);
        // The indentation that it lines up with may have tabs.
        let tabs = blanks_before(model, window).map(|blanks| &window.text[blanks]).filter(|own| own.contains('\t'));
        let new = tabs.map_or_else(|| spaces(column - 1), String::from) + &spaces(more);
        let message = format!("move {what} to column {}", column + more);
        Some(Fix::new(message, [Edit::new(blanks_before(moved, window)?, new)]))
    }
}

/// The index of an item's first token, if the window reaches so far back.
fn item_token(item: Margin, window: &Window<'_>) -> Option<usize> {
    window.tokens.iter().position(|token| token.span.start == item.start as usize && !token.span.is_empty())
}

/// The indentation of a line, if that is all there is before an offset on it.
fn blanks_before(offset: usize, window: &Window<'_>) -> Option<Range<usize>> {
    let before = window.text[..offset].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with(['\n', '\r'])).then_some(before.len()..offset)
}

//! Errors that come of the offside rule: the text parses on if the line of the error moves to another column.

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

/// How many columns are tried, from the nearest.
const MOST_COLUMNS: usize = 8;
/// How far a line that continues an item is put to the right of it.
const CONTINUATION: u32 = 2;

/// A move of the error's line that gets past the error.
pub(super) struct Realignment {
    pub repair: Repair,
    /// The token that begins the line, and its column.
    first: usize,
    column: u32,
    /// The item whose column counts.
    item: Margin,
    /// Whether the line becomes a part of that item, and not the next of its list.
    continues: bool,
    /// Whether the line began well, in the column of an open list, and has its error further on.
    began_well: bool,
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
            moves.extend((shift != 0).then_some((shift, item, false)));
            moves.extend((shift >= 0).then_some((shift + CONTINUATION as i32, item, true)));
        }
        let began_well = first < window.failure && probe.machine.state.margins().any(|item| item.column == column);
        moves.sort_by_key(|&(shift, ..)| shift.abs());
        let mut trials = Trials::new(probe, window);
        let found = moves.into_iter().take(MOST_COLUMNS).filter_map(|(shift, item, continues)| {
            let changes = alloc::vec![Change::shift(first, shift)];
            let reach = trials.reach(&changes).filter(|&reach| reach > Reach::Stopped(window.failure))?;
            let mut repair = Repair::guess(changes, reach);
            repair.is_guess = false;
            Some(Self { repair, first, column, item, continues, began_well })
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
        let (message, note) = match self.continues {
            true => (
                format!(
                    "wrong indentation: {first} must be further right than the start of the item that it continues"
                ),
                format!("the item starts here, in column {}", item.column),
            ),
            false => (
                format!(
                    "wrong indentation: {first} is in column {column}, and does not line up with the item before it"
                ),
                format!("the items of this list start in column {}", item.column),
            ),
        };
        let mut diagnostic = Diagnostic::error("misaligned-line", message, error.diagnostic.span.clone());
        diagnostic.label = (self.first != window.failure).then(|| "so this does not fit".into());
        diagnostic.fix = self.fix(window);
        diagnostic.help = diagnostic.fix.as_ref().map(|fix| fix.message.clone());
        *error = SyntaxError::explained(diagnostic.with_note(self.item_span(window), note));
    }

    /// Adds to an error with another repair that the indentation kept its token from being read.
    pub(super) fn mention(&self, error: &mut SyntaxError, window: &Window<'_>) {
        if self.first == window.failure {
            let (first, column) = (quote(window.text_at(self.first)), self.column);
            let what = if self.continues { "is no part of this item" } else { "does not line up with this item" };
            let note = format!("by its indentation, {first} in column {column} {what}");
            error.diagnostic = error.diagnostic.clone().with_note(self.item_span(window), note);
        }
    }

    /// The item's first token, or if the window does not reach so far back, its first character.
    fn item_span(&self, window: &Window<'_>) -> Range<usize> {
        let start = self.item.start as usize;
        let token = window.tokens.iter().find(|token| token.span.start == start && !token.span.is_empty());
        token.map_or(start..window.text.ceil_char_boundary(start + 1), |token| token.span.clone())
    }

    /// There is none where a comment stands before the line's first token.
    fn fix(&self, window: &Window<'_>) -> Option<Fix> {
        let blanks_before = |offset: usize| {
            let before = window.text[..offset].trim_end_matches([' ', '\t']);
            (before.is_empty() || before.ends_with(['\n', '\r'])).then_some(before.len()..offset)
        };
        let old = blanks_before(window.tokens[self.first].span.start)?;
        let spaces = |count: u32| " ".repeat(count as usize);
        // The item's own indentation may have tabs.
        let own = blanks_before(self.item.start as usize).map(|blanks| &window.text[blanks]);
        let more = if self.continues { CONTINUATION } else { 0 };
        let new = own.filter(|own| own.contains('\t')).map_or_else(|| spaces(self.item.column - 1), String::from);
        let message = format!("move the line to column {}", self.item.column + more);
        Some(Fix::new(message, [Edit::new(old, new + &spaces(more))]))
    }
}

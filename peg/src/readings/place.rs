//! What is kept for a position that lies in no row.

use felys_scan::rescan::{Cursor, Next};

use crate::ids::Position;

/// All about one position and its token.
#[derive(Clone, Debug)]
pub(super) struct Place {
    /// Where the last token ended, or the text that a repair skipped.
    pub from: Cursor,
    pub next: Next,
    /// The position of the first scan that has the same trivia and token, if one does.
    pub scanned: Option<Position>,
    /// Whether a repair has put the token before the trivia. It is then empty.
    pub is_supplied: bool,
    /// The position after the token, once it is known.
    pub successor: Option<Position>,
    /// How many empty tokens come straight before it.
    pub empty_before: usize,
    pub follows_supplied: bool,
    /// How many scanned tokens of its detour come straight before it, until that counts as long.
    pub detour_length: u8,
}

impl Place {
    pub(super) fn new(from: Cursor, next: Next) -> Self {
        let (scanned, successor, is_supplied) = (None, None, false);
        Self { from, next, scanned, is_supplied, successor, empty_before: 0, follows_supplied: false, detour_length: 0 }
    }
}

//! Where no small repair works: skips tokens, and closes what is open, until the text parses again.

use alloc::vec::Vec;

use super::trials::Trials;
use super::window::Window;
use crate::advice::{Change, Parser, Reach, Repair, Vocabulary};

/// A repair that gets this many tokens past its error has mended it, whatever stops it then.
const CONVINCING: usize = 4;
/// Skipping may stop where this many tokens parse.
const FOOTHOLD: usize = 4;
/// The most tokens supplied to close what is open before the text goes on.
const MOST_CLOSERS: usize = 12;

/// If a repair gets some way, or well into another line or statement, what stops it is a mistake of its own.
pub(super) fn gets_far(window: &Window<'_>, repair: &Repair) -> bool {
    let (Reach::Stopped(stop), failure) = (repair.reach, window.failure) else { return true };
    let line = window.tokens[failure.saturating_sub(1)].line;
    let mut passed = window.tokens[failure..].iter().take(stop.saturating_sub(failure));
    stop >= failure + CONVINCING
        || stop >= failure + 2 && passed.any(|it| it.line > line || &window.text[it.span.clone()] == ";")
}

/// Of the shortest ways to skip and close, the one that gets furthest.
pub(super) fn shortest(
    window: &Window<'_>,
    trials: &mut Trials<'_, '_>,
    vocabulary: &Vocabulary<'_>,
    may_skip: bool,
) -> Option<Repair> {
    let (failure, completion) = (window.failure, trials.completion(MOST_CLOSERS, vocabulary));
    let (mut best, mut smallest) = (None, usize::MAX);
    for end in failure..if may_skip { window.tokens.len() } else { failure + 1 } {
        if end - failure > smallest.saturating_add(FOOTHOLD) || trials.is_exhausted() {
            break;
        }
        for closed in 0..=completion.len() {
            let closers = completion[..closed].iter().map(|&terminal| Change::insert(failure, terminal));
            let changes: Vec<Change> = closers.chain((end > failure).then(|| Change::remove(failure..end))).collect();
            if changes.is_empty() || !trials.passes(&changes, end + FOOTHOLD) {
                continue;
            }
            let (size, Some(reach)) = (end - failure + closed, trials.reach(&changes)) else { continue };
            smallest = smallest.min(size);
            let rank = (reach, core::cmp::Reverse(size));
            if best.as_ref().is_none_or(|(best, _)| rank > *best) {
                best = Some((rank, Repair::guess(changes, reach)));
            }
        }
    }
    best.map(|(_, repair)| repair)
}

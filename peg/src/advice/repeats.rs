//! Remembers how errors were repaired, so that a mistake that is made all through a text is searched for only twice.

use alloc::vec;
use alloc::vec::Vec;

use super::repair::{Change, Diagnosis, Repair};
use super::window::{ErrorWindow, Gap};
use crate::ids::TerminalId;

/// Two errors are alike if this many tokens up to each are of the same terminals, and spaced alike.
const CONTEXT: usize = 3;
const MOST_REMEMBERED: usize = 32;

type Signature = [(TerminalId, Gap); CONTEXT];

struct Remembered {
    signature: Signature,
    /// Its change counts tokens from the first of the signature.
    repair: Repair,
    /// The identities of the tokens that it takes away, as a misspelling is mended only where it is the same.
    removed: Vec<u32>,
    is_confirmed: bool,
}

#[derive(Default)]
pub(super) struct Repeats(Vec<Remembered>);

/// The first token of an error's signature, and the signature.
fn signature(window: &ErrorWindow<'_>) -> Option<(usize, Signature)> {
    let start = (window.failure + 1).checked_sub(CONTEXT)?;
    Some((start, core::array::from_fn(|at| (window.tokens[start + at].terminal, window.tokens[start + at].gap))))
}

fn removed(window: &ErrorWindow<'_>, change: &Change) -> Option<Vec<u32>> {
    Some(window.tokens.get(change.tokens.clone())?.iter().map(|token| token.identity).collect())
}

impl Repeats {
    pub(super) fn has_any(&self) -> bool {
        self.0.iter().any(|remembered| remembered.is_confirmed)
    }

    pub(super) fn remember(&mut self, window: &ErrorWindow<'_>, repair: &Repair) -> Option<()> {
        let (start, signature) = signature(window)?;
        let earlier = self.0.iter().position(|it| it.signature == signature).map(|index| self.0.remove(index));
        // Nothing else can be told without its place.
        let [change @ Change { rescan: None, .. }] = &repair.changes[..] else { return None };
        let is_portable = repair.edits.is_empty() && !matches!(repair.diagnosis, Diagnosis::Unclosed { .. });
        let tokens = change.tokens.start.checked_sub(start).filter(|_| is_portable)?..change.tokens.end - start;
        let (removed, changes) = (removed(window, change)?, vec![Change { tokens, ..*change }]);
        let earlier = earlier.filter(|earlier| earlier.repair.changes == changes && earlier.removed == removed);
        let confidence = earlier.as_ref().map_or(1.0, |earlier| earlier.repair.confidence).min(repair.confidence);
        if self.0.len() == MOST_REMEMBERED {
            self.0.remove(0);
        }
        let repair = Repair { changes, confidence, ..repair.clone() };
        self.0.push(Remembered { signature, repair, removed, is_confirmed: earlier.is_some() });
        Some(())
    }

    /// The repair that the last two errors like this one had.
    pub(super) fn repair(&self, window: &ErrorWindow<'_>) -> Option<Repair> {
        let (start, signature) = signature(window)?;
        let known = self.0.iter().find(|it| it.is_confirmed && it.signature == signature)?;
        let mut repair = known.repair.clone();
        let change = &mut repair.changes[0];
        change.tokens = start + change.tokens.start..start + change.tokens.end;
        (window.can_remove(&change.tokens) && removed(window, change)? == known.removed).then_some(repair)
    }
}

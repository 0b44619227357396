//! Puts what each link shows in its place, once the parse is over.
//!
//! The log is read from its end, in runs from one link to the next, and each run is moved up against those after it.
//! Only the nodes that begin before their own run need more than a shift.

use alloc::vec::Vec;
use core::ops::Range;

use super::log::{Entry, LINK, Log};
use crate::ids::Mark;

/// A finished log with no links, so every entry in it counts.
pub(crate) struct Postorder {
    /// Those before `offset` are free room.
    pub entries: Vec<Entry>,
    pub offset: usize,
}

/// What is left to read of the whole log, or of the entries that a link shows.
struct Level {
    unread: Range<usize>,
    /// The levels around it will go on to read entries before this one.
    needed: usize,
    /// How many of the waiting entries belong to those levels.
    outer_waiting: usize,
}

/// An entry that has been moved, and whose first one has not.
struct Waiting {
    index: usize,
    old_first: usize,
}

impl Log {
    #[inline]
    pub(crate) fn finish(self) -> Postorder {
        let Self { entries, mut links, .. } = self;
        links.retain(|link| entries.get(link.index()).is_some_and(|entry| entry.tag == LINK));
        if links.is_empty() { Postorder { entries, offset: 0 } } else { unlink(entries, &links) }
    }
}

fn unlink(mut entries: Vec<Entry>, links: &[Mark]) -> Postorder {
    let mut levels = alloc::vec![Level { unread: 0..entries.len(), needed: 0, outer_waiting: 0 }];
    let (mut offset, mut waiting) = (entries.len(), Vec::<Waiting>::new());
    while let Some(Level { unread, needed, outer_waiting }) = levels.pop() {
        let link = links[..links.partition_point(|link| link.index() < unread.end)].last().map(|link| link.index());
        let link = link.filter(|&link| link >= unread.start);
        let run = link.map_or(unread.start, |link| link + 1)..unread.end;
        if let Some(lacking) = (needed.max(run.start) + run.len()).checked_sub(offset + 1) {
            offset = make_room(&mut entries, offset, lacking + 1, &mut waiting);
        }
        let shift = offset - run.end;
        while waiting.len() > outer_waiting
            && let Some(Waiting { index, old_first }) = waiting.pop_if(|it| it.old_first >= run.start)
        {
            entries[index].first = (old_first + shift) as u32;
        }
        entries.copy_within(run.clone(), run.start + shift);
        offset -= run.len();
        for (index, entry) in entries[offset..][..run.len()].iter_mut().enumerate().rev() {
            if (entry.first as usize) < run.start {
                waiting.push(Waiting { index: offset + index, old_first: entry.first as usize });
            }
            entry.first += shift as u32;
        }
        if let Some(Entry { start, end, first, .. }) = link.map(|link| entries[link]) {
            let rest = unread.start..unread.start.max(first as usize);
            let shown = Level {
                unread: start as usize..end as usize,
                needed: needed.max(rest.end),
                outer_waiting: waiting.len(),
            };
            levels.push(Level { unread: rest, needed, outer_waiting });
            levels.extend((start < end).then_some(shown));
        }
    }
    Postorder { entries, offset }
}

/// A link can show more entries than it leaves room for. Moves those from `offset` on further up, and returns where to.
#[cold]
fn make_room(entries: &mut Vec<Entry>, offset: usize, lacking: usize, waiting: &mut [Waiting]) -> usize {
    let moved = offset..entries.len();
    let room = lacking + moved.len() / 8;
    entries.resize(moved.end + room, Entry::default());
    entries.copy_within(moved, offset + room);
    entries[offset + room..].iter_mut().for_each(|entry| entry.first += room as u32);
    waiting.iter_mut().for_each(|waiting| waiting.index += room);
    offset + room
}

impl Postorder {
    /// The entries that count.
    pub(crate) fn live(&mut self) -> &mut [Entry] {
        &mut self.entries[self.offset..]
    }
}

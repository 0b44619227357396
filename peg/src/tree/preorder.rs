//! Sorts a finished log so that parents come first, in the log's own memory.
//!
//! In that order nodes go by their `first` entry, and of those that share it the last to end comes first. So this is a
//! counting sort. A stack would do too, but its branches follow the shape of the tree, and are mispredicted.
//!
//! ```text
//! entry                             a   b  sum  c  list        list(sum(a, b), c)
//! first                             0   1   0   3   0
//! nodes that begin here             3   1   0   1   0
//! nodes that have begun (`after`)   3   4   4   5   5
//! id                                2   3   1   4   0          counts down from the row above, at `first`
//! ```

use alloc::vec::Vec;
use core::hint::{cold_path, select_unpredictable};
use core::ops::Range;

use crate::ids::FieldId;
use crate::packrat::{Entry, Postorder};

/// The fields of the tokens.
pub(super) struct TokenFields<'a> {
    /// The index in `fields` of each position's token.
    pub indices: &'a [u32],
    /// The last is spare, for the writes that would otherwise need a branch around them.
    pub fields: &'a mut [FieldId],
}

/// The nodes, with `after` in their `first`. Groups and contextual tokens only leave their fields behind. `counts` is
/// scratch space.
#[inline]
pub(super) fn sort(mut log: Postorder, tokens: TokenFields<'_>, counts: &mut Vec<u32>) -> Vec<Entry> {
    let Postorder { ref mut entries, offset } = log;
    counts.resize(entries.len() - offset, 0);
    count(&mut entries[offset..], offset, tokens, counts);
    let (mut read, mut begun, mut room) = (0, 0, offset);
    loop {
        (read, begun) = place(entries, room, offset, counts, (read, begun));
        if read == counts.len() {
            entries.truncate(begun as usize);
            return log.entries;
        }
        // A node goes beyond its own entry by up to its depth, so what is unread moves out of the way.
        let more = 12 + 2 * (begun + counts[read]) as usize - 2 * read;
        entries.resize(entries.len() + more, Entry::default());
        entries.copy_within(room + read..room + counts.len(), room + more + read);
        room += more;
    }
}

/// Counts the nodes that begin at each entry, and hands out the fields. Each `first` is `offset` too high.
fn count(entries: &mut [Entry], offset: usize, tokens: TokenFields<'_>, counts: &mut [u32]) {
    let TokenFields { indices, fields } = tokens;
    let spare = fields.len() - 1;
    for index in 0..entries.len() {
        let entry = &entries[index];
        let first = entry.first as usize - offset;
        counts[first] += u32::from(entry.is_node());
        if !entry.is_group() {
            fields[select_unpredictable(entry.is_node(), spare, indices[entry.start as usize] as usize)] = entry.field;
        } else {
            cold_path();
            name_children(&mut entries[first..=index], offset + first, TokenFields { indices, fields });
        }
    }
}

/// Gives the field of a group, which is the last of these entries, to the children in it that have none.
#[inline(never)]
fn name_children(entries: &mut [Entry], first: usize, tokens: TokenFields<'_>) {
    let Some((&mut Entry { field, start, mut end, .. }, mut inside)) = entries.split_last_mut() else { return };
    let mut name = |positions: Range<u32>| {
        let indices = &tokens.indices[positions.start as usize..positions.end as usize];
        indices.iter().for_each(|&index| tokens.fields[index as usize] = field);
    };
    while let Some((child, before)) = inside.split_last_mut() {
        // A contextual token that has no field is named with the tokens around it.
        if child.is_node() || child.field != FieldId::NONE {
            name(child.end..end);
            end = child.start;
        }
        if child.field == FieldId::NONE {
            child.field = field;
        }
        inside = &mut before[..child.first as usize - first];
    }
    name(start..end);
}

/// Moves each node to its id, from the entry `read` on, until that would overwrite one that is unread. The entries
/// start at `room`. Returns the next to read, and how many nodes have begun before it.
fn place(
    entries: &mut [Entry],
    room: usize,
    offset: usize,
    counts: &mut [u32],
    (read, mut begun): (usize, u32),
) -> (usize, u32) {
    let entries = &mut entries[..room + counts.len()];
    for index in read..counts.len() {
        let after = begun + counts[index];
        if after as usize > room + index {
            return (index, begun);
        }
        let entry = entries[room + index];
        (counts[index], begun) = (after, after);
        let next = &mut counts[entry.first as usize - offset];
        *next -= u32::from(entry.is_node());
        // What is no node goes to the slot that the next node to begin will take.
        let id = select_unpredictable(entry.is_node(), *next, after) as usize;
        entries.copy_within(room + index..room + index + 1, id);
        entries[id].first = after;
    }
    (counts.len(), begun)
}

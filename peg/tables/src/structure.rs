//! What each kind of node can hold, and which kinds each rule yields. Parsing needs none of it.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use felys_scan::{List, Text};

use crate::ids::FieldId;

/// All of it is empty where it is not known, as in a module of the first release.
#[derive(Clone, Debug, Default)]
pub struct Structure {
    /// The names of the rules that yield a node.
    pub rules: List<Text>,
    /// For each of them, the set of the kinds that it yields.
    pub yields: List<u32>,
    /// For each kind of node the index of its first slot, and then the number of slots.
    pub starts: List<u32>,
    /// `SlotRow::WIDTH` numbers for each slot.
    pub slots: List<u32>,
    /// Sets of kinds. Each is its length and then its members, and is referred to by its offset.
    pub sets: List<u16>,
}

/// The children that a kind of node has in one field, or in none.
#[derive(Clone, Copy, Debug)]
pub struct SlotRow {
    /// The field, or [`FieldId::NONE`].
    pub field: FieldId,
    /// Whether there is always a child.
    pub is_required: bool,
    /// Whether there can be several.
    pub is_multiple: bool,
    /// The set of the kinds of node.
    pub nodes: u32,
    /// The set of the kinds of token.
    pub tokens: u32,
    /// The fields of the children that can come after one of these.
    pub followers: FieldSet,
}

impl SlotRow {
    const WIDTH: usize = 6;

    fn read(&[field, count, nodes, tokens, low, high]: &[u32; Self::WIDTH]) -> Self {
        let (field, followers) = (FieldId::new(field as usize), FieldSet(u64::from(high) << 32 | u64::from(low)));
        Self { field, is_required: count & 1 != 0, is_multiple: count & 2 != 0, nodes, tokens, followers }
    }

    fn write(self) -> [u32; Self::WIDTH] {
        let (count, FieldSet(bits)) = (u32::from(self.is_required) | u32::from(self.is_multiple) << 1, self.followers);
        [self.field.index() as u32, count, self.nodes, self.tokens, bits as u32, (bits >> 32) as u32]
    }
}

impl Structure {
    /// The members of the set at an offset.
    pub fn set(&self, offset: u32) -> impl Iterator<Item = usize> + Clone {
        let rest = &self.sets[offset as usize..];
        rest[1..=usize::from(rest[0])].iter().map(|&member| usize::from(member))
    }

    /// The slots of the kind with this number, if they are known.
    pub fn slots(&self, kind: usize) -> Option<impl Iterator<Item = SlotRow> + Clone> {
        let &[start, end] = self.starts.get(kind..)?.first_chunk()?;
        Some(self.slots.as_chunks().0[start as usize..end as usize].iter().map(SlotRow::read))
    }
}

/// Some fields, and perhaps others: in a grammar of many, several share a bit. So it only ever allows too much.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FieldSet(u64);

impl FieldSet {
    /// Every field.
    pub const ALL: Self = Self(u64::MAX);

    /// One field. Those without a name have bits of their own.
    #[inline]
    pub fn of(field: FieldId) -> Self {
        let unnamed = FieldId::FIRST_NAMED.index();
        let shared = |index: usize| unnamed + index % (u64::BITS as usize - unnamed);
        Self(1 << field.index().checked_sub(unnamed).map_or(field.index(), shared))
    }

    /// The fields of both.
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it may have this field.
    #[inline]
    pub fn contains(self, field: FieldId) -> bool {
        self.0 & Self::of(field).0 != 0
    }

    /// With another field in the place of one that has no name.
    pub fn renamed(self, unnamed: FieldId, field: FieldId) -> Self {
        if self.contains(unnamed) { Self(self.0 & !Self::of(unnamed).0).union(Self::of(field)) } else { self }
    }
}

/// Fills a [`Structure`].
#[derive(Default)]
pub struct StructureBuilder {
    structure: Structure,
    offsets: BTreeMap<Vec<u16>, u32>,
}

impl StructureBuilder {
    /// The offset of a set, which is stored once however often it is asked for.
    pub fn set(&mut self, members: impl IntoIterator<Item = usize>) -> u32 {
        let mut members: Vec<u16> = members.into_iter().map(|member| member as u16).collect();
        members.sort_unstable();
        members.dedup();
        let sets = self.structure.sets.to_mut();
        *self.offsets.entry(members).or_insert_with_key(|members| {
            let offset = sets.len() as u32;
            sets.push(members.len() as u16);
            sets.extend(members);
            offset
        })
    }

    /// Adds a rule, with the set of the kinds that it yields.
    pub fn rule(&mut self, name: String, yields: u32) {
        self.structure.rules.to_mut().push(name.into());
        self.structure.yields.to_mut().push(yields);
    }

    /// Adds the next kind of node.
    pub fn kind(&mut self, slots: impl IntoIterator<Item = SlotRow>) {
        let Structure { starts, slots: rows, .. } = &mut self.structure;
        if starts.is_empty() {
            starts.to_mut().push(0);
        }
        rows.to_mut().extend(slots.into_iter().flat_map(SlotRow::write));
        starts.to_mut().push((rows.len() / SlotRow::WIDTH) as u32);
    }

    /// All that has been added.
    pub fn finish(self) -> Structure {
        self.structure
    }
}

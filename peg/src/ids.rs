//! The indices of one parse, beside those of the tables.

pub use felys_tables::ids::*;

felys_tables::ids! {
    /// A node of one tree, as a key for side tables. The root is 0, and the others follow in source order, each
    /// parent before its children.
    pub struct NodeId(u32);

    /// The place of the parser between two tokens. See [`Readings`](crate::readings::Readings).
    pub(crate) struct Position(u32);
    /// The length of the log at some moment, which is also the index of the next entry.
    pub(crate) struct Mark(u32);
}

impl Position {
    pub(crate) const START: Self = Self(0);

    /// The position after this one, where tokens lie in a row.
    #[inline(always)]
    pub(crate) fn plus_one(self) -> Self {
        Self(self.0 + 1)
    }
}

impl NodeId {
    pub(crate) const ROOT: Self = Self(0);

    /// The next in order, which is the first child if there is one.
    #[inline(always)]
    pub(crate) fn plus_one(self) -> Self {
        Self(self.0 + 1)
    }
}

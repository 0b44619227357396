//! A type for each kind of index, so that one cannot be taken for another.

/// Declares such types, each of which indexes slices and vectors.
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $visibility:vis struct $name:ident($number:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(#[doc(hidden)] pub $number);

        impl $name {
            #[doc(hidden)]
            #[inline(always)]
            $visibility const fn new(index: usize) -> Self {
                debug_assert!(index <= <$number>::MAX as usize);
                Self(index as $number)
            }

            /// Its number. The numbers are small and dense, so they suit a `Vec`.
            #[inline(always)]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }

        /// As its number.
        impl core::fmt::Display for $name {
            fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                self.0.fmt(formatter)
            }
        }

        $crate::ids!(@index $name for [T]);
        $crate::ids!(@index $name for alloc::vec::Vec<T>);
    )*};
    (@index $name:ident for $list:ty) => {
        #[doc(hidden)]
        impl<T> core::ops::Index<$name> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        #[doc(hidden)]
        impl<T> core::ops::IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

ids! {
    /// A kind of node, by its number in the grammar. The number changes when the grammar does.
    pub struct NodeKind(u16);
    /// A field, by its number in the grammar. The number changes when the grammar does.
    pub struct FieldId(u16);

    /// What the parser tells tokens apart by: a kind of token, a soft keyword, or last the end of the input.
    pub struct TerminalId(u16);
    /// A rule, or one use of a rule with parameters.
    pub struct RuleId(u16);
    /// A top-level alternative, which decides the kind of the nodes that it makes.
    pub struct ShapeId(u16);
    /// The message of a required item.
    pub struct MessageId(u16);
    /// A contextual lexeme, among those of the scanner.
    pub struct ContextualId(u16);
    /// A place where a rule notes a position, to compare a later token with the one there.
    pub struct NoteId(u16);

    /// A compiled rule, or a helper of one. A rule's own procedure has the rule's number.
    pub struct ProcedureId(u16);
    /// An instruction of a program.
    pub struct Address(u32);
    /// Where a row starts in a table that has a column for each terminal.
    pub struct Row(u32);
}

impl FieldId {
    /// The field of a child that has none.
    #[doc(hidden)]
    pub const NONE: Self = Self(0);
    /// The field of a separator, which has no name and which no field further out may give one.
    #[doc(hidden)]
    pub const SEPARATOR: Self = Self(1);
    /// The first that has a name.
    #[doc(hidden)]
    pub const FIRST_NAMED: Self = Self(2);

    /// Itself, if it has a name.
    #[doc(hidden)]
    #[inline]
    pub fn named(self) -> Option<Self> {
        (self >= Self::FIRST_NAMED).then_some(self)
    }
}

impl TerminalId {
    /// Text at which no token starts.
    pub const ERROR: Self = Self(felys_scan::ERROR);
}

impl Address {
    /// The instruction that calls the start rule.
    pub const START: Self = Self(0);

    /// The instruction after this one.
    #[inline(always)]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Row {
    /// The index of this row's cell for a terminal.
    #[inline(always)]
    pub fn cell(self, terminal: TerminalId) -> usize {
        self.index() + terminal.index()
    }
}

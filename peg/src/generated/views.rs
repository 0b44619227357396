//! What typed views are written against.
//!
//! A grammar may call a kind `option` or `node`, so the views name everything else through this module.

use alloc::sync::Arc;
pub use core::option::Option;

pub use super::typed::{Cast, Child, Many, Token, Visit};
use crate::Kind;
use crate::language::Language;
pub use crate::{
    __enum_view as enum_view, __from_views as from_views, __includes as includes, __kind_enum as kind_enum,
    __struct_view as struct_view, Element, Event, Node, Tree,
};

impl<'t, K: From<Kind>> Cast<'t> for Token<'t, K> {
    fn cast(element: Element<'t>) -> Option<Self> {
        element.as_token().map(token)
    }
}

impl<'t, N: Cast<'t>, T: Cast<'t>> Cast<'t> for Child<N, T> {
    fn cast(element: Element<'t>) -> Option<Self> {
        N::cast(element).map(Self::Node).or_else(|| T::cast(element).map(Self::Token))
    }
}

/// The tables of a generated module, in any version of the interface.
pub trait HasTables {
    /// Today's form of them.
    fn tables(&'static self) -> &'static Arc<Language>;
}

/// The number of a node's kind, from a table by shape. `ERROR` nodes and those of other grammars have none.
#[inline]
pub fn kind_of(node: Node<'_>, module: &'static impl HasTables, kinds: &[u16]) -> Option<u16> {
    let is_ours = core::ptr::eq(node.tree().language(), &**module.tables());
    kinds.get(node.shape().index()).copied().filter(|_| is_ours)
}

/// The children in a field.
pub fn many<T>(node: Node<'_>, field: u16) -> Many<'_, T> {
    Many::new(node, field)
}

/// The child in a field, if there is one.
pub fn optional<'t, T: Cast<'t>>(node: Node<'t>, field: u16) -> Option<T> {
    many(node, field).next()
}

/// The child in a field that the grammar always fills.
pub fn one<'t, T: Cast<'t>>(node: Node<'t>, field: u16) -> T {
    optional(node, field).expect("recovery supplies what the grammar requires")
}

/// A token with its typed kind.
pub fn token<K: From<Kind>>(token: crate::Token<'_>) -> Token<'_, K> {
    Token::in_tree(token)
}

/// The variant that `select` gives for a token's soft keyword, or else for its kind.
#[inline]
pub fn variant_of<K>(element: Element<'_>, select: fn(usize) -> Option<K>) -> Option<K> {
    let token = element.as_token()?;
    select(token.terminal().into()).or_else(|| select(token.kind_id().index()))
}

/// The view of a node whose kind the view is known to have.
pub fn widen<'t, View: Cast<'t>>(node: Node<'t>) -> View {
    View::cast(Element::Node(node)).expect("an enum has the kinds of those that convert into it")
}

/// Hands each event of a walk to a visitor, and goes where that says.
pub fn visit<'t>(node: Node<'t>, mut visitor: impl FnMut(Event<'t>) -> Visit) {
    let mut walk = node.walk();
    while let Some(event) = walk.next() {
        match visitor(event) {
            Visit::Children => {}
            Visit::Skip => walk.skip_children(),
            Visit::Stop => return,
        }
    }
}

/// Makes a struct around a node its view. The caller's module has a function `kind_of`.
#[doc(hidden)]
#[macro_export]
macro_rules! __struct_view {
    ($view:ident = $kind:literal) => {
        $crate::__view!($view, |view| &view.0, |node| { $kind => $view(node) });
    };
}

/// Makes an enum of views a view.
#[doc(hidden)]
#[macro_export]
macro_rules! __enum_view {
    ($view:ident = $($kind:literal $variant:ident $inner:ident),*) => {
        $crate::__view!(
            $view,
            |view| match view { $($view::$variant(view) => &view.0),* },
            |node| { $($kind => $view::$variant($inner(node))),* }
        );
    };
}

/// Lets an accessor read a token as a variant of an enum, by its terminal.
#[doc(hidden)]
#[macro_export]
macro_rules! __kind_enum {
    ($kinds:ident = $($terminal:literal $variant:ident),*) => {
        impl $crate::generated::views::Cast<'_> for $kinds {
            fn cast(element: $crate::Element<'_>) -> ::core::option::Option<Self> {
                $crate::generated::views::variant_of(element, |terminal| match terminal {
                    $($terminal => ::core::option::Option::Some($kinds::$variant),)*
                    _ => ::core::option::Option::None,
                })
            }
        }
    };
}

/// Converts some enums into one that has all their kinds.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_views {
    ($outer:ident: $($inner:ident),*) => {$(
        impl<'t> ::core::convert::From<$inner<'t>> for $outer<'t> {
            #[inline]
            fn from(view: $inner<'t>) -> Self {
                $crate::generated::views::widen(*view)
            }
        }
    )*};
}

/// The same for enums that lack some of its kinds, with a way back whose error is the view itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __includes {
    ($outer:ident: $($inner:ident),*) => {
        $crate::__from_views!($outer: $($inner),*);
        $(impl<'t> ::core::convert::TryFrom<$outer<'t>> for $inner<'t> {
            type Error = $outer<'t>;

            #[inline]
            fn try_from(view: $outer<'t>) -> ::core::result::Result<Self, $outer<'t>> {
                $crate::generated::views::Cast::cast($crate::Element::Node(*view)).ok_or(view)
            }
        })*
    };
}

/// What the two kinds of view have in common.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($view:ident, |$this:ident| $deref:expr, |$node:ident| { $($kind:literal => $wrap:expr),* }) => {
        impl<'t> ::core::ops::Deref for $view<'t> {
            type Target = $crate::Node<'t>;

            fn deref(&self) -> &$crate::Node<'t> {
                let $this = self;
                $deref
            }
        }

        impl<'t> ::core::convert::TryFrom<$crate::Node<'t>> for $view<'t> {
            type Error = $crate::Node<'t>;

            fn try_from($node: $crate::Node<'t>) -> ::core::result::Result<Self, $crate::Node<'t>> {
                match kind_of($node) {
                    $(::core::option::Option::Some($kind) => ::core::result::Result::Ok($wrap),)*
                    _ => ::core::result::Result::Err($node),
                }
            }
        }

        impl<'t> $crate::generated::views::Cast<'t> for $view<'t> {
            fn cast(element: $crate::Element<'t>) -> ::core::option::Option<Self> {
                ::core::convert::TryFrom::try_from(element.as_node()?).ok()
            }
        }
    };
}

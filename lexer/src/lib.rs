//! Patterns, finite automata and the scanner of felys.
//!
//! A [`pattern::Pattern`] becomes an [`automata::Dfa`] by Algorithm 3.36 of the Dragon Book. The same
//! algorithm over all of a language's patterns gives the scanner, which cuts text into [`Tokens`].
//!
//! Without the `compile` feature the crate is only the scanner, which needs `alloc` and not `std`.

#![cfg_attr(not(any(feature = "compile", test)), no_std)]

#[cfg(feature = "compile")]
pub mod automata;
#[cfg(feature = "compile")]
#[doc(hidden)]
pub mod compile;
#[cfg(feature = "compile")]
pub mod pattern;

#[doc(hidden)]
pub use felys_scan as scan;
pub use felys_scan::{Kind, MAX_INPUT, Token, TokenIter, Tokens};

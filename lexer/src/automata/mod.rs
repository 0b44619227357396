//! Finite automata over classes of characters.
//!
//! ```
//! use felys_lexer::{automata::Dfa, pattern::Pattern};
//!
//! let dfa = Dfa::new(&Pattern::regex("(a|b)*abb")?)?;
//! assert_eq!(dfa.state_count(), 4);
//! assert!(dfa.accepts("babb"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod alphabet;
mod dfa;
pub(crate) mod direct;
pub(crate) mod limit;
mod minimize;
mod product;

pub use dfa::Dfa;
pub use limit::{Limit, MAX_DEPTH, MAX_SIZE, MAX_STATES, MAX_WORK};

//! Finite automata over classes of characters.
//!
//! | From | To | By |
//! | --- | --- | --- |
//! | pattern | DFA | Algorithm 3.36: [`Dfa::new`], or with its working [`Direct::new`] |
//! | pattern | NFA | Thompson's construction: [`Nfa::new`] |
//! | text | NFA | [`Nfa::from_state_list`] |
//! | NFA | DFA | The subset construction: [`Nfa::subsets`] |
//! | DFA | minimal DFA | Hopcroft's algorithm: [`Dfa::minimize`] |
//! | DFA | pattern | State elimination: [`Dfa::to_pattern`], or with its working [`Elimination::new`] |
//! | two DFAs | DFA or string | [`Dfa::intersection`], [`Dfa::difference`], [`Dfa::witness`] |
//!
//! Whatever could explode stops with a [`Limit`].
//!
//! ```
//! use felys_lexer::automata::{Dfa, Nfa};
//! use felys_lexer::pattern::Pattern;
//!
//! let pattern = Pattern::regex("(a|b)*abb")?;
//! let direct = Dfa::new(&pattern)?;
//! let by_subsets = Nfa::new(&pattern)?.subsets()?.dfa;
//! assert_eq!((direct.state_count(), by_subsets.state_count()), (4, 5));
//! assert_eq!(direct.minimize(), by_subsets.minimize());
//! assert!(direct.accepts("babb"));
//!
//! let other = Dfa::new(&Pattern::regex("(a|b)*bb")?)?;
//! assert_eq!(direct.witness(&other)?.as_deref(), Some("bb"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod alphabet;
mod dfa;
pub(crate) mod direct;
mod eliminate;
mod explain;
pub(crate) mod limit;
mod minimize;
mod nfa;
mod product;
mod state_list;
mod subset;
mod surplus;
mod thompson;

pub use dfa::Dfa;
pub use direct::{Ending, Symbol};
pub use eliminate::{Elimination, Place, Rip};
pub use explain::{Direct, Node};
pub use limit::{Limit, MAX_DEPTH, MAX_EXPLAINED, MAX_LENGTH, MAX_SIZE, MAX_STATES, MAX_WORK};
pub use nfa::{Edge, Nfa, State};
pub use subset::Subsets;

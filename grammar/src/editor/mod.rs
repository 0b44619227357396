//! What an editor needs for the files of a language, in byte offsets and for no protocol in particular.
//!
//! ```
//! use felys_grammar::Bundled;
//! use felys_grammar::editor::{Class, Language};
//!
//! let bundled = Bundled::named("lua").unwrap();
//! let lua = Language::new(bundled.grammar()).with_query(bundled.query)?;
//! let file = lua.analyse("local a = 1 print(a)");
//! assert_eq!(file.highlights()[0], (0..5, Class::Keyword));
//! assert_eq!(file.rename(6, "b")?, [6..7, 18..19]);
//! assert!(file.rename(6, "print").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod classes;
mod completion;
mod folding;
mod highlight;
mod language;
mod marks;
mod names;
mod nodes;
mod outline;
mod textmate;

pub use analysis::Analysis;
pub use classes::Class;
pub use completion::{Completion, Completions};
pub use folding::Fold;
pub use language::Language;
pub use names::{Occurrence, Refusal};
pub use outline::Heading;
pub use textmate::TextMate;

/// Bytes of a text.
type Span = std::ops::Range<usize>;

//! What an editor needs for the files of a language, in byte offsets and for no protocol in particular.
//!
//! ```
//! use felys_grammar::Bundled;
//! use felys_grammar::editor::{Class, Language};
//!
//! let lua = Language::new(Bundled::named("lua").unwrap().grammar());
//! let file = lua.analyse("while true do end");
//! assert_eq!(file.highlights()[0], (0..5, Class::Keyword));
//! assert_eq!(file.completions(11).items[0].text, "and");
//! ```

mod analysis;
mod classes;
mod completion;
mod folding;
mod highlight;
mod language;
mod nodes;
mod textmate;

pub use analysis::Analysis;
pub use classes::Class;
pub use completion::{Completion, Completions};
pub use folding::Fold;
pub use language::Language;
pub use textmate::TextMate;

/// Bytes of a text.
type Span = std::ops::Range<usize>;

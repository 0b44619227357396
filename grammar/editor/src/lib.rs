//! What an editor needs for the files of a language, in byte offsets and for no protocol in particular.
//!
//! It is a part of `felys-server` and `felys-grammar`, with no stable API of its own.
//!
//! ```text
//! query ─ vocabulary ─┐
//! text ─ tree ────── marks ─ names, colours, outline ─ analysis ─ workspace (imports, references, rename)
//! ```

// Much of what `names` records is read only by `workspace`.
#![cfg_attr(not(feature = "workspace"), expect(dead_code))]

mod analysis;
mod classes;
mod completion;
mod declaration;
mod folding;
mod highlight;
mod language;
mod marks;
mod names;
mod outline;
mod vocabulary;
#[cfg(feature = "workspace")]
mod workspace;

pub use analysis::Analysis;
pub use classes::Class;
pub use completion::{Completion, Completions};
pub use declaration::Declaration;
pub use folding::Fold;
pub use language::Language;
pub use names::{Occurrence, Refusal};
pub use outline::Heading;
#[cfg(feature = "workspace")]
pub use workspace::{File, Place, Project, Reads, Workspace, identity};

/// Bytes of a text.
type Span = std::ops::Range<usize>;

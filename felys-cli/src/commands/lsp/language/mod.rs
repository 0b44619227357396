//! Help with writing in a language, from nothing but its grammar.

mod classes;
mod completion;
mod folding;
mod highlight;
mod nodes;

pub use classes::Class;
pub use completion::keywords;
pub use folding::{comment_folds, fold, folds};
pub use highlight::{classes, encode};

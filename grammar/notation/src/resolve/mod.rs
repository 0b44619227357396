//! Checks what can be told from the declarations as written, and finds the one that each name comes from.

mod attributes;
mod counts;
mod names;
mod spelling;
mod twins;

pub use attributes::WARNING_CODES;
use felys_diagnostic::Diagnostic;
pub use names::{Names, declared};
pub use spelling::suggest;

use crate::syntax::Document;

pub(crate) fn resolve(document: &mut Document, errors: &mut Vec<Diagnostic>) -> Names {
    twins::merge(document);
    for declaration in &document.declarations {
        attributes::check(declaration, errors);
        counts::check(declaration, errors);
    }
    names::resolve(document, errors)
}

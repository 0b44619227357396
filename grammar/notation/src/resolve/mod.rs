//! Checks what can be told from the declarations as written, and finds the one that each name comes from.

mod attributes;
mod names;
mod predeclared;
mod spelling;
mod twins;

pub use attributes::WARNING_CODES;
use felys_diagnostic::Diagnostic;
pub use names::{Names, declared};
pub use predeclared::PREDECLARED;
pub use spelling::suggest;

use crate::syntax::Document;

pub(crate) fn resolve(document: &mut Document, errors: &mut Vec<Diagnostic>) -> Names {
    twins::merge(document);
    document.declarations.iter().for_each(|declaration| attributes::check(declaration, errors));
    let names = names::declare(document, errors);
    predeclared::substitute(document, &names);
    names::check_uses(document, &names, errors);
    names
}

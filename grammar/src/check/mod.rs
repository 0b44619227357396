//! Finds what is wrong with a grammar.

pub(crate) mod attributes;
pub(crate) mod counts;
pub(crate) mod names;
pub(crate) mod rules;
pub(crate) mod warnings;

use crate::lower::Model;
use crate::source::Document;
use crate::{Report, Source};

/// Every error, or if there is none, every warning.
pub(crate) fn everything(source: &Source) -> Report {
    let mut diagnostics = Vec::new();
    let model = Model::new(Document::read(source, &mut diagnostics), &mut diagnostics);
    if let Some(scanner) = model.scanner(&mut diagnostics).filter(|_| diagnostics.is_empty()) {
        diagnostics = warnings::find(&model, &scanner);
    }
    Report::new(&model.document, diagnostics)
}

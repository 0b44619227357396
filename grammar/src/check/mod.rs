//! Finds what is wrong with a grammar.

pub(crate) mod attributes;
pub(crate) mod names;
pub(crate) mod rules;

use crate::lower::Model;
use crate::source::Document;
use crate::{Report, Source};

/// Every error and warning.
pub(crate) fn everything(source: &Source) -> Report {
    let mut diagnostics = Vec::new();
    let model = Model::new(Document::read(source, &mut diagnostics), &mut diagnostics);
    model.scanner(&mut diagnostics);
    Report::new(&model.document, diagnostics)
}

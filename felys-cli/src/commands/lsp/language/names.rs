//! Definitions, references, rename and the outline.

use felys_grammar::editor::{Analysis, Heading, Occurrence, Refusal};
use lsp_types::{DocumentHighlight, DocumentHighlightKind, DocumentSymbol, SymbolKind, TextEdit};
use serde_json::{Value, json};

use super::MAX_NESTING;
use crate::commands::lsp::protocol::{Location, Text};
use crate::commands::lsp::workspace::Buffer;

/// What may follow `@definition.`. Any other word is a variable.
const KINDS: &[(SymbolKind, &[&str])] = &[
    (SymbolKind::FUNCTION, &["function", "macro"]),
    (SymbolKind::METHOD, &["method"]),
    (SymbolKind::CONSTRUCTOR, &["constructor"]),
    (SymbolKind::CLASS, &["class", "type"]),
    (SymbolKind::STRUCT, &["struct"]),
    (SymbolKind::ENUM, &["enum"]),
    (SymbolKind::INTERFACE, &["interface"]),
    (SymbolKind::MODULE, &["module", "namespace", "section"]),
    (SymbolKind::CONSTANT, &["constant"]),
    (SymbolKind::FIELD, &["field"]),
    (SymbolKind::PROPERTY, &["property"]),
];

pub fn locations(
    analysis: &Analysis,
    buffer: &Buffer,
    offset: usize,
    wanted: impl Fn(&Occurrence) -> bool,
) -> Vec<Location> {
    let locate = |found: Occurrence| Location { uri: buffer.uri.clone(), range: buffer.text.range(&found.span) };
    analysis.occurrences(offset).into_iter().filter(wanted).map(locate).collect()
}

pub fn uses(analysis: &Analysis, text: &Text, offset: usize) -> Vec<DocumentHighlight> {
    let highlight = |Occurrence { span, is_definition, .. }| DocumentHighlight {
        range: text.range(&span),
        kind: Some(if is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    analysis.occurrences(offset).into_iter().map(highlight).collect()
}

pub fn rename(analysis: &Analysis, buffer: &Buffer, offset: usize, name: &str) -> Result<Value, Refusal> {
    let spans = analysis.rename(offset, name)?;
    let edits: Vec<_> = spans.iter().map(|span| TextEdit::new(buffer.text.range(span), name.to_owned())).collect();
    Ok(json!({"changes": {buffer.uri.to_string(): edits}}))
}

pub fn outline(analysis: &Analysis, text: &Text) -> Vec<DocumentSymbol> {
    // Going backwards, the children of a heading are all there by the time that it is reached.
    let mut levels: Vec<Vec<DocumentSymbol>> = vec![Vec::new(); MAX_NESTING + 2];
    for Heading { kind, name, span, depth, .. } in analysis.outline().iter().rev() {
        let (depth, word) = (MAX_NESTING.min(*depth), kind.split('.').next().unwrap_or_default());
        #[expect(deprecated, reason = "the field has no default")]
        let symbol = DocumentSymbol {
            name: text.as_str()[name.clone()].split_whitespace().collect::<Vec<_>>().join(" "),
            kind: KINDS.iter().find(|(_, words)| words.contains(&word)).map_or(SymbolKind::VARIABLE, |&(kind, _)| kind),
            range: text.range(span),
            selection_range: text.range(name),
            children: Some(levels[depth + 1].drain(..).rev().collect()),
            detail: None,
            tags: None,
            deprecated: None,
        };
        levels[depth].push(symbol);
    }
    levels[0].drain(..).rev().collect()
}

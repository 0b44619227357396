//! The outline of a file, and the search of all outlines.

use felys_editor::{Analysis, Heading, Workspace};
use lsp_types::{DocumentSymbol, SymbolKind};
use serde_json::{Value, json};

use super::MAX_NESTING;
use super::names::Locator;
use crate::documents::Documents;
use crate::protocol::{Client, Text};

/// The most symbols that a search gives.
const MAX_FOUND: usize = 500;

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

fn kind_of(heading: &Heading) -> SymbolKind {
    let word = heading.kind.split('.').next().unwrap_or_default();
    KINDS.iter().find(|(_, words)| words.contains(&word)).map_or(SymbolKind::VARIABLE, |&(kind, _)| kind)
}

fn title(text: &str, heading: &Heading) -> String {
    Vec::from_iter(text[heading.name.clone()].split_whitespace()).join(" ")
}

pub fn outline(analysis: &Analysis, text: &Text) -> Vec<DocumentSymbol> {
    // Going backwards, the children of a heading are all there by the time that it is reached.
    let mut levels: Vec<Vec<DocumentSymbol>> = vec![Vec::new(); MAX_NESTING + 2];
    for heading in analysis.outline().iter().rev() {
        let depth = MAX_NESTING.min(heading.depth);
        #[expect(deprecated, reason = "the field has no default")]
        let symbol = DocumentSymbol {
            name: title(text.as_str(), heading),
            kind: kind_of(heading),
            range: text.range(&heading.span),
            selection_range: text.range(&heading.name),
            children: Some(levels[depth + 1].drain(..).rev().collect()),
            detail: None,
            tags: None,
            deprecated: None,
        };
        levels[depth].push(symbol);
    }
    levels[0].drain(..).rev().collect()
}

/// The headings that have the letters of a query in order, in any case. The closest come first.
pub fn search<'w>(
    workspaces: impl Iterator<Item = &'w Workspace>,
    documents: &Documents,
    client: &Client,
    query: &str,
) -> Vec<Value> {
    let (query, mut found) = (query.to_lowercase(), Vec::new());
    for file in workspaces.flat_map(Workspace::files) {
        for (index, heading) in file.outline().iter().enumerate() {
            let name = file.text()[heading.name.clone()].to_lowercase();
            let mut letters = name.chars();
            if query.chars().all(|wanted| letters.any(|letter| letter == wanted)) {
                found.push(((name.find(&query).unwrap_or(usize::MAX), name.len()), file, index));
            }
        }
    }
    found.sort_by_key(|&(distance, file, index)| (distance, file.path().as_os_str(), index));
    // Two languages can have the same extension.
    found.dedup();
    let mut locator = Locator::new(documents);
    let symbols = found.into_iter().take(MAX_FOUND).map(|(_, file, index)| {
        let (before, heading) = (&file.outline()[..index], &file.outline()[index]);
        let (location, kind) =
            (locator.locate(&file.place(heading.name.clone())), client.symbol_kind(kind_of(heading)));
        let mut symbol = json!({"name": title(file.text(), heading), "kind": kind, "location": location});
        if let Some(container) = before.iter().rfind(|outer| outer.depth < heading.depth) {
            symbol["containerName"] = title(file.text(), container).into();
        }
        symbol
    });
    symbols.collect()
}

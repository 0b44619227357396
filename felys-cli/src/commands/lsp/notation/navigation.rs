//! Definitions, references and the outline.

use std::collections::BTreeMap;
use std::path::Path;

use felys_grammar::internal::ast::{Word, unqualified};
use felys_server::internal::{Location, Span, identity};
use lsp_types::{DocumentHighlight, DocumentHighlightKind, DocumentSymbol, Range, SymbolKind};

use super::{Cursor, Occurrence, Symbol, occurrences, sketch};
use crate::commands::lsp::workspace::Snapshot;

/// One symbol in all the grammars that it reaches, through files that they share.
pub struct Reach<'a> {
    /// Each of those grammars, and what the symbol is there.
    pub grammars: Vec<(&'a Snapshot, Symbol<'a>)>,
    /// By file and offset.
    places: BTreeMap<(&'a Path, usize), (&'a Snapshot, Occurrence<'a>)>,
}

impl<'a> Reach<'a> {
    pub fn new(cursor: &Cursor<'a>, start: Occurrence<'a>) -> Self {
        let key = |snapshot: &'a Snapshot, found: &Occurrence| {
            let (path, span) = snapshot.place(&found.span);
            (path, span.start)
        };
        let places = BTreeMap::from([(key(cursor.snapshot, &start), (cursor.snapshot, start))]);
        let mut reach = Self { grammars: Vec::new(), places };
        // Two modules of one grammar may both have a file, so a grammar can be reached more than once.
        let mut roots: Vec<_> = cursor.workspace.roots().map(|root| (root, occurrences(&root.document))).collect();
        while let Some((index, symbol)) = roots.iter().enumerate().find_map(|(index, (root, all))| {
            Some((index, all.iter().find(|found| reach.places.contains_key(&key(root, found)))?.symbol))
        }) {
            let (root, ref mut all) = roots[index];
            let same = all.extract_if(.., |found| found.symbol == symbol);
            reach.places.extend(same.map(|found| (key(root, &found), (root, found))));
            reach.grammars.push((root, symbol));
        }
        reach
    }

    /// Whether a bundled grammar has the symbol.
    pub fn is_bundled(&self) -> bool {
        self.places.values().any(|(snapshot, found)| snapshot.is_bundled(&found.span))
    }

    pub fn locations(&self, cursor: &Cursor, wanted: impl Fn(&Snapshot, &Occurrence) -> bool) -> Vec<Location> {
        let mut files = BTreeMap::new();
        let places = self
            .places
            .values()
            .filter(|(snapshot, found)| !snapshot.is_bundled(&found.span) && wanted(snapshot, found));
        let locate = |(snapshot, found): &(&'a Snapshot, Occurrence)| {
            let (path, span) = snapshot.place(&found.span);
            let read = || cursor.workspace.file(snapshot, snapshot.document.file_at(found.span.start));
            let (uri, text) = files.entry(path).or_insert_with(read);
            Location { uri: uri.clone(), range: text.range(&span) }
        };
        places.map(locate).collect()
    }
}

pub fn definition(cursor: &Cursor) -> Vec<Location> {
    if let Some((_, file)) = imports(cursor.snapshot, cursor.file).into_iter().find(|(span, _)| cursor.touches(span)) {
        let location = Location { uri: cursor.workspace.file(cursor.snapshot, file).0, range: Range::default() };
        return Vec::from_iter(cursor.snapshot.document.files[file].bundled.is_none().then_some(location));
    }
    let Some(start) = cursor.occurrence() else { return Vec::new() };
    let reach = Reach::new(cursor, start);
    // A grammar that only shares an import with this file may mean something else by the name.
    let seen = cursor.workspace.grammars_with(cursor.buffer);
    reach.locations(cursor, |snapshot, found| {
        found.declares && seen.iter().any(|(grammar, _)| grammar.index_of(snapshot.place(&found.span).0).is_some())
    })
}

pub fn references(cursor: &Cursor, with_declaration: bool) -> Vec<Location> {
    let Some(start) = cursor.occurrence() else { return Vec::new() };
    Reach::new(cursor, start).locations(cursor, |_, found| with_declaration || !found.declares)
}

/// The places in this file of the name at the cursor.
pub fn uses(cursor: &Cursor) -> Vec<DocumentHighlight> {
    let Some(start) = cursor.occurrence() else { return Vec::new() };
    let same = occurrences(&cursor.snapshot.document).into_iter().filter(|found| found.symbol == start.symbol);
    let highlight = |found: Occurrence| {
        let kind = if found.declares { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        Some(DocumentHighlight { range: cursor.text.range(&cursor.local(&found.span)?), kind: Some(kind) })
    };
    same.filter_map(highlight).collect()
}

/// The imports of one of a grammar's files: where each path stands in it, and the index of the file that it names.
pub fn imports(snapshot: &Snapshot, file: usize) -> Vec<(Span, usize)> {
    let file = &snapshot.document.files[file];
    let tokens = sketch::tokens(&file.text);
    let tokens: Vec<_> = tokens.iter().filter(|token| !token.is_trivia()).collect();
    let paths = tokens.windows(2).filter(|pair| pair[0].text() == "import" && pair[1].kind() == "LITERAL");
    let named = |path: &str| {
        let path = path.trim_matches(['"', '\'']).replace(r"\\", r"\");
        let bundled = || snapshot.document.files.iter().position(|file| file.bundled == Some(&path));
        snapshot.index_of(&identity(&file.path.as_ref()?.parent()?.join(&path))).or_else(bundled)
    };
    paths.filter_map(|pair| Some((pair[1].span(), named(pair[1].text())?))).collect()
}

/// The file's declarations, and the labels in each.
pub fn outline(cursor: &Cursor) -> Vec<DocumentSymbol> {
    let range = |span: &Span| cursor.text.range(&cursor.snapshot.place(span).1);
    #[expect(deprecated, reason = "the field has no default")]
    let entry = |name: &Word, kind: SymbolKind, span: &Span| DocumentSymbol {
        name: unqualified(&name.text).to_owned(),
        kind,
        range: range(span),
        selection_range: range(&name.span),
        detail: None,
        tags: None,
        deprecated: None,
        children: None,
    };
    let declarations = cursor.declarations().map(|(_, declaration, _)| {
        let Some(rule) = declaration.as_rule() else {
            return entry(&declaration.name, SymbolKind::CONSTANT, &declaration.span);
        };
        let labels = rule.alternatives.iter().filter_map(|alternative| {
            let label = alternative.label.as_ref()?;
            Some(entry(label, SymbolKind::ENUM_MEMBER, &(alternative.term.span.start..label.span.end)))
        });
        DocumentSymbol {
            children: Some(labels.collect()),
            ..entry(&declaration.name, SymbolKind::FUNCTION, &declaration.span)
        }
    });
    declarations.collect()
}

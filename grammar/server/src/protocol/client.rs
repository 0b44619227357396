//! What an editor has said that it can take, and answers cut down to that.

use lsp_types::{CompletionItem, CompletionItemKind, DocumentSymbol, MarkupContent, MarkupKind, SymbolKind};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Location, Uri};

/// The kinds that later versions of the protocol added, each with the nearest one that every editor knows.
const LATER_SYMBOLS: [(SymbolKind, SymbolKind); 3] = [
    (SymbolKind::ENUM_MEMBER, SymbolKind::CONSTRUCTOR),
    (SymbolKind::STRUCT, SymbolKind::CLASS),
    (SymbolKind::TYPE_PARAMETER, SymbolKind::VARIABLE),
];
const LATER_COMPLETIONS: [(CompletionItemKind, CompletionItemKind); 2] = [
    (CompletionItemKind::ENUM_MEMBER, CompletionItemKind::CONSTRUCTOR),
    (CompletionItemKind::CONSTANT, CompletionItemKind::VALUE),
];

/// An editor's capabilities. Each is read when it is needed, so that an oddity in another does no harm.
#[derive(Default)]
pub struct Client(Value);

/// How an editor shows an explanation.
#[derive(Clone, Copy)]
pub enum Markup {
    Plain,
    Markdown,
}

impl Client {
    pub fn new(capabilities: Value) -> Self {
        Self(capabilities)
    }

    fn feature(&self, name: &str) -> &Value {
        &self.0["textDocument"][name]
    }

    pub fn prepares_renames(&self) -> bool {
        self.feature("rename")["prepareSupport"] == true
    }

    /// Whether it can take a quick fix as edits.
    pub fn takes_actions(&self) -> bool {
        self.feature("codeAction")["codeActionLiteralSupport"].is_object()
    }

    /// Whether it can be asked to request a feature again.
    pub fn refreshes(&self, feature: &str) -> bool {
        self.0["workspace"][feature]["refreshSupport"] == true
    }

    pub fn hover_markup(&self) -> Markup {
        Markup::preferred(&self.feature("hover")["contentFormat"])
    }

    pub fn completion_markup(&self) -> Markup {
        Markup::preferred(&self.feature("completion")["completionItem"]["documentationFormat"])
    }

    pub fn completions(&self, mut items: Vec<CompletionItem>) -> Value {
        let offered = &self.feature("completion")["completionItemKind"];
        for kind in items.iter_mut().flat_map(|item| &mut item.kind) {
            *kind = known(*kind, offered, &LATER_COMPLETIONS);
        }
        json!(items)
    }

    /// The kind of a symbol in a search of the workspace.
    pub fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        known(kind, &self.0["workspace"]["symbol"]["symbolKind"], &LATER_SYMBOLS)
    }

    /// The outline of a file: nested, or else as a list in which each entry names its container.
    pub fn outline(&self, uri: &Uri, mut symbols: Vec<DocumentSymbol>) -> Value {
        let feature = self.feature("documentSymbol");
        let mut pending: Vec<_> = symbols.iter_mut().rev().map(|symbol| (symbol, None)).collect();
        let mut flat = Vec::new();
        while let Some((DocumentSymbol { name, kind, range, children, .. }, container)) = pending.pop() {
            *kind = known(*kind, &feature["symbolKind"], &LATER_SYMBOLS);
            let location = Location { uri: uri.clone(), range: *range };
            let mut entry = json!({"name": name, "kind": kind, "location": location});
            if let Some(container) = container {
                entry["containerName"] = Value::String(container);
            }
            flat.push(entry);
            pending.extend(children.iter_mut().flatten().rev().map(|child| (child, Some(name.clone()))));
        }
        if feature["hierarchicalDocumentSymbolSupport"] == true { json!(symbols) } else { json!(flat) }
    }
}

/// The kind itself, or its stand-in if it is a later one that is not among those offered.
fn known<K: Copy + PartialEq + for<'a> Deserialize<'a>>(kind: K, offered: &Value, later: &[(K, K)]) -> K {
    let is_offered = || Vec::<K>::deserialize(&offered["valueSet"]).is_ok_and(|kinds| kinds.contains(&kind));
    later.iter().find(|(new, _)| *new == kind && !is_offered()).map_or(kind, |&(_, old)| old)
}

impl Markup {
    fn preferred(formats: &Value) -> Self {
        if formats[0] == "markdown" { Self::Markdown } else { Self::Plain }
    }

    /// A piece of a file whose name has this extension.
    pub fn code(self, extension: &str, code: &str) -> String {
        let Self::Markdown = self else { return code.to_owned() };
        let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        format!("{fence}{extension}\n{code}\n{fence}")
    }

    pub fn content(self, value: String) -> MarkupContent {
        let kind = match self {
            Self::Plain => MarkupKind::PlainText,
            Self::Markdown => MarkupKind::Markdown,
        };
        MarkupContent { kind, value }
    }
}

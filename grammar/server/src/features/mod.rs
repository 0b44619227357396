//! The requests that are served, and their answers as the protocol spells them.

pub mod diagnostics;
pub mod names;
pub mod symbols;
pub mod syntax;

use std::sync::Arc;

use felys_editor::{Class, File};
use lsp_server::ErrorCode;
use lsp_types::{Position, TextDocumentSyncKind};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::documents::{Document, Documents};
use crate::protocol::{Answer, Client, Uri, param, refusal, reply};

/// Outlines and selections nest as JSON, which some editors read only to a depth of 128. A level of an outline takes two.
const MAX_NESTING: usize = 50;

/// A request about one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    CodeAction,
    Colours,
    Completion,
    Definition,
    Folds,
    Format,
    Hover,
    Outline,
    PrepareRename,
    References,
    Rename,
    Selections,
    Uses,
}

impl Feature {
    pub(crate) fn of(method: &str) -> Option<Self> {
        Some(match method.strip_prefix("textDocument/")? {
            "codeAction" => Self::CodeAction,
            "completion" => Self::Completion,
            "definition" => Self::Definition,
            "documentHighlight" => Self::Uses,
            "documentSymbol" => Self::Outline,
            "foldingRange" => Self::Folds,
            "formatting" => Self::Format,
            "hover" => Self::Hover,
            "prepareRename" => Self::PrepareRename,
            "references" => Self::References,
            "rename" => Self::Rename,
            "selectionRange" => Self::Selections,
            "semanticTokens/full" | "semanticTokens/range" => Self::Colours,
            _ => return None,
        })
    }

    /// Whether it may have to read other files or call a hook, and so gets a thread of its own.
    pub(crate) fn crosses_files(self) -> bool {
        use Feature::{Completion, Definition, Hover, PrepareRename, References, Rename};
        matches!(self, Completion | Definition | Hover | PrepareRename | References | Rename)
    }
}

pub fn capabilities(client: &Client) -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::FULL, "save": true},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        "codeActionProvider": if client.takes_actions() { json!({"codeActionKinds": ["quickfix"]}) } else { json!(false) },
        "completionProvider": {"triggerCharacters": [".", ":"]},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": if client.prepares_renames() { json!({"prepareProvider": true}) } else { json!(true) },
        "selectionRangeProvider": true,
        "semanticTokensProvider": {"legend": {"tokenTypes": Class::NAMES, "tokenModifiers": []}, "full": true, "range": true},
        "workspaceSymbolProvider": true,
    })
}

/// A request about an open document, with all the documents as they were when it came.
pub struct Asked {
    pub feature: Feature,
    pub client: Arc<Client>,
    pub documents: Arc<Documents>,
    pub document: Arc<Document>,
    /// That of its position, or 0 if it has none.
    pub offset: usize,
    params: Value,
}

impl Asked {
    pub(crate) fn new(feature: Feature, params: Value, client: Arc<Client>, documents: Arc<Documents>) -> Answer<Self> {
        let uri: Uri = param(&params, "/textDocument/uri")?;
        let closed = || refusal(ErrorCode::InvalidParams, format!("{uri} is not open"));
        let document = documents.get(&uri).ok_or_else(closed)?.clone();
        let has_position = feature.crosses_files() || feature == Feature::Uses;
        let offset = if has_position { document.text.offset(param(&params, "/position")?) } else { 0 };
        Ok(Self { feature, client, documents, document, offset, params })
    }

    pub fn param<T: DeserializeOwned>(&self, pointer: &str) -> Answer<T> {
        param(&self.params, pointer)
    }

    /// The answer to a request that needs only the document itself.
    pub(crate) fn in_file(&self, file: &File) -> Answer {
        let (text, analysis) = (&self.document.text, file.analysis());
        match self.feature {
            Feature::Colours => syntax::colours(self, analysis.highlights()),
            Feature::Folds => reply(syntax::folds(analysis, text)),
            Feature::Format => syntax::formatted(file, text),
            Feature::Outline => reply(self.client.outline(&self.document.uri, symbols::outline(analysis, text))),
            Feature::Selections => {
                let positions: Vec<Position> = self.param("/positions")?;
                reply(Vec::from_iter(
                    positions.into_iter().map(|at| syntax::selection(analysis, text, text.offset(at))),
                ))
            }
            Feature::Uses => reply(names::uses(analysis, text, self.offset)),
            _ => reply(()),
        }
    }

    pub(crate) fn with_no_language(&self) -> Answer {
        match self.feature {
            Feature::Colours => syntax::colours(self, &[]),
            Feature::Folds => reply(json!([])),
            _ => reply(()),
        }
    }
}

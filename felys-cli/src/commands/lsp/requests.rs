//! The requests that are served, and who answers each.

use std::fmt::Display;

use felys_grammar::editor::{Analysis, Class};
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{Position, TextDocumentSyncKind};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::notation::{self, Cursor};
use super::protocol::{Client, Uri};
use super::workspace::{Buffer, Workspace};
use super::{diagnostics, language};

type Answer<T = Value> = Result<T, ResponseError>;

/// What follows `textDocument/` in the requests that are served.
const FEATURES: [&str; 12] = [
    "codeAction",
    "completion",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "foldingRange",
    "hover",
    "prepareRename",
    "references",
    "rename",
    "selectionRange",
    "semanticTokens/full",
];

pub fn capabilities(client: &Client) -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::FULL, "save": true},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        "codeActionProvider": if client.takes_actions() { json!({"codeActionKinds": ["quickfix"]}) } else { json!(false) },
        "completionProvider": {},
        "definitionProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": if client.prepares_renames() { json!({"prepareProvider": true}) } else { json!(true) },
        "selectionRangeProvider": true,
        "semanticTokensProvider": {"legend": {"tokenTypes": Class::NAMES, "tokenModifiers": []}, "full": true},
    })
}

pub fn refusal(code: ErrorCode, message: impl Display) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

fn failed(why: impl Display) -> ResponseError {
    refusal(ErrorCode::RequestFailed, why)
}

pub fn answer(workspace: &mut Workspace, client: &Client, method: &str, params: &Value) -> Answer {
    let feature = method.strip_prefix("textDocument/").filter(|feature| FEATURES.contains(feature));
    let feature =
        feature.ok_or_else(|| refusal(ErrorCode::MethodNotFound, format!("felys does not serve `{method}`")))?;
    if matches!(feature, "references" | "rename") {
        workspace.search();
    }
    let uri: Uri = param(params, "/textDocument/uri")?;
    let buffer =
        workspace.buffer(&uri).ok_or_else(|| refusal(ErrorCode::InvalidParams, format!("{uri} is not open")))?;
    let offset = match feature {
        "codeAction" => {
            let only: Option<Vec<String>> = param(params, "/context/only")?;
            let is_wanted = only.is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind.is_empty()));
            let range = param(params, "/range")?;
            return Ok(json!(if is_wanted { diagnostics::fixes(workspace, buffer, range) } else { Vec::new() }));
        }
        "documentSymbol" | "foldingRange" | "selectionRange" | "semanticTokens/full" => 0,
        _ => buffer.text.offset(param(params, "/position")?),
    };
    let asked = Asked { client, feature, params, buffer, offset };
    match (Cursor::new(workspace, buffer, offset), buffer.analysis()) {
        (Some(cursor), _) => asked.in_grammar(&cursor),
        (None, Some(analysis)) => asked.in_language(analysis),
        (None, None) if feature == "semanticTokens/full" => Ok(json!({"data": []})),
        (None, None) if feature == "foldingRange" => Ok(json!([])),
        (None, None) => Ok(Value::Null),
    }
}

fn param<T: DeserializeOwned>(params: &Value, pointer: &str) -> Answer<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| refusal(ErrorCode::InvalidParams, format!("bad parameter `{pointer}`: {error}")))
}

/// A request about an open file.
struct Asked<'a> {
    client: &'a Client,
    feature: &'a str,
    params: &'a Value,
    buffer: &'a Buffer,
    offset: usize,
}

impl Asked<'_> {
    fn in_grammar(&self, cursor: &Cursor) -> Answer {
        let Self { client, params, buffer, .. } = *self;
        Ok(match self.feature {
            "completion" => client.completions(notation::completions(cursor, client.completion_markup())),
            "definition" => json!(notation::definition(cursor)),
            "documentHighlight" => json!(notation::uses(cursor)),
            "documentSymbol" => client.outline(&buffer.uri, notation::outline(cursor)),
            "foldingRange" => json!(notation::folds(cursor)),
            "hover" => json!(notation::hover(cursor, client.hover_markup())),
            "prepareRename" => json!(notation::renamed_range(cursor).map_err(failed)?),
            "references" => json!(notation::references(cursor, param(params, "/context/includeDeclaration")?)),
            "rename" => notation::rename(cursor, &param::<String>(params, "/newName")?).map_err(failed)?,
            "selectionRange" => self.in_language(&notation::analyse(buffer.text.as_str()))?,
            "semanticTokens/full" => json!({"data": language::encode(&notation::classes(cursor), &buffer.text)}),
            _ => Value::Null,
        })
    }

    fn in_language(&self, analysis: &Analysis) -> Answer {
        let Self { client, params, buffer, offset, .. } = *self;
        let text = &buffer.text;
        Ok(match self.feature {
            "completion" => client.completions(language::completions(analysis, text, offset)),
            "definition" => json!(language::locations(analysis, buffer, offset, |found| found.is_definition)),
            "documentHighlight" => json!(language::uses(analysis, text, offset)),
            "documentSymbol" => client.outline(&buffer.uri, language::outline(analysis, text)),
            "foldingRange" => json!(language::folds(analysis, text)),
            "prepareRename" => json!(text.range(&analysis.renamable(offset).map_err(failed)?)),
            "references" => {
                let with_definitions: bool = param(params, "/context/includeDeclaration")?;
                json!(language::locations(analysis, buffer, offset, |found| with_definitions || !found.is_definition))
            }
            "rename" => {
                language::rename(analysis, buffer, offset, &param::<String>(params, "/newName")?).map_err(failed)?
            }
            "selectionRange" => {
                let positions: Vec<Position> = param(params, "/positions")?;
                json!(Vec::from_iter(positions.into_iter().map(|at| language::selection(
                    analysis,
                    text,
                    text.offset(at)
                ))))
            }
            "semanticTokens/full" => json!({"data": language::encode(analysis.highlights(), text)}),
            _ => Value::Null,
        })
    }
}

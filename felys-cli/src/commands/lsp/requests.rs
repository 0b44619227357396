//! The requests that are served, and who answers each.

use felys_grammar::editor::Class;
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::TextDocumentSyncKind;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::language;
use super::notation::{self, Cursor};
use super::protocol::{Client, Uri};
use super::workspace::{Buffer, Workspace};

type Answer<T = Value> = Result<T, ResponseError>;

pub fn capabilities(client: &Client) -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::FULL, "save": true},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": if client.prepares_renames() { json!({"prepareProvider": true}) } else { json!(true) },
        "hoverProvider": true,
        "completionProvider": {},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "semanticTokensProvider": {"legend": {"tokenTypes": Class::NAMES, "tokenModifiers": []}, "full": true},
    })
}

pub fn refusal(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

pub fn answer(workspace: &mut Workspace, client: &Client, method: &str, params: Value) -> Answer {
    let feature = method.strip_prefix("textDocument/").unwrap_or_default();
    if matches!(feature, "references" | "rename") {
        workspace.search();
    }
    let asked = Asked { workspace, params };
    let failed = |why: String| refusal(ErrorCode::RequestFailed, why);
    Ok(match feature {
        "definition" => json!(asked.cursor()?.map(|cursor| notation::definition(&cursor))),
        "references" => {
            let with_declaration = asked.param("/context/includeDeclaration")?;
            json!(asked.cursor()?.map(|cursor| notation::references(&cursor, with_declaration)))
        }
        "prepareRename" => {
            json!(asked.cursor()?.map(|cursor| notation::renamed_range(&cursor)).transpose().map_err(failed)?)
        }
        "rename" => {
            let name: String = asked.param("/newName")?;
            json!(asked.cursor()?.map(|cursor| notation::rename(&cursor, &name)).transpose().map_err(failed)?)
        }
        "hover" => json!(asked.cursor()?.and_then(|cursor| notation::hover(&cursor, client.hover_markup()))),
        "completion" => match (asked.cursor()?, asked.place()?) {
            (Some(cursor), _) => client.completions(notation::completions(&cursor, client.completion_markup())),
            (None, (buffer, offset)) => {
                json!(buffer.analysis().map(|file| client.completions(language::completions(
                    &file,
                    &buffer.text,
                    offset
                ))))
            }
        },
        "documentSymbol" => {
            let buffer = asked.buffer()?;
            json!(
                Cursor::new(asked.workspace, buffer, 0)
                    .map(|cursor| client.outline(&buffer.uri, notation::outline(&cursor)))
            )
        }
        "foldingRange" => {
            let buffer = asked.buffer()?;
            json!(match Cursor::new(asked.workspace, buffer, 0) {
                Some(cursor) => notation::folds(&cursor),
                None => buffer.analysis().map(|file| language::folds(&file, &buffer.text)).unwrap_or_default(),
            })
        }
        "semanticTokens/full" => {
            let buffer = asked.buffer()?;
            let classes = match Cursor::new(asked.workspace, buffer, 0) {
                Some(cursor) => notation::classes(&cursor),
                None => buffer.analysis().map(|file| file.highlights()).unwrap_or_default(),
            };
            json!({"data": language::encode(&classes, &buffer.text)})
        }
        _ => return Err(refusal(ErrorCode::MethodNotFound, format!("felys does not serve `{method}`"))),
    })
}

/// What a request is about.
struct Asked<'a> {
    workspace: &'a Workspace,
    params: Value,
}

impl Asked<'_> {
    fn param<T: DeserializeOwned>(&self, pointer: &str) -> Answer<T> {
        T::deserialize(self.params.pointer(pointer).unwrap_or(&Value::Null))
            .map_err(|error| refusal(ErrorCode::InvalidParams, format!("bad parameter `{pointer}`: {error}")))
    }

    fn buffer(&self) -> Answer<&Buffer> {
        let uri: Uri = self.param("/textDocument/uri")?;
        let closed = || refusal(ErrorCode::InvalidParams, format!("{uri} is not open"));
        self.workspace.buffer(&uri).ok_or_else(closed)
    }

    fn place(&self) -> Answer<(&Buffer, usize)> {
        let (position, buffer) = (self.param("/position")?, self.buffer()?);
        Ok((buffer, buffer.text.offset(position)))
    }

    /// `None` if the file is no grammar.
    fn cursor(&self) -> Answer<Option<Cursor<'_>>> {
        self.place().map(|(buffer, offset)| Cursor::new(self.workspace, buffer, offset))
    }
}

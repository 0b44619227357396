//! The life of a session: its start and end, and what the editor tells and is told.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, MessageType, Uri,
};
use serde_json::{Value, from_value, json};

use super::diagnostics::Publisher;
use super::protocol::{Incoming, uri};
use super::requests::{self, refusal};
use super::workspace::Workspace;
use crate::output::Status;

const DID_CHANGE: &str = "textDocument/didChange";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
pub struct Server {
    /// The messages to send.
    pub outbox: Vec<Value>,
    phase: Phase,
    workspace: Workspace,
    publisher: Publisher,
    /// What the editor can be asked to request again when a grammar changes.
    refreshable: Vec<&'static str>,
    requests_sent: i32,
}

impl Server {
    /// Breaks when the editor says to exit.
    pub fn handle(&mut self, incoming: Incoming) -> ControlFlow<()> {
        if !matches!(&incoming, Ok(Message::Notification(edit)) if edit.method == DID_CHANGE) {
            self.catch_up();
        }
        match incoming {
            Err(refusal) => self.outbox.push(refusal),
            Ok(Message::Request(Request { id, method, params })) => {
                let response_result = self.guarded(|server| server.answer(&method, params)).unwrap_or_else(|| {
                    Err(refusal(ErrorCode::InternalError, "felys has a bug; see its standard error"))
                });
                self.outbox.push(json!(Response { id, response_result }));
            }
            Ok(Message::Notification(Notification { method, .. })) if method == "exit" => return ControlFlow::Break(()),
            Ok(Message::Notification(Notification { method, params })) if self.phase == Phase::Running => {
                if let Some(Err(error)) = self.guarded(|server| server.note(&method, params)) {
                    let message = format!("ignored a malformed `{method}`: {error}");
                    self.notify("window/logMessage", json!({"type": MessageType::ERROR, "message": message}));
                }
            }
            Ok(_) => {}
        }
        ControlFlow::Continue(())
    }

    /// The protocol asks for 1 when the editor leaves without `shutdown`.
    pub fn status(&self) -> Status {
        if self.phase == Phase::ShutDown { Status::Success } else { Status::Errors }
    }

    /// Follows what changed in buffers and on disk, and tells the editor what comes of it.
    pub fn catch_up(&mut self) {
        if self.phase != Phase::Running {
            return;
        }
        self.guarded(|server| {
            if server.workspace.refresh() {
                for feature in &server.refreshable {
                    server.requests_sent += 1;
                    let method = format!("workspace/{feature}/refresh");
                    server.outbox.push(json!(Request::new(server.requests_sent.into(), method, ())));
                }
            }
            for news in server.publisher.news(&server.workspace) {
                server.notify("textDocument/publishDiagnostics", json!(news));
            }
        });
    }

    /// A bug costs one answer, not the session.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).ok()
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(json!(Notification::new(method.to_owned(), params)));
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => Ok(self.initialize(&params)),
            (Phase::Starting, _) => Err(refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Phase::ShutDown, _) => Err(refusal(ErrorCode::InvalidRequest, "the server has been shut down")),
            (Phase::Running, "initialize") => Err(refusal(ErrorCode::InvalidRequest, "the server is running already")),
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running, _) => requests::answer(&mut self.workspace, method, params),
        }
    }

    /// Reads only what it needs, so that an oddity elsewhere in an editor's capabilities does no harm.
    fn initialize(&mut self, params: &Value) -> Value {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let folders = folders.chain([&params["rootUri"]]).filter_map(|uri| uri.as_str()?.parse::<Uri>().ok());
        self.workspace.folders = folders.map(|folder| uri::to_path(&folder)).collect();
        self.refreshable = vec!["semanticTokens", "foldingRange"];
        self.refreshable.retain(|feature| params["capabilities"]["workspace"][feature]["refreshSupport"] == true);
        self.phase = Phase::Running;
        json!({
            "capabilities": requests::capabilities(),
            "serverInfo": {"name": "felys", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    fn note(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        let workspace = &mut self.workspace;
        match method {
            "textDocument/didOpen" => workspace.open(from_value::<DidOpenTextDocumentParams>(params)?.text_document),
            DID_CHANGE => workspace.edit(from_value::<DidChangeTextDocumentParams>(params)?),
            "textDocument/didClose" => {
                workspace.close(&from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => workspace.search(),
            "workspace/didChangeWorkspaceFolders" => {
                let change = from_value::<DidChangeWorkspaceFoldersParams>(params)?.event;
                change.removed.iter().for_each(|folder| _ = workspace.folders.remove(&uri::to_path(&folder.uri)));
                workspace.folders.extend(change.added.iter().map(|folder| uri::to_path(&folder.uri)));
                workspace.search();
            }
            _ => {}
        }
        Ok(())
    }
}

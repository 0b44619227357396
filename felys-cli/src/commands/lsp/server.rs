//! The life of a session: its start and end, and what the editor tells and is told.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::MessageType;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::diagnostics::Publisher;
use super::protocol::{Client, Incoming, Uri};
use super::requests::{self, refusal};
use super::workspace::{Buffer, Workspace};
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
    client: Client,
    requests_sent: i32,
}

impl Server {
    /// Breaks when the editor says to exit.
    pub fn handle(&mut self, incoming: Incoming) -> ControlFlow<()> {
        if let Ok(
            Message::Request(Request { method, params, .. }) | Message::Notification(Notification { method, params }),
        ) = &incoming
        {
            self.prepare(method, params);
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

    /// Turns to the buffer that a message is about, and catches up, unless the message is one more edit of it.
    fn prepare(&mut self, method: &str, params: &Value) {
        let uri = from_value::<Uri>(params["textDocument"]["uri"].clone()).ok();
        if let Some(uri) = uri.filter(|uri| self.workspace.buffers().next().is_some_and(|last| last.uri != *uri)) {
            // Edits of the last buffer are checked while it still stands for its file.
            self.catch_up();
            self.workspace.focus(&uri);
        }
        if method != DID_CHANGE {
            self.catch_up();
        }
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
                for feature in ["semanticTokens", "foldingRange"].into_iter().filter(|it| server.client.refreshes(it)) {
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
            (Phase::Running, _) => requests::answer(&mut self.workspace, &self.client, method, &params),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.workspace.folders = folders(&params["workspaceFolders"]).collect();
        self.workspace.folders.extend(from_value::<Uri>(params["rootUri"].clone()));
        self.client = Client::new(params["capabilities"].clone());
        self.phase = Phase::Running;
        json!({
            "capabilities": requests::capabilities(&self.client),
            "serverInfo": {"name": "felys", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    fn note(&mut self, method: &str, mut params: Value) -> serde_json::Result<()> {
        let (workspace, params) = (&mut self.workspace, &mut params);
        match method {
            "textDocument/didOpen" => workspace.open(Buffer::new(
                take(params, "/textDocument/uri")?,
                take(params, "/textDocument/languageId")?,
                take(params, "/textDocument/version")?,
                take(params, "/textDocument/text")?,
            )),
            DID_CHANGE => {
                if let Some(buffer) = workspace.focus(&take(params, "/textDocument/uri")?) {
                    buffer.edit(take(params, "/textDocument/version")?, take(params, "/contentChanges")?);
                }
            }
            "textDocument/didClose" => workspace.close(&take(params, "/textDocument/uri")?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => workspace.search(),
            "workspace/didChangeWorkspaceFolders" => {
                folders(&params["event"]["removed"]).for_each(|folder| _ = workspace.folders.remove(&folder));
                workspace.folders.extend(folders(&params["event"]["added"]));
                workspace.search();
            }
            _ => {}
        }
        Ok(())
    }
}

fn take<T: DeserializeOwned>(params: &mut Value, pointer: &str) -> serde_json::Result<T> {
    from_value(params.pointer_mut(pointer).map(Value::take).unwrap_or_default())
}

fn folders(list: &Value) -> impl Iterator<Item = Uri> {
    list.as_array().into_iter().flatten().filter_map(|folder| from_value(folder["uri"].clone()).ok())
}

//! What is done about each message of the editor.

use std::sync::Arc;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::jobs::bug;
use super::{Phase, Session};
use crate::documents::Document;
use crate::features::{self, Asked, Feature, diagnostics, names, symbols};
use crate::host::Look;
use crate::protocol::{Answer, Client, Incoming, Uri, param, refusal, reply};

impl Session<'_> {
    pub(super) fn handle(&mut self, incoming: Incoming) {
        match incoming {
            Err(refusal) => self.output.send(refusal),
            Ok(Message::Request(Request { id, method, params })) => {
                let answer = self.guarded(|session| session.answer(&id, &method, params).transpose());
                answer.unwrap_or_else(|| Some(bug())).into_iter().for_each(|answer| self.output.respond(&id, answer));
            }
            Ok(Message::Notification(Notification { method, params })) if self.phase == Phase::Running => {
                if let Some(Err(error)) = self.guarded(|session| session.note(&method, params)) {
                    self.output.log(&format!("ignored a malformed `{method}`: {error}"));
                }
            }
            Ok(_) => {}
        }
    }

    /// `None` if a job will answer.
    fn answer(&mut self, id: &RequestId, method: &str, params: Value) -> Answer<Option<String>> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => return self.initialize(&params).map(Some),
            (Phase::Starting, _) => {
                return Err(refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first"));
            }
            (Phase::ShutDown, _) => return Err(refusal(ErrorCode::InvalidRequest, "the server has been shut down")),
            (_, "initialize") => return Err(refusal(ErrorCode::InvalidRequest, "the server is running already")),
            (Phase::Running, _) => {}
        }
        let feature = Feature::of(method);
        self.look = self.look.max(match feature {
            Some(Feature::References | Feature::Rename) => Look::Folders,
            Some(_) => Look::Documents,
            None => Look::Disk,
        });
        let document = param(&params, "/textDocument/uri").ok().and_then(|uri| self.documents.get(&uri).cloned());
        if let Some(document) = document.filter(|document| self.is_overruled(document)) {
            self.put(document);
        }
        self.catch_up();
        match (feature, method) {
            (Some(feature), _) => {
                self.serve(id, Asked::new(feature, params, self.client.clone(), self.documents.clone())?)
            }
            (None, "workspace/symbol") => {
                let (query, workspaces) = (param::<String>(&params, "/query")?, self.files.workspaces());
                let (documents, client) = (self.documents.clone(), self.client.clone());
                self.jobs.start(id, workspaces.clone(), false, move |_| {
                    reply(symbols::search(workspaces.iter().map(Arc::as_ref), &documents, &client, &query))
                })?;
                Ok(None)
            }
            (None, "shutdown") => {
                self.phase = Phase::ShutDown;
                reply(()).map(Some)
            }
            _ => Err(refusal(ErrorCode::MethodNotFound, format!("felys does not serve `{method}`"))),
        }
    }

    fn serve(&mut self, id: &RequestId, asked: Asked) -> Answer<Option<String>> {
        let uri = &asked.document.uri;
        let answer = match (self.host.answer(&asked), self.files.file(uri)) {
            (Some(answer), _) => answer,
            _ if asked.feature == Feature::CodeAction => diagnostics::fixes(&asked, self.files.diagnostics(uri)),
            (None, None) => asked.with_no_language(),
            (None, Some(file)) if !asked.feature.crosses_files() => asked.in_file(file),
            (None, Some(file)) => {
                let (workspace, file) = (Arc::new(self.files.workspace(file)), file.clone());
                let (workspaces, edits) = (vec![workspace.clone()], asked.feature == Feature::Rename);
                self.jobs.start(id, workspaces, edits, move |job| names::answer(&asked, &workspace, &file, job))?;
                return Ok(None);
            }
        };
        answer.map(Some)
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        let mut added = folders(&params["workspaceFolders"]);
        added.extend(param::<Uri>(params, "/rootUri"));
        self.change_folders(Vec::new(), added);
        self.client = Arc::new(Client::new(params["capabilities"].clone()));
        self.phase = Phase::Running;
        reply(json!({
            "capabilities": features::capabilities(&self.client),
            "serverInfo": {"name": "felys", "version": env!("CARGO_PKG_VERSION")},
        }))
    }

    fn note(&mut self, method: &str, mut params: Value) -> serde_json::Result<()> {
        let params = &mut params;
        match method {
            "textDocument/didOpen" => {
                let (uri, language_id) =
                    (take(params, "/textDocument/uri")?, take(params, "/textDocument/languageId")?);
                let (version, text) =
                    (take(params, "/textDocument/version")?, take::<String>(params, "/textDocument/text")?);
                self.close(&uri);
                self.put(Arc::new(Document::new(uri, language_id, version, &text)));
            }
            "textDocument/didChange" => {
                if let Some(document) = self.documents.get(&take(params, "/textDocument/uri")?) {
                    let edited =
                        document.edited(take(params, "/textDocument/version")?, take(params, "/contentChanges")?);
                    self.jobs.outdate_edits(&mut self.output);
                    self.put(Arc::new(edited));
                }
            }
            "textDocument/didClose" => self.close(&take(params, "/textDocument/uri")?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.look = Look::Folders,
            "workspace/didChangeWorkspaceFolders" => {
                self.change_folders(folders(&params["event"]["removed"]), folders(&params["event"]["added"]));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether another document stands for its file.
    fn is_overruled(&self, document: &Document) -> bool {
        self.documents.standing_for(&document.identity).is_some_and(|other| other.uri != document.uri)
    }

    fn put(&mut self, document: Arc<Document>) {
        // The edits of the other document are checked while it still stands for the file.
        if self.is_overruled(&document) {
            self.catch_up();
        }
        Arc::make_mut(&mut self.documents).put(document.clone());
        self.changed.pop_if(|last| last.uri == document.uri && last.identity == document.identity);
        self.changed.push(document);
    }

    fn close(&mut self, uri: &Uri) {
        self.changed.extend(Arc::make_mut(&mut self.documents).close(uri));
    }

    fn change_folders(&mut self, removed: Vec<Uri>, added: Vec<Uri>) {
        Arc::make_mut(&mut self.documents).change_folders(removed, added);
        self.files.set_folders(self.documents.folders().collect());
        self.look = Look::Folders;
    }
}

fn take<T: DeserializeOwned>(params: &mut Value, pointer: &str) -> serde_json::Result<T> {
    from_value(params.pointer_mut(pointer).map(Value::take).unwrap_or_default())
}

fn folders(list: &Value) -> Vec<Uri> {
    list.as_array().into_iter().flatten().filter_map(|folder| param(folder, "/uri").ok()).collect()
}

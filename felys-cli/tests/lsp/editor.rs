//! The editor's side of a session.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Sandbox;

/// A server that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    pub folder: Sandbox,
    /// The methods that the server has called.
    pub heard: Vec<String>,
    /// What it has logged or shown.
    pub told: Vec<String>,
    server: Child,
    inbox: Receiver<Value>,
    texts: HashMap<String, String>,
    published: HashMap<String, Value>,
    legend: Value,
    counter: i32,
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    // A server that is a test of this program prints the test's name first.
    let mut lines = output.lines().map_while(Result::ok);
    let length = lines.find_map(|line| Some(line.split_once("Content-Length: ")?.1.parse().unwrap()))?;
    assert_eq!(lines.next()?, "");
    Some(serde_json::from_reader(output.take(length)).unwrap())
}

impl Editor {
    /// A server that is yet to be initialised.
    pub fn spawn(files: &[(&str, &str)]) -> Self {
        let folder = Sandbox::with(files);
        let command = folder.command(&["lsp", "--stdio", "--clientProcessId=1"]);
        Self::run(folder, command)
    }

    /// The same with any server.
    pub fn run(folder: Sandbox, mut command: Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).all(|message| sender.send(message).is_ok())
        });
        let (heard, told, texts, published, legend, counter) = Default::default();
        Self { folder, heard, told, server, inbox, texts, published, legend, counter }
    }

    /// A session in a folder with these files, of which the first is open.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let mut editor = Self::spawn(files).initialized();
        editor.open(files[0].0, files[0].1);
        editor
    }

    pub fn initialized(self) -> Self {
        let mut editor = self;
        let capabilities = json!({
            "workspace": {"semanticTokens": {"refreshSupport": true}},
            "textDocument": {
                "hover": {"contentFormat": ["markdown", "plaintext"]},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
                "rename": {"prepareSupport": true},
                "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
            },
        });
        let answer = editor.request("initialize", json!({"rootUri": editor.uri(""), "capabilities": capabilities}));
        editor.legend = answer["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = self.folder.path("").canonicalize().unwrap().join(name);
        let spell = |byte: u8| match byte {
            b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        format!("file://{}", path.to_str().unwrap().bytes().map(spell).collect::<String>())
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap().to_owned()
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.server.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(PATIENCE).unwrap();
        assert_eq!(message["jsonrpc"], "2.0");
        self.heard.extend(message["method"].as_str().map(str::to_owned));
        self.told.extend(message["params"]["message"].as_str().map(str::to_owned));
        if message["method"] == "textDocument/publishDiagnostics" {
            let params = &message["params"];
            self.published.insert(params["uri"].as_str().unwrap().to_owned(), params["diagnostics"].clone());
        }
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("method").is_none()).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        self.send(&json!({"jsonrpc": "2.0", "id": self.counter, "method": method, "params": params}).to_string());
        let response = self.response();
        assert_eq!(response["id"], self.counter);
        response
    }

    /// Closes the server's input. Returns its exit status and its standard error.
    pub fn leave(self) -> (Option<i32>, String) {
        let output = self.server.wait_with_output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.open_as(name, "", text);
    }

    pub fn open_as(&mut self, name: &str, language_id: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let item = json!({"uri": self.uri(name), "languageId": language_id, "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn edit(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        self.counter += 1;
        let document = json!({"uri": self.uri(name), "version": self.counter});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| self.folder.read(name))
    }

    /// The diagnostics once the server has dealt with all that was sent.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("$/wait", Value::Null);
        self.published[&self.uri(name)].as_array().unwrap().clone()
    }

    /// Waits for the server to publish diagnostics with these codes.
    pub fn await_codes(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        loop {
            let known = self.published.get(&self.uri(name)).and_then(Value::as_array);
            if let Some(known) = known.filter(|all| all.iter().map(|it| &it["code"]).eq(codes)) {
                return known.clone();
            }
            self.receive();
        }
    }

    /// Each diagnostic as its code and range.
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        let brief = |found: &Value| format!("{} {}", found["code"].as_str().unwrap(), range(&found["range"]));
        self.diagnostics(name).iter().map(brief).collect()
    }

    /// The response to a request at the `§` of an excerpt of a file.
    pub fn ask_with(&mut self, feature: &str, name: &str, excerpt: &str, mut params: Value) -> Value {
        let text = self.text(name);
        let before = &text[..text.find(&excerpt.replace('§', "")).unwrap() + excerpt.find('§').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        params["textDocument"] = json!({"uri": self.uri(name)});
        params["position"] = json!({"line": before.matches('\n').count(), "character": character});
        self.request(&format!("textDocument/{feature}"), params)
    }

    pub fn ask(&mut self, feature: &str, name: &str, excerpt: &str) -> Value {
        let response = self.ask_with(feature, name, excerpt, json!({"context": {"includeDeclaration": true}}));
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// Each location in a result, as its file and range.
    pub fn places(&mut self, feature: &str, name: &str, excerpt: &str) -> Vec<String> {
        let locations = self.ask(feature, name, excerpt);
        let brief = |found: &Value| format!("{} {}", self.name(found["uri"].as_str().unwrap()), range(&found["range"]));
        locations.as_array().unwrap().iter().map(brief).collect()
    }

    /// The labels offered once a file is this text, with the cursor at `§`.
    pub fn complete(&mut self, name: &str, text: &str) -> String {
        self.edit(name, &text.replace('§', ""));
        let items = self.ask("completion", name, text);
        items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    }

    /// Each file that a rename changes, as it then reads, or the refusal.
    pub fn rename(&mut self, name: &str, excerpt: &str, new: &str) -> Result<Vec<String>, String> {
        let response = self.ask_with("rename", name, excerpt, json!({"newName": new}));
        match response["error"]["message"].as_str() {
            Some(refusal) => Err(refusal.to_owned()),
            None => Ok(self.changed(&response["result"])),
        }
    }

    /// The file as each quick fix on a line leaves it.
    pub fn fixed(&mut self, name: &str, line: usize) -> Vec<String> {
        let start = json!({"line": line, "character": 0});
        let params = json!({"range": {"start": start, "end": start}, "context": {"diagnostics": []}});
        let response = self.ask_with("codeAction", name, "§", params);
        response["result"].as_array().unwrap().iter().flat_map(|action| self.changed(&action["edit"])).collect()
    }

    pub fn formatted(&mut self, name: &str) -> Option<String> {
        let edits = self.ask("formatting", name, "§");
        edits.is_array().then(|| self.changed(&json!({"changes": {self.uri(name): edits}})).remove(0))
    }

    fn changed(&self, edit: &Value) -> Vec<String> {
        let apply = |(uri, edits): (&String, &Value)| {
            let lines = utf16_lines(&self.text(&self.name(uri)));
            let (mut units, offset) =
                (lines.concat(), |line: usize, column: usize| lines[..line].concat().len() + column);
            for edit in edits.as_array().unwrap().iter().rev() {
                let [line, start, last_line, end] = corners(&edit["range"]);
                units.splice(
                    offset(line, start)..offset(last_line, end),
                    edit["newText"].as_str().unwrap().encode_utf16(),
                );
            }
            String::from_utf16(&units).unwrap()
        };
        edit["changes"].as_object().unwrap().iter().map(apply).collect()
    }

    /// Each semantic token as `text:type`.
    pub fn colours(&mut self, name: &str) -> String {
        let data: Vec<usize> =
            serde_json::from_value(self.ask("semanticTokens/full", name, "§")["data"].take()).unwrap();
        let (lines, mut line, mut column) = (utf16_lines(&self.text(name)), 0, 0);
        let tokens = data.chunks(5).map(|token| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let text = String::from_utf16(&lines[line][column..column + token[2]]).unwrap();
            format!("{text}:{}", self.legend[token[3]].as_str().unwrap())
        });
        tokens.collect::<Vec<_>>().join(" ")
    }

    pub fn folds(&mut self, name: &str) -> String {
        let folds = self.ask("foldingRange", name, "§");
        let brief =
            |fold: &Value| format!("{}-{}{}", fold["startLine"], fold["endLine"], fold["kind"].as_str().unwrap_or(""));
        folds.as_array().unwrap().iter().map(brief).collect::<Vec<_>>().join(" ")
    }
}

fn utf16_lines(text: &str) -> Vec<Vec<u16>> {
    text.split_inclusive('\n').map(|line| line.encode_utf16().collect()).collect()
}

fn corners(range: &Value) -> [usize; 4] {
    let corners = [("start", "line"), ("start", "character"), ("end", "line"), ("end", "character")];
    corners.map(|(end, part)| range[end][part].as_u64().unwrap() as usize)
}

/// As `line:start-end`, counted from 0.
pub fn range(range: &Value) -> String {
    let [line, start, last_line, end] = corners(range);
    if line == last_line { format!("{line}:{start}-{end}") } else { format!("{line}:{start}-{last_line}:{end}") }
}

//! `felys play`: a page on which a grammar and an input are edited side by side.

mod analysis;
mod diagrams;
mod format;
mod http;
mod problems;
mod session;
mod tracks;
mod units;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use http::{Request, Response};
use hyper::{Method, StatusCode};
use serde::{Deserialize, Serialize};
use session::Session;

use crate::output::{Failure, Outcome, Terminal};

/// A browser keeps what was typed by port, so the same one is used whenever it is free.
const USUAL_PORT: u16 = 7336;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const PAGE: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/diagrams.js", SCRIPT, include_str!("page/diagrams.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/drafts.js", SCRIPT, include_str!("page/drafts.js")),
    ("/editor.js", SCRIPT, include_str!("page/editor.js")),
    ("/endings.js", SCRIPT, include_str!("page/endings.js")),
    ("/marks.js", SCRIPT, include_str!("page/marks.js")),
    ("/outline.js", SCRIPT, include_str!("page/outline.js")),
    ("/problems.js", SCRIPT, include_str!("page/problems.js")),
    ("/viewport.js", SCRIPT, include_str!("page/viewport.js")),
];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys play
  felys play lua
  felys play calc.peg sum.calc

The page is served to this computer only. Edits stay in the browser: no file is written.")]
pub struct Play {
    /// A grammar file, or a bundled grammar, to start with
    grammar: Option<PathBuf>,
    /// An input to start with
    file: Option<PathBuf>,
    /// The port to listen on; 0 is any free one [default: 7336, or any if that is taken]
    #[arg(long)]
    port: Option<u16>,
}

impl Play {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let session = Session::open(self.grammar.as_deref(), self.file.as_deref())?;
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = self.port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
        let (address, listener) =
            listener.and_then(|listener| Ok((listener.local_addr()?, listener))).map_err(|error| {
                Failure::new(format!("cannot listen on port {}: {error}", self.port.unwrap_or(USUAL_PORT)))
                    .with_help("choose another with `--port`, or any free one with `--port 0`")
            })?;
        terminal.print(&format!("http://{address}/\n"))?;
        terminal.report("Open that address in a browser. Press Ctrl-C to stop.\n");
        let Err(error) = http::serve(listener, move |request| route(&session, request));
        Err(Failure::new(format!("cannot serve the page: {error}")))
    }
}

/// All that is on the page, which is sent after each edit.
#[derive(Deserialize)]
struct Question {
    /// The workspace that the grammar began as, which decides its imports.
    #[serde(default)]
    workspace: usize,
    grammar: String,
    #[serde(default)]
    input: String,
    #[serde(default)]
    query: String,
    /// The rule to parse from, or the rule or lexeme to draw.
    name: Option<String>,
    /// Whether to draw a lexeme as a railroad diagram, and not as a DFA.
    #[serde(default)]
    railroad: bool,
}

fn route(session: &Session, request: &Request) -> Response {
    let reads = matches!(request.method, Method::GET | Method::HEAD);
    match (&*request.path, PAGE.iter().find(|(known, ..)| *known == request.path)) {
        ("/parse" | "/diagram" | "/format" | "/format-grammar", _) if request.method == Method::POST => {
            answer(session, request)
        }
        ("/parse" | "/diagram" | "/format" | "/format-grammar", _) => http::only("POST"),
        ("/workspaces", _) | (_, Some(_)) if !reads => http::only("GET, HEAD"),
        ("/workspaces", _) => json(&session.workspaces),
        (_, Some(&(_, kind, text))) => http::ok(kind, text.to_owned()),
        (_, None) => http::refusal(StatusCode::NOT_FOUND, "there is nothing here"),
    }
}

fn answer(session: &Session, request: &Request) -> Response {
    let Question { workspace, grammar, input, query, name, railroad } = match serde_json::from_slice(&request.body) {
        Ok(question) => question,
        Err(error) => return http::refusal(StatusCode::BAD_REQUEST, error),
    };
    let Some(compiled) = session.compile(workspace, grammar) else {
        return http::refusal(StatusCode::BAD_REQUEST, "there is no such workspace: reload the page");
    };
    match &*request.path {
        "/parse" => json(&analysis::analyse(&compiled, &input, &query, name.as_deref())),
        "/format" => {
            json(&format::input(&compiled, &session.workspaces[workspace].rules, &query, &input, name.as_deref()))
        }
        "/format-grammar" => json(&format::grammar(&compiled.text)),
        _ => json(&diagrams::draw(&compiled, name.as_deref().unwrap_or_default(), railroad)),
    }
}

fn json(value: &impl Serialize) -> Response {
    http::ok("application/json", serde_json::to_string(value).expect("every key is a name"))
}

//! Drives headless Chromium over WebDriver.

use std::net::TcpListener;
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use super::client::Server;

/// What scripts can use: `$` and `$$` find elements, and `painted` gives the texts that have a kind of mark.
const PRELUDE: &str = "const $ = (selector) => document.querySelector(selector);
    const $$ = (selector) => [...document.querySelectorAll(selector)];
    const painted = (name) => [...CSS.highlights.get(name)]
        .map((range) => range.startContainer.data.slice(range.startOffset, range.endOffset));";

pub struct Browser {
    driver: Server,
    session: String,
    _profile: tempfile::TempDir,
}

impl Browser {
    pub fn start() -> Self {
        // Left to itself, the driver picks a port that is free for IPv6, and exits if IPv4 has it in use.
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let driver = Server::start(Command::new("chromedriver").arg(format!("--port={port}")), "successfully on port ");
        let profile = tempfile::tempdir().unwrap();
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
            --disable-component-update --disable-sync --window-size=1400,900";
        let mut flags: Vec<String> = flags.split(' ').map(str::to_owned).collect();
        flags.push(format!("--user-data-dir={}", profile.path().display()));
        // Chromium's sandbox cannot run as root.
        let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
        flags.extend(is_root.then(|| "--no-sandbox".to_owned()));
        let wanted = json!({"goog:chromeOptions": {"args": flags}, "goog:loggingPrefs": {"browser": "SEVERE"}});
        let answer = driver.post("/session", &json!({"capabilities": {"alwaysMatch": wanted}}));
        Self {
            session: format!("/session/{}", answer["value"]["sessionId"].as_str().unwrap()),
            driver,
            _profile: profile,
        }
    }

    pub fn command(&self, path: &str, body: Value) -> Value {
        self.driver.post(&format!("{}/{path}", self.session), &body)["value"].take()
    }

    fn element(&self, selector: &str) -> Value {
        self.command("element", json!({"using": "css selector", "value": selector}))
    }

    pub fn act_on(&self, selector: &str, action: &str, body: Value) {
        let element = self.element(selector);
        let id = element.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.command(&format!("element/{id}/{action}"), body);
    }

    pub fn click(&self, selector: &str) {
        self.act_on(selector, "click", json!({}));
    }

    pub fn type_in(&self, selector: &str, text: &str) {
        self.act_on(selector, "value", json!({"text": text}));
    }

    pub fn point_at(&self, selector: &str) {
        let motion = json!({"type": "pointerMove", "origin": self.element(selector), "x": 0, "y": 0});
        self.command("actions", json!({"actions": [{"type": "pointer", "id": "mouse", "actions": [motion]}]}));
    }

    pub fn visit(&self, server: &Server) {
        self.command("url", json!({"url": format!("http://127.0.0.1:{}/", server.port)}));
    }

    /// Opens a tab and goes to it. Returns its handle.
    pub fn new_tab(&self) -> Value {
        let tab = self.command("window/new", json!({"type": "tab"}))["handle"].take();
        self.switch_to(&tab);
        tab
    }

    pub fn switch_to(&self, tab: &Value) {
        self.command("window", json!({"handle": tab}));
    }

    pub fn close_tab(&self) {
        assert_eq!(self.driver.request(&format!("DELETE {}/window", self.session), "", "").0, 200);
    }

    /// Puts a text in the place of an editor's, as pasting does.
    pub fn paste(&self, pane: &str, text: &str) {
        let area = format!("$('#{pane} textarea')");
        self.evaluate(&format!(
            "{area}.focus(), {area}.select(), document.execCommand('insertText', false, {})",
            json!(text)
        ));
    }

    /// The value of a JavaScript expression, which can use the [`PRELUDE`].
    pub fn evaluate(&self, expression: &str) -> Value {
        self.command("execute/sync", json!({"script": format!("{PRELUDE} return {expression};"), "args": []}))
    }

    /// Waits until a JavaScript expression has this value.
    pub fn expect(&self, expression: &str, expected: impl Into<Value>) {
        let (expected, mut found) = (expected.into(), Value::Null);
        for _ in 0..600 {
            found = self.evaluate(expression);
            if found == expected {
                return;
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        panic!("{expression} is {found}, not {expected}");
    }

    pub fn expect_text(&self, selector: &str, expected: &str) {
        self.expect(&format!("$({selector:?})?.textContent.trim()"), expected);
    }

    pub fn expect_value(&self, pane: &str, expected: &str) {
        self.expect(&format!("$('#{pane} textarea')?.value"), expected);
    }

    pub fn expect_no_errors(&self) {
        assert_eq!(self.command("se/log", json!({"type": "browser"})), json!([]));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.request(&format!("DELETE {}", self.session), "", "");
    }
}

//! The page in headless Chromium, driven over WebDriver.

use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use super::client::Server;
use super::server::sandbox;

struct Browser {
    driver: Server,
    session: String,
    _profile: tempfile::TempDir,
}

impl Browser {
    fn start() -> Self {
        let driver = Server::start(Command::new("chromedriver").arg("--port=0"), "successfully on port ");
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

    fn command(&self, path: &str, body: Value) -> Value {
        self.driver.post(&format!("{}/{path}", self.session), &body)["value"].take()
    }

    fn element(&self, selector: &str) -> Value {
        self.command("element", json!({"using": "css selector", "value": selector}))
    }

    fn act_on(&self, selector: &str, action: &str, body: Value) {
        let element = self.element(selector);
        let id = element.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.command(&format!("element/{id}/{action}"), body);
    }

    fn click(&self, selector: &str) {
        self.act_on(selector, "click", json!({}));
    }

    fn type_in(&self, selector: &str, text: &str) {
        self.act_on(selector, "value", json!({"text": text}));
    }

    fn point_at(&self, selector: &str) {
        let motion = json!({"type": "pointerMove", "origin": self.element(selector), "x": 0, "y": 0});
        self.command("actions", json!({"actions": [{"type": "pointer", "id": "mouse", "actions": [motion]}]}));
    }

    /// Waits until a JavaScript expression has this value. In it, `$` finds an element.
    fn expect(&self, expression: &str, expected: impl Into<Value>) {
        let script = format!("const $ = (selector) => document.querySelector(selector); return {expression};");
        let (expected, mut found) = (expected.into(), Value::Null);
        for _ in 0..600 {
            found = self.command("execute/sync", json!({"script": script, "args": []}));
            if found == expected {
                return;
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        panic!("{expression} is {found}, not {expected}");
    }

    fn expect_text(&self, selector: &str, expected: &str) {
        self.expect(&format!("$({selector:?})?.textContent.trim()"), expected);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.request(&format!("DELETE {}", self.session), "", "");
    }
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_page_follows_each_keystroke_and_keeps_it() {
    let sandbox = sandbox();
    let server = Server::playground(&sandbox, &["list.peg", "a.list"]);
    let browser = Browser::start();
    browser.command("url", json!({"url": format!("http://127.0.0.1:{}/", server.port)}));
    browser.expect_text("#input .status", "accepted");
    browser.expect("[...document.querySelectorAll('.terminal')].some((box) => box.textContent.trim() == 'WORD')", true);

    browser.type_in("#input textarea", ", é <b>");
    browser.expect_text(".rows [data-index='6']", "<b>");
    browser.point_at(".rows [data-index='5']");
    browser.expect("[...CSS.highlights.get('marked')].join()", "é");
    browser.type_in("#query textarea", "(list . (WORD) @first (WROD))");
    browser.expect_text("#query .status", "1 error");
    browser.act_on("#query textarea", "clear", json!({}));
    browser.type_in("#query textarea", "(list items: (WORD) @word)");
    browser.expect_text("#query .status", "3 matches");
    browser.expect("[...CSS.highlights.get('captured')].join()", "a,b,é");
    browser.click("#tokens-tab");
    browser.expect_text(".rows .trivia .kind", "SPACE");
    browser.click("nav .lexemes:last-child");
    browser.expect_text("#diagrams .caption", "minimal DFA, 2 states");
    browser.expect("document.querySelectorAll('.drawing circle').length", 3);

    browser.type_in("#input textarea", "!");
    browser.expect_text("#input .problems b", "1:12");
    browser.type_in("#grammar textarea", "peg more: missing ;");
    browser.expect_text("#grammar .status", "1 error");
    browser.expect_text("#input .status", "waiting for the grammar");

    // Neither a look at an example nor a reload loses an edit.
    browser.click("#workspace option[value='example lua']");
    browser.expect_text("#input .status", "accepted");
    browser.command("refresh", json!({}));
    browser.expect("$('#input textarea')?.value.startsWith('-- ')", true);
    browser.click("#workspace option");
    browser.command("refresh", json!({}));
    browser.expect("$('#input textarea')?.value", "a, b, é <b>!");
    browser.expect_text("#grammar .status", "1 error");
    assert_eq!(browser.command("se/log", json!({"type": "browser"})), json!([]));

    browser.click("#reset");
    browser.command("alert/accept", json!({}));
    browser.expect("$('#input textarea').value", "a, b");
    browser.expect_text("#input .status", "accepted");

    drop(server);
    browser.type_in("#input textarea", "c");
    browser.expect("$('#notice').textContent.includes('does not answer')", true);
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_buttons_format_and_can_be_undone() {
    let sandbox = sandbox();
    let server = Server::playground(&sandbox, &["list.peg", "a.list"]);
    let browser = Browser::start();
    browser.command("url", json!({"url": format!("http://127.0.0.1:{}/", server.port)}));
    browser.expect_text("#input .status", "accepted");
    browser.type_in("#input textarea", "  ,c");
    browser.click("#input .format");
    browser.expect("$('#input textarea').value", "a, b, c");
    browser.expect("document.execCommand('undo') && $('#input textarea').value", "a, b  ,c");

    browser.type_in("#grammar textarea", "peg more:WORD;");
    browser.click("#grammar .format");
    browser.expect("$('#grammar textarea').value.endsWith('peg more: WORD ;\\n')", true);
    browser.type_in("#input textarea", "!");
    browser.expect_text("#input .status", "1 error");
    browser.click("#input .format");
    browser.expect("$('#notice').textContent.startsWith('Not formatted: 1:')", true);
}

//! What is typed in a real browser is kept, exactly.

use serde_json::json;

use super::client::Server;
use super::webdriver::Browser;
use crate::support::Sandbox;

const GRAMMAR: &str = "rex WORD: [a-z]+ ;\r\npeg lines: (WORD '\\r\\n' / '#' '\\n')* ;\r\n";

#[test]
#[ignore = "needs chromium and chromedriver"]
fn nothing_that_is_typed_is_lost() {
    let sandbox = Sandbox::with(&[("g.peg", GRAMMAR), ("a.txt", "a\r\n#\nb\r\n"), ("b.txt", "z\r\n")]);
    std::fs::create_dir(sandbox.path("sub")).unwrap();
    let server = Server::playground(&sandbox, &["g.peg", "a.txt"]);
    let browser = Browser::start();
    tabs_share_a_draft(&browser, &server);
    line_endings_are_kept(&browser);
    let server = edits_follow_their_files(&browser, server, &sandbox);
    drafts_of_release_0_2_open(&browser, &server, &sandbox);
    edits_that_cannot_be_stored_stay_on_the_page(&browser);
}

fn expect_grammar_to_end(browser: &Browser, end: &str) {
    browser.expect("$('#grammar textarea')?.value.split('\\n').at(-1)", end);
}

fn tabs_share_a_draft(browser: &Browser, server: &Server) {
    let tabs = [(); 2].map(|()| {
        let tab = browser.new_tab();
        browser.visit(server);
        browser.expect_text("#input .status", "accepted");
        tab
    });
    browser.type_in("#grammar textarea", "// one");
    browser.close_tab();
    browser.switch_to(&tabs[0]);
    browser.type_in("#query textarea", "(WORD) @word");
    expect_grammar_to_end(browser, "// one");
    browser.type_in("#grammar textarea", " two");

    browser.new_tab();
    browser.visit(server);
    expect_grammar_to_end(browser, "// one two");
    browser.expect_value("query", "(WORD) @word");
}

fn line_endings_are_kept(browser: &Browser) {
    browser.type_in("#input textarea", "c\n");
    browser.expect("painted('captured-0').join()", "a,b,c");
    browser.expect_text("#input .status", "accepted");
    browser.click(".rows [data-index='7']");
    browser.expect("$('#input textarea').selectionStart", "a\n#\nb\n".len());

    // The link is not followed, so that no file is left behind.
    browser
        .evaluate("URL.createObjectURL = (blob) => (window.saved = blob, ''), HTMLElement.prototype.click = () => {}");
    browser.click("#download");
    browser.expect("saved.text()", format!("{GRAMMAR}// one two"));
}

fn edits_follow_their_files(browser: &Browser, server: Server, sandbox: &Sandbox) -> Server {
    let server = server.restart(sandbox, &["g.peg", "b.txt"]);
    browser.visit(&server);
    browser.expect_value("input", "z\n");
    expect_grammar_to_end(browser, "// one two");
    browser.expect_text("#ending", "CRLF");
    browser.click("#ending");
    browser.expect("$('#ending').textContent + $('#input .status').className", "LFstatus error");

    let server = server.restart(sandbox, &["sub/../g.peg", "sub/../a.txt"]);
    browser.visit(&server);
    browser.expect_value("input", "a\n#\nb\nc\n");
    expect_grammar_to_end(browser, "// one two");
    browser.expect("$('#edited').hidden", false);
    browser.expect_text("#input .status", "accepted");
    server
}

fn drafts_of_release_0_2_open(browser: &Browser, server: &Server, sandbox: &Sandbox) {
    let folder = sandbox.path("sub").canonicalize().unwrap();
    let id = format!("{0}/../g.peg {0}/../a.txt", folder.display());
    let save = |store: &str, id: &str, draft: serde_json::Value| {
        browser.evaluate(&format!("{store}.setItem({}, JSON.stringify({draft}))", json!(id)))
    };
    save("localStorage", &id, json!({"grammar": "// old", "input": "old", "query": "", "start": ""}));
    save("sessionStorage", "example lua", json!({"input": "x", "query": "(NAME) @n", "start": "block"}));
    browser.visit(server);
    browser.expect_value("grammar", "// old");
    browser.expect_value("input", "old");
    // The newer edits of the same files have not been overwritten.
    browser.click("#reset");
    browser.command("alert/accept", json!({}));
    expect_grammar_to_end(browser, "// one two");

    browser.click("#workspace option[value='example lua']");
    browser.expect_text("#query .status", "1 match");
    browser.expect("$('#start').value", "block");
}

fn edits_that_cannot_be_stored_stay_on_the_page(browser: &Browser) {
    browser.evaluate("Storage.prototype.setItem = () => { throw new Error('full'); }, null");
    browser.type_in("#input textarea", "y");
    browser.expect("$('#notice').textContent.includes('cannot store')", true);
    browser.click("#workspace option");
    browser.click("#workspace option[value='example lua']");
    browser.expect_value("input", "xy");
}

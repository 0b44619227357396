//! The page in a real browser. One takes seconds to start, so a test goes through many steps.

use serde_json::json;

use super::client::Server;
use super::server::sandbox;
use super::webdriver::Browser;
use crate::support::Sandbox;

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_page_follows_each_keystroke_and_keeps_it() {
    let sandbox = sandbox();
    let server = Server::playground(&sandbox, &["list.peg", "a.list"]);
    let browser = Browser::start();
    browser.visit(&server);
    browser.expect_text("#input .status", "accepted");
    browser.expect("[...document.querySelectorAll('.terminal')].some((box) => box.textContent.trim() == 'WORD')", true);

    browser.type_in("#input textarea", ", é <b>");
    browser.expect_text(".rows [data-index='6']", "<b>");
    browser.point_at(".rows [data-index='5']");
    browser.expect("painted('marked').join()", "é");
    browser.type_in("#query textarea", "(list . (WORD) @first (WROD))");
    browser.expect_text("#query .status", "1 error");
    browser.act_on("#query textarea", "clear", json!({}));
    browser.type_in("#query textarea", "(list items: (WORD) @word)");
    browser.expect_text("#query .status", "3 matches");
    browser.expect("painted('captured-0').join()", "a,b,é");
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
    browser.expect_no_errors();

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
    browser.visit(&server);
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

#[test]
#[ignore = "needs chromium and chromedriver"]
fn diagrams_and_results_say_what_is_so() {
    let sandbox = Sandbox::with(&[("main.peg", LINKED), ("inner.peg", INNER), ("a.txt", "a, b")]);
    let server = Server::playground(&sandbox, &["main.peg", "a.txt"]);
    let browser = Browser::start();
    browser.visit(&server);
    browser.expect_text("#input .status", "accepted");
    names_lead_to_their_declarations(&browser);
    every_label_is_listed(&browser);
    mistakes_are_not_drawn_and_large_pictures_fit(&browser);
    every_capture_is_marked(&browser);
    browser.expect_no_errors();
    stale_results_look_stale(&browser, server);
}

const LINKED: &str = "// 😀\r
import \"inner.peg\" as inner;\r
@(skip) rex SPACE: ' '+ ;\r
rex WORD: [a-z]+ !'!' ;\r
peg top: list<item> / '<' item=WORD WORD<item> / inner.top ;\r
peg list<item>: /* é😀 */ item ++ ',' ;\r
peg item: WORD ;\r
";
const INNER: &str = "peg top: twice<item> ;\npeg twice<x>: x x ;\npeg item: '1' ;\n";

fn show(browser: &Browser, name: &str) {
    browser.click(&format!("nav [title='{name}']"));
    browser.expect_text("#diagrams code", name);
}

/// The grammar's selection, with the five characters before it.
const SELECTED: &str = "(({ value, selectionStart, selectionEnd }) => value.slice(selectionStart - 5, selectionEnd))
    ($('#grammar textarea'))";

fn names_lead_to_their_declarations(browser: &Browser) {
    show(browser, "top");
    browser.click(".nonterminal tspan[data-name=item]");
    browser.expect_text("#diagrams code", "item");
    browser.expect(SELECTED, "\npeg item");
    // A parameter and a field go before the rule of the same name.
    show(browser, "list");
    browser.click(".parameter");
    browser.expect(SELECTED, "list<item");
    show(browser, "top");
    browser.click(".terminal tspan + tspan");
    browser.expect(SELECTED, " '<' item");

    browser.click("tspan[data-name='inner.top']");
    browser.expect_text(".imported b", "inner.peg:1:1");
    browser.click(".nonterminal tspan + tspan");
    browser.expect_text("#diagrams code", "inner.item");
    show(browser, "inner.twice");
    browser.click(".parameter");
    browser.expect("$('.imported mark').previousSibling.data + $('.imported mark').textContent", "peg twice<x");

    show(browser, "WORD");
    browser.expect_text(".drawing .labeledbox .comment", "not followed by");
    show(browser, "SPACE");
    browser.click("#railroad");
    browser.expect_text(".drawing .terminal", "' '");
    browser.click("#railroad");
}

fn every_label_is_listed(browser: &Browser) {
    browser.paste("grammar", "peg twice: 'a' ;\npeg twice: 'b' ;");
    browser.expect("$$('#grammar .problems b').map((place) => place.textContent).join()", "2:5,1:5");
    browser.expect_text("#grammar .problems small", "declared again here");
    browser.click("#grammar .note");
    browser.expect("$('#grammar textarea').selectionStart", 4);

    browser.click("#workspace option[value='example javascript']");
    browser.paste("input", "`abc");
    browser.expect("$$('#input .problems code').map((code) => code.textContent).join(' ')", "` ${ `");
    browser.expect_text("#input .note span", "this ` is still open");
    browser.expect("painted('note').join()", "`");
}

fn mistakes_are_not_drawn_and_large_pictures_fit(browser: &Browser) {
    let overflows =
        "['Width', 'Height'].some((side) => $('.drawing')['scroll' + side] > $('.drawing')['client' + side])";
    let width = "$('.drawing svg').getBoundingClientRect().width";
    browser.click("#workspace option[value='example lua']");
    browser.expect_text("#input .status", "accepted");
    show(browser, "statement");
    browser.expect("/^without \\d+ known mistakes/.test($('#diagrams .caption').textContent)", true);
    for _ in 0..3 {
        browser.click("#zoom-in");
    }
    browser.expect(&format!("{overflows} && $('.drawing').scrollTop > 0"), true);
    show(browser, "STRING");
    browser.expect(overflows, false);
    let fitted = browser.evaluate(width);
    browser.click("#enlarge");
    browser.expect(&format!("{width} > {fitted} && !{overflows}"), true);
    browser.type_in("#enlarge", "\u{e00c}");
    browser.expect(width, fitted);
}

fn every_capture_is_marked(browser: &Browser) {
    let shades = "[0, 1, 2].map((shade) => painted('captured-' + shade).join(' ')).join('|')";
    browser.click("#workspace option[value='example json']");
    browser.paste("input", "[1,[2,[3]]]");
    browser.paste("query", "(array) @list");
    browser.expect(shades, "[1, ]|[2, ]|[3]");
    browser.click("#captures-tab");
    browser.expect_text(".rows [data-index='1']", "@list:array[2,[3]]");
    browser.paste("query", r#""]" @close"#);
    browser.expect(shades, "] ]|]|");

    browser.paste("query", "(NUMBER) @number");
    for separator in [",", ",\n"] {
        let numbers: Vec<String> = (1..=9000).map(|number| number.to_string()).collect();
        browser.evaluate(&format!(
            "$('#input textarea').value = {}, $('#input textarea').dispatchEvent(new Event('input'))",
            json!(format!("[{}]", numbers.join(separator)))
        ));
        browser.expect("document.body.className + $('#query .status').textContent", "9,000 matches");
        for (scroll, number) in [("0, 0", 1), ("1e7, 1e7", 9000)] {
            browser.evaluate(&format!("$('#input .editor').scrollTo({scroll})"));
            browser.expect(&format!("['captured-0', 'number'].every((it) => painted(it).includes('{number}'))"), true);
        }
    }
}

fn stale_results_look_stale(browser: &Browser, server: Server) {
    let look = "[$$('.status.good').length, painted('captured-0').length, getComputedStyle($('.rows')).opacity].join()";
    browser.paste("input", "[1]");
    browser.expect(look, "3,1,1");
    browser.type_in("#grammar textarea", "?");
    browser.type_in("#query textarea", " ");
    browser.expect_text("#query .status", "waiting for the grammar");
    browser.expect(look, "0,0,0.4");
    browser.type_in("#grammar textarea", "\u{e003}");
    browser.expect(look, "3,1,1");

    drop(server);
    browser.type_in("#input textarea", " ");
    browser.expect("$$('.status').map((status) => status.textContent).join()", "not checked,not checked,not checked");
    browser.expect(look, "0,0,0.4");
}

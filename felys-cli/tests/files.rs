//! Grammars and inputs as people save them.

use pretty_assertions::assert_eq;

use crate::support::{Ran, Sandbox};

const GRAMMAR: &str = "\
import \"words.peg\";
/// Pairs, a line each.
peg pairs: (key=WORD '→' value=WORD)* ; // café
";
const WORDS: &str = "@(skip) rex SPACE: [ \\r\\n]+ ;\nrex WORD: [\\p{L}😀]+ ;\n";
const INPUT: &str = "café → 😀\n日本 → b\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The ways to save a text that change nothing.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CRLF", windows.clone().into()),
        ("no final line break", text.trim_end().into()),
        ("all at once", utf16(&format!("\u{feff}{}", windows.trim_end()), u16::to_le_bytes)),
    ]
}

fn sandbox() -> Sandbox {
    Sandbox::with(&[("pairs.peg", GRAMMAR), ("words.peg", WORDS), ("a.pairs", INPUT)])
}

/// The code, line and column of each diagnostic of the first file.
fn places(ran: &Ran) -> Vec<String> {
    let place =
        |one: &serde_json::Value| format!("{} {}:{}", one["code"].as_str().unwrap(), one["line"], one["column"]);
    ran.json()[0]["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn every_saving_gives_the_same_tree() {
    let clean = sandbox().run(&["parse", "a.pairs"]);
    assert!(clean.status == Some(0) && clean.out.contains("value: WORD \"😀\""), "{clean:?}");
    for (name, text) in [("pairs.peg", GRAMMAR), ("words.peg", WORDS), ("a.pairs", INPUT)] {
        for (how, bytes) in savings(text) {
            let sandbox = sandbox();
            sandbox.write(name, bytes);
            assert_eq!(sandbox.run(&["parse", "a.pairs"]), clean, "{name}, {how}");
        }
    }
}

#[test]
fn every_saving_gives_the_same_places() {
    let sandbox = sandbox();
    for (how, bytes) in savings("é → a $\nb → → c\n") {
        sandbox.write("a.pairs", bytes);
        let ran = sandbox.run(&["parse", "a.pairs", "--format", "json"]);
        assert_eq!(places(&ran), ["unexpected-character 1:7", "unexpected-token 2:5"], "{how}");
        assert_eq!(ran.json()[0]["diagnostics"][0]["span"], serde_json::json!([9, 10]), "{how}");
    }
    for (how, bytes) in savings("peg s: 'é' t ;\n// é\npeg u: 'a ;\n") {
        sandbox.write("bad.peg", bytes);
        let ran = sandbox.run(&["check", "bad.peg", "--format", "json"]);
        assert_eq!(places(&ran), ["undefined-name 1:12", "grammar-syntax 3:8"], "{how}");
    }
}

#[test]
fn an_extension_may_be_in_upper_case() {
    let sandbox = sandbox();
    sandbox.write("old/A.PAIRS", INPUT);
    sandbox.write("old/B.JSON", "1");
    for (arguments, files) in [(&["old"][..], 2), (&["old", "-g", "json"], 1), (&["old/A.PAIRS"], 1)] {
        let ran = sandbox.run(&[&["parse", "--format", "sexp"], arguments].concat());
        assert_eq!((ran.status, ran.out.lines().count()), (Some(0), files), "{ran:?}");
    }
}

#[test]
fn standard_input_may_have_a_mark() {
    let ran = sandbox().feed(&["parse", "-", "-g", "json", "--format", "sexp"], "\u{feff}1");
    assert_eq!((ran.status, &*ran.out), (Some(0), "(number (NUMBER \"1\"))\n"));
}

#[test]
fn another_encoding_is_named_and_can_be_asked_for() {
    let sandbox = Sandbox::with(&[]);
    let cases: [(&[u8], &str, &str, &str); 4] = [
        (b"\n\"caf\xe9\"", "byte 0xE9", "windows-1252", "café"),
        (b"\"\x93\xfa\x96\x7b\"", "byte 0x93", "shift_jis", "日本"),
        (&utf16("\"é\"", u16::to_le_bytes), "UTF-16LE", "utf-16le", "é"),
        (&utf16("\"é\"", u16::to_be_bytes), "UTF-16BE", "utf-16be", "é"),
    ];
    for (bytes, cause, encoding, text) in cases {
        sandbox.write("a.json", bytes);
        for command in ["parse", "lex"] {
            let ran = sandbox.run(&[command, "a.json"]);
            assert!(ran.status == Some(1) && ran.err.contains(cause) && ran.err.contains("--encoding"), "{ran:?}");
            let ran = sandbox.run(&[command, "a.json", "--encoding", encoding]);
            assert!(ran.status == Some(0) && ran.out.contains(text), "{ran:?}");
        }
    }
    sandbox.write("a.json", b"\n\"caf\xe9\"");
    assert_eq!(places(&sandbox.run(&["parse", "a.json", "--format", "json"])), ["bad-encoding 2:5"]);
    assert_eq!(sandbox.run(&["parse", "a.json", "--encoding", "klingon"]).status, Some(2));
}

#[test]
fn a_mark_goes_before_the_flag() {
    let sandbox = Sandbox::with(&[("a.json", "\u{feff}\"é\"")]);
    assert!(sandbox.run(&["parse", "a.json", "--encoding", "latin1"]).out.contains('é'));
    for utf32 in [b"\xff\xfe\0\x001\0\0\0", b"\0\0\xfe\xff\0\0\x001"] {
        sandbox.write("a.json", utf32);
        for encoding in ["utf-16", "utf-8", "latin1"] {
            let ran = sandbox.run(&["parse", "a.json", "--encoding", encoding]);
            assert!(ran.status == Some(1) && ran.err.contains("UTF-32"), "{ran:?}");
        }
    }
}

#[test]
fn an_encoding_has_its_name_in_any_case_and_its_aliases() {
    let sandbox = Sandbox::with(&[]);
    let cases: [(&[u8], &[&str], &str); 4] = [
        (&utf16("\"é\"", u16::to_le_bytes), &["UTF16LE", "utf16le", "UTF-16LE", "utf_16_le", "UTF16"], "é"),
        (b"\"\x93\xfa\"", &["Shift_JIS", "SHIFT-JIS", "sjis"], "日"),
        (b"\"\xa4\"", &["ISO_8859_15", "iso8859-15"], "€"),
        (b"\"\x80\x89\xe9\"", &["CP1252", "Windows_1252", "Latin-1", "ISO-8859-1", "ASCII"], "€‰é"),
    ];
    for (bytes, names, text) in cases {
        sandbox.write("a.json", bytes);
        for name in names {
            let ran = sandbox.run(&["parse", "a.json", "--encoding", name]);
            assert!(ran.status == Some(0) && ran.out.contains(text), "{name}: {ran:?}");
        }
    }
    let ran = sandbox.run(&["parse", "a.json", "--encoding", "UTF-32LE"]);
    assert!(ran.status == Some(2) && ran.err.contains("UTF-32 is not supported"), "{ran:?}");
}

#[test]
fn a_damaged_file_is_refused() {
    let sandbox = Sandbox::with(&[]);
    let cases: [(&[u8], &str); 4] = [
        (b"\xff\xfe\0\x001\0\0\0", "UTF-32"),
        (b"\xff\xfe1\0\x00\xd8", "surrogate"),
        (b"\xff\xfe1\x001", "ends inside a character"),
        (b"\"\xc3\xa9\xe6\x97", "ends inside a character"),
    ];
    for (bytes, cause) in cases {
        sandbox.write("a.json", bytes);
        let ran = sandbox.run(&["parse", "a.json"]);
        assert!(ran.status == Some(1) && ran.out.is_empty() && ran.err.contains(cause), "{ran:?}");
    }
}

#[test]
fn a_grammar_in_another_encoding_is_refused() {
    for name in ["pairs.peg", "words.peg"] {
        let sandbox = sandbox();
        sandbox.write(name, b"// caf\xe9\n");
        for (arguments, status) in [(["check", "pairs.peg"], 1), (["parse", "a.pairs"], 2)] {
            let ran = sandbox.run(&arguments);
            assert!(ran.status == Some(status) && ran.err.contains(name), "{ran:?}");
            assert!(ran.err.contains("byte 0xE9") && ran.err.contains("save it as UTF-8"), "{ran:?}");
        }
    }
}

#[test]
fn a_case_file_in_another_encoding_is_refused_without_advising_a_flag() {
    let sandbox = sandbox();
    sandbox.write("pairs.test", b"// caf\xe9\n");
    let ran = sandbox.run(&["test", "pairs.peg"]);
    assert!(ran.status == Some(2) && ran.err.contains("only for inputs"), "{ran:?}");
}

#[test]
fn windows_line_ends_are_named_once() {
    let sandbox = Sandbox::with(&[("x.peg", "@(skip) rex SPACE: [ \\n]+ ; peg s: 'a'* ;"), ("a.x", "a\r\na\r\na\r\n")]);
    for command in ["parse", "lex"] {
        assert_eq!(places(&sandbox.run(&[command, "a.x", "--format", "json"])), ["windows-line-ends 1:2"]);
        assert!(sandbox.run(&[command, "a.x"]).err.contains("Windows line ends"));
    }
}

#[test]
fn one_unreadable_file_does_not_stop_the_others() {
    let sandbox = Sandbox::with(&[("a.json", "1"), ("d.unknown", ""), ("e.json", "2")]);
    sandbox.write("c.json", b"\xe9\xe9");
    let mut arguments = vec!["parse", "a.json", "b.json", "c.json", "d.unknown", "e.json", "--format", "sexp"];
    let ran = sandbox.run(&arguments);
    assert_eq!((ran.status, &*ran.out), (Some(2), "(number (NUMBER \"1\"))\n(number (NUMBER \"2\"))\n"));
    assert!(["b.json", "c.json", "d.unknown"].iter().all(|name| ran.err.contains(name)), "{ran:?}");

    arguments[7] = "json";
    let files = sandbox.run(&arguments).json();
    let codes: Vec<_> = files.iter().map(|file| file["diagnostics"][0]["code"].as_str()).collect();
    assert_eq!(codes, [None, Some("unreadable-file"), Some("bad-encoding"), Some("no-grammar"), None]);
}

#[test]
fn a_case_file_with_a_mistake_says_where() {
    for (cases, code) in [("=== one\na → b\n", "bad-case"), ("=== one\na → b\n---\n(pairs\n", "bad-expectation")] {
        let sandbox = sandbox();
        sandbox.write("pairs.test", cases);
        let ran = sandbox.run(&["test", "pairs.peg"]);
        let printed = format!("{}{}", ran.out, ran.err);
        assert!(ran.status != Some(0) && printed.contains(code) && printed.contains("pairs.test:"), "{ran:?}");
    }
}

#[test]
fn every_saving_gives_the_same_automaton_or_the_same_error() {
    let sandbox = Sandbox::with(&[("good", "0; é{0, 1}\n1+;\n")]);
    let clean = sandbox.run(&["automaton", "dfa", "--from", "good"]);
    assert_eq!(clean.status, Some(0));
    for ((how, good), (_, bad)) in savings("0; é{0, 1}\n1+;\n").into_iter().zip(savings("0;\n1; é{2}\n")) {
        sandbox.write("good", good);
        sandbox.write("bad", bad);
        assert_eq!(sandbox.run(&["automaton", "dfa", "--from", "good"]), clean, "{how}");
        let ran = sandbox.run(&["automaton", "dfa", "--from", "bad"]);
        assert!(ran.err.contains("bad-automaton") && ran.err.contains("bad:2:6"), "{how}: {ran:?}");
    }
}

#[test]
fn warnings_fail_a_check_only_when_denied() {
    let sandbox = Sandbox::with(&[("x.peg", "peg s: 'a' / 'a' 'b' ;"), ("a.x", "a")]);
    let ran = sandbox.run(&["check", "x.peg"]);
    assert!(ran.status == Some(0) && ran.err.contains("hidden-alternative"), "{ran:?}");
    assert_eq!(sandbox.run(&["check", "x.peg", "--deny-warnings"]).status, Some(1));
    assert_eq!(sandbox.run(&["parse", "a.x"]).err, "");
}

//! Grammars that are made of several: plain imports, and those with `as`, which keep their names and their scanners.

use std::collections::{BTreeSet, HashMap};
use std::io::ErrorKind;
use std::path::PathBuf;

use felys_grammar::{Bundled, Diagnostic, Event, Grammar, Memo, Source, apply_fixes};
use felys_tests::mutate;
use pretty_assertions::assert_eq;

/// Its numbers, strings, comments and keywords all differ from those of JSON and JavaScript.
const HOST: &str = r#"
    @(skip) rex SPACE: [ \n]+ ; @(skip) rex COMMENT: '#' [^\n]* ;
    rex NAME: [a-z]+ ; rex NUMBER: [0-9]+ 'px' ; rex STRING: "'" [^']* "'" ;
    peg file: statement* ;
    peg value: NAME #name / NUMBER #size / STRING #text ;
"#;

fn source(main: &str, others: &[(&str, &str)]) -> Source {
    let files: HashMap<PathBuf, String> = others.iter().map(|&(name, text)| (name.into(), text.to_owned())).collect();
    Source::new(main)
        .with_path("main.peg")
        .with_reader(move |path| files.get(path).cloned().ok_or(ErrorKind::NotFound.into()))
}

/// A grammar that has no warnings, and whose samples parse.
#[track_caller]
fn clean(main: &str, others: &[(&str, &str)]) -> Grammar {
    let source = source(main, others);
    assert_eq!(source.check().to_string(), "");
    let grammar = Grammar::from_source(&source).unwrap();
    assert_eq!(grammar.sampler().size(12).programs().take(20).filter(|text| grammar.parse(text).is_ok()).count(), 20);
    grammar
}

fn around(guest: &str, statement: &str) -> Grammar {
    clean(&format!("import {guest} ; {HOST} peg statement: 'let' NAME '=' value ';' #let / {statement} ;"), &[])
}

#[track_caller]
fn tree(grammar: &Grammar, text: &str) -> String {
    let tree = grammar.parse(text);
    assert_eq!(tree.diagnostics(), [], "{text}");
    assert_eq!(String::from_iter(tree.tokens().iter().map(|token| token.text())), text);
    tree.to_string()
}

#[track_caller]
fn the_error(main: &str, others: &[(&str, &str)]) -> Diagnostic {
    let report = source(main, others).check();
    let [error] = Vec::from_iter(report.diagnostics())[..] else { panic!("{report}") };
    error.clone()
}

#[test]
fn declarations_that_are_the_same_are_one() {
    let a = "@(skip, name('space')) rex S: ' '+ ; rex N: [0-9]+ ; peg number: N #n ; peg a: 'a' number ;";
    let b = "@(name('space'), skip) rex S: ' '+ ; /// Digits.\nrex N : [0-9]+; peg number: N #n; peg b: 'b' number ;";
    let files = [("a.peg", a), ("b.peg", b)];
    let both = clean("import 'a.peg' ; import 'b.peg' ; peg s: a b ; rex N: [0-9]+ ;", &files);
    assert_eq!(tree(&both, "a 1 b 2"), r#"(s (a "a" (n (N "1"))) (b "b" (n (N "2"))))"#);
    assert!(clean("import 'a.peg' ; peg number: N #n ;", &files).parse("1").is_ok());

    for other in ["rex N: [0-9]* '0' ;", "@(token) rex N: [0-9]+ ;", "peg number: N #m ;", "peg number: x=N #n ;"] {
        let error = the_error(&format!("import 'a.peg' ; {other}"), &files);
        assert!(error.code == "duplicate-name" && error.help.unwrap().contains(" as name"), "{other}");
    }
}

#[test]
fn an_import_with_a_name_keeps_its_own_and_borrows_trivia() {
    let inner = "rex N: [0-9]+ ; rex WORD: [a-z]+ ; @(start) peg expr: lhs=expr '+' atom #sum / atom ; \
                 peg atom: N #number / WORD #word ; peg list<item>: '[' item ** ',' ']' ;";
    let main = "@(skip) rex S: ' '+ ; rex N: [0-9] ; rex TAG: '@' inner.WORD ; \
                peg expr: 'if' test=inner.expr ':' N N #sum / inner.list<N / TAG> / '!' inner.N ; \
                import 'inner.peg' as inner ;";
    let grammar = clean(main, &[("inner.peg", inner)]);
    let sum = r#"(inner.sum lhs:(inner.number (inner.N "12")) "+" (inner.word (inner.WORD "if")))"#;
    assert_eq!(tree(&grammar, "if 12 + if : 34"), format!(r#"(sum "if" test:{sum} ":" (N "3") (N "4"))"#));
    assert_eq!(tree(&grammar, "[1, @a]"), r#"(inner.list "[" (N "1") "," (TAG "@a") "]")"#);
    assert_eq!(tree(&grammar, "! 12"), r#"(expr "!" (inner.N "12"))"#);
    assert!(!grammar.parse("[12]").is_ok());
    assert_eq!(Vec::from_iter(grammar.start_rules()), ["expr"]);
}

#[test]
fn neither_grammar_sees_the_tokens_of_the_other() {
    let grammar = around("'json' as json", "'data' NAME '=' value=json.value ';' #data");
    let array = r#"(json.array "[" items:(json.number (json.NUMBER "-1.5")) "," items:(json.null "null") "]")"#;
    assert_eq!(
        tree(&grammar, "data null = # it's JSON\n [-1.5,\tnull] # or not\n; let true = 1px;"),
        format!(
            r#"(file (data "data" (NAME "null") "=" value:{array} ";") (let "let" (NAME "true") "=" (size (NUMBER "1px")) ";"))"#
        )
    );
    for wrong in ["data a = [1, # no\n 2];", "data a = 'b';", "data a = 1px;", "let a = 1;", "let a =\t1px;"] {
        assert!(!grammar.parse(wrong).is_ok(), "{wrong}");
    }
}

/// The kinds, fields and texts of a tree, without the prefix of an import and without what stands around the guest.
fn outline(grammar: &Grammar, text: &str) -> Option<Vec<(String, String)>> {
    let tree = Some(grammar.parse(text)).filter(|tree| tree.is_ok())?;
    let root = tree.root().child("guest").and_then(|guest| guest.as_node()).unwrap_or(tree.root());
    let parts = root.walk().filter_map(|event| match event {
        Event::Enter(node) if node != root => Some((node.kind(), node.text())),
        Event::Token(token) if !token.is_trivia() => Some((token.kind(), token.text())),
        _ => None,
    });
    Some(parts.map(|(kind, text)| (kind.replace("guest.", ""), text.to_owned())).collect())
}

#[test]
fn a_bundled_grammar_reads_the_same_inside_another() {
    for (name, start) in [("json", "value"), ("lua", "chunk"), ("javascript", "program"), ("peg", "grammar")] {
        let alone = Bundled::named(name).unwrap().grammar();
        let main =
            format!("import '{name}' as guest ; @(skip) rex S: [ \\t\\r\\n]+ ; peg s: '«' guest=guest.{start} '»' ;");
        let host = Grammar::new(&main).unwrap();
        let right = Vec::from_iter(alone.sampler().size(20).programs().take(30));
        let wrong = mutate::mutations(&alone, right.iter().map(String::as_str), 1).take(30).map(|(_, it)| it.text);
        // At the end of the input `$` holds, so each text gets a line break there.
        for text in right.iter().cloned().chain(wrong).map(|text| text + "\n") {
            assert_eq!(outline(&host, &format!("«{text}»")), outline(&alone, &text), "{name}: {text}");
        }
    }
}

#[test]
fn comments_after_the_last_token_belong_to_the_grammar_that_has_them() {
    let grammar = around("'javascript' as js", "'run' '{' js.program '}' #run");
    let text = "run { // it's\n f(`${a}`, /}/) /* } */ // }\n} # done\nrun {} let function = if;";
    assert!(tree(&grammar, text).contains(r#"(js.REGEX "/}/")"#));
    let tokens = grammar.lex(text);
    let comments = tokens.iter().filter(|token| token.kind().ends_with("COMMENT")).map(|token| token.kind());
    assert_eq!(Vec::from_iter(comments), ["js.LINE_COMMENT", "js.BLOCK_COMMENT", "js.LINE_COMMENT", "COMMENT"]);
}

#[test]
fn lines_and_blocks_go_on_around_an_import() {
    let main = "import 'json' as json ; import 'sum.peg' as sum ; @(skip) rex S: ' '+ ; rex NAME: [a-z]+ ; \
                @(newline, indent(IN, OUT), brackets('(' ')')) rex NL: '\\n' ; \
                peg lines: (NAME ':' NL IN lines OUT / '=' sum.sum NL / json.value NL)+ ;";
    let grammar = clean(main, &[("sum.peg", "rex N: [0-9]+ ; peg sum: (N / '(' sum ')') ++ '+' ;")]);
    let shape = tree(&grammar, "a:\n\n  [1,\n2]\n\n  = (1\n+ 2)\n3");
    assert_eq!([shape.matches("(NL").count(), shape.matches("(lines").count()], [4, 2], "{shape}");
    assert!(shape.ends_with(r#"(OUT "") (json.number (json.NUMBER "3")) (NL ""))"#), "{shape}");
    assert!(!grammar.parse("= 1 +\n2\n").is_ok() && !grammar.parse("1\n  2\n").is_ok());
    assert_eq!(the_error("import 'python' as py ; peg s: py.NAME ;", &[]).code, "bad-attribute");
}

#[test]
fn grammars_can_import_each_other() {
    let page = "import 'code.peg' as code ; rex TEXT: [^{}<>]+ ; \
                peg page: (TEXT / '{' code.call '}')* ;";
    let code = "import 'main.peg' as html ; @(skip) rex S: ' '+ ; rex NAME: [a-z]+ ; \
                peg call: open=NAME ('<' html.page '>' NAME<open>)? ;";
    let grammar = Grammar::from_source(&source(page, &[("code.peg", code)])).unwrap();
    let inner = r#"(page (TEXT "b ") "{" (code.call open:(code.NAME "c")) "}")"#;
    let call = format!(r#"(code.call open:(code.NAME "f") "<" {inner} ">" (code.NAME "f"))"#);
    assert_eq!(tree(&grammar, "a {f <b {c}> f}"), format!(r#"(page (TEXT "a ") "{{" {call} "}}")"#));
    assert!(!grammar.parse("{f <> g}").is_ok());
}

#[test]
fn the_start_rule_can_pass_through_to_an_import() {
    let grammar = clean("import 'json' as json ; @(skip) rex S: ' ' ; peg s: json.value / 'x' ;", &[]);
    assert_eq!(tree(&grammar, " null "), r#"(json.null "null")"#);
}

#[test]
fn a_dot_after_another_name_is_still_any_token() {
    assert!(clean("peg s: t.t ; peg t: 'a' ; @(token) rex B: 'b' ;", &[]).parse("aba").is_ok());
}

#[test]
fn each_mistake_inside_or_around_an_import_is_one_error() {
    let grammar = around("'json' as json", "'data' NAME '=' (NAME / json.value) ';' #data");
    for (text, message, fixed) in [
        ("data a = [1 2]; let b = c;", "expected `,` or `]`, found `2`", "data a = [1, 2]; let b = c;"),
        ("data a = [1, 2; let b = c;", "expected `]` or `,`, found `;`", "data a = [1, 2]; let b = c;"),
        ("data a = [1] let b = c;", "expected `;`, found `let`", "data a = [1]; let b = c;"),
        ("data a = {\"b\": 1", "expected `}` or `,`, found the end of the input", "data a = {\"b\": 1};"),
        ("data a = ; let b = c;", "expected a value or NAME, found `;`", ""),
    ] {
        let tree = grammar.parse(text);
        // The order of what is expected is not at issue here.
        let words = |message: &str| BTreeSet::from_iter(message.split([' ', ',']).map(str::to_owned));
        assert_eq!(Vec::from_iter(tree.diagnostics().iter().map(|error| words(&error.message))), [words(message)]);
        assert!(fixed.is_empty() || apply_fixes(text, tree.diagnostics()) == fixed, "{:#?}", tree.diagnostics());
    }
}

#[test]
fn what_is_expected_comes_from_both_sides_of_a_border() {
    let grammar = around("'javascript' as js", "'run' '{' js.program '}' #run");
    let tree = grammar.parse("run { a; ) }");
    let [error] = tree.diagnostics() else { panic!("{:#?}", tree.diagnostics()) };
    assert!(["a statement", "`}`"].iter().all(|one| error.expected.iter().any(|other| other == one)), "{error:#?}");
    for text in ["run { ", "run { a; "] {
        let next = Vec::from_iter(grammar.parser().expected_at(text, text.len()).iter().map(|next| next.kind()));
        assert!(next.contains(&"'while'") && next.contains(&"'}'") && !next.contains(&"</>"), "{next:?}");
    }
}

#[test]
fn any_text_gets_a_whole_tree_whatever_is_memoised() {
    let grammar = around("'javascript' as js", "'run' '{' js.program '}' #run / js.STRING ';' #string");
    let right = Vec::from_iter(grammar.sampler().size(25).programs().take(40));
    for (_, mutation) in mutate::mutations(&grammar, right.iter().map(String::as_str), 2).take(150) {
        let [auto, all] = [Memo::Auto, Memo::All].map(|memo| grammar.parser().memo(memo).parse(&mutation.text));
        let leaves =
            auto.root().walk().filter_map(|event| if let Event::Token(it) = event { Some(it.text()) } else { None });
        assert_eq!((String::from_iter(leaves), auto.to_string()), (mutation.text.clone(), all.to_string()));
        assert!(!format!("{auto} {:?}", auto.diagnostics()).contains("</>"), "{}", mutation.text);
    }
}

#[test]
fn mistakes_in_an_import_have_their_fixes() {
    let inner = [("a.peg", "peg value: 'a' ;"), ("b.peg", "peg other: 'b' ;")];
    for (main, code, fixed) in [
        ("import 'a.peg' as a ; peg s: a.valeu ;", "undefined-name", "a.value ;"),
        ("import 'a.peg' as a ; peg s: value ;", "undefined-name", "a.value ;"),
        ("import 'json.peg' as j ; peg s: j.value ;", "unreadable-import", "import \"json\" as"),
        ("import 'a.peg' as a ; import 'b.peg' as a ; peg s: a.value ;", "duplicate-name", ""),
    ] {
        let error = the_error(main, &inner);
        assert!(error.code == code && apply_fixes(main, [&error]).contains(fixed), "{error:#?}");
    }
    // An imported grammar cannot lean on the names of its importer.
    let error = the_error("import 'a.peg' as a ; peg s: a.t ; rex N: '1' ;", &[("a.peg", "peg t: N ;")]);
    assert_eq!(error.message, "`N` is not declared");
    // A file goes before the bundled grammar of its name.
    assert!(clean("import 'json' as j ; peg s: j.value ;", &[("json", "peg value: 'a' ;")]).parse("a").is_ok());
}

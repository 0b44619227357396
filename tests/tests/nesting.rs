//! Recursive lexemes, `shortest` on a group, switched and open modes, and large unions of classes.

use fastrand::Rng;
use felys_grammar::Grammar;
use felys_lexer::scan::MAX_NESTED;
use felys_tests::random::soup;
use pretty_assertions::assert_eq;

const COMMENTS: &str = r"
    @(skip) rex SPACE: [ \n]+ ;
    @(shortest, token) rex DOC: '/*!' (COMMENT | ANY)* '*/' ;
    @(skip, shortest, name('a comment')) rex COMMENT: '/*' (COMMENT | ANY)* '*/' ;
    rex NAME: [a-z]+ ;
    peg file: (NAME / DOC / '/' / '*' / '!')* ;
";

fn tokens(grammar: &str, text: &str) -> String {
    let grammar = Grammar::new(grammar).unwrap_or_else(|report| panic!("{report}"));
    let all = grammar.lex(text);
    let shown =
        all.iter().filter(|token| token.kind() != "SPACE").map(|token| format!("{}:{}", token.kind(), token.text()));
    shown.chain((!all.is_ok()).then(|| "(fault)".to_owned())).collect::<Vec<_>>().join(" ")
}

/// The length of the comment that starts a text, by counting.
fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut offset) = (0, 0);
    loop {
        (depth, offset) = match text.get(offset..offset + 2)? {
            b"/*" => (depth + 1, offset + 2),
            _ if depth == 0 => return None,
            b"*/" if depth == 1 => return Some(offset + 2),
            b"*/" => (depth - 1, offset + 2),
            _ => (depth, offset + 1),
        };
    }
}

#[test]
fn a_nested_comment_ends_where_counting_says_on_both_paths_of_the_scanner() {
    let (grammar, mut rng, mut nested) = (Grammar::new(COMMENTS).unwrap(), Rng::with_seed(1), 0);
    let pieces = ["/*", "*/", "*/", "/", "*", "!", " ", "ab", "\n", "é", "\u{fdd0}"];
    for length in (0..400).chain([3_000, 9_000, 20_000]) {
        let text = soup(&mut rng, &pieces, length);
        let (fast, (plain, _)) = (grammar.lex(&text), grammar.language().scanner.scan_plainly(&text));
        assert_eq!(format!("{fast:?}"), format!("{plain:?}"), "{text:?}");
        for token in fast.iter() {
            let is_comment = matches!(token.kind(), "COMMENT" | "DOC");
            let expected = comment_length(&text.as_bytes()[token.span().start..]);
            assert_eq!(is_comment.then(|| token.text().len()), expected, "at {:?} in {text:?}", token.span());
            assert_eq!(token.kind() == "DOC", is_comment && token.text().starts_with("/*!"));
            nested += usize::from(is_comment && token.text().matches("/*").count() > 1);
        }
    }
    assert!(nested > 300, "{nested}");
}

#[test]
fn scanning_stays_linear_where_nothing_is_closed() {
    let loops = "rex A: 'a' B ; rex B: 'b' ([ab] | '(' B ')')* 'c' ; rex LETTER: [ab] ;";
    for (grammar, piece) in
        [(COMMENTS, "/* "), (COMMENTS, "/* /* a */ "), (COMMENTS, "/*/"), (loops, "ab"), (loops, "ab(")]
    {
        let (grammar, text) = (Grammar::new(grammar).unwrap(), piece.repeat(20_000));
        let (_, bytes_read) = grammar.language().scanner.scan_plainly(&text);
        assert!(bytes_read < 40 * text.len(), "{piece}: {bytes_read}");
    }
}

#[test]
fn a_token_nests_to_the_limit_and_no_deeper() {
    let grammar = Grammar::new("rex GROUP: '(' GROUP* ')' ;").unwrap();
    let nested = |depth: usize| "(".repeat(depth) + &")".repeat(depth);
    assert_eq!(grammar.lex(&nested(MAX_NESTED + 1)).len(), 1);
    assert!(!grammar.lex(&nested(MAX_NESTED + 2)).is_ok());
}

#[test]
fn an_unclosed_comment_is_said_to_be_one() {
    let grammar = Grammar::new(&COMMENTS.replace(" / '/' / '*'", "")).unwrap();
    let tree = grammar.parse("a /* b /* c */ d\ne\n");
    let error = &tree.diagnostics()[0];
    assert_eq!((&*error.message, error.span.start), ("a comment starts here and is never closed", 2));
}

#[test]
fn lexemes_can_call_each_other_and_be_contextual() {
    let strings = r#"@(skip) rex SPACE: ' ' ; rex STRING: '"' ([^"{] | CODE)* '"' ; rex CODE: '{' PART* '}' ;
        rex PART: [^"{}] | STRING | CODE ; peg s: STRING* ;"#;
    assert_eq!(tokens(strings, r#""a{f("}{"x"}")}" "}""#), r#"STRING:"a{f("}{"x"}")}" STRING:"}""#);
    let raw = "rex ARGUMENT: '(' ([^()] | ARGUMENT)* ')' ; rex NAME: [a-z]+ ; peg s: NAME ARGUMENT / '(' NAME ')' ;";
    assert_eq!(tokens(&format!("@(contextual) {raw}"), "f(a(?)b)"), "NAME:f ARGUMENT:(a(?)b)");
    assert_eq!(tokens(&format!("@(contextual) {raw}"), "(a)"), "'(':( NAME:a ')':)");
    assert_eq!(tokens("rex A: 'a' A? ; rex B: 'b' ;", "aaab"), "A:aaa B:b");
}

#[test]
fn a_token_that_starts_with_a_call_still_competes() {
    let grammar =
        "rex LONG: '<<' [a-z<]* '!' ; rex BLANK: (NEST | ' ')+ ; @(shortest) rex NEST: '<' (NEST | ANY)* '>' ;";
    assert_eq!(tokens(grammar, "<a<b>> <c>"), "BLANK:<a<b>> <c>");
    assert_eq!(tokens(&grammar.replace("'<<'", "'<a'"), "<ab!<b>"), "LONG:<ab! BLANK:<b>");
}

#[test]
fn a_recursive_lexeme_needs_an_opener_and_an_end() {
    for (grammar, message) in [
        ("rex A: A 'a' | 'a' ;", "need not start with a character"),
        ("rex A: B 'a' ; rex B: A? 'b' ;", "need not start with a character"),
        ("rex T: 'x' A ; rex A: ('a' A)? ;", "need not start with a character"),
        ("rex A: 'a' B ; rex B: 'b' A ;", "for ever"),
        ("rex A: '(' A* ')' ; rex B: 'b' A !'c' ;", "uses a recursive lexeme"),
        ("@(first) rex A: '(' A* ')' ;", "uses a recursive lexeme"),
    ] {
        let report = Grammar::new(grammar).unwrap_err().to_string();
        assert!(report.contains(message), "{grammar}: {report}");
    }
    let many: String = (0..40).map(|number| format!("rex A{number}: '{number}(' A{number}* ')' ;")).collect();
    assert!(Grammar::new(&many).unwrap_err().to_string().contains("limit of 32 recursive lexemes"));
}

#[test]
fn a_shortest_group_stops_at_its_first_match_and_the_lexeme_goes_on() {
    let grammar =
        "@(skip) rex SPACE: ' ' ; rex TEXT: '<' @(shortest) (ANY* '>>') [a-z]* ; @(shortest) rex REST: [>a-z]+ ;";
    assert_eq!(tokens(grammar, "<a>b>>cd> <>>"), "TEXT:<a>b>>cd REST:> TEXT:<>>");
    let unclosed = Grammar::new("rex A: 'a' @(shortest) rex B: 'b' ;").unwrap_err().to_string();
    assert!(unclosed.contains("expected `;`"), "{unclosed}");
}

const MODES: &str = r"
    @(skip, mode(main, value, body)) rex SPACE: ' '+ ;
    rex KEY: [a-z]+ ;
    @(push(value)) rex IS: '=' ;
    @(switch(body)) rex RULE: '---' ;
    @(push(body), open) rex REST: '%' ;
    @(mode(value), switch(body)) rex COLON: ':' ;
    @(mode(value)) rex VALUE: [a-z]+ ;
    @(mode(value, body), pop) rex END: ';' ;
    @(mode(body)) rex WORD: [a-z]+ ;
";

#[test]
fn a_switch_replaces_the_mode_and_an_open_mode_need_not_be_left() {
    assert_eq!(tokens(MODES, "a = b : c ; d"), "KEY:a IS:= VALUE:b COLON:: WORD:c END:; KEY:d");
    assert_eq!(tokens(MODES, "a --- b ; c"), "KEY:a RULE:--- WORD:b END:; WORD:c");
    assert_eq!(tokens(MODES, "a % b"), "KEY:a REST:% WORD:b");
    assert_eq!(tokens(MODES, "a = b"), "KEY:a IS:= VALUE:b (fault)");
}

#[test]
fn switches_give_the_same_tokens_on_every_path() {
    let plain = Grammar::new(&format!("{MODES} peg s: .* ;")).unwrap();
    // A contextual token that ends inside a word has the rest scanned one token at a time.
    let detoured = Grammar::new(&format!("{MODES} @(contextual) rex X: 'x' ; peg s: X .* ;")).unwrap();
    let mut rng = Rng::with_seed(2);
    for length in (0..200).chain([9_000]) {
        let text =
            soup(&mut rng, &["a", " ", "=", ":", ";", ";", "%", if length % 4 == 0 { "---" } else { "b" }], length);
        let (fast, (slow, _)) = (plain.lex(&text), plain.language().scanner.scan_plainly(&text));
        assert_eq!(format!("{fast:?}"), format!("{slow:?}"), "{text:?}");
        let longer = format!("xa {text}");
        let kinds = |tokens: &felys_grammar::Tokens<'_>| {
            let seen = tokens.iter().filter(|token| !token.is_trivia());
            Vec::from_iter(seen.map(|token| token.kind().to_owned()))
        };
        if fast.is_ok() {
            assert_eq!(kinds(&detoured.lex(&longer))[2..], kinds(&fast), "{text:?}");
        }
    }
}

#[test]
fn hundreds_of_classes_in_a_union_load_as_one_class_does() {
    let range = |index: u32| format!("[\\u{{{:x}}}-\\u{{{:x}}}]", 0x100 + 4 * index, 0x102 + 4 * index);
    let letters = Vec::from_iter((0..380).map(range)).join(" | ");
    let keywords = Vec::from_iter((0..15).map(|number| format!("'key{}'", char::from(b'a' + number)))).join(" / ");
    let grammar = format!(
        "rex LETTER: [a-z] | {letters} ; rex NAME: LETTER (LETTER | [0-9])* ; peg s: (NAME / ' ' / {keywords})* ;"
    );
    assert_eq!(tokens(&grammar, "keyb a\u{105}1"), "'keyb':keyb ' ':  NAME:a\u{105}1");
}

//! Modes, layout, counted delimiters and adjacent tokens, with their errors.

use fastrand::Rng;
use felys_grammar::Grammar;
use pretty_assertions::assert_eq;

const INTERPOLATION: &str = r#"
    @(skip) rex SPACE: [ \n]+ ;
    rex NAME: [a-z]+ ;
    @(push(string)) rex OPEN: '"' ;
    @(mode(string), pop) rex CLOSE: '"' ;
    @(mode(string)) rex TEXT: ([^"$\\] | '\\' .)+ | '$' ;
    @(mode(string), push(main)) rex INSERT: '${' ;
    @(push(main)) rex OPEN_BRACE: '{' ;
    @(pop) rex CLOSE_BRACE: '}' ;
    @(skip, mode(main, comment), push(comment)) rex OPEN_COMMENT: '/*' ;
    @(skip, mode(comment), pop) rex CLOSE_COMMENT: '*/' ;
    @(skip, mode(comment)) rex COMMENT: [^/*]+ | [/*] ;
    peg file: expr* ;
    peg expr: NAME ('(' expr ')')? / '{' expr* '}' / '"' (TEXT / '${' expr '}')* '"' ;
"#;

const BLOCKS: &str = r"
    @(skip) rex SPACE: [ \t]+ ;
    @(skip) rex COMMENT: '#' [^\r\n]* ;
    @(skip) rex CONTINUATION: '\\' NEWLINE ;
    @(newline, indent(INDENT, DEDENT), brackets('(' ')', '[' ']')) rex NEWLINE: '\r'? '\n' ;
    rex NAME: [a-z]+ ;
    peg file: statement* ;
    peg statement: item+ (':' NEWLINE block / NEWLINE) ;
    peg block: INDENT statement+ DEDENT ;
    peg item: NAME / '(' item* ')' / '[' item* ']' ;
";

const DELIMITERS: &str = r##"
    @(skip) rex SPACE: [ \r\n]+ ;
    @(skip) rex COMMENT: '--' [^\n]* ;
    rex LONG_COMMENT: '--[' level='='* '[' -> ']' level ']' ;
    rex LONG: '[' level='='* '[' -> ']' level ']' ;
    rex RAW: 'b'? 'r' hashes='#'* '"' -> '"' hashes ;
    rex HEREDOC: '<<' tag=[A-ZÉ]+ -> '\n' ' '* tag $ ;
    rex NAME: [a-z]+ ;
    peg file: (LONG_COMMENT / LONG / RAW / HEREDOC / NAME / '[' / ']' / '#' / '<<')* ;
"##;

const GENERICS: &str = r"
    @(skip) rex SPACE: ' '+ ;
    @(skip, shortest) rex COMMENT: '/*' ANY* '*/' ;
    rex NAME: [a-z]+ ;
    peg line: 'type' type / expr ;
    peg type: NAME ('<' type ++ ',' '>')? ;
    @(precedence)
    peg expr: expr '>' expr #greater / expr '>' ^'>' expr #shift / NAME #name ;
";

fn load(text: &str) -> Grammar {
    Grammar::new(text).unwrap_or_else(|report| panic!("{report}"))
}

/// The tokens that rules see, after a check that all the tokens spell the text.
fn tokens(grammar: &Grammar, text: &str) -> Vec<String> {
    let tokens = grammar.lex(text);
    assert_eq!(tokens.iter().map(|token| token.text()).collect::<String>(), text);
    let shown = tokens.iter().filter(|token| !token.is_trivia()).map(|token| match token.kind() {
        "NEWLINE" => ";",
        "INDENT" => "{",
        "DEDENT" => "}",
        _ => token.text(),
    });
    shown.map(str::to_owned).collect()
}

/// The code of each error, and the offset where it starts.
fn errors(grammar: &Grammar, text: &str) -> Vec<(&'static str, usize)> {
    grammar.parse(text).diagnostics().iter().map(|error| (error.code, error.span.start)).collect()
}

#[test]
fn interpolation_nests() {
    let grammar = load(INTERPOLATION);
    let text = r#""a ${f("b ${ {c} }")} $d \" /*""#;
    assert_eq!(tokens(&grammar, text).join("|"), r#""|a |${|f|(|"|b |${|{|c|}|}|"|)|}| |$|d \" /*|""#);
    assert_eq!(errors(&grammar, text), []);
    assert_eq!(errors(&grammar, &format!("{}x{}", "\"${".repeat(500), "}\"".repeat(500))), []);
}

#[test]
fn comments_nest() {
    let grammar = load(INTERPOLATION);
    assert_eq!(tokens(&grammar, "a /* b /* \" */ c **/ d /*/*/**/*/*/ e"), ["a", "d", "e"]);
    assert_eq!(errors(&grammar, &("/* ".repeat(10_000) + &"*/ ".repeat(10_000))), []);
}

#[test]
fn an_unclosed_mode_is_reported_once_where_it_opened() {
    let grammar = load(INTERPOLATION);
    assert_eq!(errors(&grammar, "a /* b /* c */ d"), [("unclosed-mode", 2)]);
    assert_eq!(errors(&grammar, "a \"b ${c} d"), [("unclosed-mode", 2)]);
    assert_eq!(errors(&grammar, "a \"b ${c"), [("unclosed-mode", 2)]);
}

#[test]
fn a_pop_with_nothing_to_leave_is_left_to_the_rules() {
    assert_eq!(errors(&load(INTERPOLATION), "a } \"b\""), [("unexpected-token", 2)]);
}

#[test]
fn a_first_lexeme_matches_only_at_the_start() {
    let grammar = load("@(first) rex SHEBANG: '#!' [a-z]* ; peg file: SHEBANG? ('#' / '!' / 'a')* ;");
    assert_eq!(tokens(&grammar, "#!aa#!a"), ["#!aa", "#", "!", "a"]);
}

#[test]
fn indentation_opens_and_closes_blocks() {
    let grammar = load(BLOCKS);
    for (text, expected) in [
        ("", ""),
        ("\n  \n# a", ""),
        ("a", "a ;"),
        ("a:\n  b:\n   c\nd\n", "a : ; { b : ; { c ; } } d ;"),
        ("a:\n\tb:\n\t c", "a : ; { b : ; { c ; } }"),
        ("a: # b\n\n      # c\n  d\n# e\n \n  f\n   ", "a : ; { d ; f ; }"),
        ("a:\n  b (c\nd [\n\n      e]\n) f\n  g\n", "a : ; { b ( c d [ e ] ) f ; g ; }"),
        ("a:\n  b \\\nc \\\n     d\n  e\n", "a : ; { b c d ; e ; }"),
    ] {
        for text in [text, &text.replace('\n', "\r\n")] {
            assert_eq!(tokens(&grammar, text).join(" "), expected, "{text:?}");
            assert_eq!(errors(&grammar, text), [], "{text:?}");
        }
    }
}

#[test]
fn a_block_ends_before_the_comments_of_the_next_statement() {
    let grammar = load(BLOCKS);
    let tree = grammar.parse("a:\n  b\n\n# c\nd\n");
    assert_eq!(tree.root().descendants().find(|node| node.kind() == "block").unwrap().text(), "b\n");
}

#[test]
fn bad_indentation_is_one_error_on_its_line() {
    let grammar = load(BLOCKS);
    assert_eq!(errors(&grammar, "a:\n    b\n  c\nd\n"), [("bad-dedent", 9)]);
    assert_eq!(errors(&grammar, "a:\n\tb\n        c\nd\n"), [("mixed-indentation", 6)]);
    assert_eq!(errors(&grammar, "a:\n    b:\n\tc\nd\n"), [("mixed-indentation", 10)]);
    assert_eq!(errors(&grammar, "a:\n\tb\n    c\nd\n"), [("mixed-indentation", 6)]);
    assert_eq!(errors(&grammar, "a:\n    b\n\tc\nd\n")[0], ("mixed-indentation", 9));
    assert_eq!(errors(&grammar, "a\n  b\nc\n")[0], ("unexpected-token", 4));
}

#[test]
fn an_unclosed_bracket_does_not_hide_later_line_breaks() {
    let grammar = load(BLOCKS);
    let text = "a (b\n    c\nd:\n  e\n";
    assert_eq!(tokens(&grammar, text).join(" "), "a ( b c ; d : ; { e ; }");
    assert_eq!(errors(&grammar, text).len(), 1);
}

#[test]
fn line_breaks_can_matter_without_indentation() {
    let grammar = load(r"@(skip) rex SPACE: ' '+ ; @(newline) rex NEWLINE: '\n' ; peg file: ('a'+ NEWLINE)* ;");
    assert_eq!(tokens(&grammar, "\n  a a\n\n a\na").join(" "), "a a ; a ; a ;");
}

#[test]
fn any_layout_is_lossless_and_balanced() {
    let (grammar, mut rng) = (load(BLOCKS), Rng::with_seed(1));
    let pieces = ["a", ":", "\n", "\n", "\r\n", " ", "  ", "\t", "(", ")", "[", "]", "#", "\\\n", "é"];
    for _ in 0..1000 {
        let text: String = (0..rng.usize(..30)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let depth = tokens(&grammar, &text).iter().try_fold(0_usize, |depth, token| {
            (depth + usize::from(token == "{")).checked_sub(usize::from(token == "}"))
        });
        assert_eq!(depth, Some(0), "{text:?}");
        assert_eq!(spelling(grammar.parse(&text).root()), text);
    }

    fn spelling(node: felys_grammar::Node<'_>) -> String {
        let spell = |child: felys_grammar::Element<'_>| child.as_node().map_or_else(|| child.text().into(), spelling);
        node.children_with_trivia().map(spell).collect()
    }
}

#[test]
fn a_closer_repeats_its_opener() {
    let grammar = load(DELIMITERS);
    let deep = format!("[{0}[ ]{0}=] ]{0}]", "=".repeat(1000));
    for expected in [
        &["[[]]", "[[a]]", "]"][..],
        &["[==[ ]] ]=] ]===] é\n]=]==]", "a", &deep],
        &["--[=[ ]]\n]=]", "a"],
        &["[", "a", "]"],
        &[r#"r"\""#, r###"br##"a"#b"##"###, "#", "r", "bar"],
        &["<<END\nENDS\n END.\na END\n  END", "\n", "<<É\nÉ", "\r\n", "<<", "a", "<<A\r\nb\r\nA"],
    ] {
        let text = expected.join(" ").replace(" \n", "\n").replace(" \r", "\r");
        let expected: Vec<_> = expected.iter().copied().filter(|token| !token.trim().is_empty()).collect();
        assert_eq!(tokens(&grammar, &text), expected);
        assert_eq!(errors(&grammar, &text), []);
    }
}

#[test]
fn long_strings_end_where_a_plain_search_says() {
    let (grammar, mut rng) = (load(DELIMITERS), Rng::with_seed(2));
    for _ in 0..2000 {
        let level = "=".repeat(rng.usize(..3));
        let body: String = (0..rng.usize(..20)).map(|_| rng.choice([']', ']', '=', '=', '[', 'é']).unwrap()).collect();
        let length = body.find(&format!("]{level}]")).map_or(body.len(), |start| start + level.len() + 2);
        assert_eq!(tokens(&grammar, &format!("[{level}[{body}"))[0], format!("[{level}[{}", &body[..length]));
    }
}

#[test]
fn an_unclosed_delimiter_is_reported_at_its_opener() {
    let grammar = load(DELIMITERS);
    for text in ["a [=[ b ]] c", "a r#\"b\" c", "a <<END\nENDS\n", "a --[[ b\nc"] {
        assert_eq!(errors(&grammar, text), [("unclosed-delimiter", 2)], "{text:?}");
    }
}

#[test]
fn touching_tokens_make_a_shift_and_still_close_two_lists() {
    let grammar = load(GENERICS);
    let kind = |text| grammar.parse(text).into_result().ok().map(|tree| tree.root().kind().to_owned());
    assert_eq!(kind("type a<b<c>>").as_deref(), Some("line"));
    assert_eq!(kind("type a<b<c> >").as_deref(), Some("line"));
    assert_eq!(kind("a >> b").as_deref(), Some("shift"));
    assert_eq!(kind("a>>b > c>>d").as_deref(), Some("greater"));
    assert_eq!(errors(&grammar, "a > > b"), [("unexpected-token", 4)]);
    assert_eq!(errors(&grammar, "a >/**/> b"), [("unexpected-token", 7)]);
}

#[test]
fn a_grammar_without_the_features_has_no_tables_for_them() {
    let grammar = load(GENERICS);
    let scanner = &grammar.language().scanner;
    assert!(scanner.modes.len() == 1 && scanner.closers.is_empty());
    assert!(scanner.layout.is_none() && scanner.opening.is_none());
}

#[test]
fn the_bundled_grammars_scan_on_the_fast_path() {
    for bundled in felys_grammar::Bundled::ALL {
        assert!(bundled.grammar().language().scanner.lanes.is_some(), "{}", bundled.name);
    }
}

#[test]
fn a_misused_feature_is_an_error_in_the_grammar() {
    for (lexemes, code) in [
        ("@(push(strng)) rex A: 'a' ; @(mode(string)) rex B: 'b' ;", "undefined-mode"),
        ("peg a: @(pass) b b ; peg b: . ;", "bad-attribute"),
        ("peg a: @(pass) b !b #c ; peg b: . ;", "bad-attribute"),
        ("peg a: b ; @(inline) peg b: @(pass) c ; peg c: . ;", "bad-attribute"),
        ("@(push(main), pop) rex A: 'a' ;", "bad-attribute"),
        ("@(indent(B, C)) rex A: 'a' ;", "bad-attribute"),
        ("@(newline, brackets('(' ')')) rex A: 'a' ;", "bad-attribute"),
        ("@(newline) rex A: 'a' ; @(newline) rex B: 'b' ;", "bad-attribute"),
        ("rex A: 'a' n='b'* ;", "bad-delimiter"),
        ("rex A: 'a' n='b'* -> n n ;", "bad-delimiter"),
        ("rex A: 'a' $ ;", "bad-delimiter"),
        ("@(pop) rex A: 'a' -> 'b' ;", "bad-delimiter"),
    ] {
        let report = Grammar::new(&format!("{lexemes} peg start: A ;")).unwrap_err().to_string();
        assert!(report.contains(&format!("[{code}]")), "{lexemes}\n{report}");
    }
}

#[test]
fn a_soft_keyword_is_still_a_bracket() {
    let grammar = load(
        r"@(newline, brackets(OPEN CLOSE)) rex LINE: '\n' ; rex OPEN: [(\[] ; rex CLOSE: [)\]] ;
        peg s: (OPEN<'('> 'a'* CLOSE / OPEN 'b'* CLOSE<']'>) LINE ;",
    );
    assert!(grammar.parse("(a\na)\n").is_ok() && grammar.parse("[b\nb]\n").is_ok());
}

#[test]
fn a_lookahead_is_any_pattern_of_one_character() {
    let grammar = load(
        "rex DIGIT: [0-9] ; rex WORD: [a-z]+ !(DIGIT | '_' | 'é'i) | '#' &ANY ; rex OTHER: ANY ;
        peg s: (WORD<'go'> / WORD / OTHER)* ;",
    );
    let words = |text| Vec::from_iter(grammar.lex(text).iter().filter(|t| t.kind() == "WORD").map(|t| t.text()));
    assert_eq!(words("go ab1 cd_ efÉ ## gh"), ["go", "a", "c", "e", "#", "#", "gh"]);
    assert_eq!(words("##"), ["#"]);
}

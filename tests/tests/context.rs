//! Tokens that depend on context, beyond what the case files and the naive interpreter show.

use felys_grammar::{Grammar, Memo};
use felys_tests::{assert_sound, dump, random};
use pretty_assertions::assert_eq;

const SCRIPT: &str = r#"
    @(skip) rex SPACE: [ \n]+ ;
    @(skip, shortest) rex COMMENT: '/*' ANY* '*/' ;
    rex STRING: "'" [^']* "'" ;
    rex LONG: '[' level='='* '[' -> ']' level ']' ;
    rex ID: [a-z]+ ;
    @(contextual) rex REGEX: '/' ([^/\[\n] | '[' [^\]]* ']')+ '/' ;
    peg all: (e ';')* ;
    peg e: e '/' operand #divide / operand ;
    peg operand: REGEX #regex / ID #name / STRING #string / LONG #long / '(' e ')' #group ;
"#;

const MARKUP: &str = "
    @(skip) rex SPACE: ' '+ ;
    rex NAME: [a-z]+ ;
    @(contextual, raw) rex TEXT: [^<]+ ;
    peg element: '<' open=NAME '>' (TEXT / element)* '</' NAME<open> '>' ;
";

/// A megabyte takes few steps for each byte, and no more of them than a tenth of it does.
#[track_caller]
fn is_linear(grammar: &str, unit: &str, end: &str) {
    let grammar = Grammar::new(grammar).unwrap();
    let text = |bytes: usize| unit.repeat(bytes / unit.len()) + end;
    assert_eq!(grammar.parse(&text(10_000)).diagnostics(), []);
    let steps = |bytes| grammar.language().count_steps(&text(bytes), grammar.parser().settings());
    let (short, long) = (steps(100_000), steps(1_000_000));
    assert!(long > 100_000 && long < 11 * short && long < 100_000_000, "{short} steps, and then {long}");
}

#[test]
fn quotes_that_mislead_the_first_scan_cost_linear_time() {
    is_linear(SCRIPT, "/'/;", "");
}

#[test]
fn so_do_comments_that_are_never_closed() {
    is_linear(SCRIPT, "/[/*]/;", "");
}

#[test]
fn so_does_a_lexeme_that_fails_only_at_the_end_of_the_input() {
    is_linear("@(skip) rex S: ' ' ; rex A: [a] ; @(contextual) rex FAR: [a ]+ '!' ; peg all: (FAR / A)* ;", "a ", "");
}

/// At every position the scanner's own token, which is forgotten, reaches the end of the text.
#[test]
fn so_does_starting_again_and_again_inside_one_long_token() {
    let grammar =
        |lexemes: &str| format!("{lexemes} @(contextual, raw) rex PIECE: ANY{{1,20}} ; peg all: (!$ PIECE / PIECE)* ;");
    is_linear(&grammar("rex WORD: [a-z]+ ;"), "a", "");
    is_linear(&grammar("rex WORD: [a-z]+ ;"), "?", "");
    is_linear(&grammar("@(skip) rex SPACE: ' '+ ; rex WORD: [a-z]+ ;"), " ", "a");
    is_linear(&grammar("@(skip) rex DASH: '-' ; rex WORD: [a-z]+ ;"), "-", "a");
    is_linear(&grammar("rex LONG: '[' level='='* '[' -> ']' level ']' ;"), "[", "");
    is_linear(&grammar("rex LONG: '[' level='='* '[' -> ']' level ']' ;"), "[", "]]");
}

#[test]
fn a_memoised_result_keeps_its_contextual_tokens() {
    let grammar =
        Grammar::new(&SCRIPT.replace("'(' e ')' #group", "'(' e ')' '!' #loud / &'(' '(' e ')' #group")).unwrap();
    let text = format!("{}/'/{};", "(".repeat(200), ")".repeat(200));
    let tree = grammar.parse(&text);
    assert_sound(&tree);
    assert_eq!((tree.is_ok(), tree.token_at(200).unwrap().text()), (true, "/'/"));
    assert_eq!(grammar.parser().memo(Memo::All).parse(&text).to_string(), tree.to_string());
}

/// A grammar with modes has its detours scanned one token at a time.
#[test]
fn long_detours_are_read_in_bulk_as_they_are_one_by_one() {
    let with_modes = format!("{SCRIPT} @(skip, push(main)) rex IN: '<' ; @(skip, pop) rex OUT: '>' ;");
    let [bulk, one_by_one] = [SCRIPT, &with_modes].map(|grammar| Grammar::new(grammar).unwrap());
    let valid =
        ["a / b;", "(c); ", "'d é';", "e /* ' */;", "[=[ ' ]=];", "f;g;h;i;j;k;l;", "/'/;", "/[/*]/;", "/[[]?/;"];
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = random::soup(&mut rng, &valid, 7_000);
        for mistake in ["?", "(", " a b", "[=[ "].into_iter().skip(seed as usize % 3 * 2) {
            text.insert_str(text.floor_char_boundary(rng.usize(..text.len())), mistake);
        }
        let trees = [&bulk, &one_by_one].map(|grammar| grammar.parse(&text));
        assert_sound(&trees[0]);
        assert_eq!(dump(&trees[0]), dump(&trees[1]), "seed {seed}");
        if seed % 3 == 2 {
            let steps = |it: &Grammar| it.language().count_steps(&text, it.parser().settings());
            assert!(trees[0].is_ok() && steps(&bulk) != steps(&one_by_one));
        }
    }
}

#[test]
fn a_stray_character_on_a_long_detour_is_an_error_even_where_any_token_will_do() {
    let grammar = Grammar::new(&SCRIPT.replace("(e ';')*", "(e ';' / .)*")).unwrap();
    let text = format!("/'/; {0} ? {0} /'/;", "a; ".repeat(40));
    let tree = grammar.parse(&text);
    assert_eq!(Vec::from_iter(tree.diagnostics().iter().map(|error| &text[error.span.clone()])), ["?"]);
}

#[test]
fn lexing_gives_the_tokens_that_the_parse_ended_up_with() {
    let grammar = Grammar::new(SCRIPT).unwrap();
    let tokens = grammar.lex("/'/ / a; /#/;");
    let kinds: Vec<_> = tokens.iter().filter(|token| !token.is_trivia()).map(|token| token.kind()).collect();
    assert_eq!((kinds, tokens.is_ok()), (vec!["REGEX", "'/'", "ID", "';'", "REGEX", "';'"], true));
}

#[test]
fn contextual_tokens_after_an_error_are_read_right() {
    let grammar = Grammar::new(SCRIPT).unwrap();
    let tree = grammar.parse("/'/; a b; /'/; /#/; (c; /'/;");
    assert_sound(&tree);
    assert_eq!(tree.diagnostics().iter().map(|error| error.span.start).collect::<Vec<_>>(), [7, 22]);
    assert_eq!(tree.root().descendants().filter(|node| node.kind() == "regex").count(), 4);
}

#[test]
fn a_token_that_does_not_repeat_its_field_is_shown_with_it() {
    let grammar = Grammar::new(MARKUP).unwrap();
    let tree = grammar.parse("<a>it's <b>x</c></a>");
    let [error] = tree.diagnostics() else { panic!("{tree:?}") };
    assert_eq!((error.span.clone(), error.notes[0].span.clone()), (14..15, 9..10));
    assert_eq!(error.expected, ["`b`"]);
}

#[test]
fn a_field_can_be_repeated_in_loops_lookaheads_and_through_choices() {
    let grammar = Grammar::new(
        "@(skip) rex SPACE: ' '+ ; rex NAME: [a-z]+ ; @(contextual) rex TAG: [a-z0-9]+ ;
         peg all: block* ;
         peg block: (end=NAME / '#' end=tag) (!TAG<end> (block ';' / .))* TAG<end> ;
         @(inline) peg tag: TAG ;",
    )
    .unwrap();
    for memo in [Memo::Auto, Memo::All] {
        let blocks = |text| -> Vec<String> {
            let tree = grammar.parser().memo(memo).parse(text).checked().unwrap();
            tree.root().descendants().skip(1).map(|block| block.text().to_owned()).collect()
        };
        assert_eq!(blocks("a b c b ; d a #1 x 1"), ["a b c b ; d a", "b c b", "#1 x 1"]);
    }
}

#[test]
fn the_notation_refuses_what_has_no_meaning() {
    let refused = [
        ("@(raw) rex A: 'a' ;", "bad-attribute"),
        ("@(contextual, skip) rex A: 'a' ;", "bad-attribute"),
        ("@(contextual, first) rex A: 'a' ;", "bad-attribute"),
        ("@(contextual, mode(main)) rex A: 'a' ;", "bad-attribute"),
        ("@(contextual, pop) rex A: 'a' ;", "bad-attribute"),
        ("@(contextual) rex A: 'a'* ;", "empty-lexeme"),
        ("@(contextual) rex A: [a-z]+ ; peg s: A<'1'> ;", "bad-soft-keyword"),
        ("rex A: [a-z] ; peg s: $* ;", "empty-loop"),
        ("rex A: [a-z] ; peg s: A A<open> ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: A<open> open=A ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: open=A? A<open> ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: open=A+ A<open> ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: open=A A<open> open=A ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: &(open=A) A<open> ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: open=t A<open> ; peg t: A ;", "bad-arguments"),
        ("rex A: [a-z] ; peg s: open=A t<A<open>> ; peg t<x>: x ;", "bad-arguments"),
    ];
    for (grammar, code) in refused {
        let report = Grammar::new(grammar).expect_err(grammar);
        assert_eq!(report.diagnostics().map(|error| error.code).collect::<Vec<_>>(), [code], "{grammar}");
    }
}

#[test]
fn a_parameter_goes_before_a_field_of_its_name() {
    let grammar =
        Grammar::new("@(skip) rex S: ' ' ; rex A: [a-z] ; peg s: t<'k'> ; peg t<open>: open=A A<open> ;").unwrap();
    assert!(grammar.parse("a k").is_ok() && !grammar.parse("a a").is_ok());
}

#[test]
fn a_raw_line_takes_its_indentation_and_a_block_still_ends() {
    let grammar = Grammar::new(
        r"@(skip) rex SPACE: ' '+ ; @(newline, indent(INDENT, DEDENT)) rex NEWLINE: '\n' ; rex KEY: [a-z]+ ;
          @(contextual, raw) rex LINE: [^\n]+ ;
          peg file: (KEY ':' NEWLINE INDENT (lines=LINE NEWLINE)+ DEDENT)* ;",
    )
    .unwrap();
    let tree = grammar.parse("a:\n  one (\n    two\n  ? three\nb:\n  four").checked().unwrap();
    let lines: Vec<_> = tree.root().children_named("lines").map(|line| line.text()).collect();
    assert_eq!(lines, ["one (", "    two", "  ? three", "four"]);
}

#[test]
fn a_soft_keyword_of_the_line_break_is_a_line_break() {
    let grammar = Grammar::new(r"@(newline) rex END: '\n' | ';' ; rex A: 'a' ; peg s: A END<';'> A END ;").unwrap();
    let kinds: Vec<_> = grammar.lex("a;;a\n").iter().map(|token| token.kind()).collect();
    assert_eq!(kinds, ["A", "END", "SKIPPED_END", "A", "END"]);
}

//! What comes of grammars with no rules. Each text in `tests/layouts` is as its author would have it.

use felys_grammar::Grammar;
use felys_tests::files;
use pretty_assertions::assert_eq;

use super::Language;

/// A text with other white space between its tokens, wherever that leaves its tree, its comments' lines and its blank
/// lines as they are.
fn respaced(grammar: &Grammar, text: &str, space: &str) -> String {
    let (tree, tokens) = (grammar.parse(text).to_string(), Vec::from_iter(grammar.lex(text).iter()));
    let mut text = text.to_owned();
    for [before, token, after] in tokens.array_windows().rev() {
        if token.is_trivia()
            && !before.is_trivia()
            && !after.is_trivia()
            && token.text().trim().is_empty()
            && !before.text().ends_with('\n')
            && !token.text().contains("\n\n")
        {
            let changed = format!("{}{space}{}", &text[..token.span().start], &text[token.span().end..]);
            if grammar.parser().max_errors(1).parse(&changed).checked().is_ok_and(|other| other.to_string() == tree) {
                text = changed;
            }
        }
    }
    text
}

#[test]
fn each_text_comes_back_however_it_is_spaced() {
    let grammars = files::under(&files::repository("tests/layouts"), "peg");
    assert!(grammars.len() > 8);
    for path in grammars {
        let (language, text) = (Language::new(&files::read(&path), ""), files::read(&path.with_extension("txt")));
        assert_eq!(language.format(&text), text);
        for space in [" ", "\n  "] {
            let respaced = respaced(&language.grammar, &text, space);
            assert_eq!(language.format(&respaced), text, "{respaced}");
        }
    }
}

#[test]
fn a_long_expression_breaks_at_its_loosest_operator() {
    let language = Language::new(&files::read(&files::repository("examples/interpreter/toy.peg")), "").with_width(24);
    let formatted = language.format("while a<9{print one*two+three*four-(five+six)/seven;}");
    assert_eq!(
        formatted,
        "while a < 9 {\n    print one * two\n        + three * four\n        - (five + six)\n            / seven;\n}\n"
    );
}

#[test]
fn width_is_what_a_terminal_shows() {
    let json = Language::bundled("json").with_width(12);
    assert_eq!(json.format(r#"["日本語の"]"#), "[\"日本語の\"]\n");
    assert_eq!(json.format(r#"["日本語の字"]"#), "[\n  \"日本語の字\"\n]\n");
    let accents = format!("[\"{}\"]\n", "e\u{301}".repeat(8));
    assert_eq!(json.format(&accents), accents);
}

#[test]
fn a_string_of_several_lines_breaks_its_list_whatever_ends_them() {
    for end in ["\n", "\r\n", "\r"] {
        let formatted = Language::bundled("lua").format(&"f(1, [[a\nb]])\n".replace('\n', end));
        assert_eq!(formatted, "f(\n    1,\n    [[a\nb]]\n)\n".replace('\n', end));
    }
}

#[test]
fn an_aligned_list_keeps_its_column() {
    let language = Language::new(&files::read(&files::repository("tests/cases/offside.peg")), "");
    let text = "a   =  let b=f\n           c=case g of 1->x\n                       2->y\n in b\nd=e\n";
    let expected = "a =\n    let b = f\n        c =\n            case g of\n                1 -> x\n                2 -> y\n    in b\nd = e\n";
    assert_eq!(language.format(text), expected);
}

const OFFSIDE: &str = r"@(skip) rex SPACE: [ \n]+ ; @(skip) rex COMMENT: '--' .* ; rex NAME: [a-z]+ ;
    peg module: items=def ** ALIGNED ;
    peg def: 'def' name=NAME '=' body=expr ;
    peg expr: 'do' steps=expr ++ ALIGNED #do / 'case' expr 'of' arms=expr ++ ALIGNED #case / atom atom+ #call / atom ;
    peg atom: NAME #name / '[' items=expr **? ',' ']' #list / '(' inner=expr ')' #group ;";

#[test]
fn a_comment_after_the_last_item_stays_in_the_list_that_it_is_indented_for() {
    let text = "def a = do\n x\n do\n   y -- Y.\n    -- Inner.\n\n  -- Outer.\n-- Next.\ndef b = do\n z\n -- Last.";
    let expected = "def a = do\n    x\n    do\n        y -- Y.\n        -- Inner.\n\n    -- Outer.\n-- Next.\ndef b = do\n    z\n    -- Last.\n";
    assert_eq!(Language::new(OFFSIDE, "").format(text), expected);
}

#[test]
fn a_block_is_placed_alike_however_its_last_item_ends() {
    let language = Language::new(OFFSIDE, "");
    for last in ["f y", "f (y)"] {
        assert_eq!(language.format(&format!("def a = do {last}")), format!("def a = do\n    {last}\n"));
        assert_eq!(
            language.format(&format!("def a = case b of {last}")),
            format!("def a =\n    case b of\n        {last}\n")
        );
    }
}

#[test]
fn brackets_in_an_aligned_item_move_down_so_that_they_line_up() {
    let expected = "def a = [x]\ndef b =\n    [\n        x,\n        y,\n    ]\n";
    assert_eq!(Language::new(OFFSIDE, "").format("def a = [x]\ndef b = [x, y,]"), expected);
}

#[test]
fn a_qualified_name_is_no_entry_of_a_body() {
    let rules =
        "@(skip) rex SPACE: [ \\n]+ ; rex NAME: [A-Z] ; peg union: 'type' name=NAME '=' variants=variant ++ '|' ;
        peg variant: name=NAME fields=path* ; peg path: (module=NAME '.')? name=NAME ;";
    assert_eq!(Language::new(rules, "").format("type A = B M.C | D E"), "type A = B M.C | D E\n");
}

#[test]
fn what_the_rules_ask_of_a_gap_stays_so() {
    let javascript = Language::bundled("javascript").with_width(1);
    assert_eq!(javascript.format("a\n++b\nc  =  `x  ${ y }\n z`"), "a\n++b\nc = `x  ${y}\n z`\n");
    assert_eq!(Language::bundled("javascript").format("x = - - y + 1 .e"), "x = - -y + 1 .e\n");
    assert_eq!(
        Language::bundled("python").with_width(9).format("if a:\n\tx=a+b+c+d\n"),
        "if a:\n    x = a + b + c + d\n"
    );
    assert_eq!(Language::bundled("toml").format("[[ a . b ]]\n\n\n c=[ 1,\n2 ]"), "[[a.b]]\n\n\nc = [1,\n    2]");
}

#[test]
fn a_tree_from_another_rule_and_an_empty_one_are_formatted() {
    let Language { grammar, formatter } = Language::bundled("lua");
    let expression = grammar.parser().rule("expr").unwrap().parse("1+2");
    assert_eq!(formatter.format(&expression).unwrap(), "1 + 2\n");
    assert_eq!(formatter.format(&grammar.parse(" \n\n")).unwrap(), "");
    assert_eq!(formatter.format(&grammar.parse("\n  -- c  ")).unwrap(), "-- c\n");
    let json = felys_grammar::Bundled::named("json").unwrap().grammar();
    assert_eq!(formatter.format(&json.parse("1")).unwrap_err().diagnostics()[0].code, "unsafe-format");
}

#[test]
fn the_bundled_grammars_and_the_examples_are_formatted() {
    let notation = Language::bundled("peg");
    let folders =
        ["grammar/bundled", "examples", "felys-cli/src"].map(|it| files::under(&files::repository(it), "peg"));
    assert!(folders[0].len() >= felys_grammar::Bundled::ALL.len());
    for path in folders.iter().flatten() {
        let text = files::read(path);
        assert_eq!(text, notation.format(&text), "run `felys fmt {}`", path.display());
    }
}

#[test]
fn every_form_of_the_notation_is_spaced() {
    let text = "@(skip)rex S:@(shortest)('a'ANY*)'b'{2}!'c';peg a<In=yes>:/x++?','#b/[&y:\"m\"]n=z{1,5};";
    let expected = "@(skip) rex S: @(shortest) ('a' ANY*) 'b'{2} !'c' ;\npeg a<In = yes>:\n    / x ++? ','  #b\n    / [&y: \"m\"] n=z{1,5}\n    ;\n";
    assert_eq!(Language::bundled("peg").format(text), expected);
}

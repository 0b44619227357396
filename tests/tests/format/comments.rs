//! Comments and blank lines: where they end up, and which nodes they describe.

use felys_grammar::{Bundled, Comment};
use pretty_assertions::assert_eq;

use super::Language;

#[test]
fn a_comment_stays_with_what_it_describes() {
    let text = "\n\n-- head\n\n\n\nif a then -- why\n-- first\n\nb()\n\n\n-- last\n\nend -- done\nf( --[[a]] 1,2 --[[b]] )\nx = -- why\n1\n";
    let expected = "-- head\n\nif a then -- why\n    -- first\n\n    b()\n\n    -- last\nend -- done\nf(--[[a]] 1, 2 --[[b]])\nx = -- why\n    1\n";
    assert_eq!(Language::bundled("lua").format(text), expected);
}

#[test]
fn a_comment_at_the_end_of_a_line_breaks_its_list_and_no_other() {
    let lua = Language::bundled("lua").with_width(12);
    assert_eq!(lua.format("x = {1, -- one\n2}"), "x = {\n    1, -- one\n    2,\n}\n");
    assert_eq!(lua.format("f(1, 2) -- a long remark"), "f(1, 2) -- a long remark\n");
}

#[test]
fn where_a_block_ends_a_comment_stays_at_its_depth() {
    let text = "if a:\n  if b:\n    c\n    # of c\n  # of b\n\n\n\n# of d\nd #x\n";
    let expected = "if a:\n    if b:\n        c\n        # of c\n    # of b\n\n\n# of d\nd  #x\n";
    assert_eq!(Language::bundled("python").format(text), expected);
    let text = "if a then\n  b()\n  -- of b\n-- of else\nelse\n  c()\nend\n";
    assert_eq!(
        Language::bundled("lua").format(text),
        "if a then\n    b()\n    -- of b\n-- of else\nelse\n    c()\nend\n"
    );
}

#[test]
fn only_a_margin_of_stars_follows_its_comment() {
    let grammar =
        "@(skip) rex SPACE: [ \\n]+ ; @(skip, shortest) rex NOTE: '/*' ANY* '*/' ; peg block: '{' block* '}' ;";
    let formatted = Language::new(grammar, "").format("{\n/*\n * a\n */\n/* b\n c */\n{}}");
    assert_eq!(formatted, "{\n    /*\n     * a\n     */\n    /* b\n c */\n    {}\n}\n");
}

#[test]
fn a_marker_turns_formatting_off_for_a_node() {
    let text =
        "-- fmt: skip\nm = { 1,0,\n      0,1 }\na  =  1\nb  =  2 -- fmt: skip\nt = {x  =  1, -- fmt: skip\ny  =  2}";
    let expected = "-- fmt: skip\nm = { 1,0,\n      0,1 }\na = 1\nb  =  2 -- fmt: skip\nt = {\n    x  =  1, -- fmt: skip\n    y = 2,\n}\n";
    assert_eq!(Language::bundled("lua").format(text), expected);
    let text = "def f():\n  # fmt: skip\n  if a :\n   b=1\n  c=2\n";
    assert_eq!(
        Language::bundled("python").format(text),
        "def f():\n    # fmt: skip\n    if a :\n     b=1\n    c = 2\n"
    );
}

#[test]
fn a_node_knows_its_comments() {
    let described = |language: &str, text: &str, kind: &str| {
        let grammar = Bundled::named(language).unwrap().grammar();
        let tree = grammar.parse(text);
        let nodes = tree.root().descendants().filter(|node| node.kind() == kind);
        let texts = |comments: Vec<Comment<'_>>| Vec::from_iter(comments.iter().map(|it| &text[it.span()])).join("+");
        Vec::from_iter(nodes.map(|node| {
            format!("{}|{}", texts(node.leading_comments().collect()), texts(node.trailing_comments().collect()))
        }))
    };
    let text = "// far\n\n// a\n/* b */ x = 1; // c\r\n// d\ny = 2; /* e */ z = 3 // f";
    assert_eq!(described("javascript", text, "assign"), ["// a+/* b */|// c", "// d|", "/* e */|// f"]);
    assert_eq!(described("toml", "# a\nx = 1 # b\n# c\n# d\ny = 2\n", "pair"), ["# a|# b", "# c+# d|"]);
    assert_eq!(described("python", "if a:\n    # b\n    c = 1 # d\n", "assign"), ["# b|# d"]);
}

#[test]
fn a_comment_that_is_scanned_in_pieces_is_one() {
    let grammar = "@(skip) rex SPACE: [ \\n]+ ; rex NAME: [a-z]+ ; peg names: NAME* ;
        @(skip, mode(main, note), push(note)) rex OPEN: '/*' ;
        @(skip, mode(note), pop) rex CLOSE: '*/' ;
        @(skip, mode(note)) rex TEXT: [^/*]+ | [/*] ;";
    let (language, text) = (Language::new(grammar, ""), "a   /*  /* b */  */   c");
    assert_eq!(language.format(text), "a /*  /* b */  */ c\n");
    let tree = language.grammar.parse(text);
    let last = tree.root().children().next_back().unwrap().as_token().unwrap();
    assert_eq!(Vec::from_iter(last.leading_comments().map(Comment::text)), ["/*  /* b */  */"]);
}

//! What each word of a rule does, and what a wrong one says.

use felys_grammar::Grammar;
use felys_grammar::format::Formatter;
use pretty_assertions::assert_eq;

use super::Language;

const GRAMMAR: &str = r"
    @(skip) rex SPACE: [ \t\r\n]+ ;
    @(skip) rex COMMENT: '//' [^\n]* ;
    rex NAME: [a-z]+ ;
    peg file: statements=statement* ;
    peg statement: 'let' name=NAME '=' value=expr ';' #let / 'when' condition=expr 'go' target=NAME ';' #when ;
    @(precedence)
    peg expr:
        / lhs=expr op='+' rhs=expr  #sum
        / callee=expr '(' (arguments=expr ++ ',' ','?)? ')'  #call
        / '[' (items=expr ++ ';' ';'?)? ']'  #list
        / NAME  #name
        ;
";

#[track_caller]
fn check(rules: &str, width: usize, text: &str, expected: &str) {
    let format = |rules: &str| Language::new(GRAMMAR, rules).with_width(width).format(text);
    assert_eq!(format(rules), expected);
    assert_ne!(format(""), expected, "the rules make no difference");
}

#[test]
fn spaces() {
    check("(sum op: _ @format.tight)", 80, "let a = b + c;", "let a = b+c;\n");
    check(r#"(call "(" @format.space.before)"#, 80, "let a = b(c);", "let a = b (c);\n");
    check(r#"((let "=" @format.space.after) (#set! format.spaces 2))"#, 80, "let a=b;", "let a =  b;\n");
    check(r#"(sum op: _ @format.space)"#, 9, "let a = b + c;", "let a = b + c;\n");
    check(r#""+" @format.tight "+" @format.space.after"#, 80, "let a = b + c;", "let a = b+ c;\n");
}

#[test]
fn no_rule_joins_two_tokens() {
    assert_eq!(Language::new(GRAMMAR, "(NAME) @format.tight").format("let a = b ;"), "let a=b;\n");
}

#[test]
fn line_breaks() {
    check("(sum op: _ @format.space @format.line.after)", 12, "let a = b + c;", "let a = b +\n    c;\n");
    check(r#"(when "go" @format.break.before)"#, 80, "when a go b;", "when a\ngo b;\n");
    check(
        r#"(list "[" @format.keep.after)"#,
        80,
        "let a = [\nb]; let c = [d\n];",
        "let a = [\n    b\n];\nlet c = [d];\n",
    );
}

#[test]
fn groups_and_indents() {
    let rules = r#"(when "when" @format.group condition: (_) @format.line @format.indent "go" @format.group)"#;
    check(rules, 12, "when a + b go c; when a go b;", "when\n    a + b\ngo c;\nwhen a go b;\n");
}

#[test]
fn filling() {
    check("(list) @format.fill", 12, "let a = [b;c;d;e;f];", "let a = [\n    b; c; d;\n    e; f\n];\n");
}

#[test]
fn trailing_separators() {
    let rules = r#"(call ")" @format.trailing) ((list "]" @format.trailing) (#set! format.separator ";"))"#;
    check(rules, 80, "let a = f(b, c,);", "let a = f(b, c);\n");
    check(
        rules,
        11,
        "let a = f(b // c\n); let a = [b; c];",
        "let a = f(\n    b, // c\n);\nlet a = [\n    b;\n    c;\n];\n",
    );
    assert_eq!(Language::new(GRAMMAR, rules).with_width(1).format("let a = f();"), "let a = f();\n");
}

#[test]
fn hugging() {
    check(
        "(call arguments: (call) @format.hug .)",
        16,
        "let a = f(g(bbbbbb, cccccc));",
        "let a = f(g(\n    bbbbbb,\n    cccccc\n));\n",
    );
}

#[test]
fn text_that_is_left_as_it_is() {
    check("(list) @format.verbatim", 80, "let  a=[ b ;\n c ] ;", "let a = [ b ;\n c ];\n");
    check(r#"(call "(" @format.verbatim ")" @format.verbatim)"#, 80, "let a=f ( b,c );", "let a = f( b,c );\n");
}

#[test]
fn a_language_s_own_style() {
    let language = Language::new(GRAMMAR, r#"((file) (#set! format.width 12) (#set! format.indent "tab"))"#);
    assert_eq!(language.format("let a = [b; c];"), "let a = [\n\tb;\n\tc\n];\n");
}

#[test]
fn mistakes() {
    let grammar = Grammar::new(GRAMMAR).unwrap();
    for (rules, expected) in [
        ("(sum) @format.gruop", "1:8: the formatter knows no capture `format.gruop`"),
        ("(sum) @format.indent.before", "1:8: the formatter knows no capture `format.indent.before`"),
        ("((sum) (#set! format.widht 9))", "1:15: the formatter knows no setting `format.widht`"),
        ("((sum) (#set! format.width wide))", "1:15: a width is a number of columns, from 1"),
        ("((sum) (#set! format.indent 99))", "1:15: an indent is `tab`, or a number of spaces from 1 to 16"),
        ("((sum) (#set! format.separator \"!\"))", "1:15: a separator is a literal of the grammar"),
        ("(product) @format.group", "1:2: no node or token is a `product`"),
    ] {
        assert_eq!(Formatter::new(grammar.schema(), rules).unwrap_err().to_string(), expected);
    }
}

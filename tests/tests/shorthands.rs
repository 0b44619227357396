//! Trailing separators, counts, default arguments, `yes` and `no`, and a repeated text as an argument.

use felys_grammar::Grammar;
use pretty_assertions::assert_eq;

const TOKENS: &str = r"@(skip) rex SPACE: [ \n]+ ; rex N: [A-Z]+ ;";

fn load(rules: &str) -> Grammar {
    Grammar::new(&format!("{rules} {TOKENS}")).unwrap_or_else(|report| panic!("{report}"))
}

fn refusal(rules: &str) -> String {
    Grammar::new(&format!("{rules} {TOKENS}")).unwrap_err().to_string()
}

fn accepted<'a>(grammar: &Grammar, texts: &[&'a str]) -> Vec<&'a str> {
    texts.iter().copied().filter(|text| grammar.parse(text).is_ok()).collect()
}

#[test]
fn a_trailing_separator_needs_an_item_and_gets_no_field() {
    let grammar = load("peg s: '<' names=N **? ',' '>' ;");
    assert_eq!(grammar.parse("<T, U,>").to_string(), r#"(s "<" names:(N "T") "," names:(N "U") "," ">")"#);
    assert_eq!(accepted(&grammar, &["<>", "<,>", "<T>", "<T,,>"]), ["<>", "<T>"]);
    assert_eq!(accepted(&load("peg s: N ++? ',' ;"), &["", "A", "A,"]), ["A", "A,"]);
}

#[test]
fn a_count_takes_as_many_as_it_may() {
    let texts = ["b", "a b", "a a b", "a a a b", "a a a a b"];
    assert_eq!(accepted(&load("peg s: 'a'{1,3} 'b' ;"), &texts), texts[1..4]);
    assert_eq!(accepted(&load("peg s: 'a'{2} 'b' ;"), &texts), texts[2..3]);
    assert_eq!(accepted(&load("peg s: 'a'{3,} 'b' ;"), &texts), texts[3..]);
    assert_eq!(accepted(&load("peg s: 'a'{0} 'b' ;"), &texts), texts[..1]);
    assert!(refusal("peg s: 'a'{3,2} ;").contains("below its lower bound"));
    for huge in ["'a'{4000000000}", "(('a'{300}){300}){300}"] {
        assert!(refusal(&format!("peg s: {huge} ;")).contains("over the limit"), "{huge}");
    }
}

#[test]
fn a_number_that_ends_an_alternative_of_a_typed_rule_is_still_an_action() {
    let texts = ["a", "a a"];
    assert_eq!(accepted(&load("peg s -> { u8 }: 'a'{2} ;"), &texts), ["a"]);
    assert_eq!(accepted(&load("peg s -> { u8 }: 'a'{2} { 0 } ;"), &texts), ["a a"]);
    assert_eq!(accepted(&load("peg s: 'a'{2} ;"), &texts), ["a a"]);
}

#[test]
fn an_omitted_argument_is_the_callers_or_else_the_default() {
    let grammar = load(
        "peg s: e / 'for' e<no> 'in' e ;
         peg e<In = yes>: t (In 'in' t)? ;
         peg t<In, Atom = N>: Atom / '[' e ']' / '(' e<yes> ')' ;",
    );
    let texts = ["A in B", "for A in B in C", "for (A in B) in C", "for [A in B] in C", "[A in B]"];
    assert_eq!(accepted(&grammar, &texts), [&texts[..3], &texts[4..]].concat());
    assert_eq!(Vec::from_iter(grammar.start_rules()), ["s", "e"]);
    assert!(grammar.parser().rule("e").unwrap().parse("A in B").is_ok());
    assert!(load("peg e<Sign = '-'>: Sign? N ;").parse("-A").is_ok());
}

#[test]
fn defaults_come_last_see_no_parameters_and_end() {
    assert!(refusal("peg s<a = N, b>: a b ;").contains("`b` needs a default"));
    assert!(refusal("peg s<a = N, b = a>: a b ;").contains("`a` is not declared"));
    assert!(refusal("peg s<a = s>: N a? ;").contains("keeps expanding"));
    assert!(refusal("peg s: t ; peg t<a, b = N>: a b ;").contains("takes 1 to 2 arguments, not 0"));
}

#[test]
fn a_grammar_that_declares_a_predeclared_name_keeps_its_meaning() {
    let grammar = load("peg s: yes no N ++ ALIGNED ; peg yes: 'y' ; peg no: 'n' ; rex ALIGNED: ';' ;");
    assert!(grammar.parse("y n A; B").is_ok());
    assert!(load("peg s: t<'y'> no=N N<no> ; peg t<yes>: yes ;").parse("y A A").is_ok());
    for misplaced in ["N ALIGNED", "N ++? ALIGNED", "N ++ (ALIGNED / ';')"] {
        assert!(refusal(&format!("peg s: {misplaced} ;")).contains("can only separate a list"), "{misplaced}");
    }
    assert!(load("peg s: list<ALIGNED> ; peg list<between>: N ++ between ;").parse("A\nB").is_ok());
}

#[test]
fn an_inline_rule_can_be_told_to_repeat_a_field_of_its_caller() {
    let rules = "peg s: '<<' tag=N until<N<tag>> N ; peg until<end>: (!end body=N)* end ;";
    let grammar = load(&rules.replace("peg until", "@(inline) peg until"));
    assert_eq!(grammar.parse("<< E A E B").to_string(), r#"(s "<<" tag:(N "E") body:(N "A") (N "E") (N "B"))"#);
    assert!(refusal(rules).contains("mark `until` `@(inline)`"));
    let endless = "peg s: tag=N until<N<tag>> ; @(inline) peg until<end>: end / N until ;";
    assert!(refusal(endless).contains("limit"));
}

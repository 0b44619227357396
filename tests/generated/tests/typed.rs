//! Token kinds, typed views and the visitor.

use felys_generated_tests::bundled::{fy, json};
use felys_generated_tests::own::{context, lexer, names};
use felys_peg::Node;
use pretty_assertions::assert_eq;

#[test]
fn a_grammar_without_rules_is_a_lexer() {
    use lexer::TokenKind::{Close, Error, Newline, Open, Select, Space, Text};

    let tokens = Vec::from_iter(lexer::tokens("SELECT \"é\"$").map(|token| (token.kind(), token.span(), token.text())));
    let expected = [(Select, 0..6, "SELECT"), (Open, 7..8, "\""), (Text, 8..10, "é"), (Close, 10..11, "\"")];
    assert_eq!(tokens, [&expected[..], &[(Error, 11..12, "$"), (Newline, 12..12, "")]].concat());
    assert_eq!(lexer::tokens("a b").with_trivia().nth(1).unwrap().kind(), Space);
    assert!(Space.is_trivia() && !Text.is_trivia());
    assert_eq!(lexer::tokens("a $").diagnostics()[0].span, 2..3);
}

#[test]
fn literals_and_lexemes_get_distinct_variants() {
    use names::TokenKind as Kind;

    let kinds = [
        (Kind::String, "STRING"),
        (Kind::StringLiteral, "'string'"),
        (Kind::Error, "ERROR"),
        (Kind::ErrorToken, "error"),
        (Kind::Self_, "Self"),
        (Kind::Plus, "PLUS"),
        (Kind::PlusLiteral, "'+'"),
        (Kind::LParenRParen, "'()'"),
        (Kind::Digit1st, "'1st'"),
        (Kind::U2192, "'→'"),
    ];
    kinds.into_iter().for_each(|(kind, name)| assert_eq!(kind.name(), name));
}

#[test]
fn reserved_words_name_kinds_and_fields() {
    use names::typed::{self, If, Let, Option, Self_Self_};

    let tree = names::parse("let a b c d if (Some) e: _ string f; → Node");
    let root: typed::Crate = typed::root(&tree).unwrap();
    let nodes = Vec::from_iter(root.inner().map(|item| *item));
    let binding = Let::try_from(nodes[0]).unwrap();
    assert_eq!((binding.r#type().text(), binding.self_().unwrap().text(), binding.crate_().count()), ("a", "b", 2));

    let branch = If::try_from(nodes[1]).unwrap();
    let Option::Option(outer) = branch.span() else { panic!("{branch:?}") };
    assert!(matches!(outer.inner(), Option::Some(_)));
    assert_eq!((branch.text(), branch.inner().unwrap().text(), branch.inner_().unwrap().text()), (None, "e", "_"));
    assert_eq!(Node::span(*branch), 12..26);

    assert!(matches!(typed::VisitorNode::try_from(nodes[2]).unwrap().r#gen(), names::Child::Token(_)));
    let typed::VisitorRule::Self_(arrow) = nodes[3].try_into().unwrap() else { panic!("{nodes:?}") };
    assert!(matches!(arrow.Self_(), Self_Self_::Node(_)));
}

#[test]
fn a_tree_with_errors_has_every_required_field() {
    let tree = json::parse(r#"{"a": , "b": 1 ] }"#);
    let Some(json::typed::Value::Object(object)) = json::typed::root(&tree) else { panic!("{tree:?}") };
    let members = Vec::from_iter(object.members().map(|member| (member.key().text(), member.value().text())));
    assert_eq!(members, [("\"a\"", ""), ("\"b\"", "1")]);
    assert_eq!(tree.diagnostics().len(), 2);
}

#[test]
fn a_node_of_another_grammar_has_no_view() {
    let tree = fy::parse("1");
    assert!(json::typed::root(&tree).is_none());
    assert!(fy::typed::root(&tree).is_some());
    assert!(fy::typed::root(&fy::parse::expr("1")).is_none());
}

#[test]
fn an_owned_tree_has_views_whose_tokens_know_their_place() {
    let file = context::parse(&String::from("a\n<p> it's </p>")).into_owned();
    let element: context::typed::Element = file.tree().node_at(2).cast().unwrap();
    let body = element.body().unwrap();
    assert_eq!((body.kind(), body.text(), element.close().text()), (context::TokenKind::Text, " it's ", "p"));
    assert_eq!((body.parent(), body.location().to_string()), (Some(*element), "2:4".to_owned()));
}

#[derive(Default)]
struct Outline(String);

impl<'t> json::typed::Visitor<'t> for Outline {
    fn enter_object(&mut self, _: json::typed::Object<'t>) -> json::Visit {
        json::Visit::Skip
    }

    fn enter_null(&mut self, _: json::typed::Null<'t>) -> json::Visit {
        json::Visit::Stop
    }

    fn leave_array(&mut self, array: json::typed::Array<'t>) {
        self.0 += &format!("<{}>", array.items().count());
    }

    fn leave(&mut self, node: Node<'t>) {
        self.0 += &format!("<{}>", node.kind());
    }

    fn token(&mut self, token: json::Token<'t>) {
        self.0 += token.text();
    }
}

fn outline(text: &str) -> String {
    let mut outline = Outline::default();
    json::typed::Visitor::visit(&mut outline, json::parse(text).root());
    outline.0
}

#[test]
fn a_visitor_skips_stops_and_takes_any_depth() {
    assert_eq!(outline(r#"[[1, {"a": 2}], null, 3]"#), "[[1<number>, <object>]<2>, ");
    assert_eq!(outline("[]:"), "[]:<ERROR><0>");
    assert!(outline(&("[".repeat(30_000) + &"]".repeat(30_000))).ends_with("]<1>]<1>"));
}

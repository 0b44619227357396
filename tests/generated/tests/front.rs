//! What a front end needs of a generated module: exhaustive operators, conversions, comments, formatting and a REPL.

use felys_generated_tests::bundled;
use felys_generated_tests::own::front::typed::kinds::{AngleSign, BinaryOp, LogWhat, OrderWords, UndoOp, UpdateOp};
use felys_generated_tests::own::front::typed::{self, Comparison, Expr, Item, Literal, ShowValue, Statement, Unary};
use felys_generated_tests::own::front::{self, Child, TokenKind};
use felys_grammar::{Bundled, Grammar};
use felys_peg::format::Formatter;
use felys_peg::{Comment, Node, Tree};
use felys_tests::files;
use pretty_assertions::assert_eq;

fn root<'t, View: TryFrom<Node<'t>>>(tree: &'t Tree<'_>) -> View {
    assert!(tree.is_ok(), "{tree:?}");
    tree.root().cast().unwrap()
}

#[test]
fn a_match_on_an_operator_is_exhaustive() {
    for (text, expected) in [("a < b", 0), ("a > b", 1), ("a >> b", 2), ("a is b", 3)] {
        let found = match root::<typed::Binary>(&front::parse::expr(text)).op_kind() {
            BinaryOp::Lt => 0,
            BinaryOp::Gt => 1,
            BinaryOp::GtGt => 2,
            BinaryOp::Is => 3,
        };
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn two_tokens_with_one_spelling_are_told_apart() {
    let tree = front::parse::expr("a > b");
    let binary: typed::Binary = root(&tree);
    assert_eq!((binary.op().kind(), binary.op_kind()), (TokenKind::GtLiteral, BinaryOp::Gt));

    let signs = |text| Vec::from_iter(root::<typed::Angle>(&front::parse::statement(text)).sign_kinds());
    assert_eq!(signs("angle >;"), [AngleSign::Gt]);
    assert_eq!(signs("angle > !;"), [AngleSign::GtLiteral, AngleSign::Bang]);
}

#[test]
fn kinds_come_as_their_field_does() {
    let tree = front::parse::statement("order UP up 1 down;");
    let words = root::<typed::Order>(&tree).words_kinds().map(|word| match word {
        OrderWords::Up => 'u',
        OrderWords::Down => 'd',
        OrderWords::Number => 'n',
    });
    assert_eq!(String::from_iter(words), "uund");

    let logged = |text| match root::<typed::Log>(&front::parse::statement(text)).what_kind() {
        Child::Token(LogWhat::String) => "string",
        Child::Token(LogWhat::Name) => "name",
        Child::Node(_) => "block",
    };
    assert_eq!(["log \"a\";", "log a;", "log up;", "log {};"].map(logged), ["string", "name", "name", "block"]);

    let undone = |text| root::<typed::Undo>(&front::parse::statement(text)).op_kind();
    assert_eq!(["undo;", "undo -=;"].map(undone), [None, Some(UndoOp::MinusEq)]);
}

#[test]
fn a_field_keeps_its_name_and_equal_enums_are_one_type() {
    let tree = front::parse::statement("a += 1;");
    let update: typed::Update = root(&tree);
    assert_eq!((update.op_kind().text(), update.op_kind_()), ("1", UpdateOp::PlusEq));
    assert_eq!(update.op_kind_(), UndoOp::PlusEq);
}

#[test]
fn a_token_that_recovery_supplied_has_a_kind() {
    let tree = front::parse::statement("log ;");
    let log: typed::Log = tree.root().cast().unwrap();
    assert!(matches!(log.what(), Child::Token(token) if token.is_missing()), "{tree}");
    assert!(matches!(log.what_kind(), Child::Token(_)));
}

#[test]
fn enums_convert_along_the_rules_that_pass_through() {
    let tree = front::parse::expr("1");
    let literal: Literal = root(&tree);
    let expr = Expr::from(literal);
    assert!(matches!((expr, Unary::from(literal)), (Expr::Number(_), Unary::Number(_))));
    assert_eq!(Literal::try_from(expr), Ok(literal));
    assert_eq!(Expr::from(Comparison::from(expr)), expr);
    assert_eq!(Literal::try_from(ShowValue::from(literal)), Ok(literal));

    let tree = front::parse::expr("-1");
    let expr: Expr = root(&tree);
    assert!(matches!(Unary::try_from(expr), Ok(Unary::Negate(_))));
    assert_eq!(Literal::try_from(expr), Err(expr));
}

const COMMENTED: &str = "\
// Of the file.

/// A point.
/// It is flat.
struct point { // Of the brace.
  /// Across.
  x: int, // In pixels.
  /** Down. */ y: list<list<int>> // Likewise.
} // Of the struct.
/** Runs /* nested */. */
fn main(/* Unused. */ a: int) {
      // Of the binding.
  let b=1; /* First. */ // Second.
  b; }
";

/// The leading and the trailing comments of each item, parameter and statement.
fn comments(tree: &Tree<'_>) -> Vec<String> {
    let join = |comments: Vec<Comment<'_>>| Vec::from_iter(comments.into_iter().map(Comment::text)).join(" + ");
    let show = |node: Node<'_>| [join(node.leading_comments().collect()), join(node.trailing_comments().collect())];
    let is_declared = |&node: &Node<'_>| {
        Item::try_from(node).is_ok() || typed::Parameter::try_from(node).is_ok() || Statement::try_from(node).is_ok()
    };
    tree.root().descendants().filter(is_declared).map(|node| show(node).join(" | ")).collect()
}

#[test]
fn a_view_has_its_doc_comments() {
    let tree = front::parse(COMMENTED);
    let Some(Item::Struct(point)) = typed::root(&tree).unwrap().items().next() else { panic!("{tree:?}") };
    let docs = point.leading_comments().filter_map(|comment| comment.text().strip_prefix("/// "));
    assert_eq!(Vec::from_iter(docs), ["A point.", "It is flat."]);
    let expected = [
        "/// A point. + /// It is flat. | // Of the struct.",
        "/// Across. | // In pixels.",
        "/** Down. */ | // Likewise.",
        "/** Runs /* nested */. */ | ",
        "/* Unused. */ | ",
        "// Of the binding. | /* First. */ + // Second.",
        " | ",
    ];
    assert_eq!(comments(&tree), expected);
}

#[test]
fn the_formatter_keeps_each_comment_with_its_node() {
    let (tree, formatter) = (front::parse(COMMENTED), Formatter::new(front::schema(), "").unwrap());
    for width in [10, 40, 120] {
        let formatted = formatter.clone().with_width(width).format(&tree).unwrap();
        assert!(formatted.contains("let b = 1;"), "{formatted}");
        assert_eq!(comments(&front::parse(&formatted)), comments(&tree), "{formatted}");
    }
}

#[test]
fn a_generated_tree_is_formatted_as_a_loaded_one() {
    for generated in bundled::ALL {
        let language = Bundled::named(generated.name).unwrap();
        let text = files::read(&files::repository(&match generated.name {
            "peg" => "grammar/bundled/lua.peg".to_owned(),
            _ => format!("tests/release/0.2/files/all.{}", language.extensions[0]),
        }));
        let format =
            |tree: &Tree<'_>| Formatter::new(tree.schema(), language.query).unwrap().with_width(30).format(tree);
        let expected = format(&language.grammar().parse(&text)).unwrap();
        assert_ne!(expected, text, "{}", generated.name);
        assert_eq!(format(&(generated.parse)(&text)).unwrap(), expected, "{}", generated.name);
    }
    let loaded = Grammar::load(files::repository("tests/generated/grammars/front.peg")).unwrap();
    let format = |tree: &Tree<'_>| Formatter::new(tree.schema(), "").unwrap().format(tree).unwrap();
    let (text, expr) = ("a<-1", loaded.parser().rule("expr").unwrap());
    assert_eq!(format(&front::parse::expr(text)), format(&expr.parse(text)));
}

#[test]
fn a_generated_tree_knows_whether_its_text_is_unfinished() {
    for text in ["fn f(\n", "fn f()\n", "fn f() { a <\n", "fn f() { \"a\n", "/* /* */\n"] {
        assert!(front::parse(text).is_unfinished(), "{text}");
    }
    for text in ["", "fn f() {}\n", "fn (\n", "fn f() { a < ;\n", "} /*\n", "1 <\n"] {
        assert!(!front::parse(text).is_unfinished(), "{text}");
    }
    assert!(front::parse::expr("1 <\n").is_unfinished());
}

//! The module that release 0.1 generated still compiles, and gives what it gave then and what its grammar gives today.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{Deref, Range};

use felys_grammar::{Diagnostic, Grammar, Node, Tree};
use felys_tests::{assert_sound, dump, mutate};
use pretty_assertions::assert_eq;
use v0_1::typed::{Call, Expr, Line, Visitor};
use v0_1::{Child, Many, Token, TokenKind, Visit};

use super::api::{Plain, implement, typed};

mod v0_1 {
    include!("../../generated/frozen/v0_1.rs.in");
}

const TEXT: &str = "#!\nab\naa << b(a <\n b)()\n  \"x\"\n  [=[]]]=]\n";

fn grammar() -> Grammar {
    Grammar::new(include_str!("../../generated/frozen/v0_1.peg")).unwrap()
}

/// What the module hands to its users from `felys-peg`.
#[allow(dead_code, clippy::type_complexity)]
fn interface<'a: 't, 't>(text: &'a str, _: &'t ()) {
    implement!(Token<'a> => Plain + Copy + Debug + Eq + Hash);
    implement!(Visit, Child<Line<'t>, Token<'t>>, Line<'t>, Expr<'t> => Plain + Copy + Debug + Eq);
    implement!(Many<'t, Line<'t>> => Plain + Clone + Debug + DoubleEndedIterator);
    typed! {
        |longer| longer => fn((Token<'a>, Many<'a, Line<'a>>)) -> (Token<'t>, Many<'t, Line<'t>>);
        Token::kind => fn(Token<'a>) -> TokenKind;
        Token::text => fn(Token<'a>) -> &'a str;
        Token::span => fn(Token<'a>) -> Range<usize>;
        Token::is_missing => fn(Token<'a>) -> bool;
        v0_1::tokens(text).with_trivia().clone().next() => Option<Token<'a>>;
        v0_1::tokens(text).diagnostics() => Vec<Diagnostic>;
        (&v0_1::tokens(text), &v0_1::tokens(text)) => (&dyn Plain, &dyn Debug);
        v0_1::parse::expr => fn(&str) -> Tree<'_>;
        v0_1::evaluate::expr(text, &mut 0) => Result<usize, Vec<Diagnostic>>;
        Line::try_from => fn(Node<'t>) -> Result<Line<'t>, Node<'t>>;
        Expr::deref => fn(&'t Expr<'t>) -> &'t Node<'t>;
        [Visit::Children, Visit::Skip, Visit::Stop] => [Visit; 3];
        |child| match child { Child::Node(it) | Child::Token(it) => it } => fn(Child<u8, u8>) -> u8;
    }
}

#[test]
fn it_gives_the_released_tree() {
    assert_eq!(v0_1::parse(TEXT).to_string(), include_str!("../../generated/frozen/v0_1.sexp").trim_end());
}

#[test]
fn its_actions_views_and_tokens_work() {
    struct Arguments<'t>(Vec<Token<'t>>);
    impl<'t> Visitor<'t> for Arguments<'t> {
        fn leave_call(&mut self, call: Call<'t>) {
            self.0.extend(call.arguments());
        }
    }

    assert_eq!(v0_1::evaluate(TEXT, &mut 5), Ok(5 + (2 << 11) + 3 + 1));
    let tree = v0_1::parse(TEXT);
    assert_eq!(v0_1::typed::root(&tree).unwrap().lines().count(), 2);
    let mut arguments = Arguments(Vec::new());
    arguments.visit(tree.root());
    // A token from a tree equals the same token from the lexer.
    let words: Vec<_> = v0_1::tokens(TEXT).filter(|token| token.kind() == TokenKind::Word).skip(3).collect();
    assert_eq!((words.len(), arguments.0), (2, words));
}

#[test]
fn it_agrees_with_the_loaded_grammar_on_whole_trees_and_diagnostics() {
    let grammar = grammar();
    let mutations = mutate::mutations(&grammar, [TEXT], 1).take(300).map(|(_, mutation)| mutation.text);
    for text in mutations.chain((0..=TEXT.len()).map(|end| TEXT[..end].to_owned())) {
        let tree = v0_1::parse(&text);
        assert_sound(&tree);
        assert_eq!(dump(&tree), dump(&grammar.parse(&text)), "{text:?}");
    }
}

//! JSON for lelwel, with the same nodes as `json.peg`. It writes `lexer.rs` and `parser.rs` unless they exist.

mod lexer;
mod parser;

use parser::{Cst, Node, NodeRef, Parser};

use crate::Digest;

pub fn json(text: &str) -> bool {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    Digest::of(|digest| visit(&tree, NodeRef::ROOT, digest));
    errors.is_empty()
}

fn visit(tree: &Cst<'_>, node: NodeRef, digest: &mut Digest) {
    if let Node::Rule(rule, _) = tree.get(node) {
        digest.add(rule as usize, tree.span(node));
        tree.children(node).for_each(|child| visit(tree, child, digest));
    }
}

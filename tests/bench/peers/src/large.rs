//! The peers that take minutes to build.

use std::cell::RefCell;

use oxc_ast_visit::Visit;
use oxc_span::GetSpan;
use ruff_python_ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal};
use ruff_text_size::Ranged;
use sonic_rs::ValueRef;
use tree_sitter::StreamingIterator;
pub use tree_sitter::{InputEdit, Point, Tree as SitterTree};

use crate::Digest;

include!(concat!(env!("OUT_DIR"), "/sql.rs"));

thread_local! {
    static LUA: RefCell<tree_sitter::Parser> = {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).unwrap();
        RefCell::new(parser)
    };
}

pub fn oxc(text: &str) -> bool {
    let allocator = oxc_allocator::Allocator::default();
    let parsed = oxc_parser::Parser::new(&allocator, text, oxc_span::SourceType::unambiguous()).parse();
    Digest::of(|digest| digest.visit_program(&parsed.program));
    parsed.diagnostics.is_empty() && !parsed.panicked
}

impl<'a> Visit<'a> for Digest {
    #[inline]
    fn enter_node(&mut self, node: oxc_ast::AstKind<'a>) {
        self.add(node.ty() as usize, node.span().start as usize..node.span().end as usize);
    }
}

pub fn ruff(text: &str) -> bool {
    ruff_python_parser::parse_module(text).map(|parsed| Digest::of(|digest| digest.visit_body(parsed.suite()))).is_ok()
}

impl<'a> SourceOrderVisitor<'a> for Digest {
    #[inline]
    fn enter_node(&mut self, node: ruff_python_ast::AnyNodeRef<'a>) -> TraversalSignal {
        self.add(node.kind() as usize, node.range().into());
        TraversalSignal::Traverse
    }
}

pub fn sonic(text: &str) -> bool {
    sonic_rs::from_str(text).map(|value| Digest::of(|digest| visit_sonic(&value, digest))).is_ok()
}

/// Its values have no spans, so lengths stand in for those.
fn visit_sonic(value: &sonic_rs::Value, digest: &mut Digest) {
    match value.as_ref() {
        ValueRef::Object(members) => members.iter().for_each(|(key, value)| {
            digest.add(0, 0..key.len());
            visit_sonic(value, digest);
        }),
        ValueRef::Array(items) => items.iter().for_each(|item| visit_sonic(item, digest)),
        ValueRef::String(text) => digest.add(1, 0..text.len()),
        ValueRef::Number(_) => digest.add(2, 0..0),
        ValueRef::Bool(value) => digest.add(3 + usize::from(value), 0..0),
        ValueRef::Null => digest.add(5, 0..0),
    }
}

pub fn tree_sitter(text: &str) -> bool {
    visit_lua(&lua_tree(text, None))
}

/// Reads the named nodes, and says whether the tree has no error. The cursor passes the other tokens too.
pub fn visit_lua(tree: &tree_sitter::Tree) -> bool {
    each_node(tree, |cursor, digest| {
        if cursor.node().is_named() {
            digest.add(cursor.node().kind_id().into(), cursor.node().byte_range());
        }
    })
}

pub fn lua_tokens_and_fields(text: &str) -> bool {
    each_node(&lua_tree(text, None), |cursor, digest| {
        let field = cursor.field_id().map_or(0, u16::from);
        digest.add((cursor.node().kind_id() + field).into(), cursor.node().byte_range());
    })
}

pub fn lua_parents(text: &str) -> bool {
    each_node(&lua_tree(text, None), |cursor, digest| {
        if let Some(parent) = Some(cursor.node()).filter(|node| node.child_count() == 0).and_then(|it| it.parent()) {
            digest.add(parent.kind_id().into(), parent.byte_range());
        }
    })
}

pub fn lua_first_child(text: &str) -> bool {
    let tree = lua_tree(text, None);
    Digest::of(|digest| {
        tree.root_node().child(0).iter().for_each(|it| digest.add(it.kind_id().into(), it.byte_range()))
    });
    !tree.root_node().has_error()
}

fn each_node(tree: &tree_sitter::Tree, read: impl Fn(&tree_sitter::TreeCursor<'_>, &mut Digest)) -> bool {
    let mut cursor = tree.walk();
    Digest::of(|digest| {
        loop {
            read(&cursor, digest);
            if !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        return;
                    }
                }
            }
        }
    });
    !tree.root_node().has_error()
}

/// Reuses what it can of `old`, which has been told of the edit.
pub fn lua_tree(text: &str, old: Option<&tree_sitter::Tree>) -> tree_sitter::Tree {
    LUA.with_borrow_mut(|parser| parser.parse(text, old)).unwrap()
}

/// A query for tree-sitter-lua, and a cursor to use again and again.
pub struct LuaSearch(tree_sitter::Query, RefCell<tree_sitter::QueryCursor>);

impl LuaSearch {
    pub fn new(pattern: &str) -> Self {
        Self(tree_sitter::Query::new(&tree_sitter_lua::LANGUAGE.into(), pattern).unwrap(), RefCell::default())
    }

    /// The queries for colours and for local names that come with tree-sitter-lua.
    pub fn colours() -> Self {
        Self::new(&[tree_sitter_lua::LOCALS_QUERY, tree_sitter_lua::HIGHLIGHTS_QUERY].concat())
    }

    /// How many captures there are in some bytes of a text.
    pub fn captures_in(&self, tree: &tree_sitter::Tree, text: &str, bytes: std::ops::Range<usize>) -> usize {
        self.1.borrow_mut().set_byte_range(bytes).captures(&self.0, tree.root_node(), text.as_bytes()).count()
    }

    pub fn captured_bytes(&self, tree: &tree_sitter::Tree, text: &str) -> usize {
        let mut cursor = self.1.borrow_mut();
        let matches = cursor.matches(&self.0, tree.root_node(), text.as_bytes());
        matches.fold(0, |sum, found| sum + found.captures().iter().map(|it| it.node.byte_range().len()).sum::<usize>())
    }
}

//! The peers that take minutes to build.

use std::cell::RefCell;
use std::hint::black_box;

use tree_sitter::StreamingIterator;
pub use tree_sitter::{InputEdit, Point};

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
    let parsed = black_box(oxc_parser::Parser::new(&allocator, text, oxc_span::SourceType::unambiguous()).parse());
    parsed.diagnostics.is_empty() && !parsed.panicked
}

pub fn ruff(text: &str) -> bool {
    black_box(ruff_python_parser::parse_module(text)).is_ok()
}

pub fn sonic(text: &str) -> bool {
    black_box(sonic_rs::from_str::<sonic_rs::Value>(text)).is_ok()
}

pub fn tree_sitter(text: &str) -> bool {
    !lua_tree(text, None).root_node().has_error()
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

    pub fn captured_bytes(&self, tree: &tree_sitter::Tree, text: &str) -> usize {
        let mut cursor = self.1.borrow_mut();
        let matches = cursor.matches(&self.0, tree.root_node(), text.as_bytes());
        matches.fold(0, |sum, found| sum + found.captures().iter().map(|it| it.node.byte_range().len()).sum::<usize>())
    }
}

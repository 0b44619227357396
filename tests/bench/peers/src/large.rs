//! The peers that take minutes to build.

use std::cell::RefCell;
use std::hint::black_box;

pub use tree_sitter::{InputEdit, Point};

include!(concat!(env!("OUT_DIR"), "/sql.rs"));

thread_local! {
    static LUA: RefCell<tree_sitter::Parser> = {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).unwrap();
        RefCell::new(parser)
    };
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

//! Parsing beside the hand-written parsers and tree-sitter.

use std::hint::black_box;

use crate::inputs::{self, Input};
use crate::parsing::race;
use crate::race::{best, heading, row};
use crate::{bundled, generated};
use peers::large::{InputEdit, Point, lua_tree, ruff, sonic, tree_sitter};

/// The places in a file at which a key is pressed.
const KEYSTROKES: usize = 10;

pub fn sonic_rs() {
    race("Parsing JSON", "json", ("sonic-rs", sonic), inputs::json());
}

pub fn python() {
    race("Parsing Python", "python", ("Ruff", ruff), vec![inputs::python()]);
}

/// The Lua files that tree-sitter accepts.
pub fn lua_files() -> Input {
    let mut input = inputs::lua();
    input.texts.retain(|text| tree_sitter(text));
    input
}

pub fn lua() {
    let files = lua_files();
    let whole = Input::one("the same as one file", inputs::joined("lua", &files, 4_000_000));
    race("Parsing Lua", "lua", ("tree-sitter", tree_sitter), vec![files, whole]);
}

/// Our whole parse against tree-sitter's incremental one, after a letter is typed at the end of a name.
pub fn keystroke() {
    heading("A keystroke in Lua, µs", &["tree-sitter", "loaded", "generated", "loaded/peer", "gen./peer"]);
    let (grammar, mut files) = (bundled("lua"), lua_files());
    // Small files let each text be close to its size.
    files.texts.retain(|text| text.len() < 16_000);
    for size in [4_000, 16_000, 64_000, 256_000, 1_000_000] {
        let text = inputs::joined("lua", &files, size);
        let names = grammar.lex(&text).iter().filter(|token| token.kind() == "NAME").collect::<Vec<_>>();
        let places = (0..KEYSTROKES).map(|index| names[names.len() * (2 * index + 1) / (2 * KEYSTROKES)].span().end);
        let edits: Vec<(String, InputEdit)> = places.map(|at| typed(&text, at)).collect();
        let old = lua_tree(&text, None);
        let times = best([
            &|| {
                for (text, edit) in &edits {
                    let mut old = old.clone();
                    old.edit(edit);
                    assert!(!lua_tree(text, Some(&old)).root_node().has_error());
                }
            },
            &|| assert!(edits.iter().all(|(text, _)| black_box(grammar.parse(text)).is_ok())),
            &|| assert!(edits.iter().all(|(text, _)| black_box(generated::lua::parse(text)).is_ok())),
        ]);
        let each = times.map(|seconds| format!("{:.0}", seconds * 1e6 / KEYSTROKES as f64));
        let ratios = [1, 2].map(|ours| format!("{:.2}x", times[0] / times[ours]));
        row(&format!("{} kB", text.len() / 1000), &[&each[..], &ratios].concat());
    }
}

fn typed(text: &str, at: usize) -> (String, InputEdit) {
    let (before, after) = text.split_at(at);
    let start = Point::new(before.matches('\n').count(), at - before.rfind('\n').map_or(0, |end| end + 1));
    let edit = InputEdit {
        start_byte: at,
        old_end_byte: at,
        new_end_byte: at + 1,
        start_position: start,
        old_end_position: start,
        new_end_position: Point::new(start.row, start.column + 1),
    };
    ([before, "q", after].concat(), edit)
}

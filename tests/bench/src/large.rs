//! Parsing beside the hand-written parsers and tree-sitter.

use std::hint::black_box;

use fastrand::Rng;

use crate::inputs::{self, Input};
use crate::parsing::race;
use crate::race::{Work, best, compare, speeds};
use crate::table::{self, Table, figure, lead};
use crate::{bundled, generated};
use peers::large::{InputEdit, Point, lua_tree, oxc, ruff, sonic, tree_sitter};

/// The places in a file at which a key is pressed.
const KEYSTROKES: usize = 10;

pub fn sonic_rs() -> Table {
    compare("Parsing", "sonic-rs", &race("json", sonic, &mut inputs::json()))
}

pub fn javascript() -> Table {
    compare("Parsing", "oxc", &race("javascript", oxc, &mut inputs::javascript()))
}

pub fn python() -> Table {
    compare("Parsing", "Ruff", &race("python", ruff, &mut [inputs::python()]))
}

/// The Lua files that tree-sitter accepts.
pub fn lua_files() -> Input {
    let mut input = inputs::lua();
    input.texts.retain(|text| tree_sitter(text));
    input
}

pub fn lua() -> Table {
    let files = lua_files();
    let whole = Input::one("4 MB of that as one file", inputs::joined("lua", &files, 4_000_000));
    compare("Parsing", "tree-sitter", &race("lua", tree_sitter, &mut [files, whole]))
}

/// Files that both sides find broken, since tokens have been taken out at random.
pub fn broken() -> Table {
    let (grammar, files, mut rng) = (bundled("lua"), lua_files(), Rng::with_seed(7));
    let mut without = |text: &str, count: usize| {
        let tokens = grammar.lex(text);
        let mut gone = rng.choose_multiple(tokens.iter().filter(|token| !token.is_trivia()), count);
        gone.sort_by_key(|token| token.span().start);
        let mut text = text.to_owned();
        gone.iter().rev().for_each(|token| text.replace_range(token.span(), " "));
        Some(text).filter(|text| !grammar.parse(text).is_ok() && !tree_sitter(text))
    };
    let whole = vec![inputs::joined("lua", &files, 1_000_000); 5];
    let subjects =
        [("each file less a token", &files.texts[..], 1), ("1 MB less 100 tokens, five times", &whole[..], 100)];
    let inputs = subjects.map(|(name, texts, count)| Input {
        name: format!("{}, {name}", files.name),
        texts: texts.iter().filter_map(|text| without(text, count)).collect(),
    });
    let contestants: [Work<'_>; 3] =
        [&|text| !tree_sitter(text), &|text| !black_box(grammar.parse(text)).is_ok(), &|text| {
            !black_box(generated::lua::parse(text)).is_ok()
        }];
    compare("Parsing", "tree-sitter", &inputs.each_ref().map(|input| (input, speeds(input, contestants))))
}

/// Our whole parse against tree-sitter's incremental one, after a letter is typed at the end of a name.
pub fn keystroke() -> Table {
    let mut table = Table::new(&["Size of the file", "tree-sitter, µs", "Loaded", "Generated"]);
    let (grammar, mut files) = (bundled("lua"), lua_files());
    // Small files let each text be close to its size.
    files.texts.retain(|text| text.len() < 16_000);
    for size in [4_000, 16_000, 64_000, 128_000, 256_000, 1_000_000] {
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
        let ratios = [1, 2].map(|ours| lead(times[0] / times[ours]));
        table.row(&table::size(text.len()), [figure(times[0] * 1e6 / KEYSTROKES as f64)].into_iter().chain(ratios));
    }
    table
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

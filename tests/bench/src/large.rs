//! Parsing beside the hand-written parsers and tree-sitter.

use fastrand::Rng;

use crate::inputs::{self, Input};
use crate::parsing::race;
use crate::race::{Work, best, compare, speeds};
use crate::table::{self, Table, figure, lead};
use crate::{bundled, generated, visits};
use peers::large::{InputEdit, Point, SitterTree, lua_tree, oxc, ruff, sonic, tree_sitter, visit_lua};
use peers::large::{lua_first_child, lua_parents, lua_tokens_and_fields};

/// The places in a file at which a key is pressed.
pub const KEYSTROKES: usize = 10;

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

/// The other ways to read a tree, each with its parse.
pub fn reading() -> Table {
    let mut table = Table::new(&["Parsing real Lua, and reading", "tree-sitter, MB/s", "Loaded", "Generated"]);
    let (grammar, files) = (bundled("lua"), lua_files());
    let mut row = |name, peer: Work<'_>, read: fn(&felys_peg::Tree<'_>) -> bool| {
        let [theirs, loaded, generated] =
            speeds(&files, [peer, &|text| read(&grammar.parse(text)), &|text| read(&generated::lua::parse(text))]);
        table.row(name, [figure(theirs), lead(loaded / theirs), lead(generated / theirs)]);
    };
    row("only the root's first child", &lua_first_child, visits::first_child);
    row("`parent()` from every token", &lua_parents, visits::parents);
    let [theirs, ours] =
        speeds(&files, [&lua_tokens_and_fields, &|text| visits::typed_lua(&generated::lua::parse(text))]);
    table.row("every token and field, through the typed views", [figure(theirs), String::new(), lead(ours / theirs)]);
    table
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
        [&|text| !tree_sitter(text), &|text| !visits::nodes(&grammar.parse(text)), &|text| {
            !visits::nodes(&generated::lua::parse(text))
        }];
    compare("Parsing", "tree-sitter", &inputs.each_ref().map(|input| (input, speeds(input, contestants))))
}

/// Our whole parse against tree-sitter's incremental one, after a letter is typed at the end of a name. An editor may
/// read only what changed, so tree-sitter is timed both with a visit and without.
pub fn keystroke() -> Table {
    let heading =
        ["Size of the file", "tree-sitter, µs", "Loaded", "Generated", "With no visit, µs", "Loaded", "Generated"];
    let mut table = Table::new(&heading);
    let (grammar, mut files) = (bundled("lua"), lua_files());
    // Small files let each text be close to its size.
    files.texts.retain(|text| text.len() < 16_000);
    for size in [4_000, 16_000, 64_000, 128_000, 256_000, 1_000_000] {
        let text = inputs::joined("lua", &files, size);
        let (edits, old) = (typings(&grammar, &text), lua_tree(&text, None));
        let [visited, unvisited, loaded, generated] = best([
            &|| assert!(edits.iter().all(|edit| visit_lua(&reparsed(&old, edit)))),
            &|| assert!(edits.iter().all(|edit| !reparsed(&old, edit).root_node().has_error())),
            &|| assert!(edits.iter().all(|(text, _)| visits::nodes(&grammar.parse(text)))),
            &|| assert!(edits.iter().all(|(text, _)| visits::nodes(&generated::lua::parse(text)))),
        ]);
        let cells =
            |theirs: f64| [figure(theirs * 1e6 / KEYSTROKES as f64), lead(theirs / loaded), lead(theirs / generated)];
        table.row(&table::size(text.len()), [visited, unvisited].into_iter().flat_map(cells));
    }
    table
}

/// The text with one more letter in a name, at places that are spread evenly.
pub fn typings(grammar: &felys_grammar::Grammar, text: &str) -> Vec<(String, InputEdit)> {
    let names = grammar.lex(text).iter().filter(|token| token.kind() == "NAME").collect::<Vec<_>>();
    let places = (0..KEYSTROKES).map(|index| names[names.len() * (2 * index + 1) / (2 * KEYSTROKES)].span().end);
    places.map(|at| typed(text, at)).collect()
}

pub fn reparsed(old: &SitterTree, (text, edit): &(String, InputEdit)) -> SitterTree {
    let mut old = old.clone();
    old.edit(edit);
    lua_tree(text, Some(&old))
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

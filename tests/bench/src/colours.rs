//! A keystroke with colours: all that an editor's server does between a letter and the colours of the file.

use std::hint::black_box;

use felys_grammar::Bundled;
use felys_grammar::editor::Language;
use peers::large::{LuaSearch, lua_tree};

use crate::inputs;
use crate::large::{KEYSTROKES, lua_files, reparsed, typings};
use crate::race::best;
use crate::table::{self, Table, figure, lead};

/// About a screenful, in bytes.
const SCREEN: usize = 2000;

pub fn keystroke() -> Table {
    let mut table = Table::new(&["Size of the file", "felys, ms", "Against all colours", "Against one screen"]);
    let (bundled, peer, mut files) = (Bundled::named("lua").unwrap(), LuaSearch::colours(), lua_files());
    let lua = Language::new(bundled.grammar()).with_query(bundled.query).unwrap();
    files.texts.retain(|text| text.len() < 16_000);
    for size in [16_000, 128_000, 1_000_000] {
        let text = inputs::joined("lua", &files, size);
        let (edits, old) = (typings(lua.grammar(), &text), lua_tree(&text, None));
        let theirs = |width: usize| {
            for edit @ (text, place) in &edits {
                let shown = place.start_byte.saturating_sub(width / 2)..(place.start_byte + width / 2).min(text.len());
                assert!(peer.captures_in(&reparsed(&old, edit), text, shown) > 0);
            }
        };
        let ours = || edits.iter().for_each(|(text, _)| assert!(!black_box(lua.analyse(text).highlights()).is_empty()));
        let [ours, whole, screen] = best([&ours, &|| theirs(4 * size), &|| theirs(SCREEN)]);
        table.row(
            &table::size(text.len()),
            [figure(ours * 1e3 / KEYSTROKES as f64), lead(whole / ours), lead(screen / ours)],
        );
    }
    table
}

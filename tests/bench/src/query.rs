//! Queries beside tree-sitter's cursor, on trees that are already parsed.

use felys_grammar::Tree;
use felys_grammar::query::Query;
use peers::large::{LuaSearch, lua_tree};

use crate::race::best;
use crate::table::{Table, figure, lead};
use crate::{bundled, large};

/// A search in our terms and in those of tree-sitter-lua. Both must capture the same bytes.
const SEARCHES: [(&str, &str, &str); 4] = [
    ("every name", "(NAME) @a", "(identifier) @a"),
    ("calls of a name", "(call callee: (variable) @a)", "(function_call name: (identifier) @a)"),
    (
        "a name and an argument, by regex",
        r#"(call callee: (variable) @a arguments: (string) @b (#match? @a "^(req|err)"))"#,
        r#"(function_call name: (identifier) @a arguments: (arguments (string) @b) (#match? @a "^(req|err)"))"#,
    ),
    (
        "several patterns, one with an anchor",
        "(function_body . parameters: (NAME) @a) (named_entry name: (NAME) @a value: (table) @b) \
         (keyed_entry key: (variable) @a value: (table) @b) (number) @a (break) @a",
        "(parameters . (identifier) @a) (field name: (identifier) @a value: (table_constructor) @b) (number) @a \
         (break_statement) @a",
    ),
];

pub fn query() -> Table {
    let mut table = Table::new(&["Searching real Lua for", "tree-sitter, MB/s", "felys"]);
    let (grammar, mut input) = (bundled("lua"), large::lua_files());
    // To tree-sitter-lua this name is a keyword, as it is in Lua 5.5.
    input.texts.retain(|text| grammar.lex(text).iter().all(|token| token.text() != "global"));
    let ours: Vec<Tree> = input.texts.iter().map(|text| grammar.parse(text)).collect();
    let theirs = Vec::from_iter(input.texts.iter().map(|text| (lua_tree(text, None), text)));
    for (name, pattern, peer_pattern) in SEARCHES {
        let (query, peer) = (Query::new(grammar.schema(), pattern).unwrap(), LuaSearch::new(peer_pattern));
        let captured = |tree: &Tree| -> usize {
            let matches = query.matches(tree.root()).map(Result::unwrap);
            matches.map(|found| found.captures().iter().map(|it| it.element.span().len()).sum::<usize>()).sum()
        };
        let by_peer = || theirs.iter().map(|(tree, text)| peer.captured_bytes(tree, text)).sum::<usize>();
        let expected = by_peer();
        let [theirs, ours] = best([&|| assert_eq!(by_peer(), expected), &|| {
            assert_eq!(ours.iter().map(captured).sum::<usize>(), expected, "{name}")
        }]);
        table.row(name, [figure(input.bytes() as f64 / theirs / 1e6), lead(theirs / ours)]);
    }
    table
}

//! Generates the parsers that are measured.

use felys_grammar::generate::build;

fn main() {
    ["json", "javascript", "lua", "python"].iter().for_each(|name| build(format!("../../grammar/bundled/{name}.peg")));
    for name in ["ladder", "precedence", "direct", "mutual", "template", "sql"] {
        build(format!("grammars/{name}.peg"));
    }
}

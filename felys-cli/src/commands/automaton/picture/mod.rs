//! Automata as pictures: DOT for Graphviz, and SVG that is laid out here.

mod layout;
mod svg;

use std::collections::BTreeMap;
use std::fmt::Write;

use felys_lexer::automata::Nfa;
use felys_lexer::pattern::CharSet;
use felys_peg::printable;
pub use svg::svg;

use super::tables::{self, MAX_LABEL};

/// All the moves from one state to another.
struct Arrow {
    from: usize,
    to: usize,
    label: String,
}

fn arrows(nfa: &Nfa) -> Vec<Arrow> {
    // For each pair of states, the ranges read and whether there is an empty move.
    let mut merged: BTreeMap<_, (Vec<_>, bool)> = BTreeMap::new();
    for (from, state) in nfa.states().iter().enumerate() {
        for (on, to) in &state.edges {
            let (ranges, has_empty) = merged.entry((from, *to)).or_default();
            ranges.extend(on.iter().flat_map(CharSet::ranges).copied());
            *has_empty |= on.is_none();
        }
    }
    let merged: Vec<_> =
        merged.into_iter().map(|(ends, (ranges, empty))| (ends, CharSet::new(ranges), empty)).collect();
    let mut label = tables::labeller();
    let arrows = merged.iter().map(|&((from, to), ref set, has_empty)| {
        let reads = (!set.is_empty() || !has_empty).then_some(Some(set)).into_iter().chain(has_empty.then_some(None));
        Arrow { from, to, label: reads.map(&mut label).collect::<Vec<_>>().join(", ") }
    });
    arrows.collect()
}

/// What stands beside a state of a scanner.
fn caption(nfa: &Nfa, state: usize, tokens: &[String]) -> Option<String> {
    tables::token(&nfa.states()[state], tokens).map(|token| tables::clipped(printable(token), MAX_LABEL))
}

pub fn dot(nfa: &Nfa, tokens: &[String]) -> String {
    // Graphviz reads entities in a label too.
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
    let number = |state: usize| nfa.states()[state].number;
    let mut out = String::from("digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n  start [shape=point];\n");
    for (index, state) in nfa.states().iter().enumerate() {
        let caption =
            caption(nfa, index, tokens).map(|token| format!(", xlabel={}", quoted(&token))).unwrap_or_default();
        let look = state.accepts.map(|_| format!(" [shape=doublecircle{caption}]")).unwrap_or_default();
        let _ = writeln!(out, "  {}{look};", state.number);
    }
    let _ = writeln!(out, "  start -> {};", number(nfa.start()));
    for Arrow { from, to, label } in arrows(nfa) {
        let _ = writeln!(out, "  {} -> {} [label={}];", number(from), number(to), quoted(&label));
    }
    out + "}\n"
}

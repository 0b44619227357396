//! Words the working of each construction.

use std::fmt::Write;

use felys_grammar::Color;
use felys_lexer::automata::{Dfa, Direct, Elimination, Nfa, Node, Place, Subsets, Symbol};
use felys_lexer::pattern::Pattern;

use super::tables::{self, aligned, clipped, heading, labeller, numbers, set};
use crate::output::{Failure, Style};

/// Deeper nodes of a tree are indented no further.
const MAX_INDENT: usize = 24;
/// The most characters shown of a label in state elimination.
const MAX_PATTERN: usize = 200;

/// An explanation, as a series of titled sections.
pub struct Working<'a> {
    text: String,
    color: Color,
    tokens: &'a [String],
}

impl<'a> Working<'a> {
    pub fn new(color: Color, tokens: &'a [String]) -> Self {
        Self { text: String::new(), color, tokens }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The whole explanation, with the result as its last section.
    pub fn finish(self, title: &str, result: &str) -> String {
        format!("{}{}\n{result}", self.text, Style::Kind.paint(self.color, title))
    }

    fn section(&mut self, title: &str, body: &str) {
        let _ = writeln!(self.text, "{}\n{body}", Style::Kind.paint(self.color, title));
    }

    fn table(&mut self, title: &str, heading: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) {
        self.section(title, &aligned([heading].into_iter().chain(rows), self.color));
    }

    fn moves(&mut self, title: &str, nfa: &Nfa) -> Result<(), Failure> {
        tables::moves(nfa, self.tokens, self.color).map(|table| self.section(title, &table))
    }

    pub fn positions(&mut self, direct: &Direct<'_>) {
        let (mut label, mut tokens) = (labeller(), self.tokens.iter());
        let symbols = direct.nodes.iter().map(|node| match node.symbol {
            Symbol::Leaf(set) => label(Some(set)),
            Symbol::Marker => tokens.next().map_or("#".to_owned(), |token| format!("# {token}")),
            Symbol::Concat => "cat".to_owned(),
            Symbol::Union => "or".to_owned(),
            Symbol::Star => "star".to_owned(),
            Symbol::Plus => "plus".to_owned(),
            Symbol::Optional => "option".to_owned(),
            _ => label(None),
        });
        let nodes: Vec<(&Node<'_>, String)> = direct.nodes.iter().zip(symbols).collect();
        let rows = nodes.iter().zip(branches(&direct.nodes)).map(|((node, symbol), branch)| {
            let position = node.position().map(|position| position.to_string()).unwrap_or_default();
            vec![branch + symbol, position, node.nullable.to_string(), set(&node.firstpos), set(&node.lastpos)]
        });
        self.table(
            "Tree, with the end marker #",
            heading(["Node", "Position", "nullable", "firstpos", "lastpos"]),
            rows,
        );

        let rows = nodes.iter().filter_map(|(node, symbol)| {
            let position = node.position()?;
            Some(vec![position.to_string(), symbol.clone(), set(&direct.followpos[position - 1])])
        });
        self.table("What can follow each position", heading(["Position", "Symbol", "followpos"]), rows);
        self.sets("Each state as a set of positions", "Positions", &direct.states, set);
    }

    pub fn subsets(&mut self, nfa: &Nfa, subsets: &Subsets) -> Result<(), Failure> {
        self.moves("NFA", nfa)?;
        let mut reached = vec![false; nfa.states().len()];
        subsets.sets.iter().chain(&subsets.dead).flatten().for_each(|&state| reached[state] = true);
        let unreached: Vec<usize> = (0..reached.len()).filter(|&state| !reached[state]).collect();
        if !unreached.is_empty() {
            self.section("Removed as unreachable", &format!("{}\n", set(&numbers(nfa, &unreached))));
        }
        self.sets("Each state as an ε-closed set of NFA states", "NFA states", subsets, |states| {
            set(&numbers(nfa, states))
        });
        Ok(())
    }

    fn sets(&mut self, title: &str, column: &str, subsets: &Subsets, write: impl Fn(&[usize]) -> String) {
        let rows = subsets.sets.iter().enumerate().map(|(state, members)| vec![state.to_string(), write(members)]);
        self.table(title, heading(["State", column]), rows);
        if !subsets.dead.is_empty() {
            let dead: String = subsets.dead.iter().map(|members| write(members) + "\n").collect();
            self.section("Removed as dead: nothing is accepted from there", &dead);
        }
    }

    /// `numbers` holds each state's number in the minimal DFA.
    pub fn merging(&mut self, dfa: &Dfa, numbers: &[Option<usize>]) -> Result<(), Failure> {
        self.moves("DFA", &Nfa::try_from(dfa)?)?;
        let mut groups = vec![Vec::new(); numbers.iter().flatten().max().map_or(0, |last| last + 1)];
        for (state, number) in numbers.iter().enumerate() {
            number.iter().for_each(|&number| groups[number].push(state));
        }
        let title = format!("Merging equivalent states (Hopcroft): {} states become {}", numbers.len(), groups.len());
        let rows = groups.iter().enumerate().map(|(number, group)| {
            vec![number.to_string(), set(group), if group.len() > 1 { "merged" } else { "" }.to_owned()]
        });
        self.table(&title, heading(["State", "Was"]).into_iter().chain([String::new()]).collect(), rows);
        Ok(())
    }

    pub fn elimination(&mut self, dfa: &Dfa, elimination: &Elimination) -> Result<(), Failure> {
        let place = |place: &Place| match place {
            Place::Start => "start".to_owned(),
            Place::State(state) => state.to_string(),
            Place::Final => "final".to_owned(),
        };
        let row =
            |(from, to, label): &(Place, Place, Pattern)| vec![place(from), place(to), clipped(label, MAX_PATTERN)];
        let columns = heading(["From", "To", "Label"]);
        self.moves("Minimal DFA", &Nfa::try_from(dfa)?)?;
        self.table("Add a new start state and a new final state", columns.clone(), elimination.moves.iter().map(row));
        for rip in &elimination.rips {
            let around = rip.around.iter().map(|label| format!(", which loops on {}", clipped(label, MAX_PATTERN)));
            let title = format!("Rip out state {}{}", rip.state, around.collect::<String>());
            self.table(&title, columns.clone(), rip.moves.iter().map(row));
        }
        Ok(())
    }
}

/// The lines that lead to each node of a tree in pre-order.
fn branches(nodes: &[Node<'_>]) -> Vec<String> {
    // Going backwards: at each depth, whether a later sibling has been seen.
    let mut later: Vec<bool> = Vec::new();
    let lines = nodes.iter().rev().map(|node| {
        later.resize(node.depth + 1, false);
        let above = later[..node.depth].iter().skip(1).take(MAX_INDENT).map(|&more| if more { "│ " } else { "  " });
        let mut line: String = above.collect();
        if node.depth > MAX_INDENT + 1 {
            line += &format!("[{}]", node.depth);
        }
        if node.depth > 0 {
            line += if std::mem::replace(&mut later[node.depth], true) { "├ " } else { "└ " };
        }
        line
    });
    lines.collect::<Vec<_>>().into_iter().rev().collect()
}

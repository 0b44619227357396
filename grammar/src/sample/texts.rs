//! Finds texts that a table of the scanner accepts, by walking it.

use std::cell::OnceCell;
use std::collections::VecDeque;

use felys_compile::rules::Set;
use felys_lexer::scan::{NONE, Table};

use super::dice::Dice;

/// Groups of characters, best first, each with the weight of its characters in a random text. Any other character is
/// written only where none of these will do.
pub(crate) type Alphabet = [(&'static str, usize)];

/// The alphabet of sample programs.
const ALPHABET: &Alphabet = &[
    ("abcdefghijklmnopqrstuvwxyz", 48),
    ("1234567890", 32),
    ("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 6),
    ("_.-+*=:;,!?#$%&@^~|/<>()[]{}\"'`\\", 4),
    (" ", 48),
    ("éλ中", 1),
    ("\n\t", 0),
];
/// A random text wanders for fewer characters than this, and then takes a shortest way to its end.
const WANDERING: usize = 5;
/// In place of a distance, for a state that leads to no match.
const UNREACHABLE: u32 = u32::MAX;

/// How a text is picked.
pub(super) enum Style<'a> {
    /// A shortest one. The number counts through letters and digits, so that `a`, `b` and `c` can be told apart.
    Plain(usize),
    Random(&'a mut Dice),
}

pub(crate) struct Texts<'a> {
    pub table: &'a Table,
    /// The terminals that the table accepts.
    pub terminals: Set,
    /// For each terminal, the states that accept it.
    accepting: Vec<Vec<u16>>,
    /// At least one character for each column of the table, as (character, column, weight).
    letters: Vec<(char, usize, usize)>,
    /// For each state, the states with a move to it.
    sources: OnceCell<Vec<Vec<u16>>>,
    /// For each terminal and each state, the fewest characters to a match.
    distances: Vec<OnceCell<Vec<u32>>>,
}

impl<'a> Texts<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self::with_alphabet(table, ALPHABET)
    }

    pub fn with_alphabet(table: &'a Table, alphabet: &Alphabet) -> Self {
        let weighted = alphabet.iter().flat_map(|&(letters, weight)| letters.chars().map(move |one| (one, weight)));
        let mut letters: Vec<_> = weighted.map(|(letter, weight)| (letter, table.column(letter), weight)).collect();
        let mut is_present = vec![false; table.width];
        letters.iter().for_each(|&(_, column, _)| is_present[column] = true);
        for letter in ('\0'..='\x7f').chain(table.starts.iter().filter_map(|&start| char::from_u32(start))) {
            if !std::mem::replace(&mut is_present[table.column(letter)], true) {
                letters.push((letter, table.column(letter), 0));
            }
        }
        let mut accepting: Vec<Vec<u16>> = Vec::new();
        for state in 0..table.state_count() as u16 {
            for terminal in table.may_accept(state).map(usize::from) {
                accepting.resize(accepting.len().max(terminal + 1), Vec::new());
                accepting[terminal].push(state);
            }
        }
        let terminals = (0..accepting.len()).filter(|&terminal| !accepting[terminal].is_empty()).collect();
        let distances = vec![OnceCell::new(); accepting.len()];
        Self { table, terminals, accepting, letters, sources: OnceCell::new(), distances }
    }

    /// The terminal and the length of the longest match at the start of a text.
    pub fn longest(&self, text: &str) -> Option<(u16, usize)> {
        self.table.matches(text).last()
    }

    /// A shortest text of a terminal. It keeps no distances, which for all terminals would take quadratic memory.
    pub fn shortest(&self, terminal: u16) -> Option<String> {
        let distances = self.terminals.contains(terminal as usize).then(|| self.distances_to(terminal))?;
        self.walk(&distances, &mut Style::Plain(0))
    }

    pub(super) fn text(&self, terminal: u16, style: &mut Style<'_>) -> Option<String> {
        self.walk(self.distances.get(terminal as usize)?.get_or_init(|| self.distances_to(terminal)), style)
    }

    /// Walks from the start state to a state at distance 0.
    fn walk(&self, distances: &[u32], style: &mut Style<'_>) -> Option<String> {
        let mut wandering = if let Style::Random(dice) = style { dice.below(WANDERING) } else { 0 };
        let (mut text, mut state) = (String::new(), 0);
        loop {
            let (row, here) = (self.table.row(state), distances[state as usize]);
            let after = |column: usize| distances.get(row[column] as usize).copied().unwrap_or(UNREACHABLE);
            // Wandering may lead a little further from a match, as into an escape.
            let bound = if wandering > 0 { here.saturating_add(WANDERING as u32) } else { here };
            let moves = self.letters.iter().filter(|&&(_, column, _)| after(column) < bound);
            let picked = match style {
                Style::Random(dice) => dice.weighted(moves.clone().map(|&(.., weight)| weight)),
                Style::Plain(count) => {
                    let best = moves.clone().next().filter(|(letter, ..)| letter.is_ascii_alphanumeric());
                    best.map(|best| std::mem::take(count) % moves.clone().take_while(|one| one.2 == best.2).count())
                }
            };
            let needed = || self.letters.iter().find(|&&(_, column, _)| after(column) < here);
            let Some(&(letter, column, _)) = picked.and_then(|index| moves.clone().nth(index)).or_else(needed) else {
                return (here == 0).then_some(text);
            };
            text.push(letter);
            (state, wandering) = (row[column], wandering.saturating_sub(1));
        }
    }

    /// Searches breadth first, backwards from the states that accept.
    fn distances_to(&self, terminal: u16) -> Vec<u32> {
        let states = 0..self.table.state_count() as u16;
        let sources = self.sources.get_or_init(|| {
            let mut sources = vec![Vec::new(); states.len()];
            for state in states.clone() {
                for &next in self.table.row(state).iter().filter(|&&next| next != NONE) {
                    if sources[next as usize].last() != Some(&state) {
                        sources[next as usize].push(state);
                    }
                }
            }
            sources
        });
        let mut distances = vec![UNREACHABLE; states.len()];
        let mut queue: VecDeque<_> = self.accepting[terminal as usize].iter().map(|&state| (state, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state as usize] == UNREACHABLE {
                distances[state as usize] = distance;
                queue.extend(sources[state as usize].iter().map(|&source| (source, distance + 1)));
            }
        }
        distances
    }
}

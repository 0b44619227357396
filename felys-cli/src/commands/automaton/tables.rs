//! Automata and traces as aligned tables.

use std::fmt::{self, Display, Write};

use felys_grammar::Color;
use felys_lexer::automata::{Nfa, State};
use felys_lexer::pattern::CharSet;
use felys_peg::printable;
use unicode_width::UnicodeWidthStr;

use crate::output::{Failure, Style};

/// With more classes than this, a row lists its moves and has no column for each.
const MAX_COLUMNS: usize = 12;
/// A longer cell pushes the rest of its own row aside, and widens no column.
const MAX_WIDTH: usize = 72;
/// The most characters shown of a class, and of each side of a trace.
pub const MAX_LABEL: usize = 40;

/// Lines the cells up. The first row is the heading.
pub fn aligned(rows: impl IntoIterator<Item = Vec<String>>, color: Color) -> String {
    let visible = |row: Vec<String>| row.iter().map(|cell| printable(cell).replace('\t', "␉")).collect();
    let rows: Vec<Vec<String>> = rows.into_iter().map(visible).collect();
    let width = |column| rows.iter().filter_map(|row| Some(row.get(column).map(String::as_str)?.width())).max();
    let widths: Vec<usize> = (0..).map_while(|column: usize| width(column)).map(|width| width.min(MAX_WIDTH)).collect();
    let mut out = String::new();
    for (index, row) in rows.iter().enumerate() {
        let padded =
            |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + 2);
        let line: String = row.iter().zip(&widths).map(padded).collect();
        let _ =
            writeln!(out, "{}", Style::Strong.paint(if index == 0 { color } else { Color::Never }, line.trim_end()));
    }
    out
}

/// The start of a text that may be very long, without writing the rest.
pub fn clipped(text: impl Display, characters: usize) -> String {
    struct Clip(String, usize);
    impl Write for Clip {
        fn write_char(&mut self, character: char) -> fmt::Result {
            self.0.push(if self.1 == 0 { '…' } else { character });
            self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
            Ok(())
        }

        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|character| self.write_char(character))
        }
    }
    let mut clip = Clip(String::new(), characters);
    let _ = write!(clip, "{text}");
    clip.0
}

/// What a move reads. Alone, a mark needs no escape, unless it is `.`, which stands for a class.
pub fn label(on: Option<&CharSet>) -> String {
    match on.map(|set| (set, set.ranges())) {
        None => "ε".to_owned(),
        Some((_, &[(low, high)])) if low == high && low.is_ascii_punctuation() && low != '.' => low.to_string(),
        Some((set, _)) => clipped(set, MAX_LABEL),
    }
}

/// As [`label`], remembering each, since naming a large class takes a while.
pub fn labeller<'a>() -> impl FnMut(Option<&'a CharSet>) -> String {
    let mut known = std::collections::HashMap::new();
    move |on| known.entry(on).or_insert_with(|| label(on)).clone()
}

pub fn set(numbers: &[usize]) -> String {
    format!("{{{}}}", numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
}

/// The sorted numbers of the states at these indices.
pub fn numbers(nfa: &Nfa, indices: &[usize]) -> Vec<usize> {
    let mut numbers: Vec<usize> = indices.iter().map(|&index| nfa.states()[index].number).collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// The token that a state of a scanner accepts.
pub fn token<'a>(state: &State, tokens: &'a [String]) -> Option<&'a str> {
    tokens.get(state.accepts? as usize).map(String::as_str)
}

/// The transition table. `→` marks the start and `+` an accepting state.
pub fn moves(nfa: &Nfa, tokens: &[String], color: Color) -> Result<String, Failure> {
    let classes = nfa.classes()?;
    let has_empty = nfa.states().iter().flat_map(|state| &state.edges).any(|(on, _)| on.is_none());
    let columns: Vec<Option<&CharSet>> = classes.iter().map(Some).chain(has_empty.then_some(None)).collect();
    let is_grid = classes.len() <= MAX_COLUMNS;
    let mut label = labeller();

    let mut heading = vec!["State".to_owned()];
    heading.extend((!tokens.is_empty()).then(|| "Token".to_owned()));
    heading.extend(if is_grid { columns.iter().map(|&on| label(on)).collect() } else { vec!["Moves".to_owned()] });
    let rows = nfa.states().iter().enumerate().map(|(index, state)| {
        let (arrow, plus) = (if index == nfa.start() { '→' } else { ' ' }, state.accepts.map_or("", |_| "+"));
        let mut row = vec![format!("{arrow} {}{plus}", state.number)];
        row.extend((!tokens.is_empty()).then(|| token(state, tokens).unwrap_or_default().to_owned()));
        if is_grid {
            row.extend(columns.iter().map(|&column| cell(nfa, state, column)));
        } else {
            let moves =
                state.edges.iter().map(|(on, to)| format!("{} → {}", label(on.as_ref()), nfa.states()[*to].number));
            row.push(moves.collect::<Vec<_>>().join("   "));
        }
        row
    });
    Ok(aligned([heading].into_iter().chain(rows), color))
}

fn cell(nfa: &Nfa, state: &State, column: Option<&CharSet>) -> String {
    let taken = state.edges.iter().filter(|(on, _)| match (on, column) {
        (Some(on), Some(class)) => on.contains(class.ranges()[0].0),
        (on, column) => on.is_none() && column.is_none(),
    });
    match &numbers(nfa, &taken.map(|&(_, to)| to).collect::<Vec<_>>())[..] {
        [] => "-".to_owned(),
        [one] => one.to_string(),
        several => set(several),
    }
}

/// What is read and unread, at the start and after each character.
pub fn splits(input: &str) -> impl Iterator<Item = (&str, &str)> {
    input.char_indices().map(|(at, _)| at).chain([input.len()]).map(|at| input.split_at(at))
}

pub fn trace(input: &str, steps: &[Vec<usize>], color: Color) -> String {
    let shown = |text: String| if text.is_empty() { "ε".to_owned() } else { text.replace(' ', "␣") };
    let rows = splits(input).zip(steps).map(|((read, unread), states)| {
        let read = match read.char_indices().nth_back(MAX_LABEL) {
            Some((at, hidden)) => format!("…{}", &read[at + hidden.len_utf8()..]),
            None => read.to_owned(),
        };
        vec![shown(read), shown(clipped(unread, MAX_LABEL)), set(states)]
    });
    aligned([heading(["Read", "Unread", "States"])].into_iter().chain(rows), color)
}

pub fn heading<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(str::to_owned).into()
}

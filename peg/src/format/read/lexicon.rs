//! What the scanner's automata say about each terminal, and about white space in each mode.

use alloc::vec;
use alloc::vec::Vec;

use felys_scan::{Effect, NONE, Scanner, Table};

use super::Role;
use crate::language::Language;

#[derive(Debug)]
pub struct Lexicon {
    pub terminals: Vec<Facts>,
    pub modes: Vec<Mode>,
}

/// What holds for all the tokens of a terminal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// `None` for punctuation that has several texts, each with its own role.
    pub role: Option<Role>,
    /// Whether white space after one may become a part of it, or change its kind.
    pub takes_blanks: bool,
    /// Whether rules see it, and it can be a line break but nothing with a letter or a digit.
    pub is_line_end: bool,
    pub is_raw: bool,
    /// Its index among the contextual lexemes.
    pub contextual: Option<usize>,
}

#[derive(Debug)]
pub struct Mode {
    /// Which terminals it makes.
    pub makes: Vec<bool>,
    pub skips_spaces: bool,
    pub skips_line_breaks: bool,
}

impl Lexicon {
    pub fn new(language: &Language) -> Self {
        let scanner = &language.scanner;
        let mut terminals = vec![Facts::default(); scanner.terminals.len()];
        for table in scanner.modes.iter().chain(scanner.contextual.iter().map(|lexeme| &lexeme.table)) {
            study(table, &mut terminals);
        }
        for (facts, terminal) in terminals.iter_mut().zip(&*scanner.terminals) {
            facts.contextual = scanner.contextual.iter().position(|lexeme| lexeme.kind == terminal.kind);
            facts.is_raw = facts.contextual.is_some_and(|index| scanner.contextual[index].raw);
            if facts.is_raw || matches!(terminal.effect, Effect::Close(_)) {
                facts.role = Some(Role::Word);
            }
            facts.is_line_end &= !terminal.trivia && facts.role.is_none();
            if !terminal.literal.is_empty() && !facts.is_raw {
                facts.role = Some(Role::of(&terminal.literal));
            }
        }
        Self { terminals, modes: scanner.modes.iter().map(|table| Mode::new(scanner, table)).collect() }
    }
}

impl Mode {
    fn new(scanner: &Scanner, table: &Table) -> Self {
        let mut makes = vec![false; scanner.terminals.len()];
        states(table).flat_map(|state| table.may_accept(state)).for_each(|it| makes[usize::from(it)] = true);
        let skips = |text: &str| {
            let terminal = whole_match(table, text).map(|terminal| scanner.terminal(terminal));
            terminal.is_some_and(|terminal| terminal.trivia && terminal.effect == Effect::None)
        };
        Self { makes, skips_spaces: skips(" "), skips_line_breaks: skips("\n") || skips("\r\n") }
    }
}

fn states(table: &Table) -> impl Iterator<Item = u16> {
    0..table.state_count() as u16
}

fn whole_match(table: &Table, text: &str) -> Option<u16> {
    table.matches(text).find(|&(_, length)| length == text.len()).map(|(terminal, _)| terminal)
}

/// Notes what a DFA shows of the terminals that it accepts.
fn study(table: &Table, terminals: &mut [Facts]) {
    let columns = |characters: &str| Vec::from_iter(characters.chars().map(|it| table.column(it)));
    let (blanks, letters) = (columns(" \t\r\n"), columns("aeinxzAEXZ019"));
    let mut pending =
        Vec::from_iter(states(table).flat_map(|state| letters.iter().map(move |&it| table.row(state)[it])));
    let mut follows_letter = vec![false; table.state_count()];
    while let Some(state) = pending.pop() {
        if state != NONE && !core::mem::replace(&mut follows_letter[usize::from(state)], true) {
            pending.extend(table.row(state));
        }
    }
    for state in states(table) {
        for terminal in table.may_accept(state) {
            let facts = &mut terminals[usize::from(terminal)];
            let is_changed_by = |&column: &usize| {
                table.row(state)[column] != NONE || table.accepted_before(state, Some(column)) != terminal
            };
            facts.takes_blanks |= blanks.iter().any(is_changed_by);
            if follows_letter[usize::from(state)] {
                facts.role = Some(Role::Word);
            }
        }
    }
    for terminal in ["\n", "\r\n"].into_iter().filter_map(|text| whole_match(table, text)) {
        terminals[usize::from(terminal)].is_line_end = true;
    }
}

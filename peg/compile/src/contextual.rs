//! Tells the contextual tokens of a rule from the scanned ones, and works out where each is worth trying.
//!
//! Dispatch goes by the terminal that the scanner makes next. A contextual token starts at the same character as that
//! one, so it can match only where their lexemes can begin alike.

use felys_scan::{ERROR, NONE, Scanner, Table};
use felys_tables::ids::ContextualId;

use crate::rules::{Expr, Form, Set};

pub(super) struct Lexemes<'a> {
    scanner: &'a Scanner,
    /// For each contextual lexeme, the terminals that can be next where it matches.
    next: Vec<Set>,
}

impl<'a> Lexemes<'a> {
    pub(super) fn new(scanner: &'a Scanner) -> Self {
        let terminals = 0..scanner.terminals.len();
        let next = scanner.contextual.iter().map(|lexeme| {
            if lexeme.raw || scanner.is_border(lexeme.kind) {
                return (0..=terminals.end).collect();
            }
            // Recovery may supply the token itself.
            let own = terminals.clone().filter(|&terminal| scanner.terminals[terminal].kind == lexeme.kind);
            let scanned = scanner.modes.iter().chain(&scanner.opening).flat_map(|table| alike(table, &lexeme.table));
            own.chain(scanned).chain([usize::from(ERROR)]).collect()
        });
        Self { scanner, next: next.collect() }
    }

    fn lexeme_of(&self, terminals: &Set) -> Option<usize> {
        let kind = self.scanner.terminals[terminals.iter().next()?].kind;
        self.scanner.contextual.iter().position(|lexeme| lexeme.kind == kind)
    }

    /// Rewrites each token of a contextual kind. A token is never of both sorts.
    pub(super) fn mark(&self, expr: &mut Expr) {
        if let Form::Token(terminals, field) = &expr.form
            && let Some(index) = self.lexeme_of(terminals)
        {
            let (lexeme, next) = (ContextualId::new(index), self.next[index].clone());
            expr.form = Form::Contextual { lexeme, terminals: terminals.clone(), next, field: *field };
        }
        expr.children_mut().for_each(|child| self.mark(child));
    }
}

/// The terminals of `table` whose tokens can begin with a character that a match of `other` can begin with.
fn alike(table: &Table, other: &Table) -> Vec<usize> {
    // Both tables treat all the characters between two of these alike.
    let characters = (0..128).chain(table.starts.iter().chain(&*other.starts).copied()).filter_map(char::from_u32);
    let shared = characters.filter(|&character| other.row(0)[other.column(character)] != NONE);
    let mut pending: Vec<u16> = shared.map(|character| table.row(0)[table.column(character)]).collect();
    let (mut seen, mut terminals) = (vec![false; table.state_count()], Vec::new());
    while let Some(state) = pending.pop() {
        if state != NONE && !std::mem::replace(&mut seen[usize::from(state)], true) {
            terminals.extend(table.may_accept(state).map(usize::from));
            pending.extend(table.row(state));
        }
    }
    terminals
}

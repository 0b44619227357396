//! What an editor needs of a grammar beyond its parser, so that a generated module can serve one.

use felys_scan::{List, Text};

use crate::ids::{RuleId, TerminalId};

/// All of it is empty in a module of felys 0.2 or earlier.
#[derive(Clone, Debug, Default)]
pub struct Editing {
    /// The rule that a whole file must match.
    pub start: Option<RuleId>,
    /// The lexemes that are a choice of literals, or are only in modes other than `main`.
    pub lexemes: List<LexemeDetails>,
    /// The terminals of the literals that match in any case.
    pub any_case: List<u16>,
    /// The kinds of node that are only a run of items, with no heading, as in `peg block: statement* ;`.
    pub lists: List<u16>,
    /// Pairs of a kind of node and the terminal of a soft keyword that it asks for, one after the other.
    pub soft_keywords: List<u16>,
}

/// What the scanner has forgotten of a lexeme.
#[derive(Clone, Debug)]
pub struct LexemeDetails {
    /// The terminal of its tokens.
    pub terminal: TerminalId,
    /// Its texts, if it is a choice of literals.
    pub choices: List<Text>,
    /// The names of its modes, unless `main` is among them.
    pub modes: List<Text>,
}

//! From a language's lexemes to the tables of its scanner.

mod lanes;
mod lookahead;
mod nesting;
mod table;

use felys_scan::{Closer, Contextual, Layout, Scanner, Table, Terminal};
pub use lookahead::Lookahead;
use lookahead::Verdicts;
pub use nesting::{MAX_NESTS, Recursive};

use crate::automata::direct::{self, Ending, Goal};
use crate::automata::{Dfa, Limit};
use crate::pattern::{CharSet, Pattern};

/// Everything that a scanner is built from.
#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// The terminals, as in [`Scanner::terminals`].
    pub terminals: Vec<Terminal>,
    /// The patterns. On a tie the earlier wins, but a soft keyword counts only where its kind has won.
    pub lexemes: Vec<Lexeme>,
    /// The number of modes.
    pub modes: u16,
    /// The counted delimiters, which terminals refer to by index.
    pub delimiters: Vec<Delimiter>,
    /// The rules for line breaks and indentation.
    pub layout: Option<Layout>,
    /// The kinds that take no part in scanning, each with whether it is raw. Their lexemes are in no mode.
    pub contextual: Vec<(u16, bool)>,
    /// The lexemes that patterns call, by the [symbols](Recursive::symbols) in this order.
    pub nests: Vec<Recursive>,
    /// The modes that the text need not leave.
    pub open_modes: Vec<u16>,
}

/// The pattern of one terminal.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// What a match is.
    pub terminal: u16,
    /// The whole token, or the opener of a counted delimiter.
    pub pattern: Pattern,
    /// All the top-level alternatives of `pattern`, if any of them looks ahead, and otherwise none.
    pub alternatives: Vec<(Pattern, Option<Lookahead>)>,
    /// Whether the token ends at its first match.
    pub shortest: bool,
    /// The modes in which it competes. With none, it is contextual or matches only at the start of the text.
    pub modes: Vec<u16>,
}

/// The parts of a counted delimiter, as in [`Closer`].
#[derive(Clone, Debug)]
pub struct Delimiter {
    /// The opener up to the repeated part.
    pub lead: Pattern,
    /// The repeated part.
    pub part: Pattern,
    /// The closer up to the repeated part.
    pub before: Pattern,
    /// The closer after the repeated part.
    pub after: Pattern,
    /// Whether the closer must end a line.
    pub ends_line: bool,
}

impl Lexicon {
    /// Builds the scanner.
    pub fn compile(&self) -> Result<Scanner, Limit> {
        let modes = (0..self.modes.max(1)).map(|mode| self.table_of(|lexeme| lexeme.modes.contains(&mode)));
        let modes = modes.collect::<Result<Vec<_>, _>>()?;
        let kind = |lexeme: &Lexeme| self.terminals[lexeme.terminal as usize].kind;
        let is_contextual = |lexeme: &Lexeme| self.contextual.iter().any(|&(own, _)| own == kind(lexeme));
        let opening = self.table_of(|lexeme| lexeme.modes.is_empty() && !is_contextual(lexeme))?;
        let contextual = self.contextual.iter().map(|&(own, raw)| {
            self.table_of(|lexeme| kind(lexeme) == own).map(|table| Contextual { kind: own, table, raw })
        });
        let nests = self.nests.iter().map(|nest| nest.compile(self.nests.len())).collect::<Result<Vec<_>, _>>()?;
        Ok(Scanner {
            terminals: self.terminals.clone().into(),
            lanes: lanes::fold_restart(&modes, &nests, &self.terminals),
            modes: modes.into(),
            opening: (opening.state_count() > 1).then_some(opening),
            closers: self.delimiters.iter().map(Delimiter::compile).collect::<Result<_, _>>()?,
            layout: self.layout.clone(),
            contextual: contextual.collect::<Result<_, _>>()?,
            nests: nests.into(),
            open_modes: self.open_modes.clone().into(),
        })
    }

    /// One table for some patterns, which accepts the index of the first that matches.
    pub fn table(patterns: &[Pattern]) -> Result<Table, Limit> {
        let patterns: Vec<_> = patterns.iter().map(|pattern| (pattern.clone(), Ending::Longest)).collect();
        Ok(Table::from(&direct::build(&patterns, |ended| u16::try_from(ended[0]).ok(), &mut ())?.minimize()))
    }

    /// The table in which some of the lexemes compete: Algorithm 3.36 over their union, minimised.
    pub fn table_of(&self, wanted: impl Fn(&Lexeme) -> bool) -> Result<Table, Limit> {
        let lexemes: Vec<&Lexeme> = self.lexemes.iter().filter(|lexeme| wanted(lexeme)).collect();
        let (mut goals, mut lookaheads) = (Vec::new(), Vec::new());
        for (owner, lexeme) in lexemes.iter().enumerate() {
            let whole = lexeme.alternatives.is_empty().then_some((&lexeme.pattern, None));
            let parts = lexeme.alternatives.iter().map(|(pattern, lookahead)| (pattern, lookahead.as_ref()));
            for (pattern, lookahead) in parts.chain(whole) {
                let before = lookahead.map(|lookahead| &lookahead.characters);
                goals.push(Goal { pattern, ending: self.ending(lexeme), owner, before });
                lookaheads.push(lookahead);
            }
        }
        let kind = |terminal: u16| self.terminals[terminal as usize].kind;
        let winner = |matched: &[usize]| {
            let terminal = |goal: &usize| lexemes[goals[*goal].owner].terminal;
            let terminals = || matched.iter().map(terminal);
            let opener = matched.iter().find(|&&goal| goals[goal].ending == Ending::Exclusive).map(terminal);
            let winner = opener.or_else(|| terminals().find(|&terminal| kind(terminal) == terminal))?;
            Some(terminals().find(|&terminal| terminal != winner && kind(terminal) == winner).unwrap_or(winner))
        };
        let mut verdicts = Verdicts::new(&lookaheads)?;
        let dfa = direct::build_goals(&goals, |ended| verdicts.judge(ended, winner), &mut ())?;
        Ok(nesting::with_calls(verdicts.table(&dfa.minimize())?, self.nests.len()))
    }

    /// How a lexeme's match ends.
    pub fn ending(&self, lexeme: &Lexeme) -> Ending {
        match self.terminals[lexeme.terminal as usize].effect {
            felys_scan::Effect::Close(_) => Ending::Exclusive,
            _ if lexeme.shortest => Ending::Shortest,
            _ => Ending::Longest,
        }
    }
}

impl Delimiter {
    fn compile(&self) -> Result<Closer, Limit> {
        let table = |pattern: &Pattern| Dfa::new(pattern).map(|dfa| Table::from(&dfa.minimize()));
        let any_text = Pattern::class(CharSet::any()).repeat(0, None);
        Ok(Closer {
            lead: table(&self.lead)?,
            part: table(&self.part)?,
            before: table(&Pattern::concat([any_text, self.before.clone()]))?,
            after: table(&self.after)?,
            ends_line: self.ends_line,
        })
    }
}

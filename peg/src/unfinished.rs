//! Tells a text that only stops too early from one that is wrong.
//!
//! More text can change the outcome of a parse only if the parser has looked at the end of the text, or at a token
//! that the end cuts short. So the machine runs again, with no recovery, and notes where it looks. The diagnostics
//! cannot tell, since they blame the likeliest mistake, which may lie far from the end.

use alloc::collections::BTreeSet;

use felys_scan::{Cause, Fault};
use felys_tables::Op;

use crate::ids::{Address, ContextualId, Position};
use crate::machine::{Machine, Settings, Stop, Watch};
use crate::readings::Readings;
use crate::tree::Tree;

impl Tree<'_> {
    /// Whether the text has errors, but none before it runs out: it ends inside a bracket, a string or a comment, after
    /// an operator, or where a block needs its body. A REPL then reads another line.
    ///
    /// Keep the line break at the end of the text, so that what must close on its line counts as an error. A token
    /// that matches up to the very end is taken as whole. This parses the text again.
    pub fn is_unfinished(&self) -> bool {
        let (language, text) = (self.language(), self.text());
        if self.is_ok() || text.len() > crate::MAX_INPUT {
            return false;
        }
        let mut readings = Readings::with_first_scan(language, language.scanner.scan_prefix(text));
        let mut examined = Examined::default();
        let stop =
            Machine::new(&language.program, Settings::new(self.start), &readings).run(&mut readings, &mut examined);
        if matches!(stop, Stop::TooDeep | Stop::TooSlow) {
            return false;
        }
        let Some(end) = examined.end(&mut readings) else { return false };
        let is_mistake = |fault: &Fault| {
            fault.span.start < end && !matches!(fault.cause, Cause::UnclosedMode(_) | Cause::UnclosedDelimiter)
        };
        // Contextual tokens may cover the faults of the first scan, and only a whole parse settles which.
        let faults = match language.has_contextual() {
            false => readings.first_scan().faults(),
            true if stop == Stop::Accepted => self.tokens().faults(),
            true => &[],
        };
        !faults.iter().any(is_mistake)
    }
}

/// The tokens that the machine has looked at, each by the position before it.
#[derive(Default)]
struct Examined {
    scanned: BTreeSet<Position>,
    contextual: BTreeSet<(Position, ContextualId)>,
}

impl Watch for Examined {
    fn test(&mut self, machine: &Machine<'_>, address: Address, position: Position) {
        self.scanned.insert(position);
        if let Op::TakeContextual { lexeme, .. } = machine.program.ops[address] {
            self.contextual.insert((position, lexeme));
        }
    }

    /// An aligned list looks at the column of the token after each item.
    fn item(&mut self, _start: usize, end: Position, _readings: &Readings<'_>) {
        self.scanned.insert(end);
    }
}

impl Examined {
    /// The offset at which the machine ran out of text, if it did.
    fn end(mut self, readings: &mut Readings<'_>) -> Option<usize> {
        let is_at_end = self.scanned.iter().any(|&position| is_at_end(readings, position));
        // What the scanner makes of a contextual token's text means nothing, such as a `/*` in a template.
        for &(position, lexeme) in &self.contextual {
            let taken = readings.take_contextual(position, lexeme);
            if taken.is_some_and(|(terminal, _)| !readings.first_scan().scanner().is_border(terminal.0)) {
                self.scanned.remove(&position);
            }
        }
        let truncated = readings.truncated_token(self.scanned.into_iter(), self.contextual.into_iter());
        truncated.or(is_at_end.then_some(readings.text().len()))
    }
}

/// Whether nothing follows a position but the empty tokens with which the layout closes what is open.
fn is_at_end(readings: &mut Readings<'_>, mut position: Position) -> bool {
    while !readings.is_end(position) && readings.span(position).is_empty() {
        position = readings.next(position);
    }
    readings.is_end(position)
}

//! The plain scanner: one longest match at a time, with modes, counted delimiters and errors.

use alloc::vec::Vec;
use core::ops::Range;

use crate::matcher::Matcher;
use crate::tokens::Tokens;
use crate::{Cause, ERROR, Effect, Fault, Scanner};

/// The modes that have been entered and not left, each with the token that entered it.
#[derive(Default)]
pub(super) struct Modes {
    entered: Vec<(u16, Range<usize>)>,
    /// The mode below those.
    bottom: u16,
}

impl Modes {
    #[inline]
    fn current(&self) -> u16 {
        self.entered.last().map_or(self.bottom, |&(mode, _)| mode)
    }

    #[inline]
    pub(super) fn follow(&mut self, effect: Effect, token: Range<usize>) {
        match effect {
            Effect::Push(mode) => self.entered.push((mode, token)),
            Effect::Pop => drop(self.entered.pop()),
            Effect::Switch(mode) => *self.entered.last_mut().map_or(&mut self.bottom, |(top, _)| top) = mode,
            Effect::None | Effect::Close(_) => {}
        }
    }

    /// The fault of a text that ends here. An unclosed string explains the unclosed code around it, so another
    /// mode goes before mode 0.
    #[inline]
    pub(super) fn unclosed(&self, scanner: &Scanner) -> Option<Fault> {
        let mut unclosed = self.entered.iter().filter(|(mode, _)| !scanner.open_modes.contains(mode));
        let (mode, span) = unclosed.clone().rfind(|(mode, _)| *mode != 0).or(unclosed.next_back())?;
        Some(Fault { cause: Cause::UnclosedMode(*mode), span: span.clone() })
    }
}

pub(super) struct Exact<'a> {
    pub matcher: Matcher<'a>,
    pub modes: Modes,
}

impl<'a> Exact<'a> {
    /// Starts on a text, and takes the token that may only open it.
    #[inline]
    pub(super) fn open(tokens: &mut Tokens<'a>) -> Self {
        let mut exact = Self { matcher: Matcher::new(tokens.scanner, tokens.text), modes: Modes::default() };
        if let Some((terminal, end)) = exact.matcher.opening() {
            exact.emit(tokens, terminal, 0..end);
        }
        exact
    }

    #[inline]
    pub(super) fn mode(&self) -> u16 {
        self.modes.current()
    }

    /// Takes one token. The text must not have ended.
    pub(super) fn step(&mut self, tokens: &mut Tokens<'_>) {
        let start = tokens.end();
        match self.matcher.token(self.mode(), start) {
            Ok((terminal, end)) => self.emit(tokens, terminal, start..end),
            Err(fault) => {
                tokens.push(ERROR, fault.span.end);
                tokens.faults.push(fault);
            }
        }
    }

    /// Takes the rest of the text, and returns the number of bytes read in all.
    #[inline]
    pub(super) fn finish(mut self, tokens: &mut Tokens<'_>) -> usize {
        while tokens.end() < tokens.text.len() {
            self.step(tokens);
        }
        tokens.faults.extend(self.modes.unclosed(tokens.scanner));
        self.matcher.bytes_read
    }

    fn emit(&mut self, tokens: &mut Tokens<'_>, terminal: u16, span: Range<usize>) {
        self.modes.follow(tokens.scanner.terminal(terminal).effect, span.clone());
        let end = self.matcher.end(terminal, span).unwrap_or_else(|fault| {
            tokens.faults.push(fault);
            tokens.text.len()
        });
        tokens.push(terminal, end);
    }
}

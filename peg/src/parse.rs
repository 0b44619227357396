//! The way from a text to its tree.

use alloc::sync::Arc;
use alloc::vec::Vec;

use felys_scan::Tokens;

use crate::language::Language;
use crate::machine::{Build, Machine, Settings, Stop};
use crate::packrat::{Log, Memo};
use crate::readings::Readings;
use crate::recovery::{self, Expected};
use crate::tree::{Engine, Tree};

impl Language {
    /// The tokens of a text. Where the parser has a say in them, that takes a parse.
    pub fn lex<'a>(self: &'a Arc<Self>, text: &'a str, settings: Settings) -> Tokens<'a> {
        if self.has_contextual() { self.parse(text, settings).into_tokens() } else { self.scanner.scan(text) }
    }

    /// Parses with the machine.
    pub fn parse<'a>(self: &'a Arc<Self>, text: &'a str, settings: Settings) -> Tree<'a> {
        self.parse_with(text, settings, |mut readings| {
            let (log, _) = self.build(&mut readings, settings);
            (readings, log.map(|log| (log, Engine::Machine)))
        })
    }

    /// Whether a text is valid. No time goes into recovering from its errors.
    pub fn accepts(self: &Arc<Self>, text: &str, settings: Settings) -> bool {
        let mut readings = Readings::new(self, text);
        (readings.first_scan().is_ok() || self.has_contextual())
            && self.build(&mut readings, settings).0.is_some()
            && self.parse(text, settings).is_ok()
    }

    /// Valid input takes one pass of `build`, which returns its log. Any other goes to recovery.
    #[inline]
    pub(crate) fn parse_with<'a>(
        self: &'a Arc<Self>,
        text: &'a str,
        settings: Settings,
        build: impl FnOnce(Readings<'a>) -> (Readings<'a>, Option<(Log, Engine)>),
    ) -> Tree<'a> {
        let readings = Readings::new(self, text);
        // Contextual tokens may cover the faults of the first scan.
        let may_be_valid = readings.first_scan().is_ok() || self.has_contextual() && text.len() <= crate::MAX_INPUT;
        let (readings, log) = if may_be_valid { build(readings) } else { (readings, None) };
        let Some((log, engine)) = log else { return recovery::recover(self, readings, settings) };
        let mut log = log.finish();
        let (tokens, input) = readings.settle(log.live());
        let diagnostics =
            if tokens.is_ok() { Vec::new() } else { self.lexical_diagnostics(&tokens, settings.max_errors) };
        Tree::new(self, tokens, input, log, engine).with_start(settings.start).with_diagnostics(diagnostics)
    }

    /// The machine's log of a valid text, and its steps.
    pub(crate) fn build(&self, readings: &mut Readings<'_>, settings: Settings) -> (Option<Log>, u64) {
        let mut machine = Machine::new(&self.program, settings, readings);
        let stop = match (self.has_contextual(), self.program.aligns) {
            (_, true) => machine.run(readings, &mut Build::<true, true>),
            (true, false) => machine.run(readings, &mut Build::<true, false>),
            (false, false) => machine.run(readings, &mut Build::<false, false>),
        };
        // The choice of memoisation must not decide the result.
        if stop == Stop::TooSlow && settings.memo == Memo::None {
            return (self.build(readings, Settings { memo: Memo::Auto, ..settings }).0, machine.steps);
        }
        ((stop == Stop::Accepted).then_some(machine.log), machine.steps)
    }

    /// The calls, the passes through loops and the bytes rescanned that parsing takes, up to the first error.
    pub fn count_steps(&self, text: &str, settings: Settings) -> u64 {
        let mut readings = Readings::new(self, text);
        self.build(&mut readings, settings).1 + readings.bytes_rescanned() as u64
    }

    /// The tokens that can come at an offset, whatever errors the text has before it.
    pub fn expected_at(&self, text: &str, offset: usize, settings: Settings) -> Vec<Expected<'_>> {
        recovery::expected_after(self, &text[..text.floor_char_boundary(offset)], settings)
    }
}

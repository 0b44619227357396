//! A compiled grammar, and the way a text goes through it.

use felys_lexer::Tokens;
use felys_lexer::scan::{List, Scanner, Table, Text};

use crate::machine::{Build, Input, Log, Machine, Program, Step, Stop, Trace};
use crate::{Diagnostic, Tree, diagnostic, recovery};

/// Which results the parser remembers. It never changes a tree or a message, only the time taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Memo {
    /// The rules that backtracking is likely to enter twice, and everything once a parse has done too much work.
    #[default]
    Auto,
    /// Every call and loop.
    All,
    /// Nothing, which may take exponential time.
    None,
}

/// What one alternative's nodes are.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The kind of node.
    pub kind: Text,
    /// The field of the first child, where the log does not hold it.
    pub first_field: u16,
}

/// A grammar as tables, built at run time or compiled in.
#[derive(Clone, Debug)]
pub struct Language {
    /// The lexemes.
    pub scanner: Scanner,
    /// Which terminals are trivia.
    pub trivia: List<bool>,
    /// The DFA of the fragments, for a hint. It accepts indices into `fragment_names`.
    pub fragments: Option<Table>,
    /// The names of the fragments.
    pub fragment_names: List<Text>,
    /// The rules.
    pub program: Program,
    /// What messages call each rule, or the empty string.
    pub descriptions: List<Text>,
    /// The messages of required items.
    pub messages: List<Text>,
    /// The shapes. The last is `ERROR`.
    pub shapes: List<Shape>,
    /// The names of the fields. The first two mean that there is none.
    pub fields: List<Text>,
}

/// How to parse one text.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The rule that must match it.
    pub start: u16,
    /// What to remember.
    pub memo: Memo,
}

/// The lexical errors among these tokens, in order, and at most [`MAX_ERRORS`](crate::MAX_ERRORS) of them.
pub fn lexical_diagnostics(tokens: &Tokens<'_>) -> Vec<Diagnostic> {
    describe_faults(tokens, None)
}

fn describe_faults(tokens: &Tokens<'_>, language: Option<&Language>) -> Vec<Diagnostic> {
    let faults = recovery::distinct(tokens).take(crate::MAX_ERRORS + 1);
    recovery::cap(faults.map(|fault| diagnostic::lexical(tokens, fault, language)).collect())
}

impl Language {
    /// As [`lexical_diagnostics`], with the hints that need the grammar.
    pub fn lexical_diagnostics(&self, tokens: &Tokens<'_>) -> Vec<Diagnostic> {
        describe_faults(tokens, Some(self))
    }

    /// Parses with the machine.
    pub fn parse<'a>(&'a self, text: &'a str, settings: Settings) -> Tree<'a> {
        self.parse_with(text, settings, |input| self.build(input, settings).0)
    }

    /// Valid input takes one pass of `build`. Any other is repaired until it is valid, and built then.
    #[inline]
    pub(crate) fn parse_with<'a>(
        &'a self,
        text: &'a str,
        settings: Settings,
        build: impl Fn(&Input) -> Option<Log>,
    ) -> Tree<'a> {
        let tokens = self.scanner.scan(text);
        let input = Input::new(&tokens, &self.trivia);
        if let Some(log) = tokens.is_ok().then(|| build(&input)).flatten() {
            return Tree::new(self, tokens, input, log, Vec::new());
        }
        let (repaired, mut diagnostics) = recovery::recover(self, &tokens, &input, settings);
        match repaired.and_then(|repaired| Some((build(&repaired)?, repaired))) {
            Some((log, repaired)) => Tree::new(self, tokens, repaired, log, diagnostics),
            None => {
                // Recovery builds no tree, so it can accept a text whose empty nodes are too many to build.
                if diagnostics.is_empty() {
                    let message = "building the tree is over the limit of steps for an input of this size";
                    diagnostics.push(Diagnostic::error("too-much-work", message, 0..0));
                }
                Tree::unparsed(self, tokens, diagnostics)
            }
        }
    }

    /// Also returns the number of steps.
    pub(crate) fn build(&self, input: &Input, settings: Settings) -> (Option<Log>, u64) {
        let mut machine = Machine::new(&self.program, settings.start, settings.memo, input.len());
        machine.log = Log::for_input(input);
        match machine.run(input, &mut Build) {
            // The choice of memoisation must not decide the result.
            Stop::TooSlow if settings.memo == Memo::None => {
                (self.build(input, Settings { memo: Memo::Auto, ..settings }).0, machine.steps)
            }
            stop => ((stop == Stop::Accepted).then_some(machine.log), machine.steps),
        }
    }

    /// The number of calls and passes through loops that parsing takes, up to the first error.
    pub fn count_steps(&self, text: &str, settings: Settings) -> u64 {
        self.build(&Input::new(&self.scanner.scan(text), &self.trivia), settings).1
    }

    /// Runs `program`, a literal compilation of the same rules, up to the first error, and tells of each step.
    pub fn trace(&self, program: &Program, tokens: &Tokens<'_>, settings: Settings, watch: &mut dyn FnMut(Step)) {
        let input = Input::new(tokens, &self.trivia);
        Machine::new(program, settings.start, settings.memo, input.len()).run(&input, &mut Trace(watch));
    }

    /// The terminals that can follow this start of a text, whatever errors it has.
    pub fn continuations(&self, text: &str, settings: Settings) -> Vec<u16> {
        let tokens = self.scanner.scan(text);
        recovery::continuations(self, &tokens, Input::new(&tokens, &self.trivia), settings)
    }
}

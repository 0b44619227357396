//! What could come at a position.

use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::{Kind, Terminal};
use felys_tables::{Expectation, Op, Program};

use super::probe::Probe;
use crate::advice::blocks;
use crate::ids::{Address, Position, TerminalId};
use crate::machine::{Machine, Pause, Stop, Watch};
use crate::readings::Change;

/// How many borders in a row are looked behind.
const MAX_BORDERS: usize = 4;

/// A token that can come next.
#[derive(Clone, Copy, Debug)]
pub struct Expected<'a>(pub(super) &'a Terminal, pub(super) TerminalId);

impl<'a> Expected<'a> {
    /// The name of its kind: a lexeme's name, or a literal in single quotes.
    pub fn kind(self) -> &'a str {
        &self.0.name
    }

    /// The kind as a number.
    pub fn kind_id(self) -> Kind {
        self.0.kind_id()
    }

    /// Its text, if it has only one, as a keyword, a soft keyword or a sign does.
    pub fn text(self) -> Option<&'a str> {
        Some(&*self.0.literal).filter(|text| !text.is_empty())
    }

    #[doc(hidden)]
    pub fn terminal(self) -> TerminalId {
        self.1
    }

    /// What messages call it.
    pub fn description(self) -> &'a str {
        &self.0.description
    }
}

/// What the rules looked for at a failure.
#[derive(Clone, Debug, Default)]
pub(super) struct Wanted {
    /// In order, and each once.
    pub expectations: Vec<Expectation>,
    /// Whether a `.` would have taken any token. What that stops at says more.
    pub takes_any: bool,
    /// The bytes of an earlier token, whose text the one there had to repeat.
    pub same_as: Option<Range<usize>>,
}

impl Wanted {
    pub(super) fn add(&mut self, expectation: Expectation) {
        if let Err(index) = self.expectations.binary_search(&expectation) {
            self.expectations.insert(index, expectation);
        }
    }

    pub(super) fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.expectations.iter().filter_map(|&expectation| terminal_of(expectation))
    }
}

fn terminal_of(expectation: Expectation) -> Option<TerminalId> {
    if let Expectation::Terminal(terminal) | Expectation::Operator(terminal) = expectation {
        Some(terminal)
    } else {
        None
    }
}

/// Collects what is tested for at one position, as messages name it.
struct Collector {
    target: Position,
    wanted: Wanted,
}

impl Watch for Collector {
    fn test(&mut self, machine: &Machine<'_>, address: Address, position: Position) {
        if position != self.target || machine.state.lookaheads > 0 {
            return;
        }
        let begun_here = machine.state.stack.iter().rev().take_while(|frame| frame.position == self.target);
        let callees = begun_here.filter_map(|frame| machine.callee(frame)).map(|it| machine.program.procedures[it]);
        match callees.filter(|callee| callee.described).last() {
            Some(outermost) => self.wanted.add(Expectation::Rule(outermost.rule)),
            None if machine.program.expected_by(address).any(|it| it == Expectation::Terminal(TerminalId::ERROR)) => {
                self.wanted.takes_any = true
            }
            None => machine.program.expected_by(address).for_each(|expectation| self.wanted.add(expectation)),
        }
    }

    fn differs(&mut self, machine: &Machine<'_>, position: Position, earlier: Range<usize>) {
        if position == self.target && machine.state.lookaheads == 0 {
            self.wanted.same_as.get_or_insert(earlier);
        }
    }

    /// What a call here expects depends on the descriptions around it.
    fn may_recall(&self, position: Position) -> bool {
        position != self.target
    }
}

/// Watches the machine fail on an `ERROR` token, and marks the terminals that some test would have told from it.
/// Any other would fail in the same way.
struct Distinguished {
    target: Position,
    terminals: Vec<bool>,
}

impl Watch for Distinguished {
    fn test(&mut self, machine: &Machine<'_>, address: Address, position: Position) {
        fn mark<T: PartialEq>(terminals: &mut [bool], row: &[T]) {
            terminals.iter_mut().zip(row).for_each(|(marked, cell)| *marked |= *cell != row[TerminalId::ERROR]);
        }
        match (position == self.target).then(|| tested_row(machine.program, address)).flatten() {
            Some(TestedRow::Set(row)) => mark(&mut self.terminals, row),
            Some(TestedRow::Targets(row)) => mark(&mut self.terminals, row),
            None => {}
        }
    }
}

/// What an instruction does with each terminal.
pub(super) enum TestedRow<'a> {
    Set(&'a [bool]),
    Targets(&'a [u32]),
}

impl TestedRow<'_> {
    /// Whether a terminal goes another way than text that is no token.
    pub(super) fn distinguishes(&self, terminal: TerminalId) -> bool {
        match self {
            Self::Set(row) => row[terminal] != row[TerminalId::ERROR],
            Self::Targets(row) => row[terminal] != row[TerminalId::ERROR],
        }
    }
}

#[inline]
pub(super) fn tested_row(program: &Program, address: Address) -> Option<TestedRow<'_>> {
    match program.ops[address] {
        Op::Take { set, .. } | Op::TakeContextual { set, .. } | Op::Test { set, .. } | Op::Loop { set, .. } => {
            Some(TestedRow::Set(&program.sets[set.index()..]))
        }
        Op::Switch { table } => Some(TestedRow::Targets(&program.targets[table.index()..])),
        _ => None,
    }
}

impl Probe<'_> {
    /// Everything that could have come at a failure.
    pub(super) fn wanted(&mut self, failure: Position) -> Wanted {
        let mut collector = Collector { target: failure, wanted: Wanted::default() };
        // A border takes no text, so what was looked for before it was looked for in the same place.
        let (scanner, mut targets) = (&self.language.scanner, alloc::vec![failure]);
        while let Some(&last) = targets.last().filter(|_| targets.len() <= MAX_BORDERS)
            && let Some(before) = self.position_before(last)
            && scanner.is_border(self.token(before, Some(last)).0.0)
        {
            targets.push(before);
        }
        for target in targets.into_iter().rev() {
            collector.target = target;
            if self.seek(target) {
                let limit = self.machine.step_limit;
                self.machine.pause = Pause::NEVER;
                self.machine.with_own_limit(limit, |machine| machine.run(&mut self.readings, &mut collector));
            }
        }
        let is_unwritten = |terminal: TerminalId| scanner.is_border(terminal.0) || self.language.known.owns(terminal);
        collector.wanted.expectations.retain(|&expectation| !terminal_of(expectation).is_some_and(is_unwritten));
        collector.wanted
    }

    /// The terminals that the rules might take at the last checkpoint. One run finds them, with a few too many.
    pub(super) fn candidates(&mut self) -> Vec<TerminalId> {
        let (language, target) = (self.language, self.machine.state.position);
        let mut distinguished = Distinguished { target, terminals: alloc::vec![false; language.trivia.len()] };
        let after = self.change(Change::Supply(TerminalId::ERROR));
        let stop = self.try_run(Pause::at(after), 1, &mut distinguished);
        self.restore();

        let takes_any = !matches!(stop, Stop::Rejected(_));
        let terminals = (0..language.trivia.len()).map(TerminalId::new);
        terminals
            .filter(|&it| (takes_any || distinguished.terminals[it]) && it != TerminalId::ERROR && !language.trivia[it])
            .filter(|&it| !language.known.owns(it))
            .collect()
    }

    /// Measures the state after a terminal, if the rules would take it at the last checkpoint, and comes back.
    pub(super) fn measure<T>(&mut self, terminal: TerminalId, measure: impl Fn(&Machine<'_>) -> T) -> Option<T> {
        let measured = (!self.is_exhausted() && self.try_supply(terminal)).then(|| measure(&self.machine));
        self.restore();
        measured
    }

    /// The terminals that the rules would take at the last checkpoint.
    fn takeable(&mut self) -> Vec<TerminalId> {
        self.candidates().into_iter().filter(|&terminal| self.measure(terminal, |_| ()).is_some()).collect()
    }

    /// The same, with what lies beyond a border in its place.
    fn takeable_across_borders(&mut self, depth: usize) -> Vec<TerminalId> {
        let scanner = &self.language.scanner;
        let (borders, mut terminals): (Vec<_>, Vec<_>) =
            self.takeable().into_iter().partition(|it| scanner.is_border(it.0));
        for border in borders.into_iter().filter(|_| depth > 0) {
            let beyond = |probe: &mut Self| probe.step_over(border).then(|| probe.takeable_across_borders(depth - 1));
            terminals.extend(self.and_back(beyond).unwrap_or_default());
        }
        terminals
    }

    /// The terminals that can follow the text, once the machine has come to its end. At the start of a line, that may
    /// be in any of the open blocks, or in a new one.
    pub(super) fn continuations(&mut self) -> Vec<TerminalId> {
        let (mut terminals, mut position) = (Vec::new(), self.machine.state.position);
        while self.seek(position) {
            let here = self.takeable_across_borders(MAX_BORDERS);
            terminals.extend(&here);
            let Some((indent, dedent)) = blocks(&self.language.scanner) else { break };
            if here.contains(&indent) {
                terminals
                    .extend(self.and_back(|probe| if probe.step_over(indent) { probe.takeable() } else { Vec::new() }));
            }
            if self.readings.terminal(position) != dedent {
                break;
            }
            position = self.readings.next(position);
        }
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

//! Finds the gaps that the scanner or the parser would read otherwise if they changed.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::{Effect, NONE, Table};
use felys_tables::Op;

use super::{AlignedList, Limit, Role, Source};
use crate::ids::{Address, Position};
use crate::machine::{Machine, Settings, Watch};
use crate::readings::Readings;
use crate::tree::comments::is_blank;

impl Source<'_> {
    /// Limits the gaps beside tokens that would take in white space.
    pub(super) fn limit_by_scanner(&mut self) {
        for index in 0..self.tokens.len() {
            let facts = |index: usize| self.lexicon.terminals[usize::from(self.tokens[index].terminal)];
            let previous = index.checked_sub(1).map(facts).unwrap_or_default();
            if previous.is_raw || facts(index).is_raw || self.tokens[index].text.starts_with(is_blank) {
                self.limit(index, Limit::Fixed);
            } else if previous.takes_blanks {
                let has_line_break = self.gap_text(index).starts_with(['\r', '\n']);
                match (self.fuses(index, " "), self.fuses(index, self.line_end)) {
                    (false, false) => {}
                    (true, false) if has_line_break => self.limit(index, Limit::NewLine),
                    (false, true) if !self.tokens[index].gap.has_line_break => self.limit(index, Limit::SameLine),
                    _ => self.limit(index, Limit::Fixed),
                }
            }
        }
    }

    /// Whether the token before `index` might be scanned otherwise, with just `between` in the gap after it.
    pub fn fuses(&self, index: usize, between: &str) -> bool {
        let (scanner, [token, next]) = (&self.tree.language().scanner, [index - 1, index].map(|it| &self.tokens[it]));
        let table = match self.lexicon.terminals[usize::from(token.terminal)].contextual {
            _ if matches!(scanner.terminal(token.terminal).effect, Effect::Close(_)) => return false,
            Some(lexeme) => &scanner.contextual[lexeme].table,
            None => &scanner.modes[usize::from(token.mode)],
        };
        let walks_on = |table: &Table| {
            table.walk(&[token.text, between, next.text].concat()).any(|(_, length)| length > token.text.len())
        };
        if token.start == 0 && scanner.opening.as_ref().is_some_and(walks_on) {
            return true;
        }
        let Some((mut state, _)) = table.walk(token.text).find(|&(_, length)| length == token.text.len()) else {
            return false;
        };
        let mut rest = between.chars().chain(next.text.chars()).peekable();
        if table.accepted(state, || rest.peek().copied()) != token.terminal {
            return true;
        }
        for character in rest {
            state = table.row(state)[table.column(character)];
            if state == NONE {
                return false;
            }
            if table.may_accept(state).next().is_some() {
                break;
            }
        }
        true
    }

    /// Parses the text again, to see which gaps the rules ask about. If all the answers stay, so does the tree.
    pub(super) fn limit_by_parser(&mut self) {
        let language = self.tree.language();
        let asks = |op: &Op| matches!(op, Op::Touch { .. } | Op::LineBreak { .. });
        let has_raw = language.scanner.contextual.iter().any(|lexeme| lexeme.raw);
        if !has_raw && !language.program.aligns && !language.program.ops.iter().any(asks) {
            return;
        }
        let (mut readings, mut questions) = (Readings::new(language, self.tree.text()), Questions::default());
        Machine::new(&language.program, Settings::new(self.tree.start), &readings).run(&mut readings, &mut questions);
        for (address, position) in questions.asked {
            let (bytes, index) = (readings.gap(position), self.token_from(readings.gap(position).start));
            let (program, gap) = (&language.program, self.tokens[index].gap);
            // The answer is of no account where the token that must follow is not there.
            let fails = matches!(program.ops[address.next()], Op::Take { set, .. } if !program.sets[set.cell(readings.terminal(position))]);
            match program.ops[address] {
                // A reading that was given up may have had its tokens elsewhere.
                _ if self.gap_span(index).start > bytes.start => {}
                Op::TakeContextual { lexeme, .. } if language.scanner.contextual[lexeme.index()].raw => {
                    self.limit(index, Limit::Fixed)
                }
                _ if fails => {}
                Op::Touch { .. } if bytes.is_empty() => self.limit(index, Limit::Fixed),
                Op::Touch { .. } => self.tokens[index].gap.needs_trivia = true,
                Op::LineBreak { .. } if !readings.is_end(position) => {
                    self.limit(index, if gap.has_line_break { Limit::NewLine } else { Limit::SameLine });
                }
                _ => {}
            }
        }
        let items = questions.items.iter().map(|item| (self.token_from(item.start), self.token_from(item.end)));
        let mut items = Vec::from_iter(items.filter(|(start, end)| start < end));
        items.sort_unstable();
        // Items that start at one token have one column, so the longest stands for them all.
        self.join_items(BTreeMap::from_iter(items));
    }

    /// Makes lists of items, each of which is its first token and the one after its last.
    fn join_items(&mut self, mut ends: BTreeMap<usize, usize>) {
        let (mut offset, mut column) = (0, 0);
        let columns = BTreeMap::from_iter(ends.keys().map(|&start| {
            let passed = core::mem::replace(&mut offset, self.tokens[start].start as usize)..offset;
            column = parser_column(column, &self.tree.text()[passed]);
            (start, column)
        }));
        // Where the items that are open end, outermost first.
        let mut open = BTreeSet::from([self.tokens.len()]);
        while let Some((first, mut end)) = ends.pop_first() {
            // An attempt that was given up may cross the items that count.
            let limit = open.range(first + 1..).next().copied().unwrap_or(end);
            if end > limit {
                continue;
            }
            open.insert(end);
            while end < limit
                && self.tokens[end].gap.has_line_break
                && columns.get(&end) == columns.get(&first)
                && let Some(next) = ends.remove(&end).filter(|&next| next <= limit)
            {
                self.tokens[end].gap.starts_item = true;
                self.limit(end, Limit::NewLine);
                open.insert(next);
                end = next;
            }
            // A closer cannot go on with the last item, wherever it stands.
            if self.tokens[end].gap.has_line_break && !matches!(self.tokens[end].role, Role::Close(_)) {
                self.limit(end, Limit::NewLine);
            }
            self.aligned.insert(first, AlignedList { end, column: columns[&first] });
            self.list_ends.entry(end).or_insert(first);
        }
    }

    /// Leaves the gaps before some tokens as they are.
    pub fn fix(&mut self, tokens: Range<usize>) {
        tokens.for_each(|index| self.limit(index, Limit::Fixed));
    }

    /// Narrows what a gap may become.
    fn limit(&mut self, index: usize, limit: Limit) {
        let gap = &mut self.tokens[index].gap;
        gap.limit = match (gap.limit, limit) {
            (Limit::Free, _) => limit,
            (Limit::SameLineBreaks, Limit::NewLine) => gap.limit,
            (old, _) if old == limit => limit,
            _ => Limit::Fixed,
        };
    }
}

/// The column after some text that starts in `column`, as aligned lists count it: in characters, whatever their width.
pub fn parser_column(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, character| match character {
        '\n' | '\r' | '\u{2028}' | '\u{2029}' => 0,
        '\t' => column / 8 * 8 + 8,
        _ => column + 1,
    })
}

/// What a parse asks about the gaps after its positions.
#[derive(Default)]
struct Questions {
    /// Each `^`, `$` and contextual lexeme that was tried, and where.
    asked: Vec<(Address, Position)>,
    /// The bytes of the items of aligned lists, with those of attempts that were given up.
    items: Vec<Range<usize>>,
}

impl Watch for Questions {
    const PAUSES: bool = false;

    #[inline]
    fn test(&mut self, machine: &Machine<'_>, address: Address, position: Position) {
        if matches!(machine.program.ops[address], Op::LineBreak { .. } | Op::TakeContextual { .. }) {
            self.asked.push((address, position));
        }
    }

    fn item(&mut self, start: usize, end: Position, readings: &Readings<'_>) {
        self.items.push(start..readings.gap(end).start);
    }

    fn touch(&mut self, address: Address, position: Position) {
        self.asked.push((address, position));
    }
}

//! Line breaks and indentation, as a pass over finished tokens.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::tokens::Tokens;
use crate::{Cause, Fault, List, sift};

/// A closer looks this far out for its opener, so that stray closers take linear time.
pub(super) const MAX_SKIPPED: usize = 8;

/// The terminals that give lines a meaning.
#[derive(Clone, Debug)]
pub struct Layout {
    /// A line break that ends a line of tokens.
    pub newline: u16,
    /// The trivia that any other line break becomes.
    pub skipped: u16,
    /// The empty tokens that open and close an indented block.
    pub blocks: Option<(u16, u16)>,
    /// What each terminal is to the layout: 0 for most, [`Layout::TRIVIA`], `n` for the opener of the
    /// `n`th pair of brackets and `-n` for its closer.
    pub roles: List<i16>,
}

/// A line's indentation, measured with a tab as one column and as up to eight. Two lines compare
/// safely only when both measures agree.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Depth {
    pub narrow: usize,
    pub wide: usize,
}

impl Depth {
    /// The depth of the line that `line` starts with, and the length of its indentation.
    #[inline]
    pub(super) fn of(line: &[u8]) -> (Self, usize) {
        // The first spaces are counted all at once, as a branch for each would be mispredicted.
        let others = line.first_chunk().map(|&bytes| u128::from_le_bytes(bytes) ^ u128::from_le_bytes([b' '; 16]));
        let mut length = others.map_or(0, |others| others.trailing_zeros() as usize / 8);
        let mut depth = Self { narrow: length, wide: length };
        for byte in &line[length..] {
            depth = match byte {
                b' ' => Self { narrow: depth.narrow + 1, wide: depth.wide + 1 },
                b'\t' => Self { narrow: depth.narrow + 1, wide: depth.wide / 8 * 8 + 8 },
                b'\x0c' => Self::default(),
                _ => break,
            };
            length += 1;
        }
        (depth, length)
    }
}

impl Layout {
    /// The role of a terminal that rules do not see.
    pub const TRIVIA: i16 = i16::MAX;

    pub(super) fn apply(&self, tokens: &mut Tokens<'_>, is_whole: bool) {
        let soft = self.take_soft_line_breaks(tokens);
        let breaks = self.breaks(tokens, is_whole);
        for terminal in &mut tokens.terminals {
            *terminal = if *terminal == self.newline { self.skipped } else { *terminal };
        }

        let mut blocks = Blocks::default();
        // The indices of the current line's first token, and of the token after the last statement's line break.
        let (mut line, mut after_statement) = (0, 0);
        for end in breaks.into_iter().chain([tokens.len()]) {
            if let Some(first) = (line..end).find(|&index| self.role(tokens.terminals[index]) != Self::TRIVIA) {
                if let Some(kinds) = self.blocks {
                    let start = tokens.start(line);
                    let (depth, length) = Depth::of(&tokens.text.as_bytes()[start..]);
                    let cause = blocks.enter(depth, kinds, after_statement, first);
                    tokens.faults.extend(cause.map(|cause| Fault { cause, span: start..start + length }));
                }
                match tokens.terminals.get_mut(end) {
                    Some(terminal) => *terminal = self.newline,
                    None => tokens.push(self.newline, tokens.text.len()),
                }
                after_statement = end + 1;
            }
            line = end + 1;
        }
        for (index, terminal) in soft {
            tokens.terminals[index] = if tokens.terminals[index] == self.newline { terminal } else { self.skipped };
        }
        if let Some(kinds) = self.blocks {
            blocks.enter(Depth::default(), kinds, after_statement, after_statement);
            insert_empty(tokens, &blocks.markers);
        }
    }

    /// Makes plain line breaks of the soft keywords among them, and returns their indices and terminals.
    fn take_soft_line_breaks(&self, tokens: &mut Tokens<'_>) -> Vec<(usize, u16)> {
        let scanner = tokens.scanner;
        let is_soft = |terminal: u16| terminal != self.newline && scanner.terminal(terminal).kind == self.newline;
        if !(0..scanner.terminals.len() as u16).any(is_soft) {
            return Vec::new();
        }
        let soft = tokens.terminals.iter_mut().enumerate().filter(|(_, terminal)| is_soft(**terminal));
        soft.map(|(index, terminal)| (index, core::mem::replace(terminal, self.newline))).collect()
    }

    #[inline]
    pub(super) fn role(&self, terminal: u16) -> i16 {
        self.roles[terminal as usize]
    }

    /// The indices of the line breaks outside brackets.
    fn breaks(&self, tokens: &Tokens<'_>, is_whole: bool) -> Vec<usize> {
        // A contextual token may turn out to hide any later bracket, and more text may close one.
        if !is_whole || !tokens.scanner.contextual.is_empty() {
            return self.breaks_by_matching(tokens, &[]).0;
        }
        self.breaks_by_counting(&tokens.terminals).unwrap_or_else(|| {
            let (_, unclosed) = self.breaks_by_matching(tokens, &[]);
            self.breaks_by_matching(tokens, &unclosed).0
        })
    }

    /// The indices of the line breaks outside brackets, if the brackets balance. Counting them takes no
    /// branch, which makes this much faster than matching them.
    fn breaks_by_counting(&self, terminals: &[u16]) -> Option<Vec<usize>> {
        let is_other = |(&role, terminal)| matches!(role, 0 | Self::TRIVIA) && terminal != self.newline;
        let (terminals, mut indices) = sift(terminals, &Vec::from_iter(self.roles.iter().zip(0..).map(is_other)), 1);
        let (mut count, mut open, mut fewest) = (0, 0, 0);
        for (place, &terminal) in terminals.iter().enumerate() {
            let is_break = terminal == self.newline;
            open += i32::from(self.role(terminal).signum()) * i32::from(!is_break);
            fewest = fewest.min(open);
            indices[count] = indices[place];
            count += usize::from(is_break & (open == 0));
        }
        (open == 0 && fewest == 0).then(|| indices[..count].iter().map(|&index| index as usize).collect())
    }

    /// The indices of the line breaks outside brackets, and of the brackets left open. Those listed in
    /// `unclosed` end with their statement, so that one missing closer does not hide every later line break.
    fn breaks_by_matching(&self, tokens: &Tokens<'_>, unclosed: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let depth_at = |index: usize| Depth::of(&tokens.text.as_bytes()[tokens.start(index)..]).0;
        let (mut breaks, mut statement_depth) = (Vec::new(), depth_at(0));
        let mut brackets: Vec<(i16, usize)> = Vec::new();
        for (index, &terminal) in tokens.terminals.iter().enumerate() {
            match self.role(terminal) {
                _ if terminal == self.newline => {
                    if brackets.last().is_some_and(|(_, opener)| unclosed.binary_search(opener).is_ok())
                        && self.starts_line(&tokens.terminals[index + 1..])
                        && (depth_at(index + 1).wide <= statement_depth.wide
                            || tokens.text[..tokens.start(index)].ends_with(':'))
                    {
                        brackets.clear();
                    }
                    if brackets.is_empty() {
                        breaks.push(index);
                        statement_depth = depth_at(index + 1);
                    }
                }
                0 | Self::TRIVIA => {}
                opener @ 1.. => brackets.push((opener, index)),
                closer => {
                    if let Some(inner) = brackets.iter().rev().take(MAX_SKIPPED).position(|&(open, _)| open == -closer)
                    {
                        brackets.truncate(brackets.len() - 1 - inner);
                    }
                }
            }
        }
        (breaks, brackets.into_iter().map(|(_, index)| index).collect())
    }

    /// Whether these terminals begin a line that has tokens, the first of them not a closer.
    fn starts_line(&self, terminals: &[u16]) -> bool {
        let line = terminals.iter().take_while(|&&terminal| terminal != self.newline);
        line.map(|&terminal| self.role(terminal)).find(|&role| role != Self::TRIVIA).is_some_and(|role| role >= 0)
    }
}

/// The indented blocks of a text.
#[derive(Default)]
struct Blocks {
    /// The depths of those that are open, outermost first.
    open: Vec<Depth>,
    /// The empty tokens that open and close them, each with the index of the token that it goes before.
    markers: Vec<(usize, u16)>,
}

impl Blocks {
    /// Opens or closes blocks for a statement at `depth` that starts with the token `first`. A block closes
    /// straight after its last line break, so that the comments before the next statement are outside it.
    #[inline(always)]
    fn enter(&mut self, depth: Depth, (indent, dedent): (u16, u16), after_last: usize, first: usize) -> Option<Cause> {
        if depth == self.open.last().copied().unwrap_or_default() {
            return None;
        }
        let kept = self.open.iter().rposition(|block| block.wide <= depth.wide).map_or(0, |index| index + 1);
        let outer = self.open[..kept].last().copied().unwrap_or_default();
        let order = depth.wide.cmp(&outer.wide);
        // A line between two levels stays in the deeper block, which is most often what was meant.
        let deeper = self.open.get(kept).copied().filter(|_| order == Ordering::Greater);
        let closed = self.open.drain(kept + usize::from(deeper.is_some())..);
        self.markers.extend(closed.map(|_| (after_last, dedent)));
        if let Some(deeper) = deeper {
            return Some(if depth.narrow < deeper.narrow { Cause::BadDedent } else { Cause::MixedIndentation });
        }
        if order == Ordering::Greater {
            self.open.push(depth);
            self.markers.push((first, indent));
        }
        (depth.narrow.cmp(&outer.narrow) != order).then_some(Cause::MixedIndentation)
    }
}

/// Inserts empty tokens before the given indices, which are in order. Working from the end moves each token once.
fn insert_empty(tokens: &mut Tokens<'_>, markers: &[(usize, u16)]) {
    let mut unmoved = tokens.len();
    tokens.terminals.resize(unmoved + markers.len(), 0);
    tokens.ends.resize(unmoved + markers.len(), 0);
    for (earlier, &(index, terminal)) in markers.iter().enumerate().rev() {
        tokens.terminals.copy_within(index..unmoved, index + earlier + 1);
        tokens.ends.copy_within(index..unmoved, index + earlier + 1);
        tokens.terminals[index + earlier] = terminal;
        tokens.ends[index + earlier] = tokens.start(index) as u32;
        unmoved = index;
    }
}

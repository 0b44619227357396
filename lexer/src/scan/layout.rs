//! Line breaks and indentation, as a pass over finished tokens.

use std::cmp::Ordering;

use super::{Cause, Fault, List};
use crate::Tokens;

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
#[derive(Clone, Copy, Default)]
struct Depth {
    narrow: usize,
    wide: usize,
}

impl Depth {
    /// The depth of the line that `line` starts with, and the length of its indentation.
    fn of(line: &[u8]) -> (Self, usize) {
        let (mut depth, mut length) = (Self::default(), 0);
        for byte in line {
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

    pub(super) fn apply(&self, tokens: &mut Tokens<'_>) {
        let (mut laid_out, unclosed) = self.lay_out(tokens, &[]);
        if !unclosed.is_empty() {
            laid_out = self.lay_out(tokens, &unclosed).0;
        }
        laid_out.faults.append(&mut tokens.faults);
        *tokens = laid_out;
    }

    /// Also returns the indices of the brackets left open. Those listed in `unclosed` end with their
    /// statement, so that one missing closer does not hide every later line break.
    fn lay_out<'a>(&self, tokens: &Tokens<'a>, unclosed: &[usize]) -> (Tokens<'a>, Vec<usize>) {
        let (text, roles) = (tokens.text.as_bytes(), &*self.roles);
        let capacity = tokens.len() + tokens.len() / 8;
        let (terminals, ends) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        let mut output = Tokens { terminals, ends, faults: Vec::new(), ..*tokens };
        let mut blocks = Vec::new();
        let mut brackets: Vec<(i16, usize)> = Vec::new();
        let mut statement_depth = Depth::default();
        // Where the current line starts in the text, and in the output the last significant line break ends.
        let (mut line_start, mut after_newline) = (0, 0);
        let mut in_statement = false;

        for (index, (&terminal, &end)) in tokens.terminals.iter().zip(&tokens.ends).enumerate() {
            let (role, end) = (roles[terminal as usize], end as usize);
            if terminal == self.newline {
                if in_statement
                    && brackets.last().is_some_and(|(_, opener)| unclosed.binary_search(opener).is_ok())
                    && self.starts_statement(tokens, index + 1, statement_depth)
                {
                    brackets.clear();
                }
                let significant = in_statement && brackets.is_empty();
                output.push(if significant { terminal } else { self.skipped }, end);
                line_start = end;
                if significant {
                    (in_statement, after_newline) = (false, output.len());
                }
                continue;
            }
            if !in_statement && role != Self::TRIVIA {
                in_statement = true;
                let (depth, length) = Depth::of(&text[line_start..]);
                statement_depth = depth;
                if let Some(cause) = self.indent(&mut output, &mut blocks, depth, after_newline) {
                    output.faults.push(Fault { cause, span: line_start..line_start + length });
                }
            }
            output.push(terminal, end);
            if role != 0 && role != Self::TRIVIA {
                if role > 0 {
                    brackets.push((role, index));
                } else if let Some(skipped) = brackets.iter().rev().take(8).position(|&(open, _)| open == -role) {
                    brackets.truncate(brackets.len() - 1 - skipped);
                }
            }
        }
        if in_statement {
            output.push(self.newline, text.len());
            after_newline = output.len();
        }
        self.indent(&mut output, &mut blocks, Depth::default(), after_newline);
        (output, brackets.into_iter().map(|(_, index)| index).collect())
    }

    /// Whether the line at this token is no deeper than `depth`, and starts with a token that is not a closer.
    fn starts_statement(&self, tokens: &Tokens<'_>, index: usize, depth: Depth) -> bool {
        let mut line = tokens.terminals[index..].iter().take_while(|&&terminal| terminal != self.newline);
        let first = line.find(|&&terminal| self.roles[terminal as usize] != Self::TRIVIA);
        first.is_some_and(|&terminal| self.roles[terminal as usize] >= 0)
            && Depth::of(&tokens.text.as_bytes()[tokens.start(index)..]).0.wide <= depth.wide
    }

    /// Opens or closes blocks for a statement at `depth`. A block closes straight after its last line
    /// break, so that the comments before the next statement are outside it.
    fn indent(
        &self,
        output: &mut Tokens<'_>,
        blocks: &mut Vec<Depth>,
        depth: Depth,
        after_newline: usize,
    ) -> Option<Cause> {
        let (indent, dedent) = self.blocks?;
        let innermost = |blocks: &[Depth]| blocks.last().copied().unwrap_or_default();
        let kept = blocks.iter().rposition(|block| block.wide <= depth.wide).map_or(0, |index| index + 1);
        let outer = innermost(&blocks[..kept]);
        let order = depth.wide.cmp(&outer.wide);
        // A line between two levels stays in the deeper block, which is most often what was meant.
        let between = order == Ordering::Greater && kept < blocks.len();
        let closed = blocks.len() - kept - usize::from(between);
        if closed > 0 {
            blocks.truncate(blocks.len() - closed);
            let offset = output.start(after_newline) as u32;
            output.terminals.splice(after_newline..after_newline, std::iter::repeat_n(dedent, closed));
            output.ends.splice(after_newline..after_newline, std::iter::repeat_n(offset, closed));
        }
        if between {
            return Some(Cause::BadDedent);
        }
        if order == Ordering::Greater {
            blocks.push(depth);
            output.push(indent, output.end());
        }
        (depth.narrow.cmp(&outer.narrow) != order).then_some(Cause::MixedIndentation)
    }
}

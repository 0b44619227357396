//! A tree's text as the formatter sees it: a row of visible tokens, each with the gap before it.
//!
//! A token that is only a line break, or empty as `INDENT` is, counts as a part of a gap.

mod lexicon;
mod limits;
mod roles;

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::Effect;
pub use lexicon::Lexicon;
pub use limits::parser_column;
pub use roles::{Bracket, Keyword, Role};

use crate::ids::NodeId;
use crate::tree::comments::{comments_in, is_blank, line_breaks};
use crate::tree::{Comment, Element, Tree};

pub struct Source<'t> {
    pub tree: &'t Tree<'t>,
    pub lexicon: &'t Lexicon,
    /// The last is empty, and stands for the end of the text.
    pub tokens: Vec<Token<'t>>,
    /// For each token of the tree, and for its end, the number of visible ones before it.
    visible_before: Vec<u32>,
    /// What rules say of runs of children, by node.
    pub marked: Vec<Marked>,
    /// The optional separators that rules declare, each with the token that it would stand before.
    pub separators: BTreeMap<usize, &'t str>,
    /// The aligned lists, by their first tokens.
    pub aligned: BTreeMap<usize, AlignedList>,
    /// For a token that follows aligned lists, the first token of the outermost.
    pub list_ends: BTreeMap<usize, usize>,
    /// How the text ends its lines.
    pub line_end: &'static str,
}

#[derive(Clone, Copy)]
pub struct AlignedList {
    /// The token after it.
    pub end: usize,
    /// Its column in the source, from 0.
    pub column: usize,
}

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub start: u32,
    /// Its index among all the tokens of the tree.
    leaf: u32,
    /// The number of indented blocks that it is in.
    pub depth: u32,
    terminal: u16,
    /// The mode that it was scanned in.
    mode: u16,
    pub role: Role,
    /// Whether it is a separator that a rule declares optional.
    pub is_optional: bool,
    pub gap: Gap,
}

#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub has_comment: bool,
    pub has_line_break: bool,
    /// Whether it has a line break that rules see as a token.
    pub has_line_end: bool,
    /// What the grammar lets it become.
    pub limit: Limit,
    /// Whether it must not become empty.
    pub needs_trivia: bool,
    /// Whether an item of an aligned list comes after it, other than the first.
    pub starts_item: bool,
    /// Whether a rule declares a separator optional in it.
    pub may_have_separator: bool,
    pub asked: Asked,
}

impl Gap {
    pub fn is_fixed(self) -> bool {
        self.limit == Limit::Fixed
    }

    pub fn keeps_line_break(self) -> bool {
        matches!(self.limit, Limit::NewLine | Limit::SameLineBreaks)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
    #[default]
    Free,
    /// It must not get a line break.
    SameLine,
    /// It must keep one.
    NewLine,
    /// It must keep all its line breaks, since each is a token.
    SameLineBreaks,
    /// It must stay as it is.
    Fixed,
}

/// What rules say of a gap.
#[derive(Clone, Copy, Default)]
pub struct Asked {
    pub spaces: Option<u8>,
    pub line: Option<Line>,
    /// Whether a line break there is to be kept.
    pub keeps: bool,
}

/// When a gap is a line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Never,
    /// When its group does not fit on one line.
    Soft,
    /// When what comes before the group's next line does not fit on this one.
    Fill,
    Hard,
}

/// A run of children that a rule has captured.
pub struct Marked {
    pub node: NodeId,
    pub extent: Extent,
    pub tokens: Range<usize>,
}

/// What a run of children can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Group,
    Indent,
    Hug,
    Fill,
    Verbatim,
}

impl<'t> Source<'t> {
    pub fn new(tree: &'t Tree<'t>, lexicon: &'t Lexicon) -> Self {
        let count = tree.tokens().len();
        let mut source = Self {
            tree,
            lexicon,
            tokens: Vec::with_capacity(count * 2 / 3 + 1),
            visible_before: Vec::with_capacity(count + 1),
            marked: Vec::new(),
            separators: Default::default(),
            aligned: BTreeMap::new(),
            list_ends: BTreeMap::new(),
            line_end: "\n",
        };
        source.read_tokens();
        source.line_end = source.first_line_end();
        source.limit_by_scanner();
        source.limit_by_parser();
        source
    }

    fn read_tokens(&mut self) {
        let (leaves, lexicon) = (self.tree.tokens(), self.lexicon);
        let (scanner, layout) = (leaves.scanner(), leaves.scanner().layout.as_ref());
        let (mut modes, mut depth, mut brackets, mut gap) = (vec![0], 0, 0, Gap::default());
        // The mode after the last visible token, and whether a blank has changed the mode since.
        let (mut mode_after, mut blank_changes_mode) = (0, false);
        for leaf in 0..=leaves.len() {
            self.visible_before.push(self.tokens.len() as u32);
            let (start, terminal) = (leaves.start(leaf), leaves.terminals().get(leaf).copied().unwrap_or_default());
            let text = &leaves.text()[start..leaves.start(leaves.len().min(leaf + 1))];
            let (facts, known) = (&lexicon.terminals[usize::from(terminal)], scanner.terminal(terminal));
            let mut mode = modes.last().copied().unwrap_or_default();
            if known.trivia {
                let rest = text.trim_ascii_start();
                gap.has_comment |= !rest.chars().all(is_blank);
                gap.has_line_break |= text != " " && (text.starts_with('\n') || line_breaks(text) > 0);
                blank_changes_mode |= known.effect.changes_mode() && !gap.has_comment;
            } else if text.is_empty() && leaf < leaves.len() {
                let blocks = layout.and_then(|layout| layout.blocks);
                depth += u32::from(blocks.is_some_and(|(indent, _)| indent == terminal));
                depth -= u32::from(blocks.is_some_and(|(_, dedent)| dedent == terminal));
            } else if facts.is_line_end && text.bytes().all(|byte| matches!(byte, b'\r' | b'\n')) {
                (gap.has_line_end, gap.has_line_break) = (true, true);
            } else {
                // An imported grammar's mode is entered and left with no token.
                let makes = |mode: &lexicon::Mode| mode.makes[usize::from(terminal)];
                if !makes(&lexicon.modes[usize::from(mode)])
                    && let Some(other) = lexicon.modes.iter().position(makes)
                {
                    mode = other as u16;
                    modes.pop();
                    modes.push(mode);
                }
                let sides = [mode_after, mode].map(|mode| &lexicon.modes[usize::from(mode)]);
                let is_edge = self.tokens.is_empty() || leaf == leaves.len();
                gap.limit = match layout {
                    _ if blank_changes_mode || !sides.iter().all(|mode| mode.skips_spaces) => Limit::Fixed,
                    Some(_) if gap.has_line_end => Limit::NewLine,
                    Some(_) if brackets > 0 || is_edge => Limit::Free,
                    None if gap.has_line_end => Limit::SameLineBreaks,
                    _ if sides.iter().all(|mode| mode.skips_line_breaks) => Limit::Free,
                    _ => Limit::SameLine,
                };
                let role = match facts.role {
                    // An opener such as `@(` may be of a lexeme that can have more in it.
                    Some(Role::Word) if text.len() == 2 && text.ends_with('(') && !facts.is_raw => Role::of(text),
                    role => role.unwrap_or_else(|| Role::of(text)),
                };
                let (start, leaf) = (start as u32, leaf as u32);
                self.tokens.push(Token { text, start, leaf, depth, terminal, mode, role, is_optional: false, gap });
                brackets += layout.map_or(0, |layout| i32::from(layout.roles[usize::from(terminal)].signum()));
                (gap, blank_changes_mode) = (Gap::default(), false);
            }
            match known.effect {
                Effect::Push(mode) => modes.push(mode),
                Effect::Pop if modes.len() > 1 => drop(modes.pop()),
                Effect::Switch(mode) => modes.last_mut().into_iter().for_each(|top| *top = mode),
                _ => {}
            }
            if self.tokens.last().is_some_and(|token| token.leaf as usize == leaf) {
                mode_after = modes.last().copied().unwrap_or_default();
            }
        }
    }

    /// The first line end between tokens, since one in a string may be there for the string's sake.
    fn first_line_end(&self) -> &'static str {
        let first = (0..self.tokens.len()).find(|&index| self.tokens[index].gap.has_line_break);
        let text = first.map_or(self.tree.text(), |index| self.gap_text(index));
        let rest = &text[text.find(['\r', '\n']).unwrap_or(text.len())..];
        ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
    }

    /// The indices of the visible tokens of a node or a token.
    #[inline]
    pub fn tokens_of(&self, element: Element<'_>) -> Range<usize> {
        let leaves = element.leaves();
        self.visible_before[leaves.start] as usize..self.visible_before[leaves.end] as usize
    }

    /// The index of the first token that starts at this offset or later.
    pub fn token_from(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| (token.start as usize) < offset)
    }

    /// The bytes of the gap before a token.
    pub fn gap_span(&self, index: usize) -> Range<usize> {
        let previous = index.checked_sub(1).map(|previous| &self.tokens[previous]);
        previous.map_or(0, |token| token.start as usize + token.text.len())..self.tokens[index].start as usize
    }

    pub fn gap_text(&self, index: usize) -> &'t str {
        &self.tree.text()[self.gap_span(index)]
    }

    /// The comments in the gap before a token.
    pub fn comments(&self, index: usize) -> impl Iterator<Item = Comment<'t>> + use<'t> {
        let start = index.checked_sub(1).map_or(0, |previous| self.tokens[previous].leaf as usize + 1);
        let end = if self.tokens[index].gap.has_comment { self.tokens[index].leaf as usize } else { start };
        comments_in(self.tree.tokens(), start..end)
    }

    /// Whether a token has several lines, and is no mere piece of a string.
    #[inline]
    pub fn spans_lines(&self, index: usize) -> bool {
        let token = &self.tokens[index];
        token.role == Role::Word && token.gap.limit != Limit::Fixed && token.text.contains(['\r', '\n'])
    }

    /// Whether a token is a literal that matches in any case.
    pub fn is_any_case(&self, index: usize) -> bool {
        self.tree.language().editing.any_case.contains(&self.tokens[index].terminal)
    }

    /// Whether a token is the first of an item of an aligned list.
    pub fn starts_aligned_item(&self, index: usize) -> bool {
        self.tokens[index].gap.starts_item || self.aligned.contains_key(&index)
    }

    /// Whether indented blocks are tokens of the language.
    pub fn has_blocks(&self) -> bool {
        self.tree.language().scanner.layout.as_ref().is_some_and(|layout| layout.blocks.is_some())
    }

    /// Declares that a separator may come and go before the token `closer`, if an item stands there.
    pub fn allow_separator(&mut self, closer: usize, separator: &'t str) {
        let is_written = closer > 0 && self.tokens[closer - 1].text == separator;
        let after_item = closer - usize::from(is_written);
        let Some(last) = after_item.checked_sub(1).map(|last| self.tokens[last]) else { return };
        if last.text != separator && !last.role.separates() && !matches!(last.role, Role::Open(_)) {
            self.tokens[after_item].is_optional = is_written;
            self.tokens[closer].gap.may_have_separator = true;
            self.separators.insert(closer, separator);
        }
    }
}

//! All that the scanner knows at an offset, and how each token changes it.
//!
//! This is the layout of [`Layout::apply`], one token at a time.

use core::cmp::Ordering;

use super::interned::{Interner, Stack, Stacks};
use crate::layout::{Depth, MAX_SKIPPED};
use crate::{Cause, Effect, Layout, Scanner};

/// A [`Context`] by its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ContextId(u32);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Context {
    modes: Stack,
    /// The mode below those.
    bottom_mode: u16,
    brackets: Stack,
    blocks: Stack,
    /// The depth of the line, until it has had a token.
    new_line: Option<Depth>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Block {
    depth: Depth,
    /// A repair has hidden it from the rules, so its end makes no token.
    hidden: bool,
}

/// What comes of a line's depth, before its first token.
pub(super) enum Indentation {
    Indent,
    Dedent,
    Unchanged,
}

pub(super) struct Contexts<'a> {
    scanner: &'a Scanner,
    text: &'a str,
    all: Interner<Context>,
    /// A mode that a border has entered has the brackets that were open there.
    modes: Stacks<(u16, Option<Stack>)>,
    /// The items are the openers' roles.
    brackets: Stacks<i16>,
    blocks: Stacks<Block>,
}

impl Context {
    /// Whether the line has had a token, so that a line break ends a statement unless it is in brackets.
    pub(super) fn is_in_statement(self) -> bool {
        self.new_line.is_none()
    }

    pub(super) fn sees_line_break(self) -> bool {
        self.is_in_statement() && self.brackets.is_empty()
    }
}

impl<'a> Contexts<'a> {
    /// The default [`ContextId`] is that of the start of the text.
    pub(super) fn new(scanner: &'a Scanner, text: &'a str) -> Self {
        let (all, modes, brackets, blocks) = Default::default();
        let mut contexts = Self { scanner, text, all, modes, brackets, blocks };
        let new_line = scanner.layout.as_ref().map(|_| contexts.depth_at(0));
        contexts.all.number(Context { new_line, ..Context::default() });
        contexts
    }

    pub(super) fn get(&self, id: ContextId) -> Context {
        self.all.value(id.0)
    }

    /// The number of a context. It is most often `likely`, which spares a search.
    pub(super) fn id(&mut self, context: Context, likely: ContextId) -> ContextId {
        if self.get(likely) == context { likely } else { ContextId(self.all.number(context)) }
    }

    pub(super) fn mode(&self, context: Context) -> u16 {
        self.modes.pop(context.modes).map_or(context.bottom_mode, |((mode, _), _)| mode)
    }

    /// The context outside the last border.
    pub(super) fn outside(&self, context: Context) -> Context {
        let border = self.modes.items(context.modes).find_map(|((_, brackets), modes)| Some((brackets?, modes)));
        border.map_or(context, |(brackets, modes)| Context { modes, brackets, ..context })
    }

    fn depth_at(&self, line_start: usize) -> Depth {
        Depth::of(&self.text.as_bytes()[line_start..]).0
    }

    /// The innermost block and those around it. The text itself is a block of no depth.
    fn innermost(&self, blocks: Stack) -> (Block, Stack) {
        self.blocks.pop(blocks).unwrap_or_default()
    }

    /// The context after a token that ends at `end`.
    #[inline]
    pub(super) fn after(&mut self, mut context: Context, terminal: u16, end: usize) -> Context {
        match self.scanner.terminal(terminal).effect {
            Effect::Push(mode) => {
                let brackets = self.scanner.is_border(terminal).then_some(context.brackets);
                context.modes = self.modes.push(context.modes, (mode, brackets));
            }
            Effect::Pop if self.scanner.is_border(terminal) => context = self.outside(context),
            Effect::Pop => {
                let left = self.modes.pop(context.modes).filter(|((_, border), _)| border.is_none());
                context.modes = left.map_or(context.modes, |(_, below)| below);
            }
            Effect::Switch(mode) => match self.modes.pop(context.modes) {
                Some(((_, border), below)) => context.modes = self.modes.push(below, (mode, border)),
                None => context.bottom_mode = mode,
            },
            Effect::None | Effect::Close(_) => {}
        }
        let Some(layout) = &self.scanner.layout else { return context };
        match (layout.role(terminal), layout.blocks) {
            _ if self.scanner.terminal(terminal).kind == layout.newline => {
                return Context { brackets: Stack::default(), new_line: Some(self.depth_at(end)), ..context };
            }
            _ if terminal == layout.skipped => {
                return Context { new_line: context.new_line.map(|_| self.depth_at(end)), ..context };
            }
            (_, Some((_, dedent))) if terminal == dedent => {
                return Context { blocks: self.innermost(context.blocks).1, ..context };
            }
            (_, Some((indent, _))) if terminal == indent => return self.open_block(context, false),
            (Layout::TRIVIA, _) => return context,
            (0, _) => {}
            (opener @ 1.., _) => context.brackets = self.brackets.push(context.brackets, opener),
            (closer, _) => {
                let mut open = self.brackets.items(context.brackets).take(MAX_SKIPPED);
                context.brackets = open.find(|&(role, _)| role == -closer).map_or(context.brackets, |(_, below)| below);
            }
        }
        Context { new_line: None, ..context }
    }

    fn open_block(&mut self, context: Context, hidden: bool) -> Context {
        let block = Block { depth: context.new_line.unwrap_or_default(), hidden };
        Context { blocks: self.blocks.push(context.blocks, block), new_line: None, ..context }
    }

    /// Compares a new line with the open blocks, and leaves the hidden ones that it ends. The end of the text is
    /// a line of no depth.
    pub(super) fn indentation(&self, context: &mut Context, at_end: bool) -> (Indentation, Option<Cause>) {
        let Some(depth) = context.new_line.map(|depth| if at_end { Depth::default() } else { depth }) else {
            return (Indentation::Unchanged, None);
        };
        loop {
            let (block, outer) = self.innermost(context.blocks);
            let order = depth.wide.cmp(&block.depth.wide);
            let mixed = (depth.narrow.cmp(&block.depth.narrow) != order).then_some(Cause::MixedIndentation);
            match order {
                Ordering::Greater => return (Indentation::Indent, mixed),
                Ordering::Equal => return (Indentation::Unchanged, mixed),
                // A line between two levels stays in the deeper block, which is most often what was meant.
                Ordering::Less if depth.wide > self.innermost(outer).0.depth.wide => {
                    return (Indentation::Unchanged, mixed.or(Some(Cause::BadDedent)));
                }
                Ordering::Less if block.hidden => context.blocks = outer,
                Ordering::Less => return (Indentation::Dedent, None),
            }
        }
    }

    /// `context`, with the blocks of `other`.
    pub(super) fn with_blocks(context: Context, other: Context) -> Context {
        Context { blocks: other.blocks, ..context }
    }

    /// The context after a token that the text lacks, supplied at `offset`.
    pub(super) fn after_supplied(&mut self, context: Context, terminal: u16, offset: usize) -> Context {
        let (block, _) = self.innermost(context.blocks);
        match self.scanner.layout.as_ref().map(|layout| (layout.newline, layout.blocks)) {
            // What is left of the line is another statement of the same block.
            Some((newline, _)) if self.scanner.terminal(terminal).kind == newline => {
                let new_line = Some(self.starts_line(offset).unwrap_or(block.depth));
                Context { brackets: Stack::default(), new_line, ..context }
            }
            // The block is as shallow as it can be, so that the next line that is not indented ends it.
            Some((_, Some((indent, _)))) if terminal == indent => {
                let depth = Depth { wide: block.depth.wide + 1, ..block.depth };
                self.open_block(Context { new_line: Some(depth), ..context }, false)
            }
            Some((_, Some((_, dedent)))) if terminal == dedent => {
                let shown = self.blocks.items(context.blocks).find(|(block, _)| !block.hidden);
                let hidden = shown.map(|(block, outer)| self.blocks.push(outer, Block { hidden: true, ..block }));
                Context { blocks: hidden.unwrap_or_default(), ..context }
            }
            _ => Context { new_line: context.new_line, ..self.after(context, terminal, offset) },
        }
    }

    /// The context if the empty token of the layout that comes next is left out.
    pub(super) fn without_marker(&mut self, context: Context, terminal: u16) -> Context {
        match self.scanner.layout.as_ref().and_then(|layout| layout.blocks) {
            Some((indent, _)) if terminal == indent => self.open_block(context, true),
            Some((_, dedent)) if terminal == dedent => Context { new_line: None, ..context },
            _ => self.after(context, terminal, self.text.len()),
        }
    }

    /// The context if the text up to `offset` is left out.
    pub(super) fn without_text(&self, context: Context, offset: usize) -> Context {
        Context { new_line: context.new_line.map(|depth| self.starts_line(offset).unwrap_or(depth)), ..context }
    }

    /// The depth of the line, if only its indentation lies before the offset.
    fn starts_line(&self, offset: usize) -> Option<Depth> {
        let before = self.text[..offset].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with(['\n', '\r'])).then(|| self.depth_at(before.len()))
    }
}

//! Writes the document of a source: its tokens, and its gaps as the plans have them.

mod comments;

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

pub use comments::has_margin_of_stars;

use super::document::{Document, Op, width};
use super::plan::{Context, Join, Planner, Region, Step};
use super::read::{Limit, Line, Source};
use crate::tree::comments::line_breaks;

struct Builder<'s, 't> {
    source: &'s Source<'t>,
    document: Document<'t>,
    /// The column in the source of each indented block that is open.
    blocks: Vec<usize>,
    /// The first token of each aligned list that is open.
    lists: Vec<usize>,
}

pub fn document<'t>(source: &Source<'t>) -> Document<'t> {
    let mut builder =
        Builder { source, document: Document::new(source.tokens.len()), blocks: Vec::new(), lists: Vec::new() };
    let (mut planner, end) = (Planner::new(source), source.tokens.len() - 1);
    let edge = Join { line: Line::Hard, spaces: 0, ..Join::SPACE };
    let mut steps = vec![Step::Gap(end, edge)];
    if end > 0 {
        steps.extend([Step::Node(source.tree.root(), Context::ALONE), Step::Gap(0, edge)]);
    }
    while let Some(step) = steps.pop() {
        match step {
            Step::Node(node, context) => planner.plan(node, context, &mut steps),
            Step::Token(index) | Step::Gap(index, _) if builder.is_dropped(index) => {}
            Step::Token(index) => builder.token(index),
            Step::Verbatim(tokens) => builder.verbatim(tokens),
            Step::Gap(index, join) => builder.gap(index, join),
            Step::Begin(Region::Group(kind)) => builder.document.open(kind),
            Step::Begin(Region::Indent) => builder.document.push(Op::Indent),
            Step::Begin(Region::Column) => builder.document.push(Op::Align { list: None }),
            Step::End(Region::Group(_)) => builder.document.close(),
            Step::End(Region::Indent) => builder.document.push(Op::Dedent),
            Step::End(Region::Column) => builder.document.push(Op::EndColumn),
        }
    }
    builder.document.finish()
}

impl<'t> Builder<'_, 't> {
    /// Whether a token is an optional separator, which the gap after it writes if it is wanted.
    fn is_dropped(&self, index: usize) -> bool {
        let token = &self.source.tokens[index];
        token.is_optional && !token.gap.has_comment && !token.gap.has_line_end
    }

    fn token(&mut self, index: usize) {
        let text = self.source.tokens[index].text;
        if !text.bytes().any(|byte| matches!(byte, b'\r' | b'\n')) {
            return self.document.push(Op::Text(text, width(text) as u32));
        }
        self.document.push(Op::Lines(text));
        if self.source.spans_lines(index) {
            self.document.push(Op::BreakGroups);
        }
    }

    /// The gap before a token, with all that starts and ends there.
    fn gap(&mut self, index: usize, join: Join) {
        let (source, gap) = (self.source, self.source.tokens[index].gap);
        if let Some(separator) = gap.may_have_separator.then(|| source.separators[&index])
            && (!source.tokens[index - 1].is_optional || self.is_dropped(index - 1))
        {
            self.document.push(Op::IfBroken(separator));
        }
        if gap.is_fixed() {
            self.leave_lists(index, None);
            self.enter_blocks(index);
            self.document.push(Op::Raw(source.gap_text(index)));
        } else {
            self.white_space(index, join);
        }
        if source.aligned.contains_key(&index) {
            self.lists.push(index);
            self.document.push(Op::Align { list: Some(index as u32) });
        }
    }

    /// Ends the aligned lists that end before a token, but for those that a comment in this column is indented for.
    /// Returns whether one of them is still open. What comes next is then in its column.
    fn leave_lists(&mut self, index: usize, comment_column: Option<usize>) -> bool {
        let (source, mut is_inside) = (self.source, false);
        if let Some(&outermost) = source.list_ends.get(&index) {
            let is_left =
                |first: &mut usize| *first >= outermost && comment_column < Some(source.aligned[&*first].column);
            while let Some(first) = self.lists.pop_if(is_left) {
                self.document.push(Op::Unalign(first as u32));
            }
            is_inside = self.lists.last() >= Some(&outermost);
        }
        if is_inside || source.tokens[index].gap.starts_item {
            self.document.push(Op::Item);
        }
        is_inside
    }

    fn white_space(&mut self, index: usize, mut join: Join) {
        let (source, token) = (self.source, &self.source.tokens[index]);
        let (gap, is_inside) = (token.gap, index > 0 && !token.text.is_empty());
        let was_empty = || source.gap_span(index).is_empty() && !self.is_dropped(index - 1);
        if join.spaces == 0 && (gap.needs_trivia || is_inside && !was_empty() && source.fuses(index, "")) {
            join.spaces = 1;
        }
        let rest = if gap.has_comment { self.comments(index, &mut join) } else { source.gap_span(index).start };
        self.leave_lists(index, None);
        self.enter_blocks(index);
        let breaks = if gap.has_line_break { line_breaks(&source.tree.text()[rest..token.start as usize]) } else { 0 };
        let is_at_start = !gap.has_comment && (join.starts_body || index == 0);
        let kept = self.kept_breaks(index, breaks, !is_at_start && !join.ends_body && !token.text.is_empty());
        self.document.push(match join.line {
            _ if gap.has_comment && breaks > 0 => Op::Hard(kept),
            Line::Hard if index == 0 && !gap.has_comment && gap.limit != Limit::SameLineBreaks => return,
            Line::Hard if gap.limit != Limit::SameLine => Op::Hard(kept),
            Line::Soft | Line::Fill => {
                let breaks = if join.separates_items { kept.min(2) as u8 } else { 1 };
                Op::Soft { breaks, spaces: join.spaces, fills: join.line == Line::Fill && breaks == 1 }
            }
            _ if join.spaces == 0 => return,
            _ => Op::Spaces(join.spaces),
        });
    }

    /// How many line breaks to write for some in the gap before a token.
    fn kept_breaks(&self, index: usize, breaks: usize, keeps_blank_line: bool) -> u32 {
        let token = &self.source.tokens[index];
        let most = match keeps_blank_line {
            _ if token.gap.limit == Limit::SameLineBreaks => return breaks as u32,
            // Where nothing closes a block, two blank lines set the outermost ones apart.
            true if token.gap.has_line_end && token.depth == 0 && self.source.has_blocks() => 3,
            true => 2,
            false => 1,
        };
        breaks.clamp(1, most) as u32
    }

    /// Moves the margin to that of a token, if a statement starts there in a language with indented blocks.
    fn enter_blocks(&mut self, index: usize) {
        let token = &self.source.tokens[index];
        if (token.gap.has_line_end || index == 0) && self.source.has_blocks() {
            self.blocks.resize(token.depth as usize, width(self.indentation(token.start as usize)));
            self.document.push(Op::Margin(token.depth));
        }
    }

    /// The white space that the line of an offset starts with.
    fn indentation(&self, offset: usize) -> &'t str {
        let text = self.source.tree.text();
        let line = &text[text[..offset].rfind(['\r', '\n']).map_or(0, |end| end + 1)..offset];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// Writes some tokens with the gaps that they have. Where indentation has a meaning, later lines move with the first.
    fn verbatim(&mut self, tokens: Range<usize>) {
        let source = self.source;
        let moves = source.has_blocks() || !source.aligned.is_empty();
        let indentation = moves.then(|| self.indentation(source.tokens[tokens.start].start as usize));
        self.document.push(Op::Lines(source.tokens[tokens.start].text));
        for index in tokens.start + 1..tokens.end {
            let (token, mut rest) = (&source.tokens[index], source.gap_text(index));
            let is_plain = token.gap.has_line_end || !token.gap.is_fixed() && !token.gap.has_comment;
            while let Some((indentation, end)) = indentation.filter(|_| is_plain).zip(rest.find('\n')) {
                self.document.push(Op::Raw(&rest[..=end]));
                rest = &rest[end + 1..];
                if let Some(deeper) = rest.strip_prefix(indentation).filter(|it| !it.starts_with(['\r', '\n'])) {
                    [Op::Hard(0), Op::Item, Op::Text("", 0)].into_iter().for_each(|op| self.document.push(op));
                    rest = deeper;
                }
            }
            self.document.push(Op::Raw(rest));
            self.document.push(Op::Lines(token.text));
        }
    }
}

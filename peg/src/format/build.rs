//! Writes the document of a source: its tokens, and its gaps as the plans have them, with their comments.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::document::{Document, Op, width};
use super::plan::{Context, Join, Planner, Region, Step};
use super::read::{Limit, Line, Role, Source};
use crate::tree::Comment;
use crate::tree::comments::{is_blank, line_breaks};

struct Builder<'s, 't> {
    source: &'s Source<'t>,
    document: Document<'t>,
    /// The column in the source of each indented block that is open.
    blocks: Vec<usize>,
}

pub fn document<'t>(source: &Source<'t>) -> Document<'t> {
    let mut builder = Builder { source, document: Document::new(source.tokens.len()), blocks: Vec::new() };
    let (mut planner, end) = (Planner::new(source), source.tokens.len() - 1);
    let edge = Join { line: Line::Hard, spaces: 0, ..Join::SPACE };
    let mut steps = vec![Step::Gap(end, edge)];
    if end > 0 {
        steps.extend([Step::Node(source.tree.root(), Context::ALONE), Step::Gap(0, edge)]);
    }
    while let Some(step) = steps.pop() {
        match step {
            Step::Node(node, context) => planner.plan(node, context, &mut steps),
            Step::Token(index) if builder.is_dropped(index) => {}
            Step::Token(index) => {
                builder.document.push(Op::Text(source.tokens[index].text));
                if source.spans_lines(index) {
                    builder.document.push(Op::Lines);
                }
            }
            Step::Verbatim(tokens) => builder.verbatim(tokens),
            Step::Gap(index, _) if builder.is_dropped(index) => {}
            Step::Gap(index, join) => {
                source.list_ends.get(&index).into_iter().for_each(|&first| builder.document.push(Op::Unalign(first)));
                builder.gap(index, join);
                if source.aligned.contains_key(&index) {
                    builder.document.push(Op::Align { list: Some(index) });
                }
            }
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

    /// The gap before a token.
    fn gap(&mut self, index: usize, mut join: Join) {
        let (source, token) = (self.source, &self.source.tokens[index]);
        if let Some(separator) = source.separators.get(&index)
            && (!source.tokens[index - 1].is_optional || self.is_dropped(index - 1))
        {
            self.document.push(Op::IfBroken(separator));
        }
        if token.gap.starts_item {
            self.document.push(Op::Item);
        }
        if token.gap.limit == Limit::Fixed {
            self.enter_blocks(index);
            return self.document.push(Op::Raw(source.gap_text(index)));
        }
        let is_inside = index > 0 && !token.text.is_empty();
        let was_empty = || source.gap_span(index).is_empty() && !self.is_dropped(index - 1);
        if join.spaces == 0 && (token.gap.needs_trivia || is_inside && !was_empty() && source.fuses(index, "")) {
            join.spaces = 1;
        }
        let mut start = source.gap_span(index).start;
        if token.gap.has_comment {
            start = self.comments(index, &mut join);
        }
        self.enter_blocks(index);
        let breaks =
            if token.gap.has_line_break { line_breaks(&source.tree.text()[start..token.start as usize]) } else { 0 };
        let follows_comment = token.gap.has_comment;
        let keeps_blank = !join.ends_body && is_inside && !join.starts_body
            || follows_comment && !join.ends_body && !token.text.is_empty();
        let kept = self.kept_breaks(index, breaks, keeps_blank);
        self.document.push(match join.line {
            _ if follows_comment && breaks > 0 => Op::Hard(kept),
            Line::Hard if index == 0 && !follows_comment && token.gap.limit != Limit::SameLineBreaks => return,
            Line::Hard if token.gap.limit != Limit::SameLine => Op::Hard(kept),
            Line::Soft | Line::Fill => {
                let breaks = if join.separates_items { kept.min(2) as u8 } else { 1 };
                Op::Soft { breaks, spaces: join.spaces, fills: join.line == Line::Fill && breaks == 1 }
            }
            _ if join.spaces == 0 => return,
            _ => Op::Spaces(join.spaces),
        });
    }

    /// How many line breaks to write for some in the gap before a token.
    fn kept_breaks(&self, index: usize, breaks: usize, keeps_blank: bool) -> u32 {
        let token = &self.source.tokens[index];
        let most = match keeps_blank {
            _ if token.gap.limit == Limit::SameLineBreaks => return breaks as u32,
            // Where nothing closes a block, two blank lines set the outermost ones apart.
            true if token.gap.has_line_end && token.depth == 0 && self.source.has_blocks() => 3,
            true => 2,
            false => 1,
        };
        breaks.clamp(1, most) as u32
    }

    /// Writes the comments of a gap, and returns where the last ends. Each stays between the same tokens, and on a line
    /// of its own if it was. Those on the line of the next token go with it, after the gap's own line break.
    fn comments(&mut self, index: usize, join: &mut Join) -> usize {
        let (source, token, text) = (self.source, &self.source.tokens[index], self.source.tree.text());
        let comments = Vec::from_iter(source.comments(index));
        let mut end = source.gap_span(index).start;
        let ends_line = |end: usize| {
            text[end..].trim_start_matches([' ', '\t']).starts_with(['\r', '\n', '\u{2028}', '\u{2029}'])
                || text[end..].chars().all(is_blank)
        };
        // One comment that ends a line is enough to make remarks of those before it.
        let remarks = comments.iter().rposition(|comment| ends_line(comment.span().end)).map_or(0, |last| last + 1);
        let mut depth = self.blocks.len();
        for (number, comment) in comments.iter().enumerate() {
            let (breaks, is_remark) = (line_breaks(&text[end..comment.span().start]), number < remarks);
            let is_first = number == 0 && index == 0;
            let mut levels = 0;
            if breaks > 0 && (is_remark || number > 0 || join.line == Line::Hard) || is_first {
                let kept = self.kept_breaks(index, breaks, number > 0 || !join.starts_body);
                self.document.push(Op::Hard(if is_first && token.gap.limit != Limit::SameLineBreaks {
                    0
                } else {
                    kept
                }));
                if !is_remark {
                    self.enter_blocks(index);
                    join.line = Line::Never;
                } else if token.gap.has_line_end && source.has_blocks() {
                    let column = self.column(comment.span().start);
                    depth = depth.min(self.blocks.partition_point(|&block| block <= column)).max(token.depth as usize);
                    self.document.push(Op::Margin(depth as u32));
                } else if join.ends_body {
                    let is_deeper = || self.column(comment.span().start) > self.column(token.start as usize);
                    levels = usize::from(token.role.closes() || is_deeper());
                }
            } else if number > 0 || is_remark {
                let spaces = if is_remark && comment.text().starts_with('#') { 2 } else { 1 };
                self.document.push(Op::Spaces(spaces));
            } else if token.role.closes() || token.role.separates() || token.text.is_empty() {
                let follows_opener = matches!(source.tokens[index - 1].role, Role::Open(_));
                self.document.push(Op::Spaces(if follows_opener { join.spaces } else { 1 }));
            } else {
                let spaces = join.spaces.max(u8::from(!matches!(source.tokens[index - 1].role, Role::Open(_))));
                self.document.push(match core::mem::replace(&mut join.line, Line::Never) {
                    Line::Hard if token.gap.limit != Limit::SameLine => Op::Hard(1),
                    line @ (Line::Soft | Line::Fill) => Op::Soft { breaks: 1, spaces, fills: line == Line::Fill },
                    _ => Op::Spaces(spaces),
                });
            }
            (0..levels).for_each(|_| self.document.push(Op::Indent));
            self.comment(*comment, is_remark);
            (0..levels).for_each(|_| self.document.push(Op::Dedent));
            end = comment.span().end;
        }
        if !token.role.closes() && !token.role.separates() && !token.text.is_empty() {
            join.spaces = 1;
        }
        end
    }

    fn comment(&mut self, comment: Comment<'t>, is_remark: bool) {
        let op = if is_remark { Op::Remark } else { Op::Text };
        if !has_margin_of_stars(comment.text()) {
            return self.document.push(op(comment.text()));
        }
        for (number, line) in comment.text().lines().enumerate() {
            if number > 0 {
                self.document.push(Op::Hard(1));
                self.document.push(Op::Remark(" "));
            }
            self.document.push(Op::Remark(line.trim()));
        }
    }

    /// Moves the margin to that of a token, if a statement starts there in a language with indented blocks.
    fn enter_blocks(&mut self, index: usize) {
        let token = &self.source.tokens[index];
        if (token.gap.has_line_end || index == 0) && self.source.has_blocks() {
            let column = self.column(token.start as usize);
            self.blocks.resize(token.depth as usize, column);
            self.document.push(Op::Margin(token.depth));
        }
    }

    /// The white space that the line of an offset starts with.
    fn indentation(&self, offset: usize) -> &'t str {
        let text = self.source.tree.text();
        let line = &text[text[..offset].rfind(['\r', '\n']).map_or(0, |end| end + 1)..offset];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    fn column(&self, offset: usize) -> usize {
        width(self.indentation(offset))
    }

    /// Writes some tokens with the gaps that they have. Where indentation has a meaning, the later lines move with the first.
    fn verbatim(&mut self, tokens: Range<usize>) {
        let source = self.source;
        let moves = source.has_blocks() || !source.aligned.is_empty();
        let indentation = moves.then(|| self.indentation(source.tokens[tokens.start].start as usize));
        self.document.push(Op::Text(source.tokens[tokens.start].text));
        for index in tokens.start + 1..tokens.end {
            let (token, mut gap) = (&source.tokens[index], source.gap_text(index));
            while let Some(indentation) = indentation
                .filter(|_| token.gap.limit != Limit::Fixed && !token.gap.has_comment || token.gap.has_line_end)
                && let Some(end) = gap.find('\n')
            {
                self.document.push(Op::Raw(&gap[..=end]));
                gap = &gap[end + 1..];
                if let Some(rest) = gap.strip_prefix(indentation).filter(|rest| !rest.starts_with(['\r', '\n'])) {
                    [Op::Hard(0), Op::Item, Op::Text("")].into_iter().for_each(|op| self.document.push(op));
                    gap = rest;
                }
            }
            self.document.push(Op::Raw(gap));
            self.document.push(Op::Text(token.text));
        }
    }
}

/// Whether a comment has several lines, and each after the first starts with a `*`. Those follow its indentation.
pub fn has_margin_of_stars(comment: &str) -> bool {
    comment.contains('\n') && comment.lines().skip(1).all(|line| line.trim_start().starts_with('*'))
}

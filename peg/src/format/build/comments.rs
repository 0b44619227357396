//! Writes the comments of a gap.
//!
//! Each stays between the same two tokens. One that ends a line does so still, and stays on a line of its own if it was.
//! One on the line of the next token goes with that token, unless it is a closer or a separator.

use alloc::vec::Vec;

use super::Builder;
use crate::format::document::{Op, width};
use crate::format::plan::Join;
use crate::format::read::{Limit, Line, Role, parser_column};
use crate::tree::Comment;
use crate::tree::comments::line_breaks;

impl<'t> Builder<'_, 't> {
    /// Returns where the last ends, and leaves in `join` what is still to come before the token.
    pub(super) fn comments(&mut self, index: usize, join: &mut Join) -> usize {
        let (source, token) = (self.source, &self.source.tokens[index]);
        let (comments, gap) = (Vec::from_iter(source.comments(index)), source.gap_span(index));
        let is_last = token.text.is_empty();
        let last_break = source.gap_text(index).rfind(['\r', '\n', '\u{2028}', '\u{2029}']).map(|at| gap.start + at);
        let goes_with_next = !token.role.closes() && !token.role.separates() && !is_last;
        let follows_opener = index > 0 && matches!(source.tokens[index - 1].role, Role::Open(_));
        let (mut end, mut depth) = (gap.start, self.blocks.len());
        for (number, comment) in comments.into_iter().enumerate() {
            let breaks = line_breaks(&source.tree.text()[end..comment.span().start]);
            let ends_line = is_last || last_break >= Some(comment.span().end);
            let starts_text = number == 0 && index == 0;
            let is_on_own_line = breaks > 0 && ends_line;
            let own_column = is_on_own_line.then(|| parser_column(0, self.indentation(comment.span().start)));
            // A comment that ends the last line of a list does not end the list.
            let is_in_list = (is_on_own_line || !ends_line) && self.leave_lists(index, own_column);
            let mut is_indented = false;
            if starts_text || breaks > 0 && (ends_line || number > 0 || join.line == Line::Hard) {
                let kept = self.kept_breaks(index, breaks, number > 0 || !join.starts_body);
                self.document.push(Op::Hard(if starts_text && token.gap.limit != Limit::SameLineBreaks {
                    0
                } else {
                    kept
                }));
                let column = || width(self.indentation(comment.span().start));
                if !ends_line {
                    self.enter_blocks(index);
                    join.line = Line::Never;
                } else if token.gap.has_line_end && source.has_blocks() {
                    // Of the blocks that end here, it stays in the one that it is indented for.
                    let column = column();
                    depth = depth.min(self.blocks.partition_point(|&block| block <= column)).max(token.depth as usize);
                    self.document.push(Op::Margin(depth as u32));
                } else if join.ends_body && !is_in_list {
                    is_indented = token.role.closes() || column() > width(self.indentation(gap.end));
                }
            } else if number > 0 || ends_line {
                self.document.push(Op::Spaces(if ends_line && comment.text().starts_with('#') { 2 } else { 1 }));
            } else {
                let spaces = join.spaces.max(u8::from(!follows_opener));
                let line = if goes_with_next { core::mem::replace(&mut join.line, Line::Never) } else { Line::Never };
                self.document.push(match line {
                    Line::Hard if token.gap.limit != Limit::SameLine => Op::Hard(1),
                    Line::Soft | Line::Fill => Op::Soft { breaks: 1, spaces, fills: line == Line::Fill },
                    _ => Op::Spaces(spaces),
                });
            }
            self.comment(comment, ends_line, is_indented);
            if is_in_list {
                // It has the place of the item that the printer was waiting for.
                self.document.push(Op::Text("", 0));
            }
            end = comment.span().end;
        }
        join.spaces = join.spaces.max(u8::from(goes_with_next));
        end
    }

    fn comment(&mut self, comment: Comment<'t>, ends_line: bool, is_indented: bool) {
        if is_indented {
            self.document.push(Op::Indent);
        }
        if has_margin_of_stars(comment.text()) {
            for (number, line) in comment.text().lines().enumerate() {
                if number > 0 {
                    self.document.push(Op::Hard(1));
                    self.document.push(Op::Remark(" "));
                }
                self.document.push(Op::Remark(line.trim()));
            }
        } else {
            self.document.push(if ends_line { Op::Remark(comment.text()) } else { Op::Lines(comment.text()) });
        }
        if is_indented {
            self.document.push(Op::Dedent);
        }
    }
}

/// Whether a comment has several lines, and each after the first starts with a `*`. Those follow its indentation.
pub fn has_margin_of_stars(comment: &str) -> bool {
    comment.contains('\n') && comment.lines().skip(1).all(|line| line.trim_start().starts_with('*'))
}

//! What overrules a guessed plan: aligned lists, the language's rules, comments, and what the grammar forbids.

use alloc::vec::Vec;
use core::ops::Range;

use super::super::document::GroupKind;
use super::super::read::{Bracket, Extent, Keyword, Limit, Line, Marked, Role, Source};
use super::kinds::Kind;
use super::{Child, Planner, Region, Span};
use crate::ids::NodeId;
use crate::tree::comments::line_breaks;
use crate::tree::{Comment, Node};

/// A comment with this in it turns formatting off for the node that it describes.
const MARKER: &str = "fmt: skip";

/// The nodes that have the marker before them, or after them on their only line.
pub fn skipped_nodes(source: &Source<'_>, kinds: &[Kind]) -> Vec<NodeId> {
    let is_marker = |comment: Comment<'_>| comment.text().contains(MARKER);
    if !source.tree.text().contains(MARKER) {
        return Vec::new();
    }
    let is_marked = Vec::from_iter((0..source.tokens.len()).map(|index| source.comments(index).any(is_marker)));
    let is_skipped = |node: &Node<'_>| {
        let (kind, tokens) = (&kinds[node.kind_id().index()], source.tokens_of(crate::Element::Node(*node)));
        let may_trail = is_marked[tokens.end..].iter().take(2).any(|&is_marked| is_marked);
        let is_one_line = || !source.tokens[tokens.start + 1..tokens.end].iter().any(|token| token.gap.has_line_break);
        !kind.is_block
            && !tokens.is_empty()
            && (is_marked[tokens.start] && node.leading_comments().any(is_marker)
                || may_trail && is_one_line() && node.trailing_comments().any(is_marker))
    };
    source.tree.root().descendants().filter(is_skipped).map(Node::id).collect()
}

impl<'s, 't> Planner<'s, 't> {
    /// The children that are just these tokens.
    fn children_of(&self, tokens: &Range<usize>) -> Option<Range<usize>> {
        let start = self.children.binary_search_by_key(&tokens.start, |child| child.tokens.start).ok()?;
        let last = self.children.binary_search_by_key(&tokens.end, |child| child.tokens.end).ok()?;
        Some(start..last + 1)
    }

    /// Gives each aligned list to the outermost node that has it as a run of children.
    pub(super) fn align_lists(&mut self) {
        let lists = &self.source.aligned;
        for index in (0..self.children.len()).filter(|_| !lists.is_empty()) {
            let start = self.children[index].tokens.start;
            self.children[index].join.starts_item = index > 0 && self.items.contains(&start);
            let first = lists.partition_point(|items| items[0].start < start);
            for (number, items) in lists.iter().enumerate().skip(first).take_while(|(_, items)| items[0].start == start)
            {
                let tokens = start..items[items.len() - 1].end;
                if let Some(children) = self.children_of(&tokens).filter(|_| self.claimed.insert(number)) {
                    self.items.extend(items[1..].iter().map(|item| item.start));
                    self.spans.push(Span { region: Region::Align, children, has_gap: false });
                }
            }
            if self.children[index].join.starts_item {
                self.children[index].join.line = Line::Hard;
            }
        }
    }

    /// Whether a child starts an item of an aligned list.
    pub(super) fn starts_aligned_item(&self, index: usize) -> bool {
        let (lists, start) = (&self.source.aligned, self.children[index].tokens.start);
        !lists.is_empty()
            && (self.items.contains(&start) || lists.binary_search_by_key(&start, |items| items[0].start).is_ok())
    }

    /// The same, for any child but one that starts the node, and so may start an item of a list further out.
    pub(super) fn is_in_aligned_list(&self, index: usize) -> bool {
        self.starts_aligned_item(index)
            && (index > 0 || self.spans.first().is_some_and(|span| span.region == Region::Align))
    }

    /// Puts an aligned list on a line of its own, unless it follows a bullet or a word such as `let`.
    fn place_aligned_lists(&mut self) {
        for number in 0..self.spans.len() {
            let Span { region: Region::Align, children, .. } = self.spans[number].clone() else { continue };
            if let Some(previous) =
                children.start.checked_sub(1).filter(|_| !self.children[children.start].join.starts_item)
            {
                let leads = previous == 0 || self.children[previous].join.starts_item;
                let role = self.children[previous].role();
                if !matches!(role, Some(Role::Open(_)))
                    && (!leads || role.is_none() || role == Some(Role::Keyword(Keyword::Opens)))
                {
                    self.children[children.start].join.line = Line::Hard;
                    self.indent(children);
                }
            }
        }
    }

    /// Lines up the later lines of some children with the first.
    pub(super) fn column(&mut self, children: Range<usize>) {
        self.spans.push(Span { region: Region::Column, children, has_gap: false });
    }

    /// Makes each soft line break only if what stands before the next does not fit.
    pub(super) fn fill(&mut self, children: Range<usize>) {
        for Child { join, .. } in &mut self.children[children] {
            if join.line == Line::Soft && !join.starts_body && !join.ends_body {
                join.line = Line::Fill;
            }
        }
    }

    /// The runs of its children that rules have captured.
    fn marked(&self) -> &'s [Marked] {
        let rest = &self.source.marked[self.marked..];
        &rest[..rest.iter().take_while(|marked| marked.node == self.node.id()).count()]
    }

    pub(super) fn verbatim_end(&self, child: &Child<'_>) -> usize {
        let runs =
            self.marked().iter().filter(|it| it.extent == Extent::Verbatim && it.tokens.start == child.tokens.start);
        runs.map(|marked| marked.tokens.end).fold(child.tokens.end, usize::max)
    }

    pub(super) fn adjust(&mut self) {
        let (source, id) = (self.source, self.node.id());
        self.marked += source.marked[self.marked..].iter().take_while(|marked| marked.node < id).count();
        if !source.aligned.is_empty() {
            self.place_aligned_lists();
        }
        let mut asks_for_line = false;
        for child in self.children.iter_mut().skip(1) {
            let asked = source.tokens[child.tokens.start].gap.asked;
            child.join.spaces = asked.spaces.unwrap_or(child.join.spaces);
            child.join.line = asked.line.unwrap_or(child.join.line);
            asks_for_line |= asked.line == Some(Line::Soft);
        }
        if asks_for_line || !self.marked().is_empty() {
            self.add_marked_spans();
        }
        for index in 1..self.children.len() {
            self.limit(index);
        }
        // An indent with no line break of its own would only push the lines of inner nodes further right.
        let mut spans = core::mem::take(&mut self.spans);
        spans.retain(|span| span.region != Region::Indent || span.children.clone().any(|index| self.may_break(index)));
        self.spans = spans;
    }

    fn may_break(&self, index: usize) -> bool {
        let (child, gap) = (&self.children[index], self.source.tokens[self.children[index].tokens.start].gap);
        let continues_calls =
            index > 0 && matches!(self.children[0].context.continues, Some(super::Construct::Calls(_)));
        let is_block = self.kind_of(index).is_some_and(|kind| kind.is_block) && !self.source.has_blocks();
        index > 0 && (child.join.line != Line::Never || gap.has_comment && gap.has_line_break)
            || continues_calls && self.source.tokens[self.children[1].tokens.start].gap.limit == Limit::Free
            || is_block
            || child.context.continues == Some(super::Construct::List) && gap.limit == Limit::Free
    }

    /// Adds the spans that rules ask for, outside the guessed ones.
    fn add_marked_spans(&mut self) {
        let guessed = core::mem::take(&mut self.spans);
        if self.context.continues.is_none() {
            self.group(GroupKind::Plain, 0..self.children.len());
        }
        let mut fills = Vec::new();
        for extent in [Extent::Group, Extent::Indent, Extent::Hug, Extent::Fill, Extent::Verbatim] {
            for marked in self.marked().iter().filter(|marked| marked.extent == extent) {
                let Some(children) = self.children_of(&marked.tokens) else { continue };
                match extent {
                    Extent::Group => self.group(GroupKind::Plain, children),
                    Extent::Hug => self.group(GroupKind::Hugged, children),
                    Extent::Indent => self.marked_indent(children),
                    Extent::Fill => fills.push(children),
                    Extent::Verbatim => self.children[children.start].is_verbatim = true,
                }
            }
        }
        // A rule that says what was guessed anyway adds nothing.
        let asked = alloc::collections::BTreeSet::from_iter(self.spans.iter().map(Span::key));
        self.spans.extend(
            guessed
                .into_iter()
                .filter(|span| span.region == Region::Group(GroupKind::Plain) || !asked.contains(&span.key())),
        );
        fills.into_iter().for_each(|children| self.fill(children));
    }

    fn marked_indent(&mut self, children: Range<usize>) {
        self.children[children.start].join.starts_body = true;
        if let Some(next) = self.children.get_mut(children.end) {
            next.join.ends_body = true;
            // What is alone between two lines needs no further indent to stand out.
            if next.join.line != Line::Never && children.len() == 1 {
                self.children[children.start].context.levels = 0;
            }
        }
        self.indent(children);
    }

    /// Holds the gap before a child to what the grammar allows, and to the line breaks that its comments need.
    fn limit(&mut self, index: usize) {
        let (source, child) = (self.source, &mut self.children[index]);
        let (token, join) = (&source.tokens[child.tokens.start], &mut child.join);
        let follows_list = token.gap.has_line_break
            && !matches!(token.role, Role::Close(_))
            && source.list_ends.contains(&child.tokens.start);
        let was_planned = join.line != Line::Never;
        join.line = match token.gap.limit {
            Limit::SameLine | Limit::Fixed => Line::Never,
            Limit::NewLine | Limit::SameLineBreaks => Line::Hard,
            Limit::Free if join.starts_item || follows_list => Line::Hard,
            Limit::Free => join.line,
        };
        let breaks =
            join.line == Line::Hard || token.gap.has_comment && line_breaks(source.gap_text(child.tokens.start)) > 0;
        let stays_level = token.role.closes()
            || token.role.is_keyword() && child.node.is_none()
            || token.role == Role::Open(Bracket::Curly)
            || follows_list
            || join.starts_item;
        if breaks && !was_planned && !stays_level && !(token.gap.has_line_end && source.has_blocks()) {
            let children = index..child.next;
            self.indent(children);
        }
    }
}

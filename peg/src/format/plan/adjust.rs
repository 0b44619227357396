//! What overrules a guessed plan: aligned lists, the language's rules, comments, and what the grammar forbids.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::kinds::Kind;
use super::{Child, Construct, Planner, Region, Span};
use crate::format::document::GroupKind;
use crate::format::read::{Bracket, Extent, Keyword, Limit, Line, Marked, Role, Source};
use crate::ids::NodeId;
use crate::tree::{Comment, Node};

/// A comment with this in it turns formatting off for the node that it describes.
pub const MARKER: &str = "fmt: skip";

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

    /// Whether a child starts an item of an aligned list.
    pub(super) fn starts_aligned_item(&self, index: usize) -> bool {
        self.source.starts_aligned_item(self.children[index].tokens.start)
    }

    /// The same, unless the item is the node itself or something further out.
    pub(super) fn is_in_aligned_list(&self, index: usize) -> bool {
        let has_later_items = || (1..self.children.len()).any(|later| self.gap(later).starts_item);
        self.starts_aligned_item(index) && (index > 0 || has_later_items())
    }

    /// Puts an aligned list on a line of its own, unless it follows a bullet, an opener or a word such as `let`.
    fn place_aligned_lists(&mut self) {
        for index in 1..self.children.len() {
            let Some(list) = self.source.aligned.get(&self.children[index].tokens.start) else { continue };
            let (leads, role) = (index == 1 || self.gap(index - 1).starts_item, self.children[index - 1].role());
            let stays = match role {
                None | Some(Role::Keyword(Keyword::Opens)) => false,
                Some(Role::Open(_)) => true,
                Some(_) => leads,
            };
            if !stays && self.children[index].join.line != Line::Hard {
                (self.children[index].join.line, self.children[index].join.starts_body) = (Line::Hard, true);
                self.indent(index..self.children.partition_point(|child| child.tokens.start < list.end));
            }
        }
    }

    /// Lines up the later lines of some children with the first.
    pub(super) fn column(&mut self, children: Range<usize>) {
        match self.source.aligned.is_empty() {
            true => self.spans.push(Span { region: Region::Column, children, has_gap: false }),
            false => self.indent(children.start + 1..children.end),
        }
    }

    /// Makes each soft line break only if what stands before the next does not fit.
    pub(super) fn fill(&mut self, children: Range<usize>) {
        for index in children.filter(|&index| index > 0) {
            let is_edge = matches!(self.children[index - 1].role(), Some(Role::Open(_)))
                || matches!(self.children[index].role(), Some(Role::Close(_)));
            if self.children[index].join.line == Line::Soft && !is_edge {
                self.children[index].join.line = Line::Fill;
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

    /// Whether a line can start at a child, or among the parts of it that are planned as its parent's own.
    fn may_break(&self, index: usize) -> bool {
        let (child, gap) = (&self.children[index], self.gap(index));
        let starts_line = index > 0 && (child.join.line != Line::Never || gap.has_comment && gap.has_line_break);
        let is_block = self.kind_of(index).is_some_and(|kind| kind.is_block) && !self.source.has_blocks();
        let is_in_chain = matches!(self.children[0].context.continues, Some(Construct::Calls(_)));
        let is_list = child.context.continues == Some(Construct::List);
        starts_line || is_block || (is_in_chain || is_list) && gap.limit == Limit::Free
    }

    /// Adds the spans that rules ask for, outside the guessed ones.
    fn add_marked_spans(&mut self) {
        let guessed = core::mem::take(&mut self.spans);
        if self.context.continues.is_none() {
            self.group(GroupKind::Plain, 0..self.children.len());
        }
        let (mut fills, mut indents) = (Vec::new(), BTreeMap::new());
        for extent in [Extent::Group, Extent::Indent, Extent::Hug, Extent::Fill, Extent::Verbatim] {
            for marked in self.marked().iter().filter(|marked| marked.extent == extent) {
                let Some(children) = self.children_of(&marked.tokens) else { continue };
                match extent {
                    Extent::Group => self.group(GroupKind::Plain, children),
                    Extent::Hug => self.group(GroupKind::Hugged, children),
                    Extent::Indent => {
                        // Two rules that indent from one child on mean one indent.
                        let end = indents.entry(children.start).or_insert(children.end);
                        *end = children.end.max(*end);
                    }
                    Extent::Fill => fills.push(children),
                    Extent::Verbatim => self.children[children.start].is_verbatim = true,
                }
            }
        }
        indents.into_iter().for_each(|(start, end)| self.marked_indent(start..end));
        self.keep_compatible(guessed);
        fills.into_iter().for_each(|children| self.fill(children));
    }

    /// Adds the guessed spans back, but for those that cross a rule's, and indents that a rule's indent stands for.
    fn keep_compatible(&mut self, guessed: Vec<Span>) {
        let (mut innermost, mut indents) =
            (vec![0..self.children.len(); self.children.len()], vec![0..0; self.children.len()]);
        for Span { region, children, .. } in &self.spans {
            let covered = if *region == Region::Indent { &mut indents } else { &mut innermost };
            covered[children.clone()].fill(children.clone());
        }
        let is_compatible = |span: &Span| {
            let Range { start, end } = span.children;
            let crosses = |asked: &Range<usize>| {
                asked.start < start && start < asked.end && asked.end < end
                    || start < asked.start && asked.start < end && end < asked.end
            };
            let is_in_brackets = start > 0 && self.children[start - 1].next == end + 1 && indents[start].start != start;
            let is_replaced = span.region == Region::Indent && !indents[start].is_empty() && !is_in_brackets;
            !is_replaced
                && ![start, end - 1].iter().any(|&index| crosses(&innermost[index]) || crosses(&indents[index]))
        };
        let kept = Vec::from_iter(guessed.into_iter().filter(|span| is_compatible(span)));
        self.spans.extend(kept);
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

    /// Holds the gap before a child to what the grammar allows. A line break that the plan lacks gets an indent.
    fn limit(&mut self, index: usize) {
        let (gap, start) = (self.gap(index), self.children[index].tokens.start);
        let is_soft = |child: &Child<'_>| child.join.line == Line::Soft;
        let is_in_chain = self.is_infix(index) && self.children.get(index + 1).is_some_and(is_soft);
        let child = &mut self.children[index];
        let was_planned = child.join.line != Line::Never || is_in_chain;
        match gap.limit {
            Limit::SameLine | Limit::Fixed => child.join.line = Line::Never,
            Limit::NewLine | Limit::SameLineBreaks => child.join.line = Line::Hard,
            Limit::Free => {}
        }
        let must_break = gap.keeps_line_break() || gap.has_comment && gap.has_line_break;
        if was_planned || !must_break {
            return;
        }
        let is_level = matches!(child.role(), Some(Role::Keyword(_) | Role::Close(_)))
            || child.first == Role::Open(Bracket::Curly);
        let has_own_column = gap.starts_item
            || self.source.list_ends.contains_key(&start)
            || gap.has_line_end && self.source.has_blocks();
        if !is_level && !has_own_column {
            self.indent(index..self.children[index].next);
        }
    }
}

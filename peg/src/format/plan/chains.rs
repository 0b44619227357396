//! The tightest line breaks: in chains of operators, of calls, and of operands with nothing between them.
//!
//! A chain is mostly nested nodes. Those of one level are one group, so that the loosest operators break first, and all
//! together.

use core::ops::Range;

use super::super::document::GroupKind;
use super::super::read::{Bracket, Limit, Line, Role};
use super::{Construct, Context, Planner};
use crate::ids::NodeId;
use crate::tree::{Element, Node};

impl Planner<'_, '_> {
    pub(super) fn chain(&mut self, children: Range<usize>) {
        if children.len() < 2 {
            return;
        }
        let is_operator = |it: &Self, index: usize| index > children.start && it.children[index].join.line == Line::Never && it.is_infix(index) && it.children[children.end - 1].last != Role::Semicolon && (it.children[index].is(Role::Operator) || !it.children[children.start].role().is_some_and(Role::is_keyword));
        let is_argument = |index: usize| self.children[index].join.spaces > 0 && self.children[index].last != Role::Close(Bracket::Curly) && (self.children[index].is(Role::Word) || self.kind_of(index).is_some_and(|kind| kind.is_operand));
        if let Some(first) = self.find(children.clone(), is_operator) {
            let mut from = first;
            while let Some(operator) = self.find(from..children.end, is_operator) {
                // Where a line break before the operator would end the statement, it comes after.
                let may_lead = self.source.tokens[self.children[operator].tokens.start].gap.limit == Limit::Free;
                self.children[operator + usize::from(!may_lead)].join.line = Line::Soft;
                from = operator + 1;
            }
            self.operands(children, first);
        } else if self.kind().is_operand && children.clone().all(is_argument) {
            (children.start + 1..children.end).for_each(|index| self.children[index].join.line = Line::Soft);
            self.operands(children.clone(), children.start + 1);
        } else {
            self.calls(children);
        }
    }

    /// Groups a chain, and indents it from its first line break on.
    fn operands(&mut self, children: Range<usize>, first_break: usize) {
        let is_whole = children.len() == self.children.len();
        let levels = if is_whole { self.context.levels } else { 1 };
        self.group_unless_continued(Construct::Operators, children.clone());
        (0..levels).for_each(|_| self.indent(first_break..children.end));
        let (first, last) = (children.start, children.end - 1);
        if is_whole && self.is_same_level(first) {
            self.children[first].context = Context { continues: Some(Construct::Operators), levels };
        } else if self.children[first_break].is(Role::Operator) || self.children[first_break].first.is_keyword() {
            // A tighter chain at the start is indented as it would be further on.
            self.children[first].context.levels = levels.saturating_add(1).min(4);
        }
        if is_whole && self.is_same_level(last) {
            self.children[last].context = Context { continues: Some(Construct::Operators), levels: 0 };
        }
    }

    /// Whether a child is made by the same alternative as the node, or has an operator that is as tight.
    fn is_same_level(&self, index: usize) -> bool {
        let Some(node) = self.children[index].node else { return false };
        let operator = || node.children().nth(1).and_then(Element::as_token).map(|token| token.text());
        let are_alike = |marks: &[&str]| marks.contains(&self.text(1)) && operator().is_some_and(|it| marks.contains(&it));
        let has_operands = || node.children().next().is_some_and(|first| first.as_node().is_some());
        (node.shape() == self.node.shape() || are_alike(&["+", "-"]) || are_alike(&["*", "/", "%"])) && has_operands()
    }

    /// `a.b().c().d()` breaks before each dot that follows a call.
    fn calls(&mut self, children: Range<usize>) {
        let is_whole = children.len() == self.children.len();
        let is_link = |it: &Self, index: usize| index > children.start && it.children[index].first == Role::Dot && it.children[index].join.spaces == 0 && it.children[index - 1].last == Role::Close(Bracket::Round);
        let own = self.find(children.clone(), is_link);
        let lowest = match self.context.continues {
            Some(Construct::Calls(lowest)) => Some(lowest),
            _ if is_whole && self.children[1].join.spaces == 0 => self.children[0].node.and_then(|first| self.lowest_link(first)),
            _ => None,
        };
        let inner = lowest.filter(|&lowest| lowest != self.node.id());
        let Some(first_break) = inner.map(|_| children.start + 1).or(own) else { return };
        if !matches!(self.context.continues, Some(Construct::Calls(_))) {
            self.group(GroupKind::Plain, children.clone());
            if let Some(arguments) = self.find(first_break..children.end, |it, index| it.children[index].next == children.end && matches!(it.children[index].first, Role::Open(_))) {
                self.group(GroupKind::Hugged, arguments..children.end);
            }
        }
        if let Some(lowest) = inner {
            self.children[0].context.continues = Some(Construct::Calls(lowest));
        }
        self.indent(first_break..children.end);
        let mut from = children.start;
        while let Some(link) = self.find(from..children.end, is_link) {
            (self.children[link].join.line, from) = (Line::Soft, link + 1);
        }
    }

    /// The innermost node of a chain of calls that has a dot after a call.
    fn lowest_link(&self, mut node: Node<'_>) -> Option<NodeId> {
        let mut lowest = None;
        while let Some(Element::Node(first)) = node.children().next() {
            let (inner, outer) = (self.tokens_of(first), self.tokens_of(node));
            if inner.is_empty() || inner.end == outer.end {
                break;
            }
            match (self.source.tokens[inner.end - 1].role, self.source.tokens[inner.end].role) {
                (Role::Close(Bracket::Round), Role::Dot | Role::Colon) => lowest = Some(node.id()),
                (_, Role::Dot | Role::Colon | Role::Open(_)) => {}
                _ if inner.end + 1 == outer.end => {}
                _ => break,
            }
            node = first;
        }
        lowest
    }
}

//! The tightest line breaks: in chains of operators, of calls, and of operands with nothing between them.
//!
//! A chain is mostly nested nodes. Those of one level are one group, so that the loosest operators break first, and all
//! together.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Construct, Context, Planner};
use crate::format::document::GroupKind;
use crate::format::read::{Bracket, Limit, Line, Role};
use crate::tree::Element;

/// The fewest dots after calls that make a chain, and the fewest tokens that can have as many.
const MIN_LINKS: usize = 2;
const MIN_CHAIN: usize = 4 * MIN_LINKS + 1;

impl Planner<'_, '_> {
    pub(super) fn chain(&mut self, children: Range<usize>) {
        if children.len() < 2 {
            return;
        }
        // A keyword is an operator only in an expression that no keyword leads.
        let takes_keywords = self.kind().is_operand && !self.is_keyword(children.start);
        let is_statement = self.children[children.end - 1].last == Role::Semicolon;
        let is_operator = |it: &Self, index: usize| {
            let is_free = index > children.start && it.children[index].join.line == Line::Never && !is_statement;
            is_free && it.is_infix(index) && (takes_keywords || !it.is_keyword(index) || it.is_between_peers(index))
        };
        let is_argument = |index: usize| {
            let child = &self.children[index];
            let is_apart = child.join.spaces > 0 && child.last != Role::Close(Bracket::Curly);
            is_apart && (child.is(Role::Word) || self.is_operand_node(index))
        };
        if let Some(first) = self.find(children.clone(), is_operator) {
            let mut from = first;
            while let Some(operator) = self.find(from..children.end, is_operator) {
                // Where a line break before the operator would end the statement, it comes after.
                let may_lead = self.gap(operator).limit == Limit::Free;
                self.children[operator + usize::from(!may_lead)].join.line = Line::Soft;
                from = operator + 1;
            }
            self.operands(children, first);
        } else if self.kind().is_operand && children.clone().all(is_argument) {
            (children.start + 1..children.end).for_each(|index| self.children[index].join.line = Line::Soft);
            self.context.levels = self.context.levels.min(1);
            self.operands(children.clone(), children.start + 1);
        } else {
            self.calls(children);
        }
    }

    /// Whether a child stands between two nodes of one kind, as in a ladder's `term ('or' term)*`.
    fn is_between_peers(&self, index: usize) -> bool {
        let (left, right) = (&self.children[index - 1], &self.children[index + 1]);
        !self.is_keyword(0) && left.node.is_some() && right.node.is_some() && left.kind == right.kind
    }

    /// Groups a chain, and indents it from its first line break on.
    fn operands(&mut self, children: Range<usize>, first_break: usize) {
        let is_whole = children.len() == self.children.len();
        let has_leading_operator =
            self.children[children.start].is(Role::Operator) && self.text(children.start) == self.text(first_break);
        let levels = if is_whole && !has_leading_operator { self.context.levels } else { u8::from(!is_whole) };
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
        let are_alike =
            |marks: &[&str]| marks.contains(&self.text(1)) && operator().is_some_and(|it| marks.contains(&it));
        let has_operands = || node.children().next().is_some_and(|first| first.as_node().is_some());
        (node.shape() == self.node.shape() || are_alike(&["+", "-"]) || are_alike(&["*", "/", "%"])) && has_operands()
    }

    /// `a.b().c().d()` breaks before each dot that follows a call, and before the first call if that does not fit.
    fn calls(&mut self, children: Range<usize>) {
        let first_dot = match self.context.continues {
            Some(Construct::Calls(first_dot)) => first_dot,
            _ => {
                let Some(first_dot) = self.first_dot(children.clone()) else { return };
                self.group(GroupKind::Plain, children.clone());
                first_dot
            }
        };
        let Some(start) =
            self.find(children.start + 1..children.end, |it, index| it.children[index].tokens.start >= first_dot)
        else {
            return;
        };
        if self.children[children.start].tokens.end > first_dot {
            self.children[children.start].context.continues = Some(Construct::Calls(first_dot));
        }
        self.indent(start..children.end);
        let mut from = start;
        while let Some(dot) = self.find(from..children.end, |it, index| it.children[index].first == Role::Dot) {
            if self.children[dot - 1].last == Role::Close(Bracket::Round) {
                self.children[dot].join.line = Line::Soft;
            } else if self.children[dot].tokens.start == first_dot {
                self.children[dot].join.line = Line::Fill;
            }
            from = dot + 1;
        }
    }

    /// The token at which a chain of calls can first break, if it has enough of them.
    fn first_dot(&self, children: Range<usize>) -> Option<usize> {
        let tokens = &self.source.tokens;
        let is_dot = |token: usize| matches!(tokens[token].role, Role::Dot | Role::Colon);
        let follows_call = |token: &usize| tokens[token - 1].role == Role::Close(Bracket::Round);
        if self.children[children.start + 1].join.spaces > 0
            || self.children[children.end - 1].tokens.end - self.children[children.start].tokens.start < MIN_CHAIN
        {
            return None;
        }
        let own = self.children[children.start + 1..children.end].iter().filter(|child| child.first == Role::Dot);
        let mut dots = Vec::from_iter(own.map(|child| child.tokens.start));
        let mut inner = self.children[children.start].node;
        while let Some(node) = inner {
            let mut parts = node
                .children()
                .map(|child| (child.as_node(), self.source.tokens_of(child)))
                .filter(|(_, tokens)| !tokens.is_empty());
            let Some((first, head)) = parts.next() else { break };
            if !is_dot(head.end)
                && !matches!(tokens[head.end].role, Role::Open(_))
                && head.end + 1 < self.tokens_of(node).end
            {
                break;
            }
            dots.extend(parts.map(|(_, part)| part.start).filter(|&token| is_dot(token)));
            inner = first;
        }
        dots.sort_unstable();
        let link = dots
            .iter()
            .position(follows_call)
            .filter(|_| dots.iter().copied().filter(follows_call).count() >= MIN_LINKS)?;
        Some(dots[link.saturating_sub(1)])
    }
}

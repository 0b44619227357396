//! Decides which of a node's children touch, and what an operator is by its neighbours.

use super::Planner;
use crate::format::read::{Bracket, Role};

impl Planner<'_, '_> {
    pub(super) fn set_spaces(&mut self) {
        let mut in_conditional = false;
        for index in 1..self.children.len() {
            let role = match self.children[index].role() {
                Some(Role::Colon) if core::mem::take(&mut in_conditional) => Some(Role::Operator),
                Some(Role::Colon | Role::Assign) if self.leads_to_member(index) => Some(Role::Dot),
                Some(Role::Dot) if self.is_operator_dot(index) => Some(Role::Operator),
                _ => None,
            };
            role.into_iter().for_each(|role| self.set_role(index, role));
            in_conditional |= self.text(index) == "?" && self.is_infix(index);
            self.children[index].join.spaces = u8::from(!self.touches(index));
        }
    }

    /// `list->next` and `file:read()`.
    fn leads_to_member(&self, index: usize) -> bool {
        let has_name = index == 1 && self.children.get(2).is_some_and(|name| name.is(Role::Word));
        let is_call = self.text(index) == ":" && self.children.get(3).is_some_and(|next| next.starts_operand());
        has_name && self.is_operand_node(0) && self.kind().is_operand && (is_call || self.text(index) == "->")
    }

    /// `first :: rest`, `name :: Type`, and a `..` that a rule puts spaces around.
    fn is_operator_dot(&self, index: usize) -> bool {
        let is_spaced = index + 1 < self.children.len() && self.gap(index + 1).asked.spaces > Some(0);
        // Only the author's space tells a signature from a path.
        let is_signature = || {
            self.children.get(index + 1).is_some_and(|next| next.node.is_some())
                && !self.source.gap_text(self.children[index].tokens.start).is_empty()
        };
        let joins_operands = self.is_operand_node(index - 1) && self.is_operand_node(index + 1);
        is_spaced || self.text(index) == "::" && (joins_operands || is_signature())
    }

    /// Whether a child touches the one before it.
    fn touches(&self, index: usize) -> bool {
        let (left, right) = (&self.children[index - 1], &self.children[index]);
        // An operand's first token says nothing of its place, and nor does the last of any node.
        let first = if self.is_operand_node(index) || self.gap(index).starts_item { Role::Word } else { right.first };
        match (left.role(), first) {
            (Some(Role::Open(_)), Role::Close(_)) => true,
            (Some(Role::Open(_)), _) => !self.is_padded(index - 1),
            (_, Role::Close(_)) => !right.opener.is_some_and(|opener| self.is_padded(opener)),
            (_, Role::Comma | Role::Semicolon) => true,
            _ if left.last.separates() => false,
            // `end.`
            (Some(Role::Keyword(_)), Role::Dot) => index + 1 == self.children.len(),
            (Some(Role::Dot), _) => true,
            (_, Role::Dot) => left.ends_operand(),
            (_, Role::Colon) => !left.is(Role::Assign),
            // `:symbol`
            (Some(Role::Colon), _) => index == 1 && self.kind().is_operand,
            (Some(Role::Operator), _) => self.is_prefix(index - 1) || self.is_macro_mark(index - 1),
            (_, Role::Operator) if right.node.is_none() => self.is_postfix(index),
            (_, Role::Operator) => left.ends_operand() && matches!(self.text(index), "<" | "?" | "!" | "++" | "--"),
            (Some(Role::Keyword(_)), Role::Open(Bracket::Angle)) => self.text(index) != "|",
            (Some(Role::Keyword(_)), Role::Open(Bracket::Round)) => self.is_called_keyword(index - 1),
            (_, Role::Open(bracket)) => bracket != Bracket::Curly && left.ends_operand() && self.is_attached(index),
            (Some(Role::Close(Bracket::Round)), _) => self.is_cast(index),
            // `[]int`
            (Some(Role::Close(Bracket::Square)), _) => index == 2 && self.children.len() == 3 && left.opener == Some(0),
            _ => false,
        }
    }

    /// Whether an opener has a space after it: a brace does, but for those of `${a}` and `a::{b, c}`.
    fn is_padded(&self, opener: usize) -> bool {
        let follows_dot = opener > 0 && self.children[opener - 1].is(Role::Dot);
        self.children[opener].is(Role::Open(Bracket::Curly)) && !follows_dot && !self.opens_substitution(opener)
    }

    /// Whether a bracket belongs to the operand before it, unlike that of a statement, `CREATE TABLE t (…)` or `x []int`.
    fn is_attached(&self, index: usize) -> bool {
        let is_command = index > 2 && self.is_keyword(1) && self.source.is_any_case(self.children[0].tokens.start);
        let is_type =
            self.children[index].node.is_some() && self.text(index) == "[" && !self.children[index].last.closes();
        !is_command && !is_type && !self.kind_of(index).is_some_and(|kind| kind.is_statement || kind.is_block)
    }

    /// `(int)x`
    fn is_cast(&self, index: usize) -> bool {
        let is_last = self.children[0].next == index && index + 1 == self.children.len();
        is_last && self.is_operand_node(index) && self.children[index].first != Role::Open(Bracket::Curly)
    }

    /// Whether a keyword is written like a function, as in `sizeof(x)` and `fn(a) { … }`, and unlike `if (x) …`.
    fn is_called_keyword(&self, index: usize) -> bool {
        let (opener, rest) = (&self.children[index + 1], &self.children[self.children[index + 1].next..]);
        let is_all = index == 0 && opener.node.is_none() && rest.iter().all(|child| child.is(Role::Semicolon));
        is_all || ["fn", "fun", "func", "function"].contains(&self.text(index))
    }

    /// Whether an operand comes before a child, perhaps with the same postfix operator, as in `char**`.
    fn follows_operand(&self, index: usize) -> bool {
        let repeats =
            index > 1 && matches!(self.text(index), "?" | "!" | "*") && self.text(index - 1) == self.text(index);
        index > 0 && !self.gap(index).starts_item && self.children[index - 1 - usize::from(repeats)].ends_operand()
    }

    /// Whether an operand comes after a child, perhaps with a few prefix operators.
    fn precedes_operand(&self, index: usize) -> bool {
        let next = self.children[index + 1..].iter().take(4).find(|child| !child.is(Role::Operator));
        next.is_some_and(|child| child.starts_operand() || child.first.is_keyword())
    }

    /// Whether an operator or a keyword stands between two operands.
    pub(super) fn is_infix(&self, index: usize) -> bool {
        let is_operator = self.children[index].is(Role::Operator) || self.is_keyword(index);
        is_operator && self.follows_operand(index) && self.precedes_operand(index) && !self.is_macro_mark(index)
    }

    fn is_prefix(&self, index: usize) -> bool {
        let (text, next) = (self.text(index), &self.children[index + 1]);
        // Only the author's space tells the `-` of a list's item from a sign.
        let is_bullet = self.starts_aligned_item(index) && !self.source.gap_text(next.tokens.start).is_empty();
        // `SELECT * FROM`
        let is_operand =
            index > 0 && self.is_keyword(index - 1) && (self.is_keyword(index + 1) || self.is_clause(index + 1));
        let is_spaced = text.contains(['=', '<', '>', '|', '/', ':']) || next.is(Role::Assign);
        !(self.follows_operand(index) || is_bullet || is_operand || is_spaced)
    }

    fn is_postfix(&self, index: usize) -> bool {
        self.is_macro_mark(index) || self.follows_operand(index) && !self.precedes_operand(index)
    }

    /// The `!` of `print!(…)`.
    fn is_macro_mark(&self, index: usize) -> bool {
        let opens = self.children.get(index + 1).is_some_and(|next| matches!(next.first, Role::Open(_)));
        self.text(index) == "!" && self.follows_operand(index) && opens && !self.is_operand_node(index + 1)
    }
}

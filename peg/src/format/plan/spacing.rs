//! Pairs a node's brackets, and decides which of its children touch.

use alloc::vec::Vec;

use super::super::read::{Bracket, Role};
use super::Planner;

impl Planner<'_, '_> {
    pub(super) fn pair_brackets(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.children.len() {
            let innermost = open.last().map(|&opener| (opener, self.children[opener].first));
            match (self.children[index].role(), self.text(index)) {
                (Some(Role::Open(_)), _) => open.push(index),
                (Some(Role::Close(_)), _) => {
                    while open.pop_if(|opener| self.children[*opener].first == Role::Operator).is_some() {}
                    open.pop().into_iter().for_each(|opener| self.children[opener].next = index + 1);
                }
                (Some(Role::Operator), "<" | "</") => open.push(index),
                (Some(Role::Operator), "|")
                    if self.children[..index].iter().all(|it| it.role().is_some_and(Role::is_keyword)) =>
                {
                    open.push(index)
                }
                (Some(Role::Operator), text) => {
                    if let Some((opener, Role::Operator)) = innermost
                        && self.closes_angle(opener, index, text)
                    {
                        open.pop();
                        self.children[opener].next = index + 1;
                        self.set_role(opener, Role::Open(Bracket::Angle));
                        self.set_role(index, Role::Close(Bracket::Angle));
                    }
                }
                (Some(Role::Colon | Role::Assign), ":" | "->") if self.is_member_access(index) => {
                    self.set_role(index, Role::Dot)
                }
                (Some(Role::Dot), text)
                    if text == "::" && self.is_between_operands(index) || self.is_spaced_by_rule(index) =>
                {
                    self.set_role(index, Role::Operator)
                }
                _ => {}
            }
        }
    }

    fn set_role(&mut self, index: usize, role: Role) {
        (self.children[index].first, self.children[index].last) = (role, role);
    }

    fn is_operand_node(&self, index: usize) -> bool {
        index < self.children.len() && self.kind_of(index).is_some_and(|kind| kind.is_operand)
    }

    fn is_spaced_by_rule(&self, index: usize) -> bool {
        self.source.tokens[self.children[index].tokens.end].gap.asked.spaces.is_some_and(|spaces| spaces > 0)
    }

    fn is_between_operands(&self, index: usize) -> bool {
        index > 0 && self.is_operand_node(index - 1) && self.is_operand_node(index + 1)
    }

    /// Whether an operator closes an earlier one: not in `a < b > c`, nor in `| a | b | c`.
    fn closes_angle(&self, opener: usize, index: usize, text: &str) -> bool {
        match (self.text(opener), text) {
            ("|", "|") => {
                let is_bar = |other: usize| self.children[other].role().is_some() && self.text(other) == "|";
                self.kind().is_operand && self.kind().has_comma && !(index + 1..self.children.len()).any(is_bar)
            }
            ("<" | "</", ">" | "/>") => {
                opener == 0 || !self.is_operand_node(opener - 1) || !self.is_operand_node(index + 1)
            }
            _ => false,
        }
    }

    /// Whether a `->` or a `:` leads to a member, as in `list->next` and `file:read()`.
    fn is_member_access(&self, index: usize) -> bool {
        let is_named =
            index == 1 && self.is_operand_node(0) && self.children.get(2).is_some_and(|it| it.is(Role::Word));
        let has_arguments = self.children.get(3).is_some_and(|it| it.starts_operand());
        is_named && self.kind().is_operand && (self.text(index) == "->" || has_arguments)
    }

    pub(super) fn set_spaces(&mut self) {
        let mut in_conditional = false;
        for index in 1..self.children.len() {
            let touches = match self.children[index].role() {
                Some(Role::Colon) if core::mem::take(&mut in_conditional) => {
                    self.set_role(index, Role::Operator);
                    false
                }
                _ => self.touches(index),
            };
            in_conditional |= self.text(index) == "?" && self.is_infix(index);
            self.children[index].join.spaces = u8::from(!touches);
        }
    }

    /// Whether a child touches the one before it.
    fn touches(&self, index: usize) -> bool {
        let (left, right) = (&self.children[index - 1], &self.children[index]);
        // An operand's first token says nothing of its place, and nor does the last of any node.
        let first = if self.is_operand_node(index) || self.gap(index).starts_item { Role::Word } else { right.first };
        match (left.role(), first) {
            (Some(Role::Open(_)), Role::Close(_)) => true,
            (Some(Role::Open(bracket)), _) => {
                bracket != Bracket::Curly
                    || self.text(index - 1) != "{" && self.is_in_text(index - 1)
                    || self.is_path_list(index - 1)
            }
            (_, Role::Close(Bracket::Curly)) => {
                let opener = self.children[..index].iter().rposition(|child| child.next == index + 1);
                opener.is_some_and(|opener| self.children[opener + 1].join.spaces == 0)
            }
            (_, Role::Close(_) | Role::Comma | Role::Semicolon) => true,
            _ if left.last.separates() => false,
            (Some(Role::Keyword(_)), Role::Dot) => index + 1 == self.children.len(),
            (Some(Role::Dot), _) => true,
            (_, Role::Dot) => left.ends_operand(),
            (_, Role::Colon) => left.ends_operand() || !matches!(left.first, Role::Assign),
            (Some(Role::Colon), _) => index == 1 && self.kind().is_operand,
            (Some(Role::Operator), _) => {
                self.is_prefix(index - 1) || self.is_postfix(index - 1) && matches!(right.role(), Some(Role::Open(_)))
            }
            (_, Role::Operator) if right.node.is_none() => self.is_postfix(index),
            (_, Role::Operator) => left.ends_operand() && matches!(self.text(index), "<" | "?" | "!" | "++" | "--"),
            (Some(Role::Keyword(_)), Role::Open(Bracket::Angle)) => self.text(index) != "|",
            (Some(Role::Keyword(_)), Role::Open(Bracket::Round)) => self.is_called_keyword(index - 1),
            (_, Role::Open(bracket)) => {
                bracket != Bracket::Curly
                    && left.ends_operand()
                    && !self.is_statement_node(index)
                    && !self.is_juxtaposed(index)
            }
            (Some(Role::Close(Bracket::Round)), _) => self.is_cast(index),
            _ => false,
        }
    }

    fn is_statement_node(&self, index: usize) -> bool {
        self.kind_of(index).is_some_and(|kind| kind.is_statement || kind.is_block)
    }

    /// Whether a bracket is not attached to the name before it, as in `create table t (…)`.
    fn is_juxtaposed(&self, index: usize) -> bool {
        let is_keyword = |index: usize| self.children[index].role().is_some_and(Role::is_keyword);
        index > 2 && is_keyword(0) && is_keyword(1) && self.source.is_any_case(self.children[0].tokens.start)
    }

    /// Whether an opener such as `${` starts a substitution.
    fn is_in_text(&self, index: usize) -> bool {
        self.text(index).starts_with(['$', '#', '\\'])
    }

    /// `a::{b, c}`.
    fn is_path_list(&self, index: usize) -> bool {
        index > 0 && self.children[index - 1].is(Role::Dot)
    }

    /// `(int)x`.
    fn is_cast(&self, index: usize) -> bool {
        self.children[0].next == index
            && index + 1 == self.children.len()
            && self.is_operand_node(index)
            && self.children[index].first != Role::Open(Bracket::Curly)
    }

    /// Whether a keyword is written like a function, as in `sizeof(x)` and `fn(a) { … }`, and unlike `if (x) …`.
    fn is_called_keyword(&self, index: usize) -> bool {
        let rest = &self.children[self.children[index + 1].next..];
        let is_function = ["fn", "fun", "func", "function"].contains(&self.text(index));
        is_function
            || index == 0 && self.children[1].node.is_none() && rest.iter().all(|child| child.is(Role::Semicolon))
    }

    fn follows_operand(&self, index: usize) -> bool {
        index > 0
            && !self.gap(index).starts_item
            && (self.children[index - 1].ends_operand()
                || self.children[index - 1].is(Role::Operator)
                    && index > 1
                    && self.children[index - 2].ends_operand()
                    && matches!(self.text(index - 1), "?" | "!" | "*")
                    && self.text(index - 1) == self.text(index))
    }

    /// Whether an operand comes after a child, perhaps with prefix operators.
    fn precedes_operand(&self, index: usize) -> bool {
        let mut rest = self.children[index + 1..].iter().take(4).skip_while(|child| child.is(Role::Operator));
        rest.next().is_some_and(|child| child.starts_operand() || child.role().is_some_and(Role::is_keyword))
    }

    /// Whether an operator or a keyword stands between two operands.
    pub(super) fn is_infix(&self, index: usize) -> bool {
        let is_operator = matches!(self.children[index].role(), Some(Role::Operator | Role::Keyword(_)));
        is_operator && self.follows_operand(index) && self.precedes_operand(index) && !self.is_postfix(index)
    }

    fn is_prefix(&self, index: usize) -> bool {
        let (text, next) = (self.text(index), &self.children[index + 1]);
        let is_bullet = self.starts_aligned_item(index) && text == "-" && !self.kind().is_operand;
        let is_loose = text.contains(['=', '<', '>', '|', '/']) || is_bullet;
        let is_alone = index > 0
            && next.role().is_some_and(Role::is_keyword)
            && self.children[index - 1].role().is_some_and(Role::is_keyword);
        let heads_clause =
            index > 0 && self.children[index - 1].role().is_some() && text == "*" && next.first.is_keyword();
        !self.follows_operand(index) && !is_loose && !is_alone && !heads_clause && !next.is(Role::Assign)
    }

    fn is_postfix(&self, index: usize) -> bool {
        let is_macro = self.text(index) == "!"
            && self
                .children
                .get(index + 1)
                .is_some_and(|next| matches!(next.first, Role::Open(_)) && !self.is_operand_node(index + 1));
        self.children[index].is(Role::Operator)
            && self.follows_operand(index)
            && (is_macro || !self.precedes_operand(index))
    }
}

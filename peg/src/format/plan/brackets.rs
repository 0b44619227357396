//! Pairs a node's brackets, and plans what is between them: a block, a list, or operands in a row.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Construct, Context, Planner};
use crate::format::document::GroupKind;
use crate::format::read::{Bracket, Keyword, Line, Role};

impl Planner<'_, '_> {
    pub(super) fn pair_brackets(&mut self) {
        // Operators that may turn out to be openers are among these.
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.children.len() {
            let opener = match self.children[index].role() {
                Some(Role::Close(_)) => {
                    while open.pop_if(|opener| self.children[*opener].is(Role::Operator)).is_some() {}
                    open.pop()
                }
                Some(Role::Operator) if open.last().is_some_and(|&opener| self.are_angles(opener, index)) => {
                    self.set_role(open[open.len() - 1], Role::Open(Bracket::Angle));
                    self.set_role(index, Role::Close(Bracket::Angle));
                    open.pop()
                }
                Some(role) if matches!(role, Role::Open(_)) || self.may_open_angles(index) => {
                    open.push(index);
                    None
                }
                _ => None,
            };
            if let Some(opener) = opener {
                (self.children[opener].next, self.children[index].opener) = (index + 1, Some(opener));
            }
        }
    }

    fn may_open_angles(&self, index: usize) -> bool {
        match self.text(index) {
            "<" | "</" => true,
            // The parameters of a closure.
            "|" => {
                (0..index).all(|earlier| self.is_keyword(earlier)) && self.kind().is_operand && self.kind().has_comma
            }
            _ => false,
        }
    }

    /// Whether two operators are brackets, as they are not in `a < b > c`.
    fn are_angles(&self, opener: usize, closer: usize) -> bool {
        let compares = opener > 0 && self.is_operand_node(opener - 1) && self.is_operand_node(closer + 1);
        !compares && matches!((self.text(opener), self.text(closer)), ("<" | "</", ">" | "/>") | ("|", "|"))
    }

    /// Plans the inside of a pair of brackets.
    pub(super) fn brackets(&mut self, opener: usize, closer: usize) {
        let (inside, Role::Open(bracket)) = (opener + 1..closer, self.children[opener].first) else { return };
        (self.children[opener + 1].join.starts_body, self.children[closer].join.ends_body) = (true, true);
        let is_one_token = self.children[opener].tokens.end + 1 == self.children[closer].tokens.start;
        let line = match bracket {
            _ if inside.is_empty() || self.opens_substitution(opener) => return,
            Bracket::Curly if self.is_block(inside.clone()) => {
                self.statements(inside.clone(), true, false);
                self.indent_cases(inside.clone());
                Line::Hard
            }
            Bracket::Round | Bracket::Square if self.is_row_of_operands(inside.clone()) => {
                return self.row(opener, closer);
            }
            Bracket::Angle if !self.has(inside.clone(), Role::Comma) => return,
            _ if is_one_token && !self.kind().has_comma && self.gap(opener + 1).asked.line.is_none() => return,
            _ => {
                self.bracketed_list(bracket, inside.clone());
                if self.is_always_broken(opener, closer) { Line::Hard } else { Line::Soft }
            }
        };
        (self.children[opener + 1].join.line, self.children[closer].join.line) = (line, line);
        self.group(GroupKind::Bracketed, opener..closer + 1);
        self.indent(inside);
    }

    /// Whether an opener such as `${` starts a substitution in a string.
    pub(super) fn opens_substitution(&self, opener: usize) -> bool {
        self.text(opener).starts_with(['$', '#', '\\']) && self.gap(opener).is_fixed()
    }

    /// Whether the inside of braces is statements, and not a list.
    fn is_block(&self, inside: Range<usize>) -> bool {
        let is_statement =
            self.kind_of(inside.start).is_some_and(|it| it.is_block || it.is_statement && !it.is_operand);
        let has_two_nodes = inside.len() > 1 && self.children[inside.start..][..2].iter().all(|it| it.node.is_some());
        match () {
            _ if self.has(inside.clone(), Role::Semicolon) => true,
            _ if self.has(inside.clone(), Role::Comma) || self.is_bare_list(inside.clone()) => false,
            // `{key: value for …}`.
            _ if has_two_nodes && !is_statement && !self.is_clause(inside.start) => !self.is_clause(inside.start + 1),
            _ => has_two_nodes || is_statement || !self.kind().has_comma,
        }
    }

    /// Whether some children are just one node, which is items with commas between them.
    fn is_bare_list(&self, children: Range<usize>) -> bool {
        children.len() == 1 && self.kind_of(children.start).is_some_and(|kind| kind.is_list && !kind.is_statement)
    }

    fn bracketed_list(&mut self, bracket: Bracket, inside: Range<usize>) {
        let last = inside.end - 1;
        self.items(inside.clone());
        if self.is_bare_list(inside.clone()) {
            self.children[last].context = Context { continues: Some(Construct::List), levels: 0 };
        } else if inside.len() == 1 && !self.kind().has_comma {
            // What is alone in its brackets needs no further indent to stand out.
            self.children[last].context.levels = 0;
        }
        let is_long_string = inside.len() == 1 && self.source.spans_lines(self.children[last].tokens.start);
        if bracket == Bracket::Round && (is_long_string || self.is_huggable(last)) {
            self.group(GroupKind::Hugged, last..inside.end);
        }
    }

    /// Whether a last argument is a block, a list or a function, which can break while the call does not.
    fn is_huggable(&self, index: usize) -> bool {
        let child = &self.children[index];
        let is_list = child.first == Role::Open(Bracket::Square) && child.last == Role::Close(Bracket::Square);
        let has_body = matches!(child.last, Role::Close(Bracket::Curly) | Role::Keyword(Keyword::Closes));
        let is_alone = self.children[index].join.separates_items || self.children[index - 1].next > index;
        child.node.is_some() && is_alone && (is_list || has_body && !self.is_word(index, "if"))
    }

    /// Whether a list has one item a line even if it fits: the members of `struct S { … }`, the arms of `match x { … }`,
    /// and any whose author has put a comma after the last of several items.
    fn is_always_broken(&self, opener: usize, closer: usize) -> bool {
        let is_curly = self.children[opener].is(Role::Open(Bracket::Curly));
        let has_members = is_curly && self.is_keyword(0) && self.children[opener - 1].ends_operand();
        let last = &self.source.tokens[self.children[closer].tokens.start - 1];
        has_members || last.role == Role::Comma && !last.is_optional && self.has(opener + 1..closer - 1, Role::Comma)
    }

    /// Whether some children are two or more operands with nothing between them, as in Lisp.
    fn is_row_of_operands(&self, children: Range<usize>) -> bool {
        let is_operand = |index: usize| {
            self.children[index].first == Role::Word && self.children[index].tokens.len() == 1
                || self.is_operand_node(index)
        };
        let repeats = self.kind().repeats(self.children[children.end - 1].field) && !self.kind().has_comma;
        children.len() > 1 && repeats && children.skip(1).all(is_operand)
    }

    /// Keeps the brackets on the lines of their operands, and the first operand on the line of a name.
    fn row(&mut self, opener: usize, closer: usize) {
        let has_head = self.children[opener + 1].tokens.len() == 1 && self.text(opener) == "(";
        let first_broken = opener + 2 + usize::from(has_head);
        self.group(GroupKind::Plain, opener..closer + 1);
        for index in opener + 2..closer {
            let join = &mut self.children[index].join;
            (join.spaces, join.separates_items) = (1, true);
            join.line = if index < first_broken { Line::Never } else { Line::Soft };
        }
        if !has_head {
            self.column(opener + 1..closer);
        } else if first_broken < closer {
            self.indent(first_broken..closer);
        }
        if self.children[opener + 1..closer].iter().all(|child| child.tokens.len() == 1) {
            self.fill(opener + 1..closer);
        }
    }
}

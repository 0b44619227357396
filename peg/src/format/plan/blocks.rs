//! The loosest line breaks: inside brackets, around bodies, and between statements.

use core::ops::Range;

use super::super::document::GroupKind;
use super::super::read::{Bracket, Keyword, Limit, Line, Role};
use super::{Construct, Context, Planner};

impl Planner<'_, '_> {
    pub(super) fn break_node(&mut self) {
        let all = 0..self.children.len();
        let is_root = self.tokens_of(self.node).len() + 1 == self.source.tokens.len();
        let has_body = !self.kind().is_block && self.bodies(is_root);
        self.statements(all.clone(), self.kind().is_block || is_root && !self.kind().is_operand, has_body);
        for opener in all {
            let closer = self.children[opener].next - 1;
            if closer > opener {
                self.brackets(opener, closer);
            }
        }
    }

    fn brackets(&mut self, opener: usize, closer: usize) {
        let (inside, Role::Open(bracket)) = (opener + 1..closer, self.children[opener].first) else { return };
        self.children[closer].join.ends_body = true;
        self.children[opener + 1].join.starts_body = true;
        if inside.is_empty() {
            return;
        }
        let has = |role: Role| self.find(inside.clone(), |it, index| it.children[index].is(role)).is_some();
        let only = self.kind_of(opener + 1).filter(|_| inside.len() == 1);
        let wraps_list = only.is_some_and(|kind| kind.is_list && !kind.is_statement);
        let is_statement =
            self.kind_of(opener + 1).is_some_and(|kind| kind.is_block || kind.is_statement && !kind.is_operand);
        let may_be_list = has(Role::Comma) || wraps_list || self.kind().has_comma && !is_statement;
        let is_in_text = self.gap(opener).limit == Limit::Fixed;
        let is_row = self
            .find(opener + 1..closer, |it, index| {
                index > opener + 1 && it.children[index - 1].node.is_some() && it.children[index].node.is_some()
            })
            .is_some();
        let line = match bracket {
            Bracket::Curly if is_in_text && self.text(opener) != "{" => return,
            Bracket::Curly if has(Role::Semicolon) || !has(Role::Comma) && (is_row || !may_be_list) => {
                self.statements(inside.clone(), true, false);
                Line::Hard
            }
            Bracket::Round | Bracket::Square if self.is_expression_list(inside.clone()) => {
                return self.expression_list(opener, closer);
            }
            Bracket::Angle if !has(Role::Comma) => return,
            _ if !may_be_list && self.children[opener].tokens.start + 2 == self.children[closer].tokens.start => return,
            _ => {
                self.items(inside.clone());
                if wraps_list {
                    self.children[opener + 1].context = Context { continues: Some(Construct::List), levels: 0 };
                } else if inside.len() == 1 && !self.kind().has_comma {
                    self.children[opener + 1].context.levels = 0;
                }
                let is_long_string =
                    inside.len() == 1 && self.source.spans_lines(self.children[inside.start].tokens.start);
                if bracket == Bracket::Round && (is_long_string || may_be_list && self.is_huggable(closer - 1)) {
                    self.group(GroupKind::Hugged, closer - 1..closer);
                }
                if self.is_always_broken(opener, closer) { Line::Hard } else { Line::Soft }
            }
        };
        (self.children[opener + 1].join.line, self.children[closer].join.line) = (line, line);
        self.group(GroupKind::Bracketed, opener..closer + 1);
        self.indent(inside);
    }

    /// Whether a last argument is a block, a list or a function, which can break while the call does not.
    fn is_huggable(&self, index: usize) -> bool {
        let child = &self.children[index];
        let is_list = child.first == Role::Open(Bracket::Square) && child.last == Role::Close(Bracket::Square);
        child.node.is_some()
            && self.text(index) != "if"
            && (is_list || matches!(child.last, Role::Close(Bracket::Curly) | Role::Keyword(Keyword::Closes)))
    }

    /// Whether a list has one item a line even if it fits: the members of `struct S { … }` or the arms of `match x { … }`,
    /// and any whose author has put a separator after the last of several items.
    fn is_always_broken(&self, opener: usize, closer: usize) -> bool {
        let declares = self.children[opener].first == Role::Open(Bracket::Curly)
            && self.children[0].role().is_some_and(Role::is_keyword)
            && self.children[opener - 1].ends_operand();
        let last = &self.source.tokens[self.children[closer].tokens.start - 1];
        let has_several =
            || self.find(opener + 1..closer - 1, |it, index| it.children[index].is(Role::Comma)).is_some();
        declares || last.role == Role::Comma && !last.is_optional && has_several()
    }

    /// Whether some children are two or more operands with nothing between them, as in Lisp.
    fn is_expression_list(&self, children: Range<usize>) -> bool {
        let is_operand = |index: usize| {
            self.children[index].is(Role::Word)
                || self.kind_of(index).is_some_and(|kind| kind.is_operand || kind.is_leaf)
        };
        children.len() > 1
            && self.kind().repeats(self.children[children.end - 1].field)
            && !self.kind().has_comma
            && (children.start + 1..children.end).all(is_operand)
            && self.children[children.end - 1].last != Role::Comma
    }

    /// Keeps the brackets on the lines of their operands, and the first operand on the line of a name.
    fn expression_list(&mut self, opener: usize, closer: usize) {
        let has_head = self.children[opener + 1].tokens.len() == 1 && self.text(opener) == "(";
        let first_broken = opener + 2 + usize::from(has_head);
        self.group(GroupKind::Plain, opener..closer + 1);
        for index in opener + 2..closer {
            self.children[index].join.spaces = 1;
            self.children[index].join.line = if index < first_broken { Line::Never } else { Line::Soft };
            self.children[index].join.separates_items = true;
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

    /// Splits some children into statements, each on a line of its own, and plans those. In a block, one node after
    /// another is a new statement.
    fn statements(&mut self, children: Range<usize>, is_block: bool, has_body: bool) {
        let has_semicolons = self.find(children.clone(), |it, index| it.children[index].is(Role::Semicolon)).is_some();
        let starts_statement = |it: &Self, index: usize| {
            let (left, right) = (&it.children[index - 1], &it.children[index]);
            let follows_line_end = it.source.tokens[right.tokens.start].gap.has_line_end && left.ends_operand();
            let are_nodes = left.node.is_some() && right.node.is_some() && right.first != Role::Open(Bracket::Curly);
            let is_entry = right.is(Role::Word)
                && it
                    .children
                    .get(index + 1)
                    .is_some_and(|next| matches!(next.role(), Some(Role::Assign | Role::Colon)));
            let repeats_keyword =
                right.role().is_some_and(Role::is_keyword) && it.text(index) == it.text(children.start);
            let is_new = match has_semicolons {
                _ if left.node.is_some()
                    && left.field == right.field
                    && it.kind_of(index).is_some_and(|kind| kind.is_statement) =>
                {
                    true
                }
                true => are_nodes && (left.last.closes() || left.field.is_some() && left.field == right.field),
                false => are_nodes || left.ends_operand() && (is_entry || repeats_keyword),
            };
            right.join.line == Line::Hard
                || it.gap(index).starts_item
                || right.first != Role::Semicolon
                    && (left.last == Role::Semicolon || follows_line_end || is_block && is_new)
        };
        let mut start = children.start;
        while start < children.end {
            let end = self.find(self.children[start].next..children.end, starts_statement).unwrap_or(children.end);
            let is_terminated = end - start > 1 && self.children[end - 1].first == Role::Semicolon;
            self.phrase(start..end - usize::from(is_terminated), has_body);
            if end < children.end {
                let join = &mut self.children[end].join;
                (join.line, join.spaces) = (Line::Hard, 1);
            }
            start = end;
        }
    }

    /// Indents the runs of statements that keywords enclose or lead. Returns whether there is one.
    fn bodies(&mut self, is_root: bool) -> bool {
        let (count, mut has_body, mut from) = (self.children.len(), false, 0);
        let is_closed =
            self.children[count - 1].role().is_some_and(Role::closes) && self.children[count - 1].first.is_keyword();
        while let Some(start) = self.find(from..count, Self::starts_body) {
            let goes_on = |it: &Self, index: usize| {
                it.children[index].first == Role::Semicolon && it.children[index].tokens.len() == 1
                    || it.children[index].node.is_some()
                        && it.children[index].field == it.children[start].field
                        && (it.children[index].field.is_some()
                            || it.kind_of(index).map(|kind| kind.family) == it.kind_of(start).map(|kind| kind.family))
                        && !it.is_clause(index)
                        && !it.kind_of(start).is_some_and(|kind| kind.is_block)
            };
            from = self.find(start + 1..count, |it, index| !goes_on(it, index)).unwrap_or(count);
            let (first, closer) = (&self.children[start], self.children.get(from));
            let is_many = self.children[start + 1..from].iter().any(|child| child.node.is_some());
            let is_enclosed = closer.is_some_and(|closer| is_closed || closer.is(Role::Keyword(Keyword::Closes)));
            let is_case = start > 0 && self.children[start - 1].is(Role::Colon) && !self.kind().is_statement;
            let is_repeated = (first.field.is_some() || is_case) && self.kind().repeats(first.field);
            if is_many
                || is_enclosed
                || is_repeated
                || self.kind_of(start).is_some_and(|kind| kind.is_block)
                || self.source.tokens[first.tokens.start].gap.has_line_end
            {
                let has_header = start > 0
                    && self.children[start - 1].last != Role::Semicolon
                    && !self.children[0].is(Role::Open(Bracket::Square));
                self.body(start..from, has_header && (is_enclosed || !is_root));
                has_body = true;
            } else if self.is_controlled(start)
                && (first.last == Role::Semicolon
                    || !self.children[start - 1].first.is_keyword()
                    || first.last == Role::Close(Bracket::Curly))
            {
                self.hang(start..start + 1);
            }
        }
        // In `if … elseif … end`, each clause is a node that ends in a body.
        for index in (1..count).filter(|_| has_body || is_closed) {
            let follows_clause = self.is_clause(index - 1) && index > 1;
            if self.is_clause(index)
                || follows_clause
                || has_body && is_closed && index + 1 == count && !self.children[index - 1].first.is_keyword()
            {
                (self.children[index].join.line, self.children[index].join.ends_body) = (Line::Hard, true);
            }
        }
        has_body
    }

    fn body(&mut self, children: Range<usize>, is_indented: bool) {
        for index in children.clone().filter(|&index| index > 0) {
            if index == children.start || self.children[index].first != Role::Semicolon {
                self.children[index].join.line = Line::Hard;
            }
        }
        if let Some(next) = self.children.get_mut(children.end) {
            (next.join.line, next.join.ends_body) = (Line::Hard, is_indented);
        }
        // Where blocks are tokens, they move the margin.
        if is_indented && !self.source.has_blocks() {
            self.children[children.start].join.starts_body = true;
            self.indent(children);
        }
    }

    /// Whether a child is a node that a keyword leads, and that is only a part of its parent, as `else …` is.
    pub(super) fn is_clause(&self, index: usize) -> bool {
        self.children[index].first.is_keyword()
            && self.kind_of(index).is_some_and(|kind| !kind.is_operand && !kind.is_statement && !kind.is_block)
    }

    fn starts_body(&self, index: usize) -> bool {
        let (child, Some(kind)) = (&self.children[index], self.kind_of(index)) else { return false };
        let (previous, next) =
            (index.checked_sub(1).map(|previous| &self.children[previous]), self.children.get(index + 1));
        let is_listed = |other: &super::Child<'_>| {
            matches!(other.role(), Some(Role::Comma | Role::Operator | Role::Assign | Role::Dot))
        };
        if self.is_in_aligned_list(index) || kind.is_block {
            return kind.is_block && !self.is_in_aligned_list(index);
        }
        if previous.is_some_and(is_listed) || next.is_some_and(is_listed) {
            return false;
        }
        if kind.is_statement && self.kind().repeats_statements(child.field) {
            let is_header = next.is_some_and(|next| {
                next.is(Role::Keyword(Keyword::Opens)) && !self.text(index + 1).eq_ignore_ascii_case("else")
            });
            let follows_header = previous
                .is_none_or(|it| matches!(it.last, Role::Keyword(Keyword::Opens) | Role::Close(_) | Role::Colon))
                || self.source.tokens[child.tokens.start].gap.has_line_end;
            return child.field.is_some() || !is_header && (follows_header || !kind.is_operand);
        }
        // Entries, such as the arms of a `match`.
        let is_followed =
            next.and_then(|next| next.node.map(|node| (next.field, node.kind_id()))).is_some_and(|(field, other)| {
                field == child.field && (field.is_some() || child.node.is_some_and(|it| it.kind_id() == other))
            });
        let has_bullet = matches!(self.text(index), "|" | "@" | "#" | "#[" | "@(" | "-");
        let is_repeated = is_followed
            || child.field.is_some() && self.kind().repeats(child.field) && (has_bullet || !self.kind().has_separator);
        let starts_entry = child.first == Role::Word || has_bullet;
        kind.is_statement && !kind.is_operand && self.is_controlled(index)
            || is_repeated && starts_entry && !kind.is_operand && child.tokens.len() > 1
    }

    /// Whether a lone statement is the body of a header such as `if (…)` or `else`, and not a block or an `else if`.
    fn is_controlled(&self, index: usize) -> bool {
        let follows_header = index > 0
            && matches!(
                self.children[index - 1].role(),
                Some(Role::Keyword(Keyword::Opens) | Role::Close(Bracket::Round))
            );
        let is_block =
            self.children[index].first == Role::Open(Bracket::Curly) || self.text(index).eq_ignore_ascii_case("begin");
        follows_header && !is_block && !self.is_else_if(index) && self.children[index].first != Role::Semicolon
    }

    pub(super) fn is_else_if(&self, index: usize) -> bool {
        self.text(index - 1).eq_ignore_ascii_case("else")
            && self.children[index].node.is_some()
            && self.text(index) == self.text(0)
    }
}

//! The loosest line breaks: between statements, and around the bodies that keywords lead or enclose.

use core::ops::Range;

use super::Planner;
use crate::format::read::{Bracket, Keyword, Line, Role};

impl Planner<'_, '_> {
    /// Splits some children into statements, each on a line of its own, and plans those.
    pub(super) fn statements(&mut self, children: Range<usize>, is_block: bool, has_body: bool) {
        let has_semicolons = self.has(children.clone(), Role::Semicolon);
        let starts_statement = |it: &Self, index: usize| {
            let (left, right) = (&it.children[index - 1], &it.children[index]);
            let is_ended = left.last == Role::Semicolon || it.gap(index).has_line_end && left.ends_operand();
            let is_item = it.gap(index).starts_item && !it.is_keyword(0);
            let is_next = is_block && it.follows_in_block(index, children.start, has_semicolons);
            right.join.line == Line::Hard || is_item || right.first != Role::Semicolon && (is_ended || is_next)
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

    /// Whether a child starts a statement of a block, though nothing has ended the one before.
    fn follows_in_block(&self, index: usize, first: usize, has_semicolons: bool) -> bool {
        let (left, right) = (&self.children[index - 1], &self.children[index]);
        let are_alike = left.node.is_some() && left.field == right.field;
        if are_alike && self.kind_of(index).is_some_and(|kind| kind.is_statement) {
            return true;
        }
        if left.node.is_some() && right.node.is_some() && right.first != Role::Open(Bracket::Curly) {
            return !has_semicolons || left.last.closes() || are_alike && left.field.is_some();
        }
        // Statements that make no nodes: `(NAME '=' value)*` and `('print' value)*`.
        let next = self.children.get(index + 1).and_then(|next| next.role());
        let is_entry = right.is(Role::Word) && matches!(next, Some(Role::Assign | Role::Colon));
        let repeats_keyword = self.is_keyword(index) && self.text(index) == self.text(first);
        !has_semicolons && left.ends_operand() && (is_entry || repeats_keyword)
    }

    /// Indents the statements of a block that follow one with a label such as `case 1:`, up to the next such.
    pub(super) fn indent_cases(&mut self, block: Range<usize>) {
        let is_case =
            |it: &Self, index: usize| it.kind_of(index).is_some_and(|kind| kind.is_statement) && it.is_case(index);
        let mut next = self.find(block.clone(), is_case);
        while let Some(case) = next {
            next = self.find(case + 1..block.end, is_case);
            let body = case + 1..next.unwrap_or(block.end);
            if !body.is_empty() {
                self.indent(body);
            }
        }
    }

    fn is_case(&self, index: usize) -> bool {
        self.children[index].first.is_keyword() && (self.is_word(index, "case") || self.is_word(index, "default"))
    }

    /// Plans the runs of statements that keywords enclose or lead. Returns whether one has lines of its own.
    pub(super) fn bodies(&mut self) -> bool {
        let (count, mut has_body, mut from) = (self.children.len(), false, 0);
        let is_closed = self.children[count - 1].is(Role::Keyword(Keyword::Closes));
        while let Some(start) = self.find(from..count, Self::starts_body) {
            from = self.find(start + 1..count, |it, index| !it.continues_body(start, index)).unwrap_or(count);
            let is_enclosed = from < count && (is_closed || self.children[from].is(Role::Keyword(Keyword::Closes)));
            if is_enclosed || self.has_lines_of_its_own(start..from) {
                self.body(start..from, self.is_under_header(start) && (is_enclosed || !self.is_top()));
                has_body = true;
            } else if self.is_controlled(start) && self.is_complete(start) {
                self.hang(start..start + 1);
            }
        }
        // In `if … elseif … end`, each clause may be a node that ends in a body.
        for index in (1..count).filter(|_| has_body || is_closed) {
            let ends_body = has_body && is_closed && index + 1 == count && !self.is_keyword(index - 1);
            if ends_body || self.is_clause(index) || index > 1 && self.is_clause(index - 1) {
                (self.children[index].join.line, self.children[index].join.ends_body) = (Line::Hard, true);
            }
        }
        has_body
    }

    fn starts_body(&self, index: usize) -> bool {
        let (child, Some(kind)) = (&self.children[index], self.kind_of(index)) else { return false };
        let (previous, next) = (self.children[..index].last(), self.children.get(index + 1));
        let mut neighbours = previous.iter().chain(&next).filter_map(|child| child.role());
        let is_listed = neighbours.any(|role| matches!(role, Role::Comma | Role::Operator | Role::Assign | Role::Dot));
        if self.is_in_aligned_list(index) || is_listed && !kind.is_block {
            return false;
        }
        if kind.is_statement && self.kind().repeats_statements(child.field) {
            // With no field to tell, an expression that can be a statement may as well be a condition.
            let is_condition =
                next.is_some_and(|next| next.is(Role::Keyword(Keyword::Opens)) && !self.is_word(index + 1, "else"));
            let opens = |last: Role| matches!(last, Role::Keyword(Keyword::Opens) | Role::Close(_) | Role::Colon);
            let is_led = previous.is_none_or(|previous| opens(previous.last)) || self.gap(index).has_line_end;
            return child.field.is_some() || !is_condition && (is_led || !kind.is_operand);
        }
        kind.is_block || !kind.is_operand && (kind.is_statement && self.is_controlled(index) || self.is_entry(index))
    }

    /// Whether a node is one of a row with nothing between them, such as the arms of a `match` or attributes.
    fn is_entry(&self, index: usize) -> bool {
        let child = &self.children[index];
        let kind = |child: &super::Child<'_>| child.node.map(|node| child.field.is_none().then(|| node.kind_id()));
        let is_followed =
            self.children.get(index + 1).is_some_and(|next| (next.field, kind(next)) == (child.field, kind(child)));
        let has_bullet = matches!(self.text(index), "|" | "@" | "#" | "#[" | "-");
        let may_be_followed =
            child.field.is_some() && self.kind().repeats(child.field) && (has_bullet || !self.kind().has_separator);
        let is_name = self.source.tokens[child.tokens.clone()].iter().skip(1).step_by(2).all(|it| it.role == Role::Dot);
        (is_followed || may_be_followed) && (has_bullet || child.first == Role::Word) && !is_name
    }

    fn continues_body(&self, start: usize, index: usize) -> bool {
        let (first, child) = (&self.children[start], &self.children[index]);
        let (Some(first_kind), Some(kind)) = (self.kind_of(start), self.kind_of(index)) else {
            return child.is(Role::Semicolon);
        };
        let is_alike = child.field == first.field && (child.field.is_some() || kind.family == first_kind.family);
        let is_modifier =
            !kind.is_statement && child.field.is_none() && (child.kind != first.kind || child.tokens.len() == 1);
        is_alike && !is_modifier && !first_kind.is_block && !self.is_clause(index)
    }

    /// Whether a body is, or could be, more than one statement.
    fn has_lines_of_its_own(&self, body: Range<usize>) -> bool {
        let first = &self.children[body.start];
        let is_labelled = body.start > 0 && self.children[body.start - 1].is(Role::Colon) && self.is_case(0);
        let repeats = first.field.is_some() && self.kind().repeats(first.field);
        let is_lone_block = body.len() == 1 && body.start > 0 && first.first == Role::Open(Bracket::Curly);
        (repeats || is_labelled) && !is_lone_block
            || self.children[body.start + 1..body.end].iter().any(|child| child.node.is_some())
            || self.kind_of(body.start).is_some_and(|kind| kind.is_block)
            || self.gap(body.start).has_line_end
    }

    /// Whether what stands before a body calls for an indent, as a `;`, a `[section]` and another `case` do not.
    fn is_under_header(&self, start: usize) -> bool {
        let is_section = self.children[0].is(Role::Open(Bracket::Square));
        let is_next_case = self.is_case(0) && self.is_case(start) && self.kind().is_statement;
        start > 0 && self.children[start - 1].last != Role::Semicolon && !is_section && !is_next_case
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

    /// Whether a lone statement is the body of a header such as `if (…)` or `else`, and not a block or an `else if`.
    fn is_controlled(&self, index: usize) -> bool {
        let previous = self.children[..index].last().and_then(|previous| previous.role());
        matches!(previous, Some(Role::Keyword(Keyword::Opens) | Role::Close(Bracket::Round)))
            && !matches!(self.children[index].first, Role::Open(Bracket::Curly) | Role::Semicolon)
            && !self.is_word(index, "begin")
            && !self.is_else_if(index)
    }

    /// Whether such a statement can break by itself. In `then a else b`, it breaks with the other parts of its phrase.
    fn is_complete(&self, index: usize) -> bool {
        !self.is_keyword(index - 1)
            || matches!(self.children[index].last, Role::Semicolon | Role::Close(Bracket::Curly))
    }

    pub(super) fn is_else_if(&self, index: usize) -> bool {
        self.is_word(index - 1, "else") && self.children[index].node.is_some() && self.text(index) == self.text(0)
    }

    /// Whether a child is a node that a keyword leads, and that is only a part of its parent, as `else …` is.
    pub(super) fn is_clause(&self, index: usize) -> bool {
        self.children[index].first.is_keyword()
            && self.kind_of(index).is_some_and(|kind| !kind.is_operand && !kind.is_statement && !kind.is_block)
    }
}

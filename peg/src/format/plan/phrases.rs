//! The line breaks inside one statement: before clauses, after `=`, and after commas.

use core::ops::Range;

use super::super::document::GroupKind;
use super::super::read::{Bracket, Keyword, Line, Role};
use super::{Construct, Context, Planner};

impl Planner<'_, '_> {
    /// Splits a phrase that a keyword leads at its later keywords, as `select … from …` and `if … then … else …`. Those
    /// can start lines, unless the phrase has or heads a body.
    pub(super) fn phrase(&mut self, children: Range<usize>, has_body: bool) {
        if children.len() < 2 {
            return;
        }
        if !self.children[children.start].role().is_some_and(Role::is_keyword) && !self.is_clause(children.start) {
            return self.definition(children);
        }
        let is_block = |it: &Self, index: usize| {
            let last = it.children[it.children[index].next - 1].last;
            last == Role::Close(Bracket::Curly)
                || last == Role::Semicolon
                || it.children[index].join.line == Line::Soft
                || it.text(index).eq_ignore_ascii_case("begin")
        };
        let breaks = !has_body && self.find(children.clone(), is_block).is_none();
        let mut start = children.start;
        while start < children.end {
            let end = self.find(self.children[start].next..children.end, Self::starts_part).unwrap_or(children.end);
            if breaks && start > children.start {
                if start == self.find(children.start + 1..children.end, Self::starts_part).unwrap_or(start) {
                    self.group_unless_continued(Construct::Clauses, children.clone());
                }
                self.break_before_part(start..end, children.clone());
            }
            self.definition(start..end);
            start = end;
        }
    }

    /// Whether a child is a keyword after an operand, or what comes after a keyword such as `then`.
    fn starts_part(&self, index: usize) -> bool {
        let left = &self.children[index - 1];
        let is_keyword = self.children[index].role().is_some_and(Role::is_keyword) || self.is_clause(index);
        left.is(Role::Keyword(Keyword::Opens))
            || self.ends_bindings(index - 1)
            || is_keyword
                && (left.ends_operand()
                    || left.is(Role::Operator) && !self.is_infix(index - 1) && self.children[index].join.spaces > 0)
    }

    /// Whether a child is the `in` of `let … in`.
    fn ends_bindings(&self, index: usize) -> bool {
        self.children[index].node.is_none() && self.text(index) == "in" && self.text(0) == "let"
    }

    fn break_before_part(&mut self, part: Range<usize>, phrase: Range<usize>) {
        let (start, first) = (part.start, &self.children[part.start]);
        let continued = Context { continues: Some(Construct::Clauses), levels: 1 };
        if self.is_in_aligned_list(start) || self.is_in_aligned_list(start - 1) && !first.first.is_keyword() {
            return;
        }
        if self.is_else_if(start) {
            self.children[start].context = continued;
        } else if self.ends_bindings(start - 1) {
            if self.text(start) == "let" {
                self.children[start].context = continued;
            }
            self.children[start].join.line = Line::Soft;
        } else if self.children[start - 1].is(Role::Keyword(Keyword::Opens))
            && !first.role().is_some_and(Role::is_keyword)
        {
            let is_bar = |it: &Self, index: usize| it.text(index) == "|";
            let (has_arms, mut from) = (self.find(part.clone(), is_bar).is_some(), start);
            while let Some(bar) = self.find(from..part.end, is_bar) {
                (self.children[bar].join.line, from) = (Line::Hard, bar + 1);
            }
            self.children[start].join.line = if has_arms { Line::Hard } else { Line::Soft };
            self.children[start].context.levels = u8::from(part.len() > 1);
            self.indent(part);
        } else {
            let is_else = self.text(start).eq_ignore_ascii_case("else");
            let ends_line =
                first.is(Role::Keyword(Keyword::Opens)) && !is_else || self.text(start).eq_ignore_ascii_case("in");
            let is_suffix = first.is(Role::Keyword(Keyword::Plain))
                && self.children[start..phrase.end].iter().all(|it| it.role().is_some_and(Role::is_keyword));
            // The keywords of a header, as in `for … to … do`, stay on its line.
            let opens = |it: &Self, index: usize| it.children[index].is(Role::Keyword(Keyword::Opens));
            let is_in_header = self.find(phrase.clone(), opens).is_some_and(|opener| opener > start);
            if !ends_line && !is_suffix && !is_in_header {
                self.children[start].join.line = Line::Soft;
            }
        }
    }

    /// `name = value`. A value that cannot break well where it stands may go on the next line.
    fn definition(&mut self, children: Range<usize>) {
        if children.len() < 2 {
            return;
        }
        let is_assign = |it: &Self, index: usize| it.children[index].is(Role::Assign);
        let Some(assign) = self.find(children.clone(), is_assign) else { return self.list(children) };
        let value = assign + 1..children.end;
        let has_comma = |part| self.find(part, |it, index| it.children[index].is(Role::Comma)).is_some();
        if has_comma(value.clone()) && self.find(value.clone(), is_assign).is_some() {
            return self.list(children);
        }
        self.list(children.start..assign);
        self.list(value.clone());
        if let [only] = &self.children[value.clone()]
            && !self.is_in_aligned_list(value.start)
        {
            if only.tokens.len() == 1 {
                self.hang(value.clone());
                self.group(GroupKind::Hugged, value);
            } else if only.first.is_keyword() && !only.last.closes() && only.last != Role::Semicolon {
                self.hang(value);
            }
        }
    }

    /// Items with commas between them and no brackets around them.
    fn list(&mut self, children: Range<usize>) {
        let is_comma = |it: &Self, index: usize| it.children[index].is(Role::Comma);
        let Some(comma) = self.find(children.clone(), is_comma).filter(|comma| comma + 1 < children.end) else {
            return self.chain(children);
        };
        self.group_unless_continued(Construct::List, children.clone());
        if self.context.continues != Some(Construct::List) {
            self.indent(comma + 1..children.end);
        }
        self.items(children);
    }

    /// Lets each item of a list start a line.
    pub(super) fn items(&mut self, children: Range<usize>) {
        let starts_item =
            |it: &Self, index: usize| it.children[index - 1].last.separates() && !it.children[index].first.separates();
        let mut start = children.start;
        while start < children.end {
            let end = self.find(self.children[start].next..children.end, starts_item).unwrap_or(children.end);
            let separators =
                self.children[start..end].iter().rev().take_while(|it| it.role().is_some_and(Role::separates)).count();
            self.chain(start..end - separators);
            if end < children.end {
                let join = &mut self.children[end].join;
                (join.line, join.separates_items) = (Line::Soft, true);
            }
            start = end;
        }
    }
}

//! The line breaks inside one statement: before clauses, after `=`, and after commas.

use core::ops::Range;

use super::{Child, Construct, Context, Planner};
use crate::format::document::GroupKind;
use crate::format::read::{Bracket, Keyword, Line, Role};

impl Planner<'_, '_> {
    /// Splits a phrase that a keyword leads at its later keywords, as `select … from …` and `if … then … else …`. Its
    /// parts can start lines, unless it has or heads a body.
    pub(super) fn phrase(&mut self, children: Range<usize>, has_body: bool) {
        if children.len() < 2 || !self.is_keyword(children.start) && !self.is_clause(children.start) {
            return self.definition(children);
        }
        let is_body = |it: &Self, index: usize| {
            let (child, last) = (&it.children[index], it.children[it.children[index].next - 1].last);
            matches!(last, Role::Close(Bracket::Curly) | Role::Semicolon)
                || child.join.line == Line::Soft
                || it.is_word(index, "begin")
        };
        let has_parts = self.find(children.start + 1..children.end, Self::starts_part).is_some();
        let breaks = has_parts && !has_body && self.find(children.clone(), is_body).is_none();
        if breaks {
            self.group_unless_continued(Construct::Clauses, children.clone());
        }
        // The keywords of a header, as in `for … to … do`, stay on its line.
        let header_end = self.find(children.clone(), |it, index| it.children[index].is(Role::Keyword(Keyword::Opens)));
        let mut start = children.start;
        while start < children.end {
            let end = self.find(self.children[start].next..children.end, Self::starts_part).unwrap_or(children.end);
            if breaks && start > children.start && Some(start) > header_end {
                self.break_before_part(start..end, end == children.end);
            }
            self.definition(start..end);
            start = end;
        }
    }

    /// Whether a child is a keyword after an operand, or what comes after a keyword such as `then`.
    fn starts_part(&self, index: usize) -> bool {
        let left = &self.children[index - 1];
        let is_star = left.is(Role::Operator) && !self.is_infix(index - 1) && self.children[index].join.spaces > 0;
        let is_keyword = self.is_keyword(index) || self.is_clause(index);
        left.is(Role::Keyword(Keyword::Opens))
            || self.ends_bindings(index - 1)
            || is_keyword && (left.ends_operand() || is_star)
    }

    /// Whether a child is the `in` of `let … in`, and no aligned list has put it on a line of its own.
    fn ends_bindings(&self, index: usize) -> bool {
        self.is_keyword(index)
            && self.is_word(index, "in")
            && self.is_word(0, "let")
            && !self.gap(index).keeps_line_break()
    }

    fn break_before_part(&mut self, part: Range<usize>, is_last: bool) {
        let start = part.start;
        let continued = Context { continues: Some(Construct::Clauses), levels: 1 };
        if self.is_in_aligned_list(start) {
            return;
        }
        if self.is_else_if(start) {
            self.children[start].context = continued;
        } else if self.ends_bindings(start - 1) {
            self.children[start].join.line = Line::Soft;
            if self.is_word(start, "let") {
                self.children[start].context = continued;
            }
        } else if self.children[start - 1].is(Role::Keyword(Keyword::Opens)) && !self.is_keyword(start) {
            self.indented_part(part);
        } else {
            let ends_line = self.children[start].is(Role::Keyword(Keyword::Opens)) || self.is_word(start, "in");
            // `order by x desc`
            let is_suffix = is_last && part.clone().all(|index| self.children[index].is(Role::Keyword(Keyword::Plain)));
            if self.is_word(start, "else") || !ends_line && !is_suffix {
                self.children[start].join.line = Line::Soft;
            }
        }
    }

    /// What comes after a keyword such as `then`. If it is arms with bars, each has a line.
    fn indented_part(&mut self, part: Range<usize>) {
        let mut from = part.start;
        while let Some(bar) = self.find(from..part.end, |it, index| it.text(index) == "|" && !it.is_operand_node(index))
        {
            (self.children[bar].join.line, from) = (Line::Hard, bar + 1);
        }
        let first = &mut self.children[part.start];
        first.join.line = if from > part.start { Line::Hard } else { Line::Soft };
        first.context.levels = u8::from(part.len() > 1);
        self.indent(part);
    }

    /// `name = value`. A value that cannot break well where it stands may go on the next line.
    fn definition(&mut self, children: Range<usize>) {
        if children.len() < 2 {
            return;
        }
        let assign = self.find(children.clone(), |it, index| it.children[index].is(Role::Assign));
        let Some(value) = assign.map(|assign| assign + 1..children.end) else { return self.list(children) };
        if self.has(value.clone(), Role::Comma) && self.has(value.clone(), Role::Assign) {
            return self.list(children);
        }
        self.list(children.start..value.start - 1);
        self.list(value.clone());
        match &self.children[value.clone()] {
            [_] if self.is_in_aligned_list(value.start) => {}
            [only] if only.tokens.len() == 1 => {
                self.hang(value.clone());
                self.group(GroupKind::Hugged, value);
            }
            [only] if self.hangs(only) => self.hang(value),
            _ => {}
        }
    }

    /// Whether a value of several tokens goes on the next line if it does not fit on that of its name.
    fn hangs(&self, value: &Child<'_>) -> bool {
        let (source, tokens) = (self.source, &value.tokens);
        let ends_in_list = || {
            let last = value.node.and_then(|node| node.children().last()).map(|last| source.tokens_of(last).start);
            last.is_some_and(|last| source.starts_aligned_item(last))
        };
        match value.first {
            // Under the offside rule, a closer cannot start a line in the column of the name.
            Role::Open(_) => self.starts_aligned_item(0),
            // The last token is that of an item, and says nothing of the value. A `do` stays, and its items move down.
            first if first.is_keyword() && ends_in_list() => {
                let list = source.aligned.get(&(tokens.start + 1));
                list.is_none_or(|list| list.end != tokens.end)
            }
            first => first.is_keyword() && !value.last.closes() && value.last != Role::Semicolon,
        }
    }

    /// Items with commas between them and no brackets around them.
    fn list(&mut self, children: Range<usize>) {
        // A block after the items, as in `a, b { … }`, is no part of the last.
        let block = self.children[children.clone()].last().and_then(|last| last.opener).filter(|&opener| {
            opener > children.start
                && self.children[opener].is(Role::Open(Bracket::Curly))
                && self.children[opener - 1].ends_operand()
        });
        let children = children.start..block.unwrap_or(children.end);
        let comma = self.find(children.clone(), |it, index| it.children[index].is(Role::Comma));
        let Some(comma) = comma.filter(|comma| comma + 1 < children.end) else { return self.chain(children) };
        self.group_unless_continued(Construct::List, children.clone());
        if self.context.continues != Some(Construct::List) {
            self.indent(comma + 1..children.end);
        }
        self.items(children);
    }

    /// Lets each item of a list start a line, and each clause too, as in `[x for x in xs]`.
    pub(super) fn items(&mut self, children: Range<usize>) {
        let starts_item = |it: &Self, index: usize| {
            let (left, right) = (&it.children[index - 1], &it.children[index]);
            left.last.separates() && !right.first.separates()
                || left.node.is_some() && it.is_clause(index) && it.kind().is_operand
        };
        let mut start = children.start;
        while start < children.end {
            let end = self.find(self.children[start].next..children.end, starts_item).unwrap_or(children.end);
            let item = &self.children[start..end];
            self.chain(start..end - item.iter().rev().take_while(|it| it.role().is_some_and(Role::separates)).count());
            if end < children.end {
                let join = &mut self.children[end].join;
                (join.line, join.separates_items) = (Line::Soft, true);
            }
            start = end;
        }
    }
}

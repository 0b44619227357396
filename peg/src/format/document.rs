//! A document in the manner of Wadler's, as a flat list.
//!
//! It is measured while it is written. Each place has an *offset*: the width of all before it, were that on one line.
//! So the printer learns whether a group fits by a subtraction, and takes linear time.

use alloc::vec;
use alloc::vec::Vec;

use unicode_width::UnicodeWidthStr;

pub const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy, Debug)]
pub enum Op<'t> {
    /// Text with no line break, and its width.
    Text(&'t str, u32),
    /// Text that may have several lines.
    Lines(&'t str),
    /// A comment that ends its line. It makes no line too long.
    Remark(&'t str),
    /// Text that takes the place of white space and indentation.
    Raw(&'t str),
    /// Text that is there only if the group is broken.
    IfBroken(&'t str),
    /// Spaces, unless they would start or end a line.
    Spaces(u8),
    /// So many line breaks if the group is broken, and else so many spaces. One that `fills` stays spaces for as long as
    /// what comes before the group's next line fits.
    Soft {
        breaks: u8,
        spaces: u8,
        fills: bool,
    },
    /// So many line breaks. With none, it says that a line starts here.
    Hard(u32),
    /// Breaks the groups around it, as a hard line would.
    BreakGroups,
    /// A group starts. They are numbered in this order, from 1.
    Open,
    Close,
    /// Indents by a level, if the group is broken.
    Indent,
    Dedent,
    /// Indents from this column. In the aligned list that starts at some token, only an `Item` starts in it, and other
    /// lines further right.
    Align {
        list: Option<u32>,
    },
    /// Ends an `Align` that is for no list.
    EndColumn,
    /// Ends the lists that start at this token or later. A line that starts here does so left of them.
    Unalign(u32),
    /// The next token, and the comments before it, are in the very column of the last `Align`.
    Item,
    /// What comes next is in so many indented blocks, and starts in the very column of the innermost.
    Margin(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupKind {
    Plain,
    /// Its first and last soft lines are just inside brackets.
    Bracketed,
    /// It may break while the group around it stays on one line.
    Hugged,
}

#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub kind: GroupKind,
    pub start: usize,
    /// The index of the first stop after it.
    pub next_stop: usize,
    /// The offset of its first hard line.
    pub first_hard: Option<usize>,
    /// Whether it has a hard line that is not in a hugged group of its own.
    pub is_forced: bool,
    pub hug: Option<Hug>,
    /// The number of its own soft lines, and the offset after the last.
    pub lines: usize,
    line_start: usize,
    first_stop: usize,
    last_line: Option<usize>,
}

/// The hugged group in a group: the first with a hard line, or else the last.
#[derive(Clone, Copy, Debug)]
pub struct Hug {
    /// The offset at which its line would start if the outer group were broken.
    pub line_start: usize,
    /// The soft lines of the outer group before it.
    pub lines_before: usize,
    /// The offset at which it can first break.
    pub first_stop: Option<usize>,
}

/// A place where a line may end.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub offset: usize,
    pub group: usize,
    pub kind: StopKind,
    /// The index of its group's next line, or else of the first stop after the group.
    pub next: usize,
    /// The number of hard lines up to it.
    pub hard_lines: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum StopKind {
    Soft,
    Hard,
    /// No end of a line, but text of this width if the group is broken.
    IfBroken(usize),
}

pub struct Document<'t> {
    pub ops: Vec<Op<'t>>,
    /// The first is the whole document.
    pub groups: Vec<Group>,
    pub stops: Vec<Stop>,
    open: Vec<usize>,
    offset: usize,
    hard_lines: usize,
}

impl<'t> Document<'t> {
    pub fn new(tokens: usize) -> Self {
        let (ops, groups) = (Vec::with_capacity(3 * tokens), Vec::new());
        let mut document = Self { ops, groups, stops: Vec::new(), open: vec![], offset: 0, hard_lines: 0 };
        document.begin_group(GroupKind::Plain);
        document
    }

    #[inline]
    pub fn push(&mut self, op: Op<'t>) {
        let current = self.open.last().copied().unwrap_or_default();
        match op {
            Op::Text(_, width) => self.offset += width as usize,
            Op::Lines(text) | Op::Raw(text) => self.offset += width(text.split(['\r', '\n']).next().unwrap_or(text)),
            Op::IfBroken(text) => self.stop(current, StopKind::IfBroken(width(text))),
            Op::Spaces(count) => self.offset += usize::from(count),
            Op::Soft { spaces, .. } => {
                self.stop(current, StopKind::Soft);
                self.offset += usize::from(spaces);
                self.groups[current].lines += 1;
                self.groups[current].line_start = self.offset;
            }
            Op::Hard(_) | Op::BreakGroups => {
                self.stop(current, StopKind::Hard);
                self.groups[current].is_forced = true;
                self.groups[current].first_hard.get_or_insert(self.offset);
            }
            _ => {}
        }
        self.ops.push(op);
    }

    fn stop(&mut self, group: usize, kind: StopKind) {
        let index = self.stops.len();
        if !matches!(kind, StopKind::IfBroken(_))
            && let Some(last) = self.groups[group].last_line.replace(index)
        {
            self.stops[last].next = index;
        }
        self.hard_lines += usize::from(matches!(kind, StopKind::Hard));
        self.stops.push(Stop { offset: self.offset, group, kind, next: index, hard_lines: self.hard_lines });
    }

    pub fn open(&mut self, kind: GroupKind) {
        self.begin_group(kind);
        self.ops.push(Op::Open);
    }

    fn begin_group(&mut self, kind: GroupKind) {
        let (start, first_stop) = (self.offset, self.stops.len());
        self.open.push(self.groups.len());
        self.groups.push(Group {
            kind,
            start,
            next_stop: 0,
            first_hard: None,
            is_forced: false,
            hug: None,
            lines: 0,
            line_start: start,
            first_stop,
            last_line: None,
        });
    }

    pub fn close(&mut self) {
        self.ops.push(Op::Close);
        let (Some(index), Some(&outer)) = (self.open.pop(), self.open.last()) else { return };
        self.groups[index].next_stop = self.stops.len();
        if let Some(last) = self.groups[index].last_line {
            self.stops[last].next = self.stops.len();
        }
        let (inner, outer) = (self.groups[index], &mut self.groups[outer]);
        if inner.kind != GroupKind::Hugged {
            outer.is_forced |= inner.first_hard.is_some();
        } else if outer.first_hard.is_none() {
            let first_stop = self.stops.get(inner.first_stop).map(|stop| stop.offset);
            outer.hug = Some(Hug { line_start: outer.line_start, lines_before: outer.lines, first_stop });
        }
        outer.first_hard = outer.first_hard.or(inner.first_hard);
    }

    /// Ends the last line, for the groups that reach it.
    pub fn finish(mut self) -> Self {
        self.stop(0, StopKind::Hard);
        self
    }
}

/// The columns that one line of text takes in a terminal.
#[inline]
pub fn width(text: &str) -> usize {
    match text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        true => text.len(),
        false => text.split('\t').map(|part| part.width() + TAB_WIDTH).sum::<usize>() - TAB_WIDTH,
    }
}

//! Decides which groups of a document break, and writes it.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::iter::repeat_n;

use super::document::{Document, Group, GroupKind, Op, StopKind, TAB_WIDTH, width};
use super::read::parser_column;
use super::{Indent, Style};

/// Nesting deeper than this indents no further, or the output would be quadratic in the depth.
const MAX_LEVELS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Its soft lines are line breaks. A group that has not been reached counts as broken.
    Broken,
    /// Its soft lines are spaces, but the groups in it may break.
    Hugging,
    /// It is on one line.
    Flat,
}

/// A column from which lines are indented.
#[derive(Clone, Copy)]
struct Anchor {
    tabs: usize,
    spaces: usize,
    /// The levels that were open when it, or the current item of its list, began.
    levels: usize,
    list: Option<u32>,
}

struct Printer<'d, 't> {
    document: &'d Document<'t>,
    style: Style,
    line_end: &'static str,
    out: String,
    column: usize,
    /// The spaces that are due before the next text.
    spaces: usize,
    /// Whether the line is empty so far, so that its indentation is due.
    is_fresh: bool,
    /// Whether that indentation is just the column of the list or the block.
    is_exact: bool,
    /// The tabs that the last indented line starts with.
    line_tabs: usize,
    /// An offset in `out`, and its column to the parser.
    measured: (usize, usize),
    margin: usize,
    levels: usize,
    /// For each `Indent` that is open, whether it added a level.
    indents: Vec<bool>,
    anchors: Vec<Anchor>,
    /// The aligned list that has just ended.
    ended: Option<Anchor>,
    modes: Vec<Mode>,
}

pub fn print(document: &Document<'_>, style: Style, line_end: &'static str) -> String {
    let mut printer = Printer {
        document,
        style,
        line_end,
        out: String::with_capacity(2 * document.ops.len()),
        column: 0,
        spaces: 0,
        is_fresh: true,
        is_exact: false,
        line_tabs: 0,
        measured: (0, 0),
        margin: 0,
        levels: 0,
        indents: Vec::new(),
        anchors: Vec::new(),
        ended: None,
        modes: vec![Mode::Broken; document.groups.len()],
    };
    let (mut mode, mut outer_modes, mut group) = (Mode::Broken, Vec::new(), 0);
    let mut stops = 0;
    for &op in &document.ops {
        stops += usize::from(matches!(op, Op::Soft { .. } | Op::Hard(_) | Op::BreakGroups | Op::IfBroken(_)));
        match op {
            Op::Text(text, width) => {
                printer.write_line(text, width as usize);
                printer.note_token();
            }
            Op::Lines(text) => {
                printer.write(text);
                printer.note_token();
            }
            Op::Remark(text) => printer.write(text),
            Op::Raw(text) => {
                (printer.is_fresh, printer.spaces) = (false, 0);
                printer.write(text);
            }
            Op::IfBroken(text) if mode == Mode::Broken => printer.write(text),
            Op::IfBroken(_) | Op::BreakGroups => {}
            Op::Soft { breaks, fills, .. } if mode == Mode::Broken && !(fills && printer.item_fits(stops - 1)) => {
                printer.break_line(breaks.into())
            }
            Op::Soft { spaces, .. } | Op::Spaces(spaces) => printer.spaces = spaces.into(),
            Op::Hard(breaks) => printer.break_line(breaks as usize),
            Op::Open => {
                group += 1;
                outer_modes.push(mode);
                if mode != Mode::Flat {
                    mode = printer.choose(&document.groups[group]);
                }
                printer.modes[group] = mode;
            }
            Op::Close => mode = outer_modes.pop().unwrap_or(Mode::Broken),
            Op::Indent => {
                printer.indents.push(mode == Mode::Broken);
                printer.levels += usize::from(mode == Mode::Broken);
            }
            Op::Dedent => printer.levels -= usize::from(printer.indents.pop() == Some(true)),
            Op::Align { list } => printer.align(list),
            Op::EndColumn => drop(printer.anchors.pop()),
            Op::Unalign(first) => {
                while let Some(anchor) = printer.anchors.pop_if(|anchor| anchor.list >= Some(first)) {
                    printer.ended = Some(anchor);
                }
            }
            Op::Item => printer.is_exact = true,
            Op::Margin(depth) => (printer.margin, printer.is_exact) = (depth as usize, true),
        }
    }
    printer.out
}

impl Printer<'_, '_> {
    fn choose(&self, group: &Group) -> Mode {
        if group.is_forced {
            return Mode::Broken;
        }
        let column = if self.is_fresh { self.indentation_width() } else { self.column + self.spaces };
        let fits = |offset: usize| column + (offset - group.start) <= self.style.width;
        let end = self.end_of_line(group.start, group.next_stop);
        if group.first_hard.is_none() && fits(end) {
            return Mode::Flat;
        }
        let Some(hug) = group.hug else { return Mode::Broken };
        let is_bracketed = group.kind == GroupKind::Bracketed;
        let hugs = match group.first_hard {
            Some(hard) => fits(if is_bracketed { hard } else { hug.first_stop.unwrap_or(hard) }),
            None if group.lines > hug.lines_before + usize::from(is_bracketed) => false,
            None => {
                let own_line = self.indentation_width() + self.level_width() + (end - hug.line_start);
                let is_alone = is_bracketed && hug.lines_before == 1;
                (is_alone || own_line > self.style.width) && hug.first_stop.map_or(!is_bracketed, fits)
            }
        };
        if hugs { Mode::Hugging } else { Mode::Broken }
    }

    /// Whether what comes between a stop and the next line of its group fits on this line.
    fn item_fits(&self, index: usize) -> bool {
        let (stops, stop) = (&self.document.stops, &self.document.stops[index]);
        let has_hard_line = stops[stop.next - 1].hard_lines > stop.hard_lines;
        let has_separator = matches!(stops[stop.next - 1].kind, StopKind::IfBroken(_));
        let end = self.end_of_line(stop.offset, stop.next - usize::from(has_separator));
        !has_hard_line && self.column + (end - stop.offset) <= self.style.width
    }

    /// The offset of the first stop from `from` on at which the line can end, or of one too far from `start` to fit.
    fn end_of_line(&self, start: usize, from: usize) -> usize {
        let mut added = 0;
        for stop in &self.document.stops[from..] {
            match (stop.kind, self.modes[stop.group]) {
                _ if stop.offset - start > self.style.width => return stop.offset + added,
                (StopKind::IfBroken(width), Mode::Broken) => added += width,
                (StopKind::Hard, _) | (StopKind::Soft, Mode::Broken) => return stop.offset + added,
                _ => {}
            }
        }
        start
    }

    fn write(&mut self, text: &str) {
        let last_line = text.bytes().rposition(|byte| matches!(byte, b'\r' | b'\n')).map(|end| &text[end + 1..]);
        let last_width = width(last_line.unwrap_or(text));
        self.write_line(text, last_width);
        if last_line.is_some() {
            self.column = last_width;
        }
    }

    #[inline]
    fn write_line(&mut self, text: &str, width: usize) {
        if self.is_fresh {
            let (tabs, spaces) = self.due_indentation();
            self.out.extend(repeat_n('\t', tabs));
            (self.line_tabs, self.column, self.spaces, self.is_fresh) = (tabs, tabs * TAB_WIDTH, spaces, false);
        }
        self.out.extend(repeat_n(' ', self.spaces));
        self.out.push_str(text);
        self.column += core::mem::take(&mut self.spaces) + width;
    }

    /// After a token, lines no longer start in the very column of an item, nor left of a list that has ended.
    #[inline]
    fn note_token(&mut self) {
        if let (true, Some(anchor)) = (self.is_exact, self.anchors.last_mut()) {
            anchor.levels = self.levels;
        }
        (self.is_exact, self.ended) = (false, None);
    }

    fn break_line(&mut self, count: usize) {
        self.out.extend(repeat_n(self.line_end, count));
        (self.is_fresh, self.column, self.spaces) = (true, 0, 0);
    }

    /// Makes the next token's column the indentation.
    fn align(&mut self, list: Option<u32>) {
        self.write("");
        let (measured, column) = self.measured;
        self.measured = (self.out.len(), parser_column(column, &self.out[measured..]));
        let tabs = self.line_tabs.min(self.measured.1 / 8);
        self.anchors.push(Anchor { tabs, spaces: self.measured.1 - 8 * tabs, levels: self.levels, list });
    }

    /// The tabs and the spaces that a line would start with.
    fn due_indentation(&self) -> (usize, usize) {
        let levels = |outer: usize| if self.is_exact { 0 } else { self.levels.saturating_sub(outer).min(MAX_LEVELS) };
        let (tabs, spaces) = match self.anchors.last() {
            None => self.indented((0, 0), self.margin + levels(0)),
            // A line that goes on with an item must start further right than the item.
            Some(anchor) if anchor.list.is_some() && !self.is_exact && levels(anchor.levels) == 0 => {
                (anchor.tabs, anchor.spaces + self.level_width().div_ceil(2))
            }
            Some(anchor) => self.indented((anchor.tabs, anchor.spaces), levels(anchor.levels)),
        };
        match self.ended.map(|list| 8 * list.tabs + list.spaces) {
            Some(column) if 8 * tabs + spaces >= column && !self.is_exact => (0, column.saturating_sub(1)),
            _ => (tabs, spaces),
        }
    }

    fn indented(&self, (tabs, spaces): (usize, usize), levels: usize) -> (usize, usize) {
        match self.style.indent {
            Indent::Tab if spaces == 0 => (tabs + levels, 0),
            _ => (tabs, spaces + levels * self.level_width()),
        }
    }

    fn indentation_width(&self) -> usize {
        let (tabs, spaces) = self.due_indentation();
        tabs * TAB_WIDTH + spaces
    }

    fn level_width(&self) -> usize {
        if let Indent::Spaces(count) = self.style.indent { count.into() } else { TAB_WIDTH }
    }
}

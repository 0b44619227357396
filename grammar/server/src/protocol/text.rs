//! From byte offsets to the protocol's positions, and back.

use std::sync::{Arc, OnceLock};

use lsp_types::{Position, Range};

/// Bytes of a [`Text`].
pub type Span = std::ops::Range<usize>;

const MARK: char = '\u{feff}';

/// A text as an editor counts it: `\n`, `\r\n` and `\r` end lines, and columns are UTF-16 units.
pub struct Text {
    text: Arc<str>,
    /// How many byte-order marks it had, which positions count and offsets do not.
    marks: usize,
    /// A text that the next edit replaces at once never needs them.
    lines: OnceLock<Lines>,
}

struct Lines {
    /// Each line, without its line break.
    spans: Vec<Span>,
    /// The bytes and the units up to the end of each character that is not ASCII, so that long lines cost no more.
    wide: Vec<(usize, usize)>,
}

impl Lines {
    fn new(text: &str) -> Self {
        let (mut spans, mut wide, mut start, mut units) = (Vec::new(), vec![(0, 0)], 0, 0);
        for (offset, character) in text.char_indices() {
            units += character.len_utf16();
            match character {
                '\n' if text[..offset].ends_with('\r') => start = offset + 1,
                '\n' | '\r' => spans.push(std::mem::replace(&mut start, offset + 1)..offset),
                _ if !character.is_ascii() => wide.push((offset + character.len_utf8(), units)),
                _ => {}
            }
        }
        spans.push(start..text.len());
        Self { spans, wide }
    }

    fn units_before(&self, offset: usize) -> usize {
        let (bytes, units) = self.wide[self.wide.partition_point(|&(bytes, _)| bytes <= offset) - 1];
        units + offset - bytes
    }

    fn number(&self, offset: usize) -> usize {
        self.spans.partition_point(|line| line.start <= offset) - 1
    }
}

impl Text {
    pub fn new(whole: &str) -> Self {
        let text = whole.trim_start_matches(MARK);
        Self { marks: (whole.len() - text.len()) / MARK.len_utf8(), ..Self::shared(text.into()) }
    }

    /// A text that has no byte-order mark.
    pub fn shared(text: Arc<str>) -> Self {
        Self { text, marks: 0, lines: OnceLock::new() }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn share(&self) -> Arc<str> {
        self.text.clone()
    }

    /// The text after an edit.
    pub fn replace(&self, range: Range, new: &str) -> Self {
        let (start, end, marks) =
            (self.offset(range.start), self.offset(range.end), MARK.to_string().repeat(self.marks));
        Self::new(&[&marks, &self.text[..start], new, &self.text[end.max(start)..]].concat())
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(&self.text))
    }

    /// The position of an offset that is on a line, or else of that line's end.
    fn on_line(&self, number: usize, offset: usize) -> Position {
        let (lines, marks) = (self.lines(), if number == 0 { self.marks } else { 0 });
        let line = &lines.spans[number];
        let units = lines.units_before(offset.min(line.end)) - lines.units_before(line.start);
        Position::new(number as u32, (marks + units) as u32)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        self.on_line(self.lines().number(offset), offset)
    }

    pub fn line(&self, offset: usize) -> u32 {
        self.position(offset).line
    }

    pub fn range(&self, span: &Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }

    /// The offset at or before a position, which may lie beyond its line or inside a character.
    pub fn offset(&self, position: Position) -> usize {
        let (lines, marks) = (self.lines(), if position.line == 0 { self.marks } else { 0 });
        let Some(line) = lines.spans.get(position.line as usize) else { return self.text.len() };
        let wanted = lines.units_before(line.start) + (position.character as usize).saturating_sub(marks);
        let (bytes, units) = lines.wide[lines.wide.partition_point(|&(_, units)| units <= wanted) - 1];
        self.text.floor_char_boundary((bytes + wanted - units).min(line.end))
    }

    /// The part of a span on each of its lines, unless it is empty. The search for them starts at the line `from`.
    pub fn by_line(&self, span: &Span, from: u32) -> impl Iterator<Item = Range> {
        let lines = self.lines().spans.iter().enumerate().skip(from as usize);
        let touched =
            lines.skip_while(|(_, line)| line.end <= span.start).take_while(|(_, line)| line.start < span.end);
        let part = |(number, line): (usize, &Span)| {
            Range::new(self.on_line(number, span.start.max(line.start)), self.on_line(number, span.end))
        };
        touched.map(part).filter(|range| range.start < range.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_plain_counting_on_every_short_text() {
        let pieces = ["a", "é", "€", "😀", "\n", "\r\n", "\r"];
        for number in 0..pieces.len().pow(4) {
            let whole: String = (0..4).map(|place| pieces[number / pieces.len().pow(place) % pieces.len()]).collect();
            let text = Text::new(&whole);
            let is_place = |&offset: &usize| {
                whole
                    .split_at_checked(offset)
                    .is_some_and(|(before, after)| !(before.ends_with('\r') && after.starts_with('\n')))
            };
            for offset in (0..=whole.len()).filter(is_place) {
                let before = whole[..offset].replace("\r\n", "\n").replace('\r', "\n");
                let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
                let position = Position::new(before.matches('\n').count() as u32, column as u32);
                assert_eq!((text.position(offset), text.offset(position)), (position, offset), "{whole:?}");
            }
        }
    }

    #[test]
    fn a_position_that_is_no_place_moves_back() {
        let text = Text::new("a😀b\r\nc");
        let offset = |line, character| text.offset(Position::new(line, character));
        assert_eq!([offset(0, 2), offset(0, u32::MAX), offset(9, 0)], [1, 6, 9]);
    }
}

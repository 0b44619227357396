//! From byte offsets to the protocol's positions, and back.

use lsp_types::{Position, Range};

/// Bytes of a [`Text`].
pub type Span = std::ops::Range<usize>;

/// A text as an editor counts it: `\n`, `\r\n` and `\r` end lines, and columns are UTF-16 units.
#[derive(PartialEq)]
pub struct Text {
    whole: String,
    /// The length of its byte-order mark, which positions count and offsets do not.
    mark: usize,
    /// Each line of `whole`, without its line break.
    lines: Vec<Span>,
    /// The bytes and the units up to the end of each character that is not ASCII, so that long lines cost no more.
    wide: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(whole: String) -> Self {
        let (mut lines, mut wide, mut start, mut units) = (Vec::new(), vec![(0, 0)], 0, 0);
        for (offset, character) in whole.char_indices() {
            units += character.len_utf16();
            match character {
                '\n' if whole[..offset].ends_with('\r') => start = offset + 1,
                '\n' | '\r' => lines.push(std::mem::replace(&mut start, offset + 1)..offset),
                _ if !character.is_ascii() => wide.push((offset + character.len_utf8(), units)),
                _ => {}
            }
        }
        lines.push(start..whole.len());
        Self { mark: whole.len() - whole.trim_start_matches('\u{feff}').len(), whole, lines, wide }
    }

    pub fn as_str(&self) -> &str {
        &self.whole[self.mark..]
    }

    /// The text after an edit.
    pub fn replace(&self, range: Range, new: &str) -> Self {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        let mut whole = self.whole.clone();
        whole.replace_range(self.mark + start..self.mark + end.max(start), new);
        Self::new(whole)
    }

    fn units_before(&self, offset: usize) -> usize {
        let (bytes, units) = self.wide[self.wide.partition_point(|&(bytes, _)| bytes <= offset) - 1];
        units + offset - bytes
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.whole.floor_char_boundary(self.mark + offset);
        let number = self.lines.partition_point(|line| line.start <= offset) - 1;
        let line = &self.lines[number];
        Position::new(number as u32, (self.units_before(offset.min(line.end)) - self.units_before(line.start)) as u32)
    }

    pub fn line(&self, offset: usize) -> u32 {
        self.position(offset).line
    }

    pub fn range(&self, span: &Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// The offset at or before a position, which may lie beyond its line or inside a character.
    pub fn offset(&self, position: Position) -> usize {
        let Some(line) = self.lines.get(position.line as usize) else { return self.as_str().len() };
        let wanted = self.units_before(line.start) + position.character as usize;
        let (bytes, units) = self.wide[self.wide.partition_point(|&(_, units)| units <= wanted) - 1];
        self.whole.floor_char_boundary((bytes + wanted - units).min(line.end)).saturating_sub(self.mark)
    }

    /// The part of a span on each of its lines, unless it is empty.
    pub fn by_line(&self, span: &Span) -> impl Iterator<Item = Range> {
        let Range { start, end } = self.range(span);
        let part = move |number: u32| {
            let line_end = self.position(self.lines[number as usize].end.saturating_sub(self.mark));
            Range::new(start.max(Position::new(number, 0)), end.min(line_end))
        };
        (start.line..=end.line).map(part).filter(|range| range.start < range.end)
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
            let text = Text::new(whole.clone());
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
        let text = Text::new("a😀b\r\nc".to_owned());
        let offset = |line, character| text.offset(Position::new(line, character));
        assert_eq!([offset(0, 2), offset(0, u32::MAX), offset(9, 0)], [1, 6, 9]);
    }
}

//! From byte offsets to lines and columns.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

/// Characters are counted in advance once in this many bytes, so that a long line costs no more than a short one.
const STRIDE: usize = 256;

/// A line and a column, both from 1. Columns count characters. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The line. Only `\n` ends one.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

/// Where the lines of a text start. It borrows nothing, so a tree can keep it beside the text.
#[derive(Clone, Debug)]
pub struct LineTable {
    starts: Vec<usize>,
    characters_before: Vec<usize>,
}

impl LineTable {
    /// Reads the text once.
    pub fn new(text: &str) -> Self {
        let counts = text.as_bytes().chunks(STRIDE).scan(0, |total, chunk| {
            *total += characters(chunk);
            Some(*total)
        });
        Self {
            starts: [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect(),
            characters_before: [0].into_iter().chain(counts).collect(),
        }
    }
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

/// An index of a text's lines.
///
/// ```
/// assert_eq!(felys_peg::Lines::new("a\né = 1").locate(5).to_string(), "2:3");
/// ```
#[derive(Clone, Debug)]
pub struct Lines<'a> {
    text: &'a str,
    table: Cow<'a, LineTable>,
}

impl<'a> Lines<'a> {
    /// Indexes a text.
    pub fn new(text: &'a str) -> Self {
        Self { text, table: Cow::Owned(LineTable::new(text)) }
    }

    #[doc(hidden)]
    pub fn with_table(text: &'a str, table: &'a LineTable) -> Self {
        Self { text, table: Cow::Borrowed(table) }
    }

    /// Where a byte offset is. One beyond the text counts as its end.
    pub fn locate(&self, offset: usize) -> Location {
        let offset = self.text.floor_char_boundary(offset);
        let before = |offset: usize| {
            self.table.characters_before[offset / STRIDE]
                + characters(&self.text.as_bytes()[offset / STRIDE * STRIDE..offset])
        };
        let line = self.table.starts.partition_point(|&start| start <= offset);
        Location { line, column: before(offset) - before(self.table.starts[line - 1]) + 1 }
    }

    /// The bytes of a line, counted from 1, without its line break.
    pub fn span(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.table.starts.get(line.checked_sub(1)?)?;
        Some(match self.table.starts.get(line) {
            Some(next) => start..next - 1 - usize::from(self.text[start..next - 1].ends_with('\r')),
            None => start..self.text.len(),
        })
    }
}

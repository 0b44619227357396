//! The column of any offset in a text, in constant time.

use alloc::vec::Vec;

/// The column is kept for the start of each block of this many bytes.
const BLOCK: usize = 32;
const TAB_WIDTH: u32 = 8;
/// Columns beyond this one count as this one, which leaves room for flags and for a last tab.
pub(super) const MAX_COLUMN: u32 = 1 << 30;

/// Columns count characters from 1, and a tab reaches the next multiple of eight.
#[derive(Default)]
pub(super) struct Columns(Vec<u32>);

impl Columns {
    pub(super) fn new(text: &str) -> Self {
        let mut columns = Vec::with_capacity(text.len() / BLOCK + 1);
        columns.push(1);
        for block in 0..text.len() / BLOCK {
            columns.push(advance(text.as_bytes(), block * BLOCK..(block + 1) * BLOCK, columns[block]));
        }
        Self(columns)
    }

    pub(super) fn at(&self, text: &str, offset: usize) -> u32 {
        advance(text.as_bytes(), offset - offset % BLOCK..offset, self.0[offset / BLOCK])
    }
}

/// The column after some bytes, given that before them.
fn advance(text: &[u8], bytes: core::ops::Range<usize>, column: u32) -> u32 {
    let after = bytes.fold(column, |column, offset| match text[offset] {
        b'\n' | b'\r' => 1,
        b'\t' => column.next_multiple_of(TAB_WIDTH) + 1,
        // The last byte of U+2028 and of U+2029.
        0xa8 | 0xa9 if text[..offset].ends_with(&[0xe2, 0x80]) => 1,
        0x80..0xc0 => column,
        _ => column + 1,
    });
    after.min(MAX_COLUMN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_counts_the_characters_on_its_line() {
        let text = "a\tb é€\r\n1234567\t8\t\u{2028}x ".repeat(9) + &"é".repeat(70);
        let columns = Columns::new(&text);
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let line = text[..offset].rsplit(super::super::LINE_BREAKS).next().unwrap();
            let width = line.chars().fold(0, |width, next| if next == '\t' { width / 8 * 8 + 8 } else { width + 1 });
            assert_eq!(columns.at(&text, offset), width + 1, "{offset}");
        }
    }
}

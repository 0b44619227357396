//! Indents the lines of a sample as its aligned lists need.

use super::matcher::{Gap, Items, Word};

/// How far a line that continues an item stands to the right of it.
const CONTINUATION: usize = 2;

/// The width of the text before each open item, from the outermost. The items that begin with one word may be given
/// only once.
#[derive(Default)]
pub(super) struct Margins(Vec<usize>);

impl Margins {
    /// Gets the text ready for a word: indents the line if the word begins one, and notes where an item starts.
    pub(super) fn place(&mut self, word: &Word, text: &mut String) {
        let Items { continued, begins } = word.items;
        let width = |depth: usize| self.0.get(depth).or(self.0.last()).copied().unwrap_or(0);
        if text.ends_with('\n') && word.gap != Gap::Touching {
            let inside = continued.checked_sub(1).map_or(0, |innermost| width(innermost) + CONTINUATION);
            text.push_str(&" ".repeat(if word.gap == Gap::Aligned { width(continued) } else { inside }));
        }
        if begins {
            let line = text.rsplit(['\n', '\r', '\u{2028}', '\u{2029}']).next().unwrap_or_default();
            let own = line.chars().fold(0, |width, next| if next == '\t' { width / 8 * 8 + 8 } else { width + 1 });
            self.0.resize(continued, width(continued));
            self.0.push(own);
        }
    }
}

//! Counted delimiters: tokens whose closer repeats a part of their opener.

use crate::Table;

/// How to find the end of a token from its opener.
#[derive(Clone, Debug)]
pub struct Closer {
    /// The opener up to the repeated part.
    pub lead: Table,
    /// The repeated part.
    pub part: Table,
    /// Any text, and then the closer up to the repeated part.
    pub before: Table,
    /// The closer after the repeated part.
    pub after: Table,
    /// Whether the closer must end a line.
    pub ends_line: bool,
}

impl Closer {
    /// The part of an opener that the closer must repeat.
    pub fn part<'a>(&self, opener: &'a str) -> &'a str {
        let longest = |table: &Table, text: &str| table.matches(text).last().map_or(0, |(_, length)| length);
        let after_lead = &opener[longest(&self.lead, opener)..];
        &after_lead[..longest(&self.part, after_lead)]
    }

    /// Where the first closer with this part ends, from `start` on.
    pub(super) fn find(&self, text: &str, part: &str, start: usize) -> Option<usize> {
        self.before.search(text, start).find_map(|end| {
            let rest = text[end..].strip_prefix(part)?;
            let ends = self.after.matches(rest).map(|(_, length)| &rest[length..]);
            let rest =
                ends.filter(|rest| !self.ends_line || rest.is_empty() || rest.starts_with(['\r', '\n'])).last()?;
            Some(text.len() - rest.len())
        })
    }
}

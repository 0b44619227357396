//! Finds the items of aligned lists in a text, which its tree does not show.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Machine, Settings, Watch};
use crate::ids::Position;
use crate::language::Language;
use crate::readings::Readings;

struct Items(Vec<Range<usize>>);

impl Watch for Items {
    const PAUSES: bool = false;

    fn item(&mut self, start: usize, end: Position, readings: &Readings<'_>) {
        self.0.push(start..readings.gap(end).start.max(start));
    }
}

impl Language {
    /// The bytes of each item of an aligned list, from its first token to its last, by start and then longest first.
    /// Items of alternatives that failed later are among them.
    pub fn aligned_items(&self, text: &str, settings: Settings) -> Vec<Range<usize>> {
        let mut items = Items(Vec::new());
        if self.program.aligns {
            let mut readings = Readings::new(self, text);
            Machine::new(&self.program, settings, &readings).run(&mut readings, &mut items);
        }
        items.0.sort_unstable_by_key(|item| (item.start, usize::MAX - item.end));
        items.0.dedup();
        items.0
    }
}

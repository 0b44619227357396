//! All the ways in which a pattern matches at one place, as a graph whose parts they share.
//!
//! There can be exponentially many. The graph stays small, and knows their number before any is written out.

use alloc::vec::Vec;

use super::item::CaptureId;
use crate::tree::Element;

pub type Taken<'t> = (CaptureId, Element<'t>);

/// A set of lists of captures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Way(usize);

impl Way {
    /// One way, which captures nothing.
    pub const SILENT: Self = Self(0);
}

#[derive(Clone, Copy)]
enum Step<'t> {
    Silent,
    Take(Taken<'t>),
    Then(Way, Way),
    Or(Way, Way),
}

#[derive(Clone, Copy)]
struct Entry<'t> {
    step: Step<'t>,
    /// How many lists there are, and how many captures in all of them.
    count: u64,
    size: u64,
}

pub struct Ways<'t> {
    entries: Vec<Entry<'t>>,
    /// What [`Self::each`] works with, kept so that it need not allocate.
    taken: Vec<Taken<'t>>,
    agenda: Vec<Next>,
    forks: Vec<(Next, usize, usize)>,
}

/// A way to write out, and the index in the agenda of what comes after it.
type Next = (Way, Option<usize>);

impl<'t> Ways<'t> {
    pub fn new() -> Self {
        let silent = Entry { step: Step::Silent, count: 1, size: 0 };
        Self { entries: alloc::vec![silent], taken: Vec::new(), agenda: Vec::new(), forks: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.entries.truncate(1);
    }

    fn add(&mut self, step: Step<'t>, count: u64, size: u64) -> Way {
        self.entries.push(Entry { step, count, size });
        Way(self.entries.len() - 1)
    }

    pub fn take(&mut self, taken: Taken<'t>) -> Way {
        self.add(Step::Take(taken), 1, 1)
    }

    /// Each of the first, followed by each of the second.
    pub fn then(&mut self, first: Way, second: Way) -> Way {
        if first == Way::SILENT || second == Way::SILENT {
            return if first == Way::SILENT { second } else { first };
        }
        let (left, right) = (self.entries[first.0], self.entries[second.0]);
        let size = left.size.saturating_mul(right.count).saturating_add(right.size.saturating_mul(left.count));
        self.add(Step::Then(first, second), left.count.saturating_mul(right.count), size)
    }

    /// Those of both. Capturing nothing gives way to capturing something.
    pub fn or(&mut self, first: Way, second: Way) -> Way {
        if first == Way::SILENT || second == Way::SILENT {
            return if first == Way::SILENT { second } else { first };
        }
        let (left, right) = (self.entries[first.0], self.entries[second.0]);
        self.add(Step::Or(first, second), left.count.saturating_add(right.count), left.size.saturating_add(right.size))
    }

    /// The number of captures in all the lists.
    pub fn size(&self, way: Way) -> u64 {
        self.entries[way.0].size
    }

    pub fn each(&mut self, way: Way, mut visit: impl FnMut(&[Taken<'t>])) {
        let Self { entries, taken, agenda, forks } = self;
        forks.push(((way, None), 0, 0));
        while let Some((first, taken_length, agenda_length)) = forks.pop() {
            taken.truncate(taken_length);
            agenda.truncate(agenda_length);
            let mut next = Some(first);
            while let Some((way, rest)) = next {
                next = match entries[way.0].step {
                    Step::Silent => rest.map(|index| agenda[index]),
                    Step::Take(capture) => {
                        taken.push(capture);
                        rest.map(|index| agenda[index])
                    }
                    Step::Then(first, second) => {
                        agenda.push((second, rest));
                        Some((first, Some(agenda.len() - 1)))
                    }
                    Step::Or(first, second) => {
                        forks.push(((second, rest), taken.len(), agenda.len()));
                        Some((first, rest))
                    }
                };
            }
            visit(taken);
        }
    }
}

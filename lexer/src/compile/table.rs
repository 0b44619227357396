//! Flattens a DFA for the scanner.

use felys_scan::{NONE, Table};

use crate::automata::Dfa;
use crate::pattern::chars::after;

impl From<&Dfa> for Table {
    fn from(dfa: &Dfa) -> Self {
        // Column 0 is for the characters in no class.
        let classes = dfa.classes.iter().zip(1..);
        let mut ranges: Vec<(char, char, u16)> = classes
            .flat_map(|(class, column)| class.ranges().iter().map(move |&(low, high)| (low, high, column)))
            .collect();
        ranges.sort_unstable();

        let mut ascii = vec![0; 128];
        let mut stretches = vec![(128, 0)];
        for (low, high, column) in ranges {
            ascii.iter_mut().take(high as usize + 1).skip(low as usize).for_each(|slot| *slot = column);
            if !high.is_ascii() {
                let start = (low as u32).max(128);
                stretches.pop_if(|&mut (previous, _)| previous == start);
                stretches.push((start, column));
                stretches.extend(after(high).map(|next| (next as u32, 0)));
            }
        }
        let row = |state| dfa.row(state).iter().map(|target| target.map_or(NONE, |target| target as u16));
        Self {
            ascii: ascii.into(),
            starts: stretches.iter().map(|&(start, _)| start).collect(),
            columns: stretches.iter().map(|&(_, column)| column).collect(),
            width: dfa.classes.len() + 1,
            moves: (0..dfa.state_count()).flat_map(|state| [NONE].into_iter().chain(row(state))).collect(),
            accepts: dfa.accepts.iter().map(|accept| accept.unwrap_or(NONE)).collect(),
            verdicts: Vec::new().into(),
            calls: Vec::new().into(),
        }
    }
}

//! Cuts the characters into the classes that an automaton cannot tell apart.

use super::limit::{Budget, Limit};
use crate::pattern::CharSet;
use crate::pattern::chars::{after, before};

/// The coarsest disjoint classes such that each of some sets is a union of classes.
pub(crate) struct Alphabet {
    /// Ordered by first character. Characters that are in no set are in no class.
    pub classes: Vec<CharSet>,
    /// For each set, the classes that make it up.
    pub members: Vec<Vec<usize>>,
}

impl Alphabet {
    pub(crate) fn new(sets: &[&CharSet], budget: &mut Budget) -> Result<Self, Limit> {
        budget.spend(sets.iter().map(|set| set.ranges().len()).sum())?;
        let ranges = sets.iter().flat_map(|set| set.ranges());
        let mut cuts: Vec<char> = ranges.flat_map(|&(low, high)| [Some(low), after(high)]).flatten().collect();
        cuts.sort_unstable();
        cuts.dedup();

        // Each set moves the pieces it covers from their old colour to a new one. Colour 0 is uncovered.
        let mut colours = vec![0; cuts.len()];
        let mut moved_to = vec![0];
        for set in sets {
            let first_new = moved_to.len();
            for piece in pieces(&cuts, set) {
                budget.spend(1)?;
                let old = colours[piece];
                if moved_to[old] < first_new {
                    moved_to[old] = moved_to.len();
                    moved_to.push(0);
                }
                colours[piece] = moved_to[old];
            }
        }

        let mut class_of = vec![usize::MAX; moved_to.len()];
        let mut classes: Vec<Vec<(char, char)>> = Vec::new();
        for (piece, &colour) in colours.iter().enumerate().filter(|&(_, &colour)| colour != 0) {
            if class_of[colour] == usize::MAX {
                class_of[colour] = classes.len();
                classes.push(Vec::new());
            }
            let high = cuts.get(piece + 1).and_then(|&next| before(next)).unwrap_or(char::MAX);
            classes[class_of[colour]].push((cuts[piece], high));
        }
        let members = sets.iter().map(|set| {
            let mut members: Vec<usize> = pieces(&cuts, set).map(|piece| class_of[colours[piece]]).collect();
            members.sort_unstable();
            members.dedup();
            members
        });
        Ok(Self { members: members.collect(), classes: classes.into_iter().map(CharSet::new).collect() })
    }
}

/// The stretches between neighbouring cuts that `set` covers.
fn pieces<'a>(cuts: &'a [char], set: &'a CharSet) -> impl Iterator<Item = usize> + 'a {
    set.ranges()
        .iter()
        .flat_map(|&(low, high)| cuts.partition_point(|&cut| cut < low)..cuts.partition_point(|&cut| cut <= high))
}

//! Boolean operations on languages, by running two DFAs side by side.

use super::Dfa;
use super::alphabet::Alphabet;
use super::limit::{Budget, Limit};

impl Dfa {
    /// The strings that both accept.
    pub fn intersection(&self, other: &Self) -> Result<Self, Limit> {
        self.product(other, |left, right| left && right)
    }

    /// The strings that this accepts and `other` does not.
    pub fn difference(&self, other: &Self) -> Result<Self, Limit> {
        self.product(other, |left, right| left && !right)
    }

    /// A shortest string that only one of the two accepts, or `None` if their languages are equal.
    pub fn witness(&self, other: &Self) -> Result<Option<String>, Limit> {
        Ok(self.minimize().product(&other.minimize(), |left, right| left != right)?.example())
    }

    fn product(&self, other: &Self, keep: fn(bool, bool) -> bool) -> Result<Self, Limit> {
        let mut budget = Budget::default();
        let sets: Vec<_> = self.classes.iter().chain(&other.classes).collect();
        let Alphabet { classes, members } = Alphabet::new(&sets, &mut budget)?;
        let columns = |members: &[Vec<usize>]| {
            let mut columns = vec![None; classes.len()];
            for (column, members) in members.iter().enumerate() {
                members.iter().for_each(|&class| columns[class] = Some(column));
            }
            columns
        };
        let (mine, theirs) = members.split_at(self.classes.len());
        let columns: Vec<_> = columns(mine).into_iter().zip(columns(theirs)).collect();
        let step = |dfa: &Self, state: Option<u32>, column: Option<usize>| dfa.row(state? as usize)[column?];
        let accepts = |dfa: &Self, state: Option<u32>| state.is_some_and(|state| dfa.is_accepting(state as usize));

        let explored = Self::explore(classes, (Some(0), Some(0)), &mut budget, |&(left, right), _| {
            let targets = columns.iter().map(|&(mine, theirs)| {
                let (left, right) = (step(self, left, mine), step(other, right, theirs));
                let may_accept = keep(left.is_some(), right.is_some())
                    || keep(left.is_some(), false)
                    || keep(false, right.is_some());
                may_accept.then_some((left, right))
            });
            Ok((
                keep(accepts(self, left), accepts(other, right)).then_some(0),
                targets.map(|target| (target, 1)).collect(),
            ))
        });
        Ok(explored?.0)
    }
}

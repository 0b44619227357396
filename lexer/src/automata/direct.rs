//! From patterns straight to a DFA: Algorithm 3.36 of the Dragon Book.
//!
//! One post-order walk hands each node's `nullable`, `firstpos` and `lastpos` to its parent and
//! keeps only `followpos`. A state of the DFA is a set of positions.

use indexmap::IndexSet;

use super::Dfa;
use super::alphabet::Alphabet;
use super::limit::{Budget, Limit};
use super::surplus::Surplus;
use crate::pattern::{CharSet, Pattern, Shape};

/// What reaching a pattern's end marker does to the other positions of that state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Nothing: the longest match wins.
    Longest,
    /// The pattern's own positions go, so it ends at its first match.
    Shortest,
    /// The other patterns' positions go, so nothing outgrows this one.
    Exclusive,
}

impl Dfa {
    /// Builds the DFA of a pattern directly, by Algorithm 3.36 of the Dragon Book. It may not be minimal.
    pub fn new(pattern: &Pattern) -> Result<Self, Limit> {
        build(&[(pattern.clone(), Ending::Longest)], |_| Some(0), &mut ())
    }

    /// The DFA of the strings that match `pattern` and have no shorter prefix that does.
    pub fn shortest(pattern: &Pattern) -> Result<Self, Limit> {
        build(&[(pattern.clone(), Ending::Shortest)], |_| Some(0), &mut ())
    }
}

/// The three functions of one node. Positions are sorted, and count from 0.
#[derive(Default)]
pub(crate) struct Facts {
    pub nullable: bool,
    pub first: Vec<u32>,
    pub last: Vec<u32>,
}

/// What a node of the augmented tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol<'a> {
    /// The empty string.
    Epsilon,
    /// One character of a set. It has a position unless the set is empty.
    Leaf(&'a CharSet),
    /// The end marker, which has a position.
    Marker,
    /// Two children, one after the other.
    Concat,
    /// Either of two children.
    Union,
    /// Its child any number of times.
    Star,
    /// Its child once or more.
    Plus,
    /// Its child or nothing.
    Optional,
}

/// Watches the construction. Nodes come in post-order; `Concat` and `Union` have two children.
pub(crate) trait Observer<'a> {
    /// Whether the states must be the textbook's, with no position left out as [`Surplus`].
    const IS_TEXTBOOK: bool = true;

    fn node(&mut self, _node: Symbol<'a>, _facts: &Facts) {}
    fn finish(&mut self, _followpos: Vec<Vec<u32>>, _states: IndexSet<Vec<u32>>) {}
}

impl Observer<'_> for () {
    const IS_TEXTBOOK: bool = false;
}

/// One pattern of a DFA that has several.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub pattern: &'a Pattern,
    pub ending: Ending,
    /// Goals with one owner are alternatives, and end as one.
    pub owner: usize,
    /// The characters that may follow a match, unless all may. Only the ending is held back by this, since
    /// a state cannot know what follows it. It is for `verdict` to take account of it.
    pub before: Option<&'a CharSet>,
}

struct Position {
    goal: usize,
    /// The index of the position's set of characters, or `None` for an end marker.
    set: Option<usize>,
}

/// Builds one DFA for all the patterns. `verdict` gets the patterns whose markers a state holds, if any.
pub(crate) fn build<'a>(
    patterns: &'a [(Pattern, Ending)],
    verdict: impl Fn(&[usize]) -> Option<u16>,
    observer: &mut impl Observer<'a>,
) -> Result<Dfa, Limit> {
    let goal = |(owner, (pattern, ending)): (usize, &'a (Pattern, Ending))| Goal {
        pattern,
        ending: *ending,
        owner,
        before: None,
    };
    build_goals(&patterns.iter().enumerate().map(goal).collect::<Vec<_>>(), verdict, observer)
}

/// As [`build`], for patterns that may look ahead.
pub(crate) fn build_goals<'a>(
    goals: &[Goal<'a>],
    mut verdict: impl FnMut(&[usize]) -> Option<u16>,
    observer: &mut impl Observer<'a>,
) -> Result<Dfa, Limit> {
    let mut walk = Walk {
        goal: 0,
        positions: Vec::new(),
        sets: IndexSet::new(),
        followpos: Vec::new(),
        surplus: Surplus::default(),
        budget: Budget::default(),
        observer,
    };
    let mut start = Vec::new();
    for (index, goal) in goals.iter().enumerate() {
        Limit::check(goal.pattern)?;
        walk.goal = index;
        let body = walk.visit(goal.pattern)?;
        let marker = walk.position(None)?;
        start.extend(walk.concat(body, marker)?.first);
    }
    let Walk { positions, mut sets, mut followpos, mut surplus, mut budget, .. } = walk;
    followpos.iter_mut().for_each(normalize);
    let lookaheads: Vec<Option<usize>> = goals.iter().map(|goal| Some(sets.insert_full(goal.before?).0)).collect();
    let Alphabet { classes, members } = Alphabet::new(&sets.into_iter().collect::<Vec<_>>(), &mut budget)?;

    let ended = |state: &[u32]| -> Vec<usize> {
        let markers = state.iter().map(|&index| &positions[index as usize]).filter(|position| position.set.is_none());
        markers.map(|marker| marker.goal).collect()
    };
    // Keeps the positions that outlive the goals that have matched.
    let survive = |state: &mut Vec<u32>, matched: &[usize], keeps_markers: bool| {
        let owners = |ending| matched.iter().map(|&goal| goals[goal]).filter(move |goal| goal.ending == ending);
        let exclusive = owners(Ending::Exclusive).next().is_some();
        state.retain(|&index| {
            let Position { goal, set } = positions[index as usize];
            let ends = |ending| owners(ending).any(|other| other.owner == goals[goal].owner);
            keeps_markers && set.is_none() || if exclusive { ends(Ending::Exclusive) } else { !ends(Ending::Shortest) }
        });
    };
    let cuts_short = |goal: usize| goals[goal].ending != Ending::Longest;
    let mut settle = |mut state: Vec<u32>| {
        normalize(&mut state);
        surplus.drop_from(&mut state);
        let markers = state.iter().map(|&index| &positions[index as usize]).filter(|position| position.set.is_none());
        let cutting = markers.map(|marker| marker.goal).filter(|&goal| cuts_short(goal) && lookaheads[goal].is_none());
        let matched: Vec<usize> = cutting.collect();
        if !matched.is_empty() {
            survive(&mut state, &matched, true);
        }
        state
    };
    let mut targets = vec![Vec::new(); classes.len()];
    let (dfa, states) = Dfa::explore(classes, settle(start), &mut budget, |state, budget| {
        targets.iter_mut().for_each(Vec::clear);
        for &index in state {
            let follow = &followpos[index as usize];
            for &class in positions[index as usize].set.map_or(&[][..], |set| &members[set]) {
                budget.spend(follow.len())?;
                targets[class].extend_from_slice(follow);
            }
        }
        let ended = ended(state);
        // A goal that looks ahead has matched, or not, once the next character is known.
        let waiting: Vec<(usize, usize)> = ended
            .iter()
            .filter(|&&goal| cuts_short(goal))
            .filter_map(|&goal| Some((goal, lookaheads[goal]?)))
            .collect();
        if !waiting.is_empty() {
            for (class, target) in targets.iter_mut().enumerate() {
                let matched = waiting.iter().filter(|&&(_, set)| members[set].binary_search(&class).is_ok());
                survive(target, &matched.map(|&(goal, _)| goal).collect::<Vec<_>>(), false);
            }
        }
        let accept = if ended.is_empty() { None } else { verdict(&ended) };
        // Most classes lead where the one before them does, as the letters of a name do.
        let runs = targets.chunk_by(|left, right| left == right);
        let row = runs.map(|run| ((!run[0].is_empty()).then(|| settle(run[0].clone())), run.len()));
        Ok((accept, row.collect()))
    })?;
    observer.finish(followpos, states);
    Ok(dfa)
}

fn normalize(positions: &mut Vec<u32>) {
    positions.sort_unstable();
    positions.dedup();
}

struct Walk<'a, 'o, O> {
    goal: usize,
    positions: Vec<Position>,
    sets: IndexSet<&'a CharSet>,
    followpos: Vec<Vec<u32>>,
    surplus: Surplus,
    budget: Budget,
    observer: &'o mut O,
}

impl<'a, O: Observer<'a>> Walk<'a, '_, O> {
    fn visit(&mut self, pattern: &'a Pattern) -> Result<Facts, Limit> {
        match pattern.shape() {
            Shape::Epsilon => self.done(Symbol::Epsilon, Facts { nullable: true, ..Facts::default() }),
            Shape::Class(set) if set.is_empty() => self.done(Symbol::Leaf(set), Facts::default()),
            Shape::Class(set) => self.position(Some(set)),
            Shape::Concat(parts) => self.fold(parts, Self::concat),
            Shape::Union(parts) => self.fold(parts, Self::union),
            Shape::Repeat(inner, min, max) => self.repeat(inner, *min, *max),
        }
    }

    fn fold(
        &mut self,
        parts: &'a [Pattern],
        join: fn(&mut Self, Facts, Facts) -> Result<Facts, Limit>,
    ) -> Result<Facts, Limit> {
        let mut left = self.visit(&parts[0])?;
        for part in &parts[1..] {
            let right = self.visit(part)?;
            left = join(self, left, right)?;
        }
        Ok(left)
    }

    /// Writes `x{2,}` as `x x+`, and `x{1,3}` as `x (x x?)?`, which keeps `followpos` linear.
    fn repeat(&mut self, inner: &'a Pattern, min: u32, max: Option<u32>) -> Result<Facts, Limit> {
        let first = self.positions.len();
        let copies = (0..max.unwrap_or(min).max(1)).map(|_| self.visit(inner)).collect::<Result<Vec<_>, _>>()?;
        if max.is_some() && !O::IS_TEXTBOOK {
            let (size, required) = ((self.positions.len() - first) / copies.len(), min.saturating_sub(1) as usize);
            self.surplus.add_copies(first + required * size..self.positions.len(), size);
        }
        let mut rest = None;
        for (index, mut facts) in copies.into_iter().enumerate().rev() {
            let optional = index >= min as usize;
            match rest {
                Some(rest) => facts = self.concat(facts, rest)?,
                None if max.is_none() => {
                    self.link(&facts.last, &facts.first)?;
                    facts.nullable |= optional;
                    facts = self.done(if optional { Symbol::Star } else { Symbol::Plus }, facts)?;
                }
                None => {}
            }
            if optional && max.is_some() {
                facts = self.done(Symbol::Optional, Facts { nullable: true, ..facts })?;
            }
            rest = Some(facts);
        }
        Ok(rest.unwrap_or_default())
    }

    fn position(&mut self, set: Option<&'a CharSet>) -> Result<Facts, Limit> {
        self.budget.spend(set.map_or(0, |set| set.ranges().len()))?;
        let index = self.positions.len() as u32;
        self.positions.push(Position { goal: self.goal, set: set.map(|set| self.sets.insert_full(set).0) });
        self.followpos.push(Vec::new());
        self.done(
            set.map_or(Symbol::Marker, Symbol::Leaf),
            Facts { nullable: false, first: vec![index], last: vec![index] },
        )
    }

    fn concat(&mut self, left: Facts, right: Facts) -> Result<Facts, Limit> {
        self.link(&left.last, &right.first)?;
        let first = if left.nullable { self.join(left.first, right.first)? } else { left.first };
        let last = if right.nullable { self.join(left.last, right.last)? } else { right.last };
        self.done(Symbol::Concat, Facts { nullable: left.nullable && right.nullable, first, last })
    }

    fn union(&mut self, left: Facts, right: Facts) -> Result<Facts, Limit> {
        let (first, last) = (self.join(left.first, right.first)?, self.join(left.last, right.last)?);
        self.done(Symbol::Union, Facts { nullable: left.nullable || right.nullable, first, last })
    }

    /// The union of two sets, where every position on the left is the smaller.
    fn join(&mut self, mut left: Vec<u32>, right: Vec<u32>) -> Result<Vec<u32>, Limit> {
        self.budget.spend(right.len())?;
        left.extend(right);
        Ok(left)
    }

    fn link(&mut self, from: &[u32], to: &[u32]) -> Result<(), Limit> {
        self.budget.spend(from.len() * to.len())?;
        from.iter().for_each(|&position| self.followpos[position as usize].extend_from_slice(to));
        Ok(())
    }

    fn done(&mut self, node: Symbol<'a>, facts: Facts) -> Result<Facts, Limit> {
        self.budget.spend(1)?;
        self.observer.node(node, &facts);
        Ok(facts)
    }
}

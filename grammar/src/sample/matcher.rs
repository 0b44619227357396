//! Runs any node of the graph at any place in a list of words, as the parser would.
//!
//! The parser proper cannot serve: it starts only at a rule, needs a text, and cannot be made to decide otherwise.
//! The matcher sees no text, so it does not know that a contextual lexeme may match the text of another word. Nothing is
//! concluded from it alone: each program and each warning is put to the parser in the end.

use felys_compile::rules::Set;

use super::graph::{Graph, NodeId, Op};

/// How deep nodes may nest in a run or a derivation, both of which recurse.
pub(super) const MAX_DEPTH: usize = 700;

/// A token that has no text yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word {
    pub terminal: u16,
    /// The node that it was derived from.
    pub site: NodeId,
    /// What lies before it.
    pub gap: Gap,
    /// Words with the same number here have the same text.
    pub echo: Option<usize>,
    pub items: Items,
}

/// Where a word lies among the items of aligned lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Items {
    /// How many items around it have begun with an earlier word.
    pub continued: usize,
    /// Whether an item begins with it.
    pub begins: bool,
}

/// What a rule asks of the trivia before a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Gap {
    #[default]
    Free,
    /// That there is none.
    Touching,
    /// That it has a line break. A free gap has none.
    Broken,
    /// That the token begins a line, in the column of the aligned list whose item it starts.
    Aligned,
}

/// A place among the words, as the number of those that are still to come.
pub(crate) type Place = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Outcome {
    /// It matched up to this place.
    Matched(Place),
    Failed,
    /// A syntax error, after which nothing else is tried. Running out of steps is one too.
    Raised,
}

/// A decision that the parser would not take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    /// A loop stops.
    Stop,
    /// A choice takes this alternative.
    Take(NodeId),
    /// A call ends at this place.
    EndAt(Place),
}

/// Whether a negative lookahead is open, how many items of aligned lists are, and whether they hide the next word.
type Context = (bool, usize, bool);

pub(crate) struct Matcher<'a> {
    graph: &'a Graph,
    /// Last word first, so that adding one in front moves no place and spoils nothing that is remembered.
    words: Vec<Word>,
    /// For each place: a rule, where it ran, and what came of it.
    memo: Vec<Vec<(NodeId, Context, Outcome)>>,
    /// The rules that are growing, each with its place and the result of its last round.
    seeds: Vec<(NodeId, Place, Outcome)>,
    is_negated: bool,
    depth: usize,
    /// How many items of aligned lists are open. The nesting stands in for the columns, which only a text has.
    pub open_items: usize,
    /// Where the innermost of those that it has opened itself starts.
    item_start: Option<Place>,
    /// The decision to take at one node and place, outside what must not match.
    pub forced: Option<(NodeId, Place, Decision)>,
    /// The terminals that were asked for after the last word.
    pub wanted: Set,
    /// The node that last took the first word.
    pub opener: Option<NodeId>,
    /// How many more nodes it may run. At 0 no outcome can be trusted.
    pub fuel: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(graph: &'a Graph, words: &[Word], fuel: usize) -> Self {
        Self {
            graph,
            words: words.iter().rev().copied().collect(),
            memo: vec![Vec::new(); words.len() + 1],
            seeds: Vec::new(),
            is_negated: false,
            depth: 0,
            open_items: 0,
            item_start: None,
            forced: None,
            wanted: Set::default(),
            opener: None,
            fuel,
        }
    }

    /// The place before the first word.
    pub fn front(&self) -> Place {
        self.words.len()
    }

    pub fn words(&self) -> Vec<Word> {
        self.words.iter().rev().copied().collect()
    }

    pub fn prepend(&mut self, word: Word) {
        self.words.push(word);
        self.memo.push(Vec::new());
    }

    /// What lies before the first word.
    pub fn gap(&self) -> Gap {
        self.words.last().map_or(Gap::Free, |word| word.gap)
    }

    pub fn set_echo(&mut self, echo: usize) {
        self.words.last_mut().into_iter().for_each(|word| word.echo = Some(echo));
    }

    /// Makes the first word begin an item, inside those that are open.
    pub fn begin_item(&mut self) {
        let items = Items { continued: self.open_items, begins: true };
        self.words.last_mut().into_iter().for_each(|word| word.items = items);
    }

    /// How many items lie around the one that the next word starts, if it begins a line to do so.
    fn alignment(&self, place: Place) -> Option<usize> {
        self.words[..place].last().filter(|word| word.gap == Gap::Aligned).map(|word| word.items.continued)
    }

    fn is_hidden(&self, place: Place) -> bool {
        self.alignment(place).is_some_and(|around| around < self.open_items) && self.item_start != Some(place)
    }

    /// Drops the words before a place, and sets what lies before the first that is left.
    pub fn cut(&mut self, place: Place, gap: Gap) {
        self.words.truncate(place);
        self.memo.truncate(place + 1);
        if let Some(word) = self.words.last_mut().filter(|word| word.gap != gap) {
            word.gap = gap;
            self.memo[place].clear();
        }
    }

    /// Whether all the words are a program.
    pub fn accepts(&mut self) -> bool {
        self.run(self.graph.root, self.front()) == Outcome::Matched(0) && self.fuel > 0
    }

    /// Where a node ends that starts after this many words, as the number of words before that.
    pub fn end_of(&mut self, id: NodeId, position: usize) -> Option<usize> {
        let Outcome::Matched(left) = self.run(id, self.front() - position) else { return None };
        Some(self.front() - left)
    }

    /// The rules that it has run, some of them more than once.
    pub fn entered(&self) -> impl Iterator<Item = NodeId> {
        self.memo.iter().flatten().map(|&(rule, ..)| rule)
    }

    pub fn run(&mut self, id: NodeId, place: Place) -> Outcome {
        self.fuel = if self.depth < MAX_DEPTH { self.fuel.saturating_sub(1) } else { 0 };
        if self.fuel == 0 {
            return Outcome::Raised;
        }
        let start = &self.graph[id].start;
        if !start.is_nullable && !start.raises {
            if place == 0 {
                self.wanted = self.wanted.or(&start.first);
            }
            if place == 0 || !start.first.contains(self.words[place - 1].terminal as usize) || self.is_hidden(place) {
                return Outcome::Failed;
            }
        }
        self.depth += 1;
        let outcome = self.enter(id, place);
        self.depth -= 1;
        outcome
    }

    fn enter(&mut self, id: NodeId, place: Place) -> Outcome {
        let node = &self.graph[id];
        let holds = |condition: bool| if condition { Outcome::Matched(place) } else { Outcome::Failed };
        match (self.decision(id, place), &node.op) {
            (Some(Decision::Take(alternative)), _) => self.run(alternative, place),
            (Some(Decision::EndAt(end)), _) => Outcome::Matched(end),
            (_, Op::Token { .. }) => {
                self.opener = if place == self.front() { Some(id) } else { self.opener };
                Outcome::Matched(place - 1)
            }
            (_, Op::End) => holds(place == 0),
            (_, Op::Touch) => holds(place == 0 || self.words[place - 1].gap == Gap::Touching),
            (_, &Op::LineBreak(wanted)) => {
                holds(wanted == (place == 0 || matches!(self.words[place - 1].gap, Gap::Broken | Gap::Aligned)))
            }
            (_, Op::InColumn) => holds(self.alignment(place) == Some(self.open_items)),
            (_, Op::Offside) if self.is_hidden(place) => Outcome::Failed,
            (_, Op::Offside) => self.item(node.children[0], place),
            (_, Op::Finish(_) | Op::Echo(_)) => holds(true),
            (_, &Op::Rule { grows }) => self.rule(id, place, grows),
            (_, Op::Call | Op::Sequence) => node.children.iter().fold(holds(true), |outcome, &child| match outcome {
                Outcome::Matched(reached) => self.run(child, reached),
                miss => miss,
            }),
            (_, Op::Choice) => self.first_of(&node.children, place).map_or(Outcome::Failed, |(_, outcome)| outcome),
            (_, Op::Loop) => self.repeat(id, place),
            (_, Op::Required) => match self.run(node.children[0], place) {
                Outcome::Failed => Outcome::Raised,
                outcome => outcome,
            },
            (_, Op::Ahead) => holds(matches!(self.run(node.children[0], place), Outcome::Matched(_))),
            (_, Op::Not) => holds(!self.finds(node.children[0], place)),
            (_, Op::Forbid) if self.finds(node.children[0], place) => Outcome::Raised,
            (_, Op::Forbid) => holds(true),
        }
    }

    /// The first of these alternatives that does not fail.
    pub fn first_of(&mut self, alternatives: &[NodeId], place: Place) -> Option<(NodeId, Outcome)> {
        alternatives.iter().map(|&one| (one, self.run(one, place))).find(|&(_, outcome)| outcome != Outcome::Failed)
    }

    fn decision(&self, id: NodeId, place: Place) -> Option<Decision> {
        let (node, at, decision) = self.forced?;
        (node == id && at == place && !self.is_negated).then_some(decision)
    }

    fn repeat(&mut self, id: NodeId, mut place: Place) -> Outcome {
        while self.decision(id, place).is_none() {
            match self.run(self.graph[id].children[0], place) {
                Outcome::Matched(reached) if reached < place => place = reached,
                Outcome::Raised => return Outcome::Raised,
                _ => break,
            }
        }
        Outcome::Matched(place)
    }

    fn item(&mut self, id: NodeId, place: Place) -> Outcome {
        let outer = self.item_start.replace(place);
        self.open_items += 1;
        let outcome = self.run(id, place);
        (self.open_items, self.item_start) = (self.open_items - 1, outer);
        outcome
    }

    fn finds(&mut self, id: NodeId, place: Place) -> bool {
        let outer = std::mem::replace(&mut self.is_negated, true);
        let outcome = self.run(id, place);
        self.is_negated = outer;
        matches!(outcome, Outcome::Matched(_))
    }

    fn rule(&mut self, id: NodeId, place: Place, grows: bool) -> Outcome {
        let mut seeds = self.seeds.iter().rev().take_while(|&&(_, at, _)| at == place).peekable();
        let is_settled = seeds.peek().is_none() || !self.graph[id].is_cyclic;
        if let Some(&(.., seed)) = seeds.find(|&&(rule, ..)| rule == id) {
            return seed;
        }
        let context = (self.is_negated, self.open_items, self.is_hidden(place));
        let known = self.memo[place].iter().find(|&&(rule, other, _)| rule == id && other == context);
        if let Some(&(.., outcome)) = known.filter(|_| is_settled) {
            return outcome;
        }
        let outcome = if grows { self.grow(id, place) } else { self.run(self.graph[id].children[0], place) };
        if is_settled && self.fuel > 0 {
            self.memo[place].push((id, context, outcome));
        }
        outcome
    }

    /// Bounded left recursion: each round sees the result of the last, for as long as that gets further.
    fn grow(&mut self, id: NodeId, place: Place) -> Outcome {
        let mut best = Outcome::Failed;
        loop {
            self.seeds.push((id, place, best));
            let round = self.run(self.graph[id].children[0], place);
            self.seeds.pop();
            best = match (round, best) {
                (Outcome::Raised, _) => return round,
                (Outcome::Matched(end), Outcome::Matched(last)) if end >= last => return best,
                (Outcome::Matched(_), _) => round,
                (Outcome::Failed, _) => return best,
            };
        }
    }
}

//! Some lexemes and their rivals, run side by side as one automaton.

use felys_lexer::automata::Dfa;
use felys_lexer::pattern::CharSet;
use indexmap::IndexSet;

/// Far more than real lexemes need, and still quick to explore.
const MAX_STATES: usize = 5_000;

/// A lexeme, or one alternative of a lexeme that looks ahead.
pub struct Goal {
    /// The moves out of each state of its DFA, and whether that state accepts.
    pub states: Vec<(Vec<(CharSet, usize)>, bool)>,
    /// The characters that may follow a match.
    pub before: CharSet,
    /// On a tie the lowest wins.
    pub rank: usize,
    /// Whether nothing outgrows its match, as with the opener of a counted delimiter.
    pub is_exclusive: bool,
}

impl Goal {
    pub fn new(dfa: &Dfa) -> Self {
        let dfa = dfa.minimize();
        let states = (0..dfa.state_count()).map(|state| (dfa.edges(state), dfa.is_accepting(state))).collect();
        Self { states, before: CharSet::any(), rank: 0, is_exclusive: false }
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    fn first_characters(&self) -> CharSet {
        CharSet::new(self.states[0].0.iter().flat_map(|(characters, _)| characters.ranges()).copied())
    }
}

/// The goals that can still match, each by its index and with its own state.
pub type Live = Vec<(usize, usize)>;

pub struct State {
    pub edges: Vec<(CharSet, usize)>,
    /// The part of the state that is not the rivals'.
    pub own: Live,
    /// The next characters before which an own goal wins here.
    pub won: CharSet,
    /// Those before which any goal matches here.
    pub matched: CharSet,
    pub has_rival: bool,
}

/// State 0 is the start.
pub struct Contest(pub Vec<State>);

impl Contest {
    /// From the start of a token. `None` if it has too many states.
    pub fn new(own: &[&Goal], rivals: &[&Goal]) -> Option<Self> {
        let first = own.iter().fold(CharSet::default(), |all, goal| all.union(&goal.first_characters()));
        let rivals = rivals.iter().filter(|rival| !both(&rival.first_characters(), &first).is_empty());
        let goals: Vec<&Goal> = own.iter().chain(rivals).copied().collect();
        Self::explore(&goals, own.len(), (0..goals.len()).map(|goal| (goal, 0)).collect())
    }

    /// From inside a token, with no rivals.
    pub fn resumed(own: &[&Goal], start: &Live) -> Option<Self> {
        Self::explore(own, own.len(), start.clone())
    }

    fn explore(goals: &[&Goal], own_count: usize, start: Live) -> Option<Self> {
        let (mut found, mut states) = (IndexSet::from([start]), Vec::new());
        while let Some(live) = found.get_index(states.len()).cloned() {
            let mut matching: Vec<usize> =
                live.iter().filter(|&&(goal, state)| goals[goal].states[state].1).map(|&(goal, _)| goal).collect();
            matching.sort_by_key(|&goal| goals[goal].rank);
            let (mut won, mut matched) = (CharSet::default(), CharSet::default());
            for goal in matching {
                if goal < own_count {
                    won = won.union(&goals[goal].before.difference(&matched));
                }
                matched = matched.union(&goals[goal].before);
            }
            let edges = moves(goals, &live).into_iter().map(|(characters, to)| (characters, found.insert_full(to).0));
            let (own, rivals): (Live, Live) = live.iter().partition(|&&(goal, _)| goal < own_count);
            states.push(State { edges: edges.collect(), own, won, matched, has_rival: !rivals.is_empty() });
            if found.len() > MAX_STATES {
                return None;
            }
        }
        Some(Self(states))
    }

    /// Where a line break leads from a state.
    pub fn after_line(&self, state: usize) -> Option<&State> {
        let edge = self.0[state].edges.iter().find(|(characters, _)| characters.contains('\n'));
        edge.map(|&(_, target)| &self.0[target])
    }
}

fn both(left: &CharSet, right: &CharSet) -> CharSet {
    left.difference(&right.complement())
}

/// Splits the characters by the goals that they keep alive.
fn moves(goals: &[&Goal], live: &Live) -> Vec<(CharSet, Live)> {
    let mut parts = vec![(CharSet::any(), Live::new())];
    for &(goal, state) in live {
        for (characters, target) in &goals[goal].states[state].0 {
            let outside = characters.complement();
            let split = |(part, next): (CharSet, Live)| {
                let extended = next.iter().copied().chain([(goal, *target)]).collect();
                [(part.difference(&outside), extended), (part.difference(characters), next)]
            };
            parts = parts.into_iter().flat_map(split).filter(|(part, _)| !part.is_empty()).collect();
        }
    }
    parts.retain(|(_, next)| !next.is_empty());
    for (_, next) in &mut parts {
        if let Some(&opener) =
            next.iter().find(|&&(goal, state)| goals[goal].is_exclusive && goals[goal].states[state].1)
        {
            *next = vec![opener];
        }
    }
    parts
}

//! The paths through an automaton as an Oniguruma pattern.
//!
//! At each state the pattern tries the loops, then the ways on, and only then stopping. As the automaton is
//! deterministic, a backtracking matcher so finds the longest path first, and has only one way to read any text.

use felys_lexer::automata::Dfa;
use felys_lexer::pattern::CharSet;
use indexmap::{IndexMap, IndexSet};

/// Writing paths out can take exponential room, so a pattern is given up at this many bytes, or states in a row.
const MAX_LENGTH: usize = 1 << 18;
const MAX_DEPTH: usize = 200;
/// Matches nowhere.
pub const NEVER: &str = "(?!)";

/// The pattern would be over a limit.
pub struct TooLarge;

/// `None` where there is no path.
pub type Written = Result<Option<String>, TooLarge>;

/// A DFA as TextMate needs it: one line at a time. State 0 is the start.
pub struct Automaton(Vec<State>);

struct State {
    edges: Vec<(CharSet, usize)>,
    is_accepting: bool,
}

/// The ways for a path to end in one state. No path goes on after a line break.
#[derive(Clone, Copy)]
struct Ending {
    stop: bool,
    /// Whether it can end by taking a line break.
    line_break: bool,
}

impl Automaton {
    /// The texts of a DFA that start with none of the characters `not_first`.
    pub fn new(dfa: &Dfa, not_first: &CharSet) -> Self {
        let dfa = dfa.minimize();
        let state = |state: usize| State {
            edges: dfa.edges(state).into_iter().map(|(characters, target)| (characters, target + 1)).collect(),
            is_accepting: dfa.is_accepting(state),
        };
        // The start is a copy, since paths may come back to the DFA's own.
        let mut start = state(0);
        start.edges.iter_mut().for_each(|(characters, _)| *characters = characters.difference(not_first));
        start.edges.retain(|(characters, _)| !characters.is_empty());
        Self([start].into_iter().chain((0..dfa.state_count()).map(state)).collect())
    }

    /// The tokens that end on their first line.
    pub fn whole(&self) -> Written {
        self.matches(0)
    }

    /// The first and the last line of each form of token that does not. One that is unfinished is taken to go on.
    pub fn long(&self) -> Result<Vec<(String, String)>, TooLarge> {
        let goes_on = |state: usize| !self.0[state].edges.is_empty();
        let insides = (0..self.0.len()).filter_map(|state| self.after_line(state)).filter(|&next| goes_on(next));
        let mut forms = Vec::new();
        for inside in IndexSet::<usize>::from_iter(insides) {
            let Some(begin) = self.line_ends(0, |next| next == inside)? else { continue };
            // A later line ends the token unless all of it is inside.
            let all_inside = self.line_ends(inside, goes_on)?.unwrap_or_else(|| NEVER.to_owned());
            forms.push((begin, format!("^(?!{all_inside})(?:{})?", self.matches(inside)?.unwrap_or_default())));
        }
        Ok(forms)
    }

    fn after_line(&self, state: usize) -> Option<usize> {
        self.0[state].edges.iter().find(|(characters, _)| characters.contains('\n')).map(|&(_, target)| target)
    }

    fn matches(&self, start: usize) -> Written {
        let accepts = |state: usize| self.0[state].is_accepting;
        self.paths(start, |state| Ending {
            stop: accepts(state),
            line_break: self.after_line(state).is_some_and(accepts),
        })
    }

    /// The rest of a line, if its line break leads to a state that is wanted.
    fn line_ends(&self, start: usize, wanted: impl Fn(usize) -> bool) -> Written {
        self.paths(start, |state| Ending { stop: false, line_break: self.after_line(state).is_some_and(&wanted) })
    }

    fn paths(&self, start: usize, ending: impl Fn(usize) -> Ending) -> Written {
        let endings = (0..self.0.len()).map(ending).collect();
        Paths { states: &self.0, endings, open: Vec::new(), length: 0 }.from(start, None)
    }
}

struct Paths<'a> {
    states: &'a [State],
    endings: Vec<Ending>,
    /// The states whose patterns are being written. A return to one of them is a part of that one's loop.
    open: Vec<usize>,
    length: usize,
}

impl<'a> Paths<'a> {
    /// The paths that return to the open state `home`, or with `None` those that end.
    fn from(&mut self, state: usize, home: Option<usize>) -> Written {
        if !self.arrives(state, home) {
            return Ok(None);
        }
        if self.open.len() == MAX_DEPTH {
            return Err(TooLarge);
        }
        self.open.push(state);
        let loops = self.steps(self.edges(state), Some(state))?;
        let mut ways = self.steps(self.edges(state), home)?;
        self.open.pop();
        if home.is_none() {
            let Ending { stop, line_break } = self.endings[state];
            ways.extend(line_break.then(|| r"\n".to_owned()).into_iter().chain(stop.then(String::new)));
        }
        Ok(Some(repeated(&loops, "*") + &choice(&ways)))
    }

    /// The same paths, by the edge that they start with.
    fn steps(&mut self, edges: &[(CharSet, usize)], home: Option<usize>) -> Result<Vec<String>, TooLarge> {
        let mut by_rest = IndexMap::<String, CharSet>::new();
        for &(ref characters, target) in within_line(edges) {
            let rest = match self.open.contains(&target) {
                true => (home == Some(target)).then(String::new),
                false => self.from(target, home)?,
            };
            if let Some(all) = rest.map(|rest| by_rest.entry(rest).or_default()) {
                *all = all.union(&characters.difference(&CharSet::single('\n')));
            }
        }
        let mut steps = Vec::new();
        for (rest, characters) in by_rest {
            let first = class(&characters);
            self.length += first.len();
            steps.push(first + &rest);
        }
        if self.length > MAX_LENGTH || steps.iter().any(|step| step.len() > MAX_LENGTH) {
            Err(TooLarge)
        } else {
            Ok(steps)
        }
    }

    fn edges(&self, state: usize) -> &'a [(CharSet, usize)] {
        &self.states[state].edges
    }

    /// Whether there is such a path. Asking first means that all the work goes into text that is kept.
    fn arrives(&self, start: usize, home: Option<usize>) -> bool {
        let mut seen = vec![false; self.endings.len()];
        self.open.iter().chain([&start]).for_each(|&state| seen[state] = true);
        let mut pending = vec![start];
        while let Some(state) = pending.pop() {
            let Ending { stop, line_break } = self.endings[state];
            if home.is_none() && (stop || line_break) {
                return true;
            }
            for &(_, target) in within_line(self.edges(state)) {
                if home == Some(target) {
                    return true;
                }
                pending.extend((!std::mem::replace(&mut seen[target], true)).then_some(target));
            }
        }
        false
    }
}

fn within_line(edges: &[(CharSet, usize)]) -> impl Iterator<Item = &(CharSet, usize)> {
    edges.iter().filter(|(characters, _)| characters.ranges() != [('\n', '\n')])
}

fn choice(ways: &[String]) -> String {
    match ways {
        [only] => only.clone(),
        [others @ .., last] if last.is_empty() => repeated(others, "?"),
        _ => format!("(?:{})", ways.join("|")),
    }
}

fn repeated(ways: &[String], suffix: &str) -> String {
    // A `]` that is no bracket is always written as its number.
    let is_one_class = |way: &str| way.starts_with('[') && way.find(']') == Some(way.len() - 1);
    match ways {
        [] => String::new(),
        [only] if only.len() == 1 || is_one_class(only) => format!("{only}{suffix}"),
        _ => format!("(?:{}){suffix}", ways.join("|")),
    }
}

fn class(characters: &CharSet) -> String {
    let list = |set: &CharSet| -> String {
        let range = |&(low, high): &(char, char)| match low == high {
            true => character(low),
            false => format!("{}-{}", character(low), character(high)),
        };
        set.ranges().iter().map(range).collect()
    };
    match (characters.ranges(), characters.complement()) {
        (&[(low, high)], _) if low == high => character(low),
        (_, others) if characters.contains(char::MAX) && !others.is_empty() => format!("[^{}]", list(&others)),
        _ => format!("[{}]", list(characters)),
    }
}

fn character(character: char) -> String {
    match character {
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        '.' | '*' | '+' | '?' | '(' | ')' | '[' | '{' | '}' | '|' | '^' | '$' | '-' | '&' => format!("\\{character}"),
        // TextMate looks for `\1` and `\A` in a pattern before Oniguruma reads it, so `\` is written as its number.
        ' '..='~' if !matches!(character, '\\' | ']') => character.to_string(),
        _ => format!(r"\x{{{:x}}}", u32::from(character)),
    }
}

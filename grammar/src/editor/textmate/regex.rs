//! The paths through an automaton as an Oniguruma pattern.
//!
//! At each state the pattern tries the loops, then the ways on, and only then stopping. As the automaton is
//! deterministic, a backtracking matcher so finds the longest path first, and has only one way to read any text.

use felys_lexer::pattern::CharSet;
use indexmap::IndexMap;

use super::contest::Contest;

/// Writing paths out can take exponential room, so a pattern is given up at this many bytes, or states in a row.
const MAX_LENGTH: usize = 1 << 20;
const MAX_DEPTH: usize = 200;

/// The pattern would be over a limit.
pub struct TooLarge;

/// `None` where there is no path.
pub type Written = Result<Option<String>, TooLarge>;

/// The ways for a path to end in one state. No path goes on after a line break, since TextMate sees one line at a time.
#[derive(Clone, Default)]
pub struct Ending {
    /// The condition on which it can stop there.
    pub stop: Option<String>,
    /// Whether it can end by taking a line break.
    pub line_break: bool,
    /// Whether there is no need to look further.
    pub is_final: bool,
}

/// The paths from `start` to any of the endings, of which there is one for each state.
pub fn paths(contest: &Contest, start: usize, endings: &[Ending]) -> Written {
    Paths { contest, endings, open: Vec::new(), length: 0 }.from(start, None)
}

/// The same, without the empty path.
pub fn longer(contest: &Contest, start: usize, endings: &[Ending]) -> Written {
    let mut paths = Paths { contest, endings, open: Vec::new(), length: 0 };
    let mut ways = paths.steps(&contest.0[start].edges, None)?;
    ways.extend(contest.after_line(start).map(|_| r"\n".to_owned()));
    Ok((!ways.is_empty()).then(|| ways.join("|")))
}

struct Paths<'a> {
    contest: &'a Contest,
    endings: &'a [Ending],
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
            let Ending { stop, line_break, .. } = &self.endings[state];
            ways.extend(line_break.then(|| r"\n".to_owned()).into_iter().chain(stop.clone()));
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
        if self.endings[state].is_final { &[] } else { &self.contest.0[state].edges }
    }

    /// Whether there is such a path. Asking first means that all the work goes into text that is kept.
    fn arrives(&self, start: usize, home: Option<usize>) -> bool {
        let mut seen = vec![false; self.endings.len()];
        self.open.iter().chain([&start]).for_each(|&state| seen[state] = true);
        let mut pending = vec![start];
        while let Some(state) = pending.pop() {
            let Ending { stop, line_break, .. } = &self.endings[state];
            if home.is_none() && (stop.is_some() || *line_break) {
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

/// A condition on the next character, or `None` if it cannot hold.
pub fn before(characters: &CharSet) -> Option<String> {
    match characters.complement() {
        _ if characters.is_empty() => None,
        others if others.is_empty() => Some(String::new()),
        others => Some(format!("(?!{})", class(&others))),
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

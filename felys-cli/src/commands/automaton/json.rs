//! Automata and traces as JSON.

use std::ops::Range;

use felys_lexer::automata::Nfa;
use felys_lexer::pattern::CharSet;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Automaton {
    start: usize,
    states: Vec<State>,
}

#[derive(Serialize, Deserialize)]
struct State {
    accept: bool,
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    token: Option<String>,
    edges: Vec<Edge>,
}

#[derive(Serialize, Deserialize)]
struct Edge {
    /// Naming the reader makes the key required, so that a misspelt one is no empty move.
    #[serde(deserialize_with = "Option::deserialize")]
    on: Option<Vec<Characters>>,
    to: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(try_from = "(char, char)")]
struct Characters(char, char);

impl TryFrom<(char, char)> for Characters {
    type Error = &'static str;

    fn try_from((low, high): (char, char)) -> Result<Self, Self::Error> {
        if low <= high { Ok(Self(low, high)) } else { Err("this range runs backwards") }
    }
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("these types have only names as keys") + "\n"
}

pub fn write(nfa: &Nfa, tokens: &[String]) -> String {
    let ranges = |set: &CharSet| set.ranges().iter().map(|&(low, high)| Characters(low, high)).collect();
    let states = nfa.states().iter().map(|state| State {
        accept: state.accepts.is_some(),
        token: super::tables::token(state, tokens).map(str::to_owned),
        edges: state.edges.iter().map(|(on, to)| Edge { on: on.as_ref().map(ranges), to: *to }).collect(),
    });
    line(&Automaton { start: nfa.start(), states: states.collect() })
}

/// On failure, what is wrong and where.
pub fn read(text: &str) -> Result<Nfa, (String, Range<usize>)> {
    let Automaton { start, states } = serde_json::from_str(text).map_err(|error| {
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
        let message = error.to_string();
        (message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message).to_owned(), at..at)
    })?;
    let set = |ranges: &Vec<Characters>| CharSet::new(ranges.iter().map(|&Characters(low, high)| (low, high)));
    let edges = |state: &State| state.edges.iter().map(|edge| (edge.on.as_ref().map(set), edge.to)).collect();
    Nfa::from_states(start, states.iter().map(|state| (state.accept, edges(state)))).ok_or_else(|| {
        let targets = states.iter().flat_map(|state| &state.edges).map(|edge| edge.to);
        let stray = targets.enumerate().find(|&(_, to)| to >= states.len());
        let (key, nth, index) = stray.map_or(("\"start\"", 0, start), |(nth, to)| ("\"to\"", nth, to));
        let span = text.match_indices(key).nth(nth).map_or(0..0, |(at, _)| at..at + key.len());
        (format!("there is no state {index}: `states` holds {}, counted from 0", states.len()), span)
    })
}

pub fn trace(input: &str, steps: &[Vec<usize>], accepted: bool) -> String {
    #[derive(Serialize)]
    struct Trace<'a> {
        accepted: bool,
        steps: Vec<Step<'a>>,
    }
    #[derive(Serialize)]
    struct Step<'a> {
        read: &'a str,
        unread: &'a str,
        states: &'a [usize],
    }
    let steps = super::tables::splits(input).zip(steps).map(|((read, unread), states)| Step { read, unread, states });
    line(&Trace { accepted, steps: steps.collect() })
}

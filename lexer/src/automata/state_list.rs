//! Reads an NFA that is written as a list of states.

use std::ops::Range;

use indexmap::IndexMap;

use super::limit::Budget;
use super::{Nfa, State};
use crate::pattern::{CharSet, Pattern, PatternError, Shape};

impl Nfa {
    /// Reads a list of states, such as `0; a{0, 1}, b{0}  1+;`.
    ///
    /// A state is its number, `+` if it accepts, `;` and its moves. The first is the start. A move is what it
    /// reads and then its targets in braces: one character, a class such as `[a-z]`, an escape such as `\n`,
    /// or `◊` or `ε` for nothing. White space, line breaks included, is free.
    pub fn from_state_list(text: &str) -> Result<Self, PatternError> {
        let mut reader = Reader { text, at: 0, targets: Vec::new(), budget: Budget::default() };
        let mut states: IndexMap<usize, State> = IndexMap::new();
        while !reader.rest().is_empty() || states.is_empty() {
            let (state, span) = reader.state()?;
            if let Some(State { number, .. }) = states.insert(state.number, state) {
                return Err(PatternError { message: format!("state {number} is listed twice"), span });
            }
        }
        let index = |(number, span): (usize, Range<usize>)| {
            let missing = || PatternError { message: format!("state {number} is not in the list"), span };
            states.get_index_of(&number).ok_or_else(missing)
        };
        let indices = reader.targets.into_iter().map(index).collect::<Result<Vec<_>, _>>()?;
        let mut states: Vec<State> = states.into_values().collect();
        states.iter_mut().flat_map(|state| &mut state.edges).for_each(|(_, to)| *to = indices[*to]);
        Ok(Self { start: 0, states })
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// The numbers that moves name. Until all the states are known, a move holds an index into this.
    targets: Vec<(usize, Range<usize>)>,
    budget: Budget,
}

impl<'a> Reader<'a> {
    /// Also returns where its number stands.
    fn state(&mut self) -> Result<(State, Range<usize>), PatternError> {
        let (number, span) = self.number("a state, such as `0; a{1}` or `1+;`")?;
        let mut state = State { number, accepts: self.eat('+').then_some(0), edges: Vec::new() };
        self.expect(';', "`;` after the state's number")?;
        self.pay(1)?;
        while !self.rest().is_empty() && !self.at_state() {
            let on = self.symbol()?;
            self.expect('{', "`{` and the move's targets, as in `a{1, 2}`")?;
            while !self.eat('}') {
                let target = self.number("a state's number or `}`")?;
                self.pay(1 + on.as_ref().map_or(0, |set| set.ranges().len()))?;
                state.edges.push((on.clone(), self.targets.len()));
                self.targets.push(target);
                if !self.eat(',') && !self.rest().starts_with('}') {
                    return Err(self.expected("`,` or `}`"));
                }
            }
            self.eat(',');
        }
        Ok((state, span))
    }

    /// A digit may be a symbol too, but then a brace follows it.
    fn at_state(&mut self) -> bool {
        let after = self.rest().strip_prefix(|next: char| next.is_ascii_digit());
        after.is_some_and(|after| !after.trim_start().starts_with('{'))
    }

    fn symbol(&mut self) -> Result<Option<CharSet>, PatternError> {
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or_default();
        let after = &rest[first.len_utf8()..];
        let length = match first {
            '[' | '\\' if after.trim_start().starts_with('{') => None,
            '[' => {
                let mut ends = rest.match_indices(']').map(|(index, _)| index + 1);
                let end = ends.find(|&end| rest[end..].trim_start().starts_with('{'));
                Some(end.ok_or_else(|| self.expected("a class and then targets, as in `[a-z]{1}`"))?)
            }
            '\\' if ["p{", "P{", "u{", "x{"].iter().any(|opener| after.starts_with(opener)) => {
                rest.find('}').map(|index| index + 1)
            }
            '\\' => rest.find('{').map(|index| rest[..index].trim_end().len()),
            _ => None,
        };
        let start = self.at;
        self.at += length.unwrap_or(first.len_utf8());
        let Some(length) = length else { return Ok((!matches!(first, '◊' | 'ε')).then(|| CharSet::single(first))) };

        let moved = |span: Range<usize>| start + span.start..start + span.end;
        let pattern =
            Pattern::regex(&rest[..length]).map_err(|error| PatternError { span: moved(error.span), ..error })?;
        match pattern.shape() {
            Shape::Class(set) => self.pay(set.ranges().len()).map(|()| Some(set.clone())),
            _ => Err(PatternError { message: "a move reads one character".to_owned(), span: start..self.at }),
        }
    }

    fn number(&mut self, what: &str) -> Result<(usize, Range<usize>), PatternError> {
        let length = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return Err(self.expected(what));
        }
        let span = self.at..self.at + length;
        self.at = span.end;
        match self.text[span.clone()].parse::<u32>() {
            Ok(number) => Ok((number as usize, span)),
            Err(_) => Err(PatternError { message: format!("a state's number is at most {}", u32::MAX), span }),
        }
    }

    /// Skips white space, and returns what is left.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.rest().starts_with(mark);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, mark: char, what: &str) -> Result<(), PatternError> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn expected(&mut self, what: &str) -> PatternError {
        let span = match self.rest().chars().next() {
            Some(next) => self.at..self.at + next.len_utf8(),
            None => self.text.trim_end().len()..self.text.trim_end().len(),
        };
        PatternError { message: format!("expected {what}"), span }
    }

    fn pay(&mut self, things: usize) -> Result<(), PatternError> {
        self.budget.make(things).map_err(|limit| PatternError { message: limit.to_string(), span: self.at..self.at })
    }
}

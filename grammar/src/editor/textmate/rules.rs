//! The TextMate rules for the lexemes of one mode.

use std::cmp::Reverse;

use felys_lexer::automata::Dfa;
use felys_lexer::compile::{Delimiter, Lexeme};
use felys_lexer::pattern::{CharSet, Pattern, Shape};
use felys_lexer::scan::Effect;
use felys_notation::lower::Model;
use indexmap::{IndexMap, IndexSet};
use serde_json::{Map, Value, json};

use super::contest::{Contest, Goal, Live, State};
use super::regex::{self, Ending, TooLarge, Written};
use crate::editor::Class;

/// Matches nowhere.
const NEVER: &str = "(?!)";

/// One lexeme, or the literals that look and act alike.
struct Entrant<'a> {
    name: &'a str,
    scope: String,
    effect: Effect,
    is_literal: bool,
    /// Whether it is only white space, which can be cut at each line's end with no loss.
    is_blank: bool,
    /// Whether it matches only at the start of the text.
    is_first: bool,
    goals: Vec<Goal>,
}

/// An entrant's patterns.
struct Patterns {
    /// Of a token that ends on its first line.
    whole: Option<String>,
    /// Of the first and the last line of one that does not.
    long: Vec<(String, String)>,
}

pub struct Writer<'a> {
    model: &'a Model,
    language: &'a str,
    pub left_out: IndexSet<String>,
}

impl<'a> Writer<'a> {
    pub fn new(model: &'a Model, language: &'a str) -> Self {
        Self { model, language, left_out: IndexSet::new() }
    }

    /// The rules for lexemes that compete with each other.
    pub fn rules(&mut self, wanted: impl Fn(&Lexeme) -> bool) -> Vec<Value> {
        let entrants = self.entrants(wanted);
        let mut rules = Vec::new();
        for index in 0..entrants.len() {
            match self.write(&entrants[index], &entrants[index + 1..]) {
                Ok(written) => rules.extend(written),
                Err(TooLarge) => _ = self.left_out.insert(entrants[index].name.to_owned()),
            }
        }
        rules
    }

    /// In the order of their rules. Any order would be right, but this one keeps the patterns short.
    fn entrants(&self, wanted: impl Fn(&Lexeme) -> bool) -> Vec<Entrant<'a>> {
        let mut all = IndexMap::new();
        for (rank, lexeme) in self.model.lexicon.lexemes.iter().enumerate().filter(|(_, lexeme)| wanted(lexeme)) {
            let kind = &self.model.kinds[usize::from(lexeme.terminal)];
            let effect = self.model.lexicon.terminals[usize::from(lexeme.terminal)].effect;
            if kind.refines.is_some() {
                continue;
            }
            let (is_literal, is_blank) = (kind.literal.is_some(), is_blank(&lexeme.pattern));
            let example = || Class::of_text(&Dfa::new(&lexeme.pattern).ok()?.example()?);
            let class = Class::of_kind(self.model, kind).or_else(example).filter(|_| !is_blank);
            let scope = match is_literal {
                true => format!("{}.{}", class.map_or("punctuation", scope), self.language),
                false => format!("{}.{}.{}", class.map_or("meta", scope), kind.name, self.language),
            };
            let apart = (effect != Effect::None || is_blank).then_some(rank);
            let is_first = lexeme.modes.is_empty();
            let new = Entrant { name: &kind.name, scope, effect, is_literal, is_blank, is_first, goals: Vec::new() };
            let goals =
                goals(lexeme).map(|goal| Goal { rank, is_exclusive: matches!(effect, Effect::Close(_)), ..goal });
            all.entry((new.scope.clone(), apart)).or_insert(new).goals.extend(goals);
        }
        let mut all: Vec<_> = all.into_values().collect();
        // What ends a mode must come first, since TextMate tries it first.
        all.sort_by_key(|entrant| {
            let size: usize = entrant.goals.iter().map(Goal::size).sum();
            (entrant.effect != Effect::Pop, !entrant.is_literal, Reverse(size))
        });
        all
    }

    fn write(&self, entrant: &Entrant, rivals: &[Entrant]) -> Result<Vec<Value>, TooLarge> {
        let Patterns { whole, long } = patterns(entrant, rivals)?;
        let (scope, anchor) = (&entrant.scope, if entrant.is_first { r"\A" } else { "" });
        let span =
            |(begin, end): (String, String)| json!({"name": scope, "begin": anchor.to_owned() + &begin, "end": end});
        let mut rules: Vec<Value> = long.into_iter().map(span).collect();
        let Some(whole) = whole else { return Ok(rules) };
        rules.push(match entrant.effect {
            Effect::None | Effect::Pop | Effect::Switch(_) => {
                json!({"name": scope, "match": format!("{anchor}{whole}")})
            }
            Effect::Close(index) => span(delimiter(&self.model.lexicon.delimiters[usize::from(index)], &whole)?),
            Effect::Push(mode) => {
                let (end, scopes) = self.exits(mode)?;
                json!({
                    "begin": format!("{anchor}{whole}"),
                    "beginCaptures": {"0": {"name": scope}},
                    "end": end,
                    "endCaptures": scopes,
                    "patterns": [{"include": format!("#{}", self.model.modes[usize::from(mode)])}],
                })
            }
        });
        Ok(rules)
    }

    /// The pattern that ends a mode, with a group for each lexeme, and the scopes of those groups.
    fn exits(&self, mode: u16) -> Result<(String, Map<String, Value>), TooLarge> {
        let entrants = self.entrants(|lexeme| lexeme.modes.contains(&mode));
        let (mut groups, mut scopes) = (Vec::new(), Map::new());
        for (index, entrant) in entrants.iter().enumerate().filter(|(_, entrant)| entrant.effect == Effect::Pop) {
            if let Some(pattern) = patterns(entrant, &entrants[index + 1..])?.whole {
                groups.push(format!("({pattern})"));
                scopes.insert(groups.len().to_string(), json!({"name": entrant.scope}));
            }
        }
        Ok((if groups.is_empty() { NEVER.to_owned() } else { groups.join("|") }, scopes))
    }
}

/// The conventional scope, by which themes choose a colour.
fn scope(class: Class) -> &'static str {
    match class {
        Class::Keyword => "keyword.control",
        Class::Operator => "keyword.operator",
        Class::Comment => "comment",
        Class::String => "string",
        Class::Number => "constant.numeric",
        Class::Regexp => "string.regexp",
        Class::Type => "entity.name.type",
        _ => "variable.other",
    }
}

fn is_blank(pattern: &Pattern) -> bool {
    match pattern.shape() {
        Shape::Class(set) => set.ranges().iter().all(|&(low, high)| (low..=high).all(char::is_whitespace)),
        Shape::Concat(parts) | Shape::Union(parts) => parts.iter().all(is_blank),
        Shape::Repeat(inner, ..) => is_blank(inner),
        _ => true,
    }
}

fn goals(lexeme: &Lexeme) -> impl Iterator<Item = Goal> {
    let whole = lexeme.alternatives.is_empty().then_some((&lexeme.pattern, &None));
    let alternatives = lexeme.alternatives.iter().map(|(pattern, lookahead)| (pattern, lookahead)).chain(whole);
    alternatives.filter_map(|(pattern, lookahead)| {
        let dfa = if lexeme.shortest { Dfa::shortest(pattern) } else { Dfa::new(pattern) };
        let before = lookahead.as_ref().map_or_else(CharSet::any, |lookahead| lookahead.characters().clone());
        Some(Goal { before, ..Goal::new(&dfa.ok()?) })
    })
}

fn patterns(entrant: &Entrant, rivals: &[Entrant]) -> Result<Patterns, TooLarge> {
    let own: Vec<&Goal> = entrant.goals.iter().collect();
    let rivals: Vec<&Goal> = rivals.iter().flat_map(|rival| &rival.goals).collect();
    let contest = Contest::new(&own, &rivals).ok_or(TooLarge)?;
    let mut long = Vec::new();
    if !entrant.is_blank && entrant.effect == Effect::None {
        let unfinished =
            (0..contest.0.len()).filter_map(|state| contest.after_line(state).filter(|next| goes_on(next)));
        for inside in unfinished.map(|next| &next.own).collect::<IndexSet<&Live>>() {
            let Some(begin) = line_ends(&contest, |next| next.own == *inside)? else { continue };
            // A later line ends the token unless all of it is inside.
            let rest = Contest::resumed(&own, inside).ok_or(TooLarge)?;
            let all_inside = line_ends(&rest, goes_on)?.unwrap_or_else(|| NEVER.to_owned());
            long.push((begin, format!("^(?!{all_inside})(?:{})?", wins(&rest)?.unwrap_or_default())));
        }
    }
    Ok(Patterns { whole: wins(&contest)?, long })
}

fn goes_on(state: &State) -> bool {
    !state.own.is_empty() && !state.edges.is_empty()
}

/// The rest of a line, if its line break leads to a state that is wanted.
fn line_ends(contest: &Contest, wanted: impl Fn(&State) -> bool) -> Written {
    let ending = |state| Ending { line_break: contest.after_line(state).is_some_and(&wanted), ..Ending::default() };
    regex::paths(contest, 0, &(0..contest.0.len()).map(ending).collect::<Vec<_>>())
}

/// The matches that win: no rival takes the same text first, and none goes further.
fn wins(contest: &Contest) -> Written {
    let states = || contest.0.iter().enumerate();
    // A token that is unfinished at the end of its line is taken to end some time.
    let matches = states().map(|(index, state)| Ending {
        stop: regex::before(&state.matched),
        line_break: state.matched != CharSet::any() && contest.after_line(index).is_some(),
        is_final: state.matched == CharSet::any(),
    });
    let matches: Vec<Ending> = matches.collect();
    let mut endings = Vec::new();
    for (index, state) in states() {
        let mut stop = regex::before(&state.won);
        if let Some(stop) = stop.as_mut().filter(|_| state.has_rival) {
            stop.extend(regex::longer(contest, index, &matches)?.map(|longer| format!("(?!{longer})")));
        }
        let line_break = contest.after_line(index).is_some_and(|next| !next.won.is_empty());
        endings.push(Ending { stop, line_break, is_final: false });
    }
    // Keywords all have the same condition, which can be long.
    let conditions: IndexSet<String> = endings.iter().filter_map(|ending| ending.stop.clone()).collect();
    let Some(shared) = conditions.first().filter(|_| conditions.len() == 1 && !endings.iter().any(|it| it.line_break))
    else {
        return regex::paths(contest, 0, &endings);
    };
    endings.iter_mut().flat_map(|ending| &mut ending.stop).for_each(String::clear);
    Ok(regex::paths(contest, 0, &endings)?.map(|pattern| pattern + shared))
}

/// The opener, with the repeated part as its one group, and the closer.
fn delimiter(delimiter: &Delimiter, opener: &str) -> Result<(String, String), TooLarge> {
    let write = |pattern: &Pattern| {
        let contest = Contest::new(&[&Goal::new(&Dfa::new(pattern).or(Err(TooLarge))?)], &[]).ok_or(TooLarge)?;
        Ok(wins(&contest)?.unwrap_or_else(|| NEVER.to_owned()))
    };
    let begin = format!("(?={}({})){opener}", write(&delimiter.lead)?, write(&delimiter.part)?);
    // TextMate shows a line break as the end of one line, so what follows it is the start of the next.
    let before = match delimiter.before.shape() {
        Shape::Concat(parts) => match parts.iter().rposition(|part| *part == Pattern::literal("\n")) {
            Some(line_break) => format!("^{}", write(&Pattern::concat(parts[line_break + 1..].to_vec()))?),
            None => write(&delimiter.before)?,
        },
        _ if delimiter.before == Pattern::literal("\n") => "^".to_owned(),
        _ => write(&delimiter.before)?,
    };
    let line_end = if delimiter.ends_line { "$" } else { "" };
    Ok((begin, format!(r"{before}(?:\1){}{line_end}", write(&delimiter.after)?)))
}

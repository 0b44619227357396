//! Writes one function for all the routines whose code is the same but for numbers, sets and callees.
//!
//! Each use of a rule with parameters is a routine of its own, so a few flags multiply a whole grammar. The code of
//! each is drafted with *holes* for what may differ. Equal drafts become one function with one more argument, `v`,
//! which says what goes in the holes.

use std::collections::BTreeSet;

use felys_compile::rules::Set;
use indexmap::IndexMap;

use crate::writer::{Writer, emit, list};

/// A shorter draft is not worth the extra argument.
const SHARED_LENGTH: usize = 300;
/// Stands for a hole in the text of a draft.
const HOLE: char = '\0';

#[derive(Clone, PartialEq)]
pub(super) enum Hole {
    Number(usize),
    /// The pattern of a `match` arm, or of `matches!`.
    Terminals(Set),
    /// A call of a routine at `at`.
    Call(usize),
    /// The declaration of the argument `v`, if there is one, after a comma.
    Parameter,
    /// Likewise its use.
    Argument,
}

/// The code of one routine, from the bracket after its name.
#[derive(Default)]
pub(super) struct Draft {
    pub attributes: &'static str,
    text: String,
    holes: Vec<Hole>,
}

impl Draft {
    /// What stands for a hole in a line. Lines must be added in the order in which their holes were made.
    pub(super) fn hole(&mut self, hole: Hole) -> char {
        self.holes.push(hole);
        HOLE
    }

    pub(super) fn lines(&mut self, lines: &str) {
        self.text.extend([lines, "\n"]);
    }
}

/// The routines that share each function, and where each routine is among those.
pub(super) struct Functions<'a> {
    drafts: &'a IndexMap<usize, Draft>,
    names: &'a [String],
    groups: Vec<Vec<usize>>,
    places: IndexMap<usize, (usize, usize)>,
}

impl<'a> Functions<'a> {
    pub(super) fn new(drafts: &'a IndexMap<usize, Draft>, names: &'a [String]) -> Self {
        let mut groups: IndexMap<(&str, Option<usize>), Vec<usize>> = IndexMap::new();
        for (&routine, Draft { text, .. }) in drafts {
            groups.entry((text, (text.len() < SHARED_LENGTH).then_some(routine))).or_default().push(routine);
        }
        let groups: Vec<_> = groups.into_values().collect();
        let places = groups.iter().enumerate().flat_map(|(group, routines)| {
            routines.iter().enumerate().map(move |(variant, &routine)| (routine, (group, variant)))
        });
        Self { drafts, names, places: places.collect(), groups }
    }

    /// A routine as a value of the type `Rule`.
    pub(super) fn rule(&self, routine: usize) -> String {
        let (group, variant) = self.places[&routine];
        let name = &self.names[self.groups[group][0]];
        if self.groups[group].len() > 1 { format!("|p, at| {name}(p, at, {variant})") } else { name.clone() }
    }

    pub(super) fn write(&self, out: &mut Writer) {
        for routines in &self.groups {
            let Draft { attributes, text, .. } = &self.drafts[&routines[0]];
            let mut code = String::new();
            for (index, piece) in text.split(HOLE).enumerate() {
                if let Some(hole) = index.checked_sub(1) {
                    code +=
                        &self.fill(&Vec::from_iter(routines.iter().map(|routine| &self.drafts[routine].holes[hole])));
                }
                code += piece;
            }
            out.gap();
            emit!(out, "{attributes}fn {}{code}", self.names[routines[0]]);
        }
    }

    /// The code for a hole, given what each variant has in it.
    fn fill(&self, variants: &[&Hole]) -> String {
        let is_shared = variants.len() > 1;
        match variants[0] {
            Hole::Parameter => if is_shared { ", v: usize" } else { "" }.to_owned(),
            Hole::Argument => if is_shared { ", v" } else { "" }.to_owned(),
            Hole::Number(_) => number(variants.iter().filter_map(|hole| hole.number()).collect()),
            Hole::Terminals(_) => terminals(variants.iter().filter_map(|hole| hole.terminals()).collect()),
            Hole::Call(_) => self.call(variants.iter().filter_map(|hole| hole.number()).collect()),
        }
    }

    fn call(&self, callees: Vec<usize>) -> String {
        let places: Vec<(usize, usize)> = callees.iter().map(|callee| self.places[callee]).collect();
        by_variant(places.iter().map(|&(group, _)| {
            let name = &self.names[self.groups[group][0]];
            if self.groups[group].len() == 1 {
                return format!("{name}(p, at)");
            }
            // The variants that call another function never read this.
            let any = places.iter().find(|place| place.0 == group).map_or(0, |place| place.1);
            let variants = places.iter().map(|&(own, variant)| if own == group { variant } else { any });
            format!("{name}(p, at, {})", number(variants.collect()))
        }))
    }
}

impl Hole {
    fn number(&self) -> Option<usize> {
        if let Self::Number(number) | Self::Call(number) = self { Some(*number) } else { None }
    }

    fn terminals(&self) -> Option<&Set> {
        if let Self::Terminals(set) = self { Some(set) } else { None }
    }
}

fn number(values: Vec<usize>) -> String {
    match BTreeSet::from_iter(&values).len() {
        1 => values[0].to_string(),
        _ if values.iter().copied().eq(0..values.len()) => "v as _".to_owned(),
        _ => format!("(&[{}])[v]", list(values)),
    }
}

/// A pattern of every terminal that some variant has, with a guard for those that some lack.
fn terminals(sets: Vec<&Set>) -> String {
    let any = sets.iter().fold(Set::default(), |any, set| any.or(set));
    if sets.iter().all(|set| **set == any) {
        return pattern(&any);
    }
    let has = |set: &&Set| match any.without(set) {
        lacking if lacking.is_empty() => "true".to_owned(),
        lacking => format!("!matches!(t, {})", pattern(&lacking)),
    };
    format!("t @ ({}) if {}", pattern(&any), by_variant(sets.iter().map(has)))
}

/// One expression that is each of these for its variant.
fn by_variant(expressions: impl Iterator<Item = String>) -> String {
    let mut arms: IndexMap<String, Set> = IndexMap::new();
    expressions.enumerate().for_each(|(variant, expression)| arms.entry(expression).or_default().insert(variant));
    let (last, _) = arms.pop().unwrap_or_default();
    let others: String =
        arms.iter().map(|(expression, variants)| format!("{} => {expression}, ", pattern(variants))).collect();
    if others.is_empty() { last } else { format!("match v {{ {others}_ => {last} }}") }
}

/// The set as a pattern. No terminal has the highest number, which stands for the empty set.
pub(super) fn pattern(set: &Set) -> String {
    let members: Vec<usize> = set.iter().collect();
    let runs = members.chunk_by(|left, right| left + 1 == *right).map(|run| match run {
        [first, .., last] => format!("{first}..={last}"),
        only => only[0].to_string(),
    });
    if members.is_empty() { "u16::MAX".to_owned() } else { runs.collect::<Vec<_>>().join(" | ") }
}

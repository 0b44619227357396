//! A lexeme can use itself only between an opener and a closer, since the scanner does not back out of a call. This
//! rewrites the lexer rules that use themselves in other ways.

use std::collections::HashSet;

use super::Losses;
use super::definitions::{Definitions, is_among};
use super::expr::{Expr, NEVER};
use super::read::{Alternative, Rule};

/// How many levels are written out, and the most names that this may put into one lexeme.
const LEVELS: usize = 4;
const NAMES: usize = 200;

pub(super) fn flatten(lexemes: &mut [Rule], losses: &mut Losses) {
    lexemes.iter_mut().for_each(make_loops);
    let all = Definitions::new(&*lexemes);
    let reaches = |from: &str, is_open: &dyn Fn(&str) -> bool| {
        let (mut pending, mut seen) = (vec![from], HashSet::new());
        while let Some(name) = pending.pop() {
            let used = all.bodies.get(name).into_iter().flat_map(Expr::names);
            pending.extend(used.filter(|&used| is_open(used) && seen.insert(used)));
        }
        seen.contains(from)
    };
    let cyclic = HashSet::from_iter(all.bodies.keys().filter(|name| reaches(name, &|_| true)).cloned());
    let is_delimiter = |item: &Expr| !all.is_nullable(item) && !item.any(&|part| is_among(part, &cyclic));
    let is_bracketed = |name: &str| {
        let is_enclosed =
            |one: &Expr| matches!(one.items(), [first, .., last] if is_delimiter(first) && is_delimiter(last));
        let alternatives = all.bodies[name].clone().into_alternatives();
        alternatives.iter().all(|one| is_delimiter(one) || is_enclosed(one))
    };
    let is_open = |name: &str| cyclic.contains(name) && !is_bracketed(name);
    let open = HashSet::from_iter(cyclic.iter().filter(|name| is_open(name) && reaches(name, &is_open)).cloned());
    // Only a lexeme that begins with its opener can be called, so the others on its cycle are written out in it.
    let loose = HashSet::from_iter(cyclic.iter().filter(|name| is_open(name)).cloned());
    for rule in lexemes.iter_mut().filter(|rule| cyclic.contains(&rule.name) && !loose.contains(&rule.name)) {
        let mut names = 0..NAMES;
        rule.alternatives.iter_mut().for_each(|one| one.expr = unrolled(&one.expr, &all, &loose, LEVELS, &mut names));
    }
    for rule in lexemes.iter_mut().filter(|rule| open.contains(&rule.name)) {
        let mut names = 0..NAMES;
        rule.alternatives.iter_mut().for_each(|one| one.expr = unrolled(&one.expr, &all, &open, LEVELS, &mut names));
        losses.add(rule, &format!("this rule uses itself, and is written out to at most {LEVELS} levels"));
    }
}

/// `A: A x | y A | z` matches what `y* z x*` does.
fn make_loops(rule: &mut Rule) {
    let is_own = |item: &Expr| matches!(item, Expr::Name(name, _) if *name == rule.name);
    let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
    for alternative in rule.body().into_alternatives() {
        let uses = alternative.names().iter().filter(|&&name| name == rule.name).count();
        match alternative.items() {
            _ if uses == 0 => middle.push(alternative),
            [first, rest @ ..] if uses == 1 && is_own(first) => after.push(Expr::sequence(rest.to_vec())),
            [rest @ .., last] if uses == 1 && is_own(last) => before.push(Expr::sequence(rest.to_vec())),
            [rest @ .., Expr::Repeat { item, suffix: '?', .. }] if uses == 1 && is_own(item) => {
                before.push(Expr::sequence(rest.to_vec()));
                middle.push(Expr::sequence(rest.to_vec()));
            }
            _ => return,
        }
    }
    if !before.is_empty() || !after.is_empty() {
        let [before, after] = [before, after].map(|parts| Expr::choice(parts).repeated('*', false));
        let old = std::mem::replace(
            &mut rule.alternatives,
            vec![Alternative::of(Expr::sequence([before, Expr::choice(middle), after]))],
        );
        let comments = old.into_iter().flat_map(|one| one.comments.above.into_iter().chain(one.comments.beside));
        comments.for_each(|line| rule.remark(line));
    }
}

fn unrolled(
    expr: &Expr,
    all: &Definitions,
    open: &HashSet<String>,
    levels: usize,
    names: &mut std::ops::Range<usize>,
) -> Expr {
    match expr {
        Expr::Name(name, _) if open.contains(name) && levels > 1 && names.next().is_some() => {
            unrolled(&all.bodies[name], all, open, levels - 1, names)
        }
        _ if is_among(expr, open) => NEVER,
        _ => expr.map(|child| unrolled(child, all, open, levels, names)),
    }
}

//! Rewrites what a lexer rule can have and a lexeme cannot: `~`, lazy loops, `EOF` and the empty token.

use std::collections::{BTreeSet, HashSet};

use super::class::Class;
use super::definitions::{DEPTH, Definitions, is_among};
use super::expr::{Expr, NEVER};
use super::read::Rule;

pub(super) struct Patterns {
    pub all: Definitions,
    /// The lexemes that have `EOF`, and those that end in a lazy loop, which their users must stop.
    see_end: HashSet<String>,
    open: HashSet<String>,
    /// The tokens that can be empty. Their lexemes cannot, so their users make them optional.
    emptied: HashSet<String>,
}

impl Patterns {
    pub fn new(lexemes: &[Rule]) -> Self {
        let all = Definitions::new(lexemes);
        let see_end = all.closure(|body, known| body.any(&|part| *part == Expr::End || is_among(part, known)));
        let open = all.closure(|body, known| is_open(&all, body, known));
        let tokens = lexemes.iter().filter(|rule| !rule.is_fragment && all.is_nullable(&rule.body()));
        Self { emptied: tokens.map(|rule| rule.name.clone()).collect(), all, see_end, open }
    }

    /// The alternatives of a lexeme that stand for one of a lexer rule.
    pub fn alternatives(&self, rule: &Rule, expr: &Expr) -> Vec<Expr> {
        let expr = &self.plain(expr, 0);
        if rule.is_fragment {
            return vec![self.stopped(&before_end(expr))];
        }
        let at_end = self.finished(&self.at_end(expr));
        vec![self.finished(&before_end(expr)), Expr::sequence([at_end, Expr::Any.not()])]
    }

    /// Without fields and `~`, and with the bodies of the lexemes that have `EOF`, since no lexeme can use those.
    fn plain(&self, expr: &Expr, depth: usize) -> Expr {
        match expr {
            Expr::Field(_, item) => self.plain(item, depth),
            Expr::Complement(item) => Expr::Class(self.first(item, 0).negated()),
            Expr::Name(name, _) if self.see_end.contains(name) || !self.all.bodies.contains_key(name) => {
                self.all.expand(name, depth).map_or(NEVER, |body| self.plain(body, depth + 1))
            }
            _ => expr.map(|child| self.plain(child, depth)),
        }
    }

    /// The pattern of a whole token.
    fn finished(&self, expr: &Expr) -> Expr {
        // The bodies that take the place of names are as they were read.
        let expr = before_end(&self.plain(&self.all.non_empty(expr, 0), 0));
        let stopped = self.stopped(&expr);
        if is_open(&self.all, &expr, &self.open) { self.shortened(&stopped) } else { stopped }
    }

    /// With each lazy loop at its end taken as few times as can be, since nothing comes after it.
    fn shortened(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::Repeat { item, suffix: '+', is_lazy: true } => Expr::clone(item),
            Expr::Repeat { is_lazy: true, .. } => Expr::sequence([]),
            Expr::Shortest(_) => expr.clone(),
            _ if is_among(expr, &self.open) => Expr::Shortest(Box::new(expr.clone())),
            _ => expr.map(|child| self.shortened(child)),
        }
    }

    /// Puts each lazy loop, with what must follow it, into a group that stops at its first match.
    fn stopped(&self, expr: &Expr) -> Expr {
        let items = match expr {
            Expr::Sequence(items) => items,
            Expr::Repeat { item, suffix, is_lazy: true } => {
                return self.stopped(&self.escaping(item)).repeated(*suffix, true);
            }
            _ if is_among(expr, &self.emptied) => return expr.clone().repeated('?', false),
            _ => return expr.map(|child| self.stopped(child)),
        };
        let mut done = Vec::from_iter(items.iter().map(|item| self.stopped(item)));
        let is_lazy = |item: &Expr| is_open(&self.all, item, &self.open);
        let Some(last) = items.iter().rposition(|item| !self.all.is_nullable(item) && !is_lazy(item)) else {
            return Expr::sequence(done);
        };
        let Some(first) = items[..last].iter().position(is_lazy) else { return Expr::sequence(done) };
        let (mut after, mut group) = (done.split_off(last + 1), done.split_off(first));
        // A greedy loop at the end goes on after the first match.
        if let Some(Expr::Repeat { item, suffix: '+', .. }) = group.last().cloned() {
            after.insert(0, item.clone().repeated('*', false));
            group.splice(group.len() - 1.., [*item]);
        }
        Expr::sequence(done.into_iter().chain([Expr::Shortest(Box::new(Expr::sequence(group)))]).chain(after))
    }

    /// In `('\\"' | .)*?` ANTLR prefers the earlier alternative, so a backslash keeps the next character from ending
    /// the loop. The shortest match has no such order, so the wildcard must not take a backslash alone.
    fn escaping(&self, body: &Expr) -> Expr {
        let backslash = || Class::range('\\' as u32, '\\' as u32);
        let Expr::Choice(alternatives) = body else { return body.clone() };
        let Some((last, earlier)) = alternatives.split_last() else { return NEVER };
        let is_escape = |one: &Expr| self.first(one, 0).characters() == backslash().characters();
        let takes_one = matches!(last, Expr::Any | Expr::Class(_)) && self.first(last, 0).characters().contains('\\');
        if !takes_one || !earlier.iter().any(is_escape) {
            return body.clone();
        }
        let other = Expr::sequence([Expr::Literal { text: "\\".into(), any_case: false }, last.clone()]);
        Expr::choice(earlier.iter().cloned().chain([other, Expr::Class(self.first(last, 0).without(backslash()))]))
    }

    /// What it matches by way of an `EOF`, up to that.
    fn at_end(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::End => Expr::sequence([]),
            Expr::Choice(_) => expr.map(|one| self.at_end(one)),
            Expr::Repeat { item, suffix: '?', .. } => self.at_end(item),
            Expr::Repeat { item, .. } => Expr::sequence([before_end(item).repeated('*', false), self.at_end(item)]),
            Expr::Sequence(items) => Expr::choice((0..items.len()).map(|last| {
                if !items[last + 1..].iter().all(|item| self.all.is_nullable(item)) {
                    return NEVER;
                }
                // A lazy loop gets to the end only if nothing stops it before.
                let before = items[..last].iter().enumerate().map(|(index, item)| match item {
                    Expr::Repeat { item, suffix, is_lazy: true } if matches!(**item, Expr::Any | Expr::Class(_)) => {
                        let stops = self.first(&Expr::sequence(items[index + 1..].iter().cloned()), 0);
                        Expr::Class(self.first(item, 0).without(stops)).repeated(*suffix, false)
                    }
                    _ => before_end(item),
                });
                Expr::sequence(before.chain([self.at_end(&items[last])]))
            })),
            _ => NEVER,
        }
    }

    /// The characters that it can begin with.
    fn first(&self, expr: &Expr, depth: usize) -> Class {
        let children = match expr {
            Expr::Class(class) => return class.clone(),
            Expr::Any => return Class::default().negated(),
            Expr::Complement(item) => return self.first(item, depth).negated(),
            Expr::Literal { text, any_case } => {
                let class =
                    text.chars().next().map(|first| Class::range(first as u32, first as u32)).unwrap_or_default();
                return if *any_case { class.in_any_case() } else { class };
            }
            Expr::Name(name, _) => {
                return self.all.expand(name, depth).map(|body| self.first(body, depth + 1)).unwrap_or_default();
            }
            Expr::Sequence(items) => {
                items.iter().position(|item| !self.all.is_nullable(item)).map_or(&items[..], |last| &items[..=last])
            }
            _ => expr.children(),
        };
        children.iter().fold(Class::default(), |all, child| all.union(self.first(child, depth)))
    }

    /// Whether a lexer rule matches the whole of a text. It says no once `steps` are spent.
    pub fn matches(&self, expr: &Expr, text: &str, steps: &mut usize) -> bool {
        self.ends(expr, text, BTreeSet::from([0]), 0, steps).contains(&text.len())
    }

    fn ends(
        &self,
        expr: &Expr,
        text: &str,
        starts: BTreeSet<usize>,
        depth: usize,
        steps: &mut usize,
    ) -> BTreeSet<usize> {
        *steps = steps.saturating_sub(1);
        if starts.is_empty() || *steps == 0 || depth > 2 * DEPTH {
            return BTreeSet::new();
        }
        match expr {
            Expr::Literal { text: own, any_case } => {
                let is_same = |part: &str| part == own || *any_case && part.eq_ignore_ascii_case(own);
                let ends = starts.iter().map(|&start| start..start + own.len());
                ends.filter(|span| text.get(span.clone()).is_some_and(is_same)).map(|span| span.end).collect()
            }
            Expr::Class(_) | Expr::Any | Expr::Complement(_) => {
                let set = self.first(expr, 0).characters();
                let next = |&start: &usize| {
                    Some(start + text[start..].chars().next().filter(|&it| set.contains(it))?.len_utf8())
                };
                starts.iter().filter_map(next).collect()
            }
            Expr::Name(name, _) => self
                .all
                .bodies
                .get(name)
                .map(|body| self.ends(body, text, starts, depth + 1, steps))
                .unwrap_or_default(),
            Expr::End => BTreeSet::new(),
            Expr::Choice(all) => {
                all.iter().flat_map(|one| self.ends(one, text, starts.clone(), depth, steps)).collect()
            }
            Expr::Repeat { item, suffix, .. } => {
                let mut new = self.ends(item, text, starts.clone(), depth, steps);
                let mut all = if *suffix == '+' { new.clone() } else { &new | &starts };
                while *suffix != '?' && !new.is_empty() {
                    new = &self.ends(item, text, new, depth, steps) - &all;
                    all.extend(&new);
                }
                all
            }
            _ => expr.children().iter().fold(starts, |starts, item| self.ends(item, text, starts, depth, steps)),
        }
    }
}

/// What it matches without an `EOF`.
fn before_end(expr: &Expr) -> Expr {
    if *expr == Expr::End { NEVER } else { expr.map(before_end) }
}

/// Whether it can end in a lazy loop. `known` has the lexemes that do.
fn is_open(all: &Definitions, expr: &Expr, known: &HashSet<String>) -> bool {
    match expr {
        Expr::Repeat { is_lazy: true, .. } => true,
        Expr::Sequence(items) => {
            let last = items.iter().rposition(|item| !all.is_nullable(item)).unwrap_or(0);
            items[last..].iter().any(|item| is_open(all, item, known))
        }
        _ => is_among(expr, known) || expr.children().iter().any(|child| is_open(all, child, known)),
    }
}

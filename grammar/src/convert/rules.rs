//! Makes rules of the parser rules. Their alternatives keep their order wherever felys gives it the same meaning.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::definitions::{Definitions, is_among};
use super::expr::{EMPTY, Expr, NEVER};
use super::lexemes::Lexer;
use super::read::{Alternative, Rule};
use super::write::Declaration;
use super::{Losses, operators};

/// The rules, and the lexemes that they use.
pub(super) fn convert(
    rules: &[Rule],
    start: Option<&str>,
    lexer: &Lexer,
    losses: &mut Losses,
) -> (Vec<Declaration>, HashSet<String>) {
    let known = rules.iter().map(|rule| rule.name.clone()).collect();
    let mut tokens = Tokens { lexer, known, used: HashSet::new(), unions: IndexMap::new(), absent: IndexMap::new() };
    let mut rules = rules.to_vec();
    for rule in &mut rules {
        let count = tokens.absent.len();
        rule.alternatives.iter_mut().for_each(|alternative| alternative.expr = tokens.resolve(&alternative.expr));
        for (name, span) in tokens.absent.iter().skip(count) {
            let message =
                format!("the lexer never gives the parser a `{name}`, so what needs one is left out of the rules");
            losses.add_at(rule, span.clone().unwrap_or(rule.span.clone()), &message);
        }
    }

    let all = Definitions::new(&rules);
    let loops = Loops { nullable_at_end: all.nullable(true), all };
    let called: HashSet<&str> = loops
        .all
        .bodies
        .iter()
        .flat_map(|(name, body)| body.names().into_iter().filter(move |it| it != name))
        .collect();
    let is_entry = |rule: &Rule| !called.contains(&*rule.name) && rule.body().any(&|part| *part == Expr::End);
    let start = start.or_else(|| rules.iter().find(|rule| is_entry(rule)).map(|rule| &*rule.name));
    let mut declarations = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let mut is_unstopped = false;
        let alternatives = rule
            .alternatives
            .iter()
            .filter(|old| old.expr != NEVER)
            .map(|old| Alternative { expr: loops.rewrite(&old.expr, &[], &mut is_unstopped), ..old.clone() });
        let mut declaration = Declaration::of(rule, alternatives.collect());
        if is_unstopped {
            losses.add(&mut declaration.rule, "a lazy loop over any token ends the rule, and is greedy here");
        }
        match start == Some(&rule.name) {
            true if index > 0 => declaration.attributes.push("start".to_owned()),
            false if is_entry(rule) => declaration.attributes.push("allow(unused-rule)".to_owned()),
            _ => {}
        }
        operators::arrange(&mut declaration, &loops.all, lexer);
        declarations.push(declaration);
    }
    declarations.extend(tokens.unions.iter().map(|(name, (kind, makers))| union(name, kind, makers)));
    (declarations, tokens.used)
}

/// The inline rule for a type of token that other lexemes make too.
fn union(name: &str, kind: &str, makers: &[String]) -> Declaration {
    let mut rule = Rule { name: name.to_owned(), ..Rule::default() };
    rule.comments.above = vec![String::new(), format!("/// The lexemes that had `-> type({kind})`.")];
    let alternatives = makers.iter().map(|maker| Alternative::of(Expr::Name(maker.clone(), 0..0)));
    Declaration { attributes: vec!["inline".to_owned()], ..Declaration::of(&rule, alternatives.collect()) }
}

/// Finds the lexemes that each token of a rule stands for.
struct Tokens<'a> {
    lexer: &'a Lexer,
    /// The names of the rules.
    known: HashSet<String>,
    used: HashSet<String>,
    /// The rules to add, each with its type of token and the lexemes of that.
    unions: IndexMap<String, (String, Vec<String>)>,
    /// The types that the parser never gets, each with its first use.
    absent: IndexMap<String, Option<std::ops::Range<usize>>>,
}

impl Tokens<'_> {
    fn resolve(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Name(name, _) if self.known.contains(name) => expr.clone(),
            Expr::Name(name, span) => self.of_type(name, Some(span.clone())),
            Expr::Literal { text, .. } if let Some((kind, is_plain)) = self.lexer.literals.get(text) => {
                let named = self.of_type(kind, None);
                let is_alone = matches!(&named, Expr::Name(name, _) if name == kind) && !self.unions.contains_key(kind);
                let own = self.lexer.declarations.iter().find(|lexeme| lexeme.rule.name == *kind);
                own.filter(|_| *is_plain && is_alone).map_or(named, |lexeme| lexeme.rule.body())
            }
            Expr::Literal { text, .. } if text.is_empty() => EMPTY,
            Expr::Class(_) => NEVER,
            Expr::Complement(item) => Expr::sequence([self.resolve(item).not(), Expr::Any]),
            _ => expr.map(|child| self.resolve(child)),
        }
    }

    fn of_type(&mut self, kind: &str, span: Option<std::ops::Range<usize>>) -> Expr {
        let Some(makers) = self.lexer.makers.get(kind) else {
            self.absent.entry(kind.to_owned()).or_insert(span);
            return NEVER;
        };
        self.used.extend(makers.iter().cloned());
        if makers != &[kind] {
            let is_taken = self.lexer.declarations.iter().any(|lexeme| lexeme.rule.name == kind);
            let mut name = if is_taken { format!("any_{kind}") } else { kind.to_owned() };
            while self.known.contains(&name) {
                name.push('_');
            }
            self.unions.insert(name.clone(), (kind.to_owned(), makers.clone()));
            return Expr::Name(name, 0..0);
        }
        Expr::Name(kind.to_owned(), 0..0)
    }
}

/// Rewrites the loops that would not end, or not where they did.
struct Loops {
    all: Definitions,
    nullable_at_end: HashSet<String>,
}

impl Loops {
    /// `next` has the items that follow in the same rule. `is_unstopped` is set for a lazy loop that none of them stops.
    fn rewrite(&self, expr: &Expr, next: &[Expr], is_unstopped: &mut bool) -> Expr {
        match expr {
            Expr::Sequence(items) => Expr::sequence((0..items.len()).map(|index| {
                let is_lazy = items[index].any(&|part| matches!(part, Expr::Repeat { is_lazy: true, .. }));
                let next = if is_lazy { [&items[index + 1..], next].concat() } else { Vec::new() };
                self.rewrite(&items[index], &next, is_unstopped)
            })),
            Expr::Choice(alternatives) => {
                let mut alternatives =
                    Vec::from_iter(alternatives.iter().map(|one| self.rewrite(one, next, is_unstopped)));
                alternatives.sort_by_key(|one| self.all.is_nullable(one));
                Expr::choice(alternatives)
            }
            Expr::Repeat { item, suffix, is_lazy } => {
                let (mut body, mut suffix) = (self.rewrite(item, next, is_unstopped), *suffix);
                if suffix != '?' && self.all.is_nullable(&body) {
                    (body, suffix) = (self.all.non_empty(&body, 0), '*');
                }
                let is_at_end = |leaf: &Expr| *leaf == Expr::End || is_among(leaf, &self.nullable_at_end);
                if suffix != '?' && body.is_nullable(&is_at_end) {
                    (body, suffix) = (Expr::sequence([Expr::End.not(), body]), '*');
                }
                // Any other lazy loop differs from a greedy one only where the grammar is ambiguous.
                if *is_lazy && body.any(&|part| *part == Expr::Any) {
                    let stop = next.iter().position(|item| !self.all.is_nullable(item));
                    *is_unstopped |= stop.is_none();
                    let stop =
                        stop.map_or(NEVER, |last| without_fields(&Expr::sequence(next[..=last].iter().cloned())));
                    body = Expr::sequence([self.rewrite(&stop, &[], &mut false).not(), body]);
                }
                body.repeated(suffix, false)
            }
            _ => expr.map(|child| self.rewrite(child, next, is_unstopped)),
        }
    }
}

fn without_fields(expr: &Expr) -> Expr {
    if let Expr::Field(_, item) = expr { without_fields(item) } else { expr.map(without_fields) }
}

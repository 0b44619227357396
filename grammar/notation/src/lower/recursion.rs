//! Lexemes that use themselves. One on each cycle is *called* wherever it is named, and the rest are written in place.

use felys_compile::rules::Components;
use felys_diagnostic::Diagnostic;
use felys_lexer::automata::Limit;
use felys_lexer::compile::{MAX_NESTS, Recursive};
use felys_lexer::pattern::{CharSet, Pattern, Shape};

use super::patterns;
use crate::resolve::Names;
use crate::syntax::ast::{Declaration, Form, Term};
use crate::syntax::{AttributeKind, DeclarationId, Document};

pub(super) struct Recursion<'a> {
    declarations: &'a [Declaration],
    /// The indices of the lexemes that are called, in the order of their symbols.
    called: Vec<usize>,
    /// The indices of all the declarations, each after those that are written into it.
    pub order: Vec<usize>,
}

impl<'a> Recursion<'a> {
    pub(super) fn new(document: &'a Document, names: &Names, errors: &mut Vec<Diagnostic>) -> Self {
        let declarations = &*document.declarations;
        let used = |declaration| patterns::uses(declaration, names).into_iter().map(DeclarationId::index).collect();
        let mut uses: Vec<Vec<usize>> = declarations.iter().map(used).collect();
        let (cycles, mut called) = (Components::new(&uses), Vec::new());
        let is_marked = |index: usize| declarations[index].has(AttributeKind::Shortest);
        let lacks_opener = |index: usize| {
            let is_on_cycle = |name: &str| names.get(name).is_some_and(|id| cycles.of[id.index()] == cycles.of[index]);
            declarations[index].as_lexeme().is_some_and(|lexeme| starts_with(&lexeme.pattern, &is_on_cycle))
        };
        loop {
            // `shortest` has a meaning only for a call.
            let rest = Components::new(&uses);
            let must_be_called = |&index: &usize| rest.cyclic[index] || cycles.cyclic[index] && is_marked(index);
            let candidates = (0..uses.len()).filter(must_be_called).filter(|index| !called.contains(index));
            let Some(next) = candidates.min_by_key(|&index| (!is_marked(index), lacks_opener(index))) else {
                return Self { declarations, called, order: rest.order };
            };
            if called.len() == MAX_NESTS {
                let message = format!("this is over the limit of {MAX_NESTS} recursive lexemes");
                errors.push(Diagnostic::error("grammar-too-large", message, declarations[next].name.span.clone()));
                return Self { declarations, called, order: rest.order };
            }
            called.push(next);
            uses.iter_mut().for_each(|used| used.retain(|&other| other != next));
        }
    }

    pub(super) fn has_calls(&self) -> bool {
        !self.called.is_empty()
    }

    /// For each declaration, the pattern that calls it, if it is called.
    pub(super) fn calls(&self) -> Vec<Option<Pattern>> {
        let mut calls = vec![None; self.declarations.len()];
        for (&index, symbol) in self.called.iter().zip(Recursive::symbols()) {
            calls[index] = Some(Pattern::class(CharSet::single(symbol)));
        }
        calls
    }

    /// Checks the lexemes that are called, and sets them apart. No pattern is left that starts with a call, since that
    /// would shut out the other lexemes that start alike.
    pub(super) fn finish(
        &self,
        mut bodies: Vec<Option<Pattern>>,
        errors: &mut Vec<Diagnostic>,
    ) -> (Vec<Option<Pattern>>, Vec<Recursive>) {
        if !self.has_calls() {
            return (bodies, Vec::new());
        }
        let nests = self.nests(&bodies, errors);
        let in_place =
            |nest: &Recursive| if nest.shortest { patterns::shortest(&nest.pattern) } else { Ok(nest.pattern.clone()) };
        for (declaration, body) in self.declarations.iter().zip(&mut bodies) {
            let Some(pattern) = body.take_if(|pattern| has_call(pattern)) else { continue };
            let is_plain = declaration.as_lexeme().is_some_and(|it| it.closer.is_none() && !it.looks_ahead());
            if !is_plain || declaration.has(AttributeKind::First) {
                let help = "a lexeme that nests cannot look ahead, have a closer, or have `first`";
                errors.push(error(declaration, "uses a recursive lexeme").with_help(help));
            } else if let Some(nests) = &nests {
                let unfolded = unfold(&pattern, &|index| in_place(&nests[index]));
                match unfolded.and_then(|pattern| Limit::check(&pattern).map(|()| pattern)) {
                    Ok(pattern) => *body = Some(pattern),
                    Err(limit) => {
                        errors.push(patterns::too_large(&declaration.name.text, &declaration.name.span, limit))
                    }
                }
            }
        }
        (bodies, nests.unwrap_or_default())
    }

    /// `None` if any has an error.
    fn nests(&self, bodies: &[Option<Pattern>], errors: &mut Vec<Diagnostic>) -> Option<Vec<Recursive>> {
        let nest = |&index: &usize| {
            let shortest = self.declarations[index].has(AttributeKind::Shortest);
            Some(Recursive { pattern: bodies[index].clone()?, shortest })
        };
        let (nests, before) = (self.called.iter().map(nest).collect::<Option<Vec<_>>>()?, errors.len());
        // Each round finds at least one more lexeme that has a match, if there is one.
        let mut endless = Recursive::symbol_set();
        for (nest, symbol) in nests.iter().flat_map(|_| nests.iter().zip(Recursive::symbols())) {
            if endless.contains(symbol) && has_match_without(&nest.pattern, &endless) {
                endless = endless.difference(&CharSet::single(symbol));
            }
        }
        for ((nest, &index), symbol) in nests.iter().zip(&self.called).zip(Recursive::symbols()) {
            let declaration = &self.declarations[index];
            if nest.pattern.is_nullable() || starts_with_call(&nest.pattern) {
                let help = "put a character before the recursion, as in `'(' (GROUP | [^()])* ')'`, or repeat with `*`";
                errors.push(error(declaration, "uses itself, and need not start with a character").with_help(help));
            } else if endless.contains(symbol) {
                errors.push(error(declaration, "uses itself for ever").with_help("add an alternative that ends it"));
            }
        }
        (errors.len() == before).then_some(nests)
    }
}

fn error(declaration: &Declaration, what: &str) -> Diagnostic {
    let name = &declaration.name;
    Diagnostic::error("recursive-lexeme", format!("the lexeme `{}` {what}", name.text), name.span.clone())
}

/// Whether such a name is written first in some alternative.
fn starts_with(term: &Term, is_such: &dyn Fn(&str) -> bool) -> bool {
    match &term.form {
        Form::Name(name, _) => is_such(&name.text),
        Form::Sequence(items) => {
            leading(items, |item| matches!(item.form, Form::Repeat(_, 0, _))).any(|it| starts_with(it, is_such))
        }
        _ => term.children().iter().any(|child| starts_with(child, is_such)),
    }
}

/// The parts up to the first that cannot be empty.
fn leading<T>(parts: &[T], is_nullable: impl Fn(&T) -> bool) -> impl Iterator<Item = &T> {
    parts.iter().take(parts.iter().take_while(|part| is_nullable(part)).count() + 1)
}

fn parts(pattern: &Pattern) -> &[Pattern] {
    match pattern.shape() {
        Shape::Concat(parts) | Shape::Union(parts) => parts,
        Shape::Repeat(inner, ..) => std::slice::from_ref(inner),
        _ => &[],
    }
}

/// The numbers of the calls that a pattern is, if it is a class.
fn calls(pattern: &Pattern) -> impl Iterator<Item = usize> {
    let set = if let Shape::Class(set) = pattern.shape() { Some(set) } else { None };
    set.into_iter()
        .flat_map(|set| Recursive::symbols().enumerate().filter(|&(_, it)| set.contains(it)).map(|(index, _)| index))
}

pub(super) fn has_call(pattern: &Pattern) -> bool {
    calls(pattern).next().is_some() || parts(pattern).iter().any(has_call)
}

fn starts_with_call(pattern: &Pattern) -> bool {
    match pattern.shape() {
        Shape::Concat(parts) => leading(parts, Pattern::is_nullable).any(starts_with_call),
        _ => calls(pattern).next().is_some() || parts(pattern).iter().any(starts_with_call),
    }
}

fn has_match_without(pattern: &Pattern, excluded: &CharSet) -> bool {
    match pattern.shape() {
        Shape::Class(set) => !set.difference(excluded).is_empty(),
        Shape::Union(parts) => parts.iter().any(|part| has_match_without(part, excluded)),
        _ => pattern.is_nullable() || parts(pattern).iter().all(|part| has_match_without(part, excluded)),
    }
}

/// A pattern with the symbols of calls taken out of its classes.
pub(super) fn without_calls(pattern: &Pattern) -> Pattern {
    match pattern.shape() {
        Shape::Class(set) => Pattern::class(set.difference(&Recursive::symbol_set())),
        Shape::Concat(parts) => Pattern::concat(parts.iter().map(without_calls)),
        Shape::Union(parts) => Pattern::union(parts.iter().map(without_calls)),
        Shape::Repeat(inner, min, max) => without_calls(inner).repeat(*min, *max),
        _ => pattern.clone(),
    }
}

/// Writes the calls that a pattern starts with in place.
fn unfold(pattern: &Pattern, body: &dyn Fn(usize) -> Result<Pattern, Limit>) -> Result<Pattern, Limit> {
    let all = |parts: &[Pattern]| parts.iter().map(|part| unfold(part, body)).collect::<Result<Vec<_>, _>>();
    Ok(match pattern.shape() {
        _ if !starts_with_call(pattern) => pattern.clone(),
        Shape::Union(parts) => Pattern::union(all(parts)?),
        Shape::Concat(parts) => {
            let (first, rest) = parts.split_at(leading(parts, Pattern::is_nullable).count());
            Pattern::concat(all(first)?.into_iter().chain(rest.iter().cloned()))
        }
        Shape::Repeat(inner, min, max) => {
            let more = inner.clone().repeat(min.saturating_sub(1), max.map(|max| max - 1));
            Pattern::concat([unfold(inner, body)?, more]).repeat(1.min(*min), Some(1))
        }
        _ => Pattern::union(
            [Ok(without_calls(pattern))].into_iter().chain(calls(pattern).map(body)).collect::<Result<Vec<_>, _>>()?,
        ),
    })
}

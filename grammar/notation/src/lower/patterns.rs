//! Turns each lexeme into a pattern.

use felys_diagnostic::{Diagnostic, quote};
use felys_lexer::automata::{Dfa, Limit};
use felys_lexer::compile::{Delimiter, Recursive};
use felys_lexer::pattern::{CharSet, Pattern};

use super::lookahead;
use super::recursion::{Recursion, without_calls};
use crate::resolve::Names;
use crate::syntax::ast::{Declaration, Form, Lexeme, Span, Term};
use crate::syntax::{DeclarationId, Document};

/// A union of fewer single characters stays as it is written, as an explanation of its automaton shows it.
const MANY_CLASSES: usize = 8;

/// The declarations that a lexeme's terms name.
pub(super) fn uses(declaration: &Declaration, names: &Names) -> Vec<DeclarationId> {
    let mut uses = Vec::new();
    let capture = declaration.as_lexeme().and_then(capture).map(|(_, name, _)| name);
    for term in declaration.terms().into_iter().filter(|_| declaration.as_lexeme().is_some()) {
        term.each(&mut |term| {
            uses.extend(
                term.as_name().filter(|name| Some(&*name.text) != capture).and_then(|name| names.get(&name.text)),
            )
        });
    }
    uses
}

/// The pattern of each declaration that is a sound lexeme, and the lexemes that those call.
pub(super) fn lower(
    document: &Document,
    names: &Names,
    errors: &mut Vec<Diagnostic>,
) -> (Vec<Option<Pattern>>, Vec<Recursive>) {
    let declarations = &document.declarations;
    let recursion = Recursion::new(document, names, errors);
    let (mut used, mut bodies) = (recursion.calls(), vec![None; declarations.len()]);
    for &index in &recursion.order {
        let Declaration { name, broken, .. } = &declarations[index];
        let Some(lexeme) = declarations[index].as_lexeme().filter(|_| !broken) else { continue };
        let resolver = Resolver { names, patterns: &used, has_calls: recursion.has_calls() };
        if let Some(error) = misplaced(lexeme).or_else(|| lookahead::check(lexeme, |row| resolver.concat(row))) {
            errors.push(error);
            continue;
        }
        // What is too large in a closer is reported here too.
        let closer =
            lexeme.closer.iter().flat_map(Term::items).filter_map(|item| resolver.pattern(item).err()).flatten().next();
        let pattern = closer.map_or_else(|| resolver.pattern(&lexeme.pattern), |limit| Err(Some(limit)));
        match pattern.and_then(|pattern| Ok(Limit::check(&pattern).map(|()| pattern)?)) {
            Ok(pattern) => {
                used[index].get_or_insert_with(|| pattern.clone());
                bodies[index] = Some(pattern);
            }
            Err(limit) => errors.extend(limit.map(|limit| too_large(&name.text, &name.span, limit))),
        }
    }
    recursion.finish(bodies, errors)
}

/// The strings of a pattern that have no shorter prefix in it.
pub(super) fn shortest(pattern: &Pattern) -> Result<Pattern, Limit> {
    Dfa::shortest(pattern)?.minimize().to_pattern()
}

/// A union, with its single characters as one class if they are many. Each would be a position of its own, and a state
/// has a move for every pair of a position and one that follows it.
fn union(parts: Vec<Pattern>) -> Pattern {
    let (classes, others): (Vec<_>, Vec<_>) = parts.iter().partition(|part| lookahead::characters(part).is_some());
    if classes.iter().map(|part| part.size()).sum::<usize>() < MANY_CLASSES {
        return Pattern::union(parts);
    }
    let ranges = classes.into_iter().filter_map(lookahead::characters).flat_map(|set| set.ranges().to_vec());
    Pattern::union([Pattern::class(CharSet::new(ranges))].into_iter().chain(others.into_iter().cloned()))
}

pub(super) fn too_large(name: &str, span: &Span, limit: Limit) -> Diagnostic {
    let error = Diagnostic::error("lexeme-too-large", format!("{} is too large: {limit}", quote(name)), span.clone());
    match limit {
        Limit::States | Limit::Work | Limit::Size => error.with_help(
            "counting takes states, and a count that can start at many places, as in `[ab]* 'a' [ab]{20}`, takes \
             very many; write `*` or `+` for a large count, and check the token's length after parsing",
        ),
        _ => error,
    }
}

/// The part of an opener that its closer repeats: its index among the items, its name and its pattern.
fn capture(lexeme: &Lexeme) -> Option<(usize, &str, &Term)> {
    lexeme.pattern.items().iter().enumerate().find_map(|(index, item)| match &item.form {
        Form::Field(name, inner) => Some((index, &*name.text, &**inner)),
        _ => None,
    })
}

/// The index among the closer's items of the one that repeats the opener.
fn echo(lexeme: &Lexeme) -> Option<usize> {
    let (_, name, _) = capture(lexeme)?;
    lexeme.closer.as_ref()?.items().iter().position(|item| item.as_name().is_some_and(|word| word.text == name))
}

/// A `name=`, a use of that name or a `$` anywhere but at its one place in a counted delimiter.
fn misplaced(lexeme: &Lexeme) -> Option<Diagnostic> {
    let error = |message: &str, term: &Term| {
        let help = "a counted delimiter is written as in `'[' level='='* '[' -> ']' level ']'`";
        Diagnostic::error("bad-delimiter", message, term.span.clone()).with_help(help)
    };
    let closer = lexeme.closer.as_ref().map_or(&[][..], Term::items);
    let named = capture(lexeme);
    let proper = [
        named.zip(echo(lexeme)).map(|((index, ..), _)| &lexeme.pattern.items()[index]),
        echo(lexeme).map(|index| &closer[index]),
    ];
    let mut found = None;
    for term in [&lexeme.pattern].into_iter().chain(&lexeme.closer) {
        term.each(&mut |term| {
            let is = |other: Option<&Term>| other.is_some_and(|other| std::ptr::eq(other, term));
            let message = match &term.form {
                Form::Field(..) if !is(proper[0]) => {
                    "a lexeme names one top-level part of its opener, for the closer after `->` to repeat"
                }
                Form::Name(word, _) if named.is_some_and(|(_, name, _)| name == word.text) && !is(proper[1]) => {
                    "this part is repeated once, at the top level of the closer"
                }
                Form::LineEnd if !is(closer.last()) => "`$` can stand only at the end of a closer",
                _ => return,
            };
            found = found.take().or_else(|| Some(error(message, term)));
        });
    }
    found
}

pub(super) struct Resolver<'a> {
    pub names: &'a Names,
    pub patterns: &'a [Option<Pattern>],
    /// Whether the grammar has recursive lexemes.
    pub has_calls: bool,
}

impl Resolver<'_> {
    /// The error has no limit if the term uses something that already has an error.
    fn pattern(&self, term: &Term) -> Result<Pattern, Option<Limit>> {
        let all = |terms: &[Term]| terms.iter().map(|term| self.pattern(term)).collect::<Result<Vec<_>, _>>();
        let characters = |pattern: Pattern| if self.has_calls { without_calls(&pattern) } else { pattern };
        Ok(match &term.form {
            Form::Name(name, _) if name.text == "ANY" => characters(Pattern::class(CharSet::any())),
            Form::Name(name, _) => {
                self.names.get(&name.text).and_then(|id| self.patterns[id.index()].clone()).ok_or(None)?
            }
            Form::Literal(literal) => characters(literal.pattern()),
            Form::Pattern(pattern) => characters(pattern.clone()),
            Form::Dot => characters(Pattern::class(CharSet::single('\n').complement())),
            Form::Choice(parts) => union(all(parts)?),
            Form::Repeat(inner, min, max) => self.pattern(inner)?.repeat(*min, *max),
            Form::Shortest(inner) => shortest(&self.pattern(inner)?)?,
            // What a lookahead reads is no part of the token.
            Form::Ahead(_) | Form::Not(_) => Pattern::epsilon(),
            _ => Pattern::concat(all(term.children())?),
        })
    }

    pub(super) fn concat(&self, terms: &[Term]) -> Option<Pattern> {
        Some(Pattern::concat(terms.iter().map(|term| self.pattern(term).ok()).collect::<Option<Vec<_>>>()?))
    }

    /// The parts of a lexeme that has a closer. One that repeats nothing has an empty part.
    pub(super) fn delimiter(&self, lexeme: &Lexeme) -> Option<Delimiter> {
        let closer = lexeme.closer.as_ref()?.items();
        let ends_line = matches!(closer.last()?.form, Form::LineEnd);
        let (lead, part, before, after) = match capture(lexeme).zip(echo(lexeme)) {
            Some(((index, _, part), echo)) => {
                (&lexeme.pattern.items()[..index], std::slice::from_ref(part), &closer[..echo], &closer[echo + 1..])
            }
            None => (&[][..], &[][..], closer, &[][..]),
        };
        let [lead, part, before, after] = [lead, part, before, after].map(|terms| self.concat(terms));
        Some(Delimiter { lead: lead?, part: part?, before: before?, after: after?, ends_line })
    }
}

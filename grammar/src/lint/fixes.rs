//! The edits of a grammar that more than one warning offers.

use std::io;

use felys_lexer::automata::Dfa;
use felys_notation::lower::{Model, TokenKind};
use felys_notation::syntax::AttributeKind::{Contextual, First, Mode, Newline, Pop, Precedence, Push, Skip};
use felys_notation::syntax::ast::{Declaration, Form, Span, Term};
use felys_peg::{Diagnostic, Edit, Fix, apply_fixes};

use super::SMALL;
use crate::grammar::Grammar;
use crate::source::Source;

/// Whether the grammar still loads once a fix is made in its own file, and then accepts a program.
pub(super) fn cures(model: &Model, fix: &Fix, program: &str) -> bool {
    let (own, files) = (&model.document.files[0], model.document.files.clone());
    let fixed = apply_fixes(&own.text, [&Diagnostic::warning("", "", 0..0).with_fix(fix.clone())]);
    let source = Source::new(fixed).with_path(own.path.clone().unwrap_or_default()).with_reader(move |path| {
        let file = files.iter().find(|file| file.path.as_deref() == Some(path));
        file.map(|file| file.text.clone()).ok_or(io::ErrorKind::NotFound.into())
    });
    Grammar::from_source(&source).is_ok_and(|fixed| fixed.parse(program).is_ok())
}

/// Moves some alternatives, in their order, before an earlier one of the same choice. Each is given by a span inside it.
pub(super) fn move_before(model: &Model, later: &[&Span], earlier: &Span) -> Option<Fix> {
    let declaration = model.document.declaration_at(earlier.start)?;
    let rule = declaration.as_rule()?;
    let mut choices = vec![Vec::from_iter(rule.alternatives.iter().map(|alternative| alternative.span.clone()))];
    for term in declaration.terms() {
        term.each(&mut |term| {
            let is_choice = matches!(term.form, Form::Choice(_));
            choices.extend(is_choice.then(|| term.children().iter().map(|one| one.span.clone()).collect()));
        });
    }
    let (nesting, first, spans) = choices.iter().enumerate().find_map(|(nesting, spans)| {
        let place = |inner: &Span| spans.iter().position(|span| holds(span, inner));
        let (first, last) = place(earlier).zip(place(later.last()?)).filter(|(first, last)| first < last)?;
        Some((nesting, first, &spans[first..=last]))
    })?;
    // Among operators the order is the precedence, and a comment would be left behind.
    let moved = || rule.alternatives.iter().skip(first).take(spans.len());
    if nesting == 0 && moved().any(|one| !one.docs.is_empty() || is_operator(declaration, &one.term)) {
        return None;
    }
    // The alternatives change places, so the layout stays.
    let (ahead, behind): (Vec<_>, Vec<_>) = spans.iter().partition(|span| later.iter().any(|one| holds(span, one)));
    let texts = ahead.into_iter().chain(behind).map(|span| model.document.text(span));
    let edits = spans.iter().zip(texts).map(|(span, text)| Edit::new(span.clone(), text));
    let what = if later.len() == 1 { "this alternative" } else { "these alternatives" };
    Some(Fix::new(format!("move {what} before the other"), edits))
}

/// Moves a declaration before an earlier one of the same file, unless a `///` comment would be left behind.
pub(super) fn declare_before(model: &Model, later: &Declaration, earlier: &Declaration) -> Option<Fix> {
    let (document, start) = (&model.document, earlier.span.start);
    let is_movable = document.file_at(later.span.start) == document.file_at(start) && start < later.span.start;
    (is_movable && later.docs.is_empty() && earlier.docs.is_empty()).then_some(())?;
    let takes_line = document.text(&(later.span.start - 1..later.span.start)) == "\n"
        && document.text(&(later.span.end..later.span.end + 1)) == "\n";
    let edits = [
        Edit::new(start..start, format!("{}\n", document.text(&later.span))),
        Edit::new(later.span.start..later.span.end + usize::from(takes_line), ""),
    ];
    Some(Fix::new(format!("declare `{}` before `{}`", later.name.text, earlier.name.text), edits))
}

/// Takes a lexeme of free text out of scanning, so that it no longer swallows the tokens around it.
pub(super) fn make_contextual(model: &Model, kind: &TokenKind) -> Option<Fix> {
    let declaration = &model.document.declarations[kind.declaration?];
    let dfa = Dfa::new(kind.pattern.as_ref().filter(|pattern| pattern.size() <= SMALL)?).ok()?;
    let has_role = [Skip, First, Newline, Mode, Push, Pop, Contextual].into_iter().any(|kind| declaration.has(kind));
    (!has_role && dfa.accepts("a b")).then_some(())?;
    // The rest of a line starts after the spaces. Text that ends at some sign has them as a part.
    let attributes = if dfa.accepts(&String::from_iter(' '..='~')) { "contextual" } else { "contextual, raw" };
    let (start, text) = match declaration.attributes.first() {
        Some(first) => (first.name.span.start, format!("{attributes}, ")),
        None => (declaration.span.start, format!("@({attributes}) ")),
    };
    let message = format!("mark `{}` `@({attributes})`, so that it is tried only where a rule names it", kind.name);
    Some(Fix::new(message, [Edit::new(start..start, text)]))
}

fn holds(outer: &Span, inner: &Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn is_operator(declaration: &Declaration, term: &Term) -> bool {
    let mut names_itself = false;
    for end in [term.items().first(), term.items().last()].into_iter().flatten() {
        end.each(&mut |term| {
            names_itself |= matches!(&term.form, Form::Name(name, _) if name.text == declaration.name.text)
        });
    }
    names_itself && declaration.has(Precedence)
}

/// Writes a lookahead after an item of a rule.
pub(super) fn append(model: &Model, item: &Span, lookahead: &str) -> Option<Edit> {
    let text = format!("{} {lookahead}", model.document.text(item));
    Some(Edit::new(item.clone(), if outermost(model, item)?.end == item.end { text } else { format!("({text})") }))
}

/// Writes a lookahead before an item of a rule.
pub(super) fn prepend(model: &Model, item: &Span, lookahead: &str) -> Option<Edit> {
    let (outer, text) = (outermost(model, item)?, model.document.text(item));
    Some(match outer.end == item.end {
        true => Edit::new(outer.start..outer.start, format!("{lookahead} ")),
        false => Edit::new(item.clone(), format!("({lookahead} {text})")),
    })
}

/// An item with its field and suffixes. `None` if it is not an item of a sequence in a rule without parameters, since an
/// edit there would reach other uses.
fn outermost(model: &Model, item: &Span) -> Option<Span> {
    let declaration = model.document.declaration_at(item.start)?;
    declaration.as_rule().filter(|rule| rule.parameters.is_empty())?;
    let mut found = None;
    for term in declaration.terms() {
        term.each(&mut |term| {
            let is_list = matches!(term.form, Form::Sequence(_) | Form::Choice(_) | Form::Group(_) | Form::Name(..));
            found = term.children().iter().find(|child| holds(&child.span, item)).filter(|_| is_list).or(found);
        });
    }
    found.map(|term| term.span.clone())
}

//! The edits of a grammar that warnings propose.

use std::ops::Range;

use felys_lexer::automata::Dfa;
use felys_notation::lower::{Model, TokenKind};
use felys_notation::syntax::AttributeKind::{
    Contextual, First, Inline, Mode, Newline, Pass, Pop, Precedence, Push, Same, Skip,
};
use felys_notation::syntax::ast::{Alternative, Attribute, Declaration, Form, Span, Term};
use felys_peg::{Edit, Fix};

use super::SMALL;

/// The most lookaheads that fixes put into one sequence. Without a limit, each could make way for one more.
const LOOKAHEADS: usize = 3;
/// The most bytes of a lookahead that another is joined to.
const JOINED: usize = 60;

/// Where a lookahead stands beside what it guards.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Before,
    After,
}

/// Moves some alternatives, in their order, before an earlier one of the same choice. Each is given by a span inside it.
pub(super) fn move_before(model: &Model, later: &[Span], earlier: &Span) -> Option<Fix> {
    let message = match later {
        [only] => format!("put {} before {}", shown(model, only), shown(model, earlier)),
        _ => format!("put the left-recursive alternatives before {}", shown(model, earlier)),
    };
    Some(Fix::new(message, reorder(model, earlier, later.last()?, later, Side::Before)?))
}

/// Moves an alternative after a later one of the same choice.
pub(super) fn move_after(model: &Model, earlier: &Span, later: &Span) -> Option<Fix> {
    let edits = reorder(model, earlier, later, std::slice::from_ref(earlier), Side::After)?;
    Some(Fix::new(format!("put {} after {}", shown(model, earlier), shown(model, later)), edits))
}

/// A span from one item of a rule to another, with the parentheses that it opens or closes.
pub(super) fn balanced(model: &Model, mut span: Span) -> Span {
    let Some((_, alternative)) = alternative_at(model, &span) else { return span };
    let items = span.clone();
    alternative.term.each(&mut |term| {
        let meets = term.span.start < items.end && items.start < term.span.end;
        if meets && matches!(term.form, Form::Group(_)) && !holds(&term.span, &items) {
            span = span.start.min(term.span.start)..span.end.max(term.span.end);
        }
    });
    span
}

/// A part of the grammar for a message.
pub(super) fn shown(model: &Model, span: &Span) -> String {
    felys_diagnostic::quote(&model.document.text(span).split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Of the alternatives from `first` to `last`, puts the `moved` ones on one side of the others.
fn reorder(model: &Model, first: &Span, last: &Span, moved: &[Span], side: Side) -> Option<Vec<Edit>> {
    let declaration = model.document.declaration_at(first.start)?;
    let rule = declaration.as_rule()?;
    let mut choices = vec![Vec::from_iter(rule.alternatives.iter().map(|alternative| alternative.span.clone()))];
    for term in declaration.terms() {
        term.each(&mut |term| {
            let is_choice = matches!(term.form, Form::Choice(_));
            choices.extend(is_choice.then(|| term.children().iter().map(|one| one.span.clone()).collect()));
        });
    }
    let (nesting, range) = choices.iter().enumerate().find_map(|(nesting, spans)| {
        let place = |inner: &Span| spans.iter().position(|span| holds(span, inner));
        Some((nesting, place(first)?..place(last)? + 1)).filter(|(_, range)| range.len() > 1)
    })?;
    let is_moved = |index: usize| moved.iter().any(|one| holds(&choices[nesting][index], one));
    if nesting == 0 && declaration.has(Precedence) && !keeps_levels(declaration, range.clone(), is_moved) {
        return None;
    }
    let mut order = Vec::from_iter(range.clone());
    order.sort_by_key(|&index| is_moved(index) == (side == Side::After));

    // The alternatives change places with their comments, so the layout stays.
    let parts = |index: usize| commented(model, declaration, &choices[nesting], index);
    let mut edits = Vec::new();
    for (place, source) in range.zip(order).filter(|(place, source)| place != source) {
        for (slot, part) in parts(place).into_iter().zip(parts(source)) {
            let text = part.map_or("", |part| model.document.text(&part));
            match slot {
                Some(slot) if model.document.text(&slot) != text => edits.push(Edit::new(slot, text)),
                None if !text.is_empty() => return None,
                _ => {}
            }
        }
    }
    // A `///` that shares a line with its `/` has no slot.
    let has_stray_docs = |index: usize| {
        let is_moved = edits.iter().any(|edit| edit.span == choices[0][index]);
        is_moved && !rule.alternatives[index].docs.is_empty() && parts(index)[0].as_ref().is_none_or(Span::is_empty)
    };
    (nesting > 0 || !(0..rule.alternatives.len()).any(has_stray_docs)).then_some(edits)
}

/// The lines of comment above an alternative, the alternative, and the comment at the end of its line. Where it shares a
/// line with another, it has no place for a comment on that side.
fn commented(model: &Model, declaration: &Declaration, spans: &[Span], index: usize) -> [Option<Span>; 3] {
    let (document, span) = (&model.document, &spans[index]);
    let from = index.checked_sub(1).map_or(declaration.name.span.end, |before| spans[before].end);
    let mut lines = document.text(&(from..span.start)).split_inclusive('\n').rev();
    let lead = lines.next().filter(|lead| !lead.ends_with('\n') && matches!(lead.trim(), "" | "/"));
    let above = lead.filter(|lead| lead.len() < span.start - from).map(|lead| {
        // The first of the lines has the end of what stands before.
        let count = lines.clone().count().saturating_sub(1);
        let is_comment =
            |line: &&str| line.trim().starts_with("//") || line.trim().starts_with("/*") && line.trim().ends_with("*/");
        let (end, length) =
            (span.start - lead.len(), lines.take(count).take_while(is_comment).map(str::len).sum::<usize>());
        end - length..end
    });
    let rest = document.text(&(span.end..spans.get(index + 1).map_or(declaration.span.end, |next| next.start)));
    let line = rest.split_once('\n').map(|(line, _)| line.trim_end_matches('\r'));
    let is_comment = |line: &&str| {
        line.trim().is_empty() || line.trim().starts_with("//") || line.trim().starts_with("/*") && line.ends_with("*/")
    };
    [above, Some(span.clone()), line.filter(is_comment).map(|line| span.end..span.end + line.len())]
}

/// Whether every operator binds as before. An operand has no level, and neighbouring postfix operators need none.
fn keeps_levels(declaration: &Declaration, range: Range<usize>, is_moved: impl Fn(usize) -> bool) -> bool {
    let alternatives = declaration.as_rule().map_or(&[][..], |rule| &rule.alternatives);
    let ends = |index: usize| operands(declaration, &alternatives[index]);
    let joins = |index: usize| alternatives.get(index).is_some_and(|one| one.attribute(Same).is_some());
    let are_operands = |moved| range.clone().filter(|&index| is_moved(index) == moved).all(|it| ends(it) == [false; 2]);
    let mut edges = range.clone().filter(|&index| index == range.start || is_moved(index) != is_moved(index - 1));
    !edges.any(joins)
        && !joins(range.end)
        && (are_operands(true) || are_operands(false) || range.clone().all(|index| !ends(index)[1]))
}

/// Whether an alternative opens with its own rule, and whether it closes with it.
pub(super) fn operands(declaration: &Declaration, alternative: &Alternative) -> [bool; 2] {
    fn is_operand(term: &Term, own: &str) -> bool {
        match &term.form {
            Form::Field(_, inner) | Form::Required(inner, _) => is_operand(inner, own),
            Form::Name(name, _) => name.text == own,
            _ => false,
        }
    }
    let items = alternative.term.items();
    [items.first(), items.last()].map(|end| end.is_some_and(|end| is_operand(end, &declaration.name.text)))
}

pub(super) fn alternative_at<'a>(model: &'a Model, span: &Span) -> Option<(&'a Declaration, &'a Alternative)> {
    let declaration = model.document.declaration_at(span.start)?;
    Some((declaration, declaration.as_rule()?.alternatives.iter().find(|one| holds(&one.term.span, span))?))
}

/// Whether a span is the whole of an alternative that has a label or an action.
pub(super) fn is_labelled(model: &Model, span: &Span) -> bool {
    alternative_at(model, span).is_some_and(|(_, alternative)| {
        let is_whole =
            alternative.term.items().iter().all(|item| item.span.start < span.end && span.start < item.span.end);
        is_whole && (alternative.label.is_some() || alternative.action.is_some())
    })
}

/// Writes a lookahead beside some items of a rule, so that the tree and the levels of operators stay as they are.
pub(super) fn guard(model: &Model, items: &Span, side: Side, lookahead: &str) -> Option<Vec<Edit>> {
    let (declaration, alternative) = alternative_at(model, items)?;
    // The innermost list of terms that holds the items, and the terms of it that they are in.
    let mut list = &alternative.term;
    alternative.term.each(&mut |term| {
        let is_list = matches!(term.form, Form::Sequence(_) | Form::Choice(_) | Form::Group(_) | Form::Required(..));
        let is_around = holds(&term.span, items) && (term.span != *items || matches!(term.form, Form::Sequence(_)));
        list = if is_list && is_around { term } else { list };
    });
    let mut terms = list.children().iter().filter(|term| term.span.start < items.end && items.start < term.span.end);
    let first = terms.next()?;
    let last = terms.next_back().unwrap_or(first);
    let insert = |at: usize, text: String| Edit::new(at..at, text);

    // The operand of a suffix or of `++`, and an argument, need parentheses.
    let mut is_operand = false;
    first.each(&mut |term| {
        let binds = !matches!(term.form, Form::Field(..) | Form::Touching(_));
        is_operand |= binds && term.children().iter().any(|child| holds(&child.span, items));
    });
    let is_choice = matches!(first.form, Form::Choice(_)) && first.span == *items;
    if is_operand || is_choice {
        let text =
            &*if is_choice { format!("({})", model.document.text(items)) } else { model.document.text(items).into() };
        let (left, right) = if side == Side::Before { (lookahead, text) } else { (text, lookahead) };
        let both = if is_choice { format!("{left} {right}") } else { format!("({left} {right})") };
        return Some(vec![Edit::new(items.clone(), both)]);
    }
    let edit = match side {
        Side::Before => insert(first.span.start, format!("{lookahead} ")),
        Side::After => insert(last.span.end, format!(" {lookahead}")),
    };
    // `!a !b` is written `!(a / b)`.
    let text = |term: &Term| model.document.text(&term.span);
    let neighbour = if side == Side::Before { first } else { last };
    if let (Form::Not(old), Some(new)) = (&neighbour.form, lookahead.strip_prefix('!')) {
        let old_text = if let Form::Group(inner) = &old.form { text(inner) } else { text(old) };
        let new = new.strip_prefix('(').and_then(|new| new.strip_suffix(')')).unwrap_or(new);
        let is_repeated = new.split(" / ").any(|part| part == old_text);
        let both = if is_repeated { format!("({new})") } else { format!("({old_text} / {new})") };
        return (old_text.len() <= JOINED).then(|| vec![Edit::new(old.span.clone(), both)]);
    }
    let is_lookahead = |term: &&Term| matches!(term.form, Form::Ahead(_) | Form::Not(_));
    (list.items().iter().filter(is_lookahead).count() < LOOKAHEADS).then_some(())?;
    let ([opens, closes], whole) = (operands(declaration, alternative), &alternative.term.span);
    let is_outermost = std::ptr::eq(list, &alternative.term);
    if is_outermost && (opens && edit.span.start == whole.start || closes && edit.span.start == whole.end) {
        (side == Side::After && !declaration.has(Precedence)).then_some(())?;
    }
    // An alternative that passes through would get a node of its own.
    let lowered = model.rules.iter().flat_map(|rule| &rule.alternatives).find(|one| one.expr.span == *whole)?;
    if lowered.makes_node || declaration.has(Inline) || alternative.attribute(Pass).is_some() {
        return Some(vec![edit]);
    }
    let pass = add_attributes(&alternative.attributes, alternative.span.start, "pass");
    (!declaration.has(Precedence)).then(|| vec![pass, edit])
}

fn add_attributes(present: &[Attribute], start: usize, attributes: &str) -> Edit {
    match present.first().map(|first| first.name.span.start) {
        Some(start) => Edit::new(start..start, format!("{attributes}, ")),
        None => Edit::new(start..start, format!("@({attributes}) ")),
    }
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

/// The automaton of a kind of token, unless its pattern is large.
pub(super) fn automaton(kind: &TokenKind) -> Option<Dfa> {
    Dfa::new(kind.pattern.as_ref().filter(|pattern| pattern.size() <= SMALL)?).ok()
}

/// Whether a kind of token can hold several words.
pub(super) fn is_free_text(kind: &TokenKind) -> bool {
    automaton(kind).is_some_and(|dfa| dfa.accepts("a b"))
}

/// Takes a lexeme out of scanning, so that it no longer competes with the others.
pub(super) fn make_contextual(model: &Model, kind: &TokenKind) -> Option<Fix> {
    let declaration = &model.document.declarations[kind.declaration.filter(|_| kind.literal.is_none())?];
    let has_role = [Skip, First, Newline, Mode, Push, Pop, Contextual].into_iter().any(|kind| declaration.has(kind));
    // The rest of a line starts after the spaces. Text that ends at some sign has them as a part.
    let is_raw = automaton(kind).is_some_and(|dfa| dfa.accepts("a b") && !dfa.accepts(&String::from_iter(' '..='~')));
    let attributes = if is_raw { "contextual, raw" } else { "contextual" };
    let message = format!("mark `{}` `@({attributes})`, so that it is tried only where a rule names it", kind.name);
    (!has_role)
        .then(|| Fix::new(message, [add_attributes(&declaration.attributes, declaration.span.start, attributes)]))
}

pub(super) fn holds(outer: &Span, inner: &Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

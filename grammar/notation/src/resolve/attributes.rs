//! Checks that each attribute is known, is in its place, and has the arguments it takes.

use felys_diagnostic::Diagnostic;

use super::spelling::suggest;
use crate::syntax::ast::{Attribute, Declaration, Term, Word};
use crate::syntax::{Arguments, AttributeKind, Definition, Target};

/// The codes that `@(allow(…))` takes.
pub const WARNING_CODES: &[&str] = &[
    "unused-rule",
    "unused-lexeme",
    "unused-mode",
    "shadowed-lexeme",
    "slash-in-lexeme",
    "hidden-alternative",
    "greedy-loop",
    "late-recursion",
    "right-grouping",
    "required-not-optional",
    "lost-level",
    "prefix-takes-infix",
    "greedy-item",
    "early-match",
    "stalled-recursion",
    "stolen-token",
    "merged-tokens",
    "greedy-lexeme",
    "wrong-mode",
    "layout-mismatch",
    "dead-lookahead",
    "unused-grouping",
    "action-not-count",
];

/// The attributes that say how an alternative of a precedence rule groups.
const GROUPING: &[AttributeKind] =
    &[AttributeKind::Left, AttributeKind::Right, AttributeKind::None, AttributeKind::Same];

/// Groups of attributes of which only one may be given.
const CONFLICTS: &[&[AttributeKind]] = &[
    GROUPING,
    &[
        AttributeKind::Push,
        AttributeKind::Pop,
        AttributeKind::Switch,
        AttributeKind::Newline,
        AttributeKind::Contextual,
    ],
    &[AttributeKind::First, AttributeKind::Mode, AttributeKind::Contextual],
    &[AttributeKind::Skip, AttributeKind::Newline, AttributeKind::Contextual],
    &[AttributeKind::Pass, AttributeKind::Error],
    &[AttributeKind::Inline, AttributeKind::Start],
    &[AttributeKind::Inline, AttributeKind::Precedence],
];

pub(super) fn check(declaration: &Declaration, errors: &mut Vec<Diagnostic>) {
    let mut bad = |message: &str, attribute: &Attribute| {
        errors.push(Diagnostic::error("bad-attribute", message, attribute.span.clone()))
    };
    for needs_newline in
        [AttributeKind::Indent, AttributeKind::Brackets].into_iter().filter_map(|kind| declaration.attribute(kind))
    {
        if !declaration.has(AttributeKind::Newline) {
            bad("this attribute belongs on the lexeme that has `newline`", needs_newline);
        }
    }
    if let Some(raw) = declaration
        .attribute(AttributeKind::Raw)
        .filter(|_| declaration.as_lexeme().is_some() && !declaration.has(AttributeKind::Contextual))
    {
        bad("only a lexeme that has `contextual` can be raw", raw);
    }
    if let Some(open) = declaration.attribute(AttributeKind::Open).filter(|_| declaration.as_lexeme().is_some())
        && declaration.entered_mode().is_none()
    {
        bad("only a lexeme that has `push` or `switch` can leave a mode open", open);
    }
    let Some(rule) = declaration.as_rule() else { return check_list(&declaration.attributes, Target::Lexeme, errors) };
    if let Some(start) = declaration.attribute(AttributeKind::Start).filter(|_| !rule.needs_no_arguments()) {
        bad("a rule with parameters cannot be the start rule, unless each has a default", start);
    }
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        match (alternative.attribute(AttributeKind::Error), alternative.attribute(AttributeKind::Fix)) {
            (Some(error), _) if declaration.has(AttributeKind::Inline) => {
                bad("an inline rule makes no node for this mistake", error)
            }
            (None, Some(fix)) => bad("only an alternative that has `error` can have a fix", fix),
            _ => {}
        }
        for attribute in alternative.attributes.iter().filter(|attribute| is_among(attribute, GROUPING)) {
            if !declaration.has(AttributeKind::Precedence) {
                bad("this attribute has a meaning only in a rule that has `@(precedence)`", attribute);
            } else if index == 0 && attribute.kind == Some(AttributeKind::Same) {
                bad("there is no level above the first alternative", attribute);
            }
        }
    }
    check_list(&declaration.attributes, Target::Rule, errors);
    rule.alternatives.iter().for_each(|alternative| check_list(&alternative.attributes, Target::Alternative, errors));
    for label in rule.alternatives.iter().filter_map(|alternative| alternative.label.as_ref()) {
        if declaration.has(AttributeKind::Inline) {
            errors.push(Diagnostic::error(
                "bad-label",
                "an inline rule makes no node, so it has no labels",
                label.span.clone(),
            ));
        }
    }
}

fn is_among(attribute: &Attribute, kinds: &[AttributeKind]) -> bool {
    attribute.kind.is_some_and(|kind| kinds.contains(&kind))
}

fn check_list(attributes: &[Attribute], target: Target, errors: &mut Vec<Diagnostic>) {
    let known_here = || target.attributes().map(|definition| definition.name);
    let subject = match target {
        Target::Lexeme => "a lexeme",
        Target::Rule => "a rule",
        Target::Alternative => "an alternative",
    };
    // A longer list has an error among these already, and comparing all its pairs would take quadratic time.
    for (index, attribute) in attributes.iter().enumerate().take(AttributeKind::ALL.len()) {
        let name = &*attribute.name.text;
        let error = |message: String| Diagnostic::error("bad-attribute", message, attribute.span.clone());
        let clashes = |other: &&Attribute| {
            other.kind == attribute.kind
                || CONFLICTS.iter().any(|group| is_among(attribute, group) && is_among(other, group))
        };
        let definition = attribute.kind.map(AttributeKind::definition);
        errors.extend(match definition.filter(|definition| definition.targets.contains(&target)) {
            None => Some(suggest(
                error(format!("{subject} has no attribute `{name}`")),
                &attribute.name,
                known_here(),
                || Some(format!("the attributes of {subject} are {}", known_here().collect::<Vec<_>>().join(", "))),
            )),
            Some(&Definition { arguments, example, .. }) if !fits(&attribute.arguments, arguments) => Some(
                error(format!("`{name}` has the wrong arguments")).with_help(format!("write it as in `@({example})`")),
            ),
            Some(_) => attributes[..index].iter().find(clashes).map(|other| match &other.name.text {
                other if other == name => error(format!("`{name}` is given twice")),
                other => error(format!("`{other}` and `{name}` cannot be combined")),
            }),
        });
        if attribute.kind == Some(AttributeKind::Allow) {
            errors.extend(attribute.names().filter(|code| !WARNING_CODES.contains(&&*code.text)).map(unknown_warning));
        }
    }
}

fn unknown_warning(code: &Word) -> Diagnostic {
    let error =
        Diagnostic::error("unknown-warning", format!("no warning has the code `{}`", code.text), code.span.clone());
    suggest(error, code, WARNING_CODES.iter().copied(), || {
        Some(format!("an error cannot be allowed, and the warnings are {}", WARNING_CODES.join(", ")))
    })
}

fn fits(arguments: &[Vec<Term>], expected: Arguments) -> bool {
    match expected {
        Arguments::Nothing => arguments.is_empty(),
        Arguments::Text => {
            matches!(arguments, [only] if matches!(&only[..], [text] if text.as_literal().is_some_and(|text| !text.text.is_empty())))
        }
        Arguments::Names(min, max) => {
            (min..=max).contains(&arguments.len())
                && arguments.iter().all(|argument| matches!(&argument[..], [name] if name.as_name().is_some()))
        }
        Arguments::Pieces => arguments.len() == 1,
        Arguments::Pairs => !arguments.is_empty() && arguments.iter().all(|argument| argument.len() == 2),
    }
}

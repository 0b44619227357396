//! Checks that each attribute is known, is in its place, and has the arguments it takes.

use felys_peg::Diagnostic;

use super::spelling::suggest;
use crate::syntax::ast::{Attribute, Declaration, Term, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Lexeme,
    Rule,
    Alternative,
}

#[derive(Clone, Copy)]
enum Takes {
    Nothing,
    Text,
    /// At least and at most this many names.
    Names(usize, usize),
    Pairs,
    /// Texts and names in a row.
    Pieces,
}

use Place::{Alternative, Lexeme, Rule};

/// Each attribute's name, places and arguments, and an example of it.
const ATTRIBUTES: &[(&str, &[Place], Takes, &str)] = &[
    ("name", &[Lexeme, Rule], Takes::Text, "name(\"a number\")"),
    ("allow", &[Lexeme, Rule, Alternative], Takes::Names(1, usize::MAX), "allow(unused-rule)"),
    ("skip", &[Lexeme], Takes::Nothing, "skip"),
    ("shortest", &[Lexeme], Takes::Nothing, "shortest"),
    ("token", &[Lexeme], Takes::Nothing, "token"),
    ("first", &[Lexeme], Takes::Nothing, "first"),
    ("contextual", &[Lexeme], Takes::Nothing, "contextual"),
    ("raw", &[Lexeme], Takes::Nothing, "contextual, raw"),
    ("mode", &[Lexeme], Takes::Names(1, usize::MAX), "mode(main, comment)"),
    ("push", &[Lexeme], Takes::Names(1, 1), "push(string)"),
    ("pop", &[Lexeme], Takes::Nothing, "pop"),
    ("newline", &[Lexeme], Takes::Nothing, "newline"),
    ("indent", &[Lexeme], Takes::Names(2, 2), "indent(INDENT, DEDENT)"),
    ("brackets", &[Lexeme], Takes::Pairs, "brackets('(' ')', '[' ']')"),
    ("start", &[Rule], Takes::Nothing, "start"),
    ("inline", &[Rule], Takes::Nothing, "inline"),
    ("precedence", &[Rule], Takes::Nothing, "precedence"),
    ("memo", &[Rule], Takes::Nothing, "memo"),
    ("pass", &[Alternative], Takes::Nothing, "pass"),
    ("error", &[Alternative], Takes::Text, "error(\"`print` needs parentheses\")"),
    ("fix", &[Alternative], Takes::Pieces, "fix(\"print(\" value \")\")"),
    ("left", &[Alternative], Takes::Nothing, "left"),
    ("right", &[Alternative], Takes::Nothing, "right"),
    ("none", &[Alternative], Takes::Nothing, "none"),
    ("same", &[Alternative], Takes::Nothing, "same"),
];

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
];

/// Attributes that cannot stand together.
const CONFLICTS: &[&[&str]] = &[
    &["left", "right", "none", "same"],
    &["push", "pop", "newline", "contextual"],
    &["first", "mode", "contextual"],
    &["skip", "newline", "contextual"],
    &["pass", "error"],
    &["inline", "start"],
    &["inline", "precedence"],
];

pub(super) fn check(declaration: &Declaration, errors: &mut Vec<Diagnostic>) {
    let mut bad = |message: &str, attribute: &Attribute| {
        errors.push(Diagnostic::error("bad-attribute", message, attribute.span.clone()))
    };
    for needs_newline in ["indent", "brackets"].into_iter().filter_map(|name| declaration.attribute(name)) {
        if !declaration.has("newline") {
            bad("this attribute belongs on the lexeme that has `newline`", needs_newline);
        }
    }
    if let Some(raw) =
        declaration.attribute("raw").filter(|_| declaration.as_lexeme().is_some() && !declaration.has("contextual"))
    {
        bad("only a lexeme that has `contextual` can be raw", raw);
    }
    let Some(rule) = declaration.as_rule() else { return check_list(&declaration.attributes, Lexeme, errors) };
    if let Some(start) = declaration.attribute("start").filter(|_| !rule.parameters.is_empty()) {
        bad("a rule with parameters cannot be the start rule", start);
    }
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        match (alternative.attribute("error"), alternative.attribute("fix")) {
            (Some(error), _) if declaration.has("inline") => {
                bad("an inline rule makes no node for this mistake", error)
            }
            (None, Some(fix)) => bad("only an alternative that has `error` can have a fix", fix),
            _ => {}
        }
        for attribute in alternative.attributes.iter().filter(|attribute| CONFLICTS[0].contains(&&*attribute.name.text))
        {
            if !declaration.has("precedence") {
                bad("this attribute has a meaning only in a rule that has `@(precedence)`", attribute);
            } else if index == 0 && attribute.name.text == "same" {
                bad("there is no level above the first alternative", attribute);
            }
        }
    }
    check_list(&declaration.attributes, Rule, errors);
    rule.alternatives.iter().for_each(|alternative| check_list(&alternative.attributes, Alternative, errors));
    for label in rule.alternatives.iter().filter_map(|alternative| alternative.label.as_ref()) {
        if declaration.has("inline") {
            errors.push(Diagnostic::error(
                "bad-label",
                "an inline rule makes no node, so it has no labels",
                label.span.clone(),
            ));
        }
    }
}

fn check_list(attributes: &[Attribute], place: Place, errors: &mut Vec<Diagnostic>) {
    let known_here = || ATTRIBUTES.iter().filter(|(_, places, ..)| places.contains(&place)).map(|(name, ..)| *name);
    let subject = match place {
        Lexeme => "a lexeme",
        Rule => "a rule",
        Alternative => "an alternative",
    };
    for (index, attribute) in attributes.iter().enumerate().take(ATTRIBUTES.len()) {
        let name = &*attribute.name.text;
        let error = |message: String| Diagnostic::error("bad-attribute", message, attribute.span.clone());
        let clashes = |other: &&Attribute| {
            other.name.text == name
                || CONFLICTS.iter().any(|group| group.contains(&name) && group.contains(&&*other.name.text))
        };
        errors.extend(match ATTRIBUTES.iter().find(|(known, places, ..)| *known == name && places.contains(&place)) {
            None => Some(suggest(
                error(format!("{subject} has no attribute `{name}`")),
                &attribute.name,
                known_here(),
                || Some(format!("the attributes of {subject} are {}", known_here().collect::<Vec<_>>().join(", "))),
            )),
            Some(&(.., takes, example)) if !fits(&attribute.arguments, takes) => Some(
                error(format!("`{name}` has the wrong arguments")).with_help(format!("write it as in `@({example})`")),
            ),
            Some(_) => attributes[..index].iter().find(clashes).map(|other| match &other.name.text {
                other if other == name => error(format!("`{name}` is given twice")),
                other => error(format!("`{other}` and `{name}` cannot be combined")),
            }),
        });
        if name == "allow" {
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

fn fits(arguments: &[Vec<Term>], takes: Takes) -> bool {
    match takes {
        Takes::Nothing => arguments.is_empty(),
        Takes::Text => {
            matches!(arguments, [only] if matches!(&only[..], [text] if text.as_literal().is_some_and(|text| !text.text.is_empty())))
        }
        Takes::Names(min, max) => {
            (min..=max).contains(&arguments.len())
                && arguments.iter().all(|argument| matches!(&argument[..], [name] if name.as_name().is_some()))
        }
        Takes::Pieces => arguments.len() == 1,
        Takes::Pairs => !arguments.is_empty() && arguments.iter().all(|argument| argument.len() == 2),
    }
}

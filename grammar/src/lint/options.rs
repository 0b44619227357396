//! Finds `[x]` where the option of EBNF was probably meant, and `x{n}` where a count was.
//!
//! `[x]` is of use after something that decides the alternative. These are the places where it is not, or where
//! EBNF grammars have their options.
//! The warning is a guess, made where `[x]` has no message and:
//!
//! - comes first in a loop, in an option, in an alternative that is not the last, or before items that end in a plain
//!   one;
//! - is the separator of the `++` list before it; or
//! - in a grammar whose rules have no `?` and no message, starts with `'else'`, stands before items that end in a plain
//!   one, or is an indented block that no sign or keyword announces.

use felys_compile::rules::{Expr, Form};
use felys_notation::syntax::ast;
use felys_peg::{Diagnostic, Edit, Fix};

use super::{Facts, each_sequence, flatten};

pub(super) fn find(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let knows_the_notation = writes_options(facts) || !facts.model.messages.is_empty();
    let mut warnings = Vec::new();
    for body in facts.bodies {
        each_sequence(body, &mut |parent, sequence, items| {
            let may_be_left_out = match &parent.form {
                Form::Choice(alternatives) => alternatives.last().is_some_and(|last| !std::ptr::eq(last, sequence)),
                Form::Star(_) | Form::Plus(_, None) => true,
                _ => false,
            };
            let last_needed = items.iter().rposition(|item| !facts.analysis.is_nullable(item));
            let ends_plainly = last_needed.is_some_and(|last| !matches!(items[last].form, Form::Required(..)));
            for (index, item) in items.iter().enumerate() {
                let Form::Required(inner, None) = &item.form else { continue };
                let goes_on_plainly = ends_plainly && last_needed > Some(index);
                let is_suspect = match index.checked_sub(1).map(|before| &items[before].form) {
                    None => may_be_left_out || goes_on_plainly,
                    Some(Form::Plus(_, Some(separator))) if separator == inner => true,
                    Some(_) if knows_the_notation => false,
                    Some(_) => {
                        goes_on_plainly || is_else_branch(facts, inner) || is_unannounced_block(facts, items, index)
                    }
                };
                if is_suspect {
                    warnings.push(warning(facts, items, index));
                }
            }
        });
    }
    warnings
}

/// Braces that hold a name, or numbers that are no count, are an action, which only a rule with a Rust type has a use for.
pub(super) fn counts(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let rules = facts.model.document.declarations.iter().filter_map(ast::Declaration::as_rule);
    let alternatives = rules.filter(|rule| rule.output.is_none()).flat_map(|rule| &rule.alternatives);
    let actions =
        alternatives.filter_map(|one| one.action.as_ref().filter(|code| code.span.start == one.term.span.end));
    let is_count = |code: &&ast::Code| {
        code.text.contains(char::is_alphanumeric)
            && code.text.chars().all(|one| one.is_alphanumeric() || "_, ".contains(one))
    };
    let warning = |code: &ast::Code| {
        Diagnostic::warning(
            "action-not-count",
            "these braces hold an action in Rust, and not a count",
            code.span.clone(),
        )
        .with_label("the item before this matches once")
        .with_help("a count takes numbers, as in `x{3}` or `x{1,5}`")
    };
    actions.filter(is_count).map(warning).collect()
}

/// Whether any rule has `x?`.
fn writes_options(facts: &Facts<'_>) -> bool {
    let mut found = false;
    for term in facts.model.instances.iter().flat_map(|instance| &instance.terms) {
        term.each(&mut |term| found |= matches!(term.form, ast::Form::Repeat(_, 0, Some(1))));
    }
    found
}

fn is_else_branch(facts: &Facts<'_>, inner: &Expr) -> bool {
    let [Expr { form: Form::Token(set, _), .. }, _, ..] = flatten([inner])[..] else { return false };
    set.iter().any(|terminal| facts.scanner.terminals[terminal].literal.eq_ignore_ascii_case("else"))
}

/// Whether it is an indented block after a line that is complete without one, since no sign or keyword ends that line.
fn is_unannounced_block(facts: &Facts<'_>, items: &[&Expr], index: usize) -> bool {
    let Some((indent, _)) = facts.scanner.layout.as_ref().and_then(|layout| layout.blocks) else { return false };
    let first = |item: &Expr| flatten(item.children()).first().map(|first| facts.analysis.viable(first));
    let is_literal = |item: &&Expr| match &item.form {
        Form::Token(set, _) => set.iter().all(|terminal| facts.model.kinds[terminal].literal.is_some()),
        _ => false,
    };
    first(items[index]).is_some_and(|first| first.iter().eq([indent as usize]))
        && index.checked_sub(2).is_some_and(|last| !is_literal(&items[last]))
}

fn warning(facts: &Facts<'_>, items: &[&Expr], index: usize) -> Diagnostic {
    let others = items[..index].iter().chain(&items[index + 1..]).copied();
    let input =
        facts.examples.of(others).filter(|input| !input.is_empty() && !facts.analysis.is_nullable(items[index]));
    let mut message = "`[…]` marks what is required, not what is optional".to_owned();
    message.extend(input.map(|input| format!(", so {} is an error", facts.examples.show(&input))));
    let span = &items[index].span;
    let inside = facts.model.document.text(span).trim_start_matches('[').strip_suffix(']').unwrap_or_default();
    let is_one_item = !inside.contains(|one: char| one.is_whitespace() || "/=&!^*+?[".contains(one));
    let edits = match is_one_item {
        true => vec![Edit::new(span.clone(), format!("{inside}?"))],
        false => vec![Edit::new(span.start..span.start + 1, "("), Edit::new(span.end - 1..span.end, ")?")],
    };
    // `[x]*` would become a loop over an option.
    let file = &facts.model.document.files[facts.model.document.file_at(span.start)];
    let has_suffix = file.text[span.end - file.base..].trim_start().trim_start_matches(')').starts_with(['*', '+']);
    let mut warning = Diagnostic::warning("required-not-optional", message, span.clone())
        .with_label("a syntax error wherever this is missing")
        .with_help("write `x?` or `(x y)?` for an option; if it is required, give it a message, as in `[x: \"…\"]`");
    warning.fix = (!has_suffix).then(|| Fix::new("make it an option", edits));
    warning
}

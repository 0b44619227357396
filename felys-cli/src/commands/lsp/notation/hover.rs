//! Says what a name or an attribute stands for.

use felys_grammar::internal::ast::{Attribute, Declaration, unqualified};
use felys_server::internal::Markup;
use lsp_types::{Hover, HoverContents};

use super::symbols::Scope;
use super::{Cursor, Symbol, occurrences, sketch};
use crate::commands::lsp::workspace::Snapshot;

/// The most lines of a declaration that are shown.
const MAX_LINES: usize = 30;

pub fn hover(cursor: &Cursor, markup: Markup) -> Option<Hover> {
    let (span, text) = match cursor.occurrence() {
        Some(found) => (cursor.local(&found.span)?, describe(cursor.snapshot, found.symbol, markup)?),
        None => attributes(cursor).find_map(|attribute| {
            let span = cursor.local(&attribute.name.span).filter(|span| cursor.touches(span))?;
            Some((span, attribute.kind?.definition().meaning.to_owned()))
        })?,
    };
    Some(Hover { contents: HoverContents::Markup(markup.content(text)), range: Some(cursor.text.range(&span)) })
}

/// The attributes of the file's declarations and alternatives.
pub fn attributes<'a>(cursor: &Cursor<'a>) -> impl Iterator<Item = &'a Attribute> {
    cursor.declarations().flat_map(|(_, declaration, _)| {
        let alternatives = declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives);
        declaration.attributes.iter().chain(alternatives.flat_map(|alternative| &alternative.attributes))
    })
}

fn describe(snapshot: &Snapshot, symbol: Symbol, markup: Markup) -> Option<String> {
    let declaring =
        occurrences(&snapshot.document).into_iter().filter(|found| found.declares && found.symbol == symbol);
    let homes: Vec<_> = declaring.map(|found| &snapshot.document.declarations[found.declaration]).collect();
    let name = symbol.name;
    let mut owners: Vec<_> = homes.iter().map(|home| format!("`{}`", home.name.text)).collect();
    owners.dedup();
    let owners = owners.join(", ");
    Some(match (symbol.scope, homes.first()) {
        (Scope::Mode, _) if name == "main" => {
            "The mode that lexing starts in, and that lexemes are in by default.".to_owned()
        }
        (_, None) => sketch::meaning(name)?.to_owned(),
        (Scope::Global, Some(home)) => {
            let is_fragment = snapshot.grammar().as_ref().is_ok_and(|grammar| {
                grammar
                    .model()
                    .fragments()
                    .any(|(fragment, _)| fragment.name.text == home.name.text && unqualified(&home.name.text) == name)
            });
            show(snapshot, home, markup) + if is_fragment { "\n\nA fragment: it makes no token." } else { "" }
        }
        (Scope::Local(_), Some(home)) if home.as_rule().is_some() => format!("A parameter of {owners}."),
        (Scope::Local(_), _) => format!("The part of the opener of {owners} that its closer repeats."),
        (Scope::Mode, _) => format!("A mode of the lexer, with {owners}."),
        (Scope::Label, _) => format!("A kind of node, made by {owners}."),
    })
}

/// A declaration as it is written, and its `///` comment.
pub fn show(snapshot: &Snapshot, declaration: &Declaration, markup: Markup) -> String {
    let mut lines = snapshot.document.text(&declaration.span).lines();
    let mut code: Vec<&str> = lines.by_ref().take(MAX_LINES).collect();
    code.extend(lines.next().map(|_| "    …"));
    format!("{}\n\n{}", markup.code("peg", &code.join("\n")), declaration.docs.join("\n")).trim_end().to_owned()
}

//! Renames a symbol, unless that could change what a grammar means.

use std::collections::BTreeMap;

use lsp_types::{Range, TextEdit};
use serde_json::{Value, json};

use super::navigation::Reach;
use super::sketch::{self, BUILT_IN, KEYWORDS};
use super::symbols::Scope;
use super::{Cursor, Occurrence, Symbol, occurrences};
use crate::commands::lsp::workspace::Snapshot;

/// The name that would be renamed, or why none can be.
pub fn renamed_range(cursor: &Cursor) -> Result<Range, String> {
    Ok(cursor.text.range(&cursor.snapshot.place(&subject(cursor)?.span).1))
}

/// The workspace edit, or why there is none.
pub fn rename(cursor: &Cursor, name: &str) -> Result<Value, String> {
    let start = subject(cursor)?;
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    if !is_name {
        return Err(format!("`{name}` is no name: write ASCII letters, digits and `_`, with no digit first"));
    }
    if is_reserved(Symbol { name, ..start.symbol }) {
        return Err(format!("`{name}` is reserved"));
    }
    let reach = Reach::new(cursor, start);
    if reach.is_bundled() {
        return Err("a bundled grammar has this name, and cannot be edited".to_owned());
    }
    for &(snapshot, symbol) in &reach.grammars {
        let grammar = snapshot.paths[0].file_name().unwrap_or_default().display();
        if !snapshot.is_whole {
            return Err(format!("{grammar} has a syntax error or an unreadable import, which may hide a use"));
        }
        if name != symbol.name && clashes(snapshot, symbol, name) {
            return Err(format!("`{name}` means something else in {grammar}"));
        }
    }
    let mut changes = BTreeMap::<String, Vec<TextEdit>>::new();
    for location in reach.locations(cursor, |_, _| true) {
        changes.entry(location.uri.to_string()).or_default().push(TextEdit::new(location.range, name.to_owned()));
    }
    Ok(json!({"changes": changes}))
}

fn subject<'a>(cursor: &Cursor<'a>) -> Result<Occurrence<'a>, String> {
    match cursor.occurrence() {
        None => Err("only a lexeme, a rule, a parameter, a mode or a label can be renamed".to_owned()),
        Some(found) if is_reserved(found.symbol) || is_predeclared(cursor.snapshot, found.symbol) => {
            Err(format!("`{}` is built in", found.symbol.name))
        }
        Some(found) => Ok(found),
    }
}

/// Whether it is a name such as `yes`, and the grammar has not declared its own.
fn is_predeclared(snapshot: &Snapshot, symbol: Symbol) -> bool {
    let is_declared = || occurrences(&snapshot.document).iter().any(|found| found.declares && found.symbol == symbol);
    symbol.scope == Scope::Global && sketch::meaning(symbol.name).is_some() && !is_declared()
}

fn is_reserved(Symbol { scope, name, .. }: Symbol) -> bool {
    match scope {
        Scope::Global | Scope::Local(_) => KEYWORDS.contains(&name) || BUILT_IN.iter().any(|(known, _)| *known == name),
        Scope::Mode => name == "main",
        Scope::Label => false,
    }
}

/// Whether the name is taken, or a parameter would come to hide a lexeme or a rule that is in use.
fn clashes(snapshot: &Snapshot, symbol: Symbol, name: &str) -> bool {
    let all = occurrences(&snapshot.document);
    let is_used_in = |symbol: Symbol, declaration: usize| {
        all.iter().any(|found| found.symbol == symbol && found.declaration == declaration && !found.declares)
    };
    let mut namesakes = all.iter().filter(|other| other.symbol.name == name && other.symbol.prefix == symbol.prefix);
    namesakes.any(|other| match (symbol.scope, other.symbol.scope) {
        (Scope::Global, Scope::Local(declaration)) => is_used_in(symbol, declaration),
        (Scope::Local(declaration), Scope::Global) => other.declaration == declaration && !other.declares,
        (scope, other_scope) => scope == other_scope && (other.declares || is_predeclared(snapshot, other.symbol)),
    })
}

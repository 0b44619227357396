//! Corrects a misspelt name.

use felys_diagnostic::{Diagnostic, Edit, Fix, nearest};

use crate::syntax::ast::Word;

/// Gives an error the nearest of some names as its fix, or else the help of `otherwise`.
pub fn suggest<'a>(
    mut error: Diagnostic,
    word: &Word,
    known: impl IntoIterator<Item = &'a str>,
    otherwise: impl FnOnce() -> Option<String>,
) -> Diagnostic {
    // In an imported grammar, the name is written without the prefix that it has here.
    let (prefix, written) = word.text.split_at(word.text.len().saturating_sub(word.span.len()));
    let (alias, own) = written.split_at(written.rfind('.').map_or(0, |dot| dot + 1));
    let known: Vec<&str> =
        known.into_iter().filter_map(|name| name.strip_prefix(prefix)?.strip_prefix(alias)).collect();
    // A name that lacks only its `x.` is nearer than any misspelling.
    let imported = known.iter().copied().find(|name| name.split_once('.').is_some_and(|(_, rest)| rest == own));
    let Some(near) = imported.or_else(|| nearest(own, known.iter().copied().filter(|name| !name.contains('.')))) else {
        error.help = otherwise();
        return error;
    };
    let near = format!("{alias}{near}");
    let fix = Fix::new(format!("write `{near}`"), [Edit::new(word.span.clone(), &near)]);
    error.with_fix(fix).with_help(format!("did you mean `{near}`?"))
}

//! Colours and folds a grammar file.

use std::collections::{HashMap, HashSet};

use felys_grammar::editor::Class;
use felys_server::internal::{self, Span, fold};
use lsp_types::FoldingRange;

use super::hover::attributes;
use super::sketch::{self, BUILT_IN, KEYWORDS};
use super::symbols::Scope;
use super::{Cursor, occurrences};

pub fn classes(cursor: &Cursor) -> Vec<(Span, Class)> {
    let names = names(cursor);
    let tokens = sketch::tokens(cursor.text.as_str());
    let tokens: Vec<_> = tokens.iter().filter(|token| token.kind() != "SPACE").collect();
    let classes = tokens.iter().enumerate().filter_map(|(index, token)| {
        let class = match (token.kind(), token.text()) {
            ("COMMENT", _) => Class::Comment,
            ("LITERAL", _) => Class::String,
            ("PATTERN", _) => Class::Regexp,
            (kind, _) if kind.starts_with("RUST") => return None,
            ("WORD", _) if tokens.get(index + 1).is_some_and(|next| next.text() == "=") => Class::Property,
            (_, word) if KEYWORDS.contains(&word) || BUILT_IN.iter().any(|(name, _)| *name == word) => Class::Keyword,
            (_, "/" | "|" | "*" | "+" | "?" | "&" | "!" | "^" | "." | "$") => Class::Operator,
            (_, "as") if index > 1 && tokens[index - 2].text() == "import" => Class::Keyword,
            (_, word) => match names.get(&token.span().start) {
                Some(&class) => class,
                None => cursor.module().imported(word).map(|_| Class::Namespace)?,
            },
        };
        Some((token.span(), class))
    });
    classes.collect()
}

/// The class of each name in the file, by its offset.
fn names(cursor: &Cursor) -> HashMap<usize, Class> {
    let document = &cursor.snapshot.document;
    let rules = document.declarations.iter().filter(|declaration| declaration.as_rule().is_some());
    let rules: HashSet<&str> = rules.map(|rule| &*rule.name.text).collect();
    let symbols = occurrences(document).into_iter().map(|found| {
        let class = match found.symbol.scope {
            Scope::Global if rules.contains(&*[found.symbol.prefix, found.symbol.name].concat()) => Class::Function,
            Scope::Global if sketch::meaning(found.symbol.name).is_some() => Class::Keyword,
            Scope::Global => Class::Type,
            Scope::Local(_) => Class::Parameter,
            Scope::Mode => Class::Namespace,
            Scope::Label => Class::EnumMember,
        };
        (found.span, class)
    });
    let all = symbols.chain(attributes(cursor).map(|attribute| (attribute.name.span.clone(), Class::Macro)));
    all.filter_map(|(span, class)| Some((cursor.local(&span)?.start, class))).collect()
}

pub fn folds(cursor: &Cursor) -> Vec<FoldingRange> {
    let text = cursor.text;
    let declarations = cursor.declarations().filter_map(|(_, declaration, span)| {
        fold(&(cursor.local(&declaration.name.span)?.start..span.end), text, None)
    });
    let comments = internal::folds(&sketch::LANGUAGE.analyse(text.as_str()), text);
    let mut folds: Vec<_> = declarations.chain(comments.into_iter().filter(|fold| fold.kind.is_some())).collect();
    folds.sort_by_key(|fold| fold.start_line);
    folds
}

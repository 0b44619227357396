//! A grammar with some edits made, read just far enough to run words through its rules.

use std::collections::HashMap;
use std::io;

use felys_compile::rules::{Expr, Form};
use felys_notation::lower::{Model, TokenKind};
use felys_notation::syntax::Document;
use felys_peg::{Diagnostic, Edit, Fix, apply_fixes};

use crate::grammar::Grammar;
use crate::sample::{Graph, Stock};
use crate::source::Source;

/// Its terminals have the numbers that they have in the grammar before the edits, so the same words serve both.
pub(in crate::lint) struct Draft {
    pub model: Model,
    pub graph: Graph,
}

/// The source of a document with edits made, whose spans run over all its files.
pub(super) fn edited<'a>(document: &Document, edits: impl IntoIterator<Item = &'a Edit>) -> Source {
    let mut by_file = vec![Vec::new(); document.files.len()];
    for edit in edits {
        let (index, span) = (document.file_at(edit.span.start), &edit.span);
        let base = document.files[index].base;
        by_file[index].push(Edit::new(span.start - base..span.end - base, &edit.text));
    }
    let files = document.files.iter().zip(by_file).map(|(file, edits)| {
        let fix = Diagnostic::warning("", "", 0..0).with_fix(Fix::new("", edits));
        (file.path.clone(), apply_fixes(&file.text, [&fix]))
    });
    let files = Vec::from_iter(files);
    let (path, text) = files[0].clone();
    path.into_iter().fold(Source::new(text), Source::with_path).with_reader(move |path| {
        let file = files.iter().find(|(known, _)| known.as_deref() == Some(path));
        file.map(|(_, text)| text.clone()).ok_or(io::ErrorKind::NotFound.into())
    })
}

impl Draft {
    /// `source` differs from `original` only in its rules, so no scanner is built. `None` if it has errors.
    pub(super) fn new(source: &Source, original: &Grammar, stock: &Stock<'_>) -> Option<Self> {
        let mut errors = Vec::new();
        let mut model = Model::new(Document::read(source.input(), &mut errors), &mut errors);
        let kinds = &original.model().kinds;
        (errors.is_empty() && model.kinds.len() == kinds.len()).then_some(())?;
        // A literal is numbered where it is first written.
        let key = |kind: &TokenKind| (kind.name.clone(), kind.literal.clone());
        if !model.kinds.iter().zip(kinds).all(|(new, old)| new.name == old.name && new.literal == old.literal) {
            let numbers: HashMap<_, _> = kinds.iter().map(key).zip(0..).collect();
            let numbers =
                model.kinds.iter().map(|kind| numbers.get(&key(kind)).copied()).collect::<Option<Vec<_>>>()?;
            let alternatives = model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
            alternatives.for_each(|alternative| renumber(&mut alternative.expr, &numbers));
            model.kinds = kinds.clone();
        }
        let (scanner, speller) = (&original.language().scanner, &stock.speller);
        let graph = Graph::new(&model, scanner, model.start, &speller.writable, &speller.names());
        Some(Self { model, graph })
    }

    /// The edits that make another draft of this one.
    pub(super) fn edits_to(&self, other: &Self) -> Vec<Edit> {
        let (old, new) = (&self.model.document, &other.model.document);
        let pairs = old.declarations.iter().zip(&new.declarations);
        let changed = pairs.filter(|(before, after)| old.text(&before.span) != new.text(&after.span));
        changed.map(|(before, after)| Edit::new(before.span.clone(), new.text(&after.span))).collect()
    }
}

fn renumber(expr: &mut Expr, numbers: &[usize]) {
    if let Form::Token(set, _) = &mut expr.form {
        *set = set.iter().map(|terminal| numbers[terminal]).collect();
    }
    expr.children_mut().for_each(|child| renumber(child, numbers));
}

//! From the text of a grammar to its tables: [`syntax`] reads it, [`resolve`] binds its names, [`lower`] makes
//! lexemes and rules of it, and [`schema`] finds what its trees can hold.
//!
//! It is a part of `felys-grammar` and `felys-build`, and has no stable API of its own.

mod decode;
pub mod lower;
mod report;
pub mod resolve;
pub mod schema;
pub mod syntax;

use std::io;
use std::path::Path;

pub use decode::{DecodeError, MAX_FILE, decode, read_file};
use felys_compile::Plan;
use felys_diagnostic::Diagnostic;
use felys_tables::Tables;
use lower::Model;
pub use report::{FileReport, render};
use schema::Schema;
use syntax::Document;

/// The text of a grammar, and the way to its imports.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Its file, if it has one.
    pub path: Option<&'a Path>,
    /// Its text.
    pub text: &'a str,
    /// Gives the text of an imported file.
    pub import: &'a dyn Fn(&Path) -> io::Result<String>,
}

/// What is known of a grammar that has no errors, beyond its tables.
pub struct Compiled {
    /// Its declarations, as written and lowered.
    pub model: Model,
    /// Its rules, optimised.
    pub plan: Plan,
    /// What the rules imply of the trees. It fails only where that is too large to list.
    pub schema: Result<Schema, Box<Diagnostic>>,
}

/// Compiles a grammar, or reports all of its errors.
pub fn compile(input: Input<'_>) -> Result<(Compiled, Tables), Vec<FileReport>> {
    let mut errors = Vec::new();
    let model = Model::new(Document::read(input, &mut errors), &mut errors);
    match model.scanner(&mut errors) {
        Some(scanner) if errors.is_empty() => {
            let plan = Plan::new(&model.rules_to_run(), &scanner);
            let (mut tables, schema) = (model.tables(scanner, &plan), Schema::new(&model));
            tables.structure = schema.as_ref().map(|it| it.structure(&model, &tables)).unwrap_or_default();
            Ok((Compiled { model, plan, schema }, tables))
        }
        _ => Err(model.document.report(errors)),
    }
}

//! A grammar and its imports as they were at one moment, and what is worked out from them when first asked for.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use felys_grammar::internal::Document;
use felys_grammar::{Bundled, Diagnostic, Grammar, Report, Source};
use felys_server::Language;
use felys_server::internal::{Span, entry, identity};

use super::disk;

pub struct Snapshot {
    pub document: Document,
    /// The identity of each of the document's files.
    pub paths: Vec<PathBuf>,
    /// The [`entry`] of each.
    pub entries: Vec<PathBuf>,
    /// Whether all of the text could be read as declarations.
    pub is_whole: bool,
    source: Source,
    report: OnceCell<Report>,
    grammar: OnceCell<Result<Grammar, Report>>,
    queried: RefCell<Option<Rc<Queried>>>,
}

/// A grammar with its `NAME.scm`.
pub struct Queried {
    pub text: String,
    /// Without the query, if that has errors.
    pub language: Language,
    pub errors: Vec<Diagnostic>,
}

impl Snapshot {
    pub fn new(source: Source) -> Self {
        let mut errors = Vec::new();
        let document = Document::read(source.input(), &mut errors);
        let spelled = document.files.iter().map(|file| file.name().unwrap_or_default());
        let (paths, entries) = spelled.map(|path| (identity(&path), entry(&path))).unzip();
        // What is worked out later must see the same texts.
        let texts: HashMap<_, _> =
            document.files.iter().filter_map(|file| Some((file.path.clone()?, file.text.clone()))).collect();
        let source = source.with_reader(move |path| texts.get(path).cloned().map_or_else(|| disk::read(path), Ok));
        let is_whole = errors.iter().all(|error| error.code == "missing-semicolon");
        Self {
            document,
            paths,
            entries,
            is_whole,
            source,
            report: OnceCell::new(),
            grammar: OnceCell::new(),
            queried: RefCell::default(),
        }
    }

    /// Whether reading the files again would give the same.
    pub fn is_current(&self, read: impl Fn(&Path) -> io::Result<String>) -> bool {
        let Document { files, unread, .. } = &self.document;
        files
            .iter()
            .filter(|file| file.bundled.is_none())
            .all(|file| file.path.as_deref().is_some_and(|path| read(path).is_ok_and(|text| text == file.text)))
            && unread.iter().all(|path| read(path).is_err())
    }

    /// Whether a change to this file could change it.
    pub fn may_read(&self, identity: &Path) -> bool {
        self.index_of(identity).is_some() || !self.document.unread.is_empty()
    }

    /// The index of a file in the document.
    pub fn index_of(&self, path: &Path) -> Option<usize> {
        self.paths.iter().position(|known| known == path)
    }

    /// Whether a span of the document lies in a bundled grammar, which no editor can open.
    pub fn is_bundled(&self, span: &Span) -> bool {
        self.document.files[self.document.file_at(span.start)].bundled.is_some()
    }

    /// The file that a span of the document lies in, and its bytes there.
    pub fn place(&self, span: &Span) -> (&Path, Span) {
        let index = self.document.file_at(span.start);
        let base = self.document.files[index].base;
        (&self.paths[index], span.start - base..span.end - base)
    }

    pub fn report(&self) -> &Report {
        self.report.get_or_init(|| self.source.check())
    }

    pub fn grammar(&self) -> &Result<Grammar, Report> {
        self.grammar.get_or_init(|| Grammar::from_source(&self.source))
    }

    /// The grammar with the text of a query, unless it has errors. The last answer is kept.
    pub fn with_query(&self, text: &str) -> Option<Rc<Queried>> {
        let (schema, mut last) = (self.grammar().as_ref().ok()?.schema(), self.queried.borrow_mut());
        last.take_if(|last| last.text != text);
        let new = || {
            let name = self.entries[0].file_stem().unwrap_or_default().to_string_lossy();
            let extensions = [Bundled::named(&name).map_or(&[][..], |bundled| bundled.extensions), &[&name]].concat();
            let (language, errors) = match Language::new(&extensions, schema, text) {
                Ok(language) => (language, Vec::new()),
                Err(errors) => (Language::new(&extensions, schema, "").ok()?, errors.diagnostics().to_vec()),
            };
            Some(Rc::new(Queried { text: text.to_owned(), language, errors }))
        };
        *last = last.take().or_else(new);
        last.clone()
    }
}

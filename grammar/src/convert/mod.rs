//! Converts a grammar of ANTLR 4.
//!
//! `read` makes rules of each file. `lexemes` and `rules` give them the same meaning in felys, as far as a rewriting can,
//! and `write` lays them out. That is still BNF, so the checker then mends the choices and loops.

mod class;
mod definitions;
mod expr;
mod lexemes;
mod operators;
mod patterns;
mod read;
mod recursion;
mod rules;
mod write;

use std::collections::HashSet;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use felys_peg::{Diagnostic, Errors, UnknownName};
use read::{File, Rule};
use write::Names;

use crate::grammar::Grammar;
use crate::lint;

/// A grammar in felys's notation, from [`convert`].
#[derive(Debug)]
pub struct Conversion {
    /// The grammar.
    pub text: String,
    /// What could not be carried over, for each file that has some.
    pub warnings: Vec<Errors>,
}

/// Why there is no [`Conversion`].
#[derive(Debug)]
pub enum ConvertError {
    /// A file is not in ANTLR's notation, or names another that cannot be read.
    Unreadable(Errors),
    /// Two of the given files have parser rules.
    TwoParsers,
    /// No parser rule has the name of the start rule.
    NoSuchStart(UnknownName),
}

/// Converts a grammar from the paths and texts of its files, in any order. `read` gives those that they name.
pub fn convert(
    given: Vec<(PathBuf, String)>,
    start: Option<&str>,
    read: impl Fn(&Path) -> io::Result<String>,
) -> Result<Conversion, ConvertError> {
    let mut sources = Sources::read(given, read)?;
    let mut seen = HashSet::new();
    // A rule overrides one of the same name in a grammar that is imported.
    let all = sources.files.iter_mut().flat_map(|file| std::mem::take(&mut file.rules));
    let (mut lexemes, rules): (Vec<_>, Vec<_>) =
        all.filter(|rule| seen.insert(rule.name.clone())).partition(|it| it.is_lexeme);
    if let Some(start) = start {
        let names = rules.iter().map(|rule| ((), &*rule.name));
        UnknownName::find("parser rule", start, names).map_err(ConvertError::NoSuchStart)?;
    }

    let names = Names(seen);
    let mut losses = Losses(sources.files.iter_mut().map(|file| std::mem::take(&mut file.warnings)).collect());
    recursion::flatten(&mut lexemes, &mut losses);
    let mut lexer = lexemes::convert(&lexemes, &names, &mut losses);
    let (mut declarations, used) = rules::convert(&rules, start, &lexer, &mut losses);
    lexer.settle(&used);
    declarations.append(&mut lexer.declarations);
    // Each file's declarations stand in their own order, and those that were added come last.
    declarations.sort_by_key(|one| (one.rule.span.is_empty(), one.rule.file, one.rule.span.start));

    let mut text = String::new();
    for (index, file) in sources.files.iter().enumerate() {
        let own = declarations.iter().filter(|one| one.rule.file == index);
        let lines = own.map(|one| write::write(one, &names)).chain(file.footer.iter().map(|line| format!("{line}\n")));
        text += &format!("{}\n\n", String::from_iter(lines).trim());
    }
    while text.contains("\n\n\n") {
        text = text.replace("\n\n\n", "\n\n");
    }
    let text = format!("{}\n", text.trim());
    let text = Grammar::new(&text).map_or(text, |grammar| lint::with_order_mended(&grammar));
    let warned = losses.0.into_iter().enumerate().filter(|(_, warnings)| !warnings.is_empty());
    Ok(Conversion { text, warnings: warned.map(|(index, warnings)| sources.errors(index, warnings)).collect() })
}

/// The files: that with the parser rules, the lexer's, and then those that are imported.
#[derive(Default)]
struct Sources {
    texts: Vec<(PathBuf, String)>,
    files: Vec<File>,
}

impl Sources {
    fn read(
        mut given: Vec<(PathBuf, String)>,
        read: impl Fn(&Path) -> io::Result<String>,
    ) -> Result<Self, ConvertError> {
        let notation = Grammar::new(include_str!("antlr.peg")).expect("the tests load it");
        let mut sources = Self::default();
        given.iter().try_for_each(|source| sources.add(&notation, source.clone()))?;
        let is_imported = |path: &Path| {
            let mut imports = sources.files.iter().flat_map(|file| &file.imports);
            imports.any(|(name, _)| path.file_stem().is_some_and(|stem| *stem == **name))
        };
        let ranks = given.iter().zip(&sources.files).map(|((path, _), file)| (is_imported(path), !file.has_rules));
        let mut ranked = Vec::from_iter(ranks.collect::<Vec<_>>().into_iter().zip(given.drain(..)));
        if ranked.iter().filter(|(rank, _)| *rank == (false, false)).count() > 1 {
            return Err(ConvertError::TwoParsers);
        }
        let has_lexer = ranked.iter().any(|(rank, _)| *rank == (false, true));
        ranked.sort();
        sources = Self::default();
        ranked.into_iter().try_for_each(|(_, source)| sources.add(&notation, source))?;

        let mut index = 0;
        while let Some(file) = sources.files.get(index) {
            let vocabulary = file.vocabulary.iter().filter(|_| index == 0 && !has_lexer);
            for (name, span) in Vec::from_iter(vocabulary.chain(&file.imports).cloned()) {
                let path = sources.texts[index].0.with_file_name(format!("{name}.g4"));
                if sources.texts.iter().any(|(known, _)| known.file_name() == path.file_name()) {
                    continue;
                }
                let text = read(&path).map_err(|error| {
                    let error = Diagnostic::error(
                        "unreadable-import",
                        format!("cannot read {}: {error}", path.display()),
                        span,
                    );
                    let error = error.with_help("give its path to `felys convert` too");
                    ConvertError::Unreadable(sources.errors(index, vec![error]))
                })?;
                sources.add(&notation, (path, text))?;
            }
            index += 1;
        }
        Ok(sources)
    }

    fn add(&mut self, notation: &Grammar, mut source: (PathBuf, String)) -> Result<(), ConvertError> {
        if !source.1.contains('\n') {
            source.1 = source.1.replace('\r', "\n");
        }
        let (index, file) = (self.texts.len(), read::read(notation, &source.1, self.texts.len()));
        self.texts.push(source);
        self.files.push(file.map_err(|errors| ConvertError::Unreadable(self.errors(index, errors)))?);
        Ok(())
    }

    fn errors(&self, index: usize, mut diagnostics: Vec<Diagnostic>) -> Errors {
        let (path, text) = &self.texts[index];
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        Errors::new(text, diagnostics).named(path.display())
    }
}

/// For each file, the warnings about what is not carried over.
struct Losses(Vec<Vec<Diagnostic>>);

impl Losses {
    /// Warns at a rule's name, and says the same in a comment above the rule.
    fn add(&mut self, rule: &mut Rule, what: &str) {
        self.add_at(rule, rule.span.clone(), what);
    }

    fn add_at(&mut self, rule: &mut Rule, span: Range<usize>, what: &str) {
        let warning = Diagnostic::warning("not-converted", what, span);
        self.0[rule.file].push(warning.with_label("the result has a comment here"));
        rule.remark(format!("// Not converted: {what}."));
    }
}

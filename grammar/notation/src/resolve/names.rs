//! Declares every name, and checks each use of one.

use felys_diagnostic::{Diagnostic, MAX_ERRORS};
use indexmap::IndexMap;

use super::spelling::suggest;
use crate::syntax::ast::{Declaration, Form, Term, Word};
use crate::syntax::{AttributeKind, CLASS_IN_A_RULE, DeclarationId, Document, RESERVED};

/// The nearest name is looked for among this many, so that a huge grammar is refused quickly.
const CANDIDATES: usize = 2000;

const KEEP_APART: &str = "the two differ: `import \"…\" as name;` keeps the names of a file apart";

/// The declaration that each name comes from. The names in `indent(…)` come from its lexeme.
pub type Names = IndexMap<String, DeclarationId>;

/// The names that a declaration brings: its own, and those in `indent(…)`.
pub fn declared(declaration: &Declaration) -> impl Iterator<Item = &Word> {
    let blocks = declaration.attribute(AttributeKind::Indent).filter(|_| declaration.as_lexeme().is_some());
    [&declaration.name].into_iter().chain(blocks.into_iter().flat_map(|indent| indent.names()))
}

pub(super) fn declare(document: &Document, errors: &mut Vec<Diagnostic>) -> Names {
    let mut names = Names::new();
    for (id, declaration) in document.numbered() {
        for name in declared(declaration) {
            if RESERVED.contains(&&*name.text) || name.text.contains('-') {
                errors.push(reserved(name));
            } else if let Some(&first) = names.get(&name.text) {
                let (first, file) =
                    (&document.declarations[first].name, |name: &Word| document.file_at(name.span.start));
                let mut error = duplicate(name, first);
                error.help = (file(name) != file(first)).then(|| KEEP_APART.to_owned());
                errors.push(error);
            } else {
                names.insert(name.text.clone(), id);
            }
        }
    }
    names
}

pub(super) fn check_uses(document: &Document, names: &Names, errors: &mut Vec<Diagnostic>) {
    for declaration in &document.declarations {
        let parameters = declaration.as_rule().map_or(&[][..], |rule| &rule.parameters);
        let mut seen = IndexMap::new();
        for parameter in parameters {
            errors.extend(RESERVED.contains(&&*parameter.text).then(|| reserved(parameter)));
            errors.extend(seen.insert(&*parameter.text, parameter).map(|first| duplicate(parameter, first)));
        }
        let defaults = declaration.as_rule().map_or(0, |rule| rule.defaults.len());
        let mut scope = Scope { document, names, declaration, parameters: IndexMap::new() };
        for (index, term) in declaration.terms().into_iter().enumerate() {
            // The default arguments come first, and see no parameters.
            if index == defaults {
                scope.parameters = std::mem::take(&mut seen);
            }
            // The argument of a lexeme, which is the next term to be visited.
            let mut field: Option<&Term> = None;
            term.each(&mut |inner| {
                if errors.len() <= MAX_ERRORS {
                    errors.extend(if field.take().is_some() {
                        scope.check_field(inner, term)
                    } else {
                        scope.check(inner)
                    });
                    field = scope.repeated_field(inner);
                }
            });
        }
    }
}

fn reserved(name: &Word) -> Diagnostic {
    Diagnostic::error("reserved-name", format!("`{}` cannot be declared as a name", name.text), name.span.clone())
        .with_help("`peg`, `rex`, `import`, `ANY` and `EOF` are reserved")
}

fn duplicate(name: &Word, first: &Word) -> Diagnostic {
    Diagnostic::error("duplicate-name", format!("`{}` is declared twice", name.text), name.span.clone())
        .with_label("declared again here")
        .with_note(first.span.clone(), "first declared here")
}

struct Scope<'a> {
    document: &'a Document,
    names: &'a Names,
    declaration: &'a Declaration,
    parameters: IndexMap<&'a str, &'a Word>,
}

impl Scope<'_> {
    /// The argument, if the term is `NAME<field>`. A parameter goes before a lexeme and a field of its name.
    fn repeated_field<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let Form::Name(name, arguments) = &term.form else { return None };
        let [argument] = &arguments[..] else { return None };
        self.document.declarations[*self.names.get(&name.text)?].as_lexeme()?;
        [name, argument.as_name()?].iter().all(|word| !self.parameters.contains_key(&*word.text)).then_some(argument)
    }

    fn check_field(&self, argument: &Term, alternative: &Term) -> Option<Diagnostic> {
        let (word @ Word { text: name, .. }, mut fields) = (argument.as_name()?, Vec::new());
        alternative
            .each(&mut |term| fields.extend(if let Form::Field(it, _) = &term.form { Some(&*it.text) } else { None }));
        (!fields.contains(&&**name)).then(|| {
            let error = Diagnostic::error(
                "bad-arguments",
                format!("this alternative has no field `{name}`"),
                word.span.clone(),
            );
            suggest(error, word, fields, || {
                Some(format!("name an earlier token with `{name}=`, or for a soft keyword write `'{name}'` in quotes"))
            })
        })
    }

    fn check(&self, term: &Term) -> Option<Diagnostic> {
        let Form::Name(word @ Word { text: name, span }, arguments) = &term.form else { return None };
        let lexeme = self.declaration.as_lexeme();
        let misuse = |message: String| Some(Diagnostic::error("misplaced-name", message, span.clone()));
        let is_capture = |item: &Term| matches!(&item.form, Form::Field(capture, _) if capture.text == *name);
        match (&**name, lexeme) {
            ("ANY", None) => {
                return misuse("`ANY` is a character, and a rule sees tokens".to_owned())
                    .map(|error| error.with_help("write `.` for any token"));
            }
            ("EOF", Some(_)) => return misuse("a lexeme cannot match `EOF`".to_owned()),
            ("ANY" | "EOF", _) if arguments.is_empty() => return None,
            (_, Some(lexeme)) if lexeme.pattern.items().iter().any(is_capture) => return None,
            _ if self.parameters.contains_key(&**name) => return None,
            _ => {}
        }
        let Some(target) = self.names.get(name).map(|&index| &self.document.declarations[index]) else {
            // What an unread import declares is unknown.
            return self.document.unread.is_empty().then(|| self.undefined(word, term));
        };
        match (lexeme, target.as_lexeme()) {
            (Some(_), None) => misuse(format!("`{name}` is a rule, and a lexeme can use only other lexemes")),
            (Some(_), Some(used)) if used.closer.is_some() || used.looks_ahead() || target.name.text != *name => {
                misuse(format!("`{name}` is more than a pattern, so another lexeme cannot use it"))
            }
            _ => None,
        }
    }

    /// `[abc]` and `[^x]` are well-formed in a rule, as required names.
    fn is_alone_in_brackets(&self, term: &Term) -> bool {
        let file = &self.document.files[self.document.file_at(term.span.start)];
        let (before, after) = (&file.text[..term.span.start - file.base], &file.text[term.span.end - file.base..]);
        (before.ends_with('[') || before.ends_with("[^")) && after.starts_with(']')
    }

    /// `/[a-z]+/i` is well-formed in a lexeme, as a pattern and a name.
    fn follows_a_pattern(&self, term: &Term) -> bool {
        self.declaration.as_lexeme().is_some() && self.document.text(&(term.span.start - 1..term.span.start)) == "/"
    }

    fn undefined(&self, name: &Word, term: &Term) -> Diagnostic {
        let written = self.document.text(&name.span);
        let error = Diagnostic::error("undefined-name", format!("`{written}` is not declared"), name.span.clone())
            .with_label("no lexeme or rule has this name");
        let candidates = self.parameters.keys().copied().chain(self.names.keys().map(String::as_str));
        match written {
            "EOI" => error.with_help("the end of the input is `EOF`, and the start rule reaches it without being told"),
            "SOI" => error.with_help("the start rule begins at the start of the input without being told"),
            flags if flags.chars().all(|flag| "imsx".contains(flag)) && self.follows_a_pattern(term) => {
                error.with_help(format!("the flags of a pattern go inside it, as in `/(?{flags})…/`"))
            }
            _ => suggest(error, name, candidates.take(CANDIDATES).chain(["ANY", "EOF", "ALIGNED"]), || {
                self.is_alone_in_brackets(term).then(|| CLASS_IN_A_RULE.to_owned())
            }),
        }
    }
}

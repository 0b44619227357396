//! Puts arguments in the place of parameters, and gives each call the arguments that it leaves out.

use crate::resolve::Names;
use crate::syntax::ast::{Declaration, Form, Term, Word};
use crate::syntax::{AttributeKind, Document, MAX_NESTING};

/// The parameters of the rule at hand, and what stands for them.
#[derive(Clone, Copy, Default)]
struct Bindings<'a>(&'a [Word], &'a [Term]);

impl<'a> Bindings<'a> {
    fn get(self, name: &Word) -> Option<&'a Term> {
        Some(&self.1[self.0.iter().position(|parameter| parameter.text == name.text)?])
    }
}

/// Its methods return `None` when the grammar grows past a limit.
pub(super) struct Filler<'a> {
    document: &'a Document,
    names: &'a Names,
    /// How many more terms the grammar may have.
    room: usize,
}

impl<'a> Filler<'a> {
    pub(super) fn new(document: &'a Document, names: &'a Names, room: usize) -> Self {
        Self { document, names, room }
    }

    pub(super) fn filled<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        parameters: &[Word],
        arguments: &[Term],
    ) -> Option<Vec<Term>> {
        terms.into_iter().map(|term| self.copy(term, Bindings(parameters, arguments), 0)).collect()
    }

    fn declaration(&self, name: &Word) -> Option<&'a Declaration> {
        Some(&self.document.declarations[*self.names.get(&name.text)?])
    }

    fn copy(&mut self, term: &Term, bindings: Bindings<'_>, depth: usize) -> Option<Term> {
        let mut term = term.clone();
        (depth <= 2 * MAX_NESTING).then_some(())?;
        self.fill(&mut term, bindings, depth).map(|()| term)
    }

    fn fill(&mut self, term: &mut Term, bindings: Bindings<'_>, depth: usize) -> Option<()> {
        if let Form::Name(name, own_arguments) = &mut term.form
            && let Some(argument) = bindings.get(name)
        {
            if own_arguments.is_empty() {
                *term = argument.clone();
                return self.charge(term, depth);
            }
            // A parameter that stands for a name may be given arguments in turn.
            name.text = match &argument.form {
                // Arguments that the name got without their being written give way to the written ones.
                Form::Name(actual, _) if actual.span == argument.span => actual.text.clone(),
                _ => String::new(),
            };
        }
        self.room = self.room.checked_sub(1)?;
        for child in term.children_mut() {
            self.fill(child, bindings, depth + 1)?;
        }
        for repeated in copies(term) {
            self.charge(repeated, 0)?;
        }
        self.complete_call(term, bindings, depth)
    }

    /// An argument that a call leaves out is the caller's of the same name, or else the default.
    fn complete_call(&mut self, term: &mut Term, bindings: Bindings<'_>, depth: usize) -> Option<()> {
        let Form::Name(name, arguments) = &mut term.form else { return Some(()) };
        let Some((callee, rule)) = self.declaration(name).and_then(|it| Some((it, it.as_rule()?))) else {
            return Some(());
        };
        let omitted = rule.parameters.iter().enumerate().skip(arguments.len());
        if omitted.clone().any(|(index, parameter)| bindings.get(parameter).or(rule.default(index)).is_none()) {
            return Some(());
        }
        for (index, parameter) in omitted {
            arguments.push(match bindings.get(parameter) {
                Some(argument) => self.charge(argument, depth + 1).map(|()| argument.clone())?,
                None => self.copy(rule.default(index)?, Bindings::default(), depth + 1)?,
            });
        }
        // A field is known only in its own alternative, so an inline rule that is to repeat one moves there.
        let is_own = |field: &Word| rule.alternatives.iter().any(|it| it.term.has_field(&field.text));
        if callee.has(AttributeKind::Inline)
            && arguments.len() == rule.parameters.len()
            && arguments.iter().any(|argument| self.repeats(argument, &|field| !is_own(field)))
        {
            let bindings = Bindings(&rule.parameters, arguments);
            let alternatives = rule.alternatives.iter().map(|it| self.copy(&it.term, bindings, depth + 2));
            term.form = Form::Choice(alternatives.collect::<Option<_>>()?);
        }
        Some(())
    }

    /// Whether a term has a `NAME<field>` with such a field.
    fn repeats(&self, term: &Term, is_such: &dyn Fn(&Word) -> bool) -> bool {
        match &term.form {
            Form::Name(name, arguments) if self.declaration(name).is_some_and(|it| it.as_lexeme().is_some()) => {
                matches!(&arguments[..], [only] if only.as_name().is_some_and(is_such))
            }
            _ => term.children().iter().any(|child| self.repeats(child, is_such)),
        }
    }

    /// Takes the room for a term that has no parameters in it.
    fn charge(&mut self, term: &Term, depth: usize) -> Option<()> {
        self.room = self.room.checked_sub(1).filter(|_| depth <= 2 * MAX_NESTING)?;
        term.children().iter().chain(copies(term)).try_for_each(|child| self.charge(child, depth + 1))
    }
}

/// The children that lowering writes more than once, once for each further copy.
fn copies(term: &Term) -> impl Iterator<Item = &Term> {
    let (child, times) = match &term.form {
        Form::Repeat(item, min, max) => (Some(&**item), max.unwrap_or(*min)),
        Form::Separated(pair, _, true) => (Some(&pair[1]), 2),
        _ => (None, 0),
    };
    (1..times).filter_map(move |_| child)
}

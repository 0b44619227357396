//! Writes each action as a function of the fields that it names.

use std::collections::HashSet;

use felys_compile::rules::FieldId;
use felys_diagnostic::Diagnostic;
use felys_notation::lower::Model;
use felys_notation::schema::{Count, Field, Shape};
use felys_notation::syntax::ast::{Alternative, Code, unqualified};

use super::code::{self, Listing};
use super::outputs::{Outputs, alias};
use crate::names::{self, Ident};
use crate::views::Types;
use crate::writer::{Writer, list};

pub(super) struct Functions<'a> {
    pub model: &'a Model,
    pub types: &'a Types<'a>,
    pub outputs: &'a Outputs,
    pub context: Option<&'static str>,
    pub listing: Listing<'a>,
    pub errors: &'a mut Vec<Diagnostic>,
}

/// A parameter of an action's function.
struct Binding {
    name: String,
    of_type: String,
    /// How the caller reads it from `frame`.
    argument: String,
}

impl Functions<'_> {
    /// Writes the function of a shape, and returns the arm of `run` that calls it.
    pub fn action(&mut self, out: &mut Writer, index: usize, shape: &Shape) -> Option<String> {
        let (written, rule) = (shape.written(self.model).filter(|it| !it.is_mistake())?, &self.model.rules[shape.rule]);
        let output = self.outputs.of_rule[shape.rule];
        let (body, bindings) = match &written.action {
            Some(action) => (action.clone(), self.bindings(action, shape)),
            None if output.is_some() => self.implied(written, shape)?,
            None => return None,
        };
        let function = format!("action_{index}_{}", unqualified(&rule.name));
        let (of_type, place, listing) = (output.map_or("()".to_owned(), alias), body.span.start, &self.listing);
        out.gap();
        listing.line(out, &format!("fn {function}<'a>("), place);
        out.indented(|out| {
            for Binding { name, of_type, .. } in &bindings {
                listing.line(out, &format!("mut {}: {of_type},", Ident(name.clone())), place);
            }
        });
        out.verbatim(&format!(") -> ::felys_peg::generated::actions::Outcome<{of_type}> {{"));
        out.indented(|out| {
            listing.line(out, "::core::result::Result::Ok({", place);
            out.indented(|out| listing.code(out, &body, self.errors));
            out.verbatim("})");
        });
        out.verbatim("}");

        let arguments = list(bindings.iter().map(|binding| &binding.argument));
        let wrap = output.map_or("|()| None".to_owned(), |output| format!("|value| Some(Value::Of{output}(value))"));
        Some(format!("{index} => code::{function}({arguments}).map({wrap}),"))
    }

    /// An alternative without an action hands on the value of its one child that has any.
    fn implied(&mut self, written: &Alternative, shape: &Shape) -> Option<(Code, Vec<Binding>)> {
        let body = |text: &str| Code { text: text.to_owned(), span: written.term.span.clone() };
        if self.outputs.is_unit(shape.rule) {
            return Some((body("()"), Vec::new()));
        }
        let mut valued = shape.fields.iter().filter(|(_, field)| self.has_values(field));
        if let (Some((id, field)), None) = (valued.next(), valued.next())
            && field.count() == Count::One
            && let Some(binding) = self.binding("value".to_owned(), id, field, shape)
        {
            return Some((body("value"), vec![binding]));
        }
        let name = &self.model.rules[shape.rule].name;
        let message = format!("`{name}` has a type, and this alternative has no action to give it a value");
        let help = "add `{ … }`; only an alternative with exactly one value in it hands that on";
        self.errors.push(Diagnostic::error("missing-action", message, written.term.span.clone()).with_help(help));
        None
    }

    fn bindings(&mut self, action: &Code, shape: &Shape) -> Vec<Binding> {
        // Each name is bound once, so a field hides `span`, `text` or `context`.
        let (mut words, mut bindings): (HashSet<&str>, _) = (code::pieces(&action.text).collect(), Vec::new());
        for (id, field) in shape.fields.iter() {
            let name = match shape.passes_to {
                Some(callee) => unqualified(&self.model.rules[callee].name),
                None if id != FieldId::NONE => &self.model.fields[id],
                None => continue,
            };
            if !words.remove(&*names::plain(name)) {
                continue;
            }
            bindings.extend(self.binding(names::plain(name), id, field, shape).or_else(|| {
                let message = format!("this action uses `{name}`, whose children differ in type");
                let error = Diagnostic::error("mixed-field", message, action.span.clone());
                self.errors.push(error.with_help("give each type a field of its own, or write their types alike"));
                None
            }));
        }
        let given = [
            ("span", Some("::core::ops::Range<usize>".to_owned()), "frame.span()"),
            ("text", Some("&'a str".to_owned()), "frame.text()"),
            ("context", self.context.map(|context| format!("&mut {context}")), "context"),
        ];
        for (name, of_type, argument) in given.into_iter().filter(|(name, ..)| words.contains(name)) {
            bindings.extend(of_type.map(|of_type| Binding {
                name: name.to_owned(),
                of_type,
                argument: argument.to_owned(),
            }));
        }
        bindings
    }

    fn has_values(&self, field: &Field) -> bool {
        field.callees.iter().any(|&rule| self.outputs.of_rule[rule].is_some())
    }

    /// `None` if some children have a value and others have none, or one of another type.
    fn binding(&self, name: String, id: FieldId, field: &Field, shape: &Shape) -> Option<Binding> {
        let view = self.types.of_binding(self.model, shape.kind.as_ref().map_or("", |kind| &kind.text), id, field);
        let (item, items) = match view {
            _ if self.has_values(field) => {
                let output = self.outputs.of_rule[field.callees[0]]?;
                if field.has_tokens() || field.callees.iter().any(|&rule| self.outputs.of_rule[rule] != Some(output)) {
                    return None;
                }
                (alias(output), format!("frame.values({id}).filter_map(Value::of_{output})"))
            }
            Some(view) if field.has_tokens() => {
                (format!("super::Child<super::typed::{view}<'_>, super::Token<'_>>"), format!("frame.views({id})"))
            }
            Some(view) => (format!("super::typed::{view}<'_>"), format!("frame.views({id})")),
            None => ("super::Token<'a>".to_owned(), format!("frame.tokens({id})")),
        };
        let (of_type, argument) = match field.count() {
            Count::One => (item, format!("rt::one({items})")),
            Count::Optional => (format!("::core::option::Option<{item}>"), format!("rt::optional({items})")),
            Count::Many => (format!("felys_run::Vec<{item}>"), format!("{items}.collect()")),
        };
        Some(Binding { name, of_type, argument })
    }
}

//! The grammar's actions, and `evaluate`, which runs them over a finished tree.

mod code;
mod functions;
mod outputs;
mod routes;

use felys_diagnostic::Diagnostic;
use felys_notation::lower::Model;
use felys_notation::schema::Schema;
use felys_notation::syntax::ast::Code;

use self::code::Listing;
use self::functions::Functions;
use self::outputs::{Outputs, alias};
use self::routes::Routes;
use super::names::{self, Ident};
use super::views::Types;
use super::writer::{Writer, emit};

/// Writes nothing for a grammar that holds no Rust.
pub(super) fn write(out: &mut Writer, model: &Model, schema: &Schema, types: &Types<'_>, errors: &mut Vec<Diagnostic>) {
    let preludes = &model.document.preludes;
    let all_code = || preludes.iter().chain((0..model.rules.len()).flat_map(|rule| codes(model, rule)));
    if all_code().next().is_none() {
        return;
    }
    refuse_inline(model, errors);
    let (outputs, routes, context) = (Outputs::new(model, errors), Routes::new(schema), code::context(preludes));
    routes.check(model, schema, errors);

    out.gap();
    // The code is two modules further in than its author sees it.
    if all_code().flat_map(|code| code::pieces(&code.text)).any(|word| word == "super") {
        out.lines("use super::super::*;");
    }
    out.lines("pub use self::actions::*;");
    let start = model.declaration(model.start).map(|_| Ident(names::plain(&model.rules[model.start].name)));
    for (module, name) in [("rules", "evaluate"), ("try_rules", "try_evaluate")] {
        emit!(out, "pub use self::actions::felys_run::{module} as {name};");
        start.iter().for_each(|start| emit!(out, "pub use self::actions::felys_run::{module}::{start} as {name};"));
    }
    out.gap();
    out.lines(
        "#[allow(unused_mut, unused_variables, unused_braces, unused_parens, unused_lifetimes)]
        #[allow(unreachable_code, private_interfaces, missing_docs)]",
    );
    out.block("mod actions", |out| {
        out.lines("use super::*;");
        let listing = Listing::new(&model.document);
        for prelude in preludes {
            out.gap();
            listing.code(out, prelude, errors);
        }
        for (index, output) in outputs.types.values().enumerate() {
            out.gap();
            listing.line(out, &format!("type {} = (", alias(index)), output.span.start);
            out.indented(|out| listing.code(out, output, errors));
            out.verbatim(");");
        }
        let mut functions = Functions { model, types, outputs: &outputs, context, listing, errors };
        let shapes = schema.shapes.iter().enumerate().filter(|(_, shape)| !model.rules[shape.rule].inline);
        let arms: Vec<String> = shapes.filter_map(|(index, shape)| functions.action(out, index, shape)).collect();

        // What calls the actions has a module of its own, where the grammar's imports hide no name.
        out.gap();
        out.block("pub(super) mod felys_run", |out| {
            out.lines(
                "extern crate alloc;

                pub(super) use alloc::vec::Vec;
                use ::felys_peg::generated::actions as rt;
                use super::super::{actions as code, engine};",
            );
            let parameter = context.map(|context| format!(", context: &mut code::{context}")).unwrap_or_default();
            entries(out, model, &outputs, &parameter);
            values(out, &outputs);
            run(out, &arms, &parameter);
            out.gap();
            routes.write(out, schema);
        });
    });
}

/// The type and the actions of a rule.
fn codes(model: &Model, rule: usize) -> impl Iterator<Item = &Code> {
    let written = model.declaration(rule).and_then(|declaration| declaration.as_rule()).into_iter();
    written.flat_map(|rule| rule.output.iter().chain(rule.alternatives.iter().flat_map(|each| &each.action)))
}

fn refuse_inline(model: &Model, errors: &mut Vec<Diagnostic>) {
    for (index, rule) in model.rules.iter().enumerate().filter(|(_, rule)| rule.inline) {
        errors.extend(codes(model, index).next().map(|code| {
            let message = format!("`{}` is inline, so it has no node to give a value to", rule.name);
            Diagnostic::error("inline-action", message, code.span.clone())
                .with_help("take `inline` off, or use its fields in the action of the rule that calls it")
        }));
    }
}

/// `parameter` is that of the context, after its comma, or nothing.
fn entries(out: &mut Writer, model: &Model, outputs: &Outputs, parameter: &str) {
    let argument = if parameter.is_empty() { "" } else { ", context" };
    let head = |rule: usize, name: &str, error: &str| {
        let output = outputs.of_rule[rule].map_or("()".to_owned(), |index| format!("code::{}", alias(index)));
        format!("pub fn {}<'a>(text: &'a str{parameter}) -> Result<{output}, {error}>", Ident(names::plain(name)))
    };
    out.doc("A function for each rule that evaluation can start from.");
    out.block("pub mod rules", |out| {
        out.lines("use super::{Value, Vec, code, rt};");
        for (rule, name) in model.start_rules() {
            let unwrap = |index| format!("|value| rt::one(value.and_then(Value::of_{index}))");
            let unwrap = outputs.of_rule[rule].map_or("|_| ()".to_owned(), unwrap);
            out.doc(&format!("Parses `{name}` and runs the actions, unless the text has errors."));
            out.block(&head(rule, name, "Vec<::felys_peg::Diagnostic>"), |out| {
                emit!(out, "super::run(text, {rule}{argument}).map({unwrap})");
            });
        }
    });
    out.doc("As `evaluate`, with an error that `?` can pass on.");
    out.block("pub mod try_rules", |out| {
        out.lines("use super::code;");
        for (rule, name) in model.start_rules() {
            out.doc(&format!("Parses `{name}` and runs the actions. The error displays the place of each failure."));
            out.block(&head(rule, name, "::felys_peg::Errors"), |out| {
                let call = format!("super::rules::{}(text{argument})", Ident(names::plain(name)));
                emit!(out, "{call}.map_err(|errors| ::felys_peg::Errors::new(text, errors))");
            });
        }
    });
}

/// The enum that holds a value of any of the types.
fn values(out: &mut Writer, outputs: &Outputs) {
    out.gap();
    out.block("enum Value<'a>", |out| {
        (0..outputs.types.len()).for_each(|index| emit!(out, "Of{index}(code::{}),", alias(index)));
        out.lines("Never(::core::marker::PhantomData<&'a str>),");
    });
    out.gap();
    out.block("impl<'a> Value<'a>", |out| {
        for index in 0..outputs.types.len() {
            out.gap();
            out.block(&format!("fn of_{index}(self) -> Option<code::{}>", alias(index)), |out| {
                emit!(out, "if let Self::Of{index}(value) = self {{ Some(value) }} else {{ None }}");
            });
        }
    });
}

fn run(out: &mut Writer, arms: &[String], parameter: &str) {
    out.gap();
    let result = "Result<Option<Value<'a>>, Vec<::felys_peg::Diagnostic>>";
    out.block(&format!("fn run<'a>(text: &'a str, rule: u16{parameter}) -> {result}"), |out| {
        out.lines("rt::evaluate(&engine::parse(text, rule), rule, &ROUTES, |shape, frame| match shape {");
        arms.iter().for_each(|arm| out.lines(arm));
        out.lines("_ => Ok(None),\n})");
    });
}

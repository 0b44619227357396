//! The grammar's actions, and `evaluate`, which runs them over a finished tree.

mod code;
mod functions;
mod outputs;
mod routes;

use felys_peg::Diagnostic;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use self::code::Listing;
use self::functions::Writer;
use self::outputs::{Outputs, alias};
use self::routes::Routes;
use super::names::{self, number};
use super::print;
use super::views::Types;
use crate::lower::Model;
use crate::schema::Schema;
use crate::syntax::ast::Code;

/// Both are empty for a grammar that holds no Rust.
#[derive(Default)]
pub(super) struct Actions {
    pub items: TokenStream,
    /// The text for the placeholder among the items.
    pub code: String,
}

impl Actions {
    pub fn new(model: &Model, schema: &Schema, types: &Types<'_>, errors: &mut Vec<Diagnostic>) -> Self {
        let preludes = &model.document.preludes;
        let all_code = || preludes.iter().chain((0..model.rules.len()).flat_map(|rule| codes(model, rule)));
        if all_code().next().is_none() {
            return Self::default();
        }
        refuse_inline(model, errors);
        let (outputs, routes, context) = (Outputs::new(model, errors), Routes::new(schema), code::context(preludes));
        routes.check(model, schema, errors);

        let mut listing = Listing::new(&model.document);
        for prelude in preludes {
            listing.plain(0, "");
            listing.code(0, prelude, errors);
        }
        for (index, output) in outputs.types.values().enumerate() {
            listing.plain(0, "");
            listing.line(0, &format!("type {} = (", alias(index)), output.span.start);
            listing.code(1, output, errors);
            listing.plain(0, ");");
        }
        let mut writer = Writer { model, types, outputs: &outputs, context, listing, errors };
        let shapes = schema.shapes.iter().enumerate().filter(|(_, shape)| !model.rules[shape.rule].inline);
        let arms: Vec<TokenStream> = shapes.filter_map(|(index, shape)| writer.action(index, shape)).collect();

        let run = run(model, &outputs, context, &arms, &routes.constant(schema));
        let entry = names::ident(&names::plain(&model.rules[model.start].name));
        let entry = model
            .declaration(model.start)
            .map(|_| quote!(pub use self::actions::felys_run::rules::#entry as evaluate;));
        // The code is two modules further in than its author sees it.
        let names_parent = all_code().flat_map(|code| code::pieces(&code.text)).any(|word| word == "super");
        let parent = names_parent.then(|| {
            quote!(
                use super::super::*;
            )
        });
        let placeholder = print::placeholder();
        let items = quote! {
            #parent
            pub use self::actions::*;
            pub use self::actions::felys_run::rules as evaluate;
            #entry

            #[allow(unused_mut, unused_variables, unused_braces, unused_parens, unused_lifetimes)]
            #[allow(unreachable_code, private_interfaces, missing_docs)]
            mod actions {
                use super::*;
                #placeholder
                #run
            }
        };
        Self { items, code: writer.listing.text }
    }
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

/// What calls the actions. It has a module of its own, where the grammar's imports hide no name.
fn run(
    model: &Model,
    outputs: &Outputs,
    context: Option<&str>,
    arms: &[TokenStream],
    routes: &TokenStream,
) -> TokenStream {
    let path = |name: &str| name.parse::<TokenStream>().expect("the generator writes Rust");
    let parameter = context.map(path).map(|context| quote!(context: &mut code::#context));
    let argument = context.map(|_| quote!(context));
    let indices = || 0..outputs.types.len();
    let aliases: Vec<_> = indices().map(|index| path(&alias(index))).collect();
    let variants: Vec<_> = indices().map(|index| format_ident!("Of{index}")).collect();
    let unwraps: Vec<_> = indices().map(|index| format_ident!("of_{index}")).collect();
    let rules = model.start_rules().map(|(rule, name)| {
        let function = names::ident(&names::plain(name));
        let docs = names::docs(&[], &format!("Parses `{name}` and runs the actions, unless the text has errors."));
        let (output, unwrap) = match outputs.of_rule[rule].map(|index| (&aliases[index], &unwraps[index])) {
            Some((alias, unwrap)) => (quote!(code::#alias), quote!(|value| rt::one(value.and_then(Value::#unwrap)))),
            None => (quote!(()), quote!(|_| ())),
        };
        let rule = number(rule);
        quote! {
            #docs
            pub fn #function<'a>(text: &'a str, #parameter) -> Result<#output, Vec<::felys_peg::Diagnostic>> {
                super::run(text, #rule, #argument).map(#unwrap)
            }
        }
    });
    quote! {
        pub(super) mod felys_run {
            use ::felys_peg::generated::actions as rt;
            use super::super::{actions as code, engine};

            /// A function for each rule that evaluation can start from.
            pub mod rules {
                use super::{Value, code, rt};
                #(#rules)*
            }

            enum Value<'a> {
                #(#variants(code::#aliases),)*
                Never(::core::marker::PhantomData<&'a str>),
            }

            impl<'a> Value<'a> {
                #(fn #unwraps(self) -> Option<code::#aliases> {
                    if let Self::#variants(value) = self { Some(value) } else { None }
                })*
            }

            fn run<'a>(text: &'a str, rule: u16, #parameter) -> Result<Option<Value<'a>>, Vec<::felys_peg::Diagnostic>> {
                rt::evaluate(&engine::parse(text, rule), rule, &ROUTES, |shape, frame| match shape {
                    #(#arms,)*
                    _ => Ok(None),
                })
            }

            static ROUTES: rt::Routes = #routes;
        }
    }
}

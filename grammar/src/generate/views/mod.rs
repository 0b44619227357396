//! The module `typed`: a view of each kind of node, and a visitor.

mod types;

use felys_peg::rules::NO_FIELD;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
pub(super) use types::Types;
use types::{Enum, Struct};

use super::names::{self, number};
use crate::lower::Model;
use crate::schema::{Count, Schema};

pub(super) fn module(model: &Model, schema: &Schema, types: &Types<'_>) -> TokenStream {
    let root = types.of_rule(model, model.start).map(|view| {
        quote! {
            /// The view of the root. `None` if recovery gave up, or the tree is not from this grammar's start rule.
            pub fn root<'t>(tree: &'t rt::Tree<'_>) -> rt::Option<#view<'t>> {
                rt::Cast::cast(rt::Element::Node(tree.root()))
            }
        }
    });
    let enums = types.enums.iter().map(|view| enumeration(view, types));
    let structs =
        types.structs.iter().enumerate().map(|(index, (kind, view))| structure(index, kind, view, model, types));
    let visitor = visitor(types);
    let kinds = schema.shapes.iter().map(|shape| types.structs.get_index_of(&*shape.kind.as_ref()?.text));
    let kinds = kinds.map(|kind| number(kind.unwrap_or_default()));
    quote! {
        /// Typed views of the nodes of a tree. Each converts from a `Node` with `try_from`, and derefs to it.
        pub mod typed {
            use ::felys_peg::generated::views as rt;

            #root
            #(#enums)*
            #(#structs)*
            #visitor

            #[inline]
            fn kind_of(node: rt::Node<'_>) -> rt::Option<u16> {
                rt::kind_of(node, &super::engine::LANGUAGE, &[#(#kinds),*])
            }
        }
    }
}

fn enumeration(Enum { name, docs, kinds }: &Enum, types: &Types<'_>) -> TokenStream {
    let docs = names::docs(docs, "");
    let views = || kinds.iter().map(|&kind| (number(kind), &types.structs[kind]));
    let variants = views().map(|(_, Struct { name, variant, .. })| {
        let docs = names::docs(&[], &format!("See [`{name}`]."));
        quote!(#docs #variant(#name<'t>))
    });
    let arms = views().map(|(kind, Struct { name, variant, .. })| quote!(#kind #variant #name));
    quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum #name<'t> {
            #(#variants,)*
        }
        rt::enum_view!(#name = #(#arms),*);
    }
}

fn structure(index: usize, kind: &str, view: &Struct, model: &Model, types: &Types<'_>) -> TokenStream {
    let (name, index) = (&view.name, number(index));
    let docs = names::docs(&view.docs, &format!("A node of kind `{kind}`."));
    let accessors = view.fields.iter().filter_map(|(id, field)| {
        let accessor = view.accessors.get(&id)?;
        let item = match types.of_field(model, field) {
            Some(view) if field.tokens => quote!(rt::Child<#view<'t>, super::Token<'t>>),
            Some(view) => quote!(#view<'t>),
            None => quote!(super::Token<'t>),
        };
        let (output, read) = match field.count() {
            Count::One => (item, quote!(one)),
            Count::Optional => (quote!(rt::Option<#item>), quote!(optional)),
            Count::Many => (quote!(rt::Many<'t, #item>), quote!(many)),
        };
        let docs = match id {
            NO_FIELD => names::docs(&[], "The nodes in it that have no field."),
            _ => names::docs(&[], &format!("The field `{}`.", model.fields[id as usize])),
        };
        let id = number(id);
        Some(quote! {
            #docs
            pub fn #accessor(self) -> #output {
                rt::#read(self.0, #id)
            }
        })
    });
    let methods = (!view.accessors.is_empty()).then(|| quote!(impl<'t> #name<'t> { #(#accessors)* }));
    quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct #name<'t>(rt::Node<'t>);
        rt::struct_view!(#name = #index);
        #methods
    }
}

fn visitor(types: &Types<'_>) -> TokenStream {
    let (mut methods, mut enters, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (kind, Struct { name, .. })) in types.structs.iter().enumerate() {
        let (index, enter, leave) = (number(index), format_ident!("enter_{kind}"), format_ident!("leave_{kind}"));
        let [before, after] = ["Before", "After"].map(|when| names::docs(&[], &format!("{when} what is in `{kind}`.")));
        methods.push(quote! {
            #before
            fn #enter(&mut self, node: #name<'t>) -> rt::Visit {
                self.enter(node.0)
            }
            #after
            fn #leave(&mut self, node: #name<'t>) {
                self.leave(node.0)
            }
        });
        enters.push(quote!(rt::Option::Some(#index) => self.#enter(#name(node))));
        leaves.push(quote!(rt::Option::Some(#index) => self.#leave(#name(node))));
    }
    quote! {
        /// Is told of every node and token under a node, in source order. Any depth is safe.
        pub trait Visitor<'t> {
            /// Visits the node and what is in it.
            fn visit(&mut self, node: rt::Node<'t>) {
                rt::visit(node, |event| {
                    match event {
                        rt::Event::Enter(node) => return match kind_of(node) {
                            #(#enters,)*
                            _ => self.enter(node),
                        },
                        rt::Event::Leave(node) => match kind_of(node) {
                            #(#leaves,)*
                            _ => self.leave(node),
                        },
                        rt::Event::Token(token) => self.token(rt::token(token)),
                    }
                    rt::Visit::Children
                })
            }

            /// Before an `ERROR` node, and each node whose own method is not written.
            fn enter(&mut self, _node: rt::Node<'t>) -> rt::Visit {
                rt::Visit::Children
            }

            /// After an `ERROR` node, and each node whose own method is not written.
            fn leave(&mut self, _node: rt::Node<'t>) {}

            /// At each token, trivia included.
            fn token(&mut self, _token: super::Token<'t>) {}

            #(#methods)*
        }
    }
}

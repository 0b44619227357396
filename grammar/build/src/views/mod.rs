//! The module `typed`: a view of each kind of node, and a visitor.

mod kinds;
mod types;

use std::collections::BTreeSet;

use felys_compile::rules::FieldId;
use felys_notation::lower::Model;
use felys_notation::schema::{Count, Schema};
use kinds::{KindEnum, KindEnums};
pub(super) use types::Types;
use types::{Enum, Struct};

use super::names::Ident;
use super::writer::{Writer, emit, list};

const DERIVES: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq)]";

pub(super) fn write(out: &mut Writer, model: &Model, schema: &Schema, types: &Types<'_>) {
    out.doc("Typed views of the nodes of a tree. Each converts from a `Node` with `try_from`, and derefs to it.");
    out.block("pub mod typed", |out| {
        out.lines("use ::felys_peg::generated::views as rt;");
        if let Some(view) = types.of_rule(model, model.start) {
            out.doc(
                "The view of the root. `None` if recovery gave up, or the tree is not from this grammar's start rule.",
            );
            out.block(&format!("pub fn root<'t>(tree: &'t rt::Tree<'_>) -> rt::Option<{view}<'t>>"), |out| {
                out.lines("rt::Cast::cast(rt::Element::Node(tree.root()))");
            });
        }
        for (view, sources) in types.enums.iter().zip(types.conversions(model, schema)) {
            enumeration(out, view, types);
            conversions(out, view, &sources, types);
        }
        let kind_enums = KindEnums::new(model, types);
        for (index, (kind, view)) in types.structs.iter().enumerate() {
            out.docs(&view.docs, &format!("A node of kind `{kind}`."));
            out.lines(DERIVES);
            emit!(out, "pub struct {0}<'t>(rt::Node<'t>);\nrt::struct_view!({0} = {index});", view.name);
            if !view.accessors.is_empty() {
                out.gap();
                out.block(&format!("impl<'t> {}<'t>", view.name), |out| {
                    accessors(out, index, model, types, &kind_enums)
                });
            }
        }
        kind_enums.write(out, model, types);
        visitor(out, types);

        let kinds = schema.shapes.iter().map(|shape| types.structs.get_index_of(&*shape.kind.as_ref()?.text));
        out.gap();
        out.block("#[inline]\nfn kind_of(node: rt::Node<'_>) -> rt::Option<u16>", |out| {
            emit!(out, "rt::kind_of(node, &super::engine::GRAMMAR, &[{}])", list(kinds.map(Option::unwrap_or_default)));
        });
    });
}

fn enumeration(out: &mut Writer, Enum { name, docs, kinds, .. }: &Enum, types: &Types<'_>) {
    let views = || kinds.iter().map(|&kind| (kind, &types.structs[kind]));
    out.docs(docs, "");
    out.lines(DERIVES);
    out.block(&format!("pub enum {name}<'t>"), |out| {
        for (_, Struct { name, variant, .. }) in views() {
            emit!(out, "/// See [`{name}`].\n{variant}({name}<'t>),");
        }
    });
    let arms = views().map(|(kind, Struct { name, variant, .. })| format!("{kind} {variant} {name}"));
    emit!(out, "rt::enum_view!({name} = {});", list(arms));
}

/// `From` each source, and `TryFrom` back to those that have fewer kinds. The others convert back with `From`.
fn conversions(out: &mut Writer, view: &Enum, sources: &BTreeSet<usize>, types: &Types<'_>) {
    let (narrower, equal): (Vec<_>, Vec<_>) =
        sources.iter().map(|&index| &types.enums[index]).partition(|source| source.kinds.len() < view.kinds.len());
    for (helper, sources) in [("includes", narrower), ("from_views", equal)] {
        if !sources.is_empty() {
            emit!(out, "rt::{helper}!({}: {});", view.name, list(sources.iter().map(|source| &source.name)));
        }
    }
}

fn accessors(out: &mut Writer, kind: usize, model: &Model, types: &Types<'_>, kind_enums: &KindEnums) {
    let view = &types.structs[kind];
    for (id, field) in view.fields.iter() {
        let Some(accessor) = view.accessors.get(&id) else { continue };
        let write = |out: &mut Writer, accessor: &Ident, token: &str| {
            let item = match types.of_field(model, field) {
                Some(view) if field.has_tokens() => format!("rt::Child<{view}<'t>, {token}>"),
                Some(view) => format!("{view}<'t>"),
                None => token.to_owned(),
            };
            let (output, read) = match field.count() {
                Count::One => (item, "one"),
                Count::Optional => (format!("rt::Option<{item}>"), "optional"),
                Count::Many => (format!("rt::Many<'t, {item}>"), "many"),
            };
            out.block(&format!("pub fn {accessor}(self) -> {output}"), |out| emit!(out, "rt::{read}(self.0, {id})"));
        };
        match id {
            FieldId::NONE => out.doc("The nodes in it that have no field."),
            _ => out.doc(&format!("The field `{}`.", model.fields[id])),
        }
        write(out, accessor, "super::Token<'t>");
        if let Some(KindEnum { name, accessor, .. }) = kind_enums.of_field(kind, id) {
            out.doc(&format!("The field `{}`, with its kind in place of a token.", model.fields[id]));
            write(out, accessor, &format!("kinds::{name}"));
        }
    }
}

fn visitor(out: &mut Writer, types: &Types<'_>) {
    let method = |event: &str, kind: &str| format!("{event}_{}", kind.replace('.', "_"));
    let arms = |out: &mut Writer, event: &str| {
        for (index, (kind, Struct { name, .. })) in types.structs.iter().enumerate() {
            emit!(out, "rt::Option::Some({index}) => self.{}({name}(node)),", method(event, kind));
        }
        emit!(out, "_ => self.{event}(node),");
    };
    out.doc("Is told of every node and token under a node, in source order. Any depth is safe.");
    out.block("pub trait Visitor<'t>", |out| {
        out.lines(
            "/// Visits the node and what is in it.
            fn visit(&mut self, node: rt::Node<'t>) {
                rt::visit(node, |event| {
                    match event {
                        rt::Event::Enter(node) => return match kind_of(node) {",
        );
        arms(out, "enter");
        out.lines("},\nrt::Event::Leave(node) => match kind_of(node) {");
        arms(out, "leave");
        out.lines(
            "           },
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
            fn token(&mut self, _token: super::Token<'t>) {}",
        );
        for (kind, Struct { name, .. }) in &types.structs {
            out.doc(&format!("Before what is in `{kind}`."));
            emit!(
                out,
                "fn {}(&mut self, node: {name}<'t>) -> rt::Visit {{ self.enter(node.0) }}",
                method("enter", kind)
            );
            out.doc(&format!("After what is in `{kind}`."));
            emit!(out, "fn {}(&mut self, node: {name}<'t>) {{ self.leave(node.0) }}", method("leave", kind));
        }
    });
}

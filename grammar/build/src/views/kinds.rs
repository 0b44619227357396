//! The module `typed::kinds`: for each field that can hold several kinds of token, an enum of just those.
//!
//! They have a module of their own, so that a name such as `BinaryOp` meets no view, and none of the user's types
//! under `use typed::*`.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use felys_compile::rules::FieldId;
use felys_notation::lower::{Model, TokenKind};
use felys_notation::schema::{Count, Field};

use super::types::Types;
use crate::docs::{code, comment};
use crate::names::{self, Ident, Scope};
use crate::tokens;
use crate::writer::{Writer, emit, list};

/// The enum of one field.
pub(super) struct KindEnum {
    /// The number of the view's kind.
    view: usize,
    field: FieldId,
    pub name: Ident,
    pub accessor: Ident,
    /// The terminals of each variant. The first gives it its name.
    variants: Vec<Vec<usize>>,
}

/// The enums, in the order of the views and their fields.
pub(super) struct KindEnums(Vec<KindEnum>);

impl KindEnums {
    pub fn new(model: &Model, types: &Types<'_>) -> Self {
        let (mut enums, mut names) = (Vec::new(), Scope::default());
        for (index, view) in types.structs.values().enumerate() {
            // These accessors give way to those of the fields.
            let mut methods = Scope::default();
            view.accessors.values().for_each(|accessor| _ = methods.derive(&accessor.0, "_"));
            for (id, field) in view.fields.iter() {
                let variants = variants(model, field);
                if variants.len() > 1 {
                    let written = &model.fields[id];
                    let name = names.derive(&format!("{}{}", view.variant.0, names::pascal(written)), "Kind");
                    let suffix = if field.count() == Count::Many { "kinds" } else { "kind" };
                    let accessor = methods.derive(&format!("{written}_{suffix}"), "_");
                    enums.push(KindEnum { view: index, field: id, name, accessor, variants });
                }
            }
        }
        Self(enums)
    }

    pub fn of_field(&self, view: usize, field: FieldId) -> Option<&KindEnum> {
        self.0.binary_search_by_key(&(view, field), |it| (it.view, it.field)).ok().map(|index| &self.0[index])
    }

    /// Fields that hold the same kinds share one type, under each one's name.
    pub fn write(&self, out: &mut Writer, model: &Model, types: &Types<'_>) {
        if self.0.is_empty() {
            return;
        }
        out.doc("For each field that can hold several kinds of token, an enum of just those.");
        out.block("pub mod kinds", |out| {
            let mut written = HashMap::new();
            for KindEnum { view, field, name, variants, .. } in &self.0 {
                let (field, view) = (&model.fields[*field], &types.structs[*view].name);
                out.doc(&format!("The kind of a token in `{field}` of [`super::{view}`]."));
                match written.entry(variants) {
                    Entry::Occupied(first) => emit!(out, "pub use self::{} as {name};", first.get()),
                    Entry::Vacant(entry) => enumeration(out, entry.insert(name), variants, model),
                }
            }
        });
    }
}

/// Groups the terminals of a field. A soft keyword is a variant, unless the field also takes the kind that it refines,
/// or the same word in any case.
fn variants(model: &Model, field: &Field) -> Vec<Vec<usize>> {
    let is_own = |&(_, kind): &(usize, &TokenKind)| {
        kind.border.is_none() && kind.refines.is_none_or(|base| !field.terminals.contains(base))
    };
    let own = field.terminals.iter().filter_map(|terminal| Some((terminal, model.kinds.get(terminal)?))).filter(is_own);
    let word = |kind: &TokenKind| Some((kind.refines?, kind.literal.as_ref()?.text.to_lowercase()));
    let is_any_case = |kind: &TokenKind| word(kind).is_some() && kind.literal.as_ref().is_some_and(|it| it.any_case);
    let (any_case, exact): (Vec<_>, Vec<_>) = own.partition(|(_, kind)| is_any_case(kind));

    let mut variants = Vec::from_iter(any_case.iter().map(|&(terminal, _)| vec![terminal]));
    let by_word = HashMap::<_, _>::from_iter(any_case.iter().enumerate().map(|(index, (_, kind))| (word(kind), index)));
    for (terminal, kind) in exact {
        match by_word.get(&word(kind)) {
            Some(&index) => variants[index].push(terminal),
            None => variants.push(vec![terminal]),
        }
    }
    variants.sort_unstable();
    variants
}

/// The variants are named among themselves, so a field's only `>` is `Gt` whatever `TokenKind` calls it.
fn enumeration(out: &mut Writer, name: &Ident, variants: &[Vec<usize>], model: &Model) {
    let kinds = || variants.iter().map(|terminals| &model.kinds[terminals[0]]);
    // `TokenKind` has reported any clash.
    let names = tokens::variants(kinds(), &mut Vec::new());
    out.lines("#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]");
    out.block(&format!("pub enum {name}"), |out| {
        for (kind, variant) in kinds().zip(&names) {
            let soft = kind.refines.and(kind.literal.as_ref()).map(|word| format!("<{word}>")).unwrap_or_default();
            emit!(out, "/// {}\n{variant},", comment(&code(&format!("{}{soft}", kind.name))));
        }
    });
    let arms = variants
        .iter()
        .zip(&names)
        .flat_map(|(terminals, name)| terminals.iter().map(move |it| format!("{it} {name}")));
    emit!(out, "super::rt::kind_enum!({name} = {});", list(arms));
}

//! Finds the patterns that no tree of the grammar can match, and narrows each item to the kinds that can.
//!
//! It knows what each field can hold and which fields can come after it. It refuses nothing that could match.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use felys_diagnostic::Diagnostic;
use felys_tables::FieldSet;

use super::item::{Detail, Item, Kinds};
use super::siblings::{END, Siblings, members};
use super::syntax::Span;
use crate::ids::NodeKind;
use crate::schema::{Schema, Slot};

/// How many names a message lists.
const MAX_LISTED: usize = 12;

type Checked = Result<(), Box<Diagnostic>>;

/// Checks a pattern for one node or token.
pub fn single(schema: Schema<'_>, item: &mut Item) -> Checked {
    narrow(schema, item)?;
    let everywhere: Vec<NodeKind> = schema.node_kinds().map(|(kind, _)| kind).collect();
    item.options()
        .into_iter()
        .filter(|option| option.field.is_some())
        .try_for_each(|option| held(schema, &everywhere, option))
}

/// Checks a pattern for siblings, whose item stands for any parent.
pub fn run(schema: Schema<'_>, item: &mut Item) -> Checked {
    let Detail::Holds(_, siblings) = &mut item.detail else { return Ok(()) };
    siblings.items.iter_mut().try_for_each(|sibling| single(schema, sibling))?;
    item.kinds = Kinds::new(schema, item.kinds.nodes().filter(|&kind| can_hold(schema, kind, siblings)), []);
    // The root is a sibling with no parent.
    let matches_one = siblings.after(siblings.first.now).now & END != 0;
    match item.kinds.nodes().next() {
        None if !matches_one => Err(impossible("no node has these children in this order".into(), &item.span, None)),
        _ => Ok(()),
    }
}

pub fn names_trivia(schema: Schema<'_>, item: &Item) -> bool {
    schema.token_kinds().any(|(kind, _)| schema.language.trivia[kind.index()] && item.kinds.has_token(kind))
}

fn narrow(schema: Schema<'_>, item: &mut Item) -> Checked {
    let (absent, siblings) = match &mut item.detail {
        Detail::Holds(absent, siblings) => (absent, siblings),
        Detail::Choice(options) => return options.iter_mut().try_for_each(|option| narrow(schema, option)),
        Detail::Missing if item.kinds.nodes().count() == item.kinds.indices().count() => {
            return Err(impossible("only a token can be missing".into(), &item.span, None));
        }
        _ => return Ok(()),
    };
    let mut kinds: Vec<NodeKind> = item.kinds.nodes().collect();
    if kinds.is_empty() {
        return Err(impossible("a token has no children".into(), &item.span, None));
    }
    for child in &mut siblings.items {
        narrow(schema, child)?;
        child.options().into_iter().try_for_each(|option| held(schema, &kinds, option))?;
    }
    let parent = describe(schema, &kinds);
    for &field in &*absent {
        kinds.retain(|&kind| slots(schema, kind).all(|slot| slot.field() != Some(field) || !slot.is_required()));
        if kinds.is_empty() {
            let message = format!("{parent} always has the field `{}`", schema.language.fields[field]);
            return Err(impossible(message, &item.span, None));
        }
    }
    kinds.retain(|&kind| can_hold(schema, kind, siblings));
    if kinds.is_empty() {
        let help = "write the children in the order that `felys parse` shows, and each only as often as it can come";
        return Err(impossible(
            format!("{parent} never has these children in this order"),
            &item.span,
            Some(help.into()),
        ));
    }
    item.kinds = Kinds::new(schema, kinds, []);
    Ok(())
}

fn slots(schema: Schema<'_>, kind: NodeKind) -> impl Iterator<Item = Slot<'_>> {
    schema.slots(kind).into_iter().flatten()
}

/// Whether an item can match in a node of this kind outside all of its slots, as trivia and errors do. Where the
/// slots are not known, anything can.
fn floats(schema: Schema<'_>, parent: NodeKind, option: &Item) -> bool {
    let error = NodeKind::new(schema.language.kinds.len() - 1);
    match option.field {
        Some(_) => parent != error && schema.slots(parent).is_none(),
        None => schema.slots(parent).is_none() || option.kinds.has_node(error) || names_trivia(schema, option),
    }
}

fn fits(slot: Slot<'_>, option: &Item) -> bool {
    option.field.is_none_or(|field| slot.field() == Some(field))
        && (slot.node_kinds().any(|kind| option.kinds.has_node(kind))
            || slot.token_kinds().any(|kind| option.kinds.has_token(kind)))
}

/// Checks that a node of one of these kinds can have such a child.
fn held(schema: Schema<'_>, parents: &[NodeKind], option: &Item) -> Checked {
    let all = || parents.iter().flat_map(|&kind| slots(schema, kind));
    if parents.iter().any(|&kind| floats(schema, kind, option)) || all().any(|slot| fits(slot, option)) {
        return Ok(());
    }
    let (language, parent) = (schema.language, describe(schema, parents));
    let open: Vec<Slot> = all().filter(|slot| option.field.is_none() || slot.field() == option.field).collect();
    let nodes = open.iter().flat_map(|slot| slot.node_kinds()).map(|kind| &*language.kinds[kind]);
    let tokens = open.iter().flat_map(|slot| slot.token_kinds());
    let holds = list("it can hold", nodes.chain(tokens.map(|kind| &*language.scanner.terminals[kind.index()].name)));
    let (message, help) = match option.field.map(|field| &language.fields[field]) {
        Some(field) if open.is_empty() => {
            let fields = all().filter_map(Slot::field).map(|field| &*language.fields[field]);
            (format!("{parent} never has the field `{field}`"), list("its fields are", fields))
        }
        Some(field) => (format!("the field `{field}` of {parent} never holds this"), holds),
        None => (format!("{parent} never has this as a child"), holds),
    };
    Err(impossible(message, &option.span, help))
}

/// Whether the items can be taken in an order that the kind's slots allow.
fn can_hold(schema: Schema<'_>, kind: NodeKind, siblings: &Siblings<Item>) -> bool {
    // For each item that has been reached, the fields in which it could then stand.
    let mut open: Vec<Option<FieldSet>> = vec![None; siblings.items.len()];
    let mut pending = vec![(siblings.first.now, FieldSet::ALL)];
    while let Some((next, fields)) = pending.pop() {
        if next & END != 0 {
            return true;
        }
        for index in members(next) {
            let fields = open[index].map_or(fields, |known| known.union(fields));
            if open[index].replace(fields) == Some(fields) {
                continue;
            }
            for option in siblings.items[index].options() {
                let taken = slots(schema, kind).filter(|&slot| fields.contains(slot.row.field) && fits(slot, option));
                let later = taken.map(|slot| slot.row.followers).chain(floats(schema, kind, option).then_some(fields));
                pending.extend(later.reduce(FieldSet::union).map(|later| (siblings.after(1 << index).now, later)));
            }
        }
    }
    false
}

fn describe(schema: Schema<'_>, kinds: &[NodeKind]) -> String {
    match kinds {
        [only] => format!("`{}`", schema.language.kinds[*only]),
        _ => "such a node".into(),
    }
}

fn list<'a>(lead: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut names: Vec<&str> = names.collect();
    names.sort_unstable();
    names.dedup();
    let more = if names.len() > MAX_LISTED { format!(" and {} more", names.len() - MAX_LISTED) } else { String::new() };
    names.truncate(MAX_LISTED);
    (!names.is_empty()).then(|| format!("{lead} {}{more}", names.join(", ")))
}

fn impossible(message: String, span: &Span, help: Option<String>) -> Box<Diagnostic> {
    Box::new(
        help.into_iter().fold(Diagnostic::error("impossible-pattern", message, span.clone()), Diagnostic::with_help),
    )
}

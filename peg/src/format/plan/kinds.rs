//! What the schema says about each kind of node: whether it is a statement, an operand, or a list.

use alloc::vec;
use alloc::vec::Vec;

use crate::format::read::{Role, Source};
use crate::ids::{FieldId, NodeKind};
use crate::schema::Slot;

#[derive(Clone, Debug, Default)]
pub struct Kind {
    /// It is the root's kind, or the one that the root does nothing but wrap.
    pub is_top: bool,
    /// A rule yields it beside a lone name or number, so it is an expression or the like.
    pub is_operand: bool,
    /// A rule yields it beside a kind that ends in `;` or a line break, or the root repeats it.
    pub is_statement: bool,
    /// The statements that a rule yields together have the same number here.
    pub family: usize,
    /// It is a row of statements and nothing else.
    pub is_block: bool,
    /// It is items with commas between them and nothing else.
    pub is_list: bool,
    pub has_comma: bool,
    /// It can have a token that might separate two items, other than a `;`.
    pub has_separator: bool,
    /// Its fields that can name several children, each with whether those can be any statement.
    repeated: Vec<(Option<FieldId>, bool)>,
}

impl Kind {
    pub fn repeats(&self, field: Option<FieldId>) -> bool {
        self.repeated.iter().any(|&(repeated, _)| repeated == field)
    }

    pub fn repeats_statements(&self, field: Option<FieldId>) -> bool {
        self.repeated.contains(&(field, true))
    }
}

/// What a kind can hold, apart from nodes. `None` is a line break or an indent.
type Roles = Vec<Option<Role>>;

pub fn kinds(source: &Source<'_>) -> Vec<Kind> {
    let schema = source.tree.schema();
    let slots =
        Vec::from_iter(schema.node_kinds().map(|(kind, _)| Vec::from_iter(schema.slots(kind).into_iter().flatten())));
    let roles = Vec::from_iter(slots.iter().map(|slots| roles(source, slots)));
    let has = |kind: usize, wanted: fn(Option<Role>) -> bool| roles[kind].iter().any(|&role| wanted(role));
    let terminates = |role| matches!(role, None | Some(Role::Semicolon));
    let has_nodes = |slot: &Slot<'_>| slot.node_kinds().next().is_some();
    let mut kinds = Vec::from_iter((0..slots.len()).map(|kind| {
        let has_comma = has(kind, |role| role == Some(Role::Comma));
        Kind {
            is_list: has_comma && !has(kind, |role| !matches!(role, Some(Role::Comma | Role::Word | Role::Operator))),
            has_comma,
            has_separator: has_comma || has(kind, |role| matches!(role, Some(Role::Operator | Role::Dot))),
            ..Kind::default()
        }
    }));

    // An unlabelled `atom: NAME / NUMBER / '(' expr ')'` is as good as a lone name.
    let is_atom = |kind: usize| {
        let words = roles[kind].iter().filter(|&&role| role == Some(Role::Word)).count();
        let is_plain = !has(kind, |role| !matches!(role, Some(Role::Word | Role::Open(_) | Role::Close(_))));
        let has_punctuation =
            has(kind, |role| matches!(role, None | Some(Role::Semicolon | Role::Colon | Role::Assign)));
        slots[kind].len() == 1 && (words > 0 && is_plain || words > 1 && !has_punctuation)
    };
    // Not every `;` or line break ends a statement: there are `[a; b]` and `a +⏎ b`.
    let is_terminated = |kind: usize| {
        let is_inside = has(kind, |role| matches!(role, Some(Role::Open(_) | Role::Operator)));
        let has_words = has(kind, |role| matches!(role, Some(Role::Word | Role::Keyword(_) | Role::Assign)));
        has(kind, terminates) && (has_words || !is_inside)
    };
    let rules = schema.rules().filter_map(|name| schema.rule_kinds(name).ok());
    let yields = Vec::from_iter(rules.map(|kinds| Vec::from_iter(kinds.map(NodeKind::index))));
    let operands = Vec::from_iter(yields.iter().filter(|set| set.iter().any(|&kind| is_atom(kind))).flatten().copied());
    operands.into_iter().for_each(|kind| kinds[kind].is_operand = !is_terminated(kind));

    // The root may do nothing but wrap the block that has the statements.
    let mut top = source.tree.root().kind_id().index();
    if let [slot] = slots[top][..]
        && let [only] = Vec::from_iter(slot.node_kinds())[..]
        && !slot.is_multiple()
    {
        top = only.index();
    }
    kinds[top].is_top = true;
    let is_bare = |kind: usize| !has(kind, |role| !matches!(role, None | Some(Role::Semicolon)));
    let mut statements = Vec::from_iter(
        yields
            .into_iter()
            .filter(|set| set.iter().any(|&kind| is_terminated(kind) && (set.len() > 1 || !is_bare(kind)))),
    );
    if !kinds[top].is_operand && !kinds[top].has_separator {
        let repeated = slots[top].iter().filter(|slot| slot.is_multiple() && has_nodes(slot));
        statements.extend(repeated.map(|slot| slot.node_kinds().map(NodeKind::index).collect()));
    }
    statements.sort_by_key(Vec::len);
    for (family, set) in statements.iter().enumerate() {
        set.iter().for_each(|&kind| (kinds[kind].is_statement, kinds[kind].family) = (true, family + 1));
    }

    let mut held = vec![false; slots.len()];
    for (kind, slots) in slots.iter().enumerate() {
        for slot in slots.iter().filter(|slot| slot.is_multiple()) {
            held.fill(false);
            slot.node_kinds().for_each(|kind| held[kind.index()] = true);
            let holds_statements = statements.iter().any(|set| set.iter().all(|&kind| held[kind]));
            kinds[kind].repeated.push((slot.field(), holds_statements));
        }
        let holds_only_statements =
            slots.iter().flat_map(|slot| slot.node_kinds()).all(|it| kinds[it.index()].is_statement);
        let repeats_statements = kinds[kind].repeated.iter().any(|&(_, statements)| statements);
        kinds[kind].is_block = is_bare(kind) && repeats_statements && holds_only_statements && !kinds[kind].is_operand;
    }
    kinds
}

fn roles(source: &Source<'_>, slots: &[Slot<'_>]) -> Roles {
    let blocks = source.tree.language().scanner.layout.as_ref().and_then(|layout| layout.blocks);
    let role = |terminal: usize| {
        let (facts, number) = (source.lexicon.terminals[terminal], terminal as u16);
        let is_layout =
            facts.is_line_end || blocks.is_some_and(|(indent, dedent)| number == indent || number == dedent);
        (!is_layout).then(|| facts.role.unwrap_or(Role::Operator))
    };
    slots.iter().flat_map(|slot| slot.token_kinds()).map(|kind| role(kind.index())).collect()
}

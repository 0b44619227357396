//! What a language's query says of the nodes and tokens of one tree. `docs/editors.md` has the vocabulary.

use std::collections::HashMap;

use felys_diagnostic::nearest;
use felys_peg::query::{Match, Query};

use super::outline::Heading;
use super::{Class, Span};
use crate::{Diagnostic, Element, Event, Node};

const CAPTURES: [&str; 8] = [
    "local.scope",
    "local.definition",
    "local.definition-value",
    "local.reference",
    "local.part",
    "local.outside",
    "local.inherit",
    "local.fixed",
];
const SETTINGS: [&str; 6] =
    ["local.hoist", "local.scope", "local.implicit", "local.namespace", "local.members", "local.scope-inherits"];

/// What is said of one node or token.
#[derive(Clone, Copy, Default)]
pub struct Mark<'q> {
    /// The inner `None` takes the colour away.
    pub colour: Option<Option<Class>>,
    pub scope: Option<Opening<'q>>,
    pub name: Option<Name<'q>>,
    /// Whether it is a name of the same role as its parent.
    pub is_part: bool,
    /// Whether it belongs to the scope around the one that it stands in.
    pub is_outside: bool,
    /// What follows `@local.fixed`.
    pub fixed: Option<&'q str>,
}

#[derive(Clone, Copy, Default)]
pub struct Opening<'q> {
    /// What follows `@local.scope`.
    pub kind: &'q str,
    pub has_members: bool,
    pub is_sealed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Reference,
    /// A definition where the name is not yet visible, and else a reference.
    Implicit,
    Definition,
    /// It hands its scope's definitions of the name on to a scope further out.
    Inherit,
}

#[derive(Clone, Copy)]
pub struct Name<'q> {
    pub role: Role,
    /// What follows `@local.definition`.
    pub kind: &'q str,
    pub namespace: &'q str,
    /// The value of `local.scope`.
    pub home: Option<&'q str>,
    pub is_hoisted: bool,
    /// Where the value ends, if a definition has one.
    pub value_end: Option<usize>,
}

#[derive(Default)]
pub struct Marks<'q, 't> {
    marks: HashMap<Element<'t>, Mark<'q>>,
    pub headings: Vec<Heading>,
    /// Whether some matches were too many to look at.
    pub is_partial: bool,
}

/// The errors of a query that has a `local.` word which means nothing.
pub fn misspelt(query: &Query) -> Vec<Diagnostic> {
    let error = |what: &str, word: &str, span: Span, known: &[&str]| {
        let is_unknown = word.starts_with("local.") && known.iter().all(|known| after(word, known).is_none());
        is_unknown.then(|| {
            let help = match nearest(word, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("they are {}", known.join(", ")),
            };
            Diagnostic::error("unknown-name", format!("editors know no {what} `{word}`"), span).with_help(help)
        })
    };
    let captures = query.capture_names().filter_map(|(name, span)| error("capture", name, span, &CAPTURES));
    let settings = query.settings().filter_map(|it| error("setting", &it.key, it.span.clone(), &SETTINGS));
    captures.chain(settings).collect()
}

/// The words of a dotted name that follow these, if it starts with them.
fn after<'a>(name: &'a str, start: &str) -> Option<&'a str> {
    let rest = name.strip_prefix(start)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix('.') }
}

impl<'q, 't> Marks<'q, 't> {
    pub fn new(query: &'q Query, root: Node<'t>) -> Self {
        let mut marks = Self::default();
        let mut matches: Vec<Match> =
            query.matches(root).filter_map(|it| it.inspect_err(|_| marks.is_partial = true).ok()).collect();
        // A later pattern overrules an earlier one.
        matches.sort_by_key(Match::pattern);
        matches.iter().for_each(|found| marks.add(found));
        marks.hand_down(root);
        marks
    }

    pub fn of(&self, element: Element<'t>) -> Mark<'q> {
        self.marks.get(&element).copied().unwrap_or_default()
    }

    fn add(&mut self, found: &Match<'q, 't>) {
        let values = found.captures().iter().filter(|capture| capture.name == "local.definition-value");
        // A value that is yet to be typed may come anywhere before the end of its parent.
        let end =
            |value: Element| value.parent().filter(|_| value.text().is_empty()).map_or(value.span(), Node::span).end;
        let value_end = values.map(|value| end(value.element)).max();
        let is_set = |key| found.setting(key).is_some_and(|value| value != "false");
        let name = |role, kind| Name {
            role,
            kind,
            namespace: found.setting("local.namespace").unwrap_or_default(),
            home: found.setting("local.scope"),
            is_hoisted: is_set("local.hoist"),
            value_end,
        };
        for capture in found.captures() {
            if let Some(kind) = after(capture.name, "definition") {
                self.headings.extend(found.capture("name").map(|name| Heading::new(kind, name, capture.element)));
                continue;
            }
            let mark = self.marks.entry(capture.element).or_default();
            let Some(local) = after(capture.name, "local") else {
                mark.colour = Class::of_capture(capture.name).or(mark.colour);
                continue;
            };
            match local.split_once('.').unwrap_or((local, "")) {
                ("scope", kind) => {
                    let is_sealed = found.setting("local.scope-inherits") == Some("false");
                    mark.scope = Some(Opening { kind, has_members: is_set("local.members"), is_sealed });
                }
                ("definition", kind) if is_set("local.implicit") => mark.offer(name(Role::Implicit, kind)),
                ("definition", kind) => mark.offer(name(Role::Definition, kind)),
                ("reference", _) => mark.offer(name(Role::Reference, "")),
                ("inherit", _) => mark.offer(name(Role::Inherit, "")),
                ("part", _) => mark.is_part = true,
                ("outside", _) => mark.is_outside = true,
                ("fixed", kind) => mark.fixed = Some(kind),
                _ => {}
            }
        }
    }

    /// Gives a node's role to its parts, and all that is said of a name to the token that it only wraps.
    fn hand_down(&mut self, root: Node<'t>) {
        for event in root.walk() {
            let Event::Enter(node) = event else { continue };
            let Some(&Mark { colour, name, fixed, .. }) = self.marks.get(&Element::Node(node)) else { continue };
            let is_wrapper = node.children().nth(1).is_none();
            for child in node.children() {
                let mark = self.marks.entry(child).or_default();
                if is_wrapper {
                    (mark.colour, mark.fixed) = (mark.colour.or(colour), mark.fixed.or(fixed));
                }
                if let Some(name) = name.filter(|_| is_wrapper || mark.is_part) {
                    // What is said of the child itself goes first.
                    let own = mark.name.replace(name);
                    own.into_iter().for_each(|own| mark.offer(own));
                }
            }
        }
    }
}

impl<'q> Mark<'q> {
    /// A definition is never overruled by a reference, so that one pattern can make references of all names.
    fn offer(&mut self, name: Name<'q>) {
        if self.name.is_none_or(|known| known.role <= name.role) {
            self.name = Some(name);
        }
    }
}

//! Random patterns, and a matcher that tries every way, as `docs/queries.md` defines them.

use std::fmt;

use fastrand::Rng;
use felys_grammar::{Element, Node};

pub struct Pattern {
    field: Option<String>,
    form: Form,
    suffix: &'static str,
    capture: Option<&'static str>,
}

enum Form {
    /// A kind, `_` or `(_)`; the children; whether an anchor follows them; a field that must be absent.
    Element(String, Vec<(bool, Pattern)>, bool, Option<String>),
    Group(Vec<(bool, Pattern)>),
    Choice(Vec<Pattern>),
}

/// A capture: the address of the part of the pattern that made it, its name, and what it took.
type Taken<'t> = (usize, &'static str, Element<'t>);
type Way<'t> = Vec<Taken<'t>>;

/// The next sibling that is free to be taken, and whether every gap since the last one taken was anchored.
type Place = (usize, bool);

#[derive(Clone, Default)]
struct Inherited<'p> {
    field: Option<&'p str>,
    captures: Vec<&'static str>,
}

impl Pattern {
    /// A pattern that is likely to match an element, and perhaps its siblings.
    pub fn like(element: Element<'_>, rng: &mut Rng, depth: usize) -> Self {
        let siblings: Vec<_> = element.parent().map_or(vec![element], |parent| parent.children().collect());
        let near = |rng: &mut Rng| Self::like(siblings[rng.usize(..siblings.len())], rng, depth - 1);
        let form = match rng.u8(..10) {
            0 if depth > 0 => Form::Choice(vec![near(rng), near(rng)]),
            1 if depth > 0 => Form::Group(vec![(false, near(rng)), (rng.bool(), near(rng))]),
            2 => Form::Element("_".to_owned(), Vec::new(), false, None),
            choice => {
                let node = element.as_node().filter(|_| depth > 0);
                let all: Vec<_> = node.into_iter().flat_map(Node::children_with_trivia).collect();
                let mut chosen: Vec<usize> = all.iter().take(3).map(|_| rng.usize(..all.len())).collect();
                chosen.truncate(rng.usize(..4));
                chosen.sort_unstable();
                let children: Vec<_> =
                    chosen.iter().map(|&at| (rng.u8(..4) == 0, Self::like(all[at], rng, depth - 1))).collect();
                let fields: Vec<_> = node.iter().flat_map(|node| node.tree().schema().fields()).collect();
                let absent = rng.choice(fields).filter(|_| rng.u8(..8) == 0).map(|(_, name)| name.to_owned());
                let head = if choice < 5 { "(_)" } else { element.kind() };
                let is_anchored = !children.is_empty() && rng.u8(..4) == 0;
                Form::Element(head.to_owned(), children, is_anchored, absent)
            }
        };
        Self {
            field: element.field().filter(|_| rng.bool() && matches!(form, Form::Element(..))).map(str::to_owned),
            form,
            suffix: ["", "", "", "", "?", "*", "+"][rng.usize(..7)],
            capture: [None, None, Some("a"), Some("b")][rng.usize(..4)],
        }
    }

    fn parts(&self) -> Vec<&Self> {
        match &self.form {
            Form::Element(_, parts, ..) | Form::Group(parts) => parts.iter().map(|(_, part)| part).collect(),
            Form::Choice(parts) => parts.iter().collect(),
        }
    }

    pub fn has_captures(&self) -> bool {
        self.capture.is_some() || self.parts().iter().any(|part| part.has_captures())
    }

    /// Whether it matches only if all of its parts do.
    pub fn needs_every_part(&self) -> bool {
        let is_needed = matches!(self.suffix, "" | "+") && !matches!(self.form, Form::Choice(_));
        is_needed && self.parts().iter().all(|part| part.needs_every_part())
    }

    fn takes_one_at_a_time(&self) -> bool {
        match &self.form {
            Form::Element(..) => true,
            Form::Group(_) => false,
            Form::Choice(parts) => parts.iter().all(|part| part.suffix.is_empty() && part.takes_one_at_a_time()),
        }
    }

    /// Whether it names a kind for one of the siblings that it matches.
    fn names(&self, kind: &str) -> bool {
        match &self.form {
            Form::Element(head, ..) => head == kind,
            _ => self.parts().iter().any(|part| part.names(kind)),
        }
    }

    /// The captures of each match in a tree, in no particular order.
    pub fn matches<'t>(&self, root: Node<'t>) -> Vec<Vec<(&'static str, Element<'t>)>> {
        let lists = root.descendants().map(|node| node.children_with_trivia().collect());
        let mut found = Vec::new();
        for siblings in [vec![Element::Node(root)]].into_iter().chain(lists) {
            if self.suffix.is_empty() && self.takes_one_at_a_time() {
                siblings.iter().for_each(|&each| found.extend(fullest(self.one(each, &Inherited::default()))));
            } else {
                let ways = among(&[(false, self)], false, &siblings);
                found.extend(fullest(ways).into_iter().filter(|captures| !captures.is_empty()));
            }
        }
        found
    }

    fn hand_down<'p>(&'p self, above: &Inherited<'p>) -> Inherited<'p> {
        let captures = self.capture.into_iter().chain(above.captures.iter().copied()).collect();
        Inherited { field: self.field.as_deref().or(above.field), captures }
    }

    fn one<'t>(&self, element: Element<'t>, above: &Inherited) -> Vec<Way<'t>> {
        let Inherited { field, captures } = self.hand_down(above);
        let inside = match &self.form {
            _ if field.is_some() && field != element.field() => Vec::new(),
            Form::Element(head, parts, is_anchored, absent) => {
                let token = element.as_token();
                let fits = match &**head {
                    "_" => token.is_none_or(|token| !token.is_trivia()),
                    "(_)" => token.is_none_or(|token| !token.is_trivia() && !token.is_literal()),
                    kind => element.kind() == kind && (kind != "ERROR" || token.is_none()),
                };
                match element.as_node() {
                    _ if fits && parts.is_empty() && absent.is_none() => vec![Way::new()],
                    Some(node) if fits && absent.as_ref().is_none_or(|field| node.child(field).is_none()) => {
                        let parts: Vec<_> = parts.iter().map(|(is_anchored, part)| (*is_anchored, part)).collect();
                        among(&parts, *is_anchored, &node.children_with_trivia().collect::<Vec<_>>())
                    }
                    _ => Vec::new(),
                }
            }
            _ => self.parts().iter().flat_map(|part| part.one(element, &Inherited::default())).collect(),
        };
        let own: Way = captures.iter().map(|&name| (std::ptr::from_ref(self).addr(), name, element)).collect();
        inside.into_iter().map(|way| [own.clone(), way].concat()).collect()
    }

    fn repeated<'t>(&self, row: &Row<'_, 't>, from: Place, above: &Inherited) -> Vec<(Place, Way<'t>)> {
        let mut all = self.once(row, from, above);
        let mut done = 0;
        while let Some((place, way)) = all.get(done).cloned().filter(|_| matches!(self.suffix, "*" | "+")) {
            let further =
                self.once(row, place, above).into_iter().filter(|(next, _)| place.0 > from.0 && next.0 > place.0);
            for longer in further.map(|(next, more)| (next, [way.clone(), more].concat())) {
                all.extend((!all.contains(&longer)).then_some(longer));
            }
            done += 1;
        }
        all.extend(matches!(self.suffix, "?" | "*").then(|| (from, Way::new())));
        all
    }

    fn once<'t>(&self, row: &Row<'_, 't>, from: Place, above: &Inherited) -> Vec<(Place, Way<'t>)> {
        match &self.form {
            _ if self.takes_one_at_a_time() => {
                let reachable = (from.0..row.siblings.len()).filter(|&index| row.reaches(from, index));
                let ways = |index: usize| {
                    self.one(row.siblings[index], above).into_iter().map(move |way| ((index + 1, true), way))
                };
                reachable.flat_map(ways).collect()
            }
            Form::Group(parts) => {
                let parts =
                    parts.iter().enumerate().map(|(index, (is_anchored, part))| (index == 0 || *is_anchored, part));
                row.sequence(&parts.collect::<Vec<_>>(), from, &self.hand_down(above))
            }
            _ => self.parts().iter().flat_map(|part| part.repeated(row, from, &self.hand_down(above))).collect(),
        }
    }
}

struct Row<'a, 't> {
    siblings: &'a [Element<'t>],
    /// Whether an anchor can reach over each.
    is_passed: Vec<bool>,
}

impl<'t> Row<'_, 't> {
    fn reaches(&self, (next, is_anchored): Place, index: usize) -> bool {
        !is_anchored || self.is_passed[next..index].iter().all(|&is_passed| is_passed)
    }

    fn sequence(&self, parts: &[(bool, &Pattern)], from: Place, above: &Inherited) -> Vec<(Place, Way<'t>)> {
        parts.iter().fold(vec![(from, Way::new())], |so_far, &(is_anchored, part)| {
            let extend = |((next, was_anchored), way): (Place, Way<'t>)| {
                let further = part.repeated(self, (next, was_anchored && is_anchored), above);
                further.into_iter().map(move |(place, more)| (place, [way.clone(), more].concat()))
            };
            so_far.into_iter().flat_map(extend).collect()
        })
    }
}

fn among<'t>(parts: &[(bool, &Pattern)], ends_anchored: bool, siblings: &[Element<'t>]) -> Vec<Way<'t>> {
    let is_passed = |sibling: &Element| {
        let is_named = || parts.iter().any(|(_, part)| part.names(sibling.kind()));
        sibling.as_token().is_some_and(|token| token.is_literal() || token.is_trivia() && !is_named())
    };
    let row = Row { siblings, is_passed: siblings.iter().map(is_passed).collect() };
    let ways = row.sequence(parts, (0, true), &Inherited::default()).into_iter();
    let whole =
        ways.filter(|&((next, is_anchored), _)| row.reaches((next, is_anchored && ends_anchored), siblings.len()));
    let mut distinct = Vec::new();
    whole.for_each(|(_, way)| distinct.extend((!distinct.contains(&way)).then_some(way)));
    distinct
}

/// The ways that are no part of another, once each.
fn fullest<'t>(ways: Vec<Way<'t>>) -> Vec<Vec<(&'static str, Element<'t>)>> {
    let is_part =
        |way: &Way| ways.iter().any(|other| other.len() > way.len() && way.iter().all(|it| other.contains(it)));
    let mut distinct = Vec::new();
    for way in ways.iter().filter(|way| !is_part(way)) {
        let captures: Vec<_> = way.iter().map(|&(_, name, element)| (name, element)).collect();
        distinct.extend((!distinct.contains(&captures)).then_some(captures));
    }
    distinct
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let anchor = |is_anchored: bool| if is_anchored { " ." } else { "" };
        let list = |parts: &[(bool, Self)]| -> String {
            parts.iter().map(|(is_anchored, part)| format!("{} {part}", anchor(*is_anchored))).collect()
        };
        self.field.iter().try_for_each(|field| write!(out, "{field}: "))?;
        match &self.form {
            Form::Element(head, ..) if head == "_" => write!(out, "_"),
            Form::Element(head, ..) if head.starts_with('\'') => write!(out, "\"{}\"", &head[1..head.len() - 1]),
            Form::Element(head, parts, is_anchored, absent) => {
                let absent = absent.as_ref().map(|field| format!(" !{field}")).unwrap_or_default();
                write!(out, "({}{absent}{}{})", head.trim_matches(['(', ')']), list(parts), anchor(*is_anchored))
            }
            // A bare `_` at the start would read as a parent.
            Form::Group(parts) if parts[0].1.to_string() == "_" => write!(out, "([_]{})", list(&parts[1..])),
            Form::Group(parts) => write!(out, "({})", list(parts)),
            Form::Choice(parts) => write!(out, "[{} {}]", parts[0], parts[1]),
        }?;
        write!(out, "{}", self.suffix)?;
        self.capture.iter().try_for_each(|name| write!(out, " @{name}"))
    }
}

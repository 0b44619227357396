//! What a language's query says of the nodes and tokens of one tree.

use felys_peg::query::Match;
use felys_peg::{Element, Node, NodeId};

use crate::Span;
use crate::outline::Heading;
use crate::vocabulary::{Meaning, Role, Rule, Tag, Vocabulary};

/// What is said of one node or token.
#[derive(Clone, Copy, Default)]
pub struct Mark<'q> {
    /// For a token that the file does not define, and for one that it does.
    pub colours: [Option<&'q Rule>; 2],
    pub scope: Option<&'q Rule>,
    pub name: Option<Name<'q>>,
    /// Whether it has a plain `@local.fixed`, and the kind of its `@local.fixed.KIND`.
    pub is_fixed: bool,
    pub pinned: Option<Tag>,
    /// Whether it is a name of the same role as its parent.
    pub is_part: bool,
    /// Whether it belongs to the scope around the one that it stands in.
    pub is_outside: bool,
}

#[derive(Clone, Copy)]
pub struct Name<'q> {
    pub rule: &'q Rule,
    /// The bytes of a member's owner, or of a definition's value, as start and end. They are 0 if there is none.
    pub partner: (u32, u32),
}

/// The captures of one match that tie names to each other or to other files.
#[derive(Clone, Default)]
pub struct Link<'q> {
    /// A path, from its first capture to its last.
    pub import: Option<(Span, &'q Rule)>,
    pub import_name: Option<Span>,
    pub imports_all: bool,
    pub definition: Option<Span>,
    pub body: Option<NodeId>,
    /// An owner that has no member in its match.
    pub owner: Option<Span>,
    pub export: Option<Span>,
    pub export_name: Option<Span>,
    pub exports_all: bool,
}

pub struct Marks<'q> {
    /// The first says nothing. Most elements have that one, so the tables hold only indices.
    all: Vec<Mark<'q>>,
    by_node: Vec<u32>,
    /// By the offset at which the token starts. An empty token has no mark.
    by_token: Vec<u32>,
    pub links: Vec<Link<'q>>,
    /// Where the paths that lead to no file start.
    pub external: Vec<usize>,
    /// Each with the index of its pattern.
    pub headings: Vec<(usize, Heading)>,
    /// Whether some matches were too many to look at.
    pub is_partial: bool,
}

impl<'q> Marks<'q> {
    pub fn new(vocabulary: &'q Vocabulary, root: Node<'_>) -> Self {
        let mut marks = Self {
            all: vec![Mark::default()],
            by_node: vec![0; root.descendants().count()],
            by_token: vec![0; root.span().end],
            links: Vec::new(),
            external: Vec::new(),
            headings: Vec::new(),
            is_partial: false,
        };
        for found in vocabulary.query.matches(root) {
            match found {
                Ok(found) => marks.add(vocabulary, &found),
                Err(_) => marks.is_partial = true,
            }
        }
        marks.external.sort_unstable();
        marks.hand_down(root);
        marks
    }

    pub fn of(&self, element: Element<'_>) -> &Mark<'q> {
        &self.all[match element {
            Element::Node(node) => self.by_node[node.id().index()],
            Element::Token(token) if token.span().is_empty() => 0,
            Element::Token(token) => self.by_token[token.span().start],
        } as usize]
    }

    fn change(&mut self, element: Element<'_>, change: impl FnOnce(&mut Mark<'q>)) {
        let index = match element {
            Element::Node(node) => &mut self.by_node[node.id().index()],
            Element::Token(token) if token.span().is_empty() => return,
            Element::Token(token) => &mut self.by_token[token.span().start],
        };
        if *index == 0 {
            *index = self.all.len() as u32;
            self.all.push(Mark::default());
        }
        change(&mut self.all[*index as usize]);
    }

    fn add(&mut self, vocabulary: &'q Vocabulary, found: &Match<'q, '_>) {
        let captures = || found.captures().iter().filter_map(|it| Some((vocabulary.rule(found, it)?, it.element)));
        let all = |meaning| captures().filter(move |(rule, _)| rule.meaning == meaning).map(|(_, element)| element);
        let first = |meaning| all(meaning).next();
        let mut link = Link::default();
        for (rule, element) in captures() {
            let name = |partner: Span| Name { rule, partner: (partner.start as u32, partner.end as u32) };
            match rule.meaning {
                Meaning::Colour(_) => self.change(element, |mark| mark.paint(rule)),
                Meaning::Heading => {
                    let docs = || all(Meaning::Doc).map(Element::span).collect();
                    let heading = |title| Heading::new(vocabulary.word(rule.kind), title, element, docs());
                    self.headings.extend(first(Meaning::Title).map(|title| (found.pattern(), heading(title))));
                }
                Meaning::Scope => self.change(element, |mark| mark.scope = later(mark.scope, Some(rule))),
                Meaning::Fixed if rule.kind == Tag::NONE => self.change(element, |mark| mark.is_fixed = true),
                Meaning::Fixed => self.change(element, |mark| mark.pinned = Some(rule.kind)),
                Meaning::Part => self.change(element, |mark| mark.is_part = true),
                Meaning::Outside => self.change(element, |mark| mark.is_outside = true),
                Meaning::Name(Role::Member) => {
                    let owner = first(Meaning::Owner).map(Element::span).unwrap_or_default();
                    self.change(element, |mark| mark.offer(name(owner)));
                }
                Meaning::Name(Role::Definition | Role::Implicit) => {
                    let end = all(Meaning::Value).map(value_end).max().unwrap_or_default();
                    // The name of a body is in the scope around it, also where it is written inside.
                    let is_outside = first(Meaning::Body).is_some_and(|it| it.span().contains(&element.span().start));
                    self.change(element, |mark| {
                        mark.offer(name(end..end));
                        mark.is_outside |= is_outside && rule.home.is_none();
                    });
                    link.definition = Some(element.span());
                }
                Meaning::Name(_) => self.change(element, |mark| mark.offer(name(0..0))),
                Meaning::Body => {
                    self.change(element, |mark| mark.scope = mark.scope.or(Some(rule)));
                    link.body = element.as_node().map(Node::id);
                }
                Meaning::Import => {
                    let start = link.import.as_ref().map_or(element.span().start, |(path, _)| path.start);
                    link.import = Some((start..element.span().end, rule));
                }
                Meaning::ImportName => {
                    self.change(element, |mark| mark.offer(name(0..0)));
                    link.import_name = Some(element.span());
                }
                Meaning::ExportName => {
                    self.change(element, |mark| mark.offer(name(0..0)));
                    link.export_name = Some(element.span());
                }
                Meaning::Export => {
                    if element.as_token().is_some() {
                        self.change(element, |mark| mark.offer(name(0..0)));
                    }
                    // One match can export several things, each under its own name.
                    let earlier = link.export.replace(element.span());
                    self.links.extend(earlier.map(|span| Link { export: Some(span), ..Link::default() }));
                }
                Meaning::ImportAll => link.imports_all = true,
                Meaning::ExportAll => link.exports_all = true,
                Meaning::External => self.external.push(element.span().start),
                Meaning::Owner if first(Meaning::Name(Role::Member)).is_none() => {
                    self.links.push(Link { owner: Some(element.span()), ..Link::default() });
                }
                Meaning::Title | Meaning::Doc | Meaning::Value | Meaning::Owner => {}
            }
        }
        if link.import.is_some() || link.body.is_some() || link.export.is_some() || link.export_name.is_some() {
            self.links.push(link);
        }
    }

    /// Gives a node's role to its parts, and its role and colour to the token that it only wraps. All that is in a fixed
    /// node is fixed.
    fn hand_down(&mut self, root: Node<'_>) {
        for node in root.descendants() {
            let Mark { colours, name, is_fixed, pinned, .. } = *self.of(Element::Node(node));
            if colours.iter().all(Option::is_none) && name.is_none() && !is_fixed && pinned.is_none() {
                continue;
            }
            let is_wrapper = node.children().nth(1).is_none();
            for child in node.children() {
                if is_fixed || pinned.is_some() {
                    self.change(child, |mark| {
                        (mark.is_fixed, mark.pinned) = (mark.is_fixed || is_fixed, mark.pinned.or(pinned))
                    });
                }
                if !is_wrapper && !self.of(child).is_part {
                    continue;
                }
                self.change(child, |mark| {
                    if is_wrapper {
                        mark.colours = [0, 1].map(|index| later(colours[index], mark.colours[index]));
                    }
                    // What is said of the child itself goes first.
                    let role = |name: Option<Name>| name.map(|name| name.rule.role());
                    if role(name) > role(mark.name) {
                        mark.name = name;
                    }
                });
            }
        }
    }
}

impl<'q> Mark<'q> {
    fn paint(&mut self, rule: &'q Rule) {
        for is_local in [false, true].into_iter().filter(|&it| rule.if_local.is_none_or(|wanted| wanted == it)) {
            let colour = &mut self.colours[usize::from(is_local)];
            *colour = later(*colour, Some(rule));
        }
    }

    fn offer(&mut self, name: Name<'q>) {
        let strength = |name: Name| (name.rule.role(), name.rule.rank);
        if self.name.is_none_or(|known| strength(known) <= strength(name)) {
            self.name = Some(name);
        }
    }
}

/// The rule that counts. On a tie it is the second.
fn later<'q>(first: Option<&'q Rule>, second: Option<&'q Rule>) -> Option<&'q Rule> {
    first.into_iter().chain(second).max_by_key(|rule| rule.rank)
}

/// A value that is yet to be typed may come anywhere before the end of its parent.
fn value_end(value: Element<'_>) -> usize {
    value.parent().filter(|_| value.text().is_empty()).map_or(value.span(), Node::span).end
}

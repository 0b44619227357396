//! Plans the layout of one node: what each gap between its children is, and which runs of them are grouped or indented.
//!
//! The plan is first guessed from the node's tokens and from the schema. `spacing` sets the spaces, and `brackets`,
//! `statements`, `phrases` and `chains` the line breaks, from the loosest to the tightest. Then `adjust` applies the
//! language's rules and the grammar's limits.

mod adjust;
mod brackets;
mod chains;
mod kinds;
mod phrases;
mod spacing;
mod statements;

use alloc::vec::Vec;
use core::ops::Range;

pub use adjust::MARKER;
use kinds::Kind;

use super::document::GroupKind;
use super::read::{Gap, Line, Role, Source};
use crate::ids::{FieldId, NodeId, NodeKind};
use crate::tree::{Element, Node, Siblings, Token};

/// What is left to write. A plan is some of these.
pub enum Step<'t> {
    Node(Node<'t>, Context),
    Token(usize),
    Verbatim(Range<usize>),
    /// The gap before this token.
    Gap(usize, Join),
    Begin(Region),
    End(Region),
}

/// What a gap becomes.
#[derive(Clone, Copy)]
pub struct Join {
    pub spaces: u8,
    pub line: Line,
    /// Whether it lies between two items of a list, so that it can keep a blank line.
    pub separates_items: bool,
    /// Whether it is the first or the last of a body, so that it keeps none.
    pub starts_body: bool,
    pub ends_body: bool,
}

impl Join {
    pub const SPACE: Self =
        Self { spaces: 1, line: Line::Never, separates_items: false, starts_body: false, ends_body: false };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    Group(GroupKind),
    Indent,
    /// Its lines start in the column of its first token.
    Column,
}

/// What a node's parent has planned for it.
#[derive(Clone, Copy)]
pub struct Context {
    continues: Option<Construct>,
    /// The levels by which the later lines of a list or a chain are indented.
    levels: u8,
}

impl Context {
    pub const ALONE: Self = Self { continues: None, levels: 1 };
}

/// What a node can go on with for its parent, so that the two are one group.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Construct {
    List,
    Clauses,
    Operators,
    /// A chain of calls, whose first line break is before this token.
    Calls(usize),
}

#[derive(Clone)]
struct Child<'t> {
    node: Option<Node<'t>>,
    kind: NodeKind,
    field: Option<FieldId>,
    tokens: Range<usize>,
    /// The roles of its first and its last token.
    first: Role,
    last: Role,
    /// The index of the child after it, or after its closer if it opens a pair of brackets.
    next: usize,
    /// The child that opens the brackets that it closes.
    opener: Option<usize>,
    /// The gap before it.
    join: Join,
    context: Context,
    is_verbatim: bool,
}

impl Child<'_> {
    /// Its role, if it is a token.
    fn role(&self) -> Option<Role> {
        self.node.is_none().then_some(self.first)
    }

    fn is(&self, role: Role) -> bool {
        self.role() == Some(role)
    }

    fn starts_operand(&self) -> bool {
        matches!(self.role(), None | Some(Role::Word | Role::Open(_)))
    }

    fn ends_operand(&self) -> bool {
        matches!(self.role(), None | Some(Role::Word | Role::Close(_)))
    }
}

/// A region over some children.
#[derive(Clone)]
struct Span {
    region: Region,
    children: Range<usize>,
    /// Whether it has the gap before the first.
    has_gap: bool,
}

pub struct Planner<'s, 't> {
    source: &'s Source<'t>,
    kinds: Vec<Kind>,
    /// The nodes that a comment turns formatting off for, in order.
    skipped: Vec<NodeId>,
    /// The number of runs in the source's `marked` that belong to nodes before this one.
    marked: usize,

    node: Node<'t>,
    own_kind: NodeKind,
    context: Context,
    children: Vec<Child<'t>>,
    /// Of two over the same children, the earlier is the outer.
    spans: Vec<Span>,
    /// The regions that have begun, each with the child that it ends before. It is here to keep its memory.
    open: Vec<(Region, usize)>,
}

impl<'s, 't> Planner<'s, 't> {
    pub fn new(source: &'s Source<'t>) -> Self {
        let kinds = kinds::kinds(source);
        Self {
            source,
            skipped: adjust::skipped_nodes(source, &kinds),
            kinds,
            marked: 0,

            node: source.tree.root(),
            own_kind: NodeKind::default(),
            context: Context::ALONE,
            children: Vec::new(),
            spans: Vec::new(),
            open: Vec::new(),
        }
    }

    /// Pushes the steps of a node, last first. Nodes must come in the order of their ids.
    pub fn plan(&mut self, node: Node<'t>, context: Context, steps: &mut Vec<Step<'t>>) {
        (self.node, self.own_kind, self.context) = (node, node.kind_id(), context);
        self.spans.clear();
        self.collect_children();
        if self.children.len() > 1 {
            self.guess();
        } else if let [only] = &mut self.children[..] {
            only.context = Context { continues: None, ..context };
        }
        self.adjust();
        let start = steps.len();
        self.write(steps);
        steps[start..].reverse();
    }

    fn collect_children(&mut self) {
        let source = self.source;
        self.children.clear();
        for element in Siblings::of(self.node) {
            let tokens = source.tokens_of(element);
            if tokens.is_empty() {
                continue;
            }
            let (mut node, mut first) = (element.as_node(), source.tokens[tokens.start].role);
            let mut last = source.tokens[tokens.end - 1].role;
            match element {
                Element::Token(token) if first.is_keyword() && self.is_name(token) => {
                    (first, last) = (Role::Word, Role::Word)
                }
                Element::Node(leaf) if tokens.len() == 1 && !first.separates() => {
                    // `peg operator: '+' / '-' ;` makes nodes that are no more than their tokens.
                    match matches!(first, Role::Operator | Role::Assign)
                        && !self.kinds[leaf.kind_id().index()].is_operand
                    {
                        true => node = None,
                        false => (first, last) = (Role::Word, Role::Word),
                    }
                }
                _ => {}
            }
            self.children.push(Child {
                node,
                kind: node.map(Node::kind_id).unwrap_or_default(),
                field: element.field_id(),
                tokens,
                first,
                last,
                next: self.children.len() + 1,
                opener: None,
                join: Join::SPACE,
                context: Context::ALONE,
                is_verbatim: node.is_some_and(|node| self.skipped.binary_search(&node.id()).is_ok()),
            });
        }
    }

    /// Whether a token is a soft keyword that the node does not ask for.
    fn is_name(&self, token: Token<'_>) -> bool {
        let asked = self.source.tree.language().editing.soft_keywords.as_chunks().0;
        let is_soft = usize::from(token.terminal()) != token.kind_id().index();
        is_soft && !asked.contains(&[self.node.kind_id().0, token.terminal()])
    }

    fn guess(&mut self) {
        let all = 0..self.children.len();
        self.pair_brackets();
        self.set_spaces();
        let has_body = !self.kind().is_block && self.bodies();
        self.statements(all.clone(), self.kind().is_block || self.is_top() && !self.kind().is_operand, has_body);
        for closer in all {
            self.children[closer].opener.into_iter().for_each(|opener| self.brackets(opener, closer));
        }
    }

    /// Turns the children and the spans into steps. A span that would cross an earlier one ends with it.
    fn write(&mut self, steps: &mut Vec<Step<'t>>) {
        self.spans.sort_by_key(|span| (span.children.start, !span.has_gap, core::cmp::Reverse(span.children.end)));
        let (mut spans, mut open) = (self.spans.iter().peekable(), core::mem::take(&mut self.open));
        let mut verbatim_until = 0;
        for (index, child) in self.children.iter().enumerate() {
            for has_gap in [true, false] {
                while let Some(span) = spans.next_if(|span| (span.children.start, span.has_gap) == (index, has_gap)) {
                    open.push((
                        span.region,
                        open.last().map_or(span.children.end, |&(_, end)| end.min(span.children.end)),
                    ));
                    steps.push(Step::Begin(span.region));
                }
                if has_gap && index > 0 && child.tokens.start >= verbatim_until {
                    steps.push(Step::Gap(child.tokens.start, child.join));
                }
            }
            match child.node {
                _ if child.tokens.start < verbatim_until => {}
                _ if child.is_verbatim => {
                    verbatim_until = self.verbatim_end(child);
                    steps.push(Step::Verbatim(child.tokens.start..verbatim_until));
                }
                Some(node) if child.tokens.len() > 1 => steps.push(Step::Node(node, child.context)),
                _ => steps.push(Step::Token(child.tokens.start)),
            }
            while let Some((region, _)) = open.pop_if(|(_, end)| *end <= index + 1) {
                steps.push(Step::End(region));
            }
        }
        self.open = open;
    }

    #[inline]
    fn kind(&self) -> &Kind {
        &self.kinds[self.own_kind]
    }

    /// The kind of a child that is a node.
    #[inline]
    fn kind_of(&self, index: usize) -> Option<&Kind> {
        self.children[index].node.map(|_| &self.kinds[self.children[index].kind])
    }

    /// Whether the node is the root, or what the root is there to wrap.
    fn is_top(&self) -> bool {
        self.node.parent().is_none_or(|parent| self.kind().is_top && parent.id() == NodeId::ROOT)
    }

    #[inline]
    fn is_operand_node(&self, index: usize) -> bool {
        index < self.children.len() && self.kind_of(index).is_some_and(|kind| kind.is_operand)
    }

    #[inline]
    fn is_keyword(&self, index: usize) -> bool {
        self.children[index].role().is_some_and(Role::is_keyword)
    }

    /// Whether a child starts with this word, in any case.
    fn is_word(&self, index: usize, word: &str) -> bool {
        self.text(index).eq_ignore_ascii_case(word)
    }

    fn set_role(&mut self, index: usize, role: Role) {
        (self.children[index].first, self.children[index].last) = (role, role);
    }

    /// The gap before a child, as it is in the source.
    #[inline]
    fn gap(&self, index: usize) -> Gap {
        self.source.tokens[self.children[index].tokens.start].gap
    }

    /// The text of a child's first token.
    #[inline]
    fn text(&self, index: usize) -> &'t str {
        self.source.tokens[self.children[index].tokens.start].text
    }

    fn tokens_of(&self, node: Node<'_>) -> Range<usize> {
        self.source.tokens_of(Element::Node(node))
    }

    /// The first of some children that passes a test, leaving out what is between brackets.
    #[inline]
    fn find(&self, children: Range<usize>, test: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        let next = |&index: &usize| Some(self.children[index].next).filter(|&next| next < children.end);
        core::iter::successors(children.clone().next(), next).find(|&index| test(self, index))
    }

    /// Whether a token with this role is among some children, and not between brackets.
    fn has(&self, children: Range<usize>, role: Role) -> bool {
        self.find(children, |it, index| it.children[index].is(role)).is_some()
    }

    fn group(&mut self, kind: GroupKind, children: Range<usize>) {
        self.spans.push(Span { region: Region::Group(kind), children, has_gap: false });
    }

    /// Groups some children, unless they are all of a node that goes on with its parent's group.
    fn group_unless_continued(&mut self, construct: Construct, children: Range<usize>) {
        if self.context.continues != Some(construct) || children.len() < self.children.len() {
            self.group(GroupKind::Plain, children);
        }
    }

    /// Indents some children, and the gap before them.
    fn indent(&mut self, children: Range<usize>) {
        self.spans.push(Span { region: Region::Indent, children, has_gap: true });
    }

    /// Makes a group of the gap before some children and of them, which puts them on the next line if they do not fit.
    fn hang(&mut self, children: Range<usize>) {
        self.children[children.start].join.line = Line::Soft;
        self.spans.push(Span { region: Region::Group(GroupKind::Plain), children: children.clone(), has_gap: true });
        self.indent(children);
    }
}

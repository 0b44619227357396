//! The rules as one graph of nodes, with what deriving programs needs to know of each.
//!
//! It is built from the literal plan, in which precedence and direct left recursion are loops already. So whatever
//! is derived from it respects the levels of operators.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Index;

use felys_compile::Plan;
use felys_compile::rules::{Components, Expr, Form, NoteId, Set, ShapeId};
use felys_lexer::scan::Scanner;
use felys_notation::lower::Model;
use felys_notation::syntax::ast::Span;

/// What a token costs. A call costs 1, so that of two derivations of one length the more direct is cheaper.
pub(crate) const TOKEN: u32 = 256;
/// What a token costs more if it is not a name, since `a.b` makes a better example than `true.b`.
const NOT_A_NAME: u32 = 4;
/// What a lookahead costs. It may refuse what follows, so a way round it is worth a token and a half.
const CONDITION: u32 = TOKEN * 3 / 2;
/// The cost of what cannot be derived.
pub(crate) const NEVER: u32 = u32::MAX;

/// The number of a node in its [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

/// What a node does with its children.
#[derive(Debug, PartialEq)]
pub(crate) enum Op {
    /// Takes a token of `set`. A derivation writes one of `choices`.
    Token {
        set: Set,
        choices: Vec<u16>,
    },
    End,
    Touch,
    /// `$`, or if the flag is false `!$`.
    LineBreak(bool),
    /// An item of an aligned list, as its one child.
    Offside,
    /// The next token starts another item of an aligned list.
    InColumn,
    /// The next token is one whose text is repeated, or one that repeats it.
    Echo(NoteId),
    /// The body of a rule, as its one child. It `grows` if it has left recursion that is not a plain loop.
    Rule {
        grows: bool,
    },
    Call,
    Sequence,
    Choice,
    Loop,
    Ahead,
    Not,
    Required,
    /// An error if its child matches.
    Forbid,
    /// The end of the alternative with this shape.
    Finish(ShapeId),
}

#[derive(Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub children: Vec<NodeId>,
    /// The nodes that it is derived from: the calls of a rule, or else one node. What is in a lookahead is not derived.
    pub parents: Vec<NodeId>,
    /// The rule that it is written in.
    pub rule: usize,
    /// Where it is written, or else the nearest thing to that.
    pub span: Span,
    pub start: Start,
    /// The cost of its cheapest derivation.
    pub cost: u32,
    /// Whether it has derivations of any length, and may be used to make a program long.
    pub is_elastic: bool,
    /// Whether it can reach itself before taking a token, so that what it matches depends on the round of growth.
    pub is_cyclic: bool,
    /// The cost of the cheapest program around it, and its parent there.
    pub context: (u32, Option<NodeId>),
}

/// How a derivation of a node can begin.
///
/// Unlike the parser's [`felys_compile::rules::Start`], it ignores lookaheads, which are not derived, has the terminals of
/// a contextual lexeme in place of those that the scanner makes there, and keeps the FIRST set of a required item.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Start {
    pub first: Set,
    pub is_nullable: bool,
    /// Whether it can raise an error before it has taken a token.
    pub raises: bool,
}

pub(crate) struct Graph {
    nodes: Vec<Node>,
    /// A call of the rule that programs start from.
    pub root: NodeId,
    /// The terminals before which some rule asks whether there is trivia.
    pub touchy: Set,
    /// Whether some rule asks for a line break, and whether some rule repeats a text.
    pub sees_lines: bool,
    pub has_echoes: bool,
}

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Node {
    /// The children that a derivation enters.
    pub fn derived(&self) -> &[NodeId] {
        if self.is_lookahead() { &[] } else { &self.children }
    }

    pub fn is_lookahead(&self) -> bool {
        matches!(self.op, Op::Ahead | Op::Not | Op::Forbid)
    }

    /// Whether it takes no token, and holds or not by the tokens around it.
    pub fn is_condition(&self) -> bool {
        self.is_lookahead() || matches!(self.op, Op::End | Op::Touch | Op::LineBreak(_) | Op::InColumn)
    }

    /// About how many tokens its cheapest derivation has.
    pub fn length(&self) -> usize {
        (self.cost / TOKEN) as usize
    }
}

impl Graph {
    /// `writable` has the terminals that some text becomes, and `names` those of them that read best.
    pub fn new(model: &Model, scanner: &Scanner, start: usize, writable: &Set, names: &Set) -> Self {
        let plan = Plan::literal(&model.rules_to_run(), scanner);
        let mut graph =
            Self { nodes: Vec::new(), root: NodeId(0), touchy: Set::default(), sees_lines: false, has_echoes: false };
        // The first nodes are the routines, so that a call can name one that is yet to be filled in.
        for routine in &plan.routines {
            graph.push(
                Op::Rule { grows: routine.grows },
                Vec::new(),
                routine.rule.index(),
                &model.rules[routine.rule].span,
            );
        }
        for (index, routine) in plan.routines.iter().enumerate() {
            graph.nodes[index].children = vec![graph.add(&routine.body, routine.rule.index(), model, writable)];
        }
        graph.root = graph.push(Op::Call, vec![NodeId(start as u32)], start, &model.rules[start].span);
        for id in graph.ids() {
            graph[id].derived().to_vec().iter().for_each(|child| graph.nodes[child.index()].parents.push(id));
        }
        graph.find_starts();
        graph.find_costs(names);
        graph.find_cycles();
        graph.find_contexts();
        let pairs = graph.nodes.iter().filter(|node| node.op == Op::Sequence).flat_map(|node| node.children.windows(2));
        let touched =
            pairs.filter(|pair| graph[pair[0]].op == Op::Touch).flat_map(|pair| graph[pair[1]].start.first.iter());
        graph.touchy = touched.collect();
        graph.sees_lines = graph.nodes.iter().any(|node| matches!(node.op, Op::LineBreak(_)));
        graph.has_echoes = graph.nodes.iter().any(|node| matches!(node.op, Op::Echo(_)));
        graph
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The nodes that are a part of some program.
    pub fn reachable(&self) -> impl Iterator<Item = NodeId> {
        self.ids().filter(|&id| self.is_reachable(id))
    }

    pub fn is_reachable(&self, id: NodeId) -> bool {
        self[id].context.0 < NEVER
    }

    /// About how many tokens the shortest program through a node has.
    pub fn length_through(&self, id: NodeId) -> usize {
        (self[id].context.0.saturating_add(self[id].cost) / TOKEN) as usize
    }

    /// Whether a node is a `&x` with a rule in it. It can fail by a trap in that rule, and still hold in the BNF.
    pub fn looks_into_rule(&self, id: NodeId) -> bool {
        fn has_call(graph: &Graph, id: NodeId) -> bool {
            graph[id].op == Op::Call || graph[id].children.iter().any(|&child| has_call(graph, child))
        }
        self[id].op == Op::Ahead && has_call(self, id)
    }

    /// Whether a node is a call that the plan made, and that is not written in the grammar.
    pub fn is_helper(&self, id: NodeId) -> bool {
        self[id].op == Op::Call && self[id].span == self[self[id].children[0]].span
    }

    /// What stands before and after a child of a sequence. A child of any other node has nothing beside it.
    pub fn siblings(&self, parent: NodeId, child: NodeId) -> (&[NodeId], &[NodeId]) {
        let Node { op: Op::Sequence, children, .. } = &self[parent] else { return (&[], &[]) };
        // A child is numbered when it is finished, so they are in order.
        let place = children.partition_point(|&other| other < child);
        (&children[..place], &children[place + 1..])
    }

    pub fn cost_of(&self, items: &[NodeId]) -> u32 {
        items.iter().fold(0, |sum, &item| sum.saturating_add(self[item].cost))
    }

    /// For each node, the indices of some of its neighbours, as [`Components`] takes them.
    pub fn edges<'a>(&'a self, of: impl Fn(&'a Node) -> &'a [NodeId]) -> Vec<Vec<usize>> {
        self.nodes.iter().map(|node| of(node).iter().map(|id| id.index()).collect()).collect()
    }

    fn push(&mut self, op: Op, children: Vec<NodeId>, rule: usize, span: &Span) -> NodeId {
        self.nodes.push(Node {
            op,
            children,
            parents: Vec::new(),
            rule,
            span: span.clone(),
            start: Start::default(),
            cost: NEVER,
            is_elastic: false,
            is_cyclic: false,
            context: (NEVER, None),
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn add(&mut self, expr: &Expr, rule: usize, model: &Model, writable: &Set) -> NodeId {
        let mut children: Vec<NodeId> = expr.children().map(|child| self.add(child, rule, model, writable)).collect();
        let mut span = &expr.span;
        let op = match &expr.form {
            Form::Token(set, _) | Form::Contextual { terminals: set, .. } => {
                // Where any name will do, a soft keyword is written only by chance.
                let kind = |terminal: usize| &model.kinds[terminal];
                let is_special =
                    |one| kind(one).literal.is_some() && kind(one).refines.is_some_and(|of| set.contains(of));
                let (special, plain): (Vec<_>, Vec<_>) = set.and(writable).iter().partition(|&one| is_special(one));
                let choices = if plain.is_empty() { special } else { plain };
                Op::Token { set: set.clone(), choices: choices.into_iter().map(|one| one as u16).collect() }
            }
            Form::Call(callee, _) => {
                children.push(NodeId(*callee as u32));
                Op::Call
            }
            Form::End => Op::End,
            Form::Touch => Op::Touch,
            Form::LineBreak(holds) => Op::LineBreak(*holds),
            Form::Offside(_) => Op::Offside,
            Form::InColumn => Op::InColumn,
            Form::Note(note) => Op::Echo(*note),
            Form::Same(comparison) => Op::Echo(comparison.note),
            Form::Sequence(_) => {
                children.windows(2).for_each(|pair| self.narrow(pair[0], pair[1]));
                Op::Sequence
            }
            Form::Choice(_) => Op::Choice,
            Form::Star(_) | Form::Extend(_) => Op::Loop,
            Form::Plus(..) => unreachable!("a plan has no `+`"),
            Form::Ahead(_) => Op::Ahead,
            Form::Not(_) => Op::Not,
            Form::Required(..) => Op::Required,
            Form::Forbid(_) => Op::Forbid,
            Form::Finish { shape, .. } => {
                let alternatives = &model.rules[rule].alternatives;
                span = &alternatives[shape.index() - alternatives[0].shape.index()].expr.span;
                Op::Finish(*shape)
            }
        };
        // What the plan made has no span. An alternative takes that of its `Finish`, which ends it.
        let finish = children.iter().rfind(|&&child| matches!(self[child].op, Op::Finish(_)));
        let borrowed = finish.or(children.last()).map_or(&model.rules[rule].span, |&child| &self[child].span);
        let span = if span.is_empty() { borrowed } else { span }.clone();
        self.push(op, children, rule, &span)
    }

    /// In `!('a' / 'b') .`, a derivation need not try the tokens that the lookahead refuses.
    fn narrow(&mut self, lookahead: NodeId, token: NodeId) {
        let (Op::Not, &[operand]) = (&self[lookahead].op, &self[lookahead].children[..]) else { return };
        let options = if self[operand].op == Op::Choice { &self[operand].children[..] } else { &[operand] };
        let sets =
            options.iter().filter_map(|&one| if let Op::Token { set, .. } = &self[one].op { Some(set) } else { None });
        let refused = sets.fold(Set::default(), |all, set| all.or(set));
        if let Op::Token { choices, .. } = &mut self.nodes[token.index()].op
            && choices.iter().any(|&terminal| !refused.contains(terminal as usize))
        {
            choices.retain(|&terminal| !refused.contains(terminal as usize));
        }
    }

    fn find_starts(&mut self) {
        let starts = Components::solve(&self.edges(Node::derived), Start::default(), |index, known: &[Start]| {
            let node = &self.nodes[index];
            if let Op::Token { set, .. } = &node.op {
                return Start { first: set.clone(), ..Start::default() };
            }
            let raises = matches!(node.op, Op::Required | Op::Forbid);
            let mut start = Start { first: Set::default(), is_nullable: node.op != Op::Choice, raises };
            for child in node.derived().iter().map(|child| &known[child.index()]) {
                (start.first, start.raises) = (start.first.or(&child.first), start.raises || child.raises);
                match node.op {
                    Op::Choice | Op::Loop => start.is_nullable |= child.is_nullable,
                    _ if child.is_nullable => {}
                    _ => return Start { is_nullable: false, ..start },
                }
            }
            start
        });
        self.nodes.iter_mut().zip(starts).for_each(|(node, start)| node.start = start);
    }

    fn find_costs(&mut self, names: &Set) {
        let costs = Components::solve(&self.edges(Node::derived), NEVER, |index, known: &[u32]| {
            let node = &self.nodes[index];
            let children = node.children.iter().map(|child| known[child.index()]);
            match &node.op {
                Op::Token { choices, .. } if choices.is_empty() => NEVER,
                Op::Token { choices, .. } if names.contains(choices[0] as usize) => TOKEN,
                Op::Token { .. } => TOKEN + NOT_A_NAME,
                // `!()` is how a parameter says no.
                Op::Not if self[node.children[0]].op == Op::Sequence && self[node.children[0]].children.is_empty() => {
                    NEVER
                }
                Op::End | Op::Ahead | Op::LineBreak(true) => CONDITION,
                Op::Not | Op::Forbid | Op::Loop => 0,
                Op::Choice => children.min().unwrap_or(NEVER),
                op => children.fold(u32::from(*op == Op::Call), u32::saturating_add),
            }
        });
        self.nodes.iter_mut().zip(costs).for_each(|(node, cost)| node.cost = cost);
    }

    fn find_cycles(&mut self) {
        let leading = self.edges(|node| {
            let blocking = node.children.iter().position(|&child| !self[child].start.is_nullable);
            blocking.filter(|_| node.op == Op::Sequence).map_or(&node.children, |last| &node.children[..=last])
        });
        let (left, any) = (Components::new(&leading), Components::new(&self.edges(Node::derived)));
        self.nodes.iter_mut().zip(left.cyclic).for_each(|(node, is_cyclic)| node.is_cyclic = is_cyclic);
        // A run of one token, such as `NEWLINE*`, is no way to fill a program, unless there is no other.
        for counts_runs in [false, true] {
            for &index in &any.order {
                let node = &self.nodes[index];
                let repeats =
                    node.op == Op::Loop && (counts_runs || !matches!(self[node.children[0]].op, Op::Token { .. }));
                let inherits = node.derived().iter().any(|&child| self[child].is_elastic);
                self.nodes[index].is_elastic = any.cyclic[index] || repeats || inherits;
            }
            if self[self.root].is_elastic {
                break;
            }
        }
    }

    /// Dijkstra's algorithm, from the root down.
    fn find_contexts(&mut self) {
        let mut queue = BinaryHeap::from([Reverse((0, self.root, None))]);
        while let Some(Reverse((cost, id, parent))) = queue.pop() {
            if cost >= self[id].context.0 || self[id].cost == NEVER {
                continue;
            }
            self.nodes[id.index()].context = (cost, parent);
            for &child in self[id].derived() {
                let beside = if self[id].op == Op::Sequence { self[id].cost - self[child].cost } else { 0 };
                queue.push(Reverse((cost.saturating_add(beside).saturating_add(1), child, Some(id))));
            }
        }
    }
}

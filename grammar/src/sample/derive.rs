//! Derives random words that the parser will read just as they were derived.
//!
//! It works from the last word to the first. All that follows a node is then known when the node is derived, so each
//! lookahead, each earlier alternative and each loop that must stop can be tried on the spot, and a bad draw costs
//! only its own part of the program.

use felys_compile::rules::{NoteId, ShapeId};

use super::dice::Dice;
use super::graph::{Graph, NEVER, NodeId, Op};
use super::matcher::{Gap, Items, MAX_DEPTH, Matcher, Outcome, Word};

/// How often a sequence, or a pass through a loop, is drawn before it is given up.
const DRAWS: usize = 3;
/// The nodes that a call may visit: so many for each word that it is to yield, and for a few more. Past that it fails,
/// and its caller tries something else.
const STEPS_PER_WORD: usize = 500;
const SPARE_WORDS: usize = 4;
/// The steps of the matcher, for each of those.
const MATCHING_PER_STEP: usize = 20;
/// Below this depth everything is as short as it can be, so that it ends before the limit.
const ROOMY_DEPTH: usize = MAX_DEPTH / 3;
/// An item of a list has at most this many spare words, and an eighth of those that the list has.
const LONG_ITEM: usize = 40;
/// How often the way to a target may leave the cheapest one.
const MAX_TURNS: usize = 8;
/// The most words that a rule may need, or that may be asked for.
pub(super) const MAX_WORDS: usize = 1_000_000;

pub(crate) struct Derivation {
    pub words: Vec<Word>,
    /// The alternatives that it went through.
    pub shapes: Vec<ShapeId>,
}

/// How the rules are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semantics {
    /// As the parser does: a choice takes its first match, and a loop all that it can.
    Ordered,
    /// As plain BNF with lookaheads, so the parser may reject the words.
    Bnf,
}

/// A program of about `size` words at most, through the node `target` if there is one. `fuel` caps its steps.
pub(crate) fn derive(
    graph: &Graph,
    semantics: Semantics,
    dice: &mut Dice,
    size: usize,
    target: Option<NodeId>,
    fuel: &mut usize,
) -> Option<Derivation> {
    let shortest = graph[graph.root].length();
    if shortest > MAX_WORDS || *fuel == 0 {
        return None;
    }
    let route = target.map_or(Some(Vec::new()), |target| route(graph, dice, target))?;
    let deadline = allowance(size + shortest + route.len()).min(*fuel);
    let matching = deadline.saturating_mul(MATCHING_PER_STEP);
    let matcher = Matcher::new(graph, &[], matching);
    let (is_ordered, shapes, echoes) = (semantics == Semantics::Ordered, Vec::new(), Vec::new());
    let mut deriver = Deriver { graph, is_ordered, dice, matcher, shapes, echoes, steps: 0, deadline, depth: 0 };
    let needed = target.map_or(shortest, |target| graph.length_through(target));
    let is_done = deriver.node(graph.root, size.saturating_sub(needed), &route);
    *fuel = fuel.saturating_sub(deriver.steps + route.len() + (matching - deriver.matcher.fuel) / MATCHING_PER_STEP);
    is_done.then(|| Derivation { words: deriver.matcher.words(), shapes: deriver.shapes })
}

pub(super) fn allowance(words: usize) -> usize {
    (words + SPARE_WORDS).saturating_mul(STEPS_PER_WORD)
}

/// The nodes from below the root down to the target. It is the cheapest way, but for a few random turns.
fn route(graph: &Graph, dice: &mut Dice, target: NodeId) -> Option<Vec<NodeId>> {
    let (mut route, mut node, mut turns) = (Vec::new(), target, dice.below(MAX_TURNS + 1));
    while node != graph.root {
        route.push(node);
        let callers = &graph[node].parents;
        let turn = (turns > 0 && callers.len() > 1 && dice.one_in(4)).then(|| callers[dice.below(callers.len())]);
        turns -= usize::from(turn.is_some());
        node = turn.filter(|&caller| graph.is_reachable(caller)).or(graph[node].context.1)?;
    }
    route.reverse();
    Some(route)
}

struct Deriver<'a> {
    graph: &'a Graph,
    is_ordered: bool,
    dice: &'a mut Dice,
    /// It holds the words so far.
    matcher: Matcher<'a>,
    shapes: Vec<ShapeId>,
    /// The texts that the innermost rule repeats, each with the place of its last word.
    echoes: Vec<(NoteId, usize)>,
    steps: usize,
    deadline: usize,
    depth: usize,
}

impl Deriver<'_> {
    /// Puts a derivation of the node in front of the words, with up to `spare` words more than it needs, and by way
    /// of the nodes in `route`. If that fails, it leaves all as it was.
    fn node(&mut self, id: NodeId, spare: usize, route: &[NodeId]) -> bool {
        self.steps += 1;
        if self.steps > self.deadline || self.depth >= MAX_DEPTH || self.graph[id].cost == NEVER {
            return false;
        }
        self.depth += 1;
        let spare = if self.depth < ROOMY_DEPTH { spare } else { 0 };
        let is_done = self.attempt(|this| this.enter(id, spare, route));
        self.depth -= 1;
        is_done
    }

    fn attempt(&mut self, derive: impl FnOnce(&mut Self) -> bool) -> bool {
        let (front, gap, shapes) = (self.matcher.front(), self.matcher.gap(), self.shapes.len());
        let is_done = derive(self);
        if !is_done {
            self.matcher.cut(front, gap);
            self.shapes.truncate(shapes);
        }
        is_done
    }

    fn enter(&mut self, id: NodeId, spare: usize, route: &[NodeId]) -> bool {
        let (node, end) = (&self.graph[id], self.matcher.front());
        let onward = route.get(1..).unwrap_or_default();
        match &node.op {
            Op::Token { choices, .. } => {
                let terminal = choices[self.dice.below(choices.len())];
                let items = Items { continued: self.matcher.open_items, begins: false };
                self.matcher.prepend(Word { terminal, site: id, gap: Gap::Free, echo: None, items });
                true
            }
            Op::Touch => {
                self.matcher.cut(end, Gap::Touching);
                true
            }
            Op::LineBreak(true) | Op::InColumn => {
                let gap = self.matcher.gap();
                let is_aligned = node.op == Op::InColumn || gap == Gap::Aligned;
                self.matcher.cut(end, if is_aligned { Gap::Aligned } else { Gap::Broken });
                gap != Gap::Touching
            }
            Op::Offside => {
                self.matcher.open_items += 1;
                let is_done = self.node(node.children[0], spare, onward);
                self.matcher.open_items -= 1;
                if is_done {
                    self.matcher.begin_item();
                }
                is_done
            }
            Op::Echo(note) => {
                let known = self.echoes.iter().find(|(other, _)| other == note).copied();
                self.echoes.extend(known.is_none().then_some((*note, end)));
                // The note after a repeated token has an odd number, and stands before some other word.
                if note.index() % 2 == 0 {
                    self.matcher.set_echo(known.map_or(end, |(_, place)| place));
                }
                true
            }
            Op::Finish(shape) => {
                self.shapes.push(*shape);
                true
            }
            Op::Ahead if !self.is_ordered && self.graph.looks_into_rule(id) => true,
            Op::End | Op::LineBreak(false) | Op::Ahead | Op::Not | Op::Forbid => {
                node.is_cyclic || self.matcher.run(id, end) == Outcome::Matched(end)
            }
            Op::Rule { .. } | Op::Required => self.node(node.children[0], spare, onward),
            Op::Call => {
                let (outer, rule) = (self.deadline, node.children[0]);
                self.deadline = outer.min(self.steps.saturating_add(allowance(spare + node.length() + route.len())));
                let echoes = std::mem::take(&mut self.echoes);
                let is_done = self.node(rule, spare, onward);
                (self.deadline, self.echoes) = (outer, echoes);
                // The decisions inside a cycle of left recursion can be judged only together, from outside.
                let is_unproven = self.is_ordered && self.graph[rule].is_cyclic && !node.is_cyclic;
                is_done && (!is_unproven || self.matcher.run(id, self.matcher.front()) == Outcome::Matched(end))
            }
            Op::Sequence => self.sequence(id, spare, route),
            Op::Choice => self.choice(id, spare, route),
            Op::Loop if node.is_elastic => self.repeat(node.children[0], spare, route),
            Op::Loop => {
                let passes = std::iter::repeat_with(|| self.dice.one_in(2)).take_while(|&again| again).count();
                self.repeat(node.children[0], spare.min(passes), route)
            }
        }
    }

    /// An item that fails may do better before other words. Each new draw has more room, since the shortest form may be
    /// just what a lookahead refuses.
    fn sequence(&mut self, id: NodeId, spare: usize, route: &[NodeId]) -> bool {
        let (end, last) = (self.matcher.front(), self.graph[id].children.last());
        let ends_in_loop = last.is_some_and(|&last| self.graph[last].op == Op::Loop);
        for draw in 0..DRAWS {
            let mut has_written = false;
            let is_done = self.attempt(|this| {
                let is_done = this.items(id, spare + 2 * draw, route, draw > 0);
                has_written = this.matcher.front() > end;
                is_done
            });
            let may_do_better = has_written || ends_in_loop && draw == 0;
            if is_done || !may_do_better {
                return is_done;
            }
        }
        false
    }

    /// What an item leaves of its share goes to those before it.
    fn items(&mut self, id: NodeId, mut spare: usize, route: &[NodeId], is_redrawn: bool) -> bool {
        let (graph, items) = (self.graph, &self.graph[id].children);
        let mut takers = items.iter().filter(|&&item| graph[item].is_elastic).count();
        items.iter().rev().all(|&item| {
            let share = match graph[item].op {
                // Most of the room goes to the target and to what stands near it.
                _ if route.first() == Some(&item) => spare - self.dice.below(spare / 8 + 1),
                _ if route.first().is_some_and(|&aimed| aimed < item) => {
                    self.dice.below(spare / (2 * takers).max(4) + 1)
                }
                _ if !graph[item].is_elastic || takers == 1 => spare,
                Op::Loop if is_redrawn => spare.max(graph[graph[item].children[0]].length()),
                // In a ladder of operators most levels have none.
                Op::Loop if self.dice.one_in(2) => 0,
                _ => self.dice.below(2 * spare / takers + 1).min(spare),
            };
            takers -= usize::from(graph[item].is_elastic);
            let end = self.matcher.front();
            let is_done = self.node(item, share, route.strip_prefix(&[item]).unwrap_or_default());
            spare = (spare + graph[item].length()).saturating_sub(self.matcher.front() - end).min(spare);
            is_done
        })
    }

    fn choice(&mut self, id: NodeId, spare: usize, route: &[NodeId]) -> bool {
        let (graph, node) = (self.graph, &self.graph[id]);
        let extra = |alternative: NodeId| graph[alternative].length() - node.length();
        let is_checked = self.is_ordered && !node.is_cyclic;
        let mut untried = route.first().map_or_else(|| node.children.clone(), |&next| vec![next]);
        untried.retain(|&alternative| graph[alternative].cost < NEVER);
        untried.sort_by_key(|&alternative| graph[alternative].cost);
        while !untried.is_empty() {
            // Where there is much room, an alternative that can fill it is preferred.
            let weight = |&one: &NodeId| match extra(one) {
                needed if needed > spare => 0,
                _ if graph[one].is_elastic => (2 + spare).min(24),
                _ => 2,
            };
            let taken = untried.remove(self.dice.weighted(untried.iter().map(weight)).unwrap_or(0));
            let earlier = &node.children[..node.children.partition_point(|&other| other < taken)];
            // What the way to the target needs has been set aside.
            let spare = if route.is_empty() { spare.saturating_sub(extra(taken)) } else { spare };
            if self.attempt(|this| {
                this.node(taken, spare, route.get(1..).unwrap_or_default())
                    && (!is_checked || this.matcher.first_of(earlier, this.matcher.front()).is_none())
            }) {
                return true;
            }
        }
        false
    }

    fn repeat(&mut self, body: NodeId, mut spare: usize, route: &[NodeId]) -> bool {
        let is_checked = self.is_ordered && !self.graph[body].is_cyclic;
        if is_checked && self.matcher.run(body, self.matcher.front()) != Outcome::Failed {
            return false;
        }
        // The target is not always in the last pass, since it may need another after it.
        if !route.is_empty() && self.dice.one_in(4) && spare >= self.graph[body].length() {
            let end = self.matcher.front();
            self.node(body, spare / 4, &[]);
            spare = spare.saturating_sub(self.matcher.front() - end);
        }
        let (least, mut route) = (self.graph[body].length().max(1), route);
        // The last of the room is left unused, or every list would begin with a run of the shortest items.
        let unused = self.dice.below(spare / 4 + 1).min(LONG_ITEM / 4);
        while spare >= least + unused || !route.is_empty() {
            let (end, onward) = (self.matcher.front(), route.get(1..).unwrap_or_default());
            let (mut draws, mut share) = (0..DRAWS, 0);
            if !draws.any(|_| {
                let room = spare.saturating_sub(least) + 1;
                let longest = room.min(LONG_ITEM + room / 8);
                share = if route.is_empty() {
                    self.dice.below(longest)
                } else {
                    longest - 1 - self.dice.below(longest / 3)
                };
                self.node(body, share, onward)
            }) {
                return route.is_empty();
            }
            // An item that could have been long pays for some of its share, or the shortest would fill the list.
            let fee = if self.graph[body].is_elastic { share / 4 } else { 0 };
            (spare, route) = (spare.saturating_sub((self.matcher.front() - end).max(fee).max(1)), &[]);
        }
        true
    }
}

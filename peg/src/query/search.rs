//! Matches an item against one element, in one pass over each list of children and with no backing up.
//!
//! A match counts only if no other has all its captures and more: `(NAME)+ @a` is one match for a run of names, and
//! not one for each part of the run. So a *thread*, which stands for the ways so far, keeps two states. One is where it
//! can be with no further capture, and the other where it could be with more. It goes on only to what the second lacks.

use alloc::vec::Vec;

use super::item::{Detail, Item};
use super::siblings::{END, Set, Siblings, Waiting, members};
use super::ways::{Way, Ways};
use crate::tree::{Element, Token};

#[derive(Clone, Copy)]
struct Thread {
    /// What it waits for, if it has captured nothing since `way`.
    plain: Waiting,
    /// What it would wait for, if it had.
    fuller: Waiting,
    way: Way,
}

impl Thread {
    fn can_take(&self, items: Set) -> bool {
        self.plain.now & !self.fuller.now & items != 0
    }
}

pub struct Search<'t> {
    pub ways: Ways<'t>,
    /// The threads of each list of children that is being read, outermost first.
    threads: Vec<Thread>,
}

impl<'t> Search<'t> {
    pub fn new() -> Self {
        Self { ways: Ways::new(), threads: Vec::new() }
    }

    /// `None` if it does not match.
    #[inline]
    pub fn item(&mut self, item: &Item, element: Element<'t>) -> Option<Way> {
        let fits = (item.field.is_none() || item.field == element.field_id()) && item.kinds.contains(element);
        if fits { self.detail(item, element) } else { None }
    }

    fn detail(&mut self, item: &Item, element: Element<'t>) -> Option<Way> {
        let inside = match &item.detail {
            Detail::Nothing => Way::SILENT,
            Detail::Missing => element.as_token()?.is_missing().then_some(Way::SILENT)?,
            Detail::Terminals(terminals) => is_one_of(element.as_token()?, terminals).then_some(Way::SILENT)?,
            Detail::Holds(absent, siblings) => {
                let node =
                    element.as_node().filter(|node| absent.iter().all(|&field| node.child_by_id(field).is_none()))?;
                self.siblings(
                    siblings,
                    if siblings.sees_trivia { node.children_with_trivia() } else { node.children() },
                )?
            }
            Detail::Choice(options) => {
                options.iter().fold(None, |all, option| match (all, self.item(option, element)) {
                    (Some(all), Some(way)) => Some(self.ways.or(all, way)),
                    (all, way) => all.or(way),
                })?
            }
        };
        Some(item.captures.iter().rev().fold(inside, |rest, &capture| {
            let taken = self.ways.take((capture, element));
            self.ways.then(taken, rest)
        }))
    }

    pub fn siblings(&mut self, siblings: &Siblings<Item>, children: impl Iterator<Item = Element<'t>>) -> Option<Way> {
        let base = self.threads.len();
        self.threads.push(Thread { plain: siblings.first, fuller: Waiting::default(), way: Way::SILENT });
        for child in children {
            let is_trivia = child.as_token().is_some_and(Token::is_trivia);
            if !is_trivia || siblings.items.iter().any(|item| item.kinds.contains(child)) {
                self.step(siblings, child, base);
            }
            if self.threads.len() == base {
                return None;
            }
        }
        let all = self.taking(END, base..self.threads.len());
        self.threads.truncate(base);
        all
    }

    /// The ways of those threads that can take one of these items.
    fn taking(&mut self, items: Set, threads: core::ops::Range<usize>) -> Option<Way> {
        let able = self.threads[threads].iter().filter(|thread| thread.can_take(items));
        able.map(|thread| thread.way).reduce(|all, way| self.ways.or(all, way))
    }

    /// Moves the threads from `base` on past one child.
    fn step(&mut self, siblings: &Siblings<Item>, child: Element<'t>, base: usize) {
        let old = base..self.threads.len();
        let wanted = self.threads[base..].iter().fold(0, |all, thread| all | thread.plain.now | thread.fuller.now);
        let (mut silent, mut capturing): (Set, Set) = (0, 0);
        for index in members(wanted) {
            match self.item(&siblings.items[index], child) {
                None => {}
                Some(Way::SILENT) => silent |= 1 << index,
                Some(captured) => {
                    capturing |= 1 << index;
                    if let Some(before) = self.taking(1 << index, old.clone()) {
                        let way = self.ways.then(before, captured);
                        self.threads.push(Thread {
                            plain: siblings.after(1 << index),
                            fuller: Waiting::default(),
                            way,
                        });
                    }
                }
            }
        }
        let is_literal = child.as_token().is_some_and(Token::is_literal);
        for Thread { plain, fuller, .. } in &mut self.threads[old] {
            let with_more = fuller.now & (silent | capturing) | plain.now & capturing;
            *fuller = fuller.past(is_literal) | siblings.after(with_more);
            *plain = plain.past(is_literal) | siblings.after(plain.now & silent);
        }
        self.merge(base);
    }

    /// Drops the threads that can only be outdone, and joins those whose futures are the same.
    fn merge(&mut self, base: usize) {
        self.threads[base..].sort_by_key(|thread| (thread.plain, thread.fuller));
        let mut kept = base;
        for index in base..self.threads.len() {
            let thread = self.threads[index];
            match self.threads[base..kept].last_mut() {
                _ if thread.fuller.covers(thread.plain) => {}
                Some(last) if (last.plain, last.fuller) == (thread.plain, thread.fuller) => {
                    last.way = self.ways.or(last.way, thread.way);
                }
                _ => {
                    self.threads[kept] = thread;
                    kept += 1;
                }
            }
        }
        self.threads.truncate(kept);
    }
}

fn is_one_of(token: Token<'_>, terminals: &[u16]) -> bool {
    terminals.iter().any(|&terminal| usize::from(terminal) == token.kind_id().index())
        || !token.span().is_empty() && terminals.contains(&token.terminal())
}

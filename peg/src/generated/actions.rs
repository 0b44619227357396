//! Runs a grammar's actions over a finished tree: children first, left to right, and without recursion.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use core::error::Error;
use core::ops::Range;

use super::typed::{Cast, Token, field_of};
use crate::ids::FieldId;
use crate::{Diagnostic, Element, Kind, Node, Tree};

/// What an action gives. Any error that displays converts to this one.
pub type Outcome<T> = Result<T, Box<dyn Error>>;

/// What the tree does not show: the alternatives that a node passed through, whose actions run too.
pub struct Routes {
    /// By shape, the rule that it belongs to.
    pub makers: &'static [u16],
    /// By shape, each field with a rule that is called in it.
    pub calls: &'static [&'static [(u16, u16)]],
    /// By rule, each other rule whose nodes it yields, with the shape that they pass through and what that calls.
    pub passes: &'static [&'static [(u16, u16, u16)]],
}

impl Routes {
    fn pass(&self, rule: u16, maker: u16) -> Option<(u16, u16)> {
        let pass = self.passes[rule as usize].iter().find(|pass| pass.0 == maker);
        pass.map(|&(_, shape, callee)| (shape, callee))
    }

    /// The rule that was called for a child of this shape.
    fn callee(&self, shape: u16, field: u16, maker: u16) -> u16 {
        let in_field = self.calls[shape as usize].iter().filter(|call| call.0 == field);
        in_field.map(|call| call.1).find(|&rule| rule == maker || self.pass(rule, maker).is_some()).unwrap_or(maker)
    }
}

struct Done<'t, V> {
    element: Element<'t>,
    field: u16,
    value: Option<V>,
}

/// What one action sees. The text lives for `'a` and the tree for `'t`.
pub struct Frame<'f, 't, 'a, V> {
    source: &'a str,
    node: Node<'t>,
    children: &'f mut [Done<'t, V>],
}

impl<'t, 'a, V> Frame<'_, 't, 'a, V> {
    /// The node's bytes in the text.
    pub fn span(&self) -> Range<usize> {
        self.node.span()
    }

    /// The node's text.
    pub fn text(&self) -> &'a str {
        &self.source[self.span()]
    }

    /// Takes the values of the children in a field.
    pub fn values(&mut self, field: u16) -> impl Iterator<Item = V> {
        self.children.iter_mut().filter(move |child| child.field == field).filter_map(|child| child.value.take())
    }

    /// The tokens in a field.
    pub fn tokens<K: From<Kind>>(&self, field: u16) -> impl Iterator<Item = Token<'a, K>> {
        self.elements(field).filter_map(Element::as_token).map(|token| Token::outliving_tree(token, self.source))
    }

    /// The views of the children in a field.
    pub fn views<T: Cast<'t>>(&self, field: u16) -> impl Iterator<Item = T> {
        self.elements(field).filter_map(T::cast)
    }

    fn elements(&self, field: u16) -> impl Iterator<Item = Element<'t>> {
        self.children.iter().filter(move |child| child.field == field).map(|child| child.element)
    }
}

/// The child in a field, if there is one.
pub fn optional<T>(children: impl IntoIterator<Item = T>) -> Option<T> {
    children.into_iter().next()
}

/// The child in a field that the grammar always fills, or the value of a rule that has a type.
pub fn one<T>(children: impl IntoIterator<Item = T>) -> T {
    optional(children).expect("a tree without errors has what the grammar requires")
}

enum Task<'t> {
    /// A child, and the rule that was called for it.
    Enter(Element<'t>, u16),
    /// The node's children are done from this index on.
    Leave(Node<'t>, u16, usize),
}

/// The value of a tree that was parsed from `rule`. `step` runs the action of a shape.
pub fn evaluate<'a, V>(
    tree: &Tree<'a>,
    rule: u16,
    routes: &Routes,
    mut step: impl FnMut(u16, &mut Frame<'_, '_, 'a, V>) -> Outcome<Option<V>>,
) -> Result<Option<V>, Vec<Diagnostic>> {
    if !tree.is_ok() {
        return Err(tree.diagnostics().to_vec());
    }
    let maker = |node: Node<'_>| routes.makers[node.shape()];
    let (mut tasks, mut done, mut passed) =
        (vec![Task::Enter(Element::Node(tree.root()), rule)], Vec::new(), Vec::new());
    while let Some(task) = tasks.pop() {
        match task {
            Task::Enter(element @ Element::Token(_), _) => {
                done.push(Done { element, field: field_of(element), value: None });
            }
            Task::Enter(Element::Node(node), called) => {
                tasks.push(Task::Leave(node, called, done.len()));
                tasks.extend(node.children().rev().map(|child| {
                    let callee =
                        child.as_node().map(|inner| routes.callee(node.shape().0, field_of(child), maker(inner)));
                    Task::Enter(child, callee.unwrap_or_default())
                }));
            }
            Task::Leave(node, mut called, first) => {
                while let Some((shape, callee)) = routes.pass(called, maker(node)) {
                    passed.push(shape);
                    called = callee;
                }
                let element = Element::Node(node);
                for shape in [node.shape().0].into_iter().chain(passed.drain(..).rev()) {
                    let mut frame = Frame { source: tree.text(), node, children: &mut done[first..] };
                    let value = step(shape, &mut frame).map_err(|error| vec![failure(error, node)])?;
                    done.truncate(first);
                    done.push(Done { element, field: FieldId::NONE.0, value });
                }
                done[first].field = field_of(element);
            }
        }
    }
    Ok(done.pop().and_then(|root| root.value))
}

/// An action that fails with a [`Diagnostic`] has chosen its own span.
fn failure(error: Box<dyn Error>, node: Node<'_>) -> Diagnostic {
    match error.downcast::<Diagnostic>() {
        Ok(diagnostic) => *diagnostic,
        Err(error) => Diagnostic::error("action-failed", error.to_string(), node.span()),
    }
}

//! The body of a rule or a lexeme, on its way from ANTLR's notation to felys's.

use std::ops::Range;

use super::class::Class;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Literal {
        text: String,
        any_case: bool,
    },
    Class(Class),
    Name(String, Range<usize>),
    /// `.`: any token, or in a lexeme any character.
    Any,
    End,
    /// `~x`.
    Complement(Box<Expr>),
    Sequence(Vec<Expr>),
    /// With no alternatives, it never matches.
    Choice(Vec<Expr>),
    Repeat {
        item: Box<Expr>,
        suffix: char,
        is_lazy: bool,
    },
    Field(String, Box<Expr>),
    /// Only in the result: `rule<x>`, `!x`, and a group that stops at its first match.
    Call(String, Box<Expr>),
    Not(Box<Expr>),
    Shortest(Box<Expr>),
}

pub(super) const EMPTY: Expr = Expr::Sequence(Vec::new());
pub(super) const NEVER: Expr = Expr::Choice(Vec::new());

impl Expr {
    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let mut items = Vec::from_iter(items.into_iter().flat_map(Self::into_items));
        match items.len() {
            _ if items.contains(&NEVER) => NEVER,
            1 => items.remove(0),
            _ => Self::Sequence(items),
        }
    }

    /// An empty alternative makes an option of the others.
    pub fn choice(alternatives: impl IntoIterator<Item = Self>) -> Self {
        let flat = alternatives.into_iter().flat_map(Self::into_alternatives);
        let (empty, mut others): (Vec<_>, Vec<_>) = flat.partition(|one| *one == EMPTY);
        let choice = if others.len() == 1 { others.remove(0) } else { Self::Choice(others) };
        if empty.is_empty() { choice } else { choice.repeated('?', false) }
    }

    pub fn repeated(self, suffix: char, is_lazy: bool) -> Self {
        match self {
            _ if self == EMPTY || self == NEVER && suffix != '+' => EMPTY,
            _ if self == NEVER => NEVER,
            Self::Repeat { item, suffix: inner, is_lazy: was_lazy } => {
                Self::Repeat { item, suffix: if inner == suffix { suffix } else { '*' }, is_lazy: is_lazy || was_lazy }
            }
            _ => Self::Repeat { item: Box::new(self), suffix, is_lazy },
        }
    }

    pub fn not(self) -> Self {
        if self == NEVER { EMPTY } else { Self::Not(Box::new(self)) }
    }

    /// What a field names, or else itself.
    pub fn unnamed(&self) -> &Self {
        if let Self::Field(_, item) = self { item } else { self }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Sequence(items) = self { items } else { std::slice::from_ref(self) }
    }

    pub fn into_items(self) -> Vec<Self> {
        if let Self::Sequence(items) = self { items } else { vec![self] }
    }

    pub fn into_alternatives(self) -> Vec<Self> {
        if let Self::Choice(alternatives) = self { alternatives } else { vec![self] }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Sequence(all) | Self::Choice(all) => all,
            Self::Repeat { item, .. } | Self::Field(_, item) => std::slice::from_ref(item),
            Self::Complement(item) | Self::Not(item) | Self::Shortest(item) => std::slice::from_ref(item),
            _ => &[],
        }
    }

    /// The same form with each child replaced, and simplified.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Sequence(items) => Self::sequence(items.iter().map(change)),
            Self::Choice(alternatives) => Self::choice(alternatives.iter().map(change)),
            Self::Repeat { item, suffix, is_lazy } => change(item).repeated(*suffix, *is_lazy),
            Self::Field(name, item) => match change(item) {
                nothing if nothing == EMPTY || nothing == NEVER => nothing,
                item => Self::Field(name.clone(), Box::new(item)),
            },
            Self::Complement(item) => Self::Complement(Box::new(change(item))),
            Self::Not(item) => change(item).not(),
            Self::Shortest(item) => Self::Shortest(Box::new(change(item))),
            _ => self.clone(),
        }
    }

    /// Whether it or anything inside it passes a test.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Name(name, _) => vec![name],
            _ => self.children().iter().flat_map(Self::names).collect(),
        }
    }

    /// Whether it can match without taking anything. `leaf` says so of a name and of the end.
    pub fn is_nullable(&self, leaf: &impl Fn(&Self) -> bool) -> bool {
        match self {
            Self::Name(..) | Self::End => leaf(self),
            Self::Literal { text, .. } => text.is_empty(),
            Self::Class(_) | Self::Any | Self::Complement(_) | Self::Call(..) => false,
            Self::Repeat { suffix: '?' | '*', .. } | Self::Not(_) => true,
            Self::Choice(alternatives) => alternatives.iter().any(|one| one.is_nullable(leaf)),
            _ => self.children().iter().all(|child| child.is_nullable(leaf)),
        }
    }
}

//! What each field of an alternative holds, worked out from its expression.

use std::ops::Deref;

use felys_compile::rules::{Expr, FieldId, Form, Set};
use felys_tables::FieldSet;

use crate::lower::Model;

/// In place of a field, for all the children that have none. [`FieldId::NONE`] is for the nodes among them.
const LOOSE: FieldId = FieldId::new(u16::MAX as usize);

/// What each field holds, in the order of their numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(Vec<(FieldId, Field)>);

/// What one field can hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    /// Whether it always has a child.
    pub(super) always: bool,
    /// Whether it may have more than one.
    pub(super) several: bool,
    /// The fields of the children that may come after one of its own.
    pub(super) followers: FieldSet,
    /// The tokens that it may hold.
    pub terminals: Set,
    /// The rules whose nodes it may hold.
    pub callees: Callees,
}

/// Rules in the order in which they are written, each once. That order does not count in a comparison.
#[derive(Clone, Debug, Default)]
pub struct Callees(Vec<usize>);

impl Deref for Callees {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.0
    }
}

impl PartialEq for Callees {
    fn eq(&self, other: &Self) -> bool {
        Set::from_iter(self.iter().copied()) == Set::from_iter(other.iter().copied())
    }
}

/// How many children a field has.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Count {
    One,
    Optional,
    Many,
}

impl Fields {
    /// `None` if the expression cannot match, as far as `inlined` knows the inline rules.
    pub(super) fn of(expr: &Expr, model: &Model, inlined: &[Option<Self>]) -> Option<Self> {
        let of = |expr| Self::of(expr, model, inlined);
        match &expr.form {
            Form::Token(terminals, _) if model.known.marker.is_some_and(|it| terminals.contains(it.index())) => {
                Some(Self::default())
            }
            Form::Token(terminals, field) => Some(Self::child(None, terminals.clone(), *field)),
            Form::Call(rule, field) if model.rules[*rule].inline => Some(inlined[*rule].clone()?.named(*field)),
            Form::Call(rule, field) => Some(Self::child(Some(*rule), Set::default(), *field)),
            Form::Sequence(items) => items.iter().try_fold(Self::default(), |all, item| Some(all.then(of(item)?))),
            Form::Choice(alternatives) => alternatives.iter().filter_map(of).reduce(Self::or),
            Form::Star(item) => Some(of(item).unwrap_or_default().repeated()),
            Form::Plus(item, separator) => {
                let (item, separator) = (of(item)?, separator.as_deref().and_then(of).unwrap_or_default());
                Some(item.clone().then(separator.then(item).repeated()))
            }
            Form::Required(item, _) => of(item),
            _ => Some(Self::default()),
        }
    }

    /// One child: the node of a rule, or else a token.
    fn child(rule: Option<usize>, terminals: Set, number: FieldId) -> Self {
        let field = Field { always: true, terminals, callees: Callees(Vec::from_iter(rule)), ..Field::default() };
        Self(match rule {
            Some(_) if number == FieldId::NONE => vec![(FieldId::NONE, field.clone()), (LOOSE, field)],
            None if number == FieldId::NONE => vec![(LOOSE, field)],
            _ => vec![(number, field)],
        })
    }

    /// The fields, with [`FieldId::NONE`] for the nodes that have none.
    pub fn iter(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        self.0.iter().filter(|&&(number, _)| number != LOOSE).map(|(number, field)| (*number, field))
    }

    /// The fields, after [`FieldId::NONE`] for the nodes and tokens that have none.
    pub(super) fn slots(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        let named = self.iter().filter(|&(number, _)| number >= FieldId::FIRST_NAMED);
        self.get(LOOSE).map(|loose| (FieldId::NONE, loose)).into_iter().chain(named)
    }

    fn place(&self, number: FieldId) -> Result<usize, usize> {
        self.0.binary_search_by_key(&number, |&(number, _)| number)
    }

    fn get(&self, number: FieldId) -> Option<&Field> {
        Some(&self.0[self.place(number).ok()?].1)
    }

    fn remove(&mut self, number: FieldId) -> Option<Field> {
        Some(self.0.remove(self.place(number).ok()?).1)
    }

    fn present(&self) -> FieldSet {
        let numbers = self.0.iter().map(|&(number, _)| if number == LOOSE { FieldId::NONE } else { number });
        numbers.map(FieldSet::of).fold(FieldSet::default(), FieldSet::union)
    }

    fn update_followers(&mut self, update: impl Fn(FieldSet) -> FieldSet) {
        self.0.iter_mut().for_each(|(_, field)| field.followers = update(field.followers));
    }

    /// The fields of a choice between the two.
    pub fn or(mut self, other: Self) -> Self {
        for (number, field) in &mut self.0 {
            field.always &= other.get(*number).is_some_and(|other| other.always);
        }
        for (number, other) in other.0 {
            match self.place(number) {
                Ok(place) => self.0[place].1.absorb(other),
                Err(place) => self.0.insert(place, (number, Field { always: false, ..other })),
            }
        }
        self
    }

    fn then(mut self, other: Self) -> Self {
        if self.0.is_empty() {
            return other;
        }
        let later = other.present();
        self.update_followers(|followers| followers.union(later));
        other.0.into_iter().for_each(|(number, field)| self.append(number, field));
        self
    }

    fn append(&mut self, number: FieldId, other: Field) {
        match self.place(number) {
            Ok(place) => {
                let field = &mut self.0[place].1;
                field.always |= other.always;
                field.absorb(Field { several: true, ..other });
            }
            Err(place) => self.0.insert(place, (number, other)),
        }
    }

    fn repeated(mut self) -> Self {
        let all = self.present();
        self.update_followers(|followers| followers.union(all));
        self.0.iter_mut().for_each(|(_, field)| (field.always, field.several) = (false, true));
        self
    }

    /// No field further out names a separator, but in the finished node it is a child without one like any other.
    pub(super) fn with_separators(mut self) -> Self {
        let Some(separators) = self.remove(FieldId::SEPARATOR) else { return self };
        if !separators.callees.is_empty() {
            self.append(FieldId::NONE, Field { always: false, terminals: Set::default(), ..separators.clone() });
        }
        self.append(LOOSE, separators);
        self.update_followers(|followers| followers.renamed(FieldId::SEPARATOR, FieldId::NONE));
        self
    }

    /// Gives the field to the children that have none.
    fn named(mut self, number: FieldId) -> Self {
        if number != FieldId::NONE
            && let Some(loose) = self.remove(LOOSE)
        {
            self.remove(FieldId::NONE);
            self.append(number, loose);
            self.update_followers(|followers| followers.renamed(FieldId::NONE, number));
        }
        self
    }
}

impl Field {
    /// How many children it has.
    pub fn count(&self) -> Count {
        match (self.always, self.several) {
            (_, true) => Count::Many,
            (true, false) => Count::One,
            (false, false) => Count::Optional,
        }
    }

    /// Whether it may hold tokens.
    pub fn has_tokens(&self) -> bool {
        !self.terminals.is_empty()
    }

    fn absorb(&mut self, other: Self) {
        self.several |= other.several;
        self.followers = self.followers.union(other.followers);
        self.terminals = self.terminals.or(&other.terminals);
        let new = other.callees.0.into_iter().filter(|rule| !self.callees.contains(rule)).collect::<Vec<_>>();
        self.callees.0.extend(new);
    }
}

//! What the grammar implies of its trees: the nodes that each rule yields, and what each field holds.

use std::collections::{BTreeMap, HashSet};

use felys_peg::Diagnostic;
use felys_peg::rules::{Components, Expr, FieldId, Form};
use indexmap::IndexSet;

use crate::lower::Model;
use crate::syntax::ast;

/// The most alternatives that the rules reach by passing through, summed. Each becomes a variant of an enum.
const MAX_REACH: usize = 200_000;
/// In place of a field, for all the children that have none. [`FieldId::NONE`] is for the nodes among them.
const LOOSE: FieldId = FieldId::new(u16::MAX as usize);

pub struct Schema {
    /// Every alternative, by its number.
    pub shapes: Vec<Shape>,
    /// By rule, the shapes that it can reach by passing through, in the order in which they are tried.
    pub reach: Vec<Vec<usize>>,
}

pub struct Shape {
    pub rule: usize,
    /// Its place among the alternatives of its rule.
    pub place: usize,
    /// The kind of its nodes and where that is written, if it makes any.
    pub kind: Option<ast::Word>,
    /// The rule that it passes through to.
    pub passes_to: Option<usize>,
    pub fields: Fields,
}

/// What each field holds, by its number.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(BTreeMap<FieldId, Field>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    /// Whether it always has a child.
    always: bool,
    /// Whether it may have more than one.
    several: bool,
    /// Whether it may hold tokens.
    pub tokens: bool,
    /// The rules whose nodes it may hold.
    pub callees: IndexSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// The first rule that an alternative calls as one of its own items, and so not inside a lookahead.
fn first_call(alternative: &Expr) -> Option<usize> {
    alternative.items().iter().find_map(|item| if let Form::Call(rule, _) = item.form { Some(rule) } else { None })
}

impl Schema {
    pub fn new(model: &Model) -> Result<Self, Box<Diagnostic>> {
        let bodies: Vec<Expr> = model.rules.iter().map(|rule| rule.body()).collect();
        let is_inline = |&rule: &usize| model.rules[rule].inline;
        let calls: Vec<Vec<usize>> =
            bodies.iter().map(|body| body.calls().into_iter().filter(is_inline).collect()).collect();
        let inlined = Components::solve(&calls, None, |rule, inlined| Fields::of(&bodies[rule], model, inlined));

        let mut shapes = Vec::new();
        for (index, rule) in model.rules.iter().enumerate() {
            shapes.extend(rule.alternatives.iter().enumerate().map(|(place, alternative)| {
                let (kind, span) = model.node_kind(index, place);
                Shape {
                    rule: index,
                    place,
                    kind: alternative.makes_node.then(|| ast::Word { text: kind.to_owned(), span: span.clone() }),
                    passes_to: first_call(&alternative.expr).filter(|_| !alternative.makes_node && !rule.inline),
                    fields: Fields::of(&alternative.expr, model, &inlined).unwrap_or_default().with_separators(),
                }
            }));
        }

        let (mut reach, mut total) = (Vec::new(), 0);
        for (index, rule) in model.rules.iter().enumerate() {
            reach.push(reached(index, model, &shapes));
            total += reach[index].len();
            if total > MAX_REACH {
                let message = format!("at `{}` the typed tree is over the limit of {MAX_REACH} variants", rule.name);
                let error = Diagnostic::error("grammar-too-large", message, rule.span.clone());
                return Err(Box::new(error.with_help("label some of the alternatives that pass through")));
            }
        }
        Ok(Self { shapes, reach })
    }
}

impl Shape {
    /// The alternative as it was written. A grammar without rules has a shape that nobody wrote.
    pub fn written<'a>(&self, model: &'a Model) -> Option<&'a ast::Alternative> {
        model.alternative(self.rule, self.place)
    }
}

fn reached(rule: usize, model: &Model, shapes: &[Shape]) -> Vec<usize> {
    let backwards = |rule: usize| model.rules[rule].alternatives.iter().rev().map(|each| each.shape.index());
    let (mut seen, mut pending, mut reached) = (HashSet::from([rule]), Vec::from_iter(backwards(rule)), Vec::new());
    while let Some(shape) = pending.pop() {
        reached.push(shape);
        pending.extend(shapes[shape].passes_to.filter(|&callee| seen.insert(callee)).into_iter().flat_map(backwards));
    }
    reached
}

impl Fields {
    /// `None` if the expression cannot match, as far as `inlined` knows the inline rules.
    fn of(expr: &Expr, model: &Model, inlined: &[Option<Self>]) -> Option<Self> {
        let of = |expr| Self::of(expr, model, inlined);
        match &expr.form {
            Form::Token(_, field) => Some(Self::child(None).named(*field)),
            Form::Call(rule, field) if model.rules[*rule].inline => Some(inlined[*rule].clone()?.named(*field)),
            Form::Call(rule, field) => Some(Self::child(Some(*rule)).named(*field)),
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

    /// One child without a field: the node of a rule, or else a token.
    fn child(rule: Option<usize>) -> Self {
        let field = Field { always: true, several: false, tokens: rule.is_none(), callees: rule.into_iter().collect() };
        Self([LOOSE].into_iter().chain(rule.map(|_| FieldId::NONE)).map(|number| (number, field.clone())).collect())
    }

    /// The fields, with [`FieldId::NONE`] for the nodes that have none.
    pub fn iter(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        self.0.range(..LOOSE).map(|(&number, field)| (number, field))
    }

    pub fn or(mut self, other: Self) -> Self {
        for (number, field) in &mut self.0 {
            field.always &= other.0.get(number).is_some_and(|other| other.always);
        }
        for (number, other) in other.0 {
            self.0.entry(number).or_default().absorb(other);
        }
        self
    }

    fn then(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(number, field)| self.append(number, field));
        self
    }

    fn append(&mut self, number: FieldId, mut other: Field) {
        other.several |= self.0.contains_key(&number);
        let field = self.0.entry(number).or_default();
        field.always |= other.always;
        field.absorb(other);
    }

    fn repeated(mut self) -> Self {
        self.0.values_mut().for_each(|field| (field.always, field.several) = (false, true));
        self
    }

    /// No field further out names a separator, but in the finished node it is a child without one like any other.
    fn with_separators(mut self) -> Self {
        if let Some(separators) = self.0.remove(&FieldId::SEPARATOR).filter(|separators| !separators.callees.is_empty())
        {
            self.append(FieldId::NONE, Field { always: false, tokens: false, ..separators });
        }
        self
    }

    /// Gives the field to the children that have none.
    fn named(mut self, number: FieldId) -> Self {
        if number != FieldId::NONE
            && let Some(loose) = self.0.remove(&LOOSE)
        {
            self.0.remove(&FieldId::NONE);
            self.append(number, loose);
        }
        self
    }
}

impl Field {
    pub fn count(&self) -> Count {
        match (self.always, self.several) {
            (_, true) => Count::Many,
            (true, false) => Count::One,
            (false, false) => Count::Optional,
        }
    }

    fn absorb(&mut self, other: Self) {
        self.several |= other.several;
        self.tokens |= other.tokens;
        self.callees.extend(other.callees);
    }
}

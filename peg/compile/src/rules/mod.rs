//! Rules as their author wrote them, with names resolved and parameters filled in.

mod analysis;
mod emptiness;
mod graph;
mod set;

use std::mem::take;
use std::ops::Range;

pub use analysis::{Analysis, Branch, Start};
pub use emptiness::Emptiness;
pub use felys_tables::Comparison;
pub use felys_tables::ids::{ContextualId, FieldId, MessageId, NoteId, RuleId, ShapeId, TerminalId};
pub use graph::Components;
pub use set::Set;

/// A rule, or one use of a rule with parameters.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The declared name.
    pub name: String,
    /// Where the name is declared. This crate only carries spans along.
    pub span: Range<usize>,
    /// What messages call it.
    pub description: Option<String>,
    /// The top-level alternatives.
    pub alternatives: Vec<Alternative>,
    /// Whether it makes no node.
    pub inline: bool,
    /// Whether its alternatives are levels of precedence.
    pub precedence: bool,
    /// Whether its author asked for it to be memoised.
    pub memo: bool,
}

/// A top-level alternative.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// Its number among all alternatives, which is also the shape of its nodes.
    pub shape: ShapeId,
    /// What it matches.
    pub expr: Expr,
    /// Whether it makes a node. It does not if it passes through, or its rule is inline.
    pub makes_node: bool,
    /// Its level in a precedence rule, loosest first.
    pub level: u16,
    /// The associativity of that level.
    pub associativity: Associativity,
    /// Whether it names a mistake. It then takes the marker first, or next after its opening operand.
    pub is_mistake: bool,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Associativity {
    /// `(a - b) - c`.
    #[default]
    Left,
    /// `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is an error.
    None,
}

/// A parsing expression. Two are equal whatever their spans.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub form: Form,
    /// Where it was written.
    pub span: Range<usize>,
}

/// The forms of expression. A `FieldId` beside a token or call is the field that names it.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// One token whose terminal is in the set.
    Token(Set, FieldId),
    /// The end of the input.
    End,
    /// Nothing, where no trivia lies between the last token and the next.
    Touch,
    /// `$`, or if the flag is false `!$`.
    LineBreak(bool),
    /// `ALIGNED`, the separator of a `Plus`: nothing, where the next token begins a line in the column of the last item.
    InColumn,
    /// Nothing, and notes the position. Two notes stand around each token that a later one must repeat.
    Note(NoteId),
    /// Nothing, unless the next token should repeat an earlier one and does not. That token follows.
    Same(Comparison),
    /// The rule with this index.
    Call(usize, FieldId),
    /// One after the other.
    Sequence(Vec<Expr>),
    /// The first that matches. `x?` is a choice of `x` and the empty sequence.
    Choice(Vec<Expr>),
    /// `x*`.
    Star(Box<Expr>),
    /// `x+`, or `x ++ separator`. It does not outlast desugaring.
    Plus(Box<Expr>, Option<Box<Expr>>),
    /// `&x`.
    Ahead(Box<Expr>),
    /// `!x`.
    Not(Box<Expr>),
    /// `[x]`, with the index of its message.
    Required(Box<Expr>, Option<MessageId>),
    /// From desugaring: a token of a contextual lexeme.
    Contextual {
        /// The lexeme.
        lexeme: ContextualId,
        /// The terminals that will do: its kind, or soft keywords of it.
        terminals: Set,
        /// The terminals that the scanner can make where it matches.
        next: Set,
        /// The field that names it.
        field: FieldId,
    },
    /// From desugaring: an item of an aligned list. The tokens that begin a line in its column or left of it are hidden.
    Offside(Box<Expr>),
    /// From desugaring: the loop over the operators of a left-recursive or precedence rule.
    Extend(Box<Expr>),
    /// From desugaring: a syntax error here, if the expression matches.
    Forbid(Box<Expr>),
    /// From desugaring: an alternative has matched. If it makes a node, that takes all since the rule began.
    Finish {
        /// The alternative.
        shape: ShapeId,
        /// Whether it makes a node.
        node: bool,
    },
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

impl From<Form> for Expr {
    fn from(form: Form) -> Self {
        Self { form, span: 0..0 }
    }
}

impl Expr {
    /// The items one after the other, with nested sequences flattened.
    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let inner = |form: &mut Form| if let Form::Sequence(inner) = form { Some(take(inner)) } else { None };
        Self::flattened(items.into_iter().collect(), inner, Form::Sequence)
    }

    /// The first alternative that matches, with nested choices flattened. With none, it always fails.
    pub fn choice(alternatives: impl IntoIterator<Item = Self>) -> Self {
        let inner = |form: &mut Form| if let Form::Choice(inner) = form { Some(take(inner)) } else { None };
        Self::flattened(alternatives.into_iter().collect(), inner, Form::Choice)
    }

    /// Joins parts, each replaced by what `inner` takes out of it. Most lists have nothing to flatten, and are kept.
    fn flattened(
        mut parts: Vec<Self>,
        inner: impl Fn(&mut Form) -> Option<Vec<Self>>,
        join: impl Fn(Vec<Self>) -> Form,
    ) -> Self {
        let first = parts.iter_mut().enumerate().find_map(|(index, part)| Some((index, inner(&mut part.form)?)));
        if let Some((index, mut flat)) = first {
            for mut part in parts.drain(index..).skip(1) {
                match inner(&mut part.form) {
                    Some(more) => flat.extend(more),
                    None => flat.push(part),
                }
            }
            parts = if index == 0 { flat } else { parts.into_iter().chain(flat).collect() };
        }
        if parts.len() == 1 { parts.remove(0) } else { join(parts).into() }
    }

    /// The items of a sequence, or else the expression itself.
    pub fn items(&self) -> &[Self] {
        if let Form::Sequence(items) = &self.form { items } else { std::slice::from_ref(self) }
    }

    /// As [`Expr::items`], by value.
    pub fn into_items(self) -> Vec<Self> {
        if let Form::Sequence(items) = self.form { items } else { vec![self] }
    }

    /// The expressions directly inside.
    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (items, last): (&[Self], _) = match &self.form {
            Form::Sequence(items) | Form::Choice(items) => (items, None),
            Form::Plus(item, separator) => (std::slice::from_ref(item), separator.as_deref()),
            Form::Star(item) | Form::Ahead(item) | Form::Not(item) | Form::Offside(item) => (&[], Some(&**item)),
            Form::Required(item, _) | Form::Extend(item) | Form::Forbid(item) => (&[], Some(&**item)),
            _ => (&[], None),
        };
        items.iter().chain(last)
    }

    /// The expressions directly inside, to change.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        let (items, last): (&mut [Self], _) = match &mut self.form {
            Form::Sequence(items) | Form::Choice(items) => (items, None),
            Form::Plus(item, separator) => (std::slice::from_mut(item), separator.as_deref_mut()),
            Form::Star(item) | Form::Ahead(item) | Form::Not(item) | Form::Offside(item) => {
                (&mut [], Some(&mut **item))
            }
            Form::Required(item, _) | Form::Extend(item) | Form::Forbid(item) => (&mut [], Some(&mut **item)),
            _ => (&mut [], None),
        };
        items.iter_mut().chain(last)
    }

    /// Calls `visit` on this expression and on all inside it, outermost first.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().for_each(|child| child.each(visit));
    }

    /// The item, if it is `item ++ ALIGNED`.
    pub fn aligned_item(&self) -> Option<&Self> {
        match &self.form {
            Form::Plus(item, Some(separator)) if separator.form == Form::InColumn => Some(item),
            _ => None,
        }
    }

    /// The number of expressions in the tree.
    pub fn size(&self) -> usize {
        1 + self.children().map(Self::size).sum::<usize>()
    }

    /// Whether it only tests what comes next, and never takes a token, makes a node or raises an error.
    pub fn is_guard(&self) -> bool {
        match &self.form {
            Form::End | Form::Touch | Form::LineBreak(_) | Form::InColumn | Form::Same(_) => true,
            Form::Ahead(_) | Form::Not(_) => true,
            Form::Sequence(items) | Form::Choice(items) => items.iter().all(Self::is_guard),
            _ => false,
        }
    }

    /// Whether it writes or reads a note. It then has a meaning only in its own call of its own rule.
    pub fn has_notes(&self) -> bool {
        matches!(self.form, Form::Note(_) | Form::Same(_)) || self.children().any(Self::has_notes)
    }

    /// The rules that it calls anywhere.
    pub fn calls(&self) -> Vec<usize> {
        let mut calls = Vec::new();
        self.each(&mut |expr| {
            if let Form::Call(rule, _) = expr.form {
                calls.push(rule);
            }
        });
        calls
    }

    /// Gives the field to every token and call that has none yet.
    pub fn name(&mut self, field: FieldId) {
        match &mut self.form {
            Form::Token(_, slot @ FieldId::NONE) | Form::Call(_, slot @ FieldId::NONE) => *slot = field,
            Form::Contextual { field: slot @ FieldId::NONE, .. } => *slot = field,
            Form::Ahead(_) | Form::Not(_) | Form::Forbid(_) => {}
            _ => self.children_mut().for_each(|child| child.name(field)),
        }
    }
}

impl Rule {
    /// The choice of its alternatives.
    pub fn body(&self) -> Expr {
        Form::Choice(self.alternatives.iter().map(|alternative| alternative.expr.clone()).collect()).into()
    }
}

/// An alternative of the rule with index `own`, cut where it begins or ends with that rule.
pub struct Operator<'a> {
    /// The field of the opening operand, if there is one.
    pub opening: Option<FieldId>,
    /// What lies between the operands.
    pub middle: &'a [Expr],
    /// The closing operand, which may be required.
    pub closing: Option<&'a Expr>,
}

impl Alternative {
    /// Cuts off the operands.
    pub fn operator(&self, own: usize) -> Operator<'_> {
        let own_field = |expr: &Expr| match expr.form {
            Form::Call(rule, field) if rule == own => Some(field),
            _ => None,
        };
        let items = self.expr.items();
        let opening = items.first().and_then(own_field);
        let rest = &items[usize::from(opening.is_some())..];
        let closing = rest.last().filter(|last| match &last.form {
            Form::Required(inner, _) => own_field(inner).is_some(),
            _ => own_field(last).is_some(),
        });
        Operator { opening, middle: &rest[..rest.len() - usize::from(closing.is_some())], closing }
    }
}

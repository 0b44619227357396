//! A query as it was written.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

pub type Span = Range<usize>;

/// A name without its `@`, `#` or `!`, or a string with its escapes read.
pub struct Word {
    pub text: String,
    pub span: Span,
}

/// A term that stands in no other, and the predicates anywhere inside it.
pub struct Pattern {
    pub term: Term,
    pub predicates: Vec<Predicate>,
}

/// `field: form* @capture`
pub struct Term {
    pub field: Option<Word>,
    pub form: Form,
    /// After `?` or `*`.
    pub is_optional: bool,
    /// After `+` or `*`.
    pub repeats: bool,
    pub captures: Vec<Word>,
    /// That of the form.
    pub span: Span,
}

pub enum Form {
    /// One node or token, what it must hold, and the fields that it must lack.
    Element(Head, Sequence, Vec<Word>),
    /// `(a b)`
    Group(Sequence),
    /// `[a b]`
    Choice(Vec<Term>),
}

pub enum Head {
    /// `_`
    Any,
    /// `(_)`
    Named,
    /// `(name)`
    Name(Word),
    /// `"text"`
    Literal(Word),
    /// `(MISSING head)`
    Missing(Box<Head>),
}

/// Terms that match siblings, in order.
#[derive(Default)]
pub struct Sequence {
    /// Each with whether an anchor stands before it.
    pub terms: Vec<(bool, Term)>,
    pub ends_anchored: bool,
}

/// `(#name? arguments)`
pub struct Predicate {
    pub name: Word,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

pub enum Argument {
    Capture(Word),
    Text(Word),
}

impl Term {
    /// Whether it always matches exactly one node or token.
    pub fn is_single(&self) -> bool {
        !self.is_optional && !self.repeats && self.form.is_single()
    }

    pub fn has_captures(&self) -> bool {
        !self.captures.is_empty() || self.form.terms().any(Self::has_captures)
    }
}

impl Form {
    pub fn is_single(&self) -> bool {
        match self {
            Self::Element(..) => true,
            Self::Group(sequence) => matches!(&sequence.terms[..], [(_, only)] if only.is_single()),
            Self::Choice(terms) => terms.iter().all(Term::is_single),
        }
    }

    /// The terms directly inside.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (sequence, choice): (&[_], &[_]) = match self {
            Self::Element(_, sequence, _) | Self::Group(sequence) => (&sequence.terms, &[]),
            Self::Choice(terms) => (&[], terms),
        };
        sequence.iter().map(|(_, term)| term).chain(choice)
    }
}

//! Makes one of the declarations that several files have alike.

use std::collections::HashMap;
use std::mem::discriminant;

use crate::syntax::Document;
use crate::syntax::ast::{Alternative, Attribute, Body, Code, Declaration, Form, Term, Word};

/// A lexeme keeps its first place, which decides ties. A rule of the grammar's own file stays, as it may be the start.
pub(super) fn merge(document: &mut Document) {
    let (mut first, mut is_kept) = (HashMap::new(), vec![true; document.declarations.len()]);
    let file = |declaration: &Declaration| document.file_at(declaration.span.start);
    for (index, later) in document.declarations.iter().enumerate() {
        let kept: &mut usize = first.entry(&later.name.text).or_insert(index);
        let earlier = &document.declarations[*kept];
        if file(earlier) != file(later) && earlier.is_like(later) {
            let stays = file(later) == 0 && later.as_rule().is_some();
            is_kept[if stays { std::mem::replace(kept, index) } else { index }] = false;
        }
    }
    let mut is_kept = is_kept.into_iter();
    document.declarations.retain(|_| is_kept.next() == Some(true));
}

/// The same but for layout and comments.
trait Alike {
    fn is_like(&self, other: &Self) -> bool;
}

impl<T: Alike> Alike for [T] {
    fn is_like(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().zip(other).all(|(own, other)| own.is_like(other))
    }
}

impl<T: Alike> Alike for Vec<T> {
    fn is_like(&self, other: &Self) -> bool {
        self.as_slice().is_like(other)
    }
}

impl<T: Alike> Alike for Option<T> {
    fn is_like(&self, other: &Self) -> bool {
        self.as_slice().is_like(other.as_slice())
    }
}

impl Alike for Word {
    fn is_like(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Alike for Code {
    fn is_like(&self, other: &Self) -> bool {
        self.text.trim() == other.text.trim()
    }
}

impl Alike for Attribute {
    fn is_like(&self, other: &Self) -> bool {
        self.name.is_like(&other.name) && self.arguments.is_like(&other.arguments)
    }
}

impl Alike for Term {
    fn is_like(&self, other: &Self) -> bool {
        let is_same_form = match (&self.form, &other.form) {
            (Form::Name(own, _), Form::Name(other, _)) | (Form::Field(own, _), Form::Field(other, _)) => {
                own.is_like(other)
            }
            (Form::Literal(own), Form::Literal(other)) => own == other,
            (Form::Pattern(own), Form::Pattern(other)) => own == other,
            (Form::Repeat(_, min, max), Form::Repeat(_, other_min, other_max)) => (min, max) == (other_min, other_max),
            (Form::Separated(_, min, trails), Form::Separated(_, other_min, other_trails)) => {
                (min, trails) == (other_min, other_trails)
            }
            (Form::Required(_, own), Form::Required(_, other)) => own == other,
            (own, other) => discriminant(own) == discriminant(other),
        };
        is_same_form && self.children().is_like(other.children())
    }
}

impl Alike for Alternative {
    fn is_like(&self, other: &Self) -> bool {
        self.attributes.is_like(&other.attributes)
            && self.term.is_like(&other.term)
            && self.label.is_like(&other.label)
            && self.action.is_like(&other.action)
    }
}

impl Alike for Declaration {
    fn is_like(&self, other: &Self) -> bool {
        let is_same_body = match (&self.body, &other.body) {
            (Body::Lexeme(own), Body::Lexeme(other)) => {
                own.pattern.is_like(&other.pattern) && own.closer.is_like(&other.closer)
            }
            (Body::Rule(own), Body::Rule(other)) => {
                own.parameters.is_like(&other.parameters)
                    && own.defaults.is_like(&other.defaults)
                    && own.output.is_like(&other.output)
                    && own.alternatives.is_like(&other.alternatives)
            }
            _ => false,
        };
        let has_all = |own: &Self, other: &Self| {
            let named = |name: &Word| other.attributes.iter().find(|found| found.name.is_like(name));
            own.attributes.iter().all(|one| named(&one.name).is_some_and(|found| found.is_like(one)))
        };
        is_same_body && has_all(self, other) && has_all(other, self)
    }
}

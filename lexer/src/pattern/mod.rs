//! Regular patterns as trees.

pub(crate) mod chars;
mod print;
mod regex;
pub(crate) mod simplify;

use std::sync::Arc;

pub use chars::CharSet;
pub(crate) use regex::MAX_NESTING;
pub use regex::PatternError;

/// A regular pattern. Cloning is cheap, because subtrees are shared.
///
/// ```
/// use felys_lexer::pattern::Pattern;
///
/// let digits = Pattern::regex("[0-9]")?.repeat(1, None);
/// let number = Pattern::concat([Pattern::literal("-").repeat(0, Some(1)), digits]);
/// assert!(!number.is_nullable());
/// # Ok::<(), felys_lexer::pattern::PatternError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(Arc<Measured>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Measured {
    size: usize,
    depth: usize,
    nullable: bool,
    shape: Shape,
}

/// The top of a pattern's tree.
#[derive(Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// The empty string, ε.
    Epsilon,
    /// One character of a set. The empty set is ∅.
    Class(CharSet),
    /// Two or more patterns, one after the other.
    Concat(Vec<Pattern>),
    /// Any of two or more patterns.
    Union(Vec<Pattern>),
    /// A pattern, at least so many times and perhaps at most so many.
    Repeat(Pattern, u32, Option<u32>),
}

impl Pattern {
    fn new(shape: Shape) -> Self {
        let (parts, copies, nullable): (&[Self], u32, bool) = match &shape {
            Shape::Epsilon => (&[], 0, true),
            Shape::Class(_) => (&[], 0, false),
            Shape::Concat(parts) => (parts, 1, parts.iter().all(Self::is_nullable)),
            Shape::Union(parts) => (parts, 1, parts.iter().any(Self::is_nullable)),
            Shape::Repeat(inner, min, max) => {
                (std::slice::from_ref(inner), max.unwrap_or(*min).max(1), *min == 0 || inner.is_nullable())
            }
        };
        let once = parts.iter().fold(0, |sum: usize, part| sum.saturating_add(part.size()));
        let size = once.saturating_mul(copies as usize).saturating_add(1);
        let depth = 1 + parts.iter().map(Self::depth).max().unwrap_or(0);
        Self(Arc::new(Measured { size, depth, nullable, shape }))
    }

    /// The pattern that matches only the empty string, ε.
    pub fn epsilon() -> Self {
        Self::new(Shape::Epsilon)
    }

    /// The pattern that matches nothing, ∅.
    pub fn nothing() -> Self {
        Self::class(CharSet::default())
    }

    /// One character of a set.
    pub fn class(set: CharSet) -> Self {
        Self::new(Shape::Class(set))
    }

    /// Exactly this text.
    pub fn literal(text: &str) -> Self {
        Self::concat(text.chars().map(|character| Self::class(CharSet::single(character))))
    }

    /// This text in any case, by Unicode simple case folding.
    pub fn any_case(text: &str) -> Self {
        Self::concat(text.chars().map(|character| Self::class(regex::case_variants(character))))
    }

    /// Reads a pattern in the syntax of the `regex` crate, without anchors, look-around and lazy repeats.
    pub fn regex(source: &str) -> Result<Self, PatternError> {
        regex::read(source, false)
    }

    /// As [`Pattern::regex`], but `ε` is the empty string and `∅` matches nothing. `[ε]` is the letter.
    /// This reads what a pattern displays as.
    ///
    /// ```
    /// let pattern = felys_lexer::pattern::Pattern::textbook("(a|ε)[0123]+")?;
    /// assert_eq!(pattern.to_string(), "(a|ε)[0-3]+");
    /// # Ok::<(), felys_lexer::pattern::PatternError>(())
    /// ```
    pub fn textbook(source: &str) -> Result<Self, PatternError> {
        regex::read(source, true)
    }

    /// The patterns one after the other.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Self::epsilon, Shape::Concat)
    }

    /// Any of the patterns.
    pub fn union(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Self::nothing, Shape::Union)
    }

    fn join(parts: impl IntoIterator<Item = Self>, unit: fn() -> Self, shape: fn(Vec<Self>) -> Shape) -> Self {
        let mut parts: Vec<Self> = parts.into_iter().collect();
        if parts.len() > 1 { Self::new(shape(parts)) } else { parts.pop().unwrap_or_else(unit) }
    }

    /// The pattern `min` to `max` times, or `min` times or more. A `max` below `min` gives ∅.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        match max {
            Some(max) if max < min => Self::nothing(),
            Some(0) => Self::epsilon(),
            Some(1) if min == 1 => self,
            _ => Self::new(Shape::Repeat(self, min, max)),
        }
    }

    /// The top of the tree.
    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// Whether the pattern matches the empty string.
    pub fn is_nullable(&self) -> bool {
        self.0.nullable
    }

    /// The number of nodes once counted repeats are written out.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// The height of the tree.
    pub fn depth(&self) -> usize {
        self.0.depth
    }
}

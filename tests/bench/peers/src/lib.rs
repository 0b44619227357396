//! The other side of each race. A crate of its own, so that a change to felys does not rebuild it.
//!
//! A parser's function parses a text, visits every node, drops the tree and says whether the text is valid.

pub mod json;
#[cfg(feature = "large")]
pub mod large;
pub mod lelwel;
pub mod template;

use std::ops::Range;

/// What both sides do with each node that they visit: add up its kind and its span.
pub struct Digest(usize);

impl Digest {
    /// Runs a visit, none of which the compiler can then leave out.
    #[inline]
    pub fn of(visit: impl FnOnce(&mut Self)) {
        let mut digest = Self(0);
        visit(&mut digest);
        std::hint::black_box(digest.0);
    }

    #[inline]
    pub fn add(&mut self, kind: usize, span: Range<usize>) {
        self.0 = self.0.wrapping_add(kind ^ span.start ^ span.end);
    }
}

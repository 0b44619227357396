//! How well the indentation agrees with where constructs open and close.

use alloc::vec::Vec;

use super::{Class, Cost, Passage, Vocabulary, Word};
use crate::ids::TerminalId;

/// Keywords that mostly stand as far left as the construct that they carry on.
const CONTINUERS: &[&str] = &[
    "else", "elif", "elseif", "elsif", "then", "catch", "except", "finally", "rescue", "case", "default", "when", "::",
];

/// A line inside a construct is no deeper than the construct's first.
const OUTDENTED_LINE: Cost = 7.0;
/// A keyword that closes a construct is not under the start of it.
const MISALIGNED_KEYWORD: Cost = 6.0;
/// There are several styles of placing brackets, so they say less.
const MISALIGNED_BRACKET: Cost = 2.0;
/// The line after a construct is as deep as those inside it, or carries it on.
const CUT_SHORT: Cost = 7.0;

/// Something that a closer ends, such as a list or an `if`, as indices of words.
#[derive(Clone, Copy, Debug)]
pub(in crate::recovery) struct Construct {
    pub opener: usize,
    /// `None` if it is still open at the error.
    pub closer: Option<usize>,
}

/// The constructs that one terminal closes, in the order of their openers.
pub(in crate::recovery) struct Nesting<'a> {
    passage: &'a Passage<'a>,
    pub closer: TerminalId,
    is_keyword: bool,
    constructs: Vec<Construct>,
    /// For each, the construct that it is in.
    parents: Vec<Option<usize>>,
    /// For each, the first word that is too far left to be inside it.
    limits: Vec<usize>,
}

impl<'a> Nesting<'a> {
    pub fn new(passage: &'a Passage<'a>, closer: TerminalId, class: Class, mut constructs: Vec<Construct>) -> Self {
        constructs.sort_by_key(|construct| construct.opener);
        let words = &passage.words;
        let (mut parents, mut limits) = (Vec::new(), alloc::vec![words.len(); constructs.len()]);
        let mut enclosing: Vec<usize> = Vec::new();
        for (index, construct) in constructs.iter().enumerate() {
            let has_ended =
                |outer: &mut usize| constructs[*outer].closer.is_some_and(|closer| closer < construct.opener);
            while enclosing.pop_if(has_ended).is_some() {}
            parents.push(enclosing.last().copied());
            enclosing.push(index);
        }
        // Those that have no limit yet are ever deeper, so a line limits the last few.
        let (mut unlimited, mut next) = (Vec::<usize>::new(), 0);
        for (index, word) in words.iter().enumerate() {
            if word.starts_line() {
                let depth = word.indent
                    + u32::from(continues(
                        passage,
                        index,
                        closer,
                        constructs.get(next).is_some_and(|it| it.opener == index),
                    ));
                while let Some(ended) = unlimited.pop_if(|open| depth <= words[constructs[*open].opener].indent) {
                    limits[ended] = index;
                }
            }
            while constructs.get(next).is_some_and(|construct| construct.opener == index) {
                // Some people do not indent inside brackets at all.
                let first = words[index + 1..].iter().find(|word| word.class != Class::Layout);
                let is_flat = first.is_some_and(|first| {
                    first.starts_line() && first.indent == word.indent && first.terminal != closer
                });
                unlimited.extend((class == Class::Keyword || !is_flat).then_some(next));
                next += 1;
            }
        }
        Self { passage, closer, is_keyword: class == Class::Keyword, constructs, parents, limits }
    }

    /// The constructs of a pair of brackets before the word `end`. Those need no parser to pair them.
    pub fn brackets(
        passage: &Passage<'_>,
        vocabulary: &Vocabulary<'_>,
        end: usize,
        closer: TerminalId,
    ) -> Vec<Construct> {
        let (mut constructs, mut open) = (Vec::new(), Vec::new());
        for (at, word) in passage.words[..end].iter().enumerate() {
            // A token that enters a mode has no one partner.
            if word.class == Class::Opener
                && vocabulary.entry(word.terminal).partner == vocabulary.entry(closer).partner.and(Some(closer))
            {
                open.push(constructs.len());
                constructs.push(Construct { opener: at, closer: None });
            } else if let Some(innermost) = open.pop_if(|_| word.terminal == closer) {
                constructs[innermost].closer = Some(at);
            }
        }
        constructs
    }

    fn opener(&self, construct: usize) -> &Word {
        &self.passage.words[self.constructs[construct].opener]
    }

    /// The constructs around the gap before this word, from the innermost.
    fn around(&self, at: usize) -> impl Iterator<Item = usize> + '_ {
        let last = self.constructs.partition_point(|construct| construct.opener < at).checked_sub(1);
        core::iter::successors(last, |&inner| self.parents[inner])
            .skip_while(move |&construct| self.constructs[construct].closer.is_some_and(|closer| closer < at))
    }

    /// The first opener of those that are still open at the error.
    pub fn first_open(&self) -> Option<usize> {
        self.constructs.iter().find(|construct| construct.closer.is_none()).map(|construct| construct.opener)
    }

    /// The opener that a closer before this word would belong to.
    pub fn opener_at(&self, at: usize) -> Option<usize> {
        self.around(at).next().map(|construct| self.constructs[construct].opener)
    }

    /// The words before which the indentation ends a construct that the rules take to go on.
    pub fn early_ends(&self) -> impl Iterator<Item = usize> + '_ {
        let limits = self.constructs.iter().zip(&self.limits);
        limits
            .filter(|&(construct, &limit)| {
                construct.closer.is_none_or(|closer| limit <= closer && !self.is_aligned(construct))
            })
            .map(|(_, &limit)| limit)
    }

    /// The closers that begin a line and are not under their openers.
    pub fn misaligned(&self) -> impl Iterator<Item = usize> + '_ {
        let misaligned = self.constructs.iter().filter(|construct| !self.is_aligned(construct));
        misaligned.filter_map(|construct| construct.closer).filter(|&closer| self.passage.words[closer].starts_line())
    }

    fn is_aligned(&self, construct: &Construct) -> bool {
        let words = &self.passage.words;
        construct.closer.is_some_and(|closer| {
            words[closer].indent == words[construct.opener].indent && self.passage.line_of(closer).start == closer
        })
    }

    /// How badly the indentation fits if this word closes the construct.
    fn misfit(&self, construct: usize, closer: usize) -> Cost {
        let (opener, word) = (self.opener(construct), &self.passage.words[closer]);
        if opener.line == word.line {
            return 0.0;
        }
        let misaligned = if self.is_keyword { MISALIGNED_KEYWORD } else { MISALIGNED_BRACKET };
        let line_start = self.passage.line_of(closer).start;
        let only_closers =
            self.passage.words[line_start..closer].iter().rev().take(4).all(|word| word.class == Class::Closer);
        let placing = match only_closers {
            true if word.indent == opener.indent => 0.0,
            false if !self.is_block(construct) => 0.0,
            _ => misaligned,
        };
        placing
            + if self.limits[construct] < if only_closers { line_start } else { closer } { OUTDENTED_LINE } else { 0.0 }
    }

    /// Whether its contents begin on a line of their own, so that its closer would have one too.
    fn is_block(&self, construct: usize) -> bool {
        let next = self.passage.words.get(self.constructs[construct].opener + 1);
        self.is_keyword || next.is_some_and(|next| next.starts_line() || next.class == Class::Layout)
    }

    /// What a new closer before this word does to the fit of the indentation, if it leaves one construct less open.
    pub fn closing(&self, at: usize) -> Option<Cost> {
        let mut around = self.around(at);
        let mut inner = around.next()?;
        let (opener, last) = (self.opener(inner), self.passage.written_before(at)?);
        let next =
            self.passage.words[at..].iter().position(|word| word.class != Class::Layout).map(|skipped| at + skipped);
        let mut cost =
            if self.limits[inner] < at && self.passage.words[self.limits[inner]].span.start <= last.span.start {
                OUTDENTED_LINE
            } else {
                0.0
            };
        match next {
            Some(next) if self.passage.words[next].starts_line() => {
                cost += if self.is_block(inner) && next < self.limits[inner] { CUT_SHORT } else { 0.0 };
            }
            Some(next) if self.is_block(inner) && opener.line != last.line => {
                // A separator at the end of the line may belong after the closer.
                let ends_line = self.passage.line_of(next).end == next + 1 && next + 1 >= self.limits[inner];
                let among_closers = last.class == Class::Closer && last.starts_line()
                    || self.passage.words[next].class == Class::Closer && last.indent == opener.indent;
                cost += if !self.is_keyword && (ends_line || among_closers) { 0.0 } else { CUT_SHORT };
            }
            _ => {}
        }
        // Each closer after the new one now ends the next construct out.
        while let Some(closer) = self.constructs[inner].closer {
            let outer = around.next()?;
            cost += self.misfit(outer, closer) - self.misfit(inner, closer);
            inner = outer;
        }
        Some(cost)
    }

    /// Whether a new closer before this word should have a line to itself.
    pub fn wants_own_line(&self, at: usize) -> bool {
        self.around(at).next().is_some_and(|inner| {
            self.is_block(inner)
                && self.passage.written_before(at).is_some_and(|last| last.line != self.opener(inner).line)
        })
    }

    /// What it does to the fit of the indentation to remove this closer, so that the one at `surplus` is needed.
    pub fn reopening(&self, closer: usize, surplus: usize) -> Cost {
        let closed: Vec<(usize, usize)> =
            self.around(closer).map_while(|construct| Some((construct, self.constructs[construct].closer?))).collect();
        let later = closed.iter().skip(1).map(|&(_, closer)| closer).chain([surplus]);
        closed
            .iter()
            .zip(later)
            .map(|(&(construct, old), new)| self.misfit(construct, new) - self.misfit(construct, old))
            .sum()
    }

    /// The closers before the error, from the last.
    pub fn closers(&self) -> Vec<usize> {
        let mut closers: Vec<usize> = self.constructs.iter().filter_map(|construct| construct.closer).collect();
        closers.sort_unstable_by(|left, right| right.cmp(left));
        closers
    }
}

fn continues(passage: &Passage<'_>, index: usize, closer: TerminalId, is_opener: bool) -> bool {
    let (word, next) = (&passage.words[index], passage.words.get(index + 1));
    match passage.text_of(index..index + 1) {
        // These also begin a block of their own.
        "do" | "begin" => passage.written_before(index).is_some_and(|last| last.terminal != closer),
        "repeat" | "loop" | "try" => false,
        // So does any other keyword that stands alone above deeper lines, and is no opener.
        _ if word.class == Class::Keyword
            && !is_opener
            && word.terminal != closer
            && next.is_some_and(|next| next.starts_line() && next.indent > word.indent) =>
        {
            true
        }
        text => CONTINUERS.contains(&text) || matches!(word.class, Class::Operator | Class::Dot),
    }
}

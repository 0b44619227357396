//! How well the indentation agrees with where constructs open and close.

use alloc::vec::Vec;

use crate::advice::window::WindowToken;
use crate::advice::{Class, ErrorWindow};
use crate::ids::TerminalId;

/// There are several styles of placing brackets, so one that is out of line says less than a keyword does.
const MISALIGNED_BRACKET: f32 = 0.3;

/// Something that a closer ends, such as a list or an `if`, as indices of a window's tokens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Construct {
    pub opener: usize,
    /// `None` if it is still open at the error.
    pub closer: Option<usize>,
}

/// The constructs that one terminal closes, in the order of their openers.
pub(crate) struct Nesting<'a> {
    window: &'a ErrorWindow<'a>,
    pub closer: TerminalId,
    pub is_keyword: bool,
    constructs: Vec<Construct>,
    /// For each, the construct that it is in.
    parents: Vec<Option<usize>>,
    /// For each, the first token that is too far left to be inside it.
    limits: Vec<usize>,
}

impl<'a> Nesting<'a> {
    /// The constructs of a pair of brackets, which need no parser to pair them.
    pub(crate) fn of_brackets(window: &'a ErrorWindow<'a>, opener: Option<TerminalId>, closer: TerminalId) -> Self {
        let (mut constructs, mut open) = (Vec::new(), Vec::new());
        for (at, token) in window.tokens[..window.failure].iter().enumerate() {
            // Tokens that enter a mode have no one partner.
            if opener.map_or(token.class == Class::OpenBrace, |opener| opener == token.terminal) {
                open.push(constructs.len());
                constructs.push(Construct { opener: at, closer: None });
            } else if let Some(innermost) = open.pop_if(|_| token.terminal == closer) {
                constructs[innermost].closer = Some(at);
            }
        }
        Self::new(window, closer, constructs, None)
    }

    /// The constructs that a keyword closes. `starters` are the terminals that can begin a statement.
    pub(crate) fn of_keyword(
        window: &'a ErrorWindow<'a>,
        closer: TerminalId,
        mut constructs: Vec<Construct>,
        starters: &[TerminalId],
    ) -> Self {
        constructs.sort_unstable_by_key(|construct| construct.opener);
        Self::new(window, closer, constructs, Some(starters))
    }

    fn new(
        window: &'a ErrorWindow<'a>,
        closer: TerminalId,
        constructs: Vec<Construct>,
        starters: Option<&[TerminalId]>,
    ) -> Self {
        let (tokens, is_keyword) = (&window.tokens, starters.is_some());
        let (mut parents, mut enclosing) = (Vec::new(), Vec::new());
        for (index, construct) in constructs.iter().enumerate() {
            let has_ended = |outer: &mut usize| constructs[*outer].closer.is_some_and(|it| it < construct.opener);
            while enclosing.pop_if(has_ended).is_some() {}
            parents.push(enclosing.last().copied());
            enclosing.push(index);
        }
        // Those that have no limit yet are ever deeper, so a line limits the last few.
        let (mut limits, mut unlimited, mut next) = (alloc::vec![tokens.len(); constructs.len()], Vec::new(), 0);
        for (at, token) in tokens.iter().enumerate() {
            let opens_here = |next: usize| constructs.get(next).is_some_and(|construct| construct.opener == at);
            if token.starts_line() {
                // A line such as `else` stands as far left as the construct that it carries on.
                let is_above_block = tokens.get(at + 1).is_some_and(|it| it.starts_line() && it.indent > token.indent);
                let is_clause =
                    |starters: &[_]| !starters.contains(&token.terminal) || is_above_block && !opens_here(next);
                let continues = match token.class {
                    Class::Keyword => token.terminal != closer && starters.is_some_and(is_clause),
                    class => class.is_operator() || class == Class::Dot,
                };
                let depth = token.indent + u32::from(continues);
                while let Some(ended) =
                    unlimited.pop_if(|open: &mut usize| depth <= tokens[constructs[*open].opener].indent)
                {
                    limits[ended] = at;
                }
            }
            while opens_here(next) {
                // Some people do not indent inside brackets at all.
                let is_level = |first: &WindowToken| first.starts_line() && first.indent == token.indent;
                let first = window.written_from(at + 1).map(|first| &tokens[first]);
                let is_flat = first.is_some_and(|first| is_level(first) && first.terminal != closer);
                unlimited.extend((is_keyword || !is_flat).then_some(next));
                next += 1;
            }
        }
        Self { window, closer, is_keyword, constructs, parents, limits }
    }

    fn opener(&self, construct: usize) -> &WindowToken {
        &self.window.tokens[self.constructs[construct].opener]
    }

    /// The constructs around the gap before this token, from the innermost.
    fn around(&self, at: usize) -> impl Iterator<Item = usize> + '_ {
        let last = self.constructs.partition_point(|construct| construct.opener < at).checked_sub(1);
        core::iter::successors(last, |&inner| self.parents[inner])
            .skip_while(move |&construct| self.constructs[construct].closer.is_some_and(|closer| closer < at))
    }

    /// The opener that a closer before this token would belong to.
    pub(crate) fn opener_at(&self, at: usize) -> Option<usize> {
        self.around(at).next().map(|construct| self.constructs[construct].opener)
    }

    /// The tokens before which the indentation ends a construct that the rules take to go on.
    pub(crate) fn early_ends(&self) -> impl Iterator<Item = usize> + '_ {
        let ends_early =
            |construct: &Construct, limit| construct.closer.is_none_or(|it| limit <= it && !self.is_aligned(construct));
        self.constructs
            .iter()
            .zip(self.limits.iter().copied())
            .filter(move |&(it, limit)| ends_early(it, limit))
            .map(|it| it.1)
    }

    /// The closers that begin a line and are not under their openers.
    pub(crate) fn misaligned(&self) -> impl Iterator<Item = usize> + '_ {
        let misaligned = self.constructs.iter().filter(|construct| !self.is_aligned(construct));
        misaligned.filter_map(|construct| construct.closer).filter(|&closer| self.window.tokens[closer].starts_line())
    }

    /// How far the indentation can be trusted, from 0 to 1: the share of the closers that begin a line and are under
    /// their openers. Under the next opener out is as good, since that is what one lost closer does.
    pub(crate) fn tidiness(&self) -> f32 {
        let (mut tidy, mut all) = (1.5, 2.0);
        for (index, construct) in self.constructs.iter().enumerate() {
            if let Some(closer) =
                construct.closer.map(|closer| &self.window.tokens[closer]).filter(|it| it.starts_line())
            {
                let mut openers = [Some(index), self.parents[index]].into_iter().flatten();
                (tidy, all) = (tidy + f32::from(openers.any(|it| self.opener(it).indent == closer.indent)), all + 1.0);
            }
        }
        tidy / all
    }

    fn is_aligned(&self, construct: &Construct) -> bool {
        let tokens = &self.window.tokens;
        construct
            .closer
            .is_some_and(|it| tokens[it].starts_line() && tokens[it].indent == tokens[construct.opener].indent)
    }

    /// Whether its contents begin on a line of their own, so that its closer would have one too.
    fn is_block(&self, construct: usize) -> bool {
        self.is_keyword || self.window.is_line_end(self.constructs[construct].opener + 1)
    }

    /// In how many ways the indentation is wrong if this token closes the construct.
    fn misfit(&self, construct: usize, closer: usize) -> f32 {
        let (opener, token) = (self.opener(construct), &self.window.tokens[closer]);
        let line_start = self.window.line_of(closer).start;
        let leads_line = self.window.tokens[line_start..closer].iter().rev().take(4).all(|it| it.class.is_closer());
        let is_misaligned = if leads_line { token.indent != opener.indent } else { self.is_block(construct) };
        let is_overdue = self.limits[construct] < if leads_line { line_start } else { closer };
        let misalignment = f32::from(is_misaligned) * if self.is_keyword { 1.0 } else { MISALIGNED_BRACKET };
        if opener.line == token.line { 0.0 } else { misalignment + f32::from(is_overdue) }
    }

    /// How much worse the indentation fits with a new closer before this token. `None` unless that leaves one
    /// construct less open at the error.
    pub(crate) fn closing(&self, at: usize) -> Option<f32> {
        let (tokens, mut around) = (&self.window.tokens, self.around(at));
        let mut inner = around.next()?;
        let (opener, last, limit) = (self.opener(inner), self.window.written_before(at)?, self.limits[inner]);
        let is_overdue = limit < at && tokens[limit].span.start <= last.span.start;
        let cuts_short = self.is_block(inner)
            && self.window.written_from(at).is_some_and(|next| {
                // A separator at the end of the line may belong after the closer.
                let ends_line = self.window.line_of(next).end == next + 1 && next + 1 >= limit;
                let is_among_closers = last.class.is_closer() && last.starts_line()
                    || tokens[next].class.is_closer() && last.indent == opener.indent;
                match tokens[next].starts_line() {
                    true => next < limit,
                    false => opener.line != last.line && (self.is_keyword || !(ends_line || is_among_closers)),
                }
            });
        let mut misfit = f32::from(is_overdue) + f32::from(cuts_short);
        // Each closer after the new one now ends the next construct out.
        while let Some(closer) = self.constructs[inner].closer {
            let outer = around.next()?;
            misfit += self.misfit(outer, closer) - self.misfit(inner, closer);
            inner = outer;
        }
        Some(misfit)
    }

    /// Whether a new closer before this token should have a line to itself.
    pub(crate) fn wants_own_line(&self, at: usize) -> bool {
        let is_below = |inner| self.window.written_before(at).is_some_and(|last| last.line != self.opener(inner).line);
        self.around(at).next().is_some_and(|inner| self.is_block(inner) && is_below(inner))
    }

    /// How much worse the indentation fits without this closer, so that the one at the error is needed.
    pub(crate) fn reopening(&self, closer: usize) -> f32 {
        let closed = || self.around(closer).map_while(|it| Some((it, self.constructs[it].closer?)));
        let later = closed().skip(1).map(|(_, closer)| closer).chain([self.window.failure]);
        closed().zip(later).map(|((it, old), new)| self.misfit(it, new) - self.misfit(it, old)).sum()
    }
}

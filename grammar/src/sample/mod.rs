//! Writes programs from a grammar.
//!
//! `graph` is the rules in a form to derive from, and `matcher` runs any part of it as the parser would. `derive`
//! draws words, which are tokens without a text, and `spell` gives them texts from the scanner's tables. The parser
//! has the last word on every program.

mod cover;
mod derive;
mod dice;
mod graph;
mod margins;
mod matcher;
mod spell;
mod texts;

use std::fmt;

pub use cover::{Cover, Missed};
pub(crate) use derive::{Semantics, derive};
pub(crate) use dice::Dice;
use felys_compile::rules::ShapeId;
use felys_peg::UnknownName;
pub(crate) use graph::{Graph, NodeId, Op, TOKEN};
pub(crate) use matcher::{Decision, Gap, Items, Matcher, Outcome, Word};
pub(crate) use spell::{Clash, Speller, Spelling, is_tight};
pub(crate) use texts::{Alphabet, Texts};

use crate::grammar::{Grammar, Parser};

/// How many draws in a row may fail before the programs are said to have run out.
const MAX_FAILURES: usize = 200;
/// The steps that those may take, beyond what a few whole programs need.
const PATIENCE: usize = 3_000_000;
/// How many times a program that is far below its size is drawn again.
const REDRAWS: usize = 3;
/// How many draws of a program keep to its aim, which may be out of reach.
const AIMED_DRAWS: usize = 2;

/// Writes random programs that a grammar accepts. The same grammar, seed and size give the same programs everywhere.
///
/// ```
/// let json = felys_grammar::Bundled::named("json").unwrap().grammar();
/// for program in json.sampler().seed(7).size(20).programs().take(100) {
///     assert!(json.parse(&program).is_ok());
/// }
/// assert!(json.sampler().cover().missed.is_empty());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    parser: Parser<'a>,
    seed: u64,
    size: usize,
}

impl Grammar {
    /// A sampler of programs from the start rule, with the seed 0 and [`Sampler::DEFAULT_SIZE`].
    pub fn sampler(&self) -> Sampler<'_> {
        Sampler { parser: self.parser(), seed: 0, size: Sampler::DEFAULT_SIZE }
    }
}

impl<'a> Sampler<'a> {
    /// The size of programs, in tokens, unless another is set.
    pub const DEFAULT_SIZE: usize = 40;
    /// The largest size. A larger one counts as this.
    pub const MAX_SIZE: usize = derive::MAX_WORDS;

    /// Starts from this rule, if it is one of [`Grammar::start_rules`].
    pub fn rule(self, name: &str) -> Result<Self, UnknownName> {
        Ok(Self { parser: self.parser.try_rule(name)?, ..self })
    }

    /// Chooses the programs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Aims at this many tokens, trivia aside. Most programs have fewer, and one has more only where a rule needs them.
    pub fn size(self, tokens: usize) -> Self {
        Self { size: tokens.min(Self::MAX_SIZE), ..self }
    }

    /// The programs, which may repeat. They end only if no more can be found, as for a grammar that accepts nothing.
    pub fn programs(&self) -> Programs<'a> {
        Programs {
            stock: Stock::new(self.parser),
            dice: Dice(self.seed),
            size: self.size,
            patience: 0,
            aims: Vec::new(),
        }
    }
}

/// All that programs are made from.
pub(crate) struct Stock<'a> {
    parser: Parser<'a>,
    pub graph: Graph,
    pub speller: Speller<'a>,
}

impl<'a> Stock<'a> {
    pub fn new(parser: Parser<'a>) -> Self {
        let scanner = &parser.grammar().language().scanner;
        let speller = Speller::new(scanner);
        let graph = Graph::new(
            parser.grammar().model(),
            scanner,
            parser.settings().start.index(),
            &speller.writable,
            &speller.names(),
        );
        Self { parser, graph, speller }
    }

    /// The verdict of the real scanner and parser.
    pub fn accepts(&self, text: &str) -> bool {
        self.parser.grammar().language().accepts(text, self.parser.settings())
    }

    /// A text of the words, if the parser accepts it. Two words that cannot be kept apart may have become one token.
    pub fn write(&self, words: &[Word], dice: &mut Dice) -> Option<String> {
        Some(self.speller.spell(&self.graph, words, Some(dice)).text).filter(|text| self.accepts(text))
    }
}

/// The iterator of [`Sampler::programs`].
pub struct Programs<'a> {
    stock: Stock<'a>,
    dice: Dice,
    size: usize,
    /// The steps that may still go into draws that fail.
    patience: usize,
    /// The alternatives that no program has been aimed at since each had its turn.
    aims: Vec<NodeId>,
}

impl Programs<'_> {
    /// The alternative for the next program to go through. Chance alone seldom gets deep into a grammar, so each
    /// alternative that fits the size has its turn.
    fn aim(&mut self) -> Option<NodeId> {
        let graph = &self.stock.graph;
        if self.aims.is_empty() {
            let fits = |&id: &NodeId| matches!(graph[id].op, Op::Finish(_)) && graph.length_through(id) <= self.size;
            // One that is a whole program by itself, as a number is in JSON, comes up anyway.
            let is_roomy = |&id: &NodeId| graph[id].is_elastic || graph[id].context.0 >= TOKEN;
            let alternatives = graph.reachable().filter(fits).filter_map(|finish| graph[finish].context.1);
            self.aims.extend(alternatives.filter(is_roomy));
        }
        let index = self.dice.below(self.aims.len());
        (index < self.aims.len()).then(|| self.aims.swap_remove(index))
    }

    /// One try at a program, which gives its text and the shapes of its alternatives.
    fn draw(&mut self, size: usize, target: Option<NodeId>) -> Option<(String, Vec<ShapeId>)> {
        let (graph, mut fuel) = (&self.stock.graph, self.patience);
        let mut best = derive(graph, Semantics::Ordered, &mut self.dice, size, target, &mut fuel);
        for _ in 0..REDRAWS {
            if let Some(length) = best.as_ref().map(|best| best.words.len()).filter(|&length| length < size / 4) {
                let other = derive(graph, Semantics::Ordered, &mut self.dice, size, target, &mut fuel);
                best = other.filter(|other| other.words.len() > length).or(best);
            }
        }
        let drawn = best.and_then(|best| Some((self.stock.write(&best.words, &mut self.dice)?, best.shapes)));
        self.patience = if drawn.is_some() { self.patience } else { fuel };
        drawn
    }
}

impl Iterator for Programs<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.patience = PATIENCE.saturating_add(derive::allowance(self.size).saturating_mul(REDRAWS));
        // Each failure makes the next draw smaller, since a short program has less that can go wrong.
        let mut sizes = std::iter::successors(Some(self.size), |size| Some(size * 3 / 4 + 2));
        let aim = self.aim();
        let mut aims = std::iter::repeat_n(aim, AIMED_DRAWS);
        sizes
            .by_ref()
            .take(MAX_FAILURES)
            .find_map(|size| Some(self.draw(size.min(self.size), aims.next().flatten())?.0))
    }
}

impl fmt::Debug for Programs<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Programs").field("size", &self.size).finish_non_exhaustive()
    }
}

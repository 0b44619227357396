//! Seeded one-token mistakes.

use std::ops::Range;

use fastrand::Rng;
use felys_grammar::Grammar;

/// What a mutation does to its token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Puts another token before it.
    Insert,
    /// Removes it.
    Delete,
    /// Puts a different token in its place.
    Replace,
}

/// A text with one token inserted, deleted or replaced. It may well still be valid.
#[derive(Clone, Debug)]
pub struct Mutation {
    /// The whole new text.
    pub text: String,
    /// What was done.
    pub edit: Edit,
    /// Where in the new text: the new token, or an empty span where the deleted one stood.
    pub span: Range<usize>,
    /// The text of the token that went, empty for an insertion.
    pub removed: String,
}

impl Mutation {
    /// The edit and the line that it left, for a failed test's message.
    pub fn describe(&self) -> String {
        let number = self.text[..self.span.start].matches('\n').count();
        let line = self.text.lines().nth(number).unwrap_or_default();
        let added = &self.text[self.span.clone()];
        format!("line {}, {:?} to {added:?}: {}", number + 1, self.removed, line.trim())
    }
}

/// Mutates one text. It edits the tokens that rules see and that have text, so never an `INDENT`.
pub struct Mutator<'a> {
    text: &'a str,
    spans: Vec<Range<usize>>,
}

impl<'a> Mutator<'a> {
    /// `None` if the text has no token to edit.
    pub fn new(grammar: &Grammar, text: &'a str) -> Option<Self> {
        let tokens = grammar.lex(text);
        let edited = tokens.iter().filter(|token| !token.is_trivia() && !token.text().is_empty());
        let spans: Vec<_> = edited.map(|token| token.span()).collect();
        (!spans.is_empty()).then_some(Self { text, spans })
    }

    /// One mutation, whose new token is drawn from the text itself.
    pub fn mutate(&self, rng: &mut Rng) -> Mutation {
        let token = &self.text[self.pick(rng)];
        self.mutate_with(rng, token)
    }

    /// One mutation that uses `token`, unless it deletes. Spaces keep it from fusing with its neighbours.
    pub fn mutate_with(&self, rng: &mut Rng, token: &str) -> Mutation {
        let edit = [Edit::Insert, Edit::Delete, Edit::Replace][rng.usize(..3)];
        let target = self.pick(rng);
        let (edit, removed, added) = match edit {
            Edit::Replace if &self.text[target.clone()] != token => (edit, target, token),
            Edit::Delete => (edit, target, ""),
            _ => (Edit::Insert, target.start..target.start, token),
        };
        let (before, after) = (&self.text[..removed.start], &self.text[removed.end..]);
        let gap = |touches: bool| if touches { " " } else { "" };
        let solid = |character: char| !character.is_whitespace();
        let next = if added.is_empty() { after } else { added };
        let left = gap(before.ends_with(solid) && next.starts_with(solid));
        let right = gap(added.ends_with(solid) && after.starts_with(solid));
        let start = before.len() + left.len();
        Mutation {
            text: [before, left, added, right, after].concat(),
            edit,
            span: start..start + added.len(),
            removed: self.text[removed].to_owned(),
        }
    }

    fn pick(&self, rng: &mut Rng) -> Range<usize> {
        self.spans[rng.usize(..self.spans.len())].clone()
    }
}

/// Endless mutations of texts drawn at random, each with the index of its text. Half of the new tokens come
/// from the same text, and half from the grammar's literals, so that rare keywords and operators turn up too.
pub fn mutations<'a>(
    grammar: &'a Grammar,
    texts: impl IntoIterator<Item = &'a str>,
    seed: u64,
) -> impl Iterator<Item = (usize, Mutation)> {
    let texts: Vec<&str> = texts.into_iter().collect();
    assert!(texts.iter().any(|text| Mutator::new(grammar, text).is_some()), "no text has a token");
    let terminals = grammar.language().scanner.terminals.iter().filter(|terminal| !terminal.trivia);
    let literals: Vec<&str> = terminals.map(|terminal| &*terminal.literal).filter(|text| !text.is_empty()).collect();
    let mut rng = Rng::with_seed(seed);
    let draw = move || {
        let index = rng.usize(..texts.len());
        let mutator = Mutator::new(grammar, texts[index])?;
        let mutation = match rng.choice(&literals).filter(|_| rng.bool()) {
            Some(literal) => mutator.mutate_with(&mut rng, literal),
            None => mutator.mutate(&mut rng),
        };
        Some((index, mutation))
    };
    std::iter::repeat_with(draw).flatten()
}

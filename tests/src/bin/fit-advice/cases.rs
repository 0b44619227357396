//! The candidates for the first error of each mistake, and which of them are right.

use felys_grammar::{Diagnostic, Edit, Fix, apply_fixes};
use felys_peg::internal::training::{Example, FITTED, Feature, Model, Usage};
use felys_tests::mistakes::{Language, Mistake, differing};

/// The bytes from which a text has enough tokens to count as long.
const LONG_TEXT: usize = 2000;
/// Texts that differ in more tokens than this are not compared closely.
const LONGEST_DIFFERENCE: usize = 400;

#[derive(Clone)]
pub struct Case {
    pub candidates: Vec<Candidate>,
    pub weight: f32,
    pub is_one_token: bool,
    pub is_long: bool,
    /// Whether the fix is right, if the grammar names the mistake. Then there are no candidates.
    pub known_is_right: Option<bool>,
}

#[derive(Clone)]
pub struct Candidate {
    /// The features that are not zero, each with the index of its weight.
    pub features: Vec<(usize, f32)>,
    pub outcome: usize,
    pub is_fix: bool,
    pub falls_short: bool,
    /// Whether it gives the text that was meant.
    pub is_whole: bool,
    /// The same, or if no candidate does that, whether it is on a shortest way there.
    pub is_right: bool,
}

/// A mistake counts for `if_unclear` when it takes more than one repair.
pub fn of(language: &Language, mistakes: &[Mistake], usage: &Usage, weight: f32, if_unclear: f32) -> Vec<Case> {
    let model = Model { usage: usage.clone(), ..FITTED };
    let case = |mistake: &Mistake| {
        let tree = language.grammar.parser().max_errors(1).parse(&mistake.broken);
        let known = tree.diagnostics().first().filter(|error| error.code == "known-mistake");
        let known_is_right = known
            .filter(|it| it.fix.is_some())
            .map(|it| language.tokens(&apply_fixes(&mistake.broken, [it])) == language.tokens(&mistake.right));
        let candidates = if known.is_some() { Vec::new() } else { candidates(language, mistake, &model) };
        let is_one_token = language.is_one_token(mistake);
        let is_clear = is_one_token || candidates.iter().any(|candidate| candidate.is_whole);
        Case {
            candidates,
            weight: if is_clear { weight } else { if_unclear },
            is_one_token,
            is_long: mistake.broken.len() > LONG_TEXT,
            known_is_right,
        }
    };
    crate::in_parts(mistakes, |part| Vec::from_iter(part.iter().map(case))).concat()
}

fn candidates(language: &Language, Mistake { broken, right }: &Mistake, model: &Model) -> Vec<Candidate> {
    let examples = language.grammar.language().examples(broken, language.grammar.parser().settings(), model);
    let (from, to) = (language.tokens(broken), language.tokens(right));
    let scanned = language.grammar.language().scanner.scan(right);
    let texts = Vec::from_iter(examples.iter().map(|example| repaired(broken, &scanned, example)));
    let results = Vec::from_iter(texts.iter().map(|text| language.tokens(text)));
    let has_whole = results.contains(&to);
    let candidate = |(example, tokens): (&Example, &Vec<_>)| Candidate {
        features: example.features.0.into_iter().enumerate().filter(|&(_, value)| value != 0.0).collect(),
        outcome: example.outcome,
        is_fix: example.is_fix,
        falls_short: example.features.get(Feature::FallsShort) > 0.0,
        is_whole: *tokens == to,
        is_right: if has_whole { *tokens == to } else { *tokens != from && is_between(&from, tokens, &to) },
    };
    examples.iter().zip(&results).map(candidate).collect()
}

/// The text with a candidate made. A token whose text is unknown, as a name's is, gets that of the right text there.
fn repaired(broken: &str, tokens: &felys_peg::Tokens<'_>, example: &Example) -> String {
    let spell = |(span, put): &(std::ops::Range<usize>, Option<u16>)| {
        let like = tokens.iter().zip(tokens.terminals()).filter(|&(_, &terminal)| Some(terminal) == *put);
        let nearest = like.min_by_key(|(token, _)| token.span().start.abs_diff(span.start));
        Edit::new(
            span.clone(),
            put.map_or(String::new(), |_| format!(" {} ", nearest.map_or("§", |(it, _)| it.text()))),
        )
    };
    let edits = example.edits.clone().unwrap_or_else(|| example.changes.iter().map(spell).collect());
    apply_fixes(broken, [&Diagnostic::error("", "", 0..0).with_fix(Fix::new("", edits))])
}

fn is_between<T: PartialEq>(from: &[T], step: &[T], to: &[T]) -> bool {
    let through = distance(from, step).zip(distance(step, to)).map(|(first, rest)| first + rest);
    through.is_some() && through == distance(from, to)
}

/// The fewest tokens to put in, take away or replace.
fn distance<T: PartialEq>(old: &[T], new: &[T]) -> Option<usize> {
    let (gone, come) =
        Some(differing(old, new)).filter(|(gone, come)| gone.len().max(come.len()) <= LONGEST_DIFFERENCE)?;
    let mut row = Vec::from_iter(0..=come.len());
    for old in &old[gone] {
        let mut diagonal = row[0];
        row[0] += 1;
        for (column, new) in new[come.clone()].iter().enumerate() {
            let best = (diagonal + usize::from(old != new)).min(row[column] + 1).min(row[column + 1] + 1);
            diagonal = std::mem::replace(&mut row[column + 1], best);
        }
    }
    row.pop()
}

//! How often a fix is the right one. `--nocapture` shows the figures.
//!
//! A fix is right when the kinds of the tokens, once all of a text's fixes are made, are those of the right text.
//! `FELYS_SAMPLE` sets the number of seeded mistakes of each sort, and `FELYS_MISSES` prints those that are not put
//! right.

use std::fmt;
use std::ops::Range;

use fastrand::Rng;
use felys_grammar::{Bundled, Grammar, apply_fixes};
use felys_peg::Kind;
use felys_tests::corpus;

const SAMPLE: usize = 1000;

/// A text with a mistake, and as it should be.
struct Mistake {
    broken: String,
    right: String,
}

/// Counts of texts.
#[derive(Default)]
struct Tally {
    all: usize,
    /// With exactly one diagnostic.
    single: usize,
    /// With a fix for each diagnostic.
    fixed: usize,
    right: usize,
}

impl Tally {
    fn of<'a>(grammar: &Grammar, mistakes: impl IntoIterator<Item = &'a Mistake>, shows_misses: bool) -> Self {
        let mut tally = Self::default();
        for Mistake { broken, right } in mistakes {
            let tree = grammar.parse(broken);
            let fixed = apply_fixes(broken, tree.diagnostics());
            let is_right = kinds(grammar, &fixed) == kinds(grammar, right);
            tally.all += 1;
            tally.single += usize::from(tree.diagnostics().len() == 1);
            tally.fixed += usize::from(is_right || tree.diagnostics().iter().all(|error| error.fix.is_some()));
            tally.right += usize::from(is_right);
            if !is_right && shows_misses && std::env::var_os("FELYS_MISSES").is_some() {
                let help: Vec<_> =
                    tree.diagnostics().iter().map(|error| error.help.as_deref().unwrap_or("-")).collect();
                println!("{help:?}\n  right {}\n  ours  {}", change(broken, right), change(broken, &fixed));
            }
        }
        tally
    }

    fn share(&self, count: usize) -> f64 {
        100.0 * count as f64 / self.all as f64
    }

    /// The share of the texts that were given fixes in which those are right.
    fn precision(&self) -> f64 {
        100.0 * self.right as f64 / self.fixed as f64
    }

    /// Prints the figures, and holds them to the least shares of right fixes, among all texts and among those fixed.
    fn report(&self, title: &str, right: f64, precision: f64) -> bool {
        println!("{title}: {self}");
        self.share(self.right) >= right && self.precision() >= precision
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [right, fixed, single] = [self.right, self.fixed, self.single].map(|count| self.share(count));
        let (all, precision) = (self.all, self.precision());
        write!(formatter, "{all} texts, {right:.1}% right, {fixed:.1}% fixed ({precision:.1}% of them right), ")?;
        write!(formatter, "{single:.1}% with one diagnostic")
    }
}

fn kinds(grammar: &Grammar, text: &str) -> Vec<Kind> {
    grammar.lex(text).iter().filter(|token| !token.is_trivia()).map(|token| token.kind_id()).collect()
}

/// The parts of two lists that are left without their common start and end.
fn differing<T: PartialEq>(old: &[T], new: &[T]) -> (Range<usize>, Range<usize>) {
    let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    (start..old.len() - end, start..new.len() - end)
}

/// A change in its context, on one line.
fn change(old: &str, new: &str) -> String {
    const CONTEXT: usize = 45;
    let (old, new): (Vec<char>, Vec<char>) = (old.chars().collect(), new.chars().collect());
    let (gone, come) = differing(&old, &new);
    let show = |characters: &[char]| String::from_iter(characters.iter().take(2 * CONTEXT)).replace('\n', "⏎");
    let (before, after) = (gone.start.saturating_sub(CONTEXT)..gone.start, gone.end..old.len().min(gone.end + CONTEXT));
    format!("{}«{}→{}»{}", show(&old[before]), show(&old[gone]), show(&new[come]), show(&old[after]))
}

fn plain(name: &str) -> Grammar {
    felys_tests::without_known_mistakes(Bundled::named(name).unwrap())
}

/// Seeded mistakes in the valid files of a corpus. `spoil` makes one, if it can.
fn seeded(
    grammar: &Grammar,
    files: Vec<corpus::File>,
    spoil: impl Fn(&str, &mut Rng) -> Option<String>,
) -> Vec<Mistake> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<usize>().expect("a number"));
    let mut rng = Rng::with_seed(setting("FELYS_SEED").unwrap_or(1) as u64);
    let draw = || {
        let right = Some(&files[rng.usize(..files.len())].text).filter(|text| text.len() < 60_000)?;
        let broken = spoil(right, &mut rng)?;
        (grammar.parse(right).is_ok() && !grammar.parse(&broken).is_ok())
            .then(|| Mistake { broken, right: right.clone() })
    };
    std::iter::repeat_with(draw).flatten().take(setting("FELYS_SAMPLE").unwrap_or(SAMPLE)).collect()
}

/// Removes a sign or a keyword. What is left in its place is a clue, so it varies: all the space that was around
/// the token, one space more, or at most one space.
fn remove_literal(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let literals: Vec<_> = grammar.lex(text).iter().filter(|token| token.is_literal() && !token.is_trivia()).collect();
    let span = rng.choice(literals)?.span();
    let (before, after) = (&text[..span.start], &text[span.end..]);
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let starts_line = before.trim_end_matches([' ', '\t']).ends_with('\n') || before.is_empty();
    Some(match rng.usize(..3) {
        _ if before.ends_with(is_word) && after.starts_with(is_word) => [before, " ", after].concat(),
        0 if !starts_line => [before, after].concat(),
        1 if !starts_line => [before, " ", after].concat(),
        _ if starts_line || before.ends_with(' ') => [before, after.trim_start_matches(' ')].concat(),
        _ => [before, after].concat(),
    })
}

#[test]
#[ignore = "needs Lua's packages"]
fn lua_without_an_end() {
    let grammar = plain("lua");
    let mistakes = seeded(&grammar, corpus::lua(), |text, rng| {
        let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
        let ends: Vec<usize> = (0..lines.len()).filter(|&index| lines[index].trim() == "end").collect();
        lines.remove(rng.choice(ends)?);
        Some(lines.concat())
    });
    assert!(Tally::of(&grammar, &mistakes, true).report("Lua without an `end` line", 95.0, 95.0));
}

fn without_a_literal(name: &str, files: Vec<corpus::File>) {
    let grammar = plain(name);
    let mistakes = seeded(&grammar, files, |text, rng| remove_literal(&grammar, text, rng));
    assert!(Tally::of(&grammar, &mistakes, true).report(&format!("{name} without a sign or keyword"), 80.0, 85.0));
}

#[test]
#[ignore = "needs Lua's packages"]
fn lua_without_a_sign_or_keyword() {
    without_a_literal("lua", corpus::lua());
}

#[test]
#[ignore = "needs Python 3.11"]
fn python_without_a_sign_or_keyword() {
    without_a_literal("python", corpus::python());
}

/// The costs of repairs were chosen on three lines in four of the file, so only each fourth says how well they do.
#[test]
#[ignore = "needs the data that FELYS_DATA names"]
fn peoples_python_mistakes() {
    let folder = std::path::PathBuf::from(std::env::var_os("FELYS_DATA").expect("FELYS_DATA names a folder"));
    let read = |line: &str| {
        let pair: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| pair[key].as_str().unwrap().to_owned();
        Mistake { broken: text("broken"), right: text("fixed") }
    };
    let mistakes: Vec<Mistake> =
        felys_tests::files::read(&folder.join("python-mistakes.jsonl")).lines().map(read).collect();
    let mut are_good = true;
    for (name, grammar) in [("plain", plain("python")), ("bundled", Bundled::named("python").unwrap().grammar())] {
        let is_one_token = |mistake: &&Mistake| {
            let (gone, come) = differing(&kinds(&grammar, &mistake.broken), &kinds(&grammar, &mistake.right));
            gone.len().max(come.len()) == 1
        };
        for (is_studied, part) in [(true, "studied"), (false, "kept aside")] {
            let part_of =
                || mistakes.iter().zip(1..).filter(|(_, line)| (line % 4 != 0) == is_studied).map(|(it, _)| it);
            let all = Tally::of(&grammar, part_of(), is_studied && name == "plain");
            let one_token = Tally::of(&grammar, part_of().filter(is_one_token), false);
            are_good &= all.report(&format!("Python mistakes, {name} grammar, {part}"), 68.0, 72.0);
            are_good &= one_token.report("  where one token was changed", 73.0, 75.0);
        }
    }
    assert!(are_good);
}

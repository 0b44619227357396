//! How often a fix is the right one. `--nocapture` shows the figures.
//!
//! A text's fixes are right when its tokens, once all of them are made, are those of the right text.
//! `FELYS_SAMPLE` sets the number of seeded mistakes of each sort, and `FELYS_MISSES` prints those that are not put
//! right.

use std::fmt;

use felys_grammar::apply_fixes;
use felys_tests::corpus::{self, File};
use felys_tests::mistakes::{self, Language, Mistake, Spoil, describe_change};

const SAMPLE: usize = 1000;

/// Counts of texts.
#[derive(Default)]
struct Tally {
    all: usize,
    /// With exactly one diagnostic.
    single: usize,
    /// With a safe fix for each diagnostic, and with any fix for each.
    given: [usize; 2],
    /// Those of them that the fixes put right.
    right: [usize; 2],
}

const SAFE: usize = 0;
const ANY: usize = 1;

impl Tally {
    fn of<'a>(language: &Language, mistakes: impl IntoIterator<Item = &'a Mistake>, shows_misses: bool) -> Self {
        let mut tally = Self::default();
        for Mistake { broken, right } in mistakes {
            let tree = language.grammar.parse(broken);
            let (errors, fixed) = (tree.diagnostics(), apply_fixes(broken, tree.diagnostics()));
            let is_right = language.tokens(&fixed) == language.tokens(right);
            let is_safe = errors.iter().all(|error| error.fix.as_ref().is_some_and(|fix| fix.safe));
            tally.all += 1;
            tally.single += usize::from(errors.len() == 1);
            for (sort, is_given) in [(SAFE, is_safe), (ANY, errors.iter().all(|error| error.fix.is_some()))] {
                tally.given[sort] += usize::from(is_given);
                tally.right[sort] += usize::from(is_given && is_right);
            }
            if !is_right && shows_misses && std::env::var_os("FELYS_MISSES").is_some() {
                let help = Vec::from_iter(errors.iter().map(|error| error.help.as_deref().unwrap_or("-")));
                let [right, ours] = [right, &fixed].map(|text| describe_change(broken, text));
                println!("{help:?}{}\n  right {right}\n  ours  {ours}", if is_safe { " safe" } else { "" });
            }
        }
        tally
    }

    fn share(&self, count: usize) -> f64 {
        100.0 * count as f64 / self.all as f64
    }

    fn precision(&self, sort: usize) -> f64 {
        100.0 * self.right[sort] as f64 / self.given[sort] as f64
    }

    /// Whether fixes of a sort are at least this precise, and given for at least this share of the texts.
    fn reaches(&self, sort: usize, precision: f64, coverage: f64) -> bool {
        self.precision(sort) >= precision && self.share(self.given[sort]) >= coverage
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} texts; ", self.all)?;
        for (name, sort) in [("safe fixes", SAFE), ("all", ANY)] {
            write!(formatter, "{name} {:.1}% right, for {:.1}%; ", self.precision(sort), self.share(self.given[sort]))?;
        }
        write!(
            formatter,
            "{:.1}% put right; {:.1}% with one diagnostic",
            self.share(self.right[ANY]),
            self.share(self.single)
        )
    }
}

fn assert_put_right(name: &str, files: &[File], what: &str, spoil: Spoil, least_share: f64) {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<usize>().expect("a number"));
    let (language, seed) = (Language::bundled(name), setting("FELYS_SEED").unwrap_or(1) as u64);
    let mistakes =
        Vec::from_iter(language.seeded(files, 60_000, seed, spoil, setting("FELYS_SAMPLE").unwrap_or(SAMPLE)));
    let tally = Tally::of(&language, &mistakes, true);
    println!("{name} without {what}: {tally}");
    assert!(tally.share(tally.right[ANY]) >= least_share && tally.precision(SAFE) >= 95.0);
}

#[test]
#[ignore = "needs Lua's packages"]
fn lua_without_an_end() {
    assert_put_right("lua", &corpus::lua(), "an `end` line", mistakes::lose_closing_line, 99.0);
}

#[test]
#[ignore = "needs Lua's packages"]
fn lua_without_a_sign_or_keyword() {
    assert_put_right("lua", &corpus::lua(), "a sign or keyword", mistakes::lose_literal, 88.0);
}

#[test]
#[ignore = "needs Python 3.11"]
fn python_without_a_sign_or_keyword() {
    assert_put_right("python", &corpus::python(), "a sign or keyword", mistakes::lose_literal, 85.0);
}

/// The model was fitted to three mistakes in four, so only those that were kept aside say how well it does.
fn assert_peoples_are_put_right(name: &str, language: &Language) {
    let mut are_good = true;
    for (part, mistakes) in ["studied", "kept aside"].into_iter().zip(mistakes::peoples(name)) {
        let one_token = Tally::of(language, mistakes.iter().filter(|it| language.is_one_token(it)), part == "studied");
        println!("{name}, {part}, where one token mends it: {one_token}");
        println!("{name}, {part}, all: {}", Tally::of(language, &mistakes, false));
        are_good &= one_token.reaches(SAFE, 94.0, 45.0) && one_token.reaches(ANY, 85.0, 75.0);
    }
    assert!(are_good);
}

#[test]
#[ignore = "needs the data that FELYS_DATA names"]
fn peoples_c_mistakes() {
    assert_peoples_are_put_right("c", &Language::c());
}

#[test]
#[ignore = "needs the data that FELYS_DATA names"]
fn peoples_python_mistakes() {
    assert_peoples_are_put_right("python", &Language::bundled("python"));
}

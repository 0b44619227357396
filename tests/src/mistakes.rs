//! Texts with mistakes, each with the text that was meant: people's own, and seeded ones in real programs.

use std::ops::Range;
use std::path::PathBuf;

use fastrand::Rng;
use felys_grammar::{Bundled, Grammar};
use felys_peg::RawToken;

use crate::corpus::File;
use crate::files;

/// How often a mistake is tried for each that is wanted.
const DRAWS: usize = 30;

/// A text with a mistake, and as it should be.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// What was written.
    pub broken: String,
    /// What was meant.
    pub right: String,
}

/// A grammar, and what makes two of its texts the same program.
pub struct Language {
    /// What reads it.
    pub grammar: Grammar,
    /// Whether the tokens' texts count, or only their kinds.
    pub compares_texts: bool,
}

fn data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("FELYS_DATA").expect("FELYS_DATA names a folder")).join(name)
}

impl Language {
    /// A bundled language, judged by the kinds of its tokens.
    pub fn bundled(name: &str) -> Self {
        Self { grammar: Bundled::named(name).unwrap().grammar(), compares_texts: false }
    }

    /// The C of a first course, judged by the texts of its tokens.
    pub fn c() -> Self {
        Self { grammar: Grammar::load(data("student-c.peg")).unwrap(), compares_texts: true }
    }

    /// The tokens that rules see, each as its kind and as much of its text as counts.
    pub fn tokens<'t>(&self, text: &'t str) -> Vec<(usize, &'t str)> {
        let counted =
            |token: RawToken<'_>| (token.kind_id().index(), if self.compares_texts { &text[token.span()] } else { "" });
        self.grammar.language().scanner.scan(text).iter().filter(|token| !token.is_trivia()).map(counted).collect()
    }

    /// Whether one token, put in, taken away or replaced, mends a mistake.
    pub fn is_one_token(&self, mistake: &Mistake) -> bool {
        let (gone, come) = differing(&self.tokens(&mistake.broken), &self.tokens(&mistake.right));
        gone.len().max(come.len()) == 1
    }

    /// Up to `count` mistakes that `spoil` makes in the valid files of a corpus.
    pub fn seeded<'a>(
        &'a self,
        files: &'a [File],
        longest: usize,
        seed: u64,
        spoil: Spoil,
        count: usize,
    ) -> impl Iterator<Item = Mistake> + 'a {
        let (mut rng, parser) = (Rng::with_seed(seed), self.grammar.parser().max_errors(1));
        let draw = move || {
            let right = Some(&files[rng.usize(..files.len())].text).filter(|text| text.len() < longest)?;
            let broken = spoil(&self.grammar, right, &mut rng)?;
            (parser.parse(right).is_ok() && !self.grammar.parser().max_errors(1).parse(&broken).is_ok())
                .then(|| Mistake { broken, right: right.clone() })
        };
        // Some mistakes cannot be made in some languages.
        std::iter::repeat_with(draw).take(DRAWS * count).flatten().take(count)
    }
}

/// People's mistakes in `c` or `python`: the three in four that the model is fitted to, and those that are kept aside.
pub fn peoples(language: &str) -> [Vec<Mistake>; 2] {
    let mut parts = [Vec::new(), Vec::new()];
    for (line, number) in files::read(&data(&format!("{language}-mistakes.jsonl"))).lines().zip(1..) {
        let pair: serde_json::Value = serde_json::from_str(line).unwrap();
        let [broken, right] = ["broken", "fixed"].map(|key| pair[key].as_str().unwrap().to_owned());
        parts[usize::from(number % 4 == 0)].push(Mistake { broken, right });
    }
    parts
}

/// The short pieces of some files that are programs of their own: whole lines, up to the next that is not indented.
pub fn snippets(grammar: &Grammar, files: &[File], longest: usize) -> Vec<File> {
    let mut snippets = Vec::new();
    for File { path, text } in files {
        let mut piece = String::new();
        for line in text.split_inclusive('\n') {
            if line.starts_with(char::is_alphabetic)
                && piece.len() < longest
                && grammar.parser().max_errors(1).parse(&piece).is_ok()
            {
                snippets.push(File { path: path.clone(), text: std::mem::take(&mut piece) });
            }
            piece = if piece.len() < longest { piece + line } else { line.to_owned() };
        }
    }
    snippets
}

/// The parts of two lists that are left without their common start and end.
pub fn differing<T: PartialEq>(old: &[T], new: &[T]) -> (Range<usize>, Range<usize>) {
    let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    (start..old.len() - end, start..new.len() - end)
}

/// A change in its context, on one line.
pub fn describe_change(old: &str, new: &str) -> String {
    const CONTEXT: usize = 45;
    let (old, new): (Vec<char>, Vec<char>) = (old.chars().collect(), new.chars().collect());
    let (gone, come) = differing(&old, &new);
    let show = |characters: &[char]| String::from_iter(characters.iter().take(2 * CONTEXT)).replace('\n', "⏎");
    let (before, after) = (gone.start.saturating_sub(CONTEXT)..gone.start, gone.end..old.len().min(gone.end + CONTEXT));
    format!("{}«{}→{}»{}", show(&old[before]), show(&old[gone]), show(&new[come]), show(&old[after]))
}

/// Makes a mistake in a text, if it can.
pub type Spoil = fn(&Grammar, &str, &mut Rng) -> Option<String>;

fn any_token(
    grammar: &Grammar,
    text: &str,
    rng: &mut Rng,
    fits: impl Fn(RawToken<'_>) -> bool,
) -> Option<Range<usize>> {
    rng.choice(Vec::from_iter(grammar.lex(text).iter().filter(|&token| !token.is_trivia() && fits(token))))
        .map(|it| it.span())
}

/// Removes a sign or a keyword. What is left in its place is a clue, so it varies: all the space that was around
/// the token, one space more, or at most one space.
pub fn lose_literal(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let span = any_token(grammar, text, rng, |token| token.is_literal())?;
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

/// Removes a line that has only `end` or `}`.
pub fn lose_closing_line(_: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let closer = if lines.iter().any(|line| line.trim() == "end") { "end" } else { "}" };
    lines.remove(rng.choice(Vec::from_iter((0..lines.len()).filter(|&index| lines[index].trim() == closer)))?);
    Some(lines.concat())
}

/// Does that twice.
pub fn lose_two_literals(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    lose_literal(grammar, &lose_literal(grammar, text, rng)?, rng)
}

/// Removes a separator, and the next two of its kind.
pub fn lose_literal_often(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let first = any_token(grammar, text, rng, |token| matches!(token.text(), "," | ";" | ":"))?;
    let tokens = grammar.lex(text);
    let alike = tokens.iter().filter(|token| token.span().start >= first.start && token.text() == &text[first.clone()]);
    let mut text = text.to_owned();
    Vec::from_iter(alike.take(3)).iter().rev().for_each(|token| text.replace_range(token.span(), " "));
    Some(text)
}

/// Adds a line like one that has only `end` or `}`, or like it but less indented.
pub fn double_closing_line(_: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let closers = (0..lines.len()).filter(|&index| matches!(lines[index].trim_start(), "end\n" | "}\n"));
    let index = rng.choice(Vec::from_iter(closers))?;
    lines.insert(index + 1, if rng.bool() { lines[index] } else { lines[index].trim_start() });
    Some(lines.concat())
}

/// Moves a line left or right, or breaks it after a `=`.
pub fn spoil_layout(_: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let mut lines: Vec<String> = text.split_inclusive('\n').map(str::to_owned).collect();
    let line = rng.choice(lines.iter_mut())?;
    let indentation = &line[..line.len() - line.trim_start().len()];
    *line = match rng.usize(..3) {
        0 => format!("  {line}"),
        1 => line.strip_prefix("    ")?.to_owned(),
        _ => line.replacen(" = ", &format!(" =\n{indentation}  "), 1),
    };
    Some(lines.concat())
}

/// Puts one of `,;:.=` in the place of another.
pub fn confuse_punctuation(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    const SIGNS: [&str; 5] = [",", ";", ":", ".", "="];
    let span = any_token(grammar, text, rng, |token| SIGNS.contains(&token.text()))?;
    Some([&text[..span.start], rng.choice(SIGNS)?, &text[span.end..]].concat())
}

/// Puts one of the text's keywords in the place of a name.
pub fn name_with_keyword(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let mut any_word = |is_keyword| {
        any_token(grammar, text, rng, |it| it.is_literal() == is_keyword && it.text().starts_with(char::is_alphabetic))
    };
    let (name, keyword) = (any_word(false)?, any_word(true)?);
    Some([&text[..name.start], &text[keyword], &text[name.end..]].concat())
}

/// Types one more of the text's signs straight after a sign.
pub fn add_sign(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let is_sign = |token: RawToken<'_>| token.is_literal() && !token.text().contains(char::is_alphanumeric);
    let [place, other] = [(); 2].map(|()| any_token(grammar, text, rng, is_sign));
    let (end, sign) = (place.clone()?.end, if rng.bool() { place? } else { other? });
    Some([&text[..end], &text[sign], &text[end..]].concat())
}

/// Puts in, takes away or replaces any token.
pub fn mutate_token(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    Some(crate::mutate::Mutator::new(grammar, text)?.mutate(rng).text)
}

/// Drops, doubles, swaps or capitalises a letter of a keyword.
pub fn misspell_keyword(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let is_keyword = |token: RawToken<'_>| {
        token.is_literal() && token.text().len() > 2 && token.text().bytes().all(|it| it.is_ascii_alphabetic())
    };
    let span = any_token(grammar, text, rng, is_keyword)?;
    let (at, mut bytes) = (rng.usize(span.start..span.end - 1), text.as_bytes().to_vec());
    match rng.usize(..4) {
        0 => _ = bytes.remove(at + 1),
        1 => bytes.insert(at, bytes[at]),
        2 => bytes.swap(at, at + 1),
        _ => bytes[span.start] ^= b'a' ^ b'A',
    }
    String::from_utf8(bytes).ok()
}

/// Drops a quote of a string, or makes both curly.
pub fn spoil_string(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let is_plain =
        |token: RawToken<'_>| token.text().len() > 3 && token.text().matches(['"', '\'', '\\', '\n']).count() == 2;
    let span = any_token(grammar, text, rng, |token| token.text().starts_with(['"', '\'']) && is_plain(token))?;
    let (string, body) = (&text[span.clone()], &text[span.start + 1..span.end - 1]);
    let spoilt = match rng.usize(..4) {
        0 => string[1..].to_owned(),
        1 => format!("“{body}”"),
        _ => string[..string.len() - 1].to_owned(),
    };
    Some([&text[..span.start], &spoilt, &text[span.end..]].concat())
}

/// Makes a space one that does not break, or a sign one of full width.
pub fn paste_lookalike(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    let tokens = grammar.lex(text);
    let token = rng.choice(Vec::from_iter(
        tokens.iter().filter(|token| matches!(token.text(), " " | "," | ";" | "(" | ")" | ":")),
    ))?;
    let like =
        if token.text() == " " { '\u{a0}' } else { char::from_u32(u32::from(token.text().as_bytes()[0]) + 0xfee0)? };
    Some(format!("{}{like}{}", &text[..token.span().start], &text[token.span().end..]))
}

/// Spells an operator, a keyword or a comment as another language does.
pub fn borrow_spelling(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<String> {
    const PAIRS: [[&str; 2]; 8] = [
        ["and", "&&"],
        ["or", "||"],
        ["not", "!"],
        ["~=", "!="],
        ["elseif", "elif"],
        ["function", "def"],
        ["--", "//"],
        ["#", "//"],
    ];
    let pair = rng.choice(PAIRS)?;
    let (own, foreign) = if rng.bool() { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
    let tokens = grammar.lex(text);
    let places = tokens.iter().filter(|it| if it.is_trivia() { it.text().starts_with(own) } else { it.text() == own });
    let start = rng.choice(Vec::from_iter(places))?.span().start;
    Some([&text[..start], foreign, &text[start + own.len()..]].concat())
}

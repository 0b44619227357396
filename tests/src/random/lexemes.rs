//! The lexemes of random grammars: patterns simple enough to match by hand, chosen to get in each other's way.

use std::fmt;

use fastrand::Rng;

/// The characters of random texts.
pub const CHARACTERS: &str = "+-()1xk/\"#{}é \n";

#[derive(Clone, Debug)]
pub(crate) struct Lexeme {
    pub name: &'static str,
    /// As they are written in `@(…)`.
    pub attributes: Vec<&'static str>,
    pub alternatives: Vec<Branch>,
}

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub pieces: Vec<Piece>,
    /// `&` or `!`, and the class.
    pub lookahead: Option<(char, &'static str)>,
}

/// The inside of a class, and `?`, `*`, `+` or nothing.
pub(crate) type Piece = (&'static str, &'static str);

pub(crate) fn class_has(class: &str, character: char) -> bool {
    class.strip_prefix('^').map_or(class.contains(character), |others| !others.contains(character))
}

impl Lexeme {
    fn new(name: &'static str, attributes: &[&'static str], pieces: &[Piece]) -> Self {
        let only = Branch { pieces: pieces.to_vec(), lookahead: None };
        Self { name, attributes: attributes.to_vec(), alternatives: vec![only] }
    }

    /// One or two alternatives of a few pieces, which may look ahead.
    fn random(name: &'static str, attributes: &[&'static str], rng: &mut Rng) -> Self {
        const CLASSES: [&str; 12] = ["1", "x", "xk", "xk1", "+", "+-", "()", "/", "\"", "#é", "^)\n", "^1 \n"];
        let branch = |_| {
            let class = |rng: &mut Rng| CLASSES[rng.usize(..CLASSES.len())];
            let mut pieces = vec![(class(rng), ["", "", "+"][rng.usize(..3)])];
            pieces.extend((0..rng.usize(..3)).map(|_| (class(rng), ["", "", "?", "*", "+"][rng.usize(..5)])));
            Branch { pieces, lookahead: (rng.u32(..3) == 0).then(|| (['&', '!', '!'][rng.usize(..3)], class(rng))) }
        };
        let mut alternatives: Vec<Branch> = [(); 2].map(branch).into();
        alternatives.truncate(rng.usize(1..=2));
        Self { name, attributes: attributes.to_vec(), alternatives }
    }

    pub fn has(&self, attribute: &str) -> bool {
        self.attributes.contains(&attribute)
    }

    /// A text of the pattern, whatever its lookahead says.
    pub fn sample(&self, rng: &mut Rng) -> String {
        let mut text = String::new();
        for &(class, suffix) in &self.alternatives[rng.usize(..self.alternatives.len())].pieces {
            let members: Vec<char> = CHARACTERS.chars().filter(|&character| class_has(class, character)).collect();
            let count = match suffix {
                "" => 1,
                "?" => rng.usize(..2),
                _ => rng.usize(usize::from(suffix == "+")..4),
            };
            text.extend((0..count).map(|_| members[rng.usize(..members.len())]));
        }
        text
    }
}

/// Spaces, and tokens of one character.
pub(super) fn plain() -> Vec<Lexeme> {
    vec![
        Lexeme::new("SPACE", &["skip"], &[(" ", "+")]),
        Lexeme::new("N", &[], &[("12", "")]),
        Lexeme::new("ID", &[], &[("xk", "")]),
    ]
}

/// The same, with line breaks and tabs as trivia.
pub(super) fn plain_with_lines() -> Vec<Lexeme> {
    [Lexeme::new("SPACE", &["skip"], &[(" \n\t", "+")])].into_iter().chain(plain().split_off(1)).collect()
}

pub(crate) const BRACKETS: &str = "brackets('(' ')')";
pub(crate) const INDENTS: &str = "indent(INDENT, DEDENT)";

/// Contextual lexemes, among strings, comments, modes and layout that their text can be mistaken for.
pub(super) fn misleading(rng: &mut Rng) -> Vec<Lexeme> {
    let layout: &[&str] = match rng.u32(..8) {
        0 => &["newline", BRACKETS],
        1 => &["newline", INDENTS],
        2 => &["newline", BRACKETS, INDENTS],
        _ => &[],
    };
    let mut all = vec![
        Lexeme::new("SPACE", &["skip"], &[(if layout.is_empty() { " \n" } else { " " }, "+")]),
        Lexeme::new("N", &[], &[("12", "")]),
        Lexeme::new("ID", &[], &[("xk", if rng.bool() { "+" } else { "" })]),
    ];
    all.extend((!layout.is_empty()).then(|| Lexeme::new("NEWLINE", layout, &[("\n", "")])));
    let ordinary = [
        Lexeme::new("STRING", &[], &[("\"", ""), ("^\"", "*"), ("\"", "")]),
        Lexeme::new("COMMENT", &["skip"], &[("#", ""), ("^\n", "*")]),
        Lexeme::new("BLOCK", &["skip", "shortest"], &[("é", ""), ("^{", "*"), ("é", "")]),
        Lexeme::random("OTHER", &[], rng),
    ];
    all.extend(ordinary.into_iter().filter(|_| rng.bool()));
    if rng.u32(..4) == 0 {
        all.extend([
            Lexeme::new("OPEN", &["push(inner)"], &[("{", "")]),
            Lexeme::new("INSIDE", &["mode(inner)"], &[("^{}", "+")]),
            Lexeme::new("CLOSE", &["mode(inner)", "pop"], &[("}", "")]),
        ]);
    }
    let contextual = [
        Lexeme::new("REGEX", &["contextual"], &[("/", ""), ("^/\n", "+"), ("/", "")]),
        Lexeme::new("WORD", &["contextual"], &[("xk1", "+")]),
        Lexeme::new("REST", &["contextual"], &[("^\n", "+")]),
        Lexeme::new("SHORT", &["contextual", "shortest"], &[("^\n", "+"), ("+)", "")]),
        Lexeme::random("ASKED", &["contextual"], rng),
        Lexeme::new("TEXT", &["contextual", "raw"], &[("^()", "+")]),
        Lexeme::random("RAW", &["contextual", "raw"], rng),
    ];
    all.extend(contextual.into_iter().filter(|_| rng.u32(..3) == 0));
    all
}

/// The declaration in the notation.
impl fmt::Display for Lexeme {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let class = |class: &str| format!("[{}]", class.replace('\n', "\\n").replace('-', "\\-"));
        let branch = |branch: &Branch| {
            let pieces = branch.pieces.iter().map(|(inside, suffix)| class(inside) + suffix);
            let lookahead = branch.lookahead.map(|(sign, inside)| format!("{sign}{}", class(inside)));
            pieces.chain(lookahead).collect::<Vec<_>>().join(" ")
        };
        let pattern = self.alternatives.iter().map(branch).collect::<Vec<_>>().join(" | ");
        write!(out, "{}rex {}: {pattern} ;", super::attributes(&self.attributes), self.name)
    }
}

//! Seeded random grammars, and texts for them. Every token is one character.

use std::fmt;

use fastrand::Rng;
use felys_grammar::Grammar;

/// The characters that are tokens: four literals, a digit `N`, and two letters `ID`.
pub const ALPHABET: [char; 7] = ['+', '-', '(', ')', '1', 'x', 'k'];

/// A grammar in a form of its own, so that the reference shares nothing with the product.
#[derive(Clone, Debug)]
pub struct RandomGrammar {
    pub(crate) rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub inline: bool,
    pub precedence: bool,
    /// An attribute that changes no tree.
    hint: &'static str,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    /// `left`, `right`, `none`, `same`, or empty.
    pub attribute: &'static str,
    pub items: Vec<Item>,
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// How it is written, and the characters it takes.
    Token(&'static str, &'static str),
    End,
    Call(usize),
    /// A choice of sequences.
    Group(Vec<Vec<Item>>),
    /// `?`, `*` or `+`.
    Repeat(Box<Item>, char),
    /// The item, the separator, and whether one item is needed.
    Separated(Box<Item>, Box<Item>, bool),
    /// `&`, `!` or `^`.
    Prefix(char, Box<Item>),
    Required(Vec<Item>, bool),
    Field(char, Box<Item>),
}

const TOKENS: [(&str, &str); 8] = [
    ("'+'", "+"),
    ("'-'", "-"),
    ("'('", "("),
    ("')'", ")"),
    ("N", "1"),
    ("ID", "xk"),
    ("ID<'k'>", "k"),
    (".", "+-()1xk"),
];

/// The first grammar from this seed that has no errors.
pub fn grammar(seed: u64) -> RandomGrammar {
    let mut maker = Maker { rng: Rng::with_seed(seed), rules: 0 };
    loop {
        maker.rules = maker.rng.usize(1..=4);
        let grammar = RandomGrammar { rules: (0..maker.rules).map(|index| maker.rule(index)).collect() };
        if Grammar::new(&grammar.to_string()).is_ok() {
            return grammar;
        }
    }
}

struct Maker {
    rng: Rng,
    rules: usize,
}

impl Maker {
    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn rule(&mut self, index: usize) -> Rule {
        let precedence = self.one_in(5);
        let inline = index > 0 && !precedence && self.one_in(4);
        let count = self.rng.usize(1..=if precedence { 6 } else { 3 });
        let mut alternatives: Vec<Alternative> = Vec::new();
        for number in 0..count {
            let mut items = if precedence && number + 1 < count { self.operator(index) } else { self.items(2) };
            if !precedence && number + 1 < count {
                // Left recursion and shared prefixes are where the compiler rewrites most.
                match (self.rng.u32(..6), alternatives.last()) {
                    (0 | 1, _) => items.insert(0, self.named(Item::Call(index))),
                    (2, _) => items.insert(0, self.call()),
                    (3, Some(previous)) => items.insert(0, previous.items[0].clone()),
                    _ => {}
                }
            } else if self.one_in(3) {
                items = vec![Item::Call((index + 1) % self.rules)];
            }
            let attribute = if precedence { ["", "", "right", "none", "same"][self.rng.usize(..5)] } else { "" };
            let label = (!inline && self.one_in(2)).then(|| format!("label{index}_{number}"));
            alternatives.push(Alternative { attribute, items, label });
        }
        Rule { inline, precedence, hint: ["", "", "", "memo", "name(\"a thing\")"][self.rng.usize(..5)], alternatives }
    }

    fn operator(&mut self, own: usize) -> Vec<Item> {
        let (opens, closes) =
            [(true, true), (true, true), (true, false), (false, true), (false, false)][self.rng.usize(..5)];
        let closing = if self.one_in(4) { Item::Required(vec![Item::Call(own)], false) } else { Item::Call(own) };
        let mut items = Vec::from_iter(opens.then(|| self.named(Item::Call(own))));
        items.push(self.token());
        if self.one_in(4) {
            items.extend([self.item(1), self.token()]);
        }
        items.extend(closes.then(|| self.named(closing)));
        items
    }

    fn items(&mut self, depth: u32) -> Vec<Item> {
        (0..self.rng.usize(1..=3)).map(|_| self.item(depth)).collect()
    }

    fn token(&mut self) -> Item {
        let (written, characters) = TOKENS[self.rng.usize(..TOKENS.len())];
        self.named(Item::Token(written, characters))
    }

    fn call(&mut self) -> Item {
        let rule = self.rng.usize(..self.rules);
        self.named(Item::Call(rule))
    }

    fn named(&mut self, item: Item) -> Item {
        if self.one_in(4) { Item::Field(self.rng.char('a'..='c'), Box::new(item)) } else { item }
    }

    fn item(&mut self, depth: u32) -> Item {
        let item = match self.rng.u32(..if depth == 0 { 14 } else { 28 }) {
            0..10 => return self.token(),
            10..14 => return self.call(),
            14..17 => Item::Group((0..self.rng.usize(1..=3)).map(|_| self.items(depth - 1)).collect()),
            17..21 => Item::Repeat(Box::new(self.item(depth - 1)), ['?', '?', '*', '+'][self.rng.usize(..4)]),
            21..23 => Item::Separated(Box::new(self.item(depth - 1)), Box::new(self.item(0)), self.rng.bool()),
            23..25 => Item::Prefix(['&', '!', '!', '^'][self.rng.usize(..4)], Box::new(self.item(depth - 1))),
            25..27 => Item::Required(self.items(depth - 1), self.rng.bool()),
            _ if self.rng.bool() => Item::End,
            _ => Item::Group(vec![Vec::new()]),
        };
        self.named(item)
    }
}

impl RandomGrammar {
    /// Texts that the rules are likely to accept, some with a mistake in them.
    pub fn texts(&self, seed: u64, count: usize) -> Vec<String> {
        let mut rng = Rng::with_seed(seed);
        let text = |_| {
            let mut tokens = Vec::new();
            self.derive(&Item::Call(0), &mut rng, &mut tokens, &mut 40);
            tokens.truncate(14);
            if rng.u32(..4) == 0 {
                let at = rng.usize(..=tokens.len());
                let end = tokens.len().min(at + rng.usize(..2));
                tokens.splice(at..end, rng.bool().then(|| ALPHABET[rng.usize(..ALPHABET.len())]));
            }
            tokens.into_iter().flat_map(|token| rng.bool().then_some(' ').into_iter().chain([token])).collect()
        };
        (0..count).map(text).collect()
    }

    fn derive(&self, item: &Item, rng: &mut Rng, tokens: &mut Vec<char>, fuel: &mut u32) {
        let items: Vec<&Item> = match item {
            Item::Token(_, characters) => {
                return tokens.extend(rng.choice(characters.as_bytes()).map(|&byte| char::from(byte)));
            }
            Item::Call(_) if *fuel == 0 => return,
            Item::Call(rule) => {
                let alternatives = &self.rules[*rule].alternatives;
                *fuel -= 1;
                let chosen = if tokens.len() > 8 || *fuel < 30 {
                    alternatives.len() - 1
                } else {
                    rng.usize(..alternatives.len())
                };
                alternatives[chosen].items.iter().collect()
            }
            Item::Group(options) => options[rng.usize(..options.len())].iter().collect(),
            Item::Repeat(item, '?') => vec![item; rng.usize(..2)],
            Item::Repeat(item, suffix) => vec![item; rng.usize(usize::from(*suffix == '+')..3)],
            Item::Separated(item, separator, _) => {
                [&**item, separator].into_iter().cycle().take(1 + 2 * rng.usize(..3)).collect()
            }
            Item::Required(items, _) => items.iter().collect(),
            Item::Field(_, item) | Item::Prefix('^', item) => vec![item],
            Item::End | Item::Prefix(..) => return,
        };
        items.into_iter().for_each(|item| self.derive(item, rng, tokens, fuel));
    }
}

fn sequence(items: &[Item]) -> String {
    items.iter().map(Item::to_string).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let atom = |item: &Self| match item {
            Self::Repeat(..) | Self::Separated(..) | Self::Prefix(..) | Self::Field(..) => format!("({item})"),
            _ => item.to_string(),
        };
        match self {
            Self::Token(written, _) => write!(out, "{written}"),
            Self::End => write!(out, "EOF"),
            Self::Call(rule) => write!(out, "rule{rule}"),
            Self::Group(options) => {
                write!(out, "({})", options.iter().map(|items| sequence(items)).collect::<Vec<_>>().join(" / "))
            }
            Self::Repeat(item, suffix) => write!(out, "{}{suffix}", atom(item)),
            Self::Separated(item, separator, needed) => {
                write!(out, "{} {} {}", atom(item), if *needed { "++" } else { "**" }, atom(separator))
            }
            Self::Prefix(prefix, item) => write!(out, "{prefix}{item}"),
            Self::Required(items, message) => {
                write!(out, "[{}{}]", sequence(items), if *message { ": \"needed\"" } else { "" })
            }
            Self::Field(name, item) => write!(out, "{name}={item}"),
        }
    }
}

/// The grammar in the notation.
impl fmt::Display for RandomGrammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let attributes = |all: &[&str]| {
            let given: Vec<&str> = all.iter().copied().filter(|attribute| !attribute.is_empty()).collect();
            if given.is_empty() { String::new() } else { format!("@({}) ", given.join(", ")) }
        };
        writeln!(out, "@(skip) rex SPACE: ' '+ ;\nrex N: '1' | '2' ;\nrex ID: [xk] ;")?;
        for (index, rule) in self.rules.iter().enumerate() {
            let kind = [(rule.inline, "inline"), (rule.precedence, "precedence")]
                .map(|(has, name)| if has { name } else { "" });
            writeln!(out, "{}peg rule{index}:", attributes(&[kind[0], kind[1], rule.hint]))?;
            for Alternative { attribute, items, label } in &rule.alternatives {
                let label = label.as_ref().map(|label| format!(" #{label}")).unwrap_or_default();
                writeln!(out, "    / {}{}{label}", attributes(&[attribute]), sequence(items))?;
            }
            writeln!(out, "    ;")?;
        }
        writeln!(out, "peg literals: '+' '-' '(' ')' ;")
    }
}

/// Text made of these pieces, with runs long enough to cross the scanner's lanes and blocks.
pub fn soup(rng: &mut Rng, pieces: &[&str], length: usize) -> String {
    let mut text = String::new();
    while text.len() < length {
        let times = if rng.u32(..200) == 0 { rng.usize(..400) } else { 1 };
        text += &pieces[rng.usize(..pieces.len())].repeat(times);
    }
    text
}

//! Seeded random grammars, and texts for them.

pub(crate) mod aligned;
pub(crate) mod context;
pub(crate) mod lexemes;
mod texts;

use std::fmt;

pub use aligned::aligned_grammar;
pub use context::contextual_grammar;
use fastrand::Rng;
use felys_grammar::Grammar;
use lexemes::Lexeme;

/// The characters that are tokens: four literals, a digit `N`, and two letters `ID`.
pub const ALPHABET: [char; 7] = ['+', '-', '(', ')', '1', 'x', 'k'];

/// A grammar in a form of its own, so that the reference shares nothing with the product.
#[derive(Clone, Debug)]
pub struct RandomGrammar {
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) rules: Vec<Rule>,
    /// Whether every token is one character, whatever its context.
    is_plain: bool,
    /// Whether it may have aligned lists, so that its texts need lines.
    is_aligned: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub inline: bool,
    pub precedence: bool,
    /// Whether it has the parameter `P`.
    pub takes_argument: bool,
    /// An attribute that changes no tree.
    hint: &'static str,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    /// `left`, `right`, `none`, `same`, `pass`, or empty.
    pub attribute: &'static str,
    pub items: Vec<Item>,
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// How it is written, and the characters that texts have for it. With none, they have a sample of its lexeme.
    Token(&'static str, &'static str),
    /// `NAME<field>`, for this lexeme.
    Same(&'static str),
    End,
    LineBreak,
    Parameter,
    /// A rule, which is handed the caller's argument if it takes one.
    Call(usize),
    /// A rule and its argument.
    Given(usize, Box<Item>),
    /// A choice of sequences.
    Group(Vec<Vec<Item>>),
    /// `?`, `*` or `+`.
    Repeat(Box<Item>, char),
    /// The item, the separator, and whether one item is needed.
    Separated(Box<Item>, Box<Item>, bool),
    /// `item ++? separator`, or if no item is needed `item **? separator`.
    Trailed(Box<Item>, Box<Item>, bool),
    /// `item ++ ALIGNED`, or if no item is needed `item ** ALIGNED`.
    Aligned(Box<Item>, bool),
    /// The fewest and the most times.
    Counted(Box<Item>, usize, Option<usize>),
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

/// The first grammar from this seed that has no errors. Each of its tokens is one character.
pub fn grammar(seed: u64) -> RandomGrammar {
    plain_grammar(seed, |_, _| {})
}

/// As [`grammar`], with one rule that passes through others which begin with it.
pub fn mutual_grammar(seed: u64) -> RandomGrammar {
    plain_grammar(seed, Maker::tie_cycle)
}

fn plain_grammar(seed: u64, change: impl Fn(&mut Maker, &mut [Rule])) -> RandomGrammar {
    let mut maker = Maker { rng: Rng::with_seed(seed), rules: 0 };
    loop {
        let mut grammar = RandomGrammar { is_plain: true, ..maker.grammar(lexemes::plain()) };
        change(&mut maker, &mut grammar.rules);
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

    fn grammar(&mut self, lexemes: Vec<Lexeme>) -> RandomGrammar {
        self.rules = self.rng.usize(1..=4);
        let rules = (0..self.rules).map(|index| self.rule(index)).collect();
        RandomGrammar { lexemes, rules, is_plain: false, is_aligned: false }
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
        Rule {
            inline,
            precedence,
            takes_argument: false,
            hint: ["", "", "", "memo", "name(\"a thing\")"][self.rng.usize(..5)],
            alternatives,
        }
    }

    fn tie_cycle(&mut self, rules: &mut [Rule]) {
        let head = self.rng.usize(..rules.len());
        for member in (0..rules.len()).filter(|&member| member != head) {
            let count = self.rng.usize(..=rules[member].alternatives.len());
            for alternative in &mut rules[member].alternatives[..count] {
                alternative.items.splice(..0, [self.named(Item::Call(head)), self.token()]);
            }
            let passing = Alternative { attribute: "", items: vec![Item::Call(member)], label: None };
            rules[head].alternatives.splice(..0, (count > 0).then_some(passing));
        }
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
    pub(crate) fn has_layout(&self) -> bool {
        self.lexemes.iter().any(|lexeme| lexeme.has("newline"))
    }
}

fn attributes(all: &[&str]) -> String {
    let given: Vec<&str> = all.iter().copied().filter(|attribute| !attribute.is_empty()).collect();
    if given.is_empty() { String::new() } else { format!("@({}) ", given.join(", ")) }
}

fn sequence(items: &[Item]) -> String {
    items.iter().map(Item::to_string).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let atom = |item: &Self| match item {
            Self::Repeat(..) | Self::Separated(..) | Self::Prefix(..) | Self::Field(..) => format!("({item})"),
            Self::Trailed(..) | Self::Aligned(..) | Self::Counted(..) => format!("({item})"),
            _ => item.to_string(),
        };
        match self {
            Self::Token(written, _) => write!(out, "{written}"),
            Self::Same(lexeme) => write!(out, "{lexeme}<{}>", context::SAME),
            Self::LineBreak => write!(out, "$"),
            Self::Parameter => write!(out, "P"),
            Self::Given(rule, argument) => write!(out, "rule{rule}<{argument}>"),
            Self::End => write!(out, "EOF"),
            Self::Call(rule) => write!(out, "rule{rule}"),
            Self::Group(options) => {
                write!(out, "({})", options.iter().map(|items| sequence(items)).collect::<Vec<_>>().join(" / "))
            }
            Self::Repeat(item, suffix) => write!(out, "{}{suffix}", atom(item)),
            Self::Separated(item, separator, needed) => {
                write!(out, "{} {} {}", atom(item), if *needed { "++" } else { "**" }, atom(separator))
            }
            Self::Trailed(item, separator, needed) => {
                write!(out, "{} {}? {}", atom(item), if *needed { "++" } else { "**" }, atom(separator))
            }
            Self::Aligned(item, needed) => write!(out, "{} {} ALIGNED", atom(item), if *needed { "++" } else { "**" }),
            Self::Counted(item, min, max) => {
                write!(out, "{}{{{min},{}}}", atom(item), max.map(|max| max.to_string()).unwrap_or_default())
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
        self.lexemes.iter().try_for_each(|lexeme| writeln!(out, "{lexeme}"))?;
        for (index, rule) in self.rules.iter().enumerate() {
            let kind = [(rule.inline, "inline"), (rule.precedence, "precedence")]
                .map(|(has, name)| if has { name } else { "" });
            let parameter = if rule.takes_argument { "<P>" } else { "" };
            writeln!(out, "{}peg rule{index}{parameter}:", attributes(&[kind[0], kind[1], rule.hint]))?;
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

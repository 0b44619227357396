//! Texts for random grammars.

use fastrand::Rng;

use super::aligned::{LIST_MARKS, lay_out};
use super::context::SAME;
use super::lexemes::CHARACTERS;
use super::{ALPHABET, Item, RandomGrammar};

/// The tokens of one text as they are drawn.
struct Derivation<'a> {
    grammar: &'a RandomGrammar,
    rng: &'a mut Rng,
    tokens: Vec<String>,
    /// How many more rules may be entered.
    fuel: u32,
    argument: Option<&'a Item>,
    /// The text of the last field that `NAME<field>` can refer to.
    same: String,
}

impl RandomGrammar {
    /// Texts that the rules are likely to accept, some with a mistake in them.
    pub fn texts(&self, seed: u64, count: usize) -> Vec<String> {
        let mut rng = Rng::with_seed(seed);
        (0..count).map(|_| self.text(&mut rng)).collect()
    }

    fn text(&self, rng: &mut Rng) -> String {
        let mut derivation =
            Derivation { grammar: self, rng, tokens: Vec::new(), fuel: 40, argument: None, same: String::new() };
        derivation.item(&Item::Call(0));
        let Derivation { mut tokens, rng, .. } = derivation;
        tokens.truncate(if self.is_aligned { 36 } else { 14 });
        let strangers: Vec<char> = if self.is_plain { ALPHABET.into() } else { CHARACTERS.chars().collect() };
        if rng.u32(..4) == 0 {
            let at = rng.usize(..=tokens.len());
            let end = tokens.len().min(at + rng.usize(..2));
            tokens.splice(at..end, rng.bool().then(|| strangers[rng.usize(..strangers.len())].to_string()));
        }
        if self.is_aligned {
            return lay_out(&tokens, rng, |rng| self.gap(rng));
        }
        let (mut text, mut depth) = (String::new(), 0usize);
        for token in &tokens {
            match &**token {
                "INDENT" => depth += 1,
                "DEDENT" => depth = depth.saturating_sub(1),
                _ if text.ends_with('\n') && self.has_layout() => text.extend([&" ".repeat(depth), &**token]),
                _ => text.extend([&self.gap(rng), &**token]),
            }
        }
        text
    }

    /// What stands between two tokens.
    fn gap(&self, rng: &mut Rng) -> String {
        let trivia: Vec<_> = self.lexemes.iter().filter(|lexeme| lexeme.has("skip")).collect();
        match !self.is_plain && rng.u32(..8) == 0 {
            true => trivia[rng.usize(..trivia.len())].sample(rng) + ["", "\n"][rng.usize(..2)],
            false => if rng.bool() { " " } else { "" }.to_owned(),
        }
    }
}

impl<'a> Derivation<'a> {
    fn item(&mut self, item: &'a Item) {
        let rng = &mut *self.rng;
        let items: Vec<&Item> = match item {
            Item::Token(name, "") => {
                let lexeme = self.grammar.lexemes.iter().find(|lexeme| lexeme.name == *name);
                return self.tokens.push(lexeme.map_or(name.to_string(), |lexeme| lexeme.sample(rng)));
            }
            Item::Token(_, characters) => {
                return self.tokens.extend(rng.choice(characters.as_bytes()).map(|&byte| char::from(byte).into()));
            }
            Item::Same(_) => return self.tokens.push(self.same.clone()),
            Item::LineBreak => return self.tokens.push("\n".to_owned()),
            Item::Parameter => self.argument.into_iter().collect(),
            Item::Call(rule) => return self.rule(*rule, self.argument),
            Item::Given(rule, argument) => return self.rule(*rule, Some(argument)),
            Item::Group(options) => options[rng.usize(..options.len())].iter().collect(),
            Item::Repeat(item, '?') => vec![item; rng.usize(..2)],
            Item::Repeat(item, suffix) => vec![item; rng.usize(usize::from(*suffix == '+')..3)],
            Item::Separated(item, separator, _) => {
                [&**item, separator].into_iter().cycle().take(1 + 2 * rng.usize(..3)).collect()
            }
            Item::Trailed(item, separator, _) => {
                [&**item, separator].into_iter().cycle().take(rng.usize(1..5)).collect()
            }
            Item::Counted(item, min, max) => vec![item; rng.usize(*min..=max.unwrap_or(min + 2))],
            Item::Aligned(item, needed) => {
                let [start, next, end] = LIST_MARKS.map(String::from);
                let count = rng.usize(usize::from(*needed)..4);
                self.tokens.push(start);
                for index in 0..count {
                    self.tokens.extend((index > 0).then(|| next.clone()));
                    self.item(item);
                }
                return self.tokens.push(end);
            }
            Item::Required(items, _) => items.iter().collect(),
            Item::Field(_, item) | Item::Prefix('^', item) => vec![item],
            Item::End | Item::Prefix(..) => return,
        };
        items.into_iter().for_each(|item| self.item(item));
        if let Item::Field(SAME, _) = item {
            self.same = self.tokens.last().cloned().unwrap_or_default();
        }
    }

    fn rule(&mut self, rule: usize, argument: Option<&'a Item>) {
        let Some(fuel) = self.fuel.checked_sub(1) else { return };
        self.fuel = fuel;
        // The last alternative is the least likely to recurse.
        let alternatives = &self.grammar.rules[rule].alternatives;
        let chosen = if self.tokens.len() > 8 || fuel < 30 {
            alternatives.len() - 1
        } else {
            self.rng.usize(..alternatives.len())
        };
        let outer = (std::mem::replace(&mut self.argument, argument), self.same.clone());
        alternatives[chosen].items.iter().for_each(|item| self.item(item));
        (self.argument, self.same) = outer;
    }
}

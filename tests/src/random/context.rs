//! Random grammars whose tokens depend on context: plain ones, with the rest of the notation worked into them.

use fastrand::Rng;
use felys_grammar::Grammar;

use super::lexemes::{self, INDENTS, Lexeme};
use super::{Alternative, Item, Maker, RandomGrammar, TOKENS};

/// The field that `NAME<same>` refers to.
pub(crate) const SAME: char = 's';

/// The first grammar from this seed that has no errors, with contextual lexemes, `$`, `NAME<field>` and parameters.
pub fn contextual_grammar(seed: u64) -> RandomGrammar {
    let mut maker = Maker { rng: Rng::with_seed(seed), rules: 0 };
    let lexemes = lexemes::misleading(&mut maker.rng);
    loop {
        let mut grammar = maker.grammar(lexemes.clone());
        let takes: Vec<bool> = (0..maker.rules).map(|rule| rule > 0 && maker.one_in(3)).collect();
        for (rule, &takes_argument) in grammar.rules.iter_mut().zip(&takes) {
            rule.takes_argument = takes_argument;
            let mut editor = Editor { rng: &mut maker.rng, lexemes: &lexemes, takes: &takes, takes_argument };
            for alternative in &mut rule.alternatives {
                editor.alternative(alternative, !rule.precedence && !rule.inline);
            }
        }
        if Grammar::new(&grammar.to_string()).is_ok() {
            return grammar;
        }
    }
}

/// Edits the alternatives of one rule.
struct Editor<'a> {
    rng: &'a mut Rng,
    lexemes: &'a [Lexeme],
    /// Which rules have the parameter, and whether this one does.
    takes: &'a [bool],
    takes_argument: bool,
}

impl Editor<'_> {
    fn alternative(&mut self, alternative: &mut Alternative, may_pass: bool) {
        let items = &mut alternative.items;
        items.iter_mut().for_each(|item| self.item(item));
        if may_pass && alternative.label.is_none() && matches!(items[..], [Item::Call(_)]) && self.rng.bool() {
            items.insert(self.rng.usize(..2), Item::Prefix('!', Box::new(self.token())));
            alternative.attribute = "pass";
        } else if self.rng.u32(..6) == 0 {
            let kind = if self.rng.bool() { "ID" } else { self.lexeme().name };
            let first = self.rng.usize(..=items.len());
            items.insert(first, Item::Field(SAME, Box::new(Item::Token(kind, ""))));
            let again = if self.rng.bool() { Item::Same(kind) } else { Item::Repeat(Box::new(Item::Same(kind)), '*') };
            items.insert(self.rng.usize(first + 1..=items.len()), again);
        }
    }

    fn item(&mut self, item: &mut Item) {
        match item {
            Item::Token(..) => match self.rng.u32(..12) {
                0..5 => *item = self.token(),
                5 => *item = Item::Group(vec![vec![self.token()], vec![self.token()]]),
                6 => *item = Item::Group(vec![vec![self.line_break(), item.clone()]]),
                7 | 8 if self.takes_argument => *item = Item::Parameter,
                _ => {}
            },
            Item::End if self.rng.bool() => *item = self.line_break(),
            Item::Call(rule) if self.takes[*rule] && !self.takes_argument => {
                *item = Item::Given(*rule, Box::new(self.token()));
            }
            Item::Group(options) => options.iter_mut().flatten().for_each(|item| self.item(item)),
            Item::Required(items, _) => items.iter_mut().for_each(|item| self.item(item)),
            Item::Repeat(item, _) | Item::Prefix(_, item) | Item::Field(_, item) => self.item(item),
            Item::Separated(item, separator, _) => [item, separator].into_iter().for_each(|item| self.item(item)),
            _ => {}
        }
    }

    fn line_break(&mut self) -> Item {
        if self.rng.bool() { Item::LineBreak } else { Item::Prefix('!', Box::new(Item::LineBreak)) }
    }

    /// One that rules can name.
    fn lexeme(&mut self) -> &Lexeme {
        let named: Vec<&Lexeme> = self.lexemes.iter().filter(|lexeme| !lexeme.has("skip")).collect();
        named[self.rng.usize(..named.len())]
    }

    /// A token, or the few that stand around a mode or a block. Most are of the lexemes that plain grammars lack.
    fn token(&mut self) -> Item {
        let (token, is_rare) = (|name| Item::Token(name, ""), self.rng.u32(..4) == 0);
        let lexeme = self.lexeme().clone();
        let group = |items: &[Item]| Item::Group(vec![items.to_vec()]);
        match lexeme.name {
            "N" | "ID" if is_rare => Item::Token(TOKENS[0].0, TOKENS[0].1),
            "WORD" if is_rare => Item::Token("WORD<'k'>", "k"),
            "OPEN" | "INSIDE" | "CLOSE" => group(&[token("OPEN"), token(self.lexeme().name), token("CLOSE")]),
            "NEWLINE" if lexeme.has(INDENTS) && !is_rare => {
                let line = [token(self.lexeme().name), token("NEWLINE")];
                group(&[token("NEWLINE"), token("INDENT"), Item::Repeat(Box::new(group(&line)), '+'), token("DEDENT")])
            }
            name => token(name),
        }
    }
}

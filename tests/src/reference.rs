//! A naive interpreter that follows the notation's reference word for word: no analysis, no memo
//! table, no rewriting.

use crate::random::{Alternative, Item, RandomGrammar};

/// What a text gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The tree as an S-expression.
    Tree(String),
    /// The offset of the first error.
    Error(usize),
}

/// `None` if the text takes too long, as it may without memoisation.
pub fn parse(grammar: &RandomGrammar, text: &str) -> Option<Verdict> {
    let tokens: Vec<_> = text.char_indices().filter(|&(_, character)| character != ' ').collect();
    let mut interpreter = Interpreter { grammar, tokens: &tokens, farthest: 0, seeds: Vec::new(), fuel: 20_000 };
    let error = match interpreter.sequence(&[Item::Call(0), Item::End], 0) {
        Ok((_, children)) => return Some(Verdict::Tree(children[0].text.clone())).filter(|_| interpreter.fuel > 0),
        Err(Miss::Chained(operator)) => operator,
        Err(Miss::Failed | Miss::Raised) => interpreter.farthest,
    };
    (interpreter.fuel > 0).then(|| Verdict::Error(tokens.get(error).map_or(text.len(), |&(offset, _)| offset)))
}

#[derive(Clone)]
struct Child {
    field: Option<char>,
    is_separator: bool,
    text: String,
}

#[derive(Clone, Copy)]
enum Miss {
    Failed,
    Raised,
    Chained(usize),
}

type Match = (usize, Vec<Child>);
type Attempt = Result<Match, Miss>;

struct Seed {
    rule: usize,
    position: usize,
    result: Attempt,
    reentered: bool,
}

struct Interpreter<'a> {
    grammar: &'a RandomGrammar,
    tokens: &'a [(usize, char)],
    farthest: usize,
    seeds: Vec<Seed>,
    fuel: u32,
}

fn child(text: String) -> Vec<Child> {
    vec![Child { field: None, is_separator: false, text }]
}

/// Turns an ordinary failure into `None`.
fn optional(attempt: Attempt) -> Result<Option<Match>, Miss> {
    match attempt {
        Err(Miss::Failed) => Ok(None),
        other => other.map(Some),
    }
}

/// Whether an item is the rule's own name, with a field or, at the closing end, required.
fn is_own(item: &Item, own: usize, closing: bool) -> bool {
    match item {
        Item::Call(rule) => *rule == own,
        Item::Field(_, item) => is_own(item, own, closing),
        Item::Required(items, _) => closing && matches!(&items[..], [only] if is_own(only, own, false)),
        _ => false,
    }
}

impl Interpreter<'_> {
    fn fail(&mut self, position: usize) -> Attempt {
        self.farthest = self.farthest.max(position);
        Err(Miss::Failed)
    }

    fn sequence(&mut self, items: &[Item], position: usize) -> Attempt {
        items.iter().try_fold((position, Vec::new()), |(position, children), item| {
            self.item(item, position).map(|(end, more)| (end, [children, more].concat()))
        })
    }

    fn item(&mut self, item: &Item, position: usize) -> Attempt {
        self.fuel = self.fuel.checked_sub(1).ok_or(Miss::Raised)?;
        let nothing = (position, Vec::new());
        match item {
            Item::Token(_, characters) => {
                match self.tokens.get(position).filter(|(_, found)| characters.contains(*found)) {
                    Some((_, '1')) => Ok((position + 1, child("(N \"1\")".to_owned()))),
                    Some((_, letter @ ('x' | 'k'))) => Ok((position + 1, child(format!("(ID \"{letter}\")")))),
                    Some((_, literal)) => Ok((position + 1, child(format!("\"{literal}\"")))),
                    None => self.fail(position),
                }
            }
            Item::End if position == self.tokens.len() => Ok(nothing),
            Item::End => self.fail(position),
            Item::Call(rule) if self.grammar.rules[*rule].precedence => self.level(*rule, 0, position),
            Item::Call(rule) => self.grow(*rule, position),
            Item::Group(options) => self.first(options, |this, items| this.sequence(items, position)),
            Item::Repeat(item, '?') => Ok(optional(self.item(item, position))?.unwrap_or(nothing)),
            Item::Repeat(item, suffix) => self.list(item, None, *suffix == '+', position),
            Item::Separated(item, separator, needed) => self.list(item, Some(separator), *needed, position),
            Item::Prefix('^', item) => {
                // The texts have no space at their end.
                let before = position.checked_sub(1).map_or(0, |previous| self.tokens[previous].0 + 1);
                if self.tokens.get(position).is_none_or(|&(offset, _)| offset == before) {
                    self.item(item, position)
                } else {
                    self.fail(position)
                }
            }
            Item::Prefix(sign, item) if self.looks(|this| this.item(item, position)) == (*sign == '&') => Ok(nothing),
            Item::Prefix(..) => self.fail(position),
            Item::Required(items, _) => optional(self.sequence(items, position))?.ok_or(Miss::Raised),
            Item::Field(name, item) => self.item(item, position).map(|matched| named(*name, matched)),
        }
    }

    fn looks(&mut self, attempt: impl FnOnce(&mut Self) -> Attempt) -> bool {
        let farthest = self.farthest;
        let matched = attempt(self).is_ok();
        self.farthest = farthest;
        matched
    }

    fn first<T>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        mut attempt: impl FnMut(&mut Self, T) -> Attempt,
    ) -> Attempt {
        options.into_iter().find_map(|option| optional(attempt(self, option)).transpose()).unwrap_or(Err(Miss::Failed))
    }

    fn list(&mut self, item: &Item, separator: Option<&Item>, needed: bool, position: usize) -> Attempt {
        let Some((mut end, mut children)) = optional(self.item(item, position))? else {
            return if needed { Err(Miss::Failed) } else { Ok((position, Vec::new())) };
        };
        while let Some((middle, between)) =
            optional(separator.map_or(Ok((end, Vec::new())), |separator| self.item(separator, end)))?
            && let Some((next, more)) = optional(self.item(item, middle))?
        {
            children.extend(between.into_iter().map(|child| Child { is_separator: true, ..child }).chain(more));
            end = next;
        }
        Ok((end, children))
    }

    /// Bounded left recursion. A body that never re-enters would give the same result again.
    fn grow(&mut self, rule: usize, position: usize) -> Attempt {
        if let Some(seed) = self.seeds.iter_mut().find(|seed| (seed.rule, seed.position) == (rule, position)) {
            seed.reentered = true;
            return seed.result.clone().or_else(|_| self.fail(position));
        }
        let index = self.seeds.len();
        self.seeds.push(Seed { rule, position, result: Err(Miss::Failed), reentered: false });
        let result = loop {
            let result = self.first(&self.grammar.rules[rule].alternatives, |this, alternative| {
                this.sequence(&alternative.items, position).map(|matched| this.finish(rule, alternative, matched))
            });
            let seed = &mut self.seeds[index];
            match (optional(result), &seed.result) {
                (Err(error), _) => break Err(error),
                (Ok(Some(matched)), _) if !seed.reentered => break Ok(matched),
                (Ok(Some(matched)), Ok((end, _))) if matched.0 <= *end => break seed.result.clone(),
                (Ok(Some(matched)), _) => seed.result = Ok(matched),
                (Ok(None), last) => break last.clone(),
            }
        };
        self.seeds.pop();
        result
    }

    fn finish(&self, rule: usize, alternative: &Alternative, (end, children): Match) -> Match {
        let rules = &self.grammar.rules;
        let passes = alternative.label.is_none()
            && matches!(alternative.items[..], [Item::Call(callee)] if !rules[callee].inline);
        if passes || rules[rule].inline {
            return (end, children);
        }
        let shown = |child: &Child| {
            format!(" {}{}", child.field.map(|field| format!("{field}:")).unwrap_or_default(), child.text)
        };
        let kind = alternative.label.clone().unwrap_or(format!("rule{rule}"));
        (end, child(format!("({kind}{})", children.iter().map(shown).collect::<String>())))
    }

    /// Parses a precedence rule at a level.
    fn level(&mut self, rule: usize, loosest: usize, position: usize) -> Attempt {
        let (mut level, mut associativity) = (0, "");
        let ranked = self.grammar.rules[rule].alternatives.iter().map(|alternative| {
            if alternative.attribute != "same" {
                (level, associativity) = (level + 1, alternative.attribute);
            }
            (alternative, level, associativity)
        });
        let (extensions, operands): (Vec<_>, Vec<_>) =
            ranked.partition(|(alternative, ..)| is_own(&alternative.items[0], rule, false));
        let mut left = self.first(operands, |this, (alternative, level, _)| {
            this.operator(rule, &alternative.items, level, position)
                .map(|matched| this.finish(rule, alternative, matched))
        })?;
        let mut unchained = None;
        loop {
            let mut matched_level = None;
            let mut extend = |this: &mut Self, &(alternative, level, associativity): &(&Alternative, usize, &str)| {
                let operand = if let Item::Field(name, _) = alternative.items[0] {
                    named(name, left.clone())
                } else {
                    left.clone()
                };
                let (end, rest) = this.operator(
                    rule,
                    &alternative.items[1..],
                    level + usize::from(associativity != "right"),
                    left.0,
                )?;
                matched_level = Some((level, associativity == "none"));
                Ok(this.finish(rule, alternative, (end, [operand.1, rest].concat())))
            };
            let reachable = || extensions.iter().filter(|&&(_, level, _)| level >= loosest);
            if let Some(forbidden) = unchained {
                let mut matches = |order| {
                    self.looks(|this| {
                        this.first(reachable().filter(|other| other.1.cmp(&forbidden) == order), &mut extend)
                    })
                };
                if matches(std::cmp::Ordering::Equal) && !matches(std::cmp::Ordering::Less) {
                    return Err(Miss::Chained(left.0));
                }
            }
            let Some(extended) = optional(self.first(reachable(), &mut extend))? else { return Ok(left) };
            (left, unchained) = (extended, matched_level.filter(|&(_, none)| none).map(|(level, _)| level));
        }
    }

    /// Items whose closing operand, if they have one, is parsed at this level.
    fn operator(&mut self, rule: usize, items: &[Item], level: usize, position: usize) -> Attempt {
        let Some((closing, middle)) = items.split_last().filter(|(last, _)| is_own(last, rule, true)) else {
            return self.sequence(items, position);
        };
        let (position, children) = self.sequence(middle, position)?;
        self.closing(closing, level, position).map(|(end, operand)| (end, [children, operand].concat()))
    }

    fn closing(&mut self, item: &Item, level: usize, position: usize) -> Attempt {
        match item {
            Item::Field(name, item) => self.closing(item, level, position).map(|matched| named(*name, matched)),
            Item::Required(items, _) => optional(self.closing(&items[0], level, position))?.ok_or(Miss::Raised),
            Item::Call(rule) => self.level(*rule, level, position),
            _ => unreachable!("`is_own` allows nothing else"),
        }
    }
}

fn named(name: char, (end, mut children): Match) -> Match {
    children.iter_mut().filter(|child| !child.is_separator).for_each(|child| child.field = child.field.or(Some(name)));
    (end, children)
}

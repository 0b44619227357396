//! A naive interpreter that follows the notation's reference word for word: no analysis, no memo
//! table, no rewriting.

mod scanner;

use std::rc::Rc;

use felys_peg::Tree;
pub use scanner::Token;
use scanner::{Position, Scanner};

use crate::random::aligned::width_of_last_line;
use crate::random::context::SAME;
use crate::random::{Alternative, Item, RandomGrammar, Rule};

/// What a text gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The tree as an S-expression, and all the tokens.
    Tree(String, Vec<Token>),
    /// The offset of the first error.
    Error(usize),
    /// An error whose place the notation leaves open: the lexer has one too, or it is among the layout's tokens.
    Rejected,
}

impl Verdict {
    /// Panics unless an engine's tree says the same.
    #[track_caller]
    pub fn assert_is_that_of(&self, tree: &Tree<'_>, context: &str) {
        match (self, tree.diagnostics().first()) {
            (Self::Tree(expected, tokens), None) => {
                assert_eq!(tree.to_string(), *expected, "{context}");
                assert_ne!(tree.engine(), felys_peg::internal::Engine::Recovery, "{context}");
                let found: Vec<_> = tree.tokens().iter().map(|token| (token.kind(), token.span())).collect();
                assert_eq!(found, *tokens, "{context}");
            }
            (Self::Error(offset), Some(error)) => assert_eq!(error.span.start, *offset, "{error}: {context}"),
            (Self::Rejected, Some(_)) => {}
            (_, error) => panic!("expected {self:?}, found {tree} and {error:?}: {context}"),
        }
    }
}

/// `None` if the text takes too long, as it may without memoisation, or if a bracket may never be closed.
pub fn parse(grammar: &RandomGrammar, text: &str) -> Option<Verdict> {
    let mut interpreter = Interpreter {
        grammar,
        scanner: Scanner { grammar, text },
        scope: Scope::default(),
        farthest: 0,
        deepest: Default::default(),
        met_fault: false,
        met_doubt: false,
        seeds: Vec::new(),
        items: Vec::new(),
        fuel: 20_000,
    };
    let outcome = interpreter.sequence(&[Item::Call(0), Item::End], &At::default());
    let Interpreter { scanner, farthest, deepest, met_fault, met_doubt, fuel, .. } = interpreter;
    // With contextual lexemes the product does not look ahead for closers either.
    let looks_ahead = !grammar.lexemes.iter().any(|lexeme| lexeme.has("contextual"));
    let verdict = match outcome {
        _ if fuel == 0 => return None,
        Ok((end, children)) => match scanner.skip_trivia(&end) {
            end if looks_ahead && end.is_uncertain() => return None,
            end if end.ends_badly() => Verdict::Rejected,
            end => Verdict::Tree(children[0].text.clone(), end.tokens),
        },
        Err(_) if looks_ahead && met_doubt => return None,
        Err(_) if met_fault || grammar.has_layout() => Verdict::Rejected,
        Err(Miss::Chained(operator)) => Verdict::Error(operator),
        // A raw token has ended inside what another failure skipped as trivia, so neither is plainly the farther.
        Err(Miss::Failed | Miss::Raised) if deepest.1 != farthest => Verdict::Rejected,
        Err(Miss::Failed | Miss::Raised) => Verdict::Error(farthest),
    };
    Some(verdict)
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

type At = Rc<Position>;
type Match = (At, Vec<Child>);
type Attempt = Result<Match, Miss>;

struct Seed {
    /// The rule, and its argument as it is written.
    instance: (usize, Option<String>),
    position: At,
    result: Attempt,
    reentered: bool,
}

/// What the rule that is being parsed can refer to.
#[derive(Clone, Default)]
struct Scope {
    argument: Option<Item>,
    /// The text of the field [`SAME`].
    same: String,
}

struct Interpreter<'a> {
    grammar: &'a RandomGrammar,
    scanner: Scanner<'a>,
    scope: Scope,
    /// The offset of the farthest token at which something failed.
    farthest: usize,
    /// The most that had been taken at a failure, and the offset of the token there.
    deepest: ((usize, usize), usize),
    /// Whether any reading has met an error of the lexer's, and whether any was uncertain of the layout.
    met_fault: bool,
    met_doubt: bool,
    seeds: Vec<Seed>,
    /// The open items of aligned lists: where each one's first token starts, and its list's column.
    items: Vec<(usize, usize)>,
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
    /// Where the next token starts.
    fn next_start(&mut self, position: &At) -> usize {
        let Some(next) = self.scanner.next(position) else { return self.scanner.text.len() };
        self.met_fault |= next.ends_badly();
        self.met_doubt |= next.is_uncertain();
        next.tokens.last().unwrap().1.start
    }

    fn fail(&mut self, position: &At) -> Attempt {
        let offset = self.next_start(position);
        self.farthest = self.farthest.max(offset);
        self.deepest = self.deepest.max((position.progress(), offset));
        self.met_fault |= position.ends_badly();
        self.met_doubt |= position.is_uncertain();
        Err(Miss::Failed)
    }

    /// Matches nothing, if the condition holds.
    fn require(&mut self, condition: bool, position: &At) -> Attempt {
        if condition { Ok((position.clone(), Vec::new())) } else { self.fail(position) }
    }

    /// The column of the next token, if it begins a line.
    fn indentation(&mut self, position: &At) -> Option<usize> {
        let (text, start) = (self.scanner.text, self.next_start(position));
        (start < text.len() && text[position.offset..start].contains('\n')).then(|| width_of_last_line(&text[..start]))
    }

    fn is_hidden(&mut self, position: &At) -> bool {
        let Some(own) = (!self.items.is_empty()).then(|| self.indentation(position)).flatten() else { return false };
        let start = self.next_start(position);
        self.items.iter().any(|&(first, column)| start > first && own <= column)
    }

    fn aligned(&mut self, item: &Item, needed: bool, position: &At) -> Attempt {
        let column = width_of_last_line(&self.scanner.text[..self.next_start(position)]);
        let (mut end, mut children, mut count) = (position.clone(), Vec::new(), 0);
        while count == 0 || self.indentation(&end) == Some(column) && !self.is_hidden(&end) {
            // An item at a hidden token can only begin with a raw one, and has no column.
            let (start, is_hidden, outer) = (self.next_start(&end), self.is_hidden(&end), self.items.len());
            self.items.extend((!is_hidden).then_some((start, column)));
            let matched = self.item(item, &end);
            self.items.truncate(outer);
            let Some((next, more)) = optional(matched)? else { break };
            children.extend(more);
            (end, count) = (next, count + 1);
            if is_hidden {
                break;
            }
        }
        // That no other item can start is a failure, as it is in any loop.
        let _ = self.fail(&end);
        if needed && count == 0 { Err(Miss::Failed) } else { Ok((end, children)) }
    }

    fn counted(&mut self, item: &Item, min: usize, max: Option<usize>, position: &At) -> Attempt {
        let (mut end, mut children, mut count) = (position.clone(), Vec::new(), 0);
        while Some(count) != max
            && let Some((next, more)) = optional(self.item(item, &end))?
        {
            children.extend(more);
            (end, count) = (next, count + 1);
        }
        if count < min { Err(Miss::Failed) } else { Ok((end, children)) }
    }

    fn trailed(&mut self, item: &Item, separator: &Item, needed: bool, position: &At) -> Attempt {
        let Some((end, children)) = optional(self.list(item, Some(separator), true, position))? else {
            return if needed { Err(Miss::Failed) } else { Ok((position.clone(), Vec::new())) };
        };
        let (end, last) = optional(self.item(separator, &end))?.unwrap_or((end, Vec::new()));
        Ok((end, children.into_iter().chain(last.into_iter().map(|it| Child { is_separator: true, ..it })).collect()))
    }

    /// A token of a kind, or of any for `.`, and with this text if one is given.
    fn token(&mut self, wanted: &str, wanted_text: Option<&str>, position: &At) -> Attempt {
        if !self.scanner.lexeme(wanted).is_some_and(|lexeme| lexeme.has("raw")) && self.is_hidden(position) {
            return self.fail(position);
        }
        let after = match self.scanner.lexeme(wanted).filter(|lexeme| lexeme.has("contextual")) {
            Some(lexeme) => self.scanner.ask(position, lexeme),
            None => self.scanner.next(position),
        };
        let Some(after) = after else { return self.fail(position) };
        let (kind, span) = after.tokens.last().unwrap().clone();
        let text = &self.scanner.text[span];
        if wanted != "." && wanted != kind || wanted_text.is_some_and(|wanted| wanted != text) {
            return self.fail(position);
        }
        let shown = if kind.starts_with('\'') { format!("{text:?}") } else { format!("({kind} {text:?})") };
        Ok((Rc::new(after), child(shown)))
    }

    /// Runs a rule, which sees no field of its caller's.
    fn enter(&mut self, argument: Option<Item>, run: impl FnOnce(&mut Self) -> Attempt) -> Attempt {
        let outer = std::mem::replace(&mut self.scope, Scope { argument, same: String::new() });
        let result = run(self);
        self.scope = outer;
        result
    }

    fn call(&mut self, rule: usize, argument: Option<Item>, position: &At) -> Attempt {
        let Rule { precedence, takes_argument, .. } = self.grammar.rules[rule];
        self.enter(argument.filter(|_| takes_argument), |this| {
            if precedence { this.level(rule, 0, position) } else { this.grow(rule, position) }
        })
    }

    fn sequence(&mut self, items: &[Item], position: &At) -> Attempt {
        items.iter().try_fold((position.clone(), Vec::new()), |(position, children), item| {
            self.item(item, &position).map(|(end, more)| (end, [children, more].concat()))
        })
    }

    fn item(&mut self, item: &Item, position: &At) -> Attempt {
        self.fuel = self.fuel.checked_sub(1).ok_or(Miss::Raised)?;
        let (nothing, text) = ((position.clone(), Vec::new()), self.scanner.text);
        match item {
            Item::Token(written, _) => match written.split_once("<'") {
                Some((kind, word)) => self.token(kind, word.strip_suffix("'>"), position),
                None => self.token(written, None, position),
            },
            Item::Same(kind) => self.token(kind, Some(&self.scope.same.clone()), position),
            Item::End => self.require(self.scanner.next(position).is_none(), position),
            Item::LineBreak => {
                let has_break = text[position.offset..self.next_start(position)].contains('\n');
                self.require(has_break || self.scanner.next(position).is_none(), position)
            }
            Item::Parameter => self.item(&self.scope.argument.clone().unwrap(), position),
            Item::Call(rule) => self.call(*rule, self.scope.argument.clone(), position),
            Item::Given(rule, argument) => self.call(*rule, Some((**argument).clone()), position),
            Item::Group(options) => self.first(options, |this, items| this.sequence(items, position)),
            Item::Repeat(item, '?') => Ok(optional(self.item(item, position))?.unwrap_or(nothing)),
            Item::Repeat(item, suffix) => self.list(item, None, *suffix == '+', position),
            Item::Separated(item, separator, needed) => self.list(item, Some(separator), *needed, position),
            Item::Trailed(item, separator, needed) => self.trailed(item, separator, *needed, position),
            Item::Aligned(item, needed) => self.aligned(item, *needed, position),
            Item::Counted(item, min, max) => self.counted(item, *min, *max, position),
            Item::Prefix('^', item) => {
                let touches = self.next_start(position) == position.offset;
                self.require(touches, position).and_then(|_| self.item(item, position))
            }
            Item::Prefix(sign, item) if self.looks(|this| this.item(item, position)) == (*sign == '&') => Ok(nothing),
            Item::Prefix(..) => self.fail(position),
            Item::Required(items, _) => optional(self.sequence(items, position))?.ok_or(Miss::Raised),
            Item::Field(name, item) => {
                let matched = self.item(item, position)?;
                if *name == SAME {
                    self.scope.same = text[matched.0.tokens.last().unwrap().1.clone()].to_owned();
                }
                Ok(named(*name, matched))
            }
        }
    }

    fn looks(&mut self, attempt: impl FnOnce(&mut Self) -> Attempt) -> bool {
        let failures = (self.farthest, self.deepest);
        let matched = attempt(self).is_ok();
        (self.farthest, self.deepest) = failures;
        matched
    }

    fn first<T>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        mut attempt: impl FnMut(&mut Self, T) -> Attempt,
    ) -> Attempt {
        options.into_iter().find_map(|option| optional(attempt(self, option)).transpose()).unwrap_or(Err(Miss::Failed))
    }

    fn list(&mut self, item: &Item, separator: Option<&Item>, needed: bool, position: &At) -> Attempt {
        let Some((mut end, mut children)) = optional(self.item(item, position))? else {
            return if needed { Err(Miss::Failed) } else { Ok((position.clone(), Vec::new())) };
        };
        while let Some((middle, between)) =
            optional(separator.map_or(Ok((end.clone(), Vec::new())), |separator| self.item(separator, &end)))?
            && let Some((next, more)) = optional(self.item(item, &middle))?
        {
            children.extend(between.into_iter().map(|child| Child { is_separator: true, ..child }).chain(more));
            end = next;
        }
        Ok((end, children))
    }

    /// Bounded left recursion. A body that never re-enters would give the same result again.
    fn grow(&mut self, rule: usize, position: &At) -> Attempt {
        let instance = (rule, self.scope.argument.as_ref().map(Item::to_string));
        let is_own = |seed: &&mut Seed| seed.instance == instance && Rc::ptr_eq(&seed.position, position);
        if let Some(seed) = self.seeds.iter_mut().find(is_own) {
            seed.reentered = true;
            return seed.result.clone().or_else(|_| self.fail(position));
        }
        let index = self.seeds.len();
        self.seeds.push(Seed { instance, position: position.clone(), result: Err(Miss::Failed), reentered: false });
        let result = loop {
            let result = self.first(&self.grammar.rules[rule].alternatives, |this, alternative| {
                this.sequence(&alternative.items, position).map(|matched| this.finish(rule, alternative, matched))
            });
            let seed = &mut self.seeds[index];
            match (optional(result), &seed.result) {
                (Err(error), _) => break Err(error),
                (Ok(Some(matched)), _) if !seed.reentered => break Ok(matched),
                (Ok(Some(matched)), Ok((end, _))) if matched.0.progress() <= end.progress() => {
                    break seed.result.clone();
                }
                (Ok(Some(matched)), _) => seed.result = Ok(matched),
                (Ok(None), last) => break last.clone(),
            }
        };
        self.seeds.pop();
        result
    }

    fn finish(&self, rule: usize, alternative: &Alternative, (end, children): Match) -> Match {
        let rules = &self.grammar.rules;
        let is_call =
            matches!(alternative.items[..], [Item::Call(callee) | Item::Given(callee, _)] if !rules[callee].inline);
        let passes = alternative.attribute == "pass" || alternative.label.is_none() && is_call;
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
    fn level(&mut self, rule: usize, loosest: usize, position: &At) -> Attempt {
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
                    &left.0,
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
                    return Err(Miss::Chained(self.next_start(&left.0)));
                }
            }
            let Some(extended) = optional(self.first(reachable(), &mut extend))? else { return Ok(left) };
            (left, unchained) = (extended, matched_level.filter(|&(_, none)| none).map(|(level, _)| level));
        }
    }

    /// Items whose closing operand, if they have one, is parsed at this level.
    fn operator(&mut self, rule: usize, items: &[Item], level: usize, position: &At) -> Attempt {
        let Some((closing, middle)) = items.split_last().filter(|(last, _)| is_own(last, rule, true)) else {
            return self.sequence(items, position);
        };
        let (position, children) = self.sequence(middle, position)?;
        self.closing(closing, level, &position).map(|(end, operand)| (end, [children, operand].concat()))
    }

    fn closing(&mut self, item: &Item, level: usize, position: &At) -> Attempt {
        match item {
            Item::Field(name, item) => self.closing(item, level, position).map(|matched| named(*name, matched)),
            Item::Required(items, _) => optional(self.closing(&items[0], level, position))?.ok_or(Miss::Raised),
            Item::Call(rule) => self.enter(self.scope.argument.clone(), |this| this.level(*rule, level, position)),
            _ => unreachable!("`is_own` allows nothing else"),
        }
    }
}

fn named(name: char, (end, mut children): Match) -> Match {
    children.iter_mut().filter(|child| !child.is_separator).for_each(|child| child.field = child.field.or(Some(name)));
    (end, children)
}

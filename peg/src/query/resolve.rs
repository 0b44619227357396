//! From terms to items: looks each name up in the schema.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use felys_diagnostic::{Diagnostic, nearest, quote};
use felys_scan::Terminal;

use super::check;
use super::item::{CaptureId, Detail, Item, Kinds};
use super::predicate::{Predicate, Setting};
use super::read::{bad, unknown};
use super::siblings::{MAX_ITEMS, Order, Siblings};
use super::syntax::{self, Form, Head, Sequence, Span, Term, Word};
use crate::ids::FieldId;
use crate::schema::Schema;

/// What a pattern without captures captures itself as.
const WHOLE: &str = "match";

pub struct Pattern {
    pub item: Item,
    /// Whether it was written for a run of siblings. Its item then stands for their parent.
    pub is_run: bool,
    pub predicates: Vec<Predicate>,
    pub settings: Vec<Setting>,
    /// Those of `#is?`, with `true`, and of `#is-not?`.
    pub properties: Vec<(Setting, bool)>,
    /// Each capture, as often as it is written.
    pub captures: Vec<CaptureId>,
}

/// What a group or a choice hands down to each of its items.
#[derive(Clone, Default)]
struct Inherited {
    field: Option<FieldId>,
    captures: Vec<CaptureId>,
}

/// A method that returns `None` has added an error.
pub struct Resolver<'a> {
    schema: Schema<'a>,
    pub captures: Vec<(String, Span)>,
    pub errors: Vec<Diagnostic>,
    in_pattern: Vec<CaptureId>,
}

impl<'a> Resolver<'a> {
    pub fn new(schema: Schema<'a>) -> Self {
        Self { schema, captures: Vec::new(), errors: Vec::new(), in_pattern: Vec::new() }
    }

    pub fn pattern(&mut self, syntax::Pattern { term, predicates }: &syntax::Pattern) -> Option<Pattern> {
        self.in_pattern.clear();
        let mut inherited = Inherited::default();
        if !term.has_captures() {
            inherited.captures.push(self.capture(WHOLE, &term.span));
        }
        let item = match term.is_single() {
            true => self.item(term, inherited),
            false => self.run(term, inherited),
        };
        let names: Vec<_> = self.in_pattern.iter().map(|&id| (id, &*self.captures[id.0].0)).collect();
        let (mut tests, mut settings, mut properties) = (Vec::new(), Vec::new(), Vec::new());
        for written in predicates.iter().filter(|_| item.is_some()) {
            let added = match &*written.name.text {
                "set!" => Setting::new(written, &names).map(|setting| settings.push(setting)),
                name @ ("is?" | "is-not?") => {
                    Setting::new(written, &names).map(|it| properties.push((it, name == "is?")))
                }
                // Other directives, such as `#strip!` and `#offset!`, are for other programs, and change no match.
                name if name.ends_with('!') && nearest(name, ["set!"]).is_none() => Ok(()),
                _ => Predicate::new(written, &names).map(|test| tests.push(test)),
            };
            self.errors.extend(added.err().map(|error| *error));
        }
        let (mut item, is_run) = (item?, !term.is_single());
        let checked = if is_run { check::run(self.schema, &mut item) } else { check::single(self.schema, &mut item) };
        self.errors.extend(checked.err().map(|error| *error));
        Some(Pattern { item, is_run, predicates: tests, settings, properties, captures: self.in_pattern.clone() })
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.push(error);
        None
    }

    fn capture(&mut self, name: &str, span: &Span) -> CaptureId {
        let index = self.captures.iter().position(|(known, _)| known == name).unwrap_or(self.captures.len());
        if index == self.captures.len() {
            self.captures.push((name.to_owned(), span.clone()));
        }
        self.in_pattern.push(CaptureId(index));
        CaptureId(index)
    }

    fn field(&mut self, word: &Word) -> Option<FieldId> {
        let names = self.schema.fields().map(|(_, name)| name);
        let message = || format!("the grammar has no field {}", quote(&word.text));
        self.schema.field(&word.text).ok().or_else(|| self.fail(unknown(message(), word, names)))
    }

    fn inherit(&mut self, term: &Term, mut inherited: Inherited) -> Option<Inherited> {
        let own: Vec<_> = term.captures.iter().map(|name| self.capture(&name.text, &name.span)).collect();
        inherited.captures.splice(..0, own);
        if let Some(word) = &term.field
            && inherited.field.replace(self.field(word)?).is_some()
        {
            return self.fail(bad("a child has only one field", word.span.clone()));
        }
        Some(inherited)
    }

    /// A term whose form is single, without its repetition.
    fn item(&mut self, term: &Term, inherited: Inherited) -> Option<Item> {
        let Inherited { field, captures } = self.inherit(term, inherited)?;
        let (kinds, detail) = match &term.form {
            Form::Group(group) => return self.item(&group.terms[0].1, Inherited { field, captures }),
            Form::Choice(terms) => {
                let options = all(terms.iter().map(|term| self.item(term, Inherited { field, captures: Vec::new() })))?;
                let kinds =
                    options.iter().fold(Kinds::new(self.schema, [], []), |all, option| all.union(&option.kinds));
                (kinds, Detail::Choice(options))
            }
            Form::Element(head, children, absent) if children.terms.is_empty() && absent.is_empty() => {
                self.head(head)?
            }
            Form::Element(head, children, absent) => {
                let (head, absent) = (self.head(head), all(absent.iter().map(|word| self.field(word))));
                let mut items = Vec::new();
                let order = self.sequence(children, &Inherited::default(), &mut items)?;
                let nodes = Kinds::new(self.schema, head?.0.nodes(), []);
                (nodes, Detail::Holds(absent?, self.siblings(items, &order)?))
            }
        };
        Some(Item { kinds, field, detail, captures, span: term.span.clone() })
    }

    /// Any node that has these siblings among its children.
    fn run(&mut self, term: &Term, inherited: Inherited) -> Option<Item> {
        let mut items = Vec::new();
        let order = Order::Sequence(vec![(false, self.order(term, inherited, &mut items)?)], false);
        let kinds = Kinds::new(self.schema, self.schema.node_kinds().map(|(kind, _)| kind), []);
        let detail = Detail::Holds(Vec::new(), self.siblings(items, &order)?);
        Some(Item { kinds, field: None, detail, captures: Vec::new(), span: term.span.clone() })
    }

    fn siblings(&mut self, items: Vec<Item>, order: &Order) -> Option<Siblings<Item>> {
        if let Some(extra) = items.get(MAX_ITEMS) {
            return self
                .fail(bad(format!("this is over the limit of {MAX_ITEMS} patterns for siblings"), extra.span.clone()));
        }
        let sees_trivia = items.iter().any(|item| check::names_trivia(self.schema, item));
        Some(Siblings::new(items, order, sees_trivia))
    }

    fn sequence(&mut self, sequence: &Sequence, inherited: &Inherited, items: &mut Vec<Item>) -> Option<Order> {
        let part =
            |(is_anchored, term): &(bool, Term)| Some((*is_anchored, self.order(term, inherited.clone(), items)?));
        Some(Order::Sequence(all(sequence.terms.iter().map(part))?, sequence.ends_anchored))
    }

    fn order(&mut self, term: &Term, inherited: Inherited, items: &mut Vec<Item>) -> Option<Order> {
        let mut order = match &term.form {
            Form::Group(group) if !term.form.is_single() => {
                let inherited = self.inherit(term, inherited)?;
                let Order::Sequence(mut parts, _) = self.sequence(group, &inherited, items)? else { return None };
                // The gaps before and after a group are not its own.
                parts[0].0 = true;
                Order::Sequence(parts, true)
            }
            Form::Choice(terms) if !term.form.is_single() => {
                let inherited = self.inherit(term, inherited)?;
                Order::Choice(all(terms.iter().map(|term| self.order(term, inherited.clone(), items)))?)
            }
            _ => {
                items.push(self.item(term, inherited)?);
                Order::Item(items.len() - 1)
            }
        };
        if term.repeats {
            order = Order::Repeated(Box::new(order));
        }
        Some(if term.is_optional { Order::Optional(Box::new(order)) } else { order })
    }

    fn head(&mut self, head: &Head) -> Option<(Kinds, Detail)> {
        let schema = self.schema;
        let is_seen = |kind: &felys_scan::Kind| !schema.language.trivia[kind.index()];
        let tokens = |wanted: fn(&str) -> bool| {
            schema.token_kinds().filter(move |(kind, name)| is_seen(kind) && wanted(name)).map(|(kind, _)| kind)
        };
        let nodes = schema.node_kinds().map(|(kind, _)| kind);
        Some(match head {
            Head::Any => (Kinds::new(schema, nodes, tokens(|_| true)), Detail::Nothing),
            Head::Named => (Kinds::new(schema, nodes, tokens(|name| !name.starts_with('\''))), Detail::Nothing),
            Head::Name(word) => (self.named(word)?, Detail::Nothing),
            Head::Literal(word) => self.literal(word)?,
            Head::Missing(head) => (self.head(head)?.0, Detail::Missing),
        })
    }

    /// A kind of node goes before a rule of the same name, so that a pattern can say just what a tree shows.
    fn named(&mut self, word: &Word) -> Option<Kinds> {
        let (schema, name) = (self.schema, &*word.text);
        let nodes: Vec<_> = match schema.node_kind(name) {
            Ok(kind) => vec![kind],
            Err(_) => schema.rule_kinds(name).into_iter().flatten().collect(),
        };
        // Text at which no token starts lies in an `ERROR` node, which is found in its place.
        let token = schema.token_kind(name).ok().filter(|&kind| kind != felys_scan::Kind::ERROR);
        if nodes.is_empty() && token.is_none() {
            let kinds = schema.node_kinds().map(|(_, name)| name).chain(schema.token_kinds().map(|(_, name)| name));
            let known = kinds.filter(|name| !name.starts_with('\'')).chain(schema.rules());
            let error = unknown(format!("no node or token is a {}", quote(name)), word, known);
            let has_help = error.help.is_some();
            let help =
                "inline rules and fragments leave nothing in the tree; `felys parse` shows the names that are there";
            return self.fail(if has_help { error } else { error.with_help(help) });
        }
        Some(Kinds::new(schema, nodes, token))
    }

    fn literal(&mut self, word: &Word) -> Option<(Kinds, Detail)> {
        let scanner = &self.schema.language.scanner;
        let spelled = || (0..).zip(&*scanner.terminals).filter(|(_, terminal)| !terminal.literal.is_empty());
        // The scanner knows whether another case is the same literal.
        let scanned = scanner.scan(&word.text);
        let whole = scanned.get(0).filter(|token| token.text() == word.text).map(|_| scanned.terminals()[0]);
        let found: Vec<(u16, &Terminal)> =
            spelled().filter(|&(number, terminal)| terminal.literal == word.text || whole == Some(number)).collect();
        if found.is_empty() {
            let near = nearest(&word.text, spelled().map(|(_, terminal)| &*terminal.literal));
            let help = match near {
                Some(near) => format!("did you mean {}?", quote(near)),
                None => "to ask for a token's text, write `((NAME) @a (#eq? @a \"text\"))`".to_owned(),
            };
            let message = format!("the grammar has no literal {}", quote(&word.text));
            return self.fail(Diagnostic::error("unknown-name", message, word.span.clone()).with_help(help));
        }
        let kinds = Kinds::new(self.schema, [], found.iter().map(|(_, terminal)| terminal.kind_id()));
        let has_soft = found.iter().any(|&(number, terminal)| terminal.kind != number);
        Some((
            kinds,
            if has_soft {
                Detail::Terminals(found.iter().map(|&(number, _)| number).collect())
            } else {
                Detail::Nothing
            },
        ))
    }
}

/// All the results, if none has failed. It goes on after a failure, so that every error is found.
fn all<T>(results: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

//! All that the page shows of a grammar and an input.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};
use std::sync::LazyLock;

use felys_grammar::internal::Model;
use felys_grammar::query::Query;
use felys_grammar::{Bundled, Diagnostic, Event, Grammar, Tokens, Tree};
use serde::Serialize;

use super::problems::{self, Problem};
use super::session::Compiled;
use super::units::{Span, Units};

/// Colours the text of a grammar.
static NOTATION: LazyLock<Option<Grammar>> = LazyLock::new(|| Bundled::named("peg").map(Bundled::grammar));

#[derive(Default, Serialize)]
pub struct Analysis<'a> {
    grammar: Text,
    /// The rest is empty if the grammar has errors.
    input: Option<Text>,
    declarations: Vec<Declaration<'a>>,
    /// The rules that parsing can start from.
    starts: Vec<&'a str>,
    /// In document order. A list, because a tree may be too deep for JSON's readers.
    tree: Vec<Row>,
    /// What the query captures, with the name of each capture as its field.
    captures: Vec<Row>,
    #[serde(skip_serializing_if = "Option::is_none")]
    query: Option<Found>,
}

/// What comes of a query.
#[derive(Serialize)]
struct Found {
    problems: Vec<Problem>,
    matches: usize,
    /// The spans of the captures in the input.
    spans: BTreeSet<Span>,
}

#[derive(Default, Serialize)]
struct Text {
    tokens: Vec<Row>,
    problems: Vec<Problem>,
}

/// A node, a token or a capture.
#[derive(Serialize)]
struct Row {
    /// `node`, `token`, `literal`, `trivia`, `missing`, `error` or `capture`.
    role: &'static str,
    kind: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    span: Span,
    depth: usize,
}

#[derive(Serialize)]
struct Declaration<'a> {
    name: &'a str,
    rule: bool,
    /// `None` in an imported file.
    span: Option<Span>,
}

pub fn analyse<'a>(compiled: &'a Compiled, input: &str, query: &str, rule: Option<&str>) -> Analysis<'a> {
    let files = compiled.report.files();
    let units = Units::new(&files[0].text);
    let grammar = Text {
        tokens: NOTATION.iter().flat_map(|notation| tokens(&notation.lex(&files[0].text), &units)).collect(),
        problems: problems::of_grammar(&compiled.report, &units),
    };
    let Some(language) = &compiled.grammar else { return Analysis { grammar, ..Analysis::default() } };
    let declarations = declarations(language.model(), &units);
    let parser = language.parser();
    let (tree, units) = (rule.and_then(|rule| parser.rule(rule)).unwrap_or(parser).parse(input), Units::new(input));
    let text =
        Text { tokens: tokens(tree.tokens(), &units), problems: problems::of_text(input, &units, tree.diagnostics()) };
    let starts = language.start_rules().collect();
    let (query, captures) = (!query.trim().is_empty()).then(|| search(&tree, query, &units)).unzip();
    let (tree, captures) = (rows(&tree, &units), captures.unwrap_or_default());
    Analysis { grammar, input: Some(text), declarations, starts, tree, captures, query }
}

fn search(tree: &Tree<'_>, query: &str, units: &Units) -> (Found, Vec<Row>) {
    let (mut matches, mut rows, mut seen, mut errors) = (0, Vec::new(), HashSet::new(), Vec::new());
    match Query::new(tree.schema(), query) {
        Err(refusal) => errors = refusal.diagnostics().to_vec(),
        Ok(query) => query.matches(tree.root()).for_each(|result| match result {
            Ok(each) => {
                matches += 1;
                for capture in each.captures().iter().filter(|capture| !capture.name.starts_with('_')) {
                    let (name, kind) = (format!("@{}", capture.name), capture.element.kind().to_owned());
                    let span = units.span(&capture.element.span());
                    // Many matches can share a capture.
                    if seen.insert((span, name.clone(), kind.clone())) {
                        rows.push(Row { role: "capture", kind, field: Some(name), span, depth: 0 });
                    }
                }
            }
            Err(error) => errors = vec![Diagnostic::error("too-many-matches", error.to_string(), 0..0)],
        }),
    }
    nest(&mut rows);
    let problems = problems::of_text(query, &Units::new(query), &errors);
    (Found { problems, matches, spans: rows.iter().map(|row| row.span).collect() }, rows)
}

/// Puts rows in document order, each one level deeper than the row around it.
fn nest(rows: &mut [Row]) {
    rows.sort_by_key(|row| (row.span[0], Reverse(row.span[1])));
    let mut open_ends: Vec<usize> = Vec::new();
    for Row { span: [start, end], depth, .. } in rows {
        *depth = open_ends.partition_point(|outer| outer > start);
        open_ends.truncate(*depth);
        open_ends.push(*end);
    }
}

fn declarations<'a>(model: &'a Model, units: &Units) -> Vec<Declaration<'a>> {
    let all = model.document.declarations.iter().map(|declaration| Declaration {
        name: &declaration.name.text,
        rule: declaration.as_rule().is_some(),
        span: (model.document.file_at(declaration.span.start) == 0).then(|| units.span(&declaration.span)),
    });
    all.collect()
}

fn role(kind: felys_lexer::Kind, is_trivia: bool, is_literal: bool) -> &'static str {
    match kind {
        felys_lexer::Kind::ERROR => "error",
        _ if is_trivia => "trivia",
        _ if is_literal => "literal",
        _ => "token",
    }
}

fn tokens(tokens: &Tokens<'_>, units: &Units) -> Vec<Row> {
    let rows = tokens.iter().map(|token| Row {
        role: role(token.kind_id(), token.is_trivia(), token.is_literal()),
        kind: token.kind().to_owned(),
        field: None,
        span: units.span(&token.span()),
        depth: 0,
    });
    rows.collect()
}

fn rows(tree: &Tree<'_>, units: &Units) -> Vec<Row> {
    let (mut rows, mut depth) = (Vec::new(), 0);
    for event in tree.root().walk() {
        let row = |role, kind: &str, field: Option<&str>, span| Row {
            role,
            kind: kind.to_owned(),
            field: field.map(str::to_owned),
            span: units.span(&span),
            depth,
        };
        match event {
            Event::Enter(node) => {
                rows.push(row(if node.is_error() { "error" } else { "node" }, node.kind(), node.field(), node.span()));
                depth += 1;
            }
            Event::Token(token) if token.is_trivia() => {}
            Event::Token(token) => {
                let role =
                    if token.is_missing() { "missing" } else { role(token.kind_id(), false, token.is_literal()) };
                rows.push(row(role, token.kind(), token.field(), token.span()));
            }
            Event::Leave(_) => depth -= 1,
        }
    }
    rows
}

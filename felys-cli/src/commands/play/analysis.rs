//! All that the page shows of a grammar and an input. Spans count UTF-16 units, as the browser does.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use felys_grammar::internal::Model;
use felys_grammar::query::Query;
use felys_grammar::{Bundled, Diagnostic, Event, Grammar, Tokens, Tree};
use felys_peg::Lines;
use serde::Serialize;

use super::session::Compiled;

/// Colours the text of a grammar.
static NOTATION: LazyLock<Option<Grammar>> = LazyLock::new(|| Bundled::named("peg").map(Bundled::grammar));

type Span = [usize; 2];

#[derive(Serialize)]
pub struct Analysis<'a> {
    grammar: Text,
    /// The rest is empty if the grammar has errors.
    input: Option<Text>,
    declarations: Vec<Declaration<'a>>,
    /// The rules that parsing can start from.
    starts: Vec<&'a str>,
    /// In document order. A list, because a tree may be too deep for JSON's readers.
    tree: Vec<Row>,
    #[serde(skip_serializing_if = "Option::is_none")]
    query: Option<Found>,
}

/// What comes of a query.
#[derive(Default, Serialize)]
struct Found {
    problems: Vec<Problem>,
    matches: usize,
    /// The spans of the captures in the input.
    spans: BTreeSet<Span>,
}

#[derive(Serialize)]
struct Text {
    tokens: Vec<Row>,
    problems: Vec<Problem>,
}

/// A node or a token.
#[derive(Serialize)]
struct Row {
    /// `node`, `token`, `literal`, `trivia`, `missing` or `error`.
    role: &'static str,
    kind: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    span: Span,
    depth: usize,
}

#[derive(Serialize)]
struct Problem {
    severity: String,
    code: &'static str,
    message: String,
    help: Option<String>,
    place: String,
    /// `None` in an imported file.
    span: Option<Span>,
}

#[derive(Serialize)]
struct Declaration<'a> {
    name: &'a str,
    rule: bool,
    /// `None` in an imported file.
    span: Option<Span>,
}

/// For each byte offset of a text, the same place in UTF-16.
struct Units(Vec<usize>);

impl Units {
    fn new(text: &str) -> Self {
        let mut units = vec![0];
        for character in text.chars() {
            let after = units[units.len() - 1] + character.len_utf16();
            units.extend(std::iter::repeat_n(after, character.len_utf8()));
        }
        Self(units)
    }

    fn span(&self, bytes: &Range<usize>) -> Span {
        [bytes.start, bytes.end].map(|offset| self.0[offset.min(self.0.len() - 1)])
    }
}

pub fn analyse<'a>(compiled: &'a Compiled, input: &str, query: &str, rule: Option<&str>) -> Analysis<'a> {
    let files = compiled.report.files();
    let units = Units::new(&files[0].text);
    let imported = files[1..].iter().flat_map(|file| {
        let elsewhere = |problem: Problem| Problem { place: format!("{}:{}", file.name(), problem.place), ..problem };
        problems(&file.text, &file.diagnostics, None).into_iter().map(elsewhere)
    });
    let grammar = Text {
        tokens: NOTATION.iter().flat_map(|notation| tokens(&notation.lex(&files[0].text), &units)).collect(),
        problems: problems(&files[0].text, &files[0].diagnostics, Some(&units)).into_iter().chain(imported).collect(),
    };
    let Some(language) = &compiled.grammar else {
        return Analysis {
            grammar,
            input: None,
            declarations: Vec::new(),
            starts: Vec::new(),
            tree: Vec::new(),
            query: None,
        };
    };
    let declarations = declarations(language.model(), &units);
    let parser = language.parser();
    let (tree, units) = (rule.and_then(|rule| parser.rule(rule)).unwrap_or(parser).parse(input), Units::new(input));
    let text =
        Text { tokens: tokens(tree.tokens(), &units), problems: problems(input, tree.diagnostics(), Some(&units)) };
    let starts = language.start_rules().collect();
    let query = (!query.trim().is_empty()).then(|| search(&tree, query, &units));
    Analysis { grammar, input: Some(text), declarations, starts, tree: rows(&tree, &units), query }
}

fn search(tree: &Tree<'_>, query: &str, units: &Units) -> Found {
    let (mut found, mut errors) = (Found::default(), Vec::new());
    match Query::new(tree.schema(), query) {
        Err(refusal) => errors = refusal.diagnostics().to_vec(),
        Ok(query) => query.matches(tree.root()).for_each(|result| match result {
            Ok(each) => {
                found.matches += 1;
                let shown = each.captures().iter().filter(|capture| !capture.name.starts_with('_'));
                found.spans.extend(shown.map(|capture| units.span(&capture.element.span())));
            }
            Err(error) => errors = vec![Diagnostic::error("too-many-matches", error.to_string(), 0..0)],
        }),
    }
    Found { problems: problems(query, &errors, Some(&Units::new(query))), ..found }
}

fn declarations<'a>(model: &'a Model, units: &Units) -> Vec<Declaration<'a>> {
    let all = model.document.declarations.iter().map(|declaration| Declaration {
        name: &declaration.name.text,
        rule: declaration.as_rule().is_some(),
        span: (model.document.file_at(declaration.span.start) == 0).then(|| units.span(&declaration.span)),
    });
    all.collect()
}

fn problems(text: &str, diagnostics: &[Diagnostic], units: Option<&Units>) -> Vec<Problem> {
    let lines = Lines::new(text);
    let problem = |diagnostic: &Diagnostic| Problem {
        severity: diagnostic.severity.to_string(),
        code: diagnostic.code,
        message: diagnostic.message.clone(),
        help: diagnostic.help.clone(),
        place: lines.locate(diagnostic.span.start).to_string(),
        span: units.map(|units| units.span(&diagnostic.span)),
    };
    diagnostics.iter().map(problem).collect()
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

//! Finds what has a meaning in the notation, but likely not the one intended.
//!
//! These passes see only grammars without errors, and never run when a grammar is loaded. They only propose fixes:
//! `repair` tries each before it is offered or made.

mod bnf;
mod cover;
mod edits;
mod examples;
mod explain;
mod levels;
mod lexemes;
mod options;
mod order;
mod recursion;
mod rejected;
mod repair;
mod unused;

use std::collections::HashSet;

use examples::Examples;
use felys_compile::rules::{Analysis, Components, Expr, FieldId, Form, Rule, Set};
use felys_lexer::scan::Scanner;
use felys_notation::lower::Model;
use felys_notation::syntax::AttributeKind;
use felys_notation::syntax::ast::{Attribute, Span};
use felys_peg::{Diagnostic, Fix};
pub(crate) use repair::{fixed, offered, with_order_mended};

use crate::grammar::Grammar;
use crate::sample::{Stock, Word};

/// The most warnings reported for one grammar.
const MAX_WARNINGS: usize = 100;
/// An example or a fix is made only for a pattern of at most this many parts, since that builds automata.
const SMALL: usize = 500;

/// What the passes share.
struct Facts<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    scanner: &'a Scanner,
    /// Each rule as a choice, without fields, so that expressions that match alike are equal.
    bodies: &'a [Expr],
    analysis: Analysis,
    /// The cycles of left recursion.
    cycles: Components,
    examples: Examples<'a>,
}

/// A warning, with what proves it and what may cure it.
struct Finding {
    /// It has no fix yet.
    warning: Diagnostic,
    /// A program that must parse once it is cured.
    program: Option<String>,
    /// The words of that program, if a choice or a loop is what loses them.
    words: Option<Vec<Word>>,
    /// The best first.
    proposals: Vec<Fix>,
}

impl Finding {
    fn new(warning: Diagnostic, program: String) -> Self {
        Self { program: Some(program), ..warning.into() }
    }

    fn program_length(&self) -> usize {
        self.program.as_ref().map_or(usize::MAX, String::len)
    }
}

impl From<Diagnostic> for Finding {
    fn from(mut warning: Diagnostic) -> Self {
        Self { proposals: Vec::from_iter(warning.fix.take()), warning, program: None, words: None }
    }
}

/// The warnings, without fixes.
pub(crate) fn find(grammar: &Grammar) -> Vec<Diagnostic> {
    examine(grammar, |_, _, findings| capped(findings).into_iter().map(|finding| finding.warning).collect())
}

/// Runs the passes, and hands their findings on in the order of the text.
fn examine<T>(grammar: &Grammar, conclude: impl FnOnce(&Facts<'_>, &Stock<'_>, Vec<Finding>) -> T) -> T {
    let (model, scanner) = (grammar.model(), &grammar.language().scanner);
    let mut bodies: Vec<Expr> = model.rules.iter().map(body_for_valid_text).collect();
    // Where there are several scanners, any token may stand where another does.
    let is_contextual = |&terminal: &usize| model.kinds[terminal].contextual || model.document.modules.len() > 1;
    let contextual: Set = (0..model.kinds.len()).filter(is_contextual).collect();
    bodies.iter_mut().for_each(|body| simplify(body, !contextual.is_empty()));
    let borrowed: Vec<&Expr> = bodies.iter().collect();
    let mut analysis = Analysis::new(&borrowed, model.kinds.len());
    analysis.contextual = contextual;
    let cycles = analysis.left_recursion(&borrowed);
    let facts =
        Facts { grammar, model, scanner, bodies: &bodies, analysis, cycles, examples: Examples::new(scanner, &bodies) };

    let mut stock = Stock::new(grammar.parser());
    stock.speller.is_natural = true;

    // Of two warnings about one place, the earlier pass knows the cause better.
    let run = |passes: &[fn(&Facts<'_>) -> Vec<Diagnostic>]| {
        Vec::from_iter(passes.iter().flat_map(|pass| pass(&facts)).map(Finding::from))
    };
    let mut findings = run(&[unused::rules, lexemes::slashes, unused::lexemes, unused::modes]);
    findings.extend(lexemes::shadowed(&facts, &findings));
    findings.extend(run(&[
        options::find,
        options::counts,
        recursion::late,
        order::find,
        recursion::right_grouping,
        levels::find,
    ]));
    rejected::find(&facts, &stock, &mut findings);
    let mut places = HashSet::new();
    findings.retain(|Finding { warning, .. }| {
        let is_about_a_name = matches!(warning.code, "unused-lexeme" | "shadowed-lexeme");
        // Nobody can edit a bundled grammar.
        let is_bundled = model.document.files[model.document.file_at(warning.span.start)].bundled.is_some();
        let is_new = is_about_a_name || places.insert(warning.span.clone());
        is_new && !is_bundled && !facts.allows(warning.code, &warning.span)
    });
    // No derived program reaches these rules, so nothing could show that a fix in one does harm.
    let untried = unused::unreached_rules(&facts);
    let is_untried = |finding: &&mut Finding| untried.iter().any(|rule| rule.contains(&finding.warning.span.start));
    findings.iter_mut().filter(is_untried).for_each(|finding| finding.proposals.clear());
    findings.sort_by_key(|finding| finding.warning.span.start);
    conclude(&facts, &stock, findings)
}

fn capped(mut findings: Vec<Finding>) -> Vec<Finding> {
    if let Some(next) = findings.get(MAX_WARNINGS).map(|next| next.warning.span.clone()) {
        findings.truncate(MAX_WARNINGS);
        let message = format!("stopped after the limit of {MAX_WARNINGS} warnings");
        findings.push(Diagnostic::warning("too-many-warnings", message, next).with_label("the next is here").into());
    }
    findings
}

/// The choice of a rule's alternatives, in which those that name mistakes match nothing.
fn body_for_valid_text(rule: &Rule) -> Expr {
    let mut body = rule.body();
    let mistakes = body.children_mut().zip(&rule.alternatives).filter(|(_, alternative)| alternative.is_mistake);
    mistakes.for_each(|(expr, _)| expr.form = Form::Choice(Vec::new()));
    body
}

/// Drops the fields. With contextual lexemes, `&x` says nothing of the kind of token that is taken next, so it becomes
/// `!!x`, from which the analysis concludes nothing.
fn simplify(expr: &mut Expr, has_contextual: bool) {
    expr.children_mut().for_each(|child| simplify(child, has_contextual));
    match &mut expr.form {
        Form::Token(_, field) | Form::Call(_, field) => *field = FieldId::NONE,
        Form::Ahead(inner) if has_contextual => expr.form = Form::Not(Box::new(Form::Not(inner.clone()).into())),
        _ => {}
    }
}

fn allows(attributes: &[Attribute], code: &str) -> bool {
    let lists = attributes.iter().filter(|attribute| attribute.kind == Some(AttributeKind::Allow));
    lists.flat_map(Attribute::names).any(|name| name.text == code)
}

/// The items of these expressions, with sequences and groups opened.
fn flatten<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<&'a Expr> {
    let mut open: Vec<&Expr> = exprs.into_iter().collect();
    open.reverse();
    let mut items = Vec::new();
    while let Some(expr) = open.pop() {
        match &expr.form {
            Form::Sequence(inner) => open.extend(inner.iter().rev()),
            _ => items.push(expr),
        }
    }
    items
}

/// Visits each whole sequence inside an expression, with the expression that it is a direct part of.
fn each_sequence<'a>(parent: &'a Expr, visit: &mut impl FnMut(&'a Expr, &'a Expr, &[&'a Expr])) {
    for child in parent.children() {
        let items = flatten([child]);
        visit(parent, child, &items);
        items.into_iter().for_each(|item| each_sequence(item, visit));
    }
}

impl<'a> Facts<'a> {
    /// Whether the declaration or the alternative that a span points into allows a warning.
    fn allows(&self, code: &str, span: &Span) -> bool {
        self.model.document.declaration_at(span.start).is_some_and(|declaration| {
            let mut alternatives = declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives);
            let alternative = alternatives.find(|alternative| alternative.term.span.contains(&span.start));
            allows(&declaration.attributes, code)
                || alternative.is_some_and(|alternative| allows(&alternative.attributes, code))
        })
    }

    fn alternatives(&self, rule: usize) -> &'a [Expr] {
        match &self.bodies[rule].form {
            Form::Choice(alternatives) => alternatives,
            _ => &[],
        }
    }

    /// Whether `callee` may be running already, at the same position, when `rule` calls it.
    fn reenters(&self, rule: usize, callee: usize) -> bool {
        self.cycles.cyclic[rule] && self.cycles.of[rule] == self.cycles.of[callee]
    }
}

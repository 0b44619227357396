//! Every name in a grammar, and what it stands for.

use felys_grammar::internal::ast::{Declaration, Form, Word, unqualified};
use felys_grammar::internal::{AttributeKind, Document};
use felys_server::internal::Span;

use super::sketch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Lexemes and rules.
    Global,
    /// The parameters of the rule with this index, or the counted part of the lexeme.
    Local(usize),
    Mode,
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol<'a> {
    pub scope: Scope,
    /// That of the module which it belongs to.
    pub prefix: &'a str,
    pub name: &'a str,
}

#[derive(Clone, Debug)]
pub struct Occurrence<'a> {
    pub symbol: Symbol<'a>,
    /// In the document. The `x.` of `x.name` is no part of it.
    pub span: Span,
    /// The index of the declaration that it stands in.
    pub declaration: usize,
    /// Each lexeme of a mode declares it, and each alternative its label.
    pub declares: bool,
}

pub fn occurrences(document: &Document) -> Vec<Occurrence<'_>> {
    let mut all = Vec::new();
    for (index, declaration) in document.declarations.iter().enumerate() {
        let module = &document.modules[document.module_at(declaration.span.start)];
        let mut add = |scope: Scope, span: &Span, declares: bool| {
            let written = document.text(span);
            let (home, name) =
                (written.split_once('.').and_then(|(alias, _)| module.imported(alias)), unqualified(written));
            let symbol = Symbol { scope, prefix: &home.map_or(module, |home| &document.modules[home]).prefix, name };
            all.push(Occurrence { symbol, span: span.end - name.len()..span.end, declaration: index, declares });
        };
        add(Scope::Global, &declaration.name.span, true);
        for attribute in &declaration.attributes {
            let (scope, declares) = match attribute.kind {
                Some(AttributeKind::Mode) => (Scope::Mode, true),
                Some(AttributeKind::Push | AttributeKind::Switch) => (Scope::Mode, false),
                Some(AttributeKind::Indent) => (Scope::Global, true),
                Some(AttributeKind::Brackets) => (Scope::Global, false),
                _ => continue,
            };
            attribute.names().for_each(|name| add(scope, &name.span, declares));
        }
        let locals = locals(declaration);
        locals.iter().for_each(|local| add(Scope::Local(index), &local.span, true));
        for span in uses(document, declaration) {
            let is_local = locals.iter().any(|local| local.text == document.text(&span));
            add(if is_local { Scope::Local(index) } else { Scope::Global }, &span, false);
        }
        let alternatives = declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives);
        alternatives.flat_map(|alternative| &alternative.label).for_each(|label| add(Scope::Label, &label.span, true));
    }
    all
}

pub fn locals(declaration: &Declaration) -> Vec<&Word> {
    let parameters = declaration.as_rule().into_iter().flat_map(|rule| &rule.parameters);
    let parts = declaration.as_lexeme().into_iter().flat_map(|lexeme| lexeme.pattern.items());
    let counted = parts.filter_map(|part| if let Form::Field(name, _) = &part.form { Some(name) } else { None });
    parameters.chain(counted).collect()
}

fn uses(document: &Document, declaration: &Declaration) -> Vec<Span> {
    if declaration.broken {
        return likely_uses(document, declaration);
    }
    let mut spans = Vec::new();
    for term in declaration.terms() {
        term.each(&mut |term| {
            if let Form::Name(name, _) = &term.form {
                spans.push(name.span.clone());
            }
        });
    }
    spans
}

/// In a body that could not be read, the words that are neither a field, a label nor an attribute.
fn likely_uses(document: &Document, declaration: &Declaration) -> Vec<Span> {
    let tokens = sketch::tokens(document.text(&declaration.span));
    let tokens: Vec<_> = tokens.iter().filter(|token| !token.is_trivia()).collect();
    let body = (1..tokens.len()).skip_while(|&index| tokens[index - 1].text() != ":");
    let is_use = |&index: &usize| {
        tokens[index].kind() == "WORD"
            && tokens[index - 1].text() != "#"
            && tokens[index.saturating_sub(2)].text() != "@"
            && tokens.get(index + 1).is_none_or(|next| next.text() != "=")
    };
    let (base, module) = (declaration.span.start, &document.modules[document.module_at(declaration.span.start)]);
    let is_alias = |index: usize| {
        module.imported(tokens[index].text()).is_some() && tokens.get(index + 1).is_some_and(|next| next.text() == ".")
    };
    let span = |index: usize| {
        let first = index.checked_sub(2).filter(|&alias| is_alias(alias)).unwrap_or(index);
        base + tokens[first].span().start..base + tokens[index].span().end
    };
    body.filter(is_use).filter(|&index| !is_alias(index)).map(span).collect()
}

//! From declarations to what the lexer and the parser are built from.
//!
//! Each pass reports its errors and goes on with a stand-in, so that one run finds them all.

mod arguments;
mod borders;
mod editing;
mod empty;
mod instances;
mod kinds;
mod lexicon;
mod lookahead;
mod meaningless;
mod mistakes;
mod overruled;
mod patterns;
mod recursion;
mod repeats;
mod rules;
mod tables;

use felys_compile::rules::Rule;
use felys_diagnostic::Diagnostic;
use felys_lexer::compile::Lexicon;
use felys_lexer::pattern::Pattern;
use felys_tables::KnownMistakes;
use indexmap::IndexSet;
pub use instances::Instance;
pub use kinds::{Border, TokenKind};
pub use tables::accepted;

use crate::resolve::{self, Names};
use crate::syntax::ast::{Alternative, Declaration, Span};
use crate::syntax::{DeclarationId, Document};

/// All that is known of a grammar before it is compiled.
#[derive(Debug)]
pub struct Model {
    /// The files and declarations.
    pub document: Document,
    /// The declaration that each name comes from.
    pub names: Names,
    /// For each declaration, its pattern if it is a sound lexeme.
    pub patterns: Vec<Option<Pattern>>,
    /// The terminals, by number.
    pub kinds: Vec<TokenKind>,
    /// The names of the lexer's modes. The first are the `main` of each module.
    pub modes: IndexSet<String>,
    /// What the scanner is built from.
    pub lexicon: Lexicon,
    /// The rules with their parameters filled in, as written.
    pub instances: Vec<Instance>,
    /// The same, lowered. Their alternatives, in order, are the shapes.
    pub rules: Vec<Rule>,
    /// The index of the start rule. A grammar with no rules has one that takes any tokens.
    pub start: usize,
    /// The names of the fields, by number. The first two numbers are not names.
    pub fields: Vec<String>,
    /// The messages of required items, by number.
    pub messages: Vec<String>,
    /// The alternatives that name mistakes.
    pub known: KnownMistakes,
}

impl Model {
    /// Runs the passes in order.
    pub fn new(mut document: Document, errors: &mut Vec<Diagnostic>) -> Self {
        let names = resolve::resolve(&mut document, errors);
        let (patterns, nests) = patterns::lower(&document, &names, errors);
        let (instances, calls) = instances::expand(&document, &names, errors);
        let kinds = kinds::collect(&document, &names, &patterns, &instances, errors);
        let (lexicon, modes) = lexicon::build(&document, &names, &patterns, nests, &kinds, errors);
        let lowered = rules::lower(&document, &names, &instances, &calls, &kinds, errors);
        meaningless::check(&lowered.rules, &kinds.all, errors);
        borders::check(&document, &lowered.rules, errors);
        let rules::Lowered { rules, start, fields, messages } = lowered;
        let (marker, kinds, known) = (kinds.marker, kinds.all, KnownMistakes::default());
        let model =
            Self { document, names, patterns, kinds, modes, lexicon, instances, rules, start, fields, messages, known };
        Self { known: mistakes::table(&model, marker, errors), ..model }
    }

    /// The declaration that a rule comes from.
    pub fn declaration(&self, rule: usize) -> Option<&Declaration> {
        Some(&self.document.declarations[self.instances.get(rule)?.declaration])
    }

    /// An alternative of a rule, as it was written.
    pub fn alternative(&self, rule: usize, place: usize) -> Option<&Alternative> {
        self.declaration(rule)?.as_rule()?.alternatives.get(place)
    }

    /// The kind of node that an alternative of a rule would make, and where that is written.
    pub fn node_kind(&self, rule: usize, place: usize) -> (&str, &Span) {
        match self.declaration(rule).zip(self.alternative(rule, place)) {
            Some((declaration, alternative)) => {
                let kind = declaration.node_kind(alternative);
                (&kind.text, &kind.span)
            }
            None => (&self.rules[rule].name, &self.rules[rule].span),
        }
    }

    /// The index and name of each rule of the grammar itself that needs no arguments and is not inline.
    pub fn start_rules(&self) -> impl Iterator<Item = (usize, &str)> {
        let rules = self.rules.iter().zip(&self.instances).enumerate();
        rules
            .filter(|(_, (rule, instance))| !rule.inline && instance.is_default)
            .filter(|(_, (rule, _))| self.document.module_at(rule.span.start) == 0)
            .map(|(index, (rule, _))| (index, &*rule.name))
    }

    /// The lexemes that make no tokens, each with its pattern.
    pub fn fragments(&self) -> impl Iterator<Item = (&Declaration, &Pattern)> {
        let tokens: IndexSet<DeclarationId> = self.kinds.iter().filter_map(|kind| kind.declaration).collect();
        let declarations = self.document.numbered().zip(&self.patterns);
        declarations.filter_map(move |((id, declaration), pattern)| {
            Some((declaration, pattern.as_ref()?)).filter(|_| !tokens.contains(&id))
        })
    }
}

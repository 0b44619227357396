//! What the rules do on a text, step by step and by name.

use std::ops::Range;

use felys_compile::rules::ShapeId;
use felys_notation::lower::Model;
use felys_notation::syntax::ast::Declaration;
use felys_peg::TraceAction;
use felys_peg::internal::{Language, RuleEvent, Settings};

/// One thing that a rule did, in [`Parser::trace`](crate::Parser::trace).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceEvent<'a> {
    /// What it did.
    pub action: TraceAction,
    /// The rule's name.
    pub rule: &'a str,
    /// The alternative that matched: its label, or else its number from 1 if the rule has several.
    pub alternative: Option<&'a str>,
    /// The number of rules that are open around it.
    pub depth: usize,
    /// The bytes of the tokens that it matched or gave back. If there are none, this is where the next token starts.
    pub span: Range<usize>,
    /// The number of those tokens. Around contextual tokens it is an estimate.
    pub tokens: usize,
    /// The bytes of the token that the scanner makes where the span starts, or `None` at the end of the input.
    pub next: Option<Range<usize>>,
    /// Whether the rule was tried, or failed, at a token that an aligned list hides.
    pub is_hidden: bool,
}

/// An alternative's label, or else its number from 1 if the rule has several.
pub fn alternative_name(declaration: &Declaration, place: usize) -> Option<String> {
    let alternatives = &declaration.as_rule()?.alternatives;
    let label = alternatives.get(place)?.label.as_ref().map(|label| label.text.clone());
    label.or_else(|| (alternatives.len() > 1).then(|| (place + 1).to_string()))
}

pub(crate) struct Tracer {
    pub rules: felys_peg::internal::Tracer,
    /// The name of each shape.
    alternatives: Vec<Option<String>>,
}

impl Tracer {
    pub(crate) fn new(model: &Model, language: &Language) -> Self {
        let alternatives = model.rules.iter().enumerate().flat_map(|(number, rule)| {
            (0..rule.alternatives.len()).map(move |place| alternative_name(model.declaration(number)?, place))
        });
        Self {
            rules: felys_peg::internal::Tracer::new(&model.rules_to_run(), language),
            alternatives: alternatives.collect(),
        }
    }

    /// Gives an event's rule and alternative their names.
    pub(crate) fn named<'a>(&'a self, event: RuleEvent, model: &'a Model) -> TraceEvent<'a> {
        let RuleEvent { action, rule, depth, span, tokens, next, is_hidden, alternative } = event;
        let alternative = alternative.and_then(|shape| self.alternatives[shape].as_deref());
        TraceEvent { action, rule: &model.rules[rule].name, alternative, depth, span, tokens, next, is_hidden }
    }

    /// Tells of each alternative that matches.
    pub(crate) fn cover(&self, language: &Language, text: &str, settings: Settings, mut matched: impl FnMut(ShapeId)) {
        self.rules.run(language, text, settings, &mut |_| (), &mut matched);
    }
}

//! The alternatives that match in no case.

use std::collections::HashSet;

use felys_grammar::internal::{DeclarationId, alternative_name};
use felys_grammar::{Grammar, Parser};
use felys_peg::{Lines, printable};

use crate::files::display;
use crate::output::text::count;

pub struct Coverage<'a> {
    grammar: &'a Grammar,
    /// Whether each shape has matched.
    matched: Vec<bool>,
}

impl<'a> Coverage<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, matched: vec![false; grammar.language().shapes.len()] }
    }

    pub fn add(&mut self, parser: Parser<'_>, input: &str) {
        parser.cover(input, |shape| self.matched[shape] = true);
    }

    /// An alternative of a rule with parameters counts once, however many uses the rule has.
    pub fn report(&self) -> String {
        let model = self.grammar.model();
        let mut reached = HashSet::new();
        for (instance, rule) in model.instances.iter().zip(&model.rules) {
            let matched = rule.alternatives.iter().enumerate().filter(|(_, found)| self.matched[found.shape]);
            reached.extend(matched.map(|(index, _)| (instance.declaration, index)));
        }

        let document = &model.document;
        let lines: Vec<Lines<'_>> = document.files.iter().map(|file| Lines::new(&file.text)).collect();
        // A bundled grammar that is imported has cases of its own.
        let is_own = |id: DeclarationId| {
            document.files[document.file_at(document.declarations[id].span.start)].bundled.is_none()
        };
        reached.retain(|&(id, _)| is_own(id));
        let mut missed = Vec::new();
        // A rule with parameters that nothing here uses is not compiled.
        let is_compiled = HashSet::<_>::from_iter(model.instances.iter().map(|instance| instance.declaration));
        for (number, declaration) in document.numbered().filter(|&(id, _)| is_own(id) && is_compiled.contains(&id)) {
            let alternatives = declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives).enumerate();
            // No valid text reaches one that names a mistake.
            let alternatives = alternatives.filter(|(_, alternative)| !alternative.is_mistake());
            for (index, alternative) in alternatives.filter(|&(index, _)| !reached.contains(&(number, index))) {
                let span = &alternative.term.span;
                let at = document.file_at(span.start);
                let file = &document.files[at];
                let line = format!(
                    "{}:{}: {}{}: {}",
                    file.path.as_deref().map(display).unwrap_or_default(),
                    lines[at].locate(span.start - file.base),
                    declaration.name.text,
                    alternative_name(declaration, index).map(|name| format!(" #{name}")).unwrap_or_default(),
                    document.text(span).split_whitespace().collect::<Vec<_>>().join(" ")
                );
                missed.push(format!("  {}\n", printable(&line)));
            }
        }
        let total = count(reached.len() + missed.len(), "alternative");
        let rest = if missed.is_empty() { "" } else { ". No case reaches:" };
        format!("coverage: {} of {total}{rest}\n{}", reached.len(), missed.concat())
    }
}
